//! Equal rectangles in columns and rows, and adding them to a layout.

use std::collections::HashMap;
use std::sync::Arc;

use super::builder::natural_order;
use super::cell::{Cell, Instance, LayerId};
use super::repetition::Repetition;
use super::transform::Transform;
use super::{Layout, LayoutError};
use crate::geometry::{Interval, Point, Rect};

/// Copies of a rectangle that do not overlap. The counts and the pitches are positive.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct RectArray {
    /// The copy at the lower left.
    pub first: Rect<i64>,
    /// The number of columns and of rows.
    pub counts: [i64; 2],
    pub pitch: Point,
}

impl RectArray {
    pub(crate) fn of_one(first: Rect<i64>) -> Self {
        let single = Self { first, counts: [1; 2], pitch: [1; 2] };
        Self { pitch: single.sides(), ..single }
    }

    pub(crate) fn origin(&self) -> Point {
        [self.first.x().low(), self.first.y().low()]
    }

    /// The width and the height of one copy.
    pub(crate) fn sides(&self) -> Point {
        [0, 1].map(|axis| self.first.along(axis).length() as i64)
    }

    pub(crate) fn count(&self) -> i64 {
        self.counts[0] * self.counts[1]
    }

    /// The area of all copies.
    pub(crate) fn area(&self) -> u128 {
        self.first.area() * self.count() as u128
    }

    pub(crate) fn bounds(&self) -> Rect<i64> {
        self.first.hull(self.copy(self.counts.map(|count| count - 1)))
    }

    /// The copy in a column and a row.
    pub(crate) fn copy(&self, place: [i64; 2]) -> Rect<i64> {
        self.first.shifted([0, 1].map(|axis| place[axis] * self.pitch[axis]))
    }

    pub(crate) fn rects(self) -> impl Iterator<Item = Rect<i64>> {
        (0..self.count()).map(move |it| self.copy([it % self.counts[0], it / self.counts[0]]))
    }

    /// How much of an interval the columns cover, or for axis 1 the rows.
    pub(crate) fn length_within(&self, axis: usize, interval: Interval<i64>) -> u128 {
        let (pitch, side) = (self.pitch[axis], self.sides()[axis]);
        let up_to = |at: i64| {
            let passed = at.saturating_sub(self.origin()[axis]).clamp(0, self.counts[axis] * pitch);
            passed / pitch * side + (passed % pitch).min(side)
        };
        (up_to(interval.high()) - up_to(interval.low())) as u128
    }
}

impl Layout {
    /// Adds arrays to a top cell, on the layer with these numbers. They are not expanded.
    pub(crate) fn add_arrays(
        &mut self,
        top: Option<&str>,
        [number, datatype]: [u16; 2],
        arrays: &[RectArray],
    ) -> Result<(), LayoutError> {
        let top = self.top(top)?.cell;
        if arrays.is_empty() {
            return Ok(());
        }
        let layer = self.listed_layer(format!("{number}/{datatype}"));
        let cells = Arc::make_mut(&mut self.cells);
        let (first_new, name) = (cells.len(), cells[top].name.clone());
        let mut by_sides = HashMap::new();
        for array in arrays {
            if array.count() == 1 {
                cells[top].shapes.entry(layer).or_default().boxes.push(array.first);
                continue;
            }
            let cell = *by_sides.entry(array.sides()).or_insert_with_key(|&[width, height]| {
                let name = name.clone();
                let mut part =
                    Cell { name, is_defined: true, part_of: Some(top), ..Cell::default() };
                part.shapes.entry(layer).or_default().boxes.push(Rect::new(0, 0, width, height));
                cells.push(part);
                cells.len() - 1
            });
            cells[top].instances.push(Instance {
                cell,
                transform: Transform::shift(array.origin()),
                repetition: Repetition::grid(array.counts.map(i64::unsigned_abs), array.pitch),
            });
        }
        self.bottom_up.splice(..0, first_new..cells.len());
        self.derived = Default::default();
        Ok(())
    }

    /// Finds or adds a layer, and counts it among those that have shapes.
    fn listed_layer(&mut self, name: String) -> LayerId {
        let layer = self.layers_named(&name).first().copied().unwrap_or_else(|| {
            self.layer_ids.insert(name.clone(), self.layer_names.len());
            self.layer_names.push(name);
            self.layer_names.len() - 1
        });
        if !self.layer_order.contains(&layer) {
            self.layer_order.push(layer);
            let names = &self.layer_names;
            self.layer_order.sort_by(|&a, &b| natural_order(&names[a], &names[b]));
        }
        layer
    }

    /// The names of all cells, also of those that are placed but missing.
    pub(crate) fn cell_names(&self) -> impl Iterator<Item = &str> + Clone {
        self.cells.iter().filter_map(|cell| cell.name.as_deref())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_length_within_an_interval_is_that_of_the_copies() {
        let array = RectArray { first: Rect::new(-3, 1, -1, 4), counts: [3, 2], pitch: [5, 3] };
        for (low, high) in (-6..14).flat_map(|low| (low..14).map(move |high| (low, high))) {
            let covered = |axis: usize| {
                let holds = |at: i64, it: Interval<i64>| (it.low()..it.high()).contains(&at);
                (low..high).filter(|&at| array.rects().any(|it| holds(at, it.along(axis)))).count()
            };
            let found = [0, 1].map(|axis| array.length_within(axis, Interval::new(low, high)));
            assert_eq!(found, [0, 1].map(|axis| covered(axis) as u128));
        }
    }
}
