//! Booleans of slanted polygons by i_overlay, which rounds crossings to its grid.

use i_overlay::core::fill_rule::FillRule;
use i_overlay::core::overlay::{IntOverlayOptions, Overlay};
use i_overlay::core::overlay_rule::OverlayRule;
use i_overlay::core::solver::Solver;
use i_overlay::i_float::int::point::IntPoint;

use super::method::{MOST_CROSSINGS_SWEPT, too_tangled};
use crate::analysis::AnalysisError;
use crate::analysis::expr::{Expr, Operator};
use crate::analysis::plan::Plan;
use crate::geometry::edge::Edge;
use crate::geometry::{Point, Rect, decompose};
use crate::sweep::boundary::Outlines;

/// A polygon: its exterior ring, counter-clockwise, and then the rings of its holes.
pub(crate) type RingsOf = Vec<Vec<Point>>;

pub(super) type Contours = Vec<Vec<IntPoint<i64>>>;

/// What becomes of a point where two edges at 45° cross in the middle of a square of the grid.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Rounding {
    /// It moves to a corner of that square, which bends both edges.
    Nearest,
    /// The corner is cut off by an edge one step long. All edges keep their direction, so the
    /// result does not depend on where they are clipped.
    Chamfered,
}

impl Rounding {
    /// A plan that looks around evaluates the same edges in several tiles, which have to agree.
    pub(crate) fn of(plan: &Plan<'_>) -> Self {
        if plan.looks_around() { Self::Chamfered } else { Self::Nearest }
    }
}

/// The grid on which i_overlay works: the layout's, or one that is twice as fine.
#[derive(Clone, Copy)]
pub(super) struct Grid {
    factor: i64,
}

impl Grid {
    /// The grid for some outlines. Edges at other angles than 45° are always rounded to the nearest.
    pub(super) fn of<'o>(rounding: Rounding, outlines: impl Iterator<Item = &'o [Point]>) -> Self {
        let mut edges = outlines.flat_map(Edge::around);
        let fits =
            |edge: Edge| edge.is_octilinear() && edge.from.iter().all(|it| it.abs() < 1 << 58);
        Self { factor: if rounding == Rounding::Chamfered && edges.all(fits) { 2 } else { 1 } }
    }

    pub(super) fn contour(self, outline: &[Point]) -> Vec<IntPoint<i64>> {
        outline.iter().map(|&[x, y]| IntPoint::new(x * self.factor, y * self.factor)).collect()
    }

    /// The polygons on the layout's grid, in an order that depends on nothing else.
    pub(super) fn polygons(self, polygons: Vec<Contours>) -> Vec<RingsOf> {
        let ring_of = |ring: Vec<IntPoint<i64>>| {
            let ring = Vec::from_iter(ring.into_iter().map(|point| [point.x, point.y]));
            if self.factor == 1 { ring } else { chamfered(&ring) }
        };
        let mut all: Vec<RingsOf> =
            polygons.into_iter().map(|rings| rings.into_iter().map(ring_of).collect()).collect();
        all.retain(|rings| !rings[0].is_empty());
        all.iter_mut().for_each(|rings| rings.retain(|ring| !ring.is_empty()));
        all.sort_unstable();
        all
    }

    /// Evaluates a formula within a box. Each outline is tagged with its operand. The result is
    /// clipped to `zones`, if there are any.
    pub(super) fn overlay(
        self,
        outlines: &[(Vec<Point>, u8)],
        formula: &Expr<u8>,
        bounds: Rect<i64>,
        zones: Option<Contours>,
    ) -> Result<Vec<Contours>, AnalysisError> {
        let Some(hull) = hull_unless_tangled(outlines.iter().map(|(outline, _)| &outline[..]))?
        else {
            return Ok(Vec::new());
        };
        let mut operand = |&operand: &u8| -> Vec<Contours> {
            let own = outlines.iter().filter(|(_, group)| *group == operand);
            vec![own.map(|(outline, _)| self.contour(outline)).collect()]
        };
        let mut polygons = formula.evaluate(&mut operand, &|left, operator, right| {
            let rule = match operator {
                Operator::Union => OverlayRule::Union,
                Operator::Difference => OverlayRule::Difference,
                Operator::Intersection => OverlayRule::Intersect,
                Operator::Xor => OverlayRule::Xor,
            };
            combine(rule, &flat(left), &flat(right))
        });
        if let Some(zones) = zones {
            polygons = combine(OverlayRule::Intersect, &flat(polygons), &zones);
        } else if !bounds.encloses(hull) {
            let Some(clip) = bounds.intersection(hull.grown(1)) else { return Ok(Vec::new()) };
            let clip = vec![self.contour(&clip.vertices())];
            polygons = combine(OverlayRule::Intersect, &flat(polygons), &clip);
        } else if formula.operands().len() == 1 {
            polygons = combine(OverlayRule::Subject, &flat(polygons), &Vec::new());
        }
        Ok(polygons)
    }
}

/// The polygons around which some rings wind counter-clockwise more often than clockwise.
pub(super) fn wound_positively(rings: &[Vec<Point>]) -> Result<Vec<RingsOf>, AnalysisError> {
    let rings = || rings.iter().map(Vec::as_slice);
    hull_unless_tangled(rings())?;
    let grid = Grid::of(Rounding::Chamfered, rings());
    let contours = rings().map(|ring| grid.contour(ring)).collect();
    Ok(grid.polygons(filled(OverlayRule::Subject, FillRule::Positive, &contours, &Vec::new())))
}

/// The box around some outlines. Fails if they cross too often, since i_overlay would hold every
/// crossing, however many there are.
fn hull_unless_tangled<'o>(
    outlines: impl Iterator<Item = &'o [Point]>,
) -> Result<Option<Rect<i64>>, AnalysisError> {
    let mut edges = Outlines::default();
    outlines.for_each(|outline| edges.push(outline.iter().copied(), 0, false));
    let Some(hull) = edges.bounds() else { return Ok(None) };
    edges.boundary(hull.x(), MOST_CROSSINGS_SWEPT / 4, |_| false, |_| {}).map_err(too_tangled)?;
    Ok(Some(hull))
}

pub(super) fn flat(polygons: Vec<Contours>) -> Contours {
    polygons.into_iter().flatten().collect()
}

pub(super) fn combine(rule: OverlayRule, left: &Contours, right: &Contours) -> Vec<Contours> {
    filled(rule, FillRule::NonZero, left, right)
}

fn filled(rule: OverlayRule, fill: FillRule, left: &Contours, right: &Contours) -> Vec<Contours> {
    let options = IntOverlayOptions::ogc();
    Overlay::<i64>::from_subj_and_clip_custom(left, right, options, Solver::default())
        .overlay(rule, fill)
}

/// Halves the coordinates of a ring whose edges lie at multiples of 45°. A vertex that falls between
/// the points of the grid becomes the nearest points on its two edges.
fn chamfered(doubled: &[Point]) -> Vec<Point> {
    let mut ring = Vec::with_capacity(doubled.len());
    for (from, to) in decompose::edges(doubled) {
        let towards = |own: Point, other: Point| {
            [0, 1].map(|at| (own[at] + (own[at] & 1) * (other[at] - own[at]).signum()) >> 1)
        };
        ring.extend([towards(from, to), towards(to, from)]);
    }
    without_straight_vertices(ring)
}

/// Drops the vertices at which a ring does not turn, or turns back. A ring without area becomes empty.
pub(crate) fn without_straight_vertices(ring: Vec<Point>) -> Vec<Point> {
    let is_straight = |a, b, c| Edge { from: a, to: b }.side_of(c) == 0;
    let mut kept: Vec<Point> = Vec::with_capacity(ring.len());
    for vertex in ring {
        while matches!(kept[..], [.., a, b] if is_straight(a, b, vertex)) {
            kept.pop();
        }
        kept.extend((kept.last() != Some(&vertex)).then_some(vertex));
    }
    let mut rest = &kept[..];
    while let [first, second, .., last] = *rest {
        if is_straight(rest[rest.len() - 2], last, first) {
            rest = &rest[..rest.len() - 1];
        } else if is_straight(last, first, second) {
            rest = &rest[1..];
        } else {
            return rest.into();
        }
    }
    Vec::new()
}
