//! The layers that a plan reads, and the ids of a plan's parts.

use std::sync::Arc;

use crate::layout::Layer;

/// The position of an [`Input`] in its plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct InputId(pub(super) u32);

/// The position of a node in its plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct NodeId(pub(super) u32);

/// The position of an output in its plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct OutputId(pub u8);

impl InputId {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

impl NodeId {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// One layer of one layout. A layer that two operands name is two inputs.
#[derive(Clone, Debug)]
pub(crate) struct Input<'a> {
    pub layer: Arc<Layer<'a>>,
    /// The operand that named it. Inputs of the same node are interchangeable.
    pub node: NodeId,
    pub family: Family,
    /// The shapes of all inputs are numbered in one run, and this input's begin here.
    pub first_shape: u64,
}

/// Inputs of one family share their top cell, so a walk opens their instances together.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Family {
    /// Whether the layer is in the second of two layouts.
    pub(super) is_second: bool,
    /// Whether the layer draws the boundary that the plan is clipped to.
    pub(super) is_boundary: bool,
    /// Tells derived layers apart, each of which has cells of its own.
    pub(super) derived: usize,
}
