//! The rules that judge whole polygons, which may run through any number of tiles.
//!
//! The walk for edges only asks whether any polygon *may* break such a rule, from the contours that it
//! has anyway. If one may, a walk of its own gathers the traits of every polygon.

use super::distance::{Allowance, DistanceTest, Pair};
use super::near::Limit;
use super::rule::Relation;
use super::tally::{Listing, Tally, Violation};
use super::view::View;
use crate::analysis::connectivity::{Gather, Labelling, State, Traits, gather};
use crate::analysis::expr::{Expr, Operator};
use crate::analysis::flat::{FlatGeometry, meeting};
use crate::analysis::plan::{Formula, NodeId, Sizing};
use crate::analysis::walk::{Join, Tile, Workload};
use crate::analysis::{Amount, AnalysisError};
use crate::geometry::edge::Edge;
use crate::geometry::{Point, Rect, Touch};
use crate::sweep::Sweep;

/// A polygon of the least area and of a usual width is at most this many times longer than a square.
const USUAL_ELONGATION: f64 = 3.0;

/// A via is at most this many times as long as its enclosure on opposite sides.
const USUAL_VIA: i64 = 8;

/// A rule for polygons, in steps of the grid.
#[derive(Clone, Debug)]
pub(super) enum PolygonTest {
    Area(Amount),
    /// The least area of the spaces within a frame, apart from the outside.
    HoleArea(Amount, Rect<i64>),
    /// The least and the greatest side of the box, and whether the polygon must fill it.
    Size([u64; 2], bool),
    Forbid,
    /// The polygons are what an operator makes of the two layers: what lies outside the layer that
    /// should enclose it, or on one that it should keep away from.
    Misplaced(Operator),
    OppositeSides(Endcaps),
}

/// A [rule of enclosure on opposite sides](super::rule::Form::OppositeSides) in steps of the grid.
#[derive(Clone, Copy, Debug)]
pub(super) struct Endcaps {
    pub limit: Limit,
    /// The least enclosure that will do on every side.
    pub or_all: f64,
    pub is_at_corners: bool,
}

/// For each of a polygon's four corners, the least enclosure along each axis, as far as it is below
/// the limit.
#[derive(Clone, Copy)]
struct Enclosure([[f64; 2]; 4]);

impl Enclosure {
    const AMPLE: Self = Self([[f64::INFINITY; 2]; 4]);

    fn add(&mut self, Self(other): Self) {
        let both = self.0.as_flattened_mut().iter_mut().zip(other.as_flattened());
        both.for_each(|(own, other)| *own = own.min(*other));
    }

    /// An edge that is parallel to neither axis belongs to both. A rule for corners takes only those
    /// within `window` that the scant part reaches, and any other rule counts the part for all corners.
    fn of(pair: &Pair, rule: Endcaps, window: Rect<i64>) -> Self {
        let (edge, part) = (pair.edges[0], pair.near.parts[0]);
        let [x, y] = edge.signs();
        let margins = [y, x].map(|sign| if sign == 0 { f64::INFINITY } else { pair.near.distance });
        if !(rule.is_at_corners && edge.is_on_axis()) {
            return Self([margins; 4]);
        }
        let mut enclosure = Self::AMPLE;
        // The outside of the polygon lies on the edge's left.
        for (end, reached, way) in [(edge.from, part.from, -1), (edge.to, part.to, 1)] {
            if end == reached && window.contains(end) {
                enclosure.0[usize::from(way * x > y) + 2 * usize::from(way * y > -x)] = margins;
            }
        }
        enclosure
    }
}

impl PolygonTest {
    /// How far beyond a tile the contours should be known, so that few polygons are suspected wrongly.
    pub(super) fn reach(&self, has_slants: bool) -> i64 {
        match self {
            Self::Area(min) | Self::HoleArea(min, _) => {
                (USUAL_ELONGATION * min.to_f64().sqrt()) as i64
            }
            &Self::Size([min, u64::MAX], _) => min as i64,
            &Self::Size([_, max], _) => max as i64 + 1,
            Self::Forbid | Self::Misplaced(_) => 0,
            Self::OppositeSides(Endcaps { limit, .. }) => {
                Self::enclosure(*limit).reach(has_slants).max(USUAL_VIA * limit.whole)
            }
        }
    }

    fn enclosure(limit: Limit) -> DistanceTest {
        let (min_run, diagonal, min_length, line_end) = Default::default();
        DistanceTest {
            relation: Relation::Enclosure,
            limit,
            min_run,
            diagonal,
            min_length,
            line_end,
        }
    }

    /// The value that a polygon breaks the rule with, if it does.
    fn judge(
        &self,
        bounds: Rect<i64>,
        area: Amount,
        Enclosure(corners): Enclosure,
    ) -> Option<Amount> {
        let sides = [bounds.x().length(), bounds.y().length()];
        match *self {
            Self::Area(min) | Self::HoleArea(min, _) => (area < min).then_some(area),
            Self::Size([min, max], fills) => {
                let wrong = sides.into_iter().find(|side| !(min..=max).contains(side));
                let hollow = (fills && area != bounds.area()).then_some(sides[0]);
                wrong.or(hollow).map(|side| u128::from(side).into())
            }
            Self::Forbid => Some(area),
            Self::Misplaced(_) => Some(Amount::default()),
            Self::OppositeSides(Endcaps { or_all, .. }) => {
                let scant =
                    corners.iter().filter(|[x, y]| x.max(*y).is_finite() && x.min(*y) < or_all);
                scant.map(|[x, y]| Amount::nearest(x.max(*y))).min()
            }
        }
    }

    /// False only if no polygon that meets the tile breaks the rule.
    pub(super) fn suspects(
        &self,
        view: &View<'_, '_, '_>,
        nodes: [NodeId; 2],
        allowance: &Allowance,
    ) -> Result<bool, AnalysisError> {
        let window = view.tile.bounds;
        match *self {
            Self::Forbid => return Ok(may_meet(view.tile.node(nodes[0])?, window)),
            Self::Misplaced(operator) => {
                return Ok(may_meet(&misplaced(view, nodes, operator)?, window));
            }
            _ => {}
        }
        // A via that touches no other is a whole polygon, and its box says nearly all.
        let lone = view.vias(nodes[0]).zip(view.touching(nodes[0]));
        let cover = matches!(self, Self::OppositeSides(..)).then(|| view.cover(nodes)).flatten();
        let is_doubtful = lone.map(|(vias, touching)| {
            let cover = cover.as_deref();
            move |at: usize| {
                let via = vias.boxes[at];
                touching[at]
                    || match (self, cover) {
                        (Self::OppositeSides(Endcaps { limit, or_all, .. }), Some(cover)) => {
                            let [x, y, least] = cover.margins[at];
                            x.max(y) < limit.whole && (least as f64) < *or_all
                        }
                        (Self::OppositeSides(..), None) => true,
                        _ => self.judge(via, via.area().into(), Enclosure::AMPLE).is_some(),
                    }
            }
        });
        let contours = view.doubtful(nodes[0], is_doubtful)?;
        let mut enclosures = vec![Enclosure::AMPLE; contours.polygon_count()];
        if let Self::OppositeSides(rule) = *self
            && !enclosures.is_empty()
        {
            let layers = [contours.edges(), view.contours(nodes[1])?.edges()];
            Self::enclosure(rule.limit).pairs(layers, allowance, |pair| {
                enclosures[pair.polygon as usize].add(Enclosure::of(&pair, rule, view.bounds));
                Ok(())
            })?;
        }
        // More of a polygon can only mend too small an area, but it can break the other rules.
        let more_can_break = match self {
            Self::Size([_, max], _) => *max < u64::MAX,
            other => matches!(other, Self::OppositeSides(..)),
        };
        if more_can_break && contours.edges().may_touch_at_corners() {
            return Ok(true);
        }
        let mut enclosures = enclosures.into_iter();
        let is_clear = contours.merged.try_for_each(|rings| {
            let enclosure = enclosures.next().unwrap_or(Enclosure::AMPLE);
            let Some(bounds) = Rect::around(rings[0]).filter(|it| it.meets_at_all(window)) else {
                return Ok(());
            };
            let is_cut = !view.bounds.encloses(bounds.grown(1));
            let may_go_wrong = is_cut
                && more_can_break
                && (matches!(self, Self::Size(..))
                    || enclosure.0.as_flattened().iter().any(|it| it.is_finite()));
            if may_go_wrong || self.judge(bounds, area_of(rings), enclosure).is_some() {
                Err(())
            } else {
                Ok(())
            }
        });
        Ok(is_clear.is_err())
    }
}

fn may_meet(geometry: &FlatGeometry<'_>, window: Rect<i64>) -> bool {
    let slanted = geometry.slanted.iter().map(|(shape, _)| shape.bounds());
    geometry.rects.iter().copied().chain(slanted).any(|bounds| bounds.meets_at_all(window))
}

/// What an operator makes of two layers within a tile.
fn misplaced(
    view: &View<'_, '_, '_>,
    nodes: [NodeId; 2],
    operator: Operator,
) -> Result<FlatGeometry<'static>, AnalysisError> {
    let [first, second] = [view.tile.node(nodes[0])?, view.tile.node(nodes[1])?];
    if first.is_empty() || (second.is_empty() && operator == Operator::Intersection) {
        return Ok(FlatGeometry::default());
    }
    let formula = Formula::new(&Expr::Operand(nodes[0]).then(operator, Expr::Operand(nodes[1])));
    let seen = view.tile.bounds.grown(1);
    let can_clear = operator == Operator::Difference && second.slanted.is_empty();
    let geometry = match view.vias(nodes[0]).zip(can_clear.then(|| view.cover(nodes)).flatten()) {
        Some((vias, cover)) => {
            let is_doubtful = |at: usize| cover.margins[at][2] < 0;
            let mut geometry = vias.doubtful(is_doubtful);
            geometry.groups.resize(geometry.rects.len(), formula.group_of(nodes[0]));
            let metal = cover.partial.iter().filter(|&&(_, at)| is_doubtful(at as usize));
            geometry
                .rects
                .to_mut()
                .extend(metal.filter_map(|&(rect, at)| rect.intersection(vias.boxes[at as usize])));
            geometry.groups.resize(geometry.rects.len(), formula.group_of(nodes[1]));
            geometry
        }
        None => view.tile.nodes_within(&formula, seen)?,
    };
    geometry.sized(&formula.of_groups, seen, Sizing(0))
}

fn area_of(rings: &[&[Point]]) -> Amount {
    let bottom = rings[0][0][1];
    let below = |Edge { from, to }| {
        let heights =
            i128::from(from[1].wrapping_sub(bottom)) + i128::from(to[1].wrapping_sub(bottom));
        i128::from(from[0].wrapping_sub(to[0])).wrapping_mul(heights)
    };
    let doubled =
        rings.iter().flat_map(|ring| Edge::around(ring)).map(below).fold(0, i128::wrapping_add);
    Amount::half_of(doubled.max(0) as u128)
}

/// The walk that judges every polygon of the plan's first output. If the plan has a second output,
/// only the polygons that it marks are judged.
pub(super) struct Judging<'q, 'a> {
    pub workload: &'q Workload<'a>,
    pub test: &'q PolygonTest,
    pub nodes: [NodeId; 2],
    pub reach: i64,
    pub allowance: Allowance,
    pub listing: Listing,
}

#[derive(Clone, Copy)]
pub(super) struct Polygon(Traits, Enclosure);

impl Judging<'_, '_> {
    pub(super) fn run(&self) -> Result<Tally, AnalysisError> {
        // Where polygons touch at a corner, the spaces on either side of it are apart.
        let touch =
            if let PolygonTest::HoleArea(..) = self.test { Touch::Edge } else { Touch::Corner };
        gather(self.workload, &[], self, &Sweep::new().touch(touch), 0.0)
    }

    fn tally<'p>(
        &self,
        mut tally: Tally,
        closed: impl Iterator<Item = &'p Polygon>,
    ) -> Result<Tally, AnalysisError> {
        for Polygon(traits, enclosure) in closed {
            if let Some(bounds) = traits.bounds
                && (traits.is_marked || self.workload.plan.outputs.len() == 1)
                && !matches!(self.test, PolygonTest::HoleArea(_, frame) if traits.spans(*frame))
                && let Some(value) = self.test.judge(bounds, traits.area(), *enclosure)
            {
                tally.push(Violation::at(bounds, value), self.listing);
            }
        }
        tally.trimmed(self.listing)
    }
}

impl Gather for Judging<'_, '_> {
    type Value = Polygon;
    type Kept = Tally;

    fn values(
        &self,
        tile: &Tile<'_, '_>,
        found: &Labelling<'_, '_>,
    ) -> Result<Vec<Polygon>, AnalysisError> {
        let traits = Traits::of_tile(self.workload, found)?;
        let mut polygons =
            Vec::from_iter(traits.into_iter().map(|it| Polygon(it, Enclosure::AMPLE)));
        let PolygonTest::OppositeSides(rule) = *self.test else { return Ok(polygons) };
        let view = View::new(tile, self.reach, self.workload.plan.node_count());
        let layers = [view.contours(self.nodes[0])?.edges(), view.contours(self.nodes[1])?.edges()];
        let mut scant = Vec::new();
        PolygonTest::enclosure(rule.limit).pairs(layers, &self.allowance, |pair| {
            let seen = pair.near.parts[0].bounds().intersection(tile.bounds);
            scant.extend(seen.map(|seen| (seen, Enclosure::of(&pair, rule, tile.bounds))));
            Ok(())
        })?;
        let fragments = &found.fragments;
        let slanted = fragments.slanted.iter().map(|it| (it.shape.bounds(), it.fragment));
        let owned = fragments.rects.iter().copied().zip(fragments.owners.iter().copied());
        let (boxes, owners): (Vec<_>, Vec<_>) = owned.chain(slanted).unzip();
        for [part, piece] in meeting(scant.iter().map(|it| it.0), boxes)? {
            polygons[found.labels[owners[piece] as usize] as usize].1.add(scant[part].1);
        }
        Ok(polygons)
    }

    fn add(polygon: &mut Polygon, Polygon(traits, enclosure): Polygon) {
        polygon.0.add(traits);
        polygon.1.add(enclosure);
    }

    fn keep_of_tile(
        &self,
        found: &Labelling<'_, '_>,
        polygons: &[Polygon],
    ) -> Result<Tally, AnalysisError> {
        let closed =
            polygons.iter().zip(&found.states).filter(|it| matches!(it.1, State::Closed(_)));
        self.tally(Tally::default(), closed.map(|(polygon, _)| polygon))
    }

    fn keep_of_join(
        &self,
        _: Join,
        parts: Vec<(Tally, &[State])>,
        closed: &[Option<Polygon>],
    ) -> Result<Tally, AnalysisError> {
        let mut tally = Tally::default();
        parts.into_iter().for_each(|(part, _)| tally.add(part));
        self.tally(tally, closed.iter().flatten())
    }

    fn shift(tally: &mut Tally, open: &mut [Polygon], by: Point) {
        tally.shift(by);
        open.iter_mut().for_each(|polygon| polygon.0.shift(by));
    }
}
