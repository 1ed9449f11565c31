//! The room that the design leaves for fill: a window, less the obstacles in it.
//!
//! Obstacles grow with square corners, and slanted edges become staircases that lie outside them. So
//! the room may be a little smaller than the rules allow, but never larger.

use std::sync::Arc;

use super::rule::Steps;
use crate::analysis::expr::{Expr, Operator};
use crate::analysis::flat::FlatGeometry;
use crate::analysis::flat::merged::Merged;
use crate::analysis::flat::overlay::Rounding;
use crate::analysis::walk::Flattener;
use crate::analysis::{AnalysisError, Material, Region};
use crate::geometry::line::Line;
use crate::geometry::{Interval, Point, Rect, decompose};
use crate::layout::slanted::REACH_OF_ROUNDING;
use crate::sweep::{Overlay, Sweep};

/// A slanted edge becomes so many stairs along the side of the largest slot.
const STAIRS_PER_PITCH: i64 = 8;

/// Something that the shapes of fill must stay clear of.
pub(super) struct Obstacle<'a> {
    /// What messages call it.
    pub name: String,
    source: Source<'a>,
    /// The distance that shapes keep from it.
    growth: i64,
    /// The width of a stair.
    stair: i64,
}

enum Source<'a> {
    Cover(Flattener<'a>),
    Edges(Flattener<'a>),
    Outside(Flattener<'a>),
    OutsideBox(Rect<i64>),
}

impl<'a> Obstacle<'a> {
    fn new(name: String, source: Source<'a>, distance: i64, steps: Steps) -> Self {
        // An edge has no area unless it grows.
        let growth = distance.max(matches!(source, Source::Edges(_)).into());
        Self { name, source, growth, stair: (steps.pitch() / STAIRS_PER_PITCH).max(1) }
    }

    /// What a material covers, or only its edges.
    pub(super) fn of_material(
        material: Material<'a>,
        is_of_edges: bool,
        distance: i64,
        steps: Steps,
    ) -> Result<Self, AnalysisError> {
        let name = material.name().to_string();
        let flattener = Flattener::new(Arc::new(material.workload))?;
        Ok(match is_of_edges {
            true => {
                Self::new(format!("edges of {name}"), Source::Edges(flattener), distance, steps)
            }
            false => Self::new(name, Source::Cover(flattener), distance, steps),
        })
    }

    pub(super) fn outside(
        region: &Region<'a>,
        margin: i64,
        steps: Steps,
    ) -> Result<Self, AnalysisError> {
        let source = match &region.outline {
            Some(outline) => Source::Outside(Flattener::new(Arc::clone(outline))?),
            None => Source::OutsideBox(region.bounds()),
        };
        Ok(Self::new(format!("outside of {}", region.source()), source, margin, steps))
    }

    /// Adds rectangles within a window that cover all of the grown obstacle there.
    pub(super) fn add_within(
        &self,
        window: Rect<i64>,
        blocked: &mut Vec<Rect<i64>>,
    ) -> Result<(), AnalysisError> {
        // The edges that clipping to the view makes are too far away to reach the window.
        let view = window.grown(self.growth + 2 * REACH_OF_ROUNDING);
        let mut add = |rect: Rect<i64>| {
            blocked.extend(rect.grown(self.growth).intersection(window).filter(|it| it.has_area()));
        };
        let flattener = match &self.source {
            Source::OutsideBox(inside) => {
                sides_around(view, *inside).for_each(add);
                return Ok(());
            }
            Source::Cover(it) | Source::Edges(it) | Source::Outside(it) => it,
        };
        let (plan, mut geometry) = (flattener.plan(), flattener.geometry_in(view)?);
        let formula = plan.formula(&plan.root);
        let expr = match self.source {
            Source::Outside(_) => {
                let group = formula.nodes.len() as u8;
                geometry.groups.resize(geometry.rects.len(), 0);
                geometry.rects.to_mut().push(view);
                geometry.groups.push(group);
                Expr::Operand(group).then(Operator::Difference, formula.of_groups)
            }
            Source::Edges(_) if !geometry.is_empty() => formula.of_groups,
            _ if !geometry.is_empty() && !formula.is_union() => formula.of_groups,
            _ => {
                self.cover(&geometry, view, &mut add);
                return Ok(());
            }
        };
        let merged = Merged::of(&geometry, &expr, view, Rounding::of(plan), &Sweep::new())?;
        let mut union = FlatGeometry::default();
        merged.try_for_each(|rings| {
            if let Source::Edges(_) = self.source {
                let edges = rings.iter().flat_map(|ring| decompose::edges(ring));
                edges.for_each(|(from, to)| self.trace(from, to, &mut add));
            } else {
                union.add_polygon(rings);
            }
            Ok::<_, AnalysisError>(())
        })?;
        self.cover(&union, view, &mut add);
        Ok(())
    }

    /// Gives rectangles that cover a union within the view.
    fn cover(&self, union: &FlatGeometry<'_>, view: Rect<i64>, add: &mut impl FnMut(Rect<i64>)) {
        union.rects.iter().copied().for_each(&mut *add);
        for (shape, _) in &union.slanted {
            shape.rects().for_each(&mut *add);
            for wedge in shape.wedges() {
                let stairs =
                    wedge.bounds_within(view).into_iter().flat_map(|it| self.stairs(it.x()));
                let boxes = stairs.filter_map(|x| wedge.bounds_within(view.with(0, x)));
                boxes.for_each(|stair| add(stair.grown(REACH_OF_ROUNDING)));
            }
        }
    }

    /// Gives rectangles that cover an edge.
    fn trace(&self, from: Point, to: Point, add: &mut impl FnMut(Rect<i64>)) {
        let bounds = Rect::new(from[0], from[1], to[0], to[1]);
        if !bounds.has_area() {
            return add(bounds);
        }
        let line = Line::through(from, to);
        for x in self.stairs(bounds.x()) {
            let [y0, y1] = [x.low(), x.high()].map(|x| line.floor_at(x));
            add(Rect::new(x.low(), y0, x.high(), y1).grown(REACH_OF_ROUNDING));
        }
    }

    fn stairs(&self, x: Interval<i64>) -> impl Iterator<Item = Interval<i64>> {
        let starts = (x.low()..x.high()).step_by(self.stair as usize);
        starts.map(move |low| Interval::ordered(low, x.high().min(low + self.stair)))
    }
}

/// The parts of a rectangle that lie left of another, right of it, below it and above it. They overlap.
pub(super) fn sides_around(whole: Rect<i64>, hole: Rect<i64>) -> impl Iterator<Item = Rect<i64>> {
    (0..2).flat_map(move |axis| {
        let (own, hole) = (whole.along(axis), hole.along(axis));
        let parts = [[own.low(), own.clamp(hole.low())], [own.clamp(hole.high()), own.high()]];
        let parts = parts.into_iter().filter(|[low, high]| low < high);
        parts.map(move |[low, high]| whole.with(axis, Interval::ordered(low, high)))
    })
}

/// Rectangles in a window, such that the shape of a slot is clear of all obstacles exactly if the slot
/// lies in one of them. They are the maximal rectangles for shapes, with a slot's border around each.
pub(super) fn room_in(
    window: Rect<i64>,
    obstacles: &[Obstacle<'_>],
    steps: Steps,
) -> Result<Vec<Rect<i64>>, AnalysisError> {
    let Some(window) = steps.snapped(window) else { return Ok(Vec::new()) };
    let ([x0, y0, x1, y1], border) = (window.corners(), steps.border);
    let inner = Rect::new(x0 + border, y0 + border, x1 - border, y1 - border);
    let mut blocked = Vec::new();
    for obstacle in obstacles {
        let before = blocked.len();
        obstacle.add_within(inner, &mut blocked)?;
        if blocked[before..].contains(&inner) {
            return Ok(Vec::new());
        }
    }
    if blocked.is_empty() {
        return Ok(vec![window]);
    }
    (0..2).for_each(|axis| join_runs(&mut blocked, axis));
    let room = Overlay::difference([inner], blocked)?.maximal_rects()?;
    Ok(room.into_iter().map(|rect| rect.grown(border)).collect())
}

/// Unites the rectangles that meet along an axis and have the same extent across it. The contacts of
/// an array overlap many times once they are grown, and would otherwise take most of the sweep.
fn join_runs(rects: &mut Vec<Rect<i64>>, axis: usize) {
    let join = |next: &mut Rect<i64>, run: &mut Rect<i64>| {
        let joins = next.along(1 - axis) == run.along(1 - axis) && next.meets_at_all(*run);
        if joins {
            *run = run.hull(*next);
        }
        joins
    };
    // Most runs come in order, and joining those first leaves less to sort.
    rects.dedup_by(join);
    rects.sort_unstable_by_key(|rect| {
        let across = rect.along(1 - axis);
        [across.low(), across.high(), rect.along(axis).low()]
    });
    rects.dedup_by(join);
}
