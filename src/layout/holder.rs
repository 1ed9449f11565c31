//! Finding the cell that holds all that some layers draw in a box.

use std::cell::Cell;

use super::cell::Instance;
use super::{CellCopy, Layer};
use crate::geometry::Rect;

/// If a box covers this many times the area of one copy in an array, the array's parent holds it.
const MOST_COPIES_TRIED: f64 = 64.0;

/// One copy that an instance makes, the same on every layer.
type Place = (*const Instance, u64);

/// The name of the lowest cell of which one copy has all the shapes that meet a window. The layers
/// must be of one top cell. `None` if that cell has no name, or there are no layers.
pub(crate) fn holder<'a>(layers: &[&Layer<'a>], window: Rect<i64>) -> Option<&'a str> {
    let mut copies = Vec::from_iter(layers.iter().filter_map(|&layer| Some((layer, layer.top()?))));
    loop {
        let &(layer, copy) = copies.first()?;
        let name = layer.cells[copy.cell].whole.name.as_deref();
        let mut place = None;
        let mut below = Vec::new();
        for &(layer, copy) in &copies {
            let Some(children) = layer.children_drawing(copy, window) else { return name };
            for (own, child) in children {
                if *place.get_or_insert(own) != own {
                    return name;
                }
                below.push((layer, child));
            }
        }
        if below.is_empty() {
            return name;
        }
        copies = below;
    }
}

impl Layer<'_> {
    /// The copies directly below `copy` that draw in a window, up to the second. `None` if the cell
    /// draws there itself, or the window covers much of an array.
    fn children_drawing(
        &self,
        copy: CellCopy,
        window: Rect<i64>,
    ) -> Option<Vec<(Place, CellCopy)>> {
        let cell = &self.cells[copy.cell];
        let Some(seen) = window.intersection(copy.transform.bounds(cell.bounds)) else {
            return Some(Vec::new());
        };
        let local = copy.transform.preimage(seen);
        let mut is_own = false;
        cell.search_shapes(local, |shape| {
            is_own = is_own || self.place(copy, shape).is_some_and(|it| it.may_meet(window));
        });
        let mut found = Vec::new();
        cell.search_children(local, |child| {
            let one = self.cells[child.cell].bounds.point_count();
            let covered = child.bounds.intersection(local).map_or(0.0, Rect::point_count);
            let is_many =
                child.instance.repetition.count().is_none_or(|it| it as f64 > MOST_COPIES_TRIED);
            is_own |= is_many && covered > MOST_COPIES_TRIED * one;
            if !is_own && found.len() < 2 {
                self.copies_meeting(copy, child, [window, local], &mut |below| {
                    if found.len() < 2 && self.draws_in(below, window) {
                        let skipped = below.first_shape - copy.first_shape - child.first_shape;
                        let number = skipped / self.cells[child.cell].count;
                        found.push(((std::ptr::from_ref(child.instance), number), below));
                    }
                });
            }
        });
        (!is_own).then_some(found)
    }

    /// Whether a copy has a shape that meets a window, or at least its box if that is large.
    fn draws_in(&self, copy: CellCopy, window: Rect<i64>) -> bool {
        let cell = &self.cells[copy.cell];
        let bounds = copy.transform.bounds(cell.bounds);
        let share =
            bounds.intersection(window).map_or(0.0, Rect::point_count) / bounds.point_count();
        let is_found = Cell::new(
            window.encloses(bounds) || share * cell.work as f64 > MOST_COPIES_TRIED.powi(2),
        );
        self.visit_below(
            Some(copy),
            window,
            |_| !is_found.get(),
            |shape| {
                is_found.set(is_found.get() || shape.may_meet(window));
            },
        );
        is_found.get()
    }
}
