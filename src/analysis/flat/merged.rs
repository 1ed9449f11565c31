//! Evaluating an expression on flat geometry, to polygons with holes.
//!
//! Manhattan geometry goes through the contour sweep, and is exact. Geometry that is connected to a
//! slanted shape goes through i_overlay, which rounds crossings to the grid. If that geometry is mostly
//! rectangles, i_overlay gets only the [`Zones`] along the slanted edges, and the polygons that
//! reach them.

use i_overlay::core::overlay_rule::OverlayRule;

use super::FlatGeometry;
use super::overlay::{Grid, RingsOf, Rounding, combine, flat};
use super::slanted::Zones;
use crate::analysis::AnalysisError;
use crate::analysis::expr::Expr;
use crate::geometry::{Point, Rect};
use crate::layout::PlacedShape;
use crate::sweep::area::boolean::Boolean;
use crate::sweep::{Engine, Polygons, Sweep, UnionFind};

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
        rounding: Rounding,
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
        let grid = Grid::of(rounding, outlines.iter().map(|(outline, _)| &outline[..]));
        let polygons = match zones {
            None => grid.overlay(&outlines, formula, bounds, None)?,
            Some(zones) => {
                // A line between two zones would bend the edges that cross it, so they are merged.
                let clip = contour(zones.boxes().map(|zone| (zone, 0)).collect(), &[false, true])?;
                let clip = clip.iter().flat_map(|polygon| polygon.rings());
                let clip = clip.map(|ring| grid.contour(ring));
                let within = grid.overlay(&outlines, formula, bounds, Some(clip.collect()))?;
                let mut reaching = Vec::new();
                manhattan.retain(|polygon| {
                    let reaches = zones.meet(polygon);
                    if reaches {
                        reaching.extend(polygon.rings().map(|ring| grid.contour(ring)));
                    }
                    !reaches
                });
                combine(OverlayRule::Union, &flat(within), &reaching)
            }
        };
        Ok(Self { manhattan, rounded: grid.polygons(polygons) })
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
