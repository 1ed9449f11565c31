//! The balanced trees as status structures.

use super::{Cover, Depth, Occupancy, Status};
use crate::geometry::Interval;
use crate::sweep::strip::Span;
use crate::tree::{Handle, MeasureTree, StabbingTree};

/// A tree, and the handle that it gave to each rectangle of the strip.
#[derive(Default)]
pub(in crate::sweep) struct Handled<T> {
    tree: T,
    handles: Vec<Handle>,
    levels: Vec<i64>,
}

impl<T> Handled<T> {
    fn interval(&self, span: Span) -> Interval<i64> {
        Interval::ordered(self.levels[span.low as usize], self.levels[span.high as usize])
    }

    fn level_of(&self, y: i64) -> u32 {
        self.levels.partition_point(|&level| level < y) as u32
    }
}

macro_rules! handled_status {
    ($($tree:ty),*) => {$(
        impl Status for Handled<$tree> {
            fn reset(&mut self, levels: &[i64], rects: usize) {
                self.tree.clear();
                self.handles.resize(rects, Handle::default());
                levels.clone_into(&mut self.levels);
            }

            fn update(&mut self, rect: u32, span: Span, opens: bool) {
                if opens {
                    self.handles[rect as usize] = self.tree.insert(self.interval(span));
                } else {
                    let handle = self.handles[rect as usize];
                    self.tree.remove(handle).expect("a rectangle closes once, after it opens");
                }
            }
        }
    )*};
}

handled_status!(MeasureTree<i64>, StabbingTree<i64>);

impl Cover for Handled<MeasureTree<i64>> {
    fn cover(&self) -> (u64, u64) {
        (self.tree.measure(), self.tree.runs() as u64)
    }
}

impl Depth for Handled<StabbingTree<i64>> {
    fn deepest(&self) -> (usize, u32) {
        let deepest = self.tree.deepest();
        deepest.map_or((0, 0), |deepest| (deepest.depth(), self.level_of(deepest.spot().low())))
    }
}

impl Occupancy for Handled<StabbingTree<i64>> {
    fn is_occupied(&self, span: Span) -> bool {
        self.tree.count_meeting(self.interval(span)) > 0
    }
}
