//! The peers among Rust crates. Converting the input is not timed.

use geo::Area;
use petgraph::unionfind::UnionFind;
use rayon::prelude::*;
use rectsweep::Rect;
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{RTree, RTreeObject};

use crate::common::timed;

pub fn geo_area(rects: &[Rect<i32>]) -> (u128, f64) {
    let polygon = |rect: &Rect<i32>| {
        let [x0, y0, x1, y1] = rect.corners().map(f64::from);
        geo::Rect::new((x0, y0), (x1, y1)).to_polygon()
    };
    let polygons: Vec<_> = rects.iter().map(polygon).collect();
    timed(2, || geo::unary_union(&polygons).unsigned_area().round() as u128)
}

type Item = GeomWithData<Rectangle<[f32; 2]>, u32>;

/// The count and the seconds, by rstar's own join, and by queries on all threads.
pub fn rstar_components(rects: &[Rect<i32>]) -> [(&'static str, (usize, f64)); 2] {
    // The workloads' coordinates are below 2^24, so the narrowest floats hold them.
    let item = |(rect, index): (&Rect<i32>, u32)| {
        let [x0, y0, x1, y1] = rect.corners().map(|corner| corner as f32);
        Item::new(Rectangle::from_corners([x0, y0], [x1, y1]), index)
    };
    let items: Vec<Item> = rects.iter().zip(0..).map(item).collect();
    let count = |pairs: &mut dyn Iterator<Item = (u32, u32)>| {
        let mut sets = UnionFind::<u32>::new(rects.len());
        rects.len() - pairs.filter(|&(a, b)| a < b && sets.union(a, b)).count()
    };
    let by_join = timed(3, || {
        let tree = RTree::bulk_load(items.clone());
        count(
            &mut tree.intersection_candidates_with_other_tree(&tree).map(|(a, b)| (a.data, b.data)),
        )
    });
    let by_queries = timed(3, || {
        let tree = RTree::bulk_load(items.clone());
        let in_tree_order: Vec<&Item> = tree.iter().collect();
        let meeting = |&item: &&Item| {
            let own = item.data;
            tree.locate_in_envelope_intersecting(item.envelope())
                .map(move |other| (own, other.data))
                .filter(|(a, b)| a < b)
        };
        count(&mut in_tree_order.par_iter().flat_map_iter(meeting).collect::<Vec<_>>().into_iter())
    });
    [("rstar, self-join", by_join), ("rstar, parallel queries", by_queries)]
}
