//! A plan, together with what all of its walks share.

use std::sync::OnceLock;

use super::sample::Sample;
use crate::analysis::expr::Expr;
use crate::analysis::flat::method::Method;
use crate::analysis::plan::{NodeId, Plan};
use crate::analysis::tuning::Tuning;
use crate::geometry::Rect;
use crate::sweep::Sweep;

pub(crate) struct Workload<'a> {
    pub plan: Plan<'a>,
    pub tuning: Tuning,
    pub progress: Option<&'a (dyn Fn(f64) + Sync)>,
    /// Boxes outside of which the plan is known to give nothing.
    pub focus: Option<Vec<Rect<i64>>>,
    /// A smaller focus that a sweep has found. It holds only within the plan's present clip.
    pub narrowed_focus: OnceLock<Vec<Rect<i64>>>,
    sample: OnceLock<Sample>,
}

impl<'a> Workload<'a> {
    pub(crate) fn new(plan: Plan<'a>) -> Self {
        let mut workload = Self::in_tiles(plan);
        // What the file holds flat is in memory anyway, and is swept fastest in one go.
        let stored = workload.plan.layers().map(|(_, layer)| layer.stored_work());
        workload.tuning.rects_per_tile = stored.fold(workload.tuning.rects_per_tile, u64::max);
        workload
    }

    /// A workload that is cut into tiles even where the file is flat, for questions that take much
    /// memory for each rectangle, or work on a tile with one thread.
    pub(crate) fn in_tiles(plan: Plan<'a>) -> Self {
        let (tuning, narrowed_focus, sample) = Default::default();
        Self { plan, tuning, progress: None, focus: None, narrowed_focus, sample }
    }

    /// A copy whose outputs are these expressions, which together must cover what the root does.
    pub(crate) fn with_outputs(&self, outputs: Vec<Expr<NodeId>>) -> Self {
        let mut plan = self.plan.clone();
        plan.outputs = outputs;
        let (narrowed_focus, sample) = Default::default();
        Self { plan, focus: self.focus().map(Vec::from), narrowed_focus, sample, ..*self }
    }

    /// The smallest focus that is known.
    pub(crate) fn focus(&self) -> Option<&[Rect<i64>]> {
        self.narrowed_focus.get().or(self.focus.as_ref()).map(Vec::as_slice)
    }

    pub(super) fn sample(&self) -> &Sample {
        self.sample.get_or_init(|| Sample::new(&self.plan, self.tuning.rects_per_tile))
    }

    /// Whether a window is likely to hold no more than a few tiles do.
    #[cfg(feature = "report")]
    pub(crate) fn fits_a_tile(&self, window: Rect<i64>) -> bool {
        self.plan.work() <= self.tuning.rects_per_tile
            || self.sample().within(window).work() <= 2.0 * self.tuning.rects_per_tile as f64
    }

    /// Reports that a further share of a question has been answered.
    pub(crate) fn advance(&self, share: f64) {
        self.progress.into_iter().for_each(|report| report(share));
    }

    /// The method that measures the root in a tile's geometry.
    pub(crate) fn method<'s>(&self, sweep: &'s Sweep) -> Method<'s> {
        Method::new(&self.plan, Some(&self.plan.formula(&self.plan.root)), &self.tuning, sweep)
    }
}

impl std::fmt::Debug for Workload<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Workload").field("name", &self.plan.name).finish_non_exhaustive()
    }
}
