//! Several tests as one question for the walk, which shares each tile's contours among them.

use super::contours::Look;
use super::distance::Allowance;
use super::stretch::{self, Stretch};
use super::tally::{Listing, Tally, Violation};
use super::test::Kind;
use super::view::View;
use crate::analysis::AnalysisError;
use crate::analysis::plan::NodeId;
use crate::analysis::walk::{Join, Question, Tile};
use crate::geometry::{Point, Rect};

pub(super) struct Checking<'q> {
    pub tests: Vec<(&'q Kind, [NodeId; 2])>,
    /// The node of the region, if there is one.
    pub region: Option<NodeId>,
    pub reach: i64,
    pub node_count: usize,
    pub allowance: Allowance,
    pub listing: Listing,
}

/// What one test has found in a window.
#[derive(Clone, Default)]
pub(super) struct Found {
    pub tally: Tally,
    /// The violations that go on beyond the window.
    pub open: Vec<Stretch>,
    /// For a test of polygons, whether any may break it.
    pub is_suspected: bool,
}

impl Found {
    /// Counts the whole stretches, and keeps the others.
    fn take(&mut self, mut stretches: Vec<Stretch>, listing: Listing) {
        self.open.extend(stretches.extract_if(.., |stretch| !stretch.is_whole()));
        self.count(&stretches, listing);
    }

    /// Counts stretches as they are.
    pub(super) fn count(&mut self, stretches: &[Stretch], listing: Listing) {
        let violations = stretches.iter().filter_map(Stretch::violation);
        violations.for_each(|violation| self.tally.push(violation, listing));
    }
}

impl Checking<'_> {
    fn test(
        &self,
        view: &View<'_, '_, '_>,
        kind: &Kind,
        nodes: [NodeId; 2],
    ) -> Result<Found, AnalysisError> {
        let window = view.tile.bounds;
        let region = self.region.map(|region| view.tile.node(region)).transpose()?;
        let is_in_region = |part: Rect<i64>| {
            let seen = |rect: &Rect<i64>| rect.intersection(window.grown(self.reach));
            region.is_none_or(|it| it.rects.iter().filter_map(seen).any(|it| it.meets_at_all(part)))
        };
        let mut found = Found::default();
        let mut stretches = Vec::new();
        let mut take = |mut stretch: Stretch| {
            stretch.is_in_region = is_in_region(stretch.bounds());
            stretches
                .extend((!stretch.is_whole() || stretch.shields.is_empty()).then_some(stretch));
        };
        match *kind {
            Kind::Distance(ref test) => test.stretches(view, nodes, &self.allowance, &mut take)?,
            Kind::Polygons(ref test) => {
                found.is_suspected = test.suspects(view, nodes, &self.allowance)?
            }
            Kind::Angle { .. } if view.tile.node(nodes[0])?.slanted.is_empty() => {}
            Kind::Angle { allows_diagonals } => {
                let edges = view.contours(nodes[0])?.edges().slanted(Look::Inwards);
                for (edge, _) in edges.filter(|(edge, _)| !(allows_diagonals && edge.is_diagonal()))
                {
                    let [x, y] = edge.unit();
                    let degrees = libm::atan2(y, x).to_degrees().rem_euclid(180.0);
                    Stretch::of_edge(window, edge, degrees).into_iter().for_each(&mut take);
                }
            }
            Kind::Grid(step) => {
                for (vertex, offset) in off_grid(view, nodes[0], step)? {
                    let bounds = Rect::new(vertex[0], vertex[1], vertex[0], vertex[1]);
                    if is_in_region(bounds) {
                        let value = u128::from(offset.unsigned_abs()).into();
                        found.tally.push(Violation::at(bounds, value), self.listing);
                    }
                }
            }
        }
        found.take(stretches, self.listing);
        Ok(Found { tally: found.tally.trimmed(self.listing)?, ..found })
    }
}

/// The tile's vertices that are off a grid, each with how far it is off along the worse axis.
fn off_grid(
    view: &View<'_, '_, '_>,
    node: NodeId,
    step: i64,
) -> Result<Vec<(Point, i64)>, AnalysisError> {
    let offset = |at: i64| at.rem_euclid(step).min(step - at.rem_euclid(step));
    let mut vertices = Vec::new();
    // A vertex of a union has each of its coordinates from a side of some rectangle.
    let geometry = view.tile.node(node)?;
    let mut corners = geometry
        .rects
        .iter()
        .filter(|it| it.meets_at_all(view.tile.bounds))
        .flat_map(|it| it.corners());
    if geometry.slanted.is_empty() && corners.all(|at| at % step == 0) {
        return Ok(vertices);
    }
    view.contours(node)?.for_each_ring(|ring, _| {
        let own = ring.iter().filter(|&&vertex| view.tile.bounds.contains(vertex));
        let offsets = own.map(|&[x, y]| ([x, y], offset(x).max(offset(y))));
        vertices.extend(offsets.filter(|&(_, offset)| offset > 0));
    });
    vertices.sort_unstable();
    vertices.dedup();
    Ok(vertices)
}

impl Question for Checking<'_> {
    /// What each test has found.
    type Summary = Vec<Found>;

    fn summarise(&self, tile: &Tile<'_, '_>) -> Result<Vec<Found>, AnalysisError> {
        let view = View::new(tile, self.reach, self.node_count);
        self.tests.iter().map(|&(kind, nodes)| self.test(&view, kind, nodes)).collect()
    }

    fn join(&self, mut parts: Vec<Vec<Found>>, _: Join) -> Result<Vec<Found>, AnalysisError> {
        let join = |test: usize| {
            let (mut whole, mut open) = (Found::default(), Vec::new());
            for mut part in parts.iter_mut().map(|part| std::mem::take(&mut part[test])) {
                whole.tally.add(part.tally);
                whole.is_suspected |= part.is_suspected;
                open.append(&mut part.open);
            }
            whole.take(stretch::join(open), self.listing);
            Ok(Found { tally: whole.tally.trimmed(self.listing)?, ..whole })
        };
        (0..self.tests.len()).map(join).collect()
    }

    fn shift(summary: &mut Vec<Found>, by: Point) {
        for found in summary {
            found.tally.shift(by);
            found.open.iter_mut().for_each(|stretch| stretch.shift(by));
        }
    }
}
