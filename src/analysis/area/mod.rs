//! The area and perimeter of a material, as a whole or bin by bin. The summary of a window is its
//! sums, which are added up over its parts.

mod bins;

pub(super) use self::bins::BinAreas;
use super::expr::Expr;
use super::expr::Operator;
use super::flat::method::Method;
use super::sums::{Fixed, Sums};
use super::walk::{Detail, Join, Positions, Question, Tile, Walk, Workload};
use super::{AnalysisError, Material, Size};
use crate::geometry::Rect;
use crate::sweep::Sweep;
use crate::sweep::strips::bins::Bins;

pub(super) struct Area<'q> {
    method: Method<'q>,
    pub by_bin: BinAreas<'q>,
}

impl<'q> Area<'q> {
    pub(super) fn new(method: Method<'q>, bins: Bins<'q>, positions: &'q [Positions]) -> Self {
        Self { method, by_bin: BinAreas::new(bins, positions) }
    }
}

impl Question for Area<'_> {
    type Summary = Sums;

    fn summarise(&self, tile: &Tile<'_, '_>) -> Result<Sums, AnalysisError> {
        self.by_bin.measure(tile, &tile.geometry()?, &self.method)
    }

    fn join(&self, parts: Vec<Sums>, join: Join) -> Result<Sums, AnalysisError> {
        Ok(self.by_bin.add_whole(join.window, parts.into_iter().sum()))
    }
}

/// The area of a material, in all and in each bin, row by row.
#[derive(Clone)]
pub(super) struct Areas {
    pub total: Fixed,
    pub by_bin: Vec<Fixed>,
}

impl Areas {
    /// Measures the plan's root. The walk counts as `share` of the progress.
    pub(super) fn of(
        workload: &Workload<'_>,
        bins: Bins<'_>,
        sweep: &Sweep,
        share: f64,
    ) -> Result<Self, AnalysisError> {
        Self::within(workload, workload.plan.scope(), workload.method(sweep), bins, share)
    }

    /// Measures the points of one window, by any method.
    pub(super) fn within(
        workload: &Workload<'_>,
        window: Rect<i64>,
        method: Method<'_>,
        bins: Bins<'_>,
        share: f64,
    ) -> Result<Self, AnalysisError> {
        let walk = Walk::within(workload, Some(Detail::Cover), window)?;
        let positions = walk.positions(bins)?;
        let area = Area::new(method.without_perimeter(), bins, &positions);
        Ok(Self { total: walk.fold(&area, share)?.area, by_bin: area.by_bin.finish() })
    }
}

impl Material<'_> {
    /// Whether a verdict would have anything to look at: the layers have shapes within the region,
    /// and the missing ones do not make the expression empty whatever the others hold.
    pub(crate) fn has_shapes_to_check(&self) -> bool {
        let plan = self.plan();
        let covers_any = |&node| {
            let mut plan = plan.clone();
            plan.root = Expr::Operand(node);
            plan.outputs = vec![plan.root.clone()];
            // An error of this sweep recurs in the question itself, which reports it.
            Material::of_plan(plan).size(&Sweep::new()).map_or(true, |size| size.area() != 0)
        };
        let needs_sweep = || self.slanted_count() > 0 || plan.clip_rects().is_none();
        plan.root.filter_map(|&node| (!plan.is_missing(node)).then_some(node)).is_some()
            && (plan.clip().is_none()
                || self.has_manhattan_shapes_in_region()
                || (needs_sweep() && plan.root.operands().into_iter().any(covers_any)))
    }

    /// The area and perimeter, slanted shapes included. Geometry that repeats is swept once.
    ///
    /// Figures are exact for Manhattan shapes, and so are areas with edges at 45°. Where other
    /// edges of two shapes cross, the point is off by about 2<sup>-32</sup> of a step at most.
    /// O(n log n) for n flattened rectangles, and O(log n) for each crossing among slanted shapes.
    ///
    /// ```
    /// # use rectsweep::{Rect, Sweep, analysis::*, format::from_rects};
    /// let layout = from_rects([("m", Rect::new(0, 0, 4, 4)), ("m", Rect::new(2, 2, 6, 6))])?;
    /// let top = layout.top(None)?;
    /// assert_eq!(Material::new(&top, "m")?.size(&Sweep::new())?.area(), 28);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// As [`Sweep::union_area`], or if a limit is passed. An expression other than a union needs
    /// [`Engine::Auto`](crate::Engine::Auto) or [`Engine::Heap`](crate::Engine::Heap).
    pub fn size(&self, sweep: &Sweep) -> Result<Size, AnalysisError> {
        self.measure_by(self.workload.method(sweep), sweep, 1.0)
    }

    /// Measures what lies in the box around a region, but outside the region. The region must not be
    /// a box.
    pub(crate) fn measure_beside_region(&self, sweep: &Sweep) -> Result<Size, AnalysisError> {
        let Workload { plan, tuning, .. } = &self.workload;
        let beside = plan.formula_with_boundary(&plan.root, Operator::Difference);
        self.measure_by(Method::new(plan, Some(&beside), tuning, sweep), sweep, 0.0)
    }

    fn measure_by(
        &self,
        method: Method<'_>,
        sweep: &Sweep,
        share: f64,
    ) -> Result<Size, AnalysisError> {
        let area = Area::new(method, Bins::NONE, &[]);
        let sums = sweep.run(|| Walk::new(&self.workload, Some(Detail::Cover))?.fold(&area, share));
        Ok(sums?.rounded())
    }
}
