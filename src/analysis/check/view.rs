//! What the tests of a walk see of one tile. Each part is computed once, when a test first needs it.

use std::cell::{OnceCell, RefCell};
use std::ops::Deref;
use std::rc::Rc;

use foldhash::HashMap;

use super::contours::Contours;
use super::vias::{Cover, Vias};
use crate::analysis::AnalysisError;
use crate::analysis::plan::NodeId;
use crate::analysis::walk::Tile;
use crate::geometry::Rect;

pub(super) struct View<'t, 'w, 'a> {
    pub tile: &'t Tile<'w, 'a>,
    /// The box to which all polygons are clipped.
    pub bounds: Rect<i64>,
    layers: Box<[Layer]>,
    covers: RefCell<HashMap<[usize; 2], Rc<Cover>>>,
}

#[derive(Default)]
struct Layer {
    contours: OnceCell<Result<Contours, AnalysisError>>,
    vias: OnceCell<Option<Vias>>,
    /// For each via, whether it touches another.
    touching: OnceCell<Option<Vec<bool>>>,
}

/// The contours of a whole layer, or of those of its boxes that one test could not clear.
pub(super) enum Doubtful<'v> {
    All(&'v Contours),
    Some(Box<Contours>),
}

impl Deref for Doubtful<'_> {
    type Target = Contours;

    fn deref(&self) -> &Contours {
        match self {
            Self::All(contours) => contours,
            Self::Some(contours) => contours,
        }
    }
}

impl<'t, 'w, 'a> View<'t, 'w, 'a> {
    /// `reach` must be that of the plan, which has so many `nodes`.
    pub(super) fn new(tile: &'t Tile<'w, 'a>, reach: i64, nodes: usize) -> Self {
        let layers = (0..nodes).map(|_| Layer::default()).collect();
        Self { tile, bounds: tile.bounds.grown(reach + 1), layers, covers: RefCell::default() }
    }

    pub(super) fn contours(&self, node: NodeId) -> Result<&Contours, AnalysisError> {
        let trace = || Contours::of(self.tile.node(node)?, self.bounds);
        self.layers[node.index()].contours.get_or_init(trace).as_ref().map_err(Clone::clone)
    }

    /// The boxes of a layer, if it looks like vias here.
    pub(super) fn vias(&self, node: NodeId) -> Option<&Vias> {
        // An error recurs when the contours are traced, which reports it.
        let sort = || Vias::of(self.tile.node(node).ok()?, self.bounds);
        self.layers[node.index()].vias.get_or_init(sort).as_ref()
    }

    /// For each of the [vias](Self::vias), whether it is only a part of its polygon.
    pub(super) fn touching(&self, node: NodeId) -> Option<&[bool]> {
        let find = || self.vias(node)?.with_neighbours(0, |_| true);
        self.layers[node.index()].touching.get_or_init(find).as_deref()
    }

    /// How the rectangles of the second layer hold the [vias](Self::vias) of the first.
    pub(super) fn cover(&self, [inner, outer]: [NodeId; 2]) -> Option<Rc<Cover>> {
        let (vias, metal) = (self.vias(inner)?, self.tile.node(outer).ok()?);
        let mut covers = self.covers.borrow_mut();
        let known = covers.entry([inner.index(), outer.index()]);
        Some(Rc::clone(known.or_insert_with(|| vias.cover(&metal.rects).into())))
    }

    /// The contours of the vias whose positions are in doubt, or without a test those of the whole layer.
    pub(super) fn doubtful(
        &self,
        node: NodeId,
        is_doubtful: Option<impl Fn(usize) -> bool>,
    ) -> Result<Doubtful<'_>, AnalysisError> {
        Ok(match self.vias(node).zip(is_doubtful) {
            Some((vias, test)) => {
                Doubtful::Some(Contours::of(&vias.doubtful(test), self.bounds)?.into())
            }
            None => Doubtful::All(self.contours(node)?),
        })
    }
}
