//! Evaluating an expression on flat geometry, to polygons with holes.
//!
//! Manhattan geometry goes through the contour sweep, and is exact. Geometry that is connected to a
//! slanted shape goes through i_overlay, which rounds crossings to the grid. If that geometry is mostly
//! rectangles, i_overlay gets only the [`Zones`] along the slanted edges, and the polygons that
//! reach them.

use i_overlay::core::fill_rule::FillRule;
use i_overlay::core::overlay::{IntOverlayOptions, Overlay};
use i_overlay::core::overlay_rule::OverlayRule;
use i_overlay::core::solver::Solver;
use i_overlay::i_float::int::point::IntPoint;

use super::FlatGeometry;
use super::method::{MOST_CROSSINGS_SWEPT, too_tangled};
use super::slanted::Zones;
use crate::analysis::AnalysisError;
use crate::analysis::expr::{Expr, Operator};
use crate::geometry::{Point, Rect};
use crate::layout::PlacedShape;
use crate::layout::figure::Figure;
use crate::layout::slanted::linked;
use crate::sweep::area::boolean::Boolean;
use crate::sweep::boundary::Outlines;
use crate::sweep::{Engine, Polygons, Sweep, UnionFind};

/// A polygon: its exterior ring, counter-clockwise, and then the rings of its holes.
pub(crate) type RingsOf = Vec<Vec<Point>>;

/// Polygons that share no more than corners.
#[derive(Debug, Default)]
pub(crate) struct Merged {
    pub manhattan: Polygons<i64>,
    /// The polygons near slanted shapes. Some may have no slanted edge themselves.
    pub rounded: Vec<RingsOf>,
}

impl Merged {
    /// Evaluates a formula within a box. The geometry's groups are the formula's operands.
    pub(crate) fn of(
        geometry: &FlatGeometry<'_>,
        formula: &Expr<u8>,
        bounds: Rect<i64>,
        sweep: &Sweep,
    ) -> Result<Self, AnalysisError> {
        let clipped = geometry
            .tagged_rects()
            .filter_map(|(rect, group)| Some((rect.intersection(bounds)?, group)));
        let mut rects: Vec<_> = clipped.filter(|(rect, _)| rect.has_area()).collect();
        let contour = |rects: Vec<(Rect<i64>, u8)>, truth: &[bool]| {
            let (rects, group_of): (Vec<_>, Vec<_>) = rects.into_iter().unzip();
            sweep.engine(Engine::Auto).contour(&rects, Boolean::new(truth, &group_of))
        };
        if geometry.slanted.is_empty() {
            return Ok(Self {
                manhattan: contour(rects, &formula.truth_table())?,
                rounded: vec![],
            });
        }
        let mut near = take_near(&mut rects, &geometry.slanted)?;
        let slanted = geometry.slanted.iter().map(|(shape, group)| (shape.outline(), *group));
        let slanted = Vec::from_iter(slanted);
        let zones = Zones::divide(bounds, &slanted, &mut near, &mut rects);
        let mut manhattan = contour(rects, &formula.truth_table())?;
        let outlines = near.into_iter().map(|(rect, group)| (rect.vertices().into(), group));
        let outlines = Vec::from_iter(outlines.chain(slanted));
        let polygons = match zones {
            None => overlay(&outlines, formula, bounds, None)?,
            Some(zones) => {
                // A line between two zones would bend the edges that cross it, so they are merged.
                let clip = contour(zones.boxes().map(|zone| (zone, 0)).collect(), &[false, true])?;
                let clip = clip.iter().flat_map(|polygon| polygon.rings()).map(contour_of);
                let within = overlay(&outlines, formula, bounds, Some(clip.collect()))?;
                let mut reaching = Vec::new();
                manhattan.retain(|polygon| {
                    let reaches = zones.meet(polygon);
                    if reaches {
                        reaching.extend(polygon.rings().map(contour_of));
                    }
                    !reaches
                });
                combine(OverlayRule::Union, &flat(within), &reaching)
            }
        };
        let ring_of =
            |ring: Vec<IntPoint<i64>>| ring.into_iter().map(|point| [point.x, point.y]).collect();
        let mut rounded: Vec<RingsOf> =
            polygons.into_iter().map(|rings| rings.into_iter().map(ring_of).collect()).collect();
        rounded.sort_unstable();
        Ok(Self { manhattan, rounded })
    }

    /// Passes on the rings of each polygon.
    pub(crate) fn try_for_each<E>(
        &self,
        mut take: impl FnMut(&[&[Point]]) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut rings = Vec::new();
        for polygon in &self.manhattan {
            rings.clear();
            rings.extend(polygon.rings());
            take(&rings)?;
        }
        self.rounded
            .iter()
            .try_for_each(|polygon| take(&Vec::from_iter(polygon.iter().map(Vec::as_slice))))
    }
}

/// Turns a merged polygon into a shape that belongs to no cell.
pub(crate) fn shape_of(
    rings: impl IntoIterator<Item = Vec<Point>>,
) -> Option<PlacedShape<'static>> {
    Figure::from_outline(&linked(rings)).map(PlacedShape::of_figure)
}

/// Removes and returns the rectangles that are connected to the box of a slanted shape.
fn take_near(
    rects: &mut Vec<(Rect<i64>, u8)>,
    slanted: &[(PlacedShape<'_>, u8)],
) -> Result<Vec<(Rect<i64>, u8)>, AnalysisError> {
    // A rounded crossing may leave the box by less than a step.
    let boxes = slanted.iter().map(|(shape, _)| shape.bounds().grown(1));
    let boxes: Vec<_> = boxes.chain(rects.iter().map(|&(rect, _)| rect)).collect();
    let sets = UnionFind::new(boxes.len());
    Sweep::new().join_meeting(&boxes, &|index| index as u32, &sets)?;
    let (labels, _) = sets.labels();
    // Labels are numbered by their first members, and the slanted shapes come first.
    let (of_slanted, of_rects) = labels.split_at(slanted.len());
    let mut is_near = of_rects.iter().map({
        let last = of_slanted.iter().max();
        move |label| Some(label) <= last
    });
    Ok(rects.extract_if(.., |_| is_near.next() == Some(true)).collect())
}

type Contours = Vec<Vec<IntPoint<i64>>>;

fn contour_of(outline: &[Point]) -> Vec<IntPoint<i64>> {
    outline.iter().map(|&[x, y]| IntPoint::new(x, y)).collect()
}

fn flat(polygons: Vec<Contours>) -> Contours {
    polygons.into_iter().flatten().collect()
}

fn combine(rule: OverlayRule, left: &Contours, right: &Contours) -> Vec<Contours> {
    let mut overlay = Overlay::<i64>::from_subj_and_clip_custom(
        left,
        right,
        IntOverlayOptions::ogc(),
        Solver::default(),
    );
    overlay.overlay(rule, FillRule::NonZero)
}

/// Evaluates a formula within a box by i_overlay. Each outline is tagged with its operand.
/// The result is clipped to `zones`, if there are any.
fn overlay(
    outlines: &[(Vec<Point>, u8)],
    formula: &Expr<u8>,
    bounds: Rect<i64>,
    zones: Option<Contours>,
) -> Result<Vec<Contours>, AnalysisError> {
    let mut edges = Outlines::default();
    outlines.iter().for_each(|(outline, _)| edges.push(outline.iter().copied(), 0, false));
    let Some(hull) = edges.bounds() else { return Ok(Vec::new()) };
    // i_overlay would hold every crossing, however many there are.
    edges.boundary(hull.x(), MOST_CROSSINGS_SWEPT / 4, |_| false, |_| {}).map_err(too_tangled)?;

    let mut operand = |&operand: &u8| -> Vec<Contours> {
        let own = outlines.iter().filter(|(_, group)| *group == operand);
        vec![own.map(|(outline, _)| contour_of(outline)).collect()]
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
        polygons =
            combine(OverlayRule::Intersect, &flat(polygons), &vec![contour_of(&clip.vertices())]);
    } else if formula.as_operand().is_some() {
        polygons = combine(OverlayRule::Subject, &flat(polygons), &Vec::new());
    }
    Ok(polygons)
}
