//! Flattening windows that the caller chooses, for work in which nothing repeats.

use std::sync::Arc;

use super::small_cells::SmallCells;
use super::window::Selection;
use super::{Tile, Workload};
use crate::analysis::AnalysisError;
use crate::analysis::flat::FlatGeometry;
use crate::analysis::plan::Plan;
use crate::geometry::Rect;

pub(crate) struct Flattener<'a> {
    workload: Arc<Workload<'a>>,
    small: SmallCells,
}

impl<'a> Flattener<'a> {
    /// Fails if flattening the whole plan would pass its limit.
    pub(crate) fn new(workload: Arc<Workload<'a>>) -> Result<Self, AnalysisError> {
        let plan = &workload.plan;
        plan.check_operands()?;
        if plan.work() > plan.max_shapes {
            return Err(plan.too_many_shapes());
        }
        Ok(Self { small: SmallCells::new(plan), workload })
    }

    pub(crate) fn plan(&self) -> &Plan<'a> {
        &self.workload.plan
    }

    /// The [geometry](Tile::geometry) of a window.
    pub(crate) fn geometry_in(&self, window: Rect<i64>) -> Result<FlatGeometry<'_>, AnalysisError> {
        const ALL: &Selection = &Selection::All;
        Tile::new(self.plan(), &self.small, ALL, window).geometry()
    }
}
