//! The true area and boundary within a patch, by geo's booleans.

use geo::algorithm::bool_ops::{FillRule, OpType};
use geo::{BooleanOps, MultiPolygon};

use super::Patch;
use super::frame::Frame;
use crate::analysis::material::expression::{Operator, Term, evaluate};
use crate::analysis::sums::{Fixed, Sums};
use crate::geometry::{Point, Rect};

/// Drops the vertices that make no difference within `bounds`: those that lie, with both their
/// neighbours, beyond one of its sides. Clipping would move slanted edges off their lines.
fn abridged(outline: &[Point], bounds: Rect<i64>) -> Vec<Point> {
    let [x0, y0, x1, y1] = bounds.corners();
    let beyond = |[x, y]: Point| {
        u8::from(x < x0) | u8::from(x > x1) << 1 | u8::from(y < y0) << 2 | u8::from(y > y1) << 3
    };
    let mut kept: Vec<Point> = Vec::new();
    for &vertex in outline {
        while let [.., before, last] = kept[..]
            && beyond(before) & beyond(last) & beyond(vertex) != 0
        {
            kept.pop();
        }
        kept.push(vertex);
    }
    kept
}

/// The polygons that a formula gives within a patch.
pub(crate) struct Overlay {
    region: MultiPolygon,
    frame: Frame,
}

impl Overlay {
    /// The patch's rectangles are tagged with their groups, and its wedges with their places among
    /// the `slanted` outlines, which run counter-clockwise. All is clipped to the union of `clips`.
    pub(crate) fn new(
        patch: &Patch,
        slanted: &[(Vec<Point>, u8)],
        formula: &[Term<u8>],
        clips: &[Rect<i64>],
    ) -> Self {
        let surroundings = patch.surroundings();
        let clips: Vec<_> =
            clips.iter().filter_map(|clip| clip.intersection(surroundings)).collect();
        if clips.is_empty() {
            return Self { region: MultiPolygon::empty(), frame: Frame::around(surroundings) };
        }
        let shapes =
            patch.wedges.chunk_by(|a, b| a.1 == b.1).map(|same| &slanted[same[0].1 as usize]);
        let mut outlines: Vec<(Vec<Point>, u8)> =
            shapes.map(|(outline, group)| (abridged(outline, surroundings), *group)).collect();
        let frame = Frame::around(
            outlines
                .iter()
                .filter_map(|(outline, _)| Rect::around(outline))
                .fold(surroundings, Rect::hull),
        );
        outlines
            .extend(patch.rects.iter().map(|&(rect, group)| (rect.vertices().into(), group as u8)));

        let group = |wanted: &u8| -> MultiPolygon {
            outlines
                .iter()
                .filter(|(_, group)| group == wanted)
                .map(|(outline, _)| frame.polygon(outline))
                .collect()
        };
        let apply = |operator, left: MultiPolygon, right: MultiPolygon| {
            let operation = match operator {
                Operator::Union => OpType::Union,
                Operator::Difference => OpType::Difference,
                Operator::Intersection => OpType::Intersection,
                Operator::Xor => OpType::Xor,
            };
            left.boolean_op_with_fill_rule(&right, operation, FillRule::NonZero)
        };
        let mut region = evaluate(formula, group, apply);
        if clips != [surroundings] {
            let clips = clips.iter().map(|clip| frame.polygon(&clip.vertices()));
            region = apply(Operator::Intersection, region, clips.collect());
        } else if formula.len() == 1 {
            region = apply(Operator::Union, region, MultiPolygon::empty());
        }
        Self { region, frame }
    }

    /// What lies in a part of the patch's window.
    pub(crate) fn within(&self, window: Rect<i64>) -> Sums {
        let [x0, y0, x1, y1] = window.corners();
        let corners = [[x0, y0], [x1 + 1, y1 + 1]].map(|corner| self.frame.local(corner));
        within(&self.region, corners, self.frame.step())
    }
}

/// The part of a region in a box that has its lower and left sides but not the others.
fn within(region: &MultiPolygon, [low, high]: [[f64; 2]; 2], step: f64) -> Sums {
    let mut area = 0.0;
    let mut length = 0.0;
    let mut diagonal_run = 0.0;
    for edge in region.rings().flat_map(|ring| ring.lines()) {
        let (from, to) =
            if edge.dx() < 0.0 { (edge.end, edge.start) } else { (edge.start, edge.end) };
        let height = |y: f64| y.clamp(low[1], high[1]) - low[1];
        if edge.dx() == 0.0 {
            length += if (low[0]..high[0]).contains(&from.x) {
                (height(to.y) - height(from.y)).abs()
            } else {
                0.0
            };
            continue;
        }
        let left = from.x.max(low[0]);
        let right = to.x.min(high[0]);
        let slope = edge.slope();
        if left >= right {
            continue;
        }
        // The edge is within the box's rows between these two x, and is clamped to them outside.
        let x_at = |y: f64| (from.x + (y - from.y) / slope).clamp(left, right);
        let (enters, leaves) = match slope {
            0.0 => (left, if (low[1]..high[1]).contains(&from.y) { right } else { left }),
            _ => (x_at(low[1]).min(x_at(high[1])), x_at(low[1]).max(x_at(high[1]))),
        };
        let below = |[a, b]: [f64; 2]| (b - a) * height(from.y + (a.midpoint(b) - from.x) * slope);
        area += edge.dx().signum()
            * [[left, enters], [enters, leaves], [leaves, right]].map(below).iter().sum::<f64>();
        if slope.abs() == 1.0 {
            diagonal_run += leaves - enters;
        } else {
            length += (leaves - enters) * slope.hypot(1.0);
        }
    }
    Sums {
        area: Fixed::nearest(area.abs() * step * step),
        length: Fixed::nearest(length * step),
        diagonal_run: Fixed::nearest(diagonal_run * step),
    }
}
