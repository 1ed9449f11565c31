//! Finding the rectangles of a changing set that meet a box.

use std::collections::BTreeMap;
use std::ops::ControlFlow;

use rstar::{AABB, RTree, RTreeObject};

use crate::geometry::{Coord, Rect};
use crate::tree::Handle;

/// The longer sides in one R-tree differ by at most two to this power. In a single tree, a few long
/// wires stretch most nodes: on the wires of the benchmarks an edit then takes twice as long.
const BITS_PER_CLASS: i32 = 6;
/// An insertion into an R-tree takes about as long as loading this many items in bulk.
const LOADS_PER_INSERT: usize = 4;

#[derive(Clone, Copy, PartialEq)]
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
    pub(super) fn len(&self) -> usize {
        self.0.values().map(RTree::size).sum()
    }

    pub(super) fn rects(&self) -> impl Iterator<Item = Rect<C>> {
        self.0.values().flatten().map(|item| item.rect)
    }

    pub(super) fn extend(&mut self, items: Vec<Item<C>>) {
        if let [item] = items[..] {
            return self.0.entry(item.class()).or_default().insert(item);
        }
        let mut classes: BTreeMap<i32, Vec<_>> = BTreeMap::new();
        items.into_iter().for_each(|item| classes.entry(item.class()).or_default().push(item));
        for (class, mut items) in classes {
            let tree = self.0.entry(class).or_default();
            if items.len() * LOADS_PER_INSERT < tree.size() {
                items.into_iter().for_each(|item| tree.insert(item));
            } else {
                items.extend(std::mem::take(tree));
                *tree = RTree::bulk_load(items);
            }
        }
    }

    pub(super) fn remove(&mut self, item: &Item<C>) {
        self.0.get_mut(&item.class()).and_then(|tree| tree.remove(item));
    }

    /// The items that share a point with a box.
    pub(super) fn meeting(&self, window: Rect<C>) -> impl Iterator<Item = &Item<C>> {
        let near = self
            .0
            .values()
            .flat_map(move |tree| tree.locate_in_envelope_intersecting(window.float_envelope()));
        near.filter(move |item| item.rect.meets_at_all(window))
    }

    /// Appends the rectangles that share a point with a box, and returns true. If one of them
    /// encloses the box, it stops, appends nothing and returns false.
    pub(super) fn gather_around(&self, window: Rect<C>, rects: &mut Vec<Rect<C>>) -> bool {
        let before = rects.len();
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
        if search.is_break() {
            rects.truncate(before);
        }
        search.is_continue()
    }
}
