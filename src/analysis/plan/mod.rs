//! What a material computes from the layers of a layout.
//!
//! *Inputs* are layers. A *node* is geometry that a tile gathers before it sweeps: a union of inputs,
//! or a sized expression of earlier nodes. Other boolean operators combine nodes within one sweep,
//! which evaluates a whole expression of them. The *root* is the expression that the material
//! covers, and the *outputs* are the expressions whose shapes a question tells apart, such as the
//! layers of nets. A selection is computed before the plan is made, and is an input of it.

mod build;
mod clip;
mod formula;
mod input;
mod node;
mod operand;
mod resolve;

use std::ops::Index;

pub(super) use self::build::{Builder, Comparison};
pub(super) use self::clip::{Clip, MOST_CLIP_RECTS};
pub(super) use self::formula::Formula;
use self::formula::MOST_OPERANDS;
pub(super) use self::input::{Family, Input, InputId, NodeId, OutputId};
use self::node::Node;
pub(super) use self::node::NodeKind;
pub(super) use self::operand::{Operand, Resolved, Sizing, Source};
pub(super) use self::resolve::{Resolver, Selection};
pub(crate) use self::resolve::{layers_named, parse_for};
use super::AnalysisError;
use super::expr::{Expr, Operator};
use crate::geometry::Rect;
use crate::layout::{Layer, PlacedShape, Warnings};

#[derive(Clone, Debug)]
pub(crate) struct Plan<'a> {
    /// What results and errors call the plan.
    pub name: String,
    /// The limit on the rectangles that may be flattened.
    pub max_shapes: u64,
    /// The names and patterns that match no layer with shapes.
    pub missing: Vec<String>,
    /// The lengths that were rounded to the grid.
    pub warnings: Warnings,
    /// The window keys tell places apart unless they lie a multiple of this apart along both axes.
    pub period: i64,
    /// The layers that the expression names, each once, those within selections included.
    sources: Vec<Source<'a>>,
    /// How far the expression can reach beyond those layers.
    growth: i64,
    inputs: Vec<Input<'a>>,
    nodes: Vec<Node>,
    pub root: Expr<NodeId>,
    /// An output that is a union of layers yields the layout's own shapes, and any other merged polygons.
    pub outputs: Vec<Expr<NodeId>>,
    clip: Option<Clip>,
    boundary: Option<Boundary>,
}

/// The expression that draws a region which is not a box. Its inputs and nodes are the plan's last.
#[derive(Clone, Debug)]
struct Boundary {
    expr: Expr<NodeId>,
    first_input: usize,
    first_node: usize,
}

impl<'a> Index<InputId> for Plan<'a> {
    type Output = Input<'a>;

    fn index(&self, id: InputId) -> &Input<'a> {
        &self.inputs[id.index()]
    }
}

impl Index<NodeId> for Plan<'_> {
    type Output = Node;

    fn index(&self, id: NodeId) -> &Node {
        &self.nodes[id.index()]
    }
}

impl<'a> Plan<'a> {
    /// Clips the plan to a region, which replaces any earlier one. `boundary` draws the region, unless
    /// it is a box.
    pub(super) fn clip_to(&mut self, clip: &Clip, boundary: Option<&Self>) {
        if let Some(earlier) = self.boundary.take() {
            self.inputs.truncate(earlier.first_input);
            self.nodes.truncate(earlier.first_node);
        }
        self.clip = Some(clip.clone());
        let Some(boundary) = boundary else { return };
        let (first_input, first_node) = (self.inputs.len(), self.nodes.len());
        let moved = |node: &NodeId| NodeId(node.0 + first_node as u32);
        self.inputs.extend(boundary.inputs.iter().map(|input| Input {
            node: moved(&input.node),
            family: Family { is_boundary: true, ..input.family },
            ..input.clone()
        }));
        let nodes = boundary.nodes.iter();
        self.nodes.extend(nodes.map(|node| node.moved(first_input as u32, first_node as u32)));
        self.boundary = Some(Boundary { expr: boundary.root.map(moved), first_input, first_node });
    }

    pub(super) fn clip(&self) -> Option<&Clip> {
        self.clip.as_ref()
    }

    /// The rectangles of the region, if there is one and it can be given as rectangles.
    pub(super) fn clip_rects(&self) -> Option<&[Rect<i64>]> {
        self.clip()?.rects.as_deref()
    }

    /// Whether the plan is clipped to a region that is not a box.
    pub(super) fn has_boundary(&self) -> bool {
        self.boundary.is_some()
    }

    /// The box outside of which everything is clipped away.
    pub(super) fn scope(&self) -> Rect<i64> {
        self.clip().map_or(Rect::plane(), |clip| clip.bounds)
    }

    /// The layers of all inputs, those of the boundary included.
    pub(super) fn layers(&self) -> impl Iterator<Item = (InputId, &Layer<'a>)> {
        (0..).map(InputId).zip(self.inputs.iter().map(|input| &*input.layer))
    }

    /// The inputs without those of the boundary.
    fn own_inputs(&self) -> &[Input<'a>] {
        &self.inputs[..self.boundary.as_ref().map_or(self.inputs.len(), |it| it.first_input)]
    }

    pub(super) fn outputs(&self) -> impl Iterator<Item = (OutputId, &Expr<NodeId>)> {
        (0..=u8::MAX).map(OutputId).zip(&self.outputs)
    }

    /// Whether an output's shapes are merged polygons, rather than shapes of the layout.
    pub(super) fn is_merged(&self, output: OutputId) -> bool {
        self.as_layers(&self.outputs[usize::from(output.0)]).is_none()
    }

    /// Whether the root is a layer or a union of layers.
    pub(super) fn is_union(&self) -> bool {
        self.as_layers(&self.root).is_some()
    }

    /// The formula for the part of an expression within the boundary.
    pub(super) fn formula(&self, expr: &Expr<NodeId>) -> Formula {
        self.formula_with_boundary(expr, Operator::Intersection)
    }

    /// The formula `expr operator boundary`, or just `expr` if there is no boundary.
    pub(super) fn formula_with_boundary(&self, expr: &Expr<NodeId>, operator: Operator) -> Formula {
        match &self.boundary {
            None => Formula::new(expr),
            Some(boundary) => Formula::new(&expr.clone().then(operator, boundary.expr.clone())),
        }
    }

    /// Fails if an expression and the boundary together have too many operands for a sweep.
    pub(super) fn check_operands(&self) -> Result<(), AnalysisError> {
        // The boundary may add one operand.
        let most = MOST_OPERANDS + 1;
        if self.outputs.iter().chain([&self.root]).any(|it| self.formula(it).nodes.len() > most) {
            let expression = format!("{} within its region", self.name);
            return Err(AnalysisError::TooManyOperands { expression, most });
        }
        Ok(())
    }

    /// Fails if the layout's own shapes would have to be clipped to a region that is slanted or needs
    /// too many rectangles.
    pub(super) fn check_clippable(&self) -> Result<(), AnalysisError> {
        if self.is_union() && self.clip().is_some_and(|clip| clip.rects.is_none()) {
            return Err(AnalysisError::IntricateRegion { most: MOST_CLIP_RECTS });
        }
        Ok(())
    }

    pub(super) fn too_many_shapes(&self) -> AnalysisError {
        AnalysisError::TooManyShapes { name: self.name.clone(), most: self.max_shapes }
    }

    /// The names of the layers that the expression reads.
    pub(super) fn layer_names(&self) -> impl Iterator<Item = &'a str> {
        self.sources.iter().map(|source| source.name)
    }

    /// The layers that the expression reads, each once.
    pub(super) fn distinct_layers(&self) -> impl Iterator<Item = &Layer<'a>> {
        self.sources.iter().map(|source| &*source.layer)
    }

    pub(crate) fn slanted_count(&self) -> u64 {
        self.distinct_layers().map(Layer::slanted_count).sum()
    }

    /// The box around the shapes of the layers, and what sizing may add to them, before clipping.
    pub(super) fn extent(&self) -> Option<Rect<i64>> {
        let extent = self.distinct_layers().filter_map(Layer::extent).reduce(Rect::hull)?;
        Some(extent.grown(Sizing(2 * self.growth).reach(self.may_have_slants())))
    }

    /// The cost of flattening all inputs, counted in rectangles.
    pub(super) fn work(&self) -> u64 {
        self.layers().map(|(_, layer)| layer.work()).fold(0, u64::saturating_add)
    }

    /// The shape with this number among those of the plan's own inputs.
    pub(super) fn shape(&self, id: u64) -> Option<PlacedShape<'a>> {
        let inputs = self.own_inputs();
        let input =
            &inputs[inputs.partition_point(|input| input.first_shape <= id).checked_sub(1)?];
        input.layer.shape(id - input.first_shape)
    }
}
