//! Evaluating the nodes of a plan around a tile, each once.

use super::tile::Tile;
use crate::analysis::AnalysisError;
use crate::analysis::flat::FlatGeometry;
use crate::analysis::plan::{Formula, NodeId, NodeKind};
use crate::geometry::Rect;
use crate::sweep::pieces::check_count;

impl<'a> Tile<'_, 'a> {
    /// A node's geometry, as a union. It is right as far as one step beyond the node's margin around
    /// the tile, and is not clipped to the plan's region.
    pub(crate) fn node(&self, node: NodeId) -> Result<&FlatGeometry<'a>, AnalysisError> {
        let evaluate = || {
            let view = self.bounds.grown(self.plan[node].margin);
            let NodeKind::Sized(of, by) = &self.plan[node].kind else {
                let mut geometry = FlatGeometry::default();
                self.add_inputs(&mut geometry, node, view, 0);
                return Ok(geometry);
            };
            // Most tiles lack the markers that an expression excepts, and need no sweep for them.
            let is_present = |&operand: &NodeId| {
                self.node(operand).map_or(true, |it| !it.is_empty()).then_some(operand)
            };
            let Some(of) = of.filter_map(is_present) else { return Ok(FlatGeometry::default()) };
            let formula = Formula::new(&of);
            let seen = view.grown(by.reach(self.plan.may_have_slants()) + 1);
            self.nodes_within(&formula, seen)?.sized(&formula.of_groups, seen, *by)
        };
        self.nodes[node.index()].get_or_init(evaluate).as_ref().map_err(Clone::clone)
    }

    /// The operands of a formula, clipped to a box that lies within their margins.
    pub(crate) fn nodes_within(
        &self,
        formula: &Formula,
        bounds: Rect<i64>,
    ) -> Result<FlatGeometry<'a>, AnalysisError> {
        let mut geometry = FlatGeometry::default();
        for (&node, group) in formula.nodes.iter().zip(0..) {
            geometry.add_within(self.node(node)?, bounds, group);
            if !formula.is_union() {
                geometry.groups.resize(geometry.rects.len(), group);
            }
        }
        check_count(geometry.rects.len())?;
        Ok(geometry)
    }
}
