//! Whether two edges are too near each other, and which parts of them are.
//!
//! An edge *looks* to its left. Two edges face each other if their directions differ by more than
//! 90°, and each has a part in front of the other. The meanings are those of KLayout's defaults.

use super::rule::Metric;
use crate::geometry::edge::Edge;
use crate::geometry::{Interval, Point};

/// Float errors are far below this many steps. It makes ties fall the same way in every tile.
const SLACK: f64 = 1e-6;

/// A least distance, which need not be a whole number of steps.
#[derive(Clone, Copy, Debug)]
pub(super) struct Limit {
    pub steps: f64,
    /// The least whole distance that passes.
    pub whole: i64,
    /// The least whole square of a distance that passes.
    pub squared: u128,
    pub metric: Metric,
}

/// Two edges that are too near.
#[derive(Clone, Copy, Debug)]
pub(super) struct Near {
    /// The part of each edge that is too near the other, with its ends rounded to the grid.
    pub parts: [Edge; 2],
    pub distance: f64,
}

impl Limit {
    /// `None` if the edges pass. Edges along the axes are judged exactly, in integers.
    #[inline]
    pub(super) fn near(&self, [a, b]: [Edge; 2]) -> Option<Near> {
        if a.is_on_axis() && b.is_on_axis() {
            return self.near_on_axes([a, b]);
        } else if a.dot(b) >= 0 {
            return None;
        }
        let [(first, one), (second, other)] = [self.part_near(a, b)?, self.part_near(b, a)?];
        Some(Near { parts: [first, second], distance: one.min(other) })
    }

    #[inline]
    fn near_on_axes(&self, [a, b]: [Edge; 2]) -> Option<Near> {
        let [x, y] = a.signs();
        let (along, across, ahead) = if x == 0 { (1, 0, -y) } else { (0, 1, x) };
        let gap = b.from[across].checked_sub(a.from[across])?.checked_mul(ahead)?;
        if b.signs() != [-x, -y] || !(0..self.whole).contains(&gap) {
            return None;
        }
        let [own, other] = [a, b].map(|edge| Interval::between(edge.from[along], edge.to[along]));
        let apart = own.low().max(other.low()).saturating_sub(own.high().min(other.high()));
        let squared = (gap as u128).pow(2) + (apart.max(0) as u128).pow(2);
        let reach = match self.metric {
            Metric::Projection if apart < 0 => 0,
            // Edges on one line face each other only where they touch.
            Metric::Euclidean if squared < self.squared && (gap > 0 || apart <= 0) => {
                ((self.steps * self.steps - (gap as f64).powi(2)).sqrt() + 0.5) as i64
            }
            _ => return None,
        };
        let part = |mut edge: Edge, other: Interval<i64>| {
            for end in [&mut edge.from, &mut edge.to] {
                end[along] = end[along]
                    .clamp(other.low().saturating_sub(reach), other.high().saturating_add(reach));
            }
            edge
        };
        let distance = if apart > 0 { (squared as f64).sqrt() } else { gap as f64 };
        Some(Near { parts: [part(a, other), part(b, own)], distance })
    }

    /// The part of `edge` that lies in front of `other` and too near it, and its distance.
    fn part_near(&self, edge: Edge, other: Edge) -> Option<(Edge, f64)> {
        let sides = [edge.from, edge.to].map(|end| other.side_of(end));
        if sides.iter().all(|&side| side <= 0) && !(sides == [0; 2] && edge.meets(other)) {
            return None;
        }
        // A point of the edge is t from its start. It lies u along the other, and v in front of it.
        let (length, span) = (edge.length(), other.length());
        let u = Linear::of(
            other.dot(Edge { from: other.from, to: edge.from }),
            other.dot(edge),
            span,
            length,
        );
        let v = Linear::of(sides[0], other.cross(edge), span, length);
        // No two slanted lines through points of the grid lie a whole number of steps apart, so the
        // distance of parallel ones is rounded to the nearest step.
        if v.slope == 0.0 && v.start.round() >= self.steps {
            return None;
        }
        let mut near = overlap(u.between(0.0, span), v.between(-1.0, self.steps - SLACK));
        if self.metric == Metric::Euclidean {
            for centre in [0.0, span] {
                let foot = -((u.start - centre) * u.slope + v.start * v.slope);
                let aside = (u.start - centre) * v.slope - v.start * u.slope;
                if aside.abs() < self.steps - SLACK {
                    let half = (self.steps.powi(2) - aside.powi(2)).sqrt();
                    let [from, to] = near.unwrap_or([foot; 2]);
                    near = Some([from.min(foot - half), to.max(foot + half)]);
                }
            }
        }
        let in_front = overlap(v.between(0.0, f64::INFINITY), Some([0.0, length]));
        let ends = overlap(near, in_front).filter(|[from, to]| to - from > SLACK)?;
        let [from, to] = ends.map(|t| point_at(edge, t / length));
        // Two edges are nearest at an end of one of them, or where they cross.
        let distance = |t: f64| (u.at(t) - u.at(t).clamp(0.0, span)).hypot(v.at(t));
        Some((Edge { from, to }, distance(ends[0]).min(distance(ends[1]))))
    }
}

/// A coordinate that changes evenly along an edge.
struct Linear {
    start: f64,
    slope: f64,
}

impl Linear {
    /// From products with a vector of length `span`, of the edge's start and of its direction.
    fn of(start: i128, change: i128, span: f64, length: f64) -> Self {
        Self { start: start as f64 / span, slope: change as f64 / span / length }
    }

    fn at(&self, t: f64) -> f64 {
        self.start + self.slope * t
    }

    /// Where the coordinate lies in a range.
    fn between(&self, low: f64, high: f64) -> Option<[f64; 2]> {
        if self.slope == 0.0 {
            return (low..=high)
                .contains(&self.start)
                .then_some([f64::NEG_INFINITY, f64::INFINITY]);
        }
        let [a, b] = [low, high].map(|value| (value - self.start) / self.slope);
        Some([a.min(b), a.max(b)])
    }
}

fn overlap(a: Option<[f64; 2]>, b: Option<[f64; 2]>) -> Option<[f64; 2]> {
    a.zip(b).map(|(a, b)| [a[0].max(b[0]), a[1].min(b[1])]).filter(|[from, to]| from <= to)
}

/// The point of the grid at a share of an edge's length. It lies on the edge if that is octilinear.
fn point_at(edge: Edge, share: f64) -> Point {
    let axis = major_axis(edge);
    let way = (edge.to[axis] - edge.from[axis]) as f64 * share;
    point_on(edge, axis, edge.from[axis] + (way + 0.5 + SLACK).floor() as i64)
}

/// The axis along which an edge runs further.
pub(super) fn major_axis(edge: Edge) -> usize {
    edge.bounds().longer_axis()
}

/// The point of an edge's line that has a coordinate along its major axis, rounded down.
pub(super) fn point_on(edge: Edge, axis: usize, at: i64) -> Point {
    let change = |axis: usize, to: i64| i128::from(to) - i128::from(edge.from[axis]);
    let [run, rise] = [axis, 1 - axis].map(|axis| change(axis, edge.to[axis]));
    let mut point = [at; 2];
    let way = (change(axis, at) * rise * run.signum()).div_euclid(run.abs());
    point[1 - axis] = edge.from[1 - axis] + way as i64;
    point
}

/// The length over which two edges run side by side: the longer of their shadows on each other.
pub(super) fn run_of([a, b]: [Edge; 2]) -> f64 {
    let shadow = |on: Edge, of: Edge| {
        let ends =
            [of.from, of.to].map(|to| on.dot(Edge { from: on.from, to }).clamp(0, on.dot(on)));
        ends[0].abs_diff(ends[1]) as f64 / on.length()
    };
    shadow(a, b).max(shadow(b, a)).round()
}

impl Near {
    /// The two lines that close the parts to a quadrilateral.
    pub(super) fn flanks(&self) -> [Edge; 2] {
        let [a, b] = self.parts;
        [Edge { from: a.from, to: b.to }, Edge { from: a.to, to: b.from }]
    }

    /// Whether another edge cuts all the way between the two parts. A part may have been rounded to a
    /// point, and `passes_tip` says whether the edge counts if it only meets that of this part.
    pub(super) fn is_shielded_by(&self, other: Edge, passes_tip: impl Fn(usize) -> bool) -> bool {
        let meets_tip = |part: Edge| part.from == part.to && other.meets(part);
        self.distance > 0.0
            && self.flanks().iter().all(|flank| flank.meets(other))
            && (0..2).all(|at| !meets_tip(self.parts[at]) || passes_tip(at))
    }
}
