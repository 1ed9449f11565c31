//! Cutting Manhattan regions into disjoint rectangles.
//!
//! A line moves from left to right over the vertical edges. Each filled run of the line is the
//! cross-section of one growing rectangle, which ends where an edge changes the run.

use std::collections::BTreeMap;
use std::ops::Range;

use super::winding::Windings;
use super::{Point, Rect};

/// From `x` on, the winding number of everything above `y` changes by `change`.
///
/// A vertical edge is two such corners of opposite sign.
struct Corner<T> {
    x: T,
    y: T,
    change: i32,
}

pub(crate) fn is_on_axis(from: Point, to: Point) -> bool {
    from[0] == to[0] || from[1] == to[1]
}

pub(crate) fn edges<P: Copy>(outline: &[P]) -> impl Iterator<Item = (P, P)> {
    outline.iter().copied().zip(outline.iter().copied().cycle().skip(1))
}

/// Cuts a closed outline, filled by non-zero winding. `None` if an edge is slanted.
pub(crate) fn outline(vertices: &[Point]) -> Option<Vec<Rect<i64>>> {
    let mut corners = Vec::with_capacity(vertices.len());
    for (from, to) in edges(vertices) {
        if !is_on_axis(from, to) {
            return None;
        }
        if from[1] != to[1] {
            corners.push(Corner { x: from[0], y: from[1], change: -1 });
            corners.push(Corner { x: to[0], y: to[1], change: 1 });
        }
    }
    Some(fill(corners).into_iter().map(|[x0, y0, x1, y1]| Rect::new(x0, y0, x1, y1)).collect())
}

/// Cuts a Manhattan region, given its horizontal edges. Each has the region on its left.
#[cfg(feature = "layout")]
pub(crate) fn within(edges: Vec<(Point, Point)>) -> Vec<Rect<i64>> {
    let ends = edges.into_iter().flat_map(|(from, to)| [(from, 1), (to, -1)]);
    let corners = ends.map(|([x, y], change)| Corner { x, y, change }).collect();
    fill(corners).into_iter().map(|[x0, y0, x1, y1]| Rect::new(x0, y0, x1, y1)).collect()
}

/// Cuts the union of boxes, each `[x0, y0, x1, y1]`, into disjoint ones.
pub(crate) fn union<T: Ord + Copy>(boxes: impl IntoIterator<Item = [T; 4]>) -> Vec<[T; 4]> {
    fill(boxes.into_iter().flat_map(|corners| corners_of(corners, 1)).collect())
}

/// Cuts what is left of some boxes when others are taken away.
pub(crate) fn difference<T: Ord + Copy>(kept: Vec<[T; 4]>, taken: Vec<[T; 4]>) -> Vec<[T; 4]> {
    // Both unions wind once, and the first holds the second.
    let taken = union(taken);
    let all = union(kept.into_iter().chain(taken.iter().copied()));
    let signed = all
        .into_iter()
        .map(|corners| (corners, 1))
        .chain(taken.into_iter().map(|corners| (corners, -1)));
    fill(signed.flat_map(|(corners, sign)| corners_of(corners, sign)).collect())
}

fn corners_of<T: Copy>([x0, y0, x1, y1]: [T; 4], sign: i32) -> [Corner<T>; 4] {
    [(x0, y0, sign), (x0, y1, -sign), (x1, y0, -sign), (x1, y1, sign)]
        .map(|(x, y, change)| Corner { x, y, change })
}

fn fill<T: Ord + Copy>(mut corners: Vec<Corner<T>>) -> Vec<[T; 4]> {
    corners.sort_unstable_by_key(|corner| (corner.x, corner.y));
    let mut levels: Vec<T> = corners.iter().map(|corner| corner.y).collect();
    levels.sort_unstable();
    levels.dedup();

    let mut line = SweepLine {
        windings: Windings::new(levels.len()),
        levels,
        growing: BTreeMap::new(),
        finished: Vec::new(),
    };
    for column in corners.chunk_by(|a, b| a.x == b.x) {
        // Summing first lets coincident edges, such as a keyhole's, cancel before they cut.
        let mut change = 0;
        for pair in column.windows(2) {
            change += pair[0].change;
            if change != 0 && pair[0].y != pair[1].y {
                line.cross_edge(pair[0].x, pair[0].y..pair[1].y, change);
            }
        }
    }
    line.finished
}

/// The sweep line. Slab `i` of it lies between `levels[i]` and `levels[i + 1]`.
struct SweepLine<T> {
    levels: Vec<T>,
    windings: Windings,
    /// The maximal filled runs by their first slab: where each ends, and the x at which it began.
    growing: BTreeMap<usize, (usize, T)>,
    finished: Vec<[T; 4]>,
}

impl<T: Ord + Copy> SweepLine<T> {
    fn cross_edge(&mut self, x: T, edge: Range<T>, change: i32) {
        let slab_at = |y| self.levels.partition_point(|&level| level < y);
        let slabs = slab_at(edge.start)..slab_at(edge.end);
        self.windings.add(&slabs, change);

        let touched = self.growing.range(..=slabs.end).rev();
        let mut before: Vec<(Range<usize>, T)> = touched
            .map(|(&start, &(end, since))| (start..end, since))
            .take_while(|(run, _)| run.end >= slabs.start)
            .collect();
        before.reverse();

        let after = self.runs_after(&before, &slabs);
        for (run, since) in before {
            let same_start = after.binary_search_by_key(&run.start, |kept| kept.start);
            if same_start.is_ok_and(|index| after[index] == run) {
                continue;
            }
            self.growing.remove(&run.start);
            if since != x {
                self.finished.push([since, self.levels[run.start], x, self.levels[run.end]]);
            }
        }
        for run in after {
            self.growing.entry(run.start).or_insert((run.end, x));
        }
    }

    /// The runs that replace those which touched `slabs` before their windings changed.
    fn runs_after(&self, before: &[(Range<usize>, T)], slabs: &Range<usize>) -> Vec<Range<usize>> {
        let mut runs: Vec<Range<usize>> = Vec::new();
        let mut append = |stretch: Range<usize>| match runs.last_mut() {
            _ if stretch.is_empty() => {}
            Some(last) if last.end == stretch.start => last.end = stretch.end,
            _ => runs.push(stretch),
        };
        if let Some((lowest, _)) = before.first() {
            append(lowest.start..slabs.start);
        }
        self.windings.filled(slabs, &mut append);
        if let Some((highest, _)) = before.last() {
            append(slabs.end..highest.end);
        }
        runs
    }
}
