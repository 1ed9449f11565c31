//! Finding the pairs of edges around a tile that break a rule of distance.

use std::ops::ControlFlow;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use super::contours::{Edges, Look, edge_of};
use super::near::{Limit, Near, run_of};
use super::rule::{Diagonal, Metric, Relation};
use super::stretch::Stretch;
use super::view::{Doubtful, View};
use crate::analysis::AnalysisError;
use crate::analysis::flat::meeting;
use crate::analysis::plan::NodeId;
use crate::geometry::Rect;
use crate::geometry::edge::Edge;
use crate::parallel;

/// Shields are looked for once this many pairs are waiting, which keeps their memory small.
const MOST_WAITING: usize = 1 << 17;
/// The boxes of this many slanted edges are swept against all edges at a time.
const SLANTED_AT_ONCE: usize = 1 << 14;

/// A [rule of distance](super::rule::Distance) in steps of the grid.
#[derive(Clone, Debug)]
pub(super) struct DistanceTest {
    pub relation: Relation,
    pub limit: Limit,
    pub min_run: f64,
    pub diagonal: Option<Diagonal>,
    pub min_length: f64,
    pub line_end: Option<[f64; 2]>,
}

/// How many more pairs of edges a walk may compare. Their number grows with the square of a limit.
pub(super) struct Allowance {
    left: AtomicU64,
    refusal: AnalysisError,
}

impl Allowance {
    pub(super) fn new(name: &str, most: u64) -> Self {
        let reason = format!(
            "{name} has more than {most} pairs of edges to compare; lower the distance, or raise the \
             limit (`max_shapes`)"
        );
        Self { left: most.into(), refusal: AnalysisError::Inapplicable { reason } }
    }

    fn pay(&self, pairs: usize) -> Result<(), AnalysisError> {
        parallel::checkpoint();
        let paid = self.left.try_update(Relaxed, Relaxed, |left| left.checked_sub(pairs as u64));
        paid.map(drop).map_err(|_| self.refusal.clone())
    }
}

/// Two edges that are too near. The first is of the first layer.
#[derive(Clone, Copy)]
pub(super) struct Pair {
    pub edges: [Edge; 2],
    pub near: Near,
    /// The number of the first edge's polygon.
    pub polygon: u32,
}

impl DistanceTest {
    /// How far beyond a tile the edges must be known to judge the pairs within it.
    pub(super) fn reach(&self, has_slants: bool) -> i64 {
        let lengths = self.min_run + self.min_length + self.line_end.iter().flatten().sum::<f64>();
        // The near parts of edges that are not parallel may end far from each other.
        self.limit.whole * (1 + i64::from(has_slants)) + lengths.ceil() as i64 + 2
    }

    fn looks(&self) -> [Look; 2] {
        match self.relation {
            Relation::Width => [Look::Inwards; 2],
            Relation::Space | Relation::Separation => [Look::Outwards; 2],
            Relation::Enclosure => [Look::Outwards, Look::Inwards],
        }
    }

    fn has_one_layer(&self) -> bool {
        matches!(self.relation, Relation::Width | Relation::Space)
    }

    #[inline]
    fn judge(&self, edges: [Edge; 2], polygon: u32) -> Option<Pair> {
        let counts = |edge: Edge| edge.is_diagonal() && edge.length().round() >= self.min_length;
        let near = self.limit.near(edges)?;
        let has_diagonals = self.diagonal.is_none_or(|diagonal| match diagonal {
            Diagonal::Both => edges.into_iter().all(counts),
            Diagonal::Either => edges.into_iter().any(counts),
        });
        (has_diagonals && (self.min_run == 0.0 || run_of(edges) >= self.min_run)).then_some(Pair {
            edges,
            near,
            polygon,
        })
    }

    /// Reports each pair of edges that are too near, whether or not it is shielded.
    #[inline]
    pub(super) fn pairs(
        &self,
        layers: [&Edges; 2],
        allowance: &Allowance,
        mut report: impl FnMut(Pair) -> Result<(), AnalysisError>,
    ) -> Result<(), AnalysisError> {
        let looks = self.looks();
        let most_gap = self.limit.whole - 1;
        let most_offset = if self.limit.metric == Metric::Euclidean { most_gap } else { 0 };
        let mut compared = 0;
        let mut compare = |edges: [Edge; 2], polygon: u32| {
            compared += 1;
            if compared == MOST_WAITING {
                allowance.pay(std::mem::take(&mut compared))?;
            }
            self.judge(edges, polygon).map_or(Ok(()), &mut report)
        };
        let ways = if self.has_one_layer() { &[true][..] } else { &[true, false] };
        for axis in (0..2).filter(|_| self.diagonal.is_none()) {
            for &first_is_behind in ways {
                let first = layers[0].sides(looks[0], axis, first_is_behind);
                let second = layers[1].sides(looks[1], axis, !first_is_behind);
                let [behind, ahead] =
                    if first_is_behind { [first, second] } else { [second, first] };
                let swept = behind.facing(ahead, [most_gap, most_offset], |behind, ahead| {
                    let [a, b] = if first_is_behind { [behind, ahead] } else { [ahead, behind] };
                    let edges =
                        [edge_of(a, axis, first_is_behind), edge_of(b, axis, !first_is_behind)];
                    compare(edges, a.tag).map_or_else(ControlFlow::Break, ControlFlow::Continue)
                });
                swept.break_value().map_or(Ok(()), Err)?;
            }
        }
        // A slanted edge is tried against every edge near its box.
        for own in 0..ways.len() {
            let slanted = Vec::from_iter(layers[own].slanted(looks[own]));
            if slanted.is_empty() {
                continue;
            }
            let mut others = Vec::from_iter(layers[1 - own].on_axes(looks[1 - own]));
            others.extend(layers[1].slanted(looks[1]).filter(|_| own == 0));
            for some in slanted.chunks(SLANTED_AT_ONCE) {
                let boxes = some.iter().map(|(edge, _)| edge.bounds().grown(self.limit.whole));
                for [at, other] in meeting(boxes, others.iter().map(|(edge, _)| edge.bounds()))? {
                    let [a, b] = if own == 0 {
                        [some[at], others[other]]
                    } else {
                        [others[other], some[at]]
                    };
                    // Two slanted edges of one layer are found both ways round.
                    if !self.has_one_layer() || b.0.is_on_axis() || a.0 < b.0 {
                        compare([a.0, b.0], a.1)?;
                    }
                }
            }
        }
        allowance.pay(compared)
    }

    /// The contours of the first layer, without the vias that can take no part in a violation.
    fn doubtful<'v>(
        &self,
        view: &'v View<'_, '_, '_>,
        nodes: [NodeId; 2],
    ) -> Result<Doubtful<'v>, AnalysisError> {
        let Limit { whole, squared, .. } = self.limit;
        let is_near = |[x, y]: [i64; 2]| (x as u128).pow(2) + (y as u128).pow(2) < squared;
        let doubts = match self.relation {
            Relation::Space => {
                view.vias(nodes[0]).and_then(|it| it.with_neighbours(whole - 1, is_near))
            }
            // Without a cleared box its neighbour's edges are shorter, but have the same near parts.
            Relation::Enclosure if self.min_run == 0.0 => view
                .cover(nodes)
                .map(|it| it.margins.iter().map(|&[.., all]| all < whole).collect()),
            Relation::Width => {
                view.vias(nodes[0]).zip(view.touching(nodes[0])).map(|(vias, touching)| {
                    let is_thin =
                        |it: &Rect<i64>| it.x().length().min(it.y().length()) < whole as u64;
                    vias.boxes
                        .iter()
                        .zip(touching)
                        .map(|(it, &touches)| touches || is_thin(it))
                        .collect()
                })
            }
            _ => None,
        };
        view.doubtful(nodes[0], doubts.as_ref().map(|doubts: &Vec<bool>| |at: usize| doubts[at]))
    }

    /// Passes on the tile's stretch of each violation, with the edges that shield it there.
    pub(super) fn stretches(
        &self,
        view: &View<'_, '_, '_>,
        nodes: [NodeId; 2],
        allowance: &Allowance,
        take: &mut dyn FnMut(Stretch),
    ) -> Result<(), AnalysisError> {
        // A sized layer is empty in most tiles, and most tiles have nothing slanted.
        let [first, second] = [view.tile.node(nodes[0])?, view.tile.node(nodes[1])?];
        let is_manhattan = first.slanted.is_empty() && second.slanted.is_empty();
        if first.is_empty() || second.is_empty() || (self.diagonal.is_some() && is_manhattan) {
            return Ok(());
        }
        let first = self.doubtful(view, nodes)?;
        if first.polygon_count() == 0 {
            return Ok(());
        }
        let second = if self.has_one_layer() { &first } else { view.contours(nodes[1])? };
        let layers = [first.edges(), second.edges()];
        let line_ends = self.line_end.map(|lengths| second.line_ends(lengths));
        let mut waiting = Vec::new();
        self.pairs([layers[0], line_ends.as_ref().unwrap_or(layers[1])], allowance, |pair| {
            let stretch = Stretch::within(view.tile.bounds, pair.edges, pair.near);
            waiting.extend(stretch.map(|stretch| (pair, stretch)));
            if waiting.len() < MOST_WAITING {
                return Ok(());
            }
            self.shield(layers, std::mem::take(&mut waiting), allowance, take)
        })?;
        self.shield(layers, waiting, allowance, take)
    }

    /// Finds the shields of some pairs, and passes their stretches on.
    ///
    /// An edge of the first of two layers shields only if it does not look back at the pair's first
    /// edge. Otherwise the outline of a metal would hide the wide part that is derived from it.
    fn shield(
        &self,
        layers: [&Edges; 2],
        mut found: Vec<(Pair, Stretch)>,
        allowance: &Allowance,
        take: &mut dyn FnMut(Stretch),
    ) -> Result<(), AnalysisError> {
        let flanks = Vec::from_iter(found.iter().map(|(pair, _)| pair.near.flanks()[0].bounds()));
        let Some(hull) = flanks.iter().copied().reduce(Rect::hull) else { return Ok(()) };
        for (layer, edges) in layers.iter().enumerate().skip(self.has_one_layer().into()) {
            let edges = edges.all(self.looks()[layer]).map(|(edge, _)| edge);
            let edges = Vec::from_iter(edges.filter(|edge| edge.bounds().meets_at_all(hull)));
            let met = meeting(flanks.iter().copied(), edges.iter().map(|edge| edge.bounds()))?;
            allowance.pay(met.len())?;
            for [at, other] in met {
                let ((pair, stretch), other) = (&mut found[at], edges[other]);
                let [own, faced] = pair.edges;
                let may_shield = !faced.is_in_line_with(other)
                    && match (layer, self.has_one_layer()) {
                        (0, _) => !own.is_in_line_with(other) && other.dot(own) >= 0,
                        (_, true) => !own.is_in_line_with(other),
                        _ => true,
                    };
                // Two outer corners that lie back to back belong to different polygons, and are no neck.
                let turns_ahead = |at: usize| {
                    let is_ahead = |end| pair.edges[at].side_of(end) > 0;
                    self.relation == Relation::Width && (is_ahead(other.from) || is_ahead(other.to))
                };
                if may_shield && pair.near.is_shielded_by(other, turns_ahead) {
                    stretch.shields.push(other);
                }
            }
        }
        found.into_iter().for_each(|(_, stretch)| take(stretch));
        Ok(())
    }
}
