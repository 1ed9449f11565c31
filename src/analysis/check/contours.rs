//! The merged polygons of a layer around a tile, and their edges.

use std::cell::OnceCell;
use std::ops::ControlFlow;

use foldhash::HashMap;
use smallvec::SmallVec;

use crate::analysis::AnalysisError;
use crate::analysis::expr::Expr;
use crate::analysis::flat::FlatGeometry;
use crate::analysis::flat::merged::Merged;
use crate::analysis::flat::overlay::{Rounding, without_straight_vertices};
use crate::geometry::edge::Edge;
use crate::geometry::{Point, Rect};
use crate::sweep::Sweep;
use crate::sweep::facing::{Side, Sides};

pub(super) struct Contours {
    pub merged: Merged,
    bounds: Rect<i64>,
    edges: OnceCell<Edges>,
}

/// Which way the edges of a layer look.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Look {
    Inwards,
    Outwards,
}

/// Edges, each with the number of its polygon. Those that clipping has made are left out.
#[derive(Default)]
pub(super) struct Edges {
    /// The edges across each axis: those with the layer after them, and those with it before them.
    across: [[Sides; 2]; 2],
    /// The edges that are parallel to neither axis, with the layer on their left.
    slanted: Vec<(Edge, u32)>,
}

impl Contours {
    /// Traces a union within a box.
    pub(super) fn of(
        geometry: &FlatGeometry<'_>,
        bounds: Rect<i64>,
    ) -> Result<Self, AnalysisError> {
        let mut merged = Merged::default();
        if !geometry.is_empty() {
            merged = Merged::of(
                geometry,
                &Expr::Operand(0),
                bounds,
                Rounding::Chamfered,
                &Sweep::new(),
            )?;
        }
        for ring in merged.rounded.iter_mut().flatten() {
            *ring = without_straight_vertices(std::mem::take(ring));
        }
        Ok(Self { merged, bounds, edges: OnceCell::new() })
    }

    /// Passes on each ring with the number of its polygon.
    pub(super) fn for_each_ring(&self, mut take: impl FnMut(&[Point], u32)) {
        let mut polygon = 0;
        _ = self.merged.try_for_each(|rings| {
            rings.iter().for_each(|ring| take(ring, polygon));
            polygon += 1;
            Ok::<_, ()>(())
        });
    }

    pub(super) fn polygon_count(&self) -> usize {
        self.merged.manhattan.len() + self.merged.rounded.len()
    }

    pub(super) fn edges(&self) -> &Edges {
        self.edges.get_or_init(|| self.edges_where(|_, _| true))
    }

    /// The edges shorter than `width` between two outer corners, whose neighbours are at least
    /// `length` long.
    pub(super) fn line_ends(&self, [width, length]: [f64; 2]) -> Edges {
        self.edges_where(|ring, at| {
            let vertex = |offset: usize| ring[(at + ring.len() + offset - 1) % ring.len()];
            let [before, own, after] =
                [0, 1, 2].map(|it| Edge { from: vertex(it), to: vertex(it + 1) });
            own.length() < width
                && before.cross(own) > 0
                && own.cross(after) > 0
                && before.length().min(after.length()) >= length
        })
    }

    /// `is_wanted` gets a ring, and the position of an edge's first vertex in it.
    fn edges_where(&self, is_wanted: impl Fn(&[Point], usize) -> bool) -> Edges {
        let mut across: [[Vec<Side>; 2]; 2] = Default::default();
        let mut vertices = 0;
        self.for_each_ring(|ring, _| vertices += ring.len());
        across.iter_mut().flatten().for_each(|sides| sides.reserve(vertices / 3));
        let mut slanted = Vec::new();
        let [x0, y0, x1, y1] = self.bounds.corners();
        self.for_each_ring(|ring, tag| {
            let Some(mut to) = ring.first().copied() else { return };
            for (at, &from) in ring.iter().enumerate().rev() {
                let to = std::mem::replace(&mut to, from);
                let side =
                    |at: i64, a: i64, b: i64| Side { at, low: a.min(b), high: a.max(b), tag };
                if !is_wanted(ring, at) {
                    continue;
                } else if from[0] == to[0] && from[0] != x0 && from[0] != x1 {
                    across[0][usize::from(to[1] > from[1])].push(side(from[0], from[1], to[1]));
                } else if from[1] == to[1] && from[1] != y0 && from[1] != y1 {
                    across[1][usize::from(to[0] < from[0])].push(side(from[1], from[0], to[0]));
                } else if from[0] != to[0] && from[1] != to[1] {
                    slanted.push((Edge { from, to }, tag));
                }
            }
        });
        let slanted = joined_in_line(slanted);
        Edges { across: across.map(|both| both.map(|sides| Sides::new(&sides))), slanted }
    }
}

/// Joins the slanted edges that continue each other. Whether an edge is split where a corner touches it
/// depends on how the rings are linked there, and so on where the tile ends.
fn joined_in_line(mut edges: Vec<(Edge, u32)>) -> Vec<(Edge, u32)> {
    let forwards = |edge: Edge| if edge.from < edge.to { edge } else { edge.reversed() };
    edges.sort_unstable_by_key(|&(edge, _)| forwards(edge));
    let mut joined: Vec<(Edge, u32)> = Vec::with_capacity(edges.len());
    let mut ending_at: HashMap<Point, SmallVec<[usize; 2]>> = HashMap::default();
    for (edge, polygon) in edges {
        let Edge { from: start, to: end } = forwards(edge);
        let continues = |&&at: &&usize| joined[at].0.cross(edge) == 0 && joined[at].0.dot(edge) > 0;
        let at = match ending_at.get(&start).and_then(|before| before.iter().find(continues)) {
            Some(&at) => {
                let whole = &mut joined[at].0;
                *(if edge.to == end { &mut whole.to } else { &mut whole.from }) = end;
                at
            }
            None => {
                joined.push((edge, polygon));
                joined.len() - 1
            }
        };
        ending_at.entry(end).or_default().push(at);
    }
    joined
}

/// An edge across an axis, which looks along that axis or against it.
#[inline]
pub(super) fn edge_of(Side { at, low, high, .. }: Side, axis: usize, looks_ahead: bool) -> Edge {
    let ahead = match axis {
        0 => Edge { from: [at, high], to: [at, low] },
        _ => Edge { from: [low, at], to: [high, at] },
    };
    if looks_ahead { ahead } else { ahead.reversed() }
}

impl Edges {
    /// The edges across an axis that look along it, or against it.
    pub(super) fn sides(&self, look: Look, axis: usize, looks_ahead: bool) -> &Sides {
        &self.across[axis][usize::from(looks_ahead == (look == Look::Outwards))]
    }

    /// The slanted edges, each looking to its left.
    pub(super) fn slanted(&self, look: Look) -> impl Iterator<Item = (Edge, u32)> {
        let turned = move |edge: Edge| if look == Look::Inwards { edge } else { edge.reversed() };
        self.slanted.iter().map(move |&(edge, polygon)| (turned(edge), polygon))
    }

    /// The edges along the axes, each looking to its left.
    pub(super) fn on_axes(&self, look: Look) -> impl Iterator<Item = (Edge, u32)> {
        [(0, false), (0, true), (1, false), (1, true)].into_iter().flat_map(move |(axis, ahead)| {
            self.sides(look, axis, ahead)
                .iter()
                .map(move |side| (edge_of(side, axis, ahead), side.tag))
        })
    }

    pub(super) fn all(&self, look: Look) -> impl Iterator<Item = (Edge, u32)> {
        self.on_axes(look).chain(self.slanted(look))
    }

    /// False only if no two corners of the layer touch.
    pub(super) fn may_touch_at_corners(&self) -> bool {
        let [entering, leaving] = &self.across[0];
        !self.slanted.is_empty()
            || entering.facing(leaving, [0, 0], |_, _| ControlFlow::Break(())).is_break()
    }
}
