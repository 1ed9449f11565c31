//! Joining a polygon's holes to its exterior, for formats that have no holes.
//!
//! From left to right, each hole gets a *cut line* from its leftmost vertex to the outline so far,
//! which is walked both ways. Eberly describes the search in *Triangulation by Ear Clipping*.

use crate::geometry::Point;
use crate::geometry::line::Line;

/// The outline is kept in runs of at most this many edges, so that a search can skip most of it.
const EDGES_PER_RUN: usize = 48;

/// A part of the outline, whose last vertex is the first of the next part.
struct Run {
    vertices: Vec<Point>,
    /// The least and the greatest y.
    rows: [i64; 2],
}

fn runs_of(path: &[Point]) -> impl Iterator<Item = Run> {
    let edges = path.len() - 1;
    let length = edges.div_ceil(edges.div_ceil(EDGES_PER_RUN));
    (0..edges).step_by(length).map(move |first| {
        let vertices = path[first..=edges.min(first + length)].to_vec();
        let widened = |[low, high]: [i64; 2], &[_, y]: &Point| [low.min(y), high.max(y)];
        Run { rows: vertices.iter().fold([i64::MAX, i64::MIN], widened), vertices }
    })
}

/// A cut line repeats a vertex of the hole, and adds one to the outline twice.
pub(super) fn most_vertices(rings: &[&[Point]]) -> usize {
    rings.iter().map(|ring| ring.len()).sum::<usize>() + 3 * (rings.len() - 1)
}

/// The exterior must run counter-clockwise, and the holes clockwise.
pub(super) fn joined(rings: &[&[Point]]) -> Vec<Point> {
    let from_leftmost = |hole: &&[Point]| {
        let first = (0..hole.len()).min_by_key(|&at| hole[at]).unwrap_or_default();
        [&hole[first..], &hole[..=first]].concat()
    };
    let mut holes: Vec<_> = rings[1..].iter().map(from_leftmost).collect();
    holes.sort_unstable_by_key(|hole| hole[0]);
    let mut runs = Vec::from_iter(runs_of(&[rings[0], &rings[0][..1]].concat()));
    for hole in holes {
        let ([run, edge], foot) = foot_of(&runs, hole[0]);
        let (before, after) = runs[run].vertices.split_at(edge + 1);
        let path = [before, &[foot], &hole, &[foot], after].concat();
        runs.splice(run..=run, runs_of(&path));
    }
    let mut outline = Vec::from_iter(runs.into_iter().flat_map(|run| run.vertices));
    outline.dedup();
    if outline.last() == outline.first() {
        outline.pop();
    }
    outline
}

/// Finds a point of the outline that is visible from a point inside it, and the run and the edge
/// that it is on.
fn foot_of(runs: &[Run], [x, y]: Point) -> ([usize; 2], Point) {
    let edges_near = |low: i64, high: i64| {
        let near = runs
            .iter()
            .enumerate()
            .filter(move |(_, run)| run.rows[0] <= high && low <= run.rows[1]);
        near.flat_map(|(at, run)| {
            run.vertices
                .array_windows()
                .enumerate()
                .map(move |(edge, &[from, to])| ([at, edge], from, to))
        })
    };
    let first = ([0, 0], runs[0].vertices[0]);
    // An edge with the inside on its right runs downwards.
    let facing =
        edges_near(y, y).filter(|&(_, from, to)| from[1] >= y && y >= to[1] && from[1] != to[1]);
    let hits = facing.map(|(edge, from, to)| {
        let hit = if from[0] == to[0] { from[0].into() } else { Line::through(from, to).x_at(y) };
        (hit, edge, from, to)
    });
    let Some((hit, edge, from, to)) = hits.filter(|&(hit, ..)| hit <= x.into()).max() else {
        return first;
    };
    if hit == hit.whole.into() {
        return (edge, [hit.whole, y]);
    }
    // The hit is off the grid. The edge's left end is visible, unless vertices lie in the triangle
    // of the three points. In that case the one of them that is closest to the ray is visible.
    let edge = Line::through(from, to);
    let left_end = from.min(to);
    let sight = Line::through(left_end, [x, y]);
    let is_above = left_end[1] > y;
    let is_within = |vertex: Point| {
        vertex[0] < x
            && vertex[1] != y
            && (vertex[1] > y) == is_above
            && [edge.side_of(vertex).reverse(), sight.side_of(vertex)]
                .iter()
                .all(|side| if is_above { side.is_le() } else { side.is_ge() })
    };
    let nearer = |a: &Point, b: &Point| {
        let steepness = Line::through(*a, [x, y]).slope_order(Line::through(*b, [x, y]));
        (if is_above { steepness.reverse() } else { steepness }).then(b[0].cmp(&a[0]))
    };
    let seen = edges_near(to[1], from[1]).map(|(edge, from, _)| (edge, from));
    seen.filter(|&(_, vertex)| is_within(vertex)).min_by(|a, b| nearer(&a.1, &b.1)).unwrap_or(first)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cut_line_ends_on_the_nearest_edge_or_on_a_vertex_in_sight() {
        let frame = [[0, 0], [9, 0], [9, 9], [0, 9]];
        let [near, far] = [2, 6].map(|x| [[x, 4], [x, 5], [x + 1, 5], [x + 1, 4]]);
        let outline = joined(&[&frame, &far, &near]);
        assert_eq!(outline[4..7], [[0, 4], [2, 4], [2, 5]]);
        assert_eq!(outline[8..11], [[3, 4], [6, 4], [6, 5]]);
        assert!(outline.len() <= most_vertices(&[&frame, &far, &near]));

        // The ray meets the left edge between grid points. A spike hides that edge's left end.
        for flip in [1, -1] {
            let mut spiked = [[3, 0], [30, 0], [30, 20], [12, 20], [10, 9], [8, 20], [0, 20]]
                .map(|[x, y]| [x, flip * y]);
            if flip < 0 {
                spiked.reverse();
            }
            let runs = Vec::from_iter(runs_of(&[&spiked[..], &spiked[..1]].concat()));
            assert_eq!(foot_of(&runs, [20, 5 * flip]).1, [10, 9 * flip]);
        }
    }
}
