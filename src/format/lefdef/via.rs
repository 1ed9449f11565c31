//! Vias that are generated from parameters, which LEF and DEF spell alike.

use super::cells::{add, add_array};
use super::grid::{Scale, Spot};
use super::masks::Cycle;
use super::tokens::Tokens;
use crate::format::ReadError;
use crate::format::decimal::Decimal;
use crate::format::error::quoted;
use crate::format::reading::{Reading, in_reach};
use crate::layout::cell::{CellId, Object, Tag};
use crate::layout::repetition::Repetition;

/// The most cuts in a via with a pattern or alternating masks, which is stored cut by cut.
const MOST_PATTERN_CUTS: u64 = 1 << 16;

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Generated {
    /// The lower metal, the cut and the upper metal.
    pub layers: Option<[String; 3]>,
    cut_size: Spot,
    spacing: Spot,
    /// For the lower and the upper metal.
    enclosures: [Spot; 2],
    offsets: [Spot; 2],
    origin: Spot,
    /// Columns and rows.
    counts: Option<[u64; 2]>,
    pattern: Option<String>,
    /// Whether the cuts' mask stays the same from column to column, and from row to row.
    keeps_mask: [bool; 2],
    /// The mask cycle of each layer. Only an instance sets these.
    pub masks: [Cycle; 3],
}

impl Generated {
    pub(super) const KEYWORDS: &str =
        "VIARULE CUTSIZE LAYERS CUTSPACING ENCLOSURE ROWCOL ORIGIN OFFSET PATTERN";

    pub(super) fn read(&mut self, keyword: &str, tokens: &mut Tokens<'_>) -> Result<(), ReadError> {
        let mut spot = || Ok::<_, ReadError>([tokens.number()?, tokens.number()?]);
        match keyword {
            "CUTSIZE" => self.cut_size = spot()?,
            "CUTSPACING" => self.spacing = spot()?,
            "ENCLOSURE" => self.enclosures = [spot()?, spot()?],
            "OFFSET" => self.offsets = [spot()?, spot()?],
            "ORIGIN" => self.origin = spot()?,
            "LAYERS" => {
                self.layers =
                    Some([tokens.word()?, tokens.word()?, tokens.word()?].map(String::from))
            }
            "ROWCOL" => {
                let rows = tokens.count()?;
                self.counts = Some([tokens.count()?, rows]);
            }
            "PATTERN" => {
                let pattern = tokens.keyword()?;
                let cuts = pattern.strip_suffix("_MR").or(pattern.strip_suffix("_MC"));
                self.keeps_mask = ["_MR", "_MC"].map(|suffix| pattern.ends_with(suffix));
                self.pattern = Some(cuts.unwrap_or(&pattern).into());
            }
            _ => drop(tokens.word()?),
        }
        Ok(())
    }

    pub(super) fn lengths(&self) -> impl Iterator<Item = Decimal> {
        [[self.cut_size, self.spacing], self.enclosures, self.offsets, [self.origin; 2]]
            .into_iter()
            .flatten()
            .flatten()
    }

    /// The parameters other than lengths, as text for comparison.
    pub(super) fn description(&self) -> String {
        format!("{:?}", (&self.layers, self.counts.unwrap_or([1, 1]), &self.pattern))
    }

    /// Draws an array of cuts about the origin, and a plate of each metal around it.
    pub(super) fn draw(
        &self,
        cell: CellId,
        scale: Scale,
        reading: &mut Reading,
    ) -> Result<(), ReadError> {
        let names = self
            .layers
            .as_ref()
            .ok_or_else(|| ReadError::malformed("a generated via has no LAYERS"))?;
        let [lower, cut_layer, upper] = names.each_ref().map(|name| reading.layout.layer(name));
        let size = scale.point(self.cut_size, reading)?;
        let spacing = scale.point(self.spacing, reading)?;
        let origin = scale.point(self.origin, reading)?;
        let counts = self.counts.unwrap_or([1, 1]);
        let pitch = [size[0] + spacing[0], size[1] + spacing[1]];
        let half = |axis: usize| {
            let span =
                i64::try_from(counts[axis]).ok().and_then(|count| count.checked_mul(pitch[axis]));
            Ok::<_, ReadError>((in_reach(span)? - spacing[axis]) / 2)
        };
        let half = [half(0)?, half(1)?];

        let tag =
            |level: usize, steps| Tag { object: Object::Via, mask: self.masks[level].after(steps) };
        for (metal, layer) in [lower, upper].into_iter().enumerate() {
            let enclosure = scale.point(self.enclosures[metal], reading)?;
            let offset = scale.point(self.offsets[metal], reading)?;
            let side = |axis: usize, sign: i64| {
                origin[axis] + offset[axis] + sign * (half[axis] + enclosure[axis])
            };
            if (0..2).any(|axis| side(axis, -1) > side(axis, 1)) {
                return Err(ReadError::malformed(
                    "a via's ENCLOSURE leaves its metal a negative size",
                ));
            }
            let plate = reading.rect([side(0, -1), side(1, -1), side(0, 1), side(1, 1)])?;
            add(cell, layer, tag(2 * metal, 0), plate, reading);
        }
        let cut = |[column, row]: [i64; 2], reading: &mut Reading| {
            let [x, y] =
                [origin[0] - half[0] + column * pitch[0], origin[1] - half[1] + row * pitch[1]];
            reading.rect([x, y, x + size[0], y + size[1]])
        };
        if self.pattern.is_none() && tag(1, 0) == tag(1, 1) {
            let first = cut([0, 0], reading)?;
            add_array(cell, cut_layer, tag(1, 0), first, Repetition::grid(counts, pitch), reading);
            return Ok(());
        }
        if counts[0].saturating_mul(counts[1]) > MOST_PATTERN_CUTS {
            return Err(ReadError::limit(format!(
                "a via with a PATTERN or masks has more than {MOST_PATTERN_CUTS} cuts"
            )));
        }
        let [columns, rows] = counts.map(|count| count as i64);
        let cuts = match &self.pattern {
            Some(pattern) => present_cuts(pattern, counts).ok_or_else(|| {
                ReadError::malformed(format!("{} is not a cut pattern", quoted(pattern)))
            })?,
            None => (0..columns * rows).map(|cut| [cut % columns, cut / columns]).collect(),
        };
        for place in cuts {
            let steps = (0..2).filter(|&axis| !self.keeps_mask[axis]).map(|axis| place[axis]).sum();
            add(cell, cut_layer, tag(1, steps), cut(place, reading)?, reading);
        }
        Ok(())
    }
}

/// Reads `2_F0_1_R2A`: two rows of F0 and one of AA, from the bottom up. Each hexadecimal digit is
/// four cuts from the left, and `Rnd` is the digit d, n times.
fn present_cuts(pattern: &str, [columns, rows]: [u64; 2]) -> Option<Vec<[i64; 2]>> {
    let parts: Vec<&str> = pattern.split('_').collect();
    let (groups, []) = parts.as_chunks::<2>() else { return None };
    let mut cuts = Vec::new();
    let mut next_row = 0_u64;
    for [repeats, row] in groups {
        let mut digits = Vec::new();
        let mut signs = row.chars();
        while let Some(sign) = signs.next() {
            let (times, digit) =
                if sign == 'R' { (signs.next()?.to_digit(16)?, signs.next()?) } else { (1, sign) };
            digits.extend(std::iter::repeat_n(digit.to_digit(16)?, times as usize));
        }
        let end = rows.min(next_row.saturating_add(u64::from_str_radix(repeats, 16).ok()?));
        let is_present = |&column: &u64| {
            digits.get(column as usize / 4).is_some_and(|digit| digit & (8 >> (column % 4)) != 0)
        };
        cuts.extend((next_row..end).flat_map(|row| {
            (0..columns).filter(is_present).map(move |column| [column as i64, row as i64])
        }));
        next_row = end;
    }
    Some(cuts)
}
