//! The peers among Rust crates. Each converts the input, and gives the work that is to be timed.

use geo::Area;
use petgraph::unionfind::UnionFind;
use rayon::prelude::*;
use rectsweep::Rect;
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{RTree, RTreeObject};

pub fn geo_area(rects: &[Rect<i32>]) -> impl Fn() -> u128 {
    let polygon = |rect: &Rect<i32>| {
        let [x0, y0, x1, y1] = rect.corners().map(f64::from);
        geo::Rect::new((x0, y0), (x1, y1)).to_polygon()
    };
    let polygons: Vec<_> = rects.iter().map(polygon).collect();
    move || geo::unary_union(&polygons).unsigned_area().round() as u128
}

type Item = GeomWithData<Rectangle<[f32; 2]>, u32>;

fn items(rects: &[Rect<i32>]) -> Vec<Item> {
    // The workloads' coordinates are below 2^24, so the narrowest floats hold them.
    let item = |(rect, index): (&Rect<i32>, u32)| {
        let [x0, y0, x1, y1] = rect.corners().map(|corner| corner as f32);
        Item::new(Rectangle::from_corners([x0, y0], [x1, y1]), index)
    };
    rects.iter().zip(0..).map(item).collect()
}

fn component_count(items: usize, pairs: impl IntoIterator<Item = (u32, u32)>) -> usize {
    let mut sets = UnionFind::<u32>::new(items);
    items - pairs.into_iter().filter(|&(a, b)| a < b && sets.union(a, b)).count()
}

/// Counts components by rstar's own join.
pub fn rstar_join(rects: &[Rect<i32>]) -> impl Fn() -> usize {
    let items = items(rects);
    move || {
        let tree = RTree::bulk_load(items.clone());
        let pairs = tree.intersection_candidates_with_other_tree(&tree);
        component_count(items.len(), pairs.map(|(a, b)| (a.data, b.data)))
    }
}

/// Counts them by queries on all threads.
pub fn rstar_queries(rects: &[Rect<i32>]) -> impl Fn() -> usize {
    let items = items(rects);
    move || {
        let tree = RTree::bulk_load(items.clone());
        let in_tree_order: Vec<&Item> = tree.iter().collect();
        let meeting = |&item: &&Item| {
            let own = item.data;
            tree.locate_in_envelope_intersecting(item.envelope())
                .map(move |other| (own, other.data))
                .filter(|(a, b)| a < b)
        };
        component_count(
            items.len(),
            in_tree_order.par_iter().flat_map_iter(meeting).collect::<Vec<_>>(),
        )
    }
}
