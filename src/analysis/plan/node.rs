//! The nodes of a plan, and how far around a tile each is needed.

use std::ops::Range;

use super::Plan;
use super::input::{InputId, NodeId};
use super::operand::Sizing;
use crate::analysis::expr::Expr;

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub kind: NodeKind,
    /// How far beyond a tile the node's geometry is needed.
    pub margin: i64,
}

#[derive(Clone, Debug)]
pub(crate) enum NodeKind {
    /// The union of some inputs.
    Layers(Range<u32>),
    /// A derived layer, unless it is empty. Its shapes mean nothing one by one.
    Derived(Range<u32>),
    /// An expression of earlier nodes, grown or shrunk.
    Sized(Expr<NodeId>, Sizing),
}

impl Node {
    /// The node in a plan that has this many inputs and nodes before those of its own plan.
    pub(super) fn moved(&self, inputs: u32, nodes: u32) -> Self {
        let moved = |own: &Range<u32>| own.start + inputs..own.end + inputs;
        let kind = match &self.kind {
            NodeKind::Layers(own) => NodeKind::Layers(moved(own)),
            NodeKind::Derived(own) => NodeKind::Derived(moved(own)),
            NodeKind::Sized(of, by) => NodeKind::Sized(of.map(|it| NodeId(it.0 + nodes)), *by),
        };
        Self { kind, margin: self.margin }
    }
}

impl Plan<'_> {
    pub(super) fn push_node(&mut self, kind: NodeKind) -> NodeId {
        self.nodes.push(Node { kind, margin: 0 });
        NodeId(self.nodes.len() as u32 - 1)
    }

    /// Sets the margins of all nodes, for a question that looks `reach` beyond a tile.
    pub(crate) fn set_reach(&mut self, reach: i64) {
        let has_slants = self.may_have_slants();
        self.nodes.iter_mut().for_each(|node| node.margin = reach);
        for index in (0..self.nodes.len()).rev() {
            let (earlier, own) = self.nodes.split_at_mut(index);
            let Node { kind: NodeKind::Sized(of, by), margin } = &own[0] else { continue };
            for operand in of.operands() {
                let needed = &mut earlier[operand.index()].margin;
                *needed = (*needed).max(margin + by.reach(has_slants));
            }
        }
    }

    /// How far beyond a window shapes can change what the plan gives in it. O(nodes).
    pub(crate) fn halo(&self) -> i64 {
        self.nodes.iter().map(|node| node.margin).fold(0, i64::max)
    }

    /// Whether the plan does more than booleans of the layout's own layers.
    pub(crate) fn looks_around(&self) -> bool {
        self.nodes.iter().any(|it| it.margin > 0 || !matches!(it.kind, NodeKind::Layers(_)))
    }

    pub(crate) fn has_selections(&self) -> bool {
        self.nodes.iter().any(|node| matches!(node.kind, NodeKind::Derived(_)))
    }

    pub(crate) fn may_have_slants(&self) -> bool {
        self.layers().any(|(_, layer)| layer.may_have_slants())
    }

    pub(crate) fn node_count(&self) -> usize {
        self.nodes.len()
    }

    /// The inputs whose union a node is. A sized node has none.
    pub(crate) fn inputs_of(&self, node: NodeId) -> impl Iterator<Item = InputId> + use<> {
        match &self[node].kind {
            NodeKind::Layers(inputs) | NodeKind::Derived(inputs) => inputs.clone(),
            NodeKind::Sized(..) => 0..0,
        }
        .map(InputId)
    }

    /// Whether a node is empty because the layout lacks its layers.
    pub(crate) fn is_missing(&self, node: NodeId) -> bool {
        matches!(&self[node].kind, NodeKind::Layers(inputs) if inputs.is_empty())
    }

    /// The node of an expression that is a layer or a union of layers, and so has the layout's own
    /// shapes.
    pub(crate) fn as_layers(&self, expr: &Expr<NodeId>) -> Option<NodeId> {
        expr.as_operand().copied().filter(|&node| matches!(self[node].kind, NodeKind::Layers(_)))
    }
}
