//! An expression of a plan, in the form that one sweep evaluates.

use super::input::NodeId;
use crate::analysis::expr::Expr;

/// The limit on an expression's operands. Each node of a sweep's tree has an entry for every set of
/// them.
pub(super) const MOST_OPERANDS: usize = 10;

/// A sweep tags each rectangle with a *group*, which is the position of its operand in the formula.
pub(crate) struct Formula {
    /// The node of each group. They ascend, so two formulas of the same nodes have the same groups.
    pub nodes: Vec<NodeId>,
    pub of_groups: Expr<u8>,
}

impl Formula {
    pub(crate) fn new(expr: &Expr<NodeId>) -> Self {
        let mut nodes: Vec<NodeId> = expr.operands().into_iter().copied().collect();
        nodes.sort_unstable();
        nodes.dedup();
        let formula = Self { nodes, of_groups: Expr::Operand(0) };
        Self { of_groups: expr.map(|&node| formula.group_of(node)), ..formula }
    }

    pub(crate) fn group_of(&self, node: NodeId) -> u8 {
        self.nodes.partition_point(|&other| other < node) as u8
    }

    /// Whether the formula has no operator, so that rectangles need no groups.
    pub(crate) fn is_union(&self) -> bool {
        self.of_groups.as_operand().is_some()
    }
}
