//! Finding the rectangles of a changing set that meet a box.

use std::collections::BTreeMap;
use std::ops::ControlFlow;

use rstar::{AABB, RTree, RTreeObject};

use crate::geometry::{Coord, Rect};
use crate::tree::Handle;

/// The longer sides in one R-tree differ by at most two to this power. In a single tree, a few long
/// wires stretch most nodes: on the wires of the benchmarks an edit then takes twice as long.
const BITS_PER_CLASS: i32 = 6;

#[derive(Clone, PartialEq)]
pub(super) struct Item<C: Coord> {
    pub rect: Rect<C>,
    pub handle: Handle,
}

impl<C: Coord> Item<C> {
    fn class(&self) -> i32 {
        let [x0, y0, x1, y1] = self.rect.corners().map(C::nearest_float);
        libm::frexp((x1 - x0).max(y1 - y0)).1.div_euclid(BITS_PER_CLASS)
    }
}

impl<C: Coord> RTreeObject for Item<C> {
    type Envelope = AABB<[f64; 2]>;

    #[inline]
    fn envelope(&self) -> Self::Envelope {
        self.rect.float_envelope()
    }
}

/// An R-tree for each class of size.
#[derive(Clone, Default)]
pub(super) struct Index<C: Coord>(BTreeMap<i32, RTree<Item<C>>>);

impl<C: Coord> Index<C> {
    pub(super) fn of(items: Vec<Item<C>>) -> Self {
        let mut classes: BTreeMap<i32, Vec<_>> = BTreeMap::new();
        items.into_iter().for_each(|item| classes.entry(item.class()).or_default().push(item));
        Self(classes.into_iter().map(|(class, items)| (class, RTree::bulk_load(items))).collect())
    }

    pub(super) fn insert(&mut self, item: Item<C>) {
        self.0.entry(item.class()).or_default().insert(item);
    }

    /// Returns whether the item was present.
    pub(super) fn remove(&mut self, item: &Item<C>) -> bool {
        self.0.get_mut(&item.class()).is_some_and(|tree| tree.remove(item).is_some())
    }

    /// The rectangles that share a point with a box. `None` as soon as one of them encloses it.
    pub(super) fn meeting(&self, window: Rect<C>) -> Option<Vec<Rect<C>>> {
        let mut rects = Vec::new();
        let mut take = |found: &Item<C>| {
            if found.rect.encloses(window) {
                return ControlFlow::Break(());
            }
            rects.extend(Some(found.rect).filter(|rect| rect.meets_at_all(window)));
            ControlFlow::Continue(())
        };
        let mut largest_first = self.0.values().rev();
        let search = largest_first.try_for_each(|tree| {
            tree.locate_in_envelope_intersecting_int(window.float_envelope(), &mut take)
        });
        search.is_continue().then_some(rects)
    }
}
