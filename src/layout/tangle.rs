//! Detecting in advance that edges cross too often to be processed.

use geo::Line;
use geo::line_intersection::line_intersection;
use rstar::RTree;

use crate::geometry::Point;

/// Fewer edges than this cannot cross often enough to matter.
pub(crate) const FEWEST_EDGES: usize = 512;
pub(crate) const MOST_CROSSINGS: usize = 100_000;
/// Edges that do not cross, but lie close, take time too.
const MOST_TESTS_PER_EDGE: usize = 10_000;
/// Edges cannot need too many tests unless more pairs of them than this overlap along x.
pub(crate) const FEWEST_PAIRS_OVERLAPPING: u64 = 100_000_000;

/// Whether the edges cross too often: n edges can cross n² times, and each crossing is a vertex.
pub(crate) fn is_tangled(edges: impl Iterator<Item = [Point; 2]>) -> bool {
    let edges = edges.map(|ends| ends.map(|end| end.map(|value| value as f64)));
    let tree =
        RTree::bulk_load(edges.map(|[from, to]| rstar::primitives::Line::new(from, to)).collect());
    // Every pair comes in both orders.
    let mut tests = 0;
    let mut crossings = 0;
    tree.intersection_candidates_with_other_tree(&tree).any(|(a, b)| {
        let crossing = line_intersection(Line::new(a.from, a.to), Line::new(b.from, b.to));
        tests += 1;
        crossings += usize::from(crossing.is_some_and(|crossing| crossing.is_proper()));
        crossings > 2 * MOST_CROSSINGS
            || tests > MOST_TESTS_PER_EDGE * tree.size().min(20_000) + 100 * tree.size()
    })
}
