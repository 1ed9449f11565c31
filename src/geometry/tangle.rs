//! Telling beforehand that an outline crosses itself too often to be cut.

use geo::Line;
use geo::line_intersection::line_intersection;
use rstar::RTree;

use super::Point;

/// So few vertices cannot cross often enough to matter.
const FEWEST_VERTICES: usize = 512;
pub(crate) const MOST_CROSSINGS: usize = 100_000;
/// Edges that do not cross, but lie close, take time too.
const MOST_TESTS_PER_VERTEX: usize = 10_000;

/// v vertices can cross v² times, and each crossing is a piece to hold.
pub(crate) fn is_tangled(outline: &[Point]) -> bool {
    if outline.len() < FEWEST_VERTICES {
        return false;
    }
    let ends = outline.iter().map(|point| point.map(|value| value as f64));
    let edges = ends
        .clone()
        .zip(ends.cycle().skip(1))
        .map(|(from, to)| rstar::primitives::Line::new(from, to));
    let tree = RTree::bulk_load(edges.collect());
    // Every pair comes in both orders.
    let (mut tests, mut crossings) = (0, 0);
    tree.intersection_candidates_with_other_tree(&tree).any(|(a, b)| {
        let crossing = line_intersection(Line::new(a.from, a.to), Line::new(b.from, b.to));
        tests += 1;
        crossings += usize::from(crossing.is_some_and(|crossing| crossing.is_proper()));
        crossings > 2 * MOST_CROSSINGS
            || tests > MOST_TESTS_PER_VERTEX * outline.len().min(20_000) + 100 * outline.len()
    })
}
