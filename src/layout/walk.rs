//! Walking down a layer's hierarchy to its flattened shapes.

use std::ops::Range;

use super::cell::Instance;
use super::layer::{Child, Layer, LayerCell};
use super::placed::PlacedShape;
use super::transform::{Rigid, Transform};
use crate::geometry::{Rect, Touch};
use crate::parallel;

/// One copy of a cell in the flattened layer.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct CellCopy {
    pub cell: usize,
    pub transform: Transform,
    pub first_shape: u64,
}

impl<'a> Layer<'a> {
    /// The shapes whose bounding boxes share a point with the window, in no particular order. Below
    /// an obliquely turned instance, a shape that does not itself reach the window may be left out.
    ///
    /// The time depends on the instances and shapes near the window, not on the whole layer.
    pub fn shapes_in(&self, window: Rect<i64>) -> Vec<PlacedShape<'a>> {
        let mut found = Vec::new();
        self.visit_below(self.top(), window, |_| true, |shape| found.push(shape));
        found
    }

    /// Whether any shape has area in the window. A slanted shape counts with its bounding box, or
    /// not at all.
    /// The search halves arrays, and stops at the first shape.
    pub(crate) fn has_shapes_in(&self, window: Rect<i64>, counts_slanted: bool) -> bool {
        let overlaps = |rect: Rect<i64>| rect.meets(window, Touch::Overlap);
        let mut next = self.top();
        let mut pending: Vec<(CellCopy, &Child<'_>, Range<u64>)> = Vec::new();
        loop {
            if let Some(copy) = next.take() {
                parallel::checkpoint();
                let cell = &self.cells[copy.cell];
                let shapes = (0..cell.shapes.len()).filter_map(|shape| self.place(copy, shape));
                let mut near = shapes.filter(|shape| overlaps(shape.bounds()));
                if near.any(|shape| {
                    if shape.is_slanted() { counts_slanted } else { shape.rects().any(overlaps) }
                }) {
                    return true;
                }
                let copies = |child: &Child<'_>| 0..child.instance.repetition.count().unwrap_or(1);
                pending.extend(cell.children.iter().map(|child| (copy, child, copies(child))));
            }
            let Some((parent, child, copies)) = pending.pop() else { return false };
            let Instance { transform, repetition, .. } = child.instance;
            let first = transform.bounds(self.cells[child.cell].bounds);
            let middle = copies.start.midpoint(copies.end);
            if !overlaps(parent.transform.bounds(first.plus(repetition.hull_of(copies.clone())))) {
                continue;
            } else if middle == copies.start {
                next = Some(self.copy_of(parent, child, middle, repetition.offset(middle)));
            } else {
                let halves = [middle..copies.end, copies.start..middle];
                pending.extend(halves.map(|half| (parent, child, half)));
            }
        }
    }

    /// How many flattened shapes have an edge that is parallel to neither axis.
    ///
    /// O(1), except that shapes below a magnified or obliquely turned instance are each looked at.
    pub fn slanted_count(&self) -> u64 {
        self.survey().0
    }

    /// The bounding box of all shapes. Takes the time of [`slanted_count`](Self::slanted_count).
    pub fn extent(&self) -> Option<Rect<i64>> {
        self.survey().1
    }

    fn survey(&self) -> (u64, Option<Rect<i64>>) {
        let mut slanted = 0;
        let mut extent = None::<Rect<i64>>;
        let mut note = |count: u64, bounds: Rect<i64>| {
            slanted += count;
            extent = Some(extent.unwrap_or(bounds).hull(bounds));
        };
        // An array's copies are made one at a time, since there may be more than memory holds.
        let mut top = self.top();
        let mut pending = Vec::new();
        while let Some(copy) = top.take().or_else(|| self.next_copy(&mut pending)) {
            let cell = &self.cells[copy.cell];
            if let (Transform::Rigid(rigid), true) = (copy.transform, cell.is_rigid) {
                note(cell.slanted, rigid.rect(cell.bounds));
                continue;
            }
            for shape in (0..cell.shapes.len()).filter_map(|shape| self.place(copy, shape)) {
                note(shape.is_slanted().into(), shape.bounds());
            }
            for child in &cell.children {
                let below = &self.cells[child.cell];
                let copies = child.instance.repetition.count().unwrap_or_default();
                match copy.transform.after(child.instance.transform) {
                    Transform::Rigid(_) if below.is_rigid => {
                        note(copies * below.slanted, copy.transform.bounds(child.bounds));
                    }
                    _ => pending.push((copy, child, 0..copies)),
                }
            }
        }
        (slanted, extent)
    }

    /// Takes a copy from a stack of parents, each with a child and the numbers of its copies.
    fn next_copy(&self, pending: &mut Vec<(CellCopy, &Child<'_>, Range<u64>)>) -> Option<CellCopy> {
        loop {
            let (parent, child, numbers) = pending.last_mut()?;
            if let Some(number) = numbers.next() {
                return Some(self.copy_of(
                    *parent,
                    child,
                    number,
                    child.instance.repetition.offset(number),
                ));
            }
            pending.pop();
        }
    }

    pub(crate) fn top(&self) -> Option<CellCopy> {
        Some(CellCopy { cell: self.cells.len().checked_sub(1)?, ..CellCopy::default() })
    }

    #[inline]
    pub(super) fn place(&self, copy: CellCopy, shape: usize) -> Option<PlacedShape<'a>> {
        let LayerCell { whole, shapes, .. } = self.cells[copy.cell];
        PlacedShape::new(copy.first_shape + shape as u64, whole, shapes, shape, copy.transform)
    }

    #[inline]
    fn copy_of(
        &self,
        parent: CellCopy,
        child: &Child<'_>,
        number: u64,
        offset: [i64; 2],
    ) -> CellCopy {
        CellCopy {
            cell: child.cell,
            transform: parent.transform.after(child.instance.copy_at(offset)),
            first_shape: parent.first_shape
                + child.first_shape
                + number * self.cells[child.cell].count,
        }
    }

    /// Reports the copies of a child that meet `window`, which is `local` in the parent's
    /// coordinates.
    #[inline]
    pub(super) fn copies_meeting(
        &self,
        parent: CellCopy,
        child: &Child<'_>,
        [window, local]: [Rect<i64>; 2],
        report: &mut impl FnMut(CellCopy),
    ) {
        let Instance { transform, repetition, .. } = child.instance;
        let cell = &self.cells[child.cell];
        let first = transform.bounds(cell.bounds);
        let (Transform::Rigid(outer), Transform::Rigid(inner)) = (parent.transform, *transform)
        else {
            return repetition.meeting(first, local, &mut |number, offset| {
                let copy = self.copy_of(parent, child, number, offset);
                if copy.transform.bounds(cell.bounds).meets_at_all(window) {
                    report(copy);
                }
            });
        };
        let orientation = outer.after(inner).orientation;
        repetition.meeting(first, local, &mut |number, [x, y]| {
            let shift = outer.point([inner.shift[0] + x, inner.shift[1] + y]);
            report(CellCopy {
                cell: child.cell,
                transform: Transform::Rigid(Rigid { orientation, shift }),
                first_shape: parent.first_shape + child.first_shape + number * cell.count,
            });
        });
    }

    /// Reports the shapes of a copy, and below it, that [`shapes_in`](Self::shapes_in) would give.
    /// A copy for which `enters` returns false is skipped.
    #[inline]
    pub(crate) fn visit_below(
        &self,
        start: Option<CellCopy>,
        window: Rect<i64>,
        mut enters: impl FnMut(CellCopy) -> bool,
        mut report: impl FnMut(PlacedShape<'a>),
    ) {
        let bounds_of = |copy: CellCopy| copy.transform.bounds(self.cells[copy.cell].bounds);
        let mut pending =
            Vec::from_iter(start.filter(|&top| bounds_of(top).meets_at_all(window) && enters(top)));
        while let Some(copy) = pending.pop() {
            let cell = &self.cells[copy.cell];
            let bounds = bounds_of(copy);
            let Some(seen) = window.intersection(bounds) else { continue };
            let local =
                if window.encloses(bounds) { cell.bounds } else { copy.transform.preimage(seen) };
            let report_shape = |shape| match self.place(copy, shape) {
                Some(shape) if shape.bounds().meets_at_all(window) => report(shape),
                _ => {}
            };
            cell.search_shapes(local, report_shape);
            let mut enter = |below| {
                if enters(below) {
                    pending.push(below);
                }
            };
            cell.search_children(local, |child| {
                self.copies_meeting(copy, child, [window, local], &mut enter)
            });
        }
    }

    /// The shape with a number below [`shape_count`](Self::shape_count), unless it has shrunk to
    /// nothing. Takes a binary search on each level of the hierarchy.
    pub(crate) fn shape(&self, id: u64) -> Option<PlacedShape<'a>> {
        let mut copy = self.top()?;
        loop {
            let cell = &self.cells[copy.cell];
            let within = id - copy.first_shape;
            if within < cell.shapes.len() as u64 {
                return self.place(copy, within as usize);
            }
            let child = &cell.children
                [cell.children.partition_point(|child| child.first_shape <= within) - 1];
            let number = (within - child.first_shape) / self.cells[child.cell].count;
            copy = self.copy_of(copy, child, number, child.instance.repetition.offset(number));
        }
    }
}
