//! Finding the shapes and instances of one cell that meet a window.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU32, Ordering};

use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};

use crate::geometry::Rect;

/// Up to this many items, a scan beats any tree.
const MOST_ALWAYS_SCANNED: usize = 64;
/// Building an R-tree costs about as much as this many scans.
const SCANS_BEFORE_INDEXING: u32 = 100;

type Indexed = GeomWithData<Rectangle<[f64; 2]>, usize>;

/// An R-tree over numbered boxes, built only once scans have cost as much as building it.
#[derive(Debug, Default)]
pub(crate) struct LazyIndex {
    scans: AtomicU32,
    tree: OnceLock<Box<RTree<Indexed>>>,
}

impl LazyIndex {
    /// Reports each of `0..count` whose `bounds` share a point with the window, in no set order.
    #[inline]
    pub(crate) fn search(
        &self,
        count: usize,
        bounds: impl Fn(usize) -> Rect<i64>,
        window: Rect<i64>,
        report: impl FnMut(usize),
    ) {
        let meets = |&item: &usize| bounds(item).meets_at_all(window);
        let scans = || self.scans.fetch_add(1, Ordering::Relaxed) < SCANS_BEFORE_INDEXING;
        if count <= MOST_ALWAYS_SCANNED || (self.tree.get().is_none() && scans()) {
            return (0..count).filter(meets).for_each(report);
        }
        let tree = self.tree.get_or_init(|| {
            let items = (0..count)
                .map(|item| GeomWithData::new(bounds(item).float_envelope().into(), item));
            Box::new(RTree::bulk_load(items.collect()))
        });
        let candidates = tree.locate_in_envelope_intersecting(window.float_envelope());
        candidates.map(|found| found.data).filter(meets).for_each(report);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tree_finds_what_the_scan_finds_even_where_floats_tie() {
        let mut random = fastrand::Rng::with_seed(6);
        let mut rect = || {
            let [x0, y0, x1, y1] = [(); 4].map(|()| i64::MAX - random.i64(0..5000));
            Rect::new(x0, y0, x1, y1)
        };
        let rects: Vec<_> = (0..200).map(|_| rect()).collect();
        let index = LazyIndex::default();
        for _ in 0..2 * SCANS_BEFORE_INDEXING {
            let window = rect();
            let mut found = Vec::new();
            index.search(rects.len(), |item| rects[item], window, |item| found.push(item));
            found.sort_unstable();
            assert!((0..rects.len()).filter(|&item| rects[item].meets_at_all(window)).eq(found));
        }
        assert!(index.tree.get().is_some());
    }
}
