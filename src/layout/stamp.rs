//! Small cells that are placed often are flattened and merged once, and then stamped.

use std::sync::OnceLock;

use super::layer::{Layer, LayerCell};
use super::placed::PlacedShape;
use super::transform::{Rigid, Transform};
use crate::geometry::{Rect, decompose};

pub(crate) const MOST_RECTS: u64 = 2048;
const FEWEST_COPIES: u64 = 4;
/// The most rectangles in all stamps of a layer.
const BUDGET: u64 = 1 << 20;

/// The rectangles of a cell and all below it, once they have been asked for.
pub(super) type Stamp = OnceLock<Box<[Rect<i64>]>>;

/// A part of what a layer covers. Which shapes it comes from is not told.
pub(crate) enum Patchwork<'l, 'a> {
    /// Rectangles of the top cell, as they are.
    Boxes(&'l [Rect<i64>]),
    Shape(PlacedShape<'a>),
    Stamp(Imprint<'l>),
}

/// One copy of a stamp.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Imprint<'l> {
    /// The stamp, whose address tells it from others.
    pub rects: &'l [Rect<i64>],
    pub placing: Rigid,
    pub bounds: Rect<i64>,
}

/// Gives a stamp to the cells that deserve one, from the top down.
pub(super) fn choose(nodes: &mut [LayerCell<'_>]) {
    let (mut copies, mut budget) = (vec![0_u64; nodes.len()], BUDGET);
    for (index, node) in nodes.iter_mut().enumerate().rev() {
        let is_plain = node.is_rigid && node.slanted == 0;
        if is_plain && copies[index] >= FEWEST_COPIES && node.work <= MOST_RECTS.min(budget) {
            (node.stamp, budget) = (Some(Stamp::new()), budget - node.work);
            continue;
        }
        for child in &node.children {
            let more = copies[index]
                .max(1)
                .saturating_mul(child.instance.repetition.count().unwrap_or(u64::MAX));
            copies[child.node] = copies[child.node].saturating_add(more);
        }
    }
}

impl<'a> Layer<'a> {
    fn flatten(&self, node: usize) -> Box<[Rect<i64>]> {
        let mut rects = Vec::new();
        self.visit_below(node, Rect::plane(), |_, _| true, |shape| rects.extend(shape.rects()));
        let merged = decompose::union(rects.iter().map(|rect| rect.corners()));
        if merged.len() < rects.len() {
            merged.into_iter().map(|[x0, y0, x1, y1]| Rect::new(x0, y0, x1, y1)).collect()
        } else {
            rects.into()
        }
    }

    /// Reports parts whose union, within the window, is that of the shapes.
    #[inline]
    pub(crate) fn visit_patchwork<'l>(
        &'l self,
        window: Rect<i64>,
        mut report: impl FnMut(Patchwork<'l, 'a>),
    ) {
        if let [only] = &self.nodes[..]
            && only.shapes.polygons.is_empty()
            && window.encloses(only.bounds)
        {
            return report(Patchwork::Boxes(&only.shapes.boxes));
        }
        let report = std::cell::RefCell::new(report);
        let enters = |index: usize, transform| {
            let node = &self.nodes[index];
            let (Some(stamp), Transform::Rigid(placing)) = (&node.stamp, transform) else {
                return true;
            };
            let rects = stamp.get_or_init(|| self.flatten(index));
            report.borrow_mut()(Patchwork::Stamp(Imprint {
                rects,
                placing,
                bounds: placing.rect(node.bounds),
            }));
            false
        };
        if let Some(top) = self.nodes.len().checked_sub(1) {
            self.visit_below(top, window, enters, |shape| {
                report.borrow_mut()(Patchwork::Shape(shape))
            });
        }
    }
}
