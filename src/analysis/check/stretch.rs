//! The stretch of a violation that one window has, and joining those of neighbouring windows.
//!
//! Two edges may run side by side through any number of tiles, and are still one violation. Its
//! *path* is the points of the grid along the near part of one of them, and each window has the
//! points of the path that lie in it. The window in which the whole path first lies counts it.

use foldhash::HashMap;

use super::near::{Near, major_axis, point_on};
use super::tally::Violation;
use crate::analysis::Amount;
use crate::geometry::edge::Edge;
use crate::geometry::{Point, Rect};

#[derive(Clone, Debug)]
pub(super) struct Stretch {
    /// The near parts, both in the direction of the path. Where the path leaves the window they end
    /// wherever the view did.
    parts: [Edge; 2],
    /// The least distance so far, or another value of the violation.
    value: Amount,
    /// The first point, unless the path begins there.
    entry: Option<Point>,
    /// The point after the last, unless the path ends in the window.
    exit: Option<Point>,
    course: Course,
    /// The edges that shield all of the stretch.
    pub shields: Vec<Edge>,
    pub is_in_region: bool,
}

/// What tells the violations apart whose paths cross a border at one point.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Course {
    axis: usize,
    directions: [Point; 2],
    /// Whether both edges are octilinear. Any other edge is bent a little where a view clips it.
    is_exact: bool,
}

impl Stretch {
    /// The stretch of a pair of edges within a window, if it has one there.
    pub(super) fn within(window: Rect<i64>, mut edges: [Edge; 2], near: Near) -> Option<Self> {
        let Near { mut parts, distance } = near;
        // Every tile must choose the same edge for the path. Edges that face each other differ in signs.
        if edges[0].signs() < edges[1].signs() {
            edges.reverse();
            parts.reverse();
        }
        let axis = major_axis(edges[0]);
        let backwards = usize::from(edges[0].signs()[axis] > 0);
        parts[backwards] = parts[backwards].reversed();
        let point = |at: i64| point_on(edges[0], axis, at);
        let ends = [parts[0].from[axis], parts[0].to[axis]];
        let [first, last] = if window.encloses(parts[0].bounds()) {
            ends
        } else {
            let along = window.along(axis);
            owned(window, [ends[0].max(along.low()), ends[1].min(along.high())], axis, point)?
        };
        Some(Self {
            parts,
            value: Amount::nearest(distance),
            entry: (first > ends[0]).then(|| point(first)),
            exit: (last < ends[1]).then(|| point(last + 1)),
            course: Course {
                axis,
                directions: edges.map(Edge::signs),
                is_exact: edges.iter().all(|edge| edge.is_octilinear()),
            },
            shields: Vec::new(),
            is_in_region: true,
        })
    }

    /// The stretch of a single edge that is wrong in itself.
    pub(super) fn of_edge(window: Rect<i64>, edge: Edge, value: f64) -> Option<Self> {
        let edges = [edge, edge.reversed()];
        Self::within(window, edges, Near { parts: edges, distance: value })
    }

    pub(super) fn bounds(&self) -> Rect<i64> {
        self.parts[0].bounds().hull(self.parts[1].bounds())
    }

    pub(super) fn is_whole(&self) -> bool {
        self.entry.is_none() && self.exit.is_none()
    }

    /// The violation, unless it is outside the region or shielded. A stretch that is not whole may
    /// lose its shields further on, so it counts as having none.
    pub(super) fn violation(&self) -> Option<Violation> {
        (self.is_in_region && (self.shields.is_empty() || !self.is_whole())).then(|| Violation {
            gate: None,
            value: self.value,
            bounds: self.bounds(),
            edges: Some(self.parts),
        })
    }

    pub(super) fn shift(&mut self, by: Point) {
        let edges = self.parts.iter_mut().chain(&mut self.shields);
        edges.for_each(|edge| *edge = edge.shifted(by));
        for [x, y] in self.entry.iter_mut().chain(&mut self.exit) {
            [*x, *y] = [x.wrapping_add(by[0]), y.wrapping_add(by[1])];
        }
    }

    /// What two stretches share if one goes on as the other at a point.
    fn key(&self, point: Point) -> (Point, Course, i128) {
        let ([x, y], on_second) = (self.course.directions[1], self.parts[1].from);
        let offset = Edge { from: [0, 0], to: [x, y] }.cross(Edge { from: point, to: on_second });
        (point, self.course, if self.course.is_exact { offset } else { 0 })
    }

    fn append(&mut self, next: Self) {
        (0..2).for_each(|at| self.parts[at].to = next.parts[at].to);
        self.value = self.value.min(next.value);
        self.exit = next.exit;
        self.shields.retain(|own| next.shields.iter().any(|other| own.is_in_line_with(*other)));
        self.is_in_region |= next.is_in_region;
    }
}

/// Of a range along the path's axis, the first and the last coordinate whose point lies in a window.
fn owned(
    window: Rect<i64>,
    [low, high]: [i64; 2],
    axis: usize,
    point: impl Fn(i64) -> Point,
) -> Option<[i64; 2]> {
    if low > high {
        return None;
    }
    let rows = window.along(1 - axis);
    let across = |at: i64| point(at)[1 - axis];
    let rises = across(low) <= across(high);
    let is_before =
        |at: i64| if rises { across(at) < rows.low() } else { across(at) > rows.high() };
    let is_after = |at: i64| if rises { across(at) > rows.high() } else { across(at) < rows.low() };
    if is_before(high) || is_after(low) {
        return None;
    }
    // Each search closes in on the place where its test changes.
    let bisect = |mut inside: i64, mut outside: i64, is_outside: &dyn Fn(i64) -> bool| {
        if !is_outside(outside) {
            return outside;
        }
        while inside.abs_diff(outside) > 1 {
            let middle = inside.midpoint(outside);
            *(if is_outside(middle) { &mut outside } else { &mut inside }) = middle;
        }
        inside
    };
    Some([bisect(high, low, &is_before), bisect(low, high, &is_after)])
        .filter(|[first, last]| first <= last)
}

/// Joins the stretches of two neighbouring windows that go on as each other.
pub(super) fn join(mut stretches: Vec<Stretch>) -> Vec<Stretch> {
    // An edge may be near several that lie in one line. Both windows see those in the same order.
    stretches.sort_by_key(|it| (it.parts[1].from[it.course.axis], it.parts[1].from));
    let mut entering: HashMap<_, Vec<usize>> = HashMap::default();
    for (index, stretch) in stretches.iter().enumerate().rev() {
        if let Some(entry) = stretch.entry {
            entering.entry(stretch.key(entry)).or_default().push(index);
        }
    }
    let mut all = Vec::from_iter(stretches.into_iter().map(Some));
    for index in 0..all.len() {
        let next = all[index].as_ref().and_then(|own| {
            let (exit, Course { axis, is_exact, .. }) = (own.exit?, own.course);
            let bends = if is_exact { &[0][..] } else { &[0, -1, 1] };
            bends.iter().find_map(|bend| {
                let mut point = exit;
                point[1 - axis] += bend;
                entering.get_mut(&own.key(point))?.pop()
            })
        });
        if let Some(next) = next.and_then(|next| all[next].take())
            && let Some(own) = &mut all[index]
        {
            own.append(next);
        }
    }
    all.into_iter().flatten().collect()
}
