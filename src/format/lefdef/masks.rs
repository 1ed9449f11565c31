//! The masks of multiple patterning, which a placed via or component may change.

use super::grid::Spot;
use super::layer::Purpose;
use super::library::{Drawing, Library, PrimitiveKind};
use super::tokens::{Tokens, unexpected};
use crate::format::ReadError;

/// The mask numbers of a shape or an instance, as hexadecimal digits. A 0 means unspecified.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Masks {
    /// The mask of a shape, or the masks of a via's upper metal, cut and lower metal.
    pub own: u64,
    /// How far a component shifts the masks on each layer of `COMPONENTMASKSHIFT`.
    pub shifts: u64,
}

impl Masks {
    pub(super) fn digits(tokens: &mut Tokens<'_>) -> Result<u64, ReadError> {
        let word = tokens.word()?;
        u64::from_str_radix(word, 16).map_err(|_| unexpected(word, "the number of a mask"))
    }

    pub(super) fn read(tokens: &mut Tokens<'_>) -> Result<Self, ReadError> {
        Ok(Self { own: Self::digits(tokens)?, shifts: 0 })
    }

    pub(super) fn single(self) -> u8 {
        digit(self.own, 0)
    }
}

/// The hexadecimal digit at `place`, counted from the right.
fn digit(digits: u64, place: usize) -> u8 {
    if place < 16 { (digits >> (4 * place) & 15) as u8 } else { 0 }
}

/// The masks that the shapes on one layer of a via take in turn.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Cycle {
    /// The mask of the lowest and then leftmost shape, or 0 if the shapes have no mask.
    first: u8,
    /// The number of masks that the layer has.
    count: u8,
    /// The layer's digit of a component's `MASKSHIFT`.
    shift: u8,
}

impl Cycle {
    /// The mask that comes `steps` places after the first.
    pub(super) fn after(self, steps: i64) -> u8 {
        if self.first == 0 {
            return 0;
        }
        let count = self.count.max(self.first);
        let turned =
            |steps: i64| (i64::from(self.first) - 1 + steps).rem_euclid(count.into()) as u8 + 1;
        match (count, self.shift, turned(steps)) {
            // Of three masks, these shifts keep the first, second or third, and swap the others.
            (3, 3..=5, mask) if mask == self.shift - 2 => mask,
            (3, 3..=5, mask) => 6 - (self.shift - 2) - mask,
            _ => turned(steps + i64::from(self.shift)),
        }
    }
}

/// A via or a macro with the masks that an instance gives it. `shifted` are the layers of
/// `COMPONENTMASKSHIFT`.
pub(super) fn applied(
    drawing: &Drawing,
    masks: Masks,
    library: &Library,
    shifted: &[String],
) -> Drawing {
    let cycle = |layer: &str, first: u8| {
        let count = library.layers.get(layer).map_or(0, |layer| layer.masks);
        let shift = shifted.iter().rev().position(|name| name == layer);
        let shift = shift.map_or(0, |place| digit(masks.shifts, place));
        Cycle { first, count, shift }
    };
    let mut drawing = drawing.clone();
    if let Some(generated) = &mut drawing.generated
        && let Some(layers) = &generated.layers
    {
        generated.masks = [0, 1, 2].map(|level| cycle(&layers[level], digit(masks.own, level)));
    }
    let levels = if masks.own == 0 { Vec::new() } else { levels(&drawing, library) };
    for (level, layer) in levels.iter().enumerate() {
        let cycle = Cycle { shift: 0, ..cycle(layer, digit(masks.own, level)) };
        if cycle.first != 0 {
            recolour(&mut drawing, layer, cycle, level == 1);
        }
    }
    for item in &mut drawing.items {
        if item.kind == PrimitiveKind::Via {
            item.masks.shifts = masks.shifts;
        } else {
            item.masks.own = cycle(&item.name, item.masks.single()).after(0).into();
        }
    }
    drawing
}

/// The layers of a fixed via from the bottom up, which is the order in which LEF defines layers.
fn levels(via: &Drawing, library: &Library) -> Vec<String> {
    let is_implant =
        |name: &String| library.layers.get(name).is_some_and(|it| it.purpose == Purpose::Implant);
    let mut levels: Vec<String> = Vec::new();
    for name in via.items.iter().map(|item| &item.name).filter(|name| !is_implant(name)) {
        levels.extend((!levels.contains(name)).then(|| name.clone()));
    }
    levels.sort_by_key(|name| library.stack.iter().position(|known| known == name));
    levels
}

/// Gives a via's lowest and then leftmost shape on a layer the first mask of a cycle. The others keep
/// their distance from it in the cycle, and cuts without masks alternate as on a chessboard.
fn recolour(via: &mut Drawing, layer: &str, cycle: Cycle, are_cuts: bool) {
    let corner = |points: &[Spot]| {
        [1, 0].map(|axis| points.iter().map(|it| it[axis].to_f64()).fold(f64::MAX, f64::min))
    };
    let items = via.items.iter_mut().filter(|item| item.name == layer);
    let mut items: Vec<_> = items.map(|item| (corner(&item.points), &mut item.masks)).collect();
    items.sort_by(|(a, _), (b, _)| a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1])));
    let lowest = items.first().map_or(0, |(_, masks)| masks.single());
    let count = items.iter().map(|(_, masks)| masks.single()).fold(cycle.count, u8::max);
    for (row, items) in items.chunk_by_mut(|(a, _), (b, _)| a[0] == b[0]).enumerate() {
        for (column, (_, masks)) in items.iter_mut().enumerate() {
            let steps = match masks.single() {
                0 if are_cuts => (row + column) as i64,
                0 => 0,
                own => i64::from(own) - i64::from(lowest),
            };
            masks.own = Cycle { count, ..cycle }.after(steps).into();
        }
    }
}
