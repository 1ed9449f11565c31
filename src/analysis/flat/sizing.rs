//! Growing and shrinking flat geometry, with the corners that KLayout makes by default.
//!
//! Rectangles go through the sweeps. A slanted polygon has each edge moved along its normal, and
//! the result is what the moved rings wind around: Chen and McMains, *Polygon Offsetting by
//! Computing Winding Numbers*.

use super::FlatGeometry;
use super::merged::Merged;
use super::overlay::{Rounding, wound_positively};
use super::solid::near_solid_squares;
use crate::analysis::AnalysisError;
use crate::analysis::expr::Expr;
use crate::analysis::plan::Sizing;
use crate::geometry::edge::Edge;
use crate::geometry::{Interval, Point, Rect};
use crate::sweep::Sweep;
use crate::sweep::area::boolean::Boolean;

impl FlatGeometry<'_> {
    /// What a formula covers within `bounds`, sized, as a union. The rectangles must be clipped to
    /// the bounds already.
    pub(crate) fn sized(
        &self,
        formula: &Expr<u8>,
        bounds: Rect<i64>,
        by: Sizing,
    ) -> Result<FlatGeometry<'static>, AnalysisError> {
        if self.slanted.is_empty() {
            return sized_rects(&self.rects, &self.groups, &formula.truth_table(), by);
        }
        let merged = Merged::of(self, formula, bounds, Rounding::Chamfered, &Sweep::new())?;
        let mut sized = sized_rects(&merged.manhattan.rects(), &[], &[false, true], by)?;
        let mut polygons = merged.rounded;
        if by.0 != 0 {
            let moved = polygons.iter().flatten().map(|ring| moved_ring(ring, by));
            polygons = wound_positively(&Vec::from_iter(moved))?;
        }
        for rings in &polygons {
            sized.add_polygon(&Vec::from_iter(rings.iter().map(Vec::as_slice)));
        }
        Ok(sized)
    }
}

/// `groups` is empty for a union.
fn sized_rects(
    rects: &[Rect<i64>],
    groups: &[u8],
    truth: &[bool],
    Sizing(by): Sizing,
) -> Result<FlatGeometry<'static>, AnalysisError> {
    let kept = (by < 0 && groups.is_empty())
        .then(|| near_solid_squares(rects, by.unsigned_abs()))
        .flatten();
    let rects = kept.as_deref().unwrap_or(rects);
    let one_group = vec![0; rects.len() - groups.len()];
    let boolean = Boolean::new(truth, if groups.is_empty() { &one_group } else { groups });
    let widened = |side: Interval<i64>| {
        let [low, high] = [side.low().checked_sub(by / 2)?, side.high().checked_add(by - by / 2)?];
        (low < high).then(|| Interval::ordered(low, high))
    };
    let rects = Sweep::new().sized_by(rects, boolean, by < 0, widened)?;
    Ok(FlatGeometry { rects: rects.into(), ..FlatGeometry::default() })
}

/// A ring with each edge moved outwards, or inwards if the sizing is negative.
fn moved_ring(ring: &[Point], by: Sizing) -> Vec<Point> {
    let edges = Vec::from_iter(Edge::around(ring));
    let distance = by.0 as f64 / 2.0;
    let mut moved = Vec::with_capacity(2 * ring.len());
    for (&before, &after) in edges.iter().zip(edges.iter().cycle().skip(1)) {
        let corner = before.to;
        let at = |[x, y]: Point| [corner[0] + x, corner[1] + y];
        let shifts = [before, after].map(|edge| shift_of(edge, by));
        let [a, b] = [before, after].map(Edge::unit);
        let cosine = a[0] * b[0] + a[1] * b[1];
        let opens = before.side_of(after.to) * i128::from(by.0.signum()) > 0;
        let is_sharp = before.dot(after) < 0;
        // Moved edges that cross close to their ends can simply end there.
        let overlap = distance.abs() * ((1.0 - cosine) / (1.0 + cosine)).sqrt();
        let is_short = 2.0 * overlap + 2.0 > before.length().min(after.length());
        if !is_sharp && (opens || !is_short) {
            let exact = (before.is_octilinear() && after.is_octilinear())
                .then(|| crossing(shifts, [before, after].map(Edge::signs)));
            let mitre = [a[1] + b[1], -a[0] - b[0]].map(|it| it * distance / (1.0 + cosine));
            moved.push(at(exact.flatten().unwrap_or(mitre.map(|it| it.round() as i64))));
        } else if opens {
            // Each edge goes on for as far as it has moved, and the tip is cut off there.
            let further = |shift: Point, unit: [f64; 2], sign: f64| {
                at([0, 1].map(|it| shift[it] + (sign * unit[it] * distance.abs()).round() as i64))
            };
            moved.extend([further(shifts[0], a, 1.0), further(shifts[1], b, -1.0)]);
        } else {
            moved.extend([at(shifts[0]), corner, at(shifts[1])]);
        }
    }
    moved
}

/// The vector by which an edge moves, rounded to the grid.
fn shift_of(edge: Edge, Sizing(by): Sizing) -> Point {
    let [x, y] = edge.unit();
    [y, -x].map(|normal| {
        let whole = normal * by.abs() as f64;
        let half = if by % 2 == 0 { (whole / 2.0).round() } else { (whole.round() / 2.0).ceil() };
        half as i64 * by.signum()
    })
}

/// Where the lines through two points cross, given their directions in steps of 1. `None` if they
/// are parallel.
fn crossing([p, q]: [Point; 2], [a, b]: [Point; 2]) -> Option<Point> {
    let along =
        ((q[0] - p[0]) * b[1] - (q[1] - p[1]) * b[0]).checked_div(a[0] * b[1] - a[1] * b[0])?;
    Some([p[0] + along * a[0], p[1] + along * a[1]])
}
