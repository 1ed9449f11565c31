//! The outline of a wire, from its centre line and width.
//!
//! The outline runs up one side and down the other, and may cross itself; it is filled by
//! non-zero winding like any polygon. Where formats leave joints and ends open, the choices match
//! the polygons that KLayout makes.

use std::f64::consts::PI;

use super::Point;

/// The vertices of a half circle at a round end.
const ROUND_END_VERTICES: u32 = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ends {
    Square,
    /// Half an ellipse that reaches as far as the extension.
    #[cfg_attr(not(feature = "layout"), expect(dead_code, reason = "only layouts have them"))]
    Round,
}

pub(crate) struct Path<'a> {
    pub points: &'a [Point],
    pub half_width: i64,
    /// How far the wire goes past its first and its last point.
    pub extensions: [i64; 2],
    pub ends: Ends,
}

/// A unit vector along a segment.
#[derive(Clone, Copy)]
struct Heading([f64; 2]);

impl Heading {
    /// A vector along the heading. On a diagonal it is rounded, so that edges stay at exactly 45°.
    fn ahead(self, length: f64) -> [f64; 2] {
        let is_diagonal = self.0[0].abs() == self.0[1].abs();
        self.0.map(|part| if is_diagonal { (part * length).round() } else { part * length })
    }

    fn left(self, length: f64) -> [f64; 2] {
        let [dx, dy] = self.ahead(length);
        [-dy, dx]
    }

    /// The point `ahead` along the heading and `left` beside it.
    fn step(self, from: Point, ahead: f64, left: f64) -> Option<Point> {
        moved(from, self.ahead(ahead), self.left(left))
    }
}

/// Adds two offsets to a point. Only they are floats, so the sum is exact if they are whole.
fn moved(from: Point, first: [f64; 2], second: [f64; 2]) -> Option<Point> {
    let [x, y] = [0, 1].map(|axis| {
        let start = from[axis];
        let offset = first[axis] + second[axis];
        // Halves round away from zero in the sum, not in the offset.
        let is_negative = start as f64 + offset < 0.0;
        let offset = if is_negative { (offset - 0.5).ceil() } else { (offset + 0.5).floor() };
        i64::try_from(i128::from(start) + offset as i128).ok()
    });
    Some([x?, y?])
}

fn difference(from: Point, to: Point) -> [f64; 2] {
    [0, 1].map(|axis| (i128::from(to[axis]) - i128::from(from[axis])) as f64)
}

fn cross(a: [f64; 2], b: [f64; 2]) -> f64 {
    a[0] * b[1] - a[1] * b[0]
}

fn dot(a: [f64; 2], b: [f64; 2]) -> f64 {
    a[0] * b[0] + a[1] * b[1]
}

fn heading_and_length(from: Point, to: Point) -> (Heading, f64) {
    let [dx, dy] = difference(from, to);
    let length = dx.hypot(dy);
    (Heading([dx / length, dy / length]), length)
}

impl Path<'_> {
    /// The closed outline, or `None` if it leaves the range of `i64`.
    pub(crate) fn outline(&self) -> Option<Vec<Point>> {
        let mut spine = self.turning_points();
        let mut outline = Vec::with_capacity(2 * spine.len() + 2);
        if !spine.is_empty() && self.half_width > 0 {
            self.trace_side(&spine, self.extensions[0], 1.0, &mut outline)?;
            spine.reverse();
            self.trace_side(&spine, self.extensions[1], -1.0, &mut outline)?;
        }
        Some(outline)
    }

    /// The points, without repeats and without those passed straight through.
    fn turning_points(&self) -> Vec<Point> {
        let mut kept: Vec<Point> = Vec::with_capacity(self.points.len());
        for &point in self.points {
            if kept.last() == Some(&point) {
                continue;
            }
            if let [.., before, last] = kept[..] {
                let arriving = difference(before, last);
                let leaving = difference(last, point);
                if cross(arriving, leaving) == 0.0 && dot(arriving, leaving) > 0.0 {
                    kept.pop();
                }
            }
            kept.push(point);
        }
        kept
    }

    /// Traces the end at the first point, and then the left side up to the last joint. A lone point
    /// heads along x, in the direction `lone_dx`.
    fn trace_side(
        &self,
        spine: &[Point],
        extension: i64,
        lone_dx: f64,
        outline: &mut Vec<Point>,
    ) -> Option<()> {
        let heading = match spine {
            [first, second, ..] => heading_and_length(*first, *second).0,
            _ => Heading([lone_dx, 0.0]),
        };
        let half = self.half_width as f64;
        let extension = extension as f64;
        match self.ends {
            Ends::Square => {
                outline.push(heading.step(spine[0], -extension, -half)?);
                outline.push(heading.step(spine[0], -extension, half)?);
            }
            Ends::Round => {
                // The edges touch the ellipse from outside, so that the end has its full width.
                let turn = PI / f64::from(ROUND_END_VERTICES);
                let outside = (turn / 2.0).cos().recip();
                for vertex in 0..ROUND_END_VERTICES {
                    let (sin, cos) = (turn * (f64::from(vertex) + 0.5)).sin_cos();
                    let ahead = -extension * sin * outside;
                    let left = -half * cos * outside;
                    outline.push(heading.step(spine[0], ahead, left)?);
                }
            }
        }
        spine.windows(3).try_for_each(|at| self.trace_joint([at[0], at[1], at[2]], outline))
    }

    fn trace_joint(&self, [from, joint, to]: [Point; 3], outline: &mut Vec<Point>) -> Option<()> {
        let half = self.half_width as f64;
        let (arriving, first_length) = heading_and_length(from, joint);
        let (leaving, second_length) = heading_and_length(joint, to);
        let sin = cross(arriving.0, leaving.0);
        let cos = dot(arriving.0, leaving.0);
        let is_u_turn = cos < 0.0 && sin.abs() < 1e-12;
        // How far past the joint the two left sides meet: negative on the inside of a turn.
        let mitre = if is_u_turn { f64::INFINITY } else { -half * sin / (1.0 + cos) };

        if mitre > half * (1.0 + 1e-12) {
            // Sharper than a right angle: the point is cut off at half the width.
            outline.push(arriving.step(joint, half, half)?);
            outline.push(leaving.step(joint, -half, half)?);
        } else if -mitre > first_length.min(second_length) + half {
            // The sides end before they meet. A loop through the joint stays within the wire.
            outline.push(arriving.step(joint, 0.0, half)?);
            outline.push(joint);
            outline.push(leaving.step(joint, 0.0, half)?);
        } else {
            let before = arriving.left(half);
            let after = leaving.left(half);
            // Nearly parallel sides would meet far off if one had been rounded.
            let ahead = if sin.abs() < 0.1 {
                mitre
            } else {
                (cross(leaving.0, before) - cross(leaving.0, after)) / sin
            };
            outline.push(moved(joint, before, arriving.0.map(|part| part * ahead))?);
        }
        Some(())
    }
}
