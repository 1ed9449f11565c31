//! How often each cell occurs in the flattened top cell, and the box around it.

use super::cell::{Cell, CellId, Instance};
use super::transform::Transform;
use super::{LayoutError, Top};
use crate::geometry::Rect;

/// A magnification this close to 1 is only the rounding error of a rotation.
const UNMAGNIFIED: f64 = 1e-12;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Copies {
    pub all: u64,
    /// The number of copies at the cell's own size, whose area is known exactly.
    pub unmagnified: u64,
    /// The total area of the magnified copies, as a multiple of the cell's area.
    pub magnified_area: f64,
}

pub(crate) struct CellCopies<'a> {
    pub name: &'a str,
    pub copies: Copies,
    pub bounds: Option<Rect<i64>>,
}

impl Copies {
    /// Adds the copies that an instance makes in all copies of its parent.
    fn plus(self, parent: Self, instance: &Instance) -> Option<Self> {
        let count = instance.repetition.count()?;
        let all = self.all.checked_add(parent.all.checked_mul(count)?)?;
        let factor = instance.transform.area_factor();
        let kept = if (factor - 1.0).abs() < UNMAGNIFIED { parent.unmagnified } else { 0 };
        let others = (parent.unmagnified - kept) as f64 + parent.magnified_area;
        Some(Self {
            all,
            unmagnified: self.unmagnified + kept * count,
            magnified_area: self.magnified_area + others * factor * count as f64,
        })
    }
}

impl<'a> Top<'a> {
    /// The cells that users know by name, and the box of the top cell. Boxes bound the shapes on
    /// `layers`. With `None` they bound all shapes, and a DEF gives the sizes of its macros and of
    /// its die.
    pub(crate) fn occurrences(
        &self,
        layers: Option<&[&str]>,
    ) -> Result<(Vec<CellCopies<'a>>, Option<Rect<i64>>), LayoutError> {
        let layout = self.layout;
        let is_def = layout.format == "DEF";
        // A DEF draws the outlines in its top cell, from the sizes of the macros.
        let is_outline = |&name: &&str| layout.auxiliary_layer_names().any(|it| it == name);
        let layers = layers.filter(|layers| !(is_def && layers.iter().any(is_outline)));
        let (copies, boxes) = (self.copies()?, self.boxes(layers)?);
        let occurrence = |&id: &CellId| {
            let cell = &layout.cells[id];
            let is_listed = if is_def { cell.is_macro } else { cell.part_of.is_none() };
            let name = cell.name.as_deref().filter(|_| is_listed)?;
            let bounds = cell.footprint.filter(|_| layers.is_none()).or(boxes[id]);
            Some(CellCopies { name, copies: copies[id], bounds })
        };
        let die = layout.boundary_layer_name().map(|die| self.layer(die)).transpose()?;
        let whole = die.and_then(|die| die.extent()).or(boxes[self.cell]);
        Ok((self.bottom_up.iter().filter_map(occurrence).collect(), whole))
    }

    /// The copies of each cell, indexed by [`CellId`].
    fn copies(&self) -> Result<Vec<Copies>, LayoutError> {
        let cells = &self.layout.cells;
        let mut copies = vec![Copies::default(); cells.len()];
        copies[self.cell] = Copies { all: 1, unmagnified: 1, magnified_area: 0.0 };
        for &parent in self.bottom_up.iter().rev() {
            for instance in &cells[parent].instances {
                let more = copies[instance.cell].plus(copies[parent], instance);
                let cell = || cells[self.cell].display_name().into();
                copies[instance.cell] =
                    more.ok_or_else(|| LayoutError::TooManyShapes { cell: cell() })?;
            }
        }
        Ok(copies)
    }

    /// The bounding box of each cell, indexed by [`CellId`].
    fn boxes(&self, layers: Option<&[&str]>) -> Result<Vec<Option<Rect<i64>>>, LayoutError> {
        let layout = self.layout;
        let is_wanted = |name: &String| layers.is_none_or(|layers| layers.contains(&&**name));
        let is_wanted: Vec<bool> = layout.layer_names.iter().map(is_wanted).collect();
        let mut boxes: Vec<Option<Rect<i64>>> = vec![None; layout.cells.len()];
        for &id in &self.bottom_up {
            let cell @ Cell { shapes, instances, .. } = &layout.cells[id];
            let wanted = shapes.iter().filter(|&(&layer, _)| is_wanted[layer]);
            let own =
                wanted.flat_map(|(_, shapes)| (0..shapes.len()).map(|it| shapes.bounds_of(it)));
            let mut hull = own.reduce(Rect::hull);
            for instance in instances {
                let Some(inner) = boxes[instance.cell] else { continue };
                let out_of_range = || LayoutError::OutOfRange { cell: cell.display_name().into() };
                let placed = placed_box(inner, instance).ok_or_else(out_of_range)?;
                hull = Some(hull.map_or(placed, |hull| hull.hull(placed)));
            }
            boxes[id] = hull;
        }
        Ok(boxes)
    }
}

/// The box around all copies of a box, unless it is beyond [`Transform::REACH`].
fn placed_box(inner: Rect<i64>, instance: &Instance) -> Option<Rect<i64>> {
    // The checked bounds of a turned box have a margin, so its corners are placed anew.
    instance.transform.checked_bounds(inner)?;
    let first = Rect::around(&inner.vertices().map(|corner| instance.transform.point(corner)))?;
    Transform::default().checked_bounds(first.plus(instance.repetition.hull()))
}
