//! Flattening a window: into its shapes, or into just what they cover.

use std::cell::{OnceCell, RefCell};

use super::small_cells::SmallCells;
use super::window::Selection;
use crate::analysis::AnalysisError;
use crate::analysis::flat::merged::Merged;
use crate::analysis::flat::overlay::Rounding;
use crate::analysis::flat::{FlatGeometry, FlatShapes, Slanted};
use crate::analysis::plan::{Formula, InputId, NodeId, NodeKind, OutputId, Plan};
use crate::analysis::tuning::RECTS_PER_TILE;
use crate::geometry::Rect;
use crate::layout::transform::Transform;
use crate::layout::{CellCopy, PlacedShape};
use crate::sweep::Sweep;
use crate::sweep::pieces::check_count;

/// A window that is flattened. It sees the shapes of its [`Selection`] whose bounding boxes share
/// a point with it.
pub(crate) struct Tile<'w, 'a> {
    /// The window's number in the walk.
    pub window: usize,
    /// The integer points that belong to this tile and to no other.
    pub bounds: Rect<i64>,
    /// A rough estimate of its rectangles.
    pub(super) work: f64,
    pub(super) plan: &'w Plan<'a>,
    pub(super) small: &'w SmallCells,
    pub(super) selection: &'w Selection,
    pub(super) shapes: OnceCell<Result<FlatShapes<'a>, AnalysisError>>,
    /// The [geometry of each node](Self::node) that has been asked for.
    pub(super) nodes: Box<[OnceCell<Result<FlatGeometry<'a>, AnalysisError>>]>,
}

impl<'w, 'a> Tile<'w, 'a> {
    /// A tile that is no window of a walk.
    pub(super) fn new(
        plan: &'w Plan<'a>,
        small: &'w SmallCells,
        selection: &'w Selection,
        bounds: Rect<i64>,
    ) -> Self {
        let nodes = (0..plan.node_count()).map(|_| OnceCell::new()).collect();
        Self {
            window: 0,
            bounds,
            work: 0.0,
            plan,
            small,
            selection,
            shapes: OnceCell::new(),
            nodes,
        }
    }

    /// Reports the shapes of one input in a window. It skips the copies of cells for which `enters` is false.
    #[inline]
    fn visit(
        &self,
        input: InputId,
        window: Rect<i64>,
        mut enters: impl FnMut(CellCopy) -> bool,
        report: impl FnMut(PlacedShape<'a>),
    ) {
        let layer = &self.plan[input].layer;
        let start = match *self.selection {
            Selection::Only { input: only, copy } => (only == input).then_some(copy),
            _ => layer.top(),
        };
        let is_taken = |copy: CellCopy| {
            matches!(self.selection, Selection::AllBut(taken)
                if self.small.holds(input, copy) && taken.contains(&(input, copy.first_shape)))
        };
        layer.visit_below(start, window, |copy| !is_taken(copy) && enters(copy), report);
    }

    /// The shapes of all outputs. They are flattened once for all questions of a fold.
    pub(crate) fn shapes(&self) -> Result<&FlatShapes<'a>, AnalysisError> {
        self.shapes.get_or_init(|| self.flatten()).as_ref().map_err(Clone::clone)
    }

    pub(super) fn flatten(&self) -> Result<FlatShapes<'a>, AnalysisError> {
        self.plan.check_clippable()?;
        let mut flat = FlatShapes::default();
        // The tile's geometry determines an expression up to one step beyond the tile.
        let known = self.bounds.grown(1).intersection(self.plan.scope());
        for (output, expr) in self.plan.outputs() {
            if let Some(node) = self.plan.as_layers(expr) {
                self.add_shapes(node, output, &mut flat);
            } else if let Some(known) = known {
                let formula = self.plan.formula(expr);
                let geometry = self.geometry_of(&formula)?;
                let rounding = Rounding::of(self.plan);
                let merged =
                    Merged::of(&geometry, &formula.of_groups, known, rounding, &Sweep::new())?;
                flat.add_merged(merged, output);
            }
        }
        flat.manhattan.check_count()?;
        Ok(flat)
    }

    fn add_shapes(&self, node: NodeId, output: OutputId, flat: &mut FlatShapes<'a>) {
        for input in self.plan.inputs_of(node) {
            let first_shape = self.plan[input].first_shape;
            let add = |shape: PlacedShape<'a>| {
                let id = first_shape + shape.id;
                if shape.is_slanted() {
                    return flat.slanted.push(Slanted { id, output, shape });
                }
                match self.plan.clip() {
                    None => flat.manhattan.push(shape.rects()),
                    Some(clip) => {
                        let clipped = || shape.rects().flat_map(|rect| clip.parts_of(rect));
                        // What is left of a shape may no longer reach the tile.
                        let left = clipped().reduce(Rect::hull);
                        if !left.is_some_and(|left| left.meets_at_all(self.bounds)) {
                            return;
                        }
                        flat.manhattan.push(clipped());
                    }
                }
                flat.ids.push(id);
            };
            self.visit(input, self.bounds, |_| true, add);
        }
        flat.outputs.resize(flat.ids.len(), output);
    }

    /// What the operands of the plan's root and of its boundary cover within the tile.
    pub(crate) fn geometry(&self) -> Result<FlatGeometry<'w>, AnalysisError> {
        self.geometry_of(&self.plan.formula(&self.plan.root))
    }

    pub(super) fn geometry_of(&self, formula: &Formula) -> Result<FlatGeometry<'w>, AnalysisError> {
        let mut geometry = FlatGeometry::default();
        for (&node, group) in formula.nodes.iter().zip(0..) {
            if let NodeKind::Sized(..) = self.plan[node].kind {
                geometry.add_within(self.node(node)?, self.bounds.grown(1), group);
            } else {
                self.add_inputs(&mut geometry, node, self.bounds, group);
            }
            if !formula.is_union() {
                geometry.groups.resize(geometry.rects.len(), group);
            }
        }
        // Rectangles may pass the tile, but not the region, whose border is an edge.
        if !self.plan.scope().encloses(self.bounds.grown(1)) {
            geometry.clip(self.plan.scope());
        }
        check_count(geometry.rects.len())?;
        Ok(geometry)
    }

    /// Adds the shapes of a node's inputs that meet a window. The rectangles get no group yet.
    pub(super) fn add_inputs<'g>(
        &self,
        geometry: &mut FlatGeometry<'g>,
        node: NodeId,
        window: Rect<i64>,
        group: u8,
    ) where
        'a: 'g,
    {
        let is_one_copy = matches!(self.selection, Selection::Only { .. });
        for input in self.plan.inputs_of(node) {
            match self.plan[input].layer.flat_boxes_in(window).filter(|_| !is_one_copy) {
                Some(boxes) if geometry.rects.is_empty() => geometry.rects = boxes.into(),
                Some(boxes) => geometry.rects.to_mut().extend(boxes),
                None => self.add_input(geometry, input, window, group),
            }
        }
    }

    fn add_input<'g>(
        &self,
        geometry: &mut FlatGeometry<'g>,
        input: InputId,
        window: Rect<i64>,
        group: u8,
    ) where
        'a: 'g,
    {
        let layer = &*self.plan[input].layer;
        let mut rects = std::mem::take(&mut geometry.rects).into_owned();
        // The estimate is rough, but room that stays unused costs nothing.
        let expected = (1.5 * self.work) as usize;
        rects.reserve(expected.min(2 * RECTS_PER_TILE as usize).saturating_sub(rects.len()));
        let rects = RefCell::new(rects);
        let mut slanted_ids = Vec::new();
        let enters = |copy: CellCopy| {
            let Transform::Rigid(rigid) = copy.transform else { return true };
            let Some((merged, slanted)) =
                self.small.contents(input, layer, copy.cell, rigid.orientation)
            else {
                return true;
            };
            slanted.iter().for_each(|id| slanted_ids.push(copy.first_shape + id));
            let placed = merged.iter().map(|&rect| rect.shifted(rigid.shift));
            if merged.len() > 1 && window.encloses(rigid.rect(layer.cells[copy.cell].bounds)) {
                rects.borrow_mut().extend(placed);
            } else {
                rects.borrow_mut().extend(placed.filter(|rect| rect.meets_at_all(window)));
            }
            false
        };
        let mut add_slanted = |shape: PlacedShape<'a>| match shape.rects_around(window) {
            Some(around) => rects.borrow_mut().extend(around),
            None => geometry.slanted.push((shape, group)),
        };
        self.visit(input, window, enters, |shape| {
            if shape.is_slanted() {
                add_slanted(shape);
            } else {
                rects.borrow_mut().extend(shape.rects());
            }
        });
        let slanted = slanted_ids.into_iter().filter_map(|id| layer.shape(id));
        slanted.filter(|shape| shape.bounds().meets_at_all(window)).for_each(add_slanted);
        geometry.rects = rects.into_inner().into();
    }
}
