//! How the geometry of two layouts differs. Identical cells are skipped, and the exclusive or of
//! the rest is measured.

mod changed_area;
mod changes;

use std::collections::BTreeSet;

use self::changed_area::{Changed, ChangedArea};
use super::expr::{Expr, Operator};
use super::flat::method::Method;
use super::plan::{Comparison, NodeId, Plan, Sizing};
use super::select::select;
use super::sums::Fixed;
use super::walk::{Detail, Walk, Workload};
use super::{Amount, AnalysisError, Component, ComponentSummary, Material, Region};
use crate::geometry::Rect;
use crate::layout::Top;
use crate::sweep::Sweep;

/// A layer or an expression in an old and a new layout.
///
/// Only what they cover is compared: names, hierarchy and the way in which shapes are cut do not
/// matter. Two layouts of different units must first be put [on one grid](crate::layout::Layout::on_one_grid).
///
/// ```
/// use rectsweep::analysis::Diff;
/// use rectsweep::format::from_rects;
/// use rectsweep::{Rect, Sweep};
///
/// let old = from_rects([("m", Rect::new(0, 0, 4, 2)), ("m", Rect::new(4, 0, 9, 2))])?;
/// let new = from_rects([("m", Rect::new(1, 0, 12, 2))])?;
/// let found = Diff::new(&old.top(None)?, &new.top(None)?, "m")?.measure(1, &Sweep::new())?;
/// assert!(found.added() == 6 && found.removed() == 2 && found.count() == 2);
/// assert_eq!(found.largest()[0].bounds(), Rect::new(9, 0, 12, 2));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Diff<'a> {
    /// The exclusive or of the two sides.
    material: Material<'a>,
    /// The expression in the old layout and in the new one. They differ only in their nodes.
    sides: [Expr<NodeId>; 2],
    /// With a tolerance, the node that covers the differences which are not forgiven.
    thick: Option<NodeId>,
    /// Whether the expression is the name of a layer that only the old layout has.
    #[cfg_attr(not(feature = "report"), expect(dead_code))]
    pub(crate) is_dropped_layer: bool,
}

/// What a [`Diff`] has found.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Differences {
    added: Amount,
    removed: Amount,
    area: Amount,
    count: u64,
    largest: Vec<Component>,
    changes: Vec<Change>,
}

/// Whether a connected component of a difference was added or removed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Change {
    /// Only the new layout covers it.
    Added,
    /// Only the old layout covers it.
    Removed,
    /// A part that was added touches one that was removed, as where a wire has moved by its width.
    Both,
}

impl Change {
    fn of(is_added: bool, is_removed: bool) -> Self {
        match (is_added, is_removed) {
            (true, false) => Self::Added,
            (false, true) => Self::Removed,
            _ => Self::Both,
        }
    }
}

impl std::fmt::Display for Change {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(match self {
            Self::Added => "added",
            Self::Removed => "removed",
            Self::Both => "both",
        })
    }
}

impl Differences {
    /// The area that just one of the layouts covers.
    pub fn area(&self) -> Amount {
        self.area
    }

    /// The area that only the new layout covers.
    pub fn added(&self) -> Amount {
        self.added
    }

    /// The area that only the old layout covers.
    pub fn removed(&self) -> Amount {
        self.removed
    }

    /// The number of connected components that differ. It is zero if and only if the area is zero.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// As many of the differing components as were asked for, the largest in area first. Slanted
    /// components are rounded to the grid. If that leaves none, one box around all that differs
    /// stands for them.
    pub fn largest(&self) -> &[Component] {
        &self.largest
    }

    /// For each of the [`largest`](Self::largest), whether it was added or removed.
    pub fn changes(&self) -> &[Change] {
        &self.changes
    }
}

impl<'a> Diff<'a> {
    /// Compares the hierarchies, in O(s log s) for the s shapes and instances that they store. The
    /// expression is as for a [`Material`].
    ///
    /// # Errors
    /// If the layouts have different units, the expression has more than five operands, or as
    /// [`Material::new`].
    pub fn new(old: &Top<'a>, new: &Top<'a>, expression: &str) -> Result<Self, AnalysisError> {
        let Comparison { plan, sides, unions } =
            Plan::of_both([old, new], expression, Operator::Xor, select)?;
        let mut compared = BTreeSet::new();
        let mut focus = Vec::new();
        for union in &unions {
            for name in union.iter().flatten().map(|source| source.name) {
                let pair = union.each_ref().map(|all| all.iter().find(|it| it.name == name));
                let pair = pair.map(|source| Some(&*source?.layer));
                if compared.insert((name, pair.map(|layer| layer.is_some()))) {
                    focus.extend(changes::changes(pair));
                }
            }
        }
        focus.iter_mut().for_each(|change| *change = change.grown(plan.halo()));
        // One change can select or drop a polygon of any size.
        if plan.has_selections() && !focus.is_empty() {
            focus = Vec::from_iter(plan.extent());
        }
        let mut material = Material::of_plan(plan);
        material.workload.focus = Some(focus);
        let is_dropped_layer = old.find_layers(expression).next().is_some()
            && new.find_layers(expression).next().is_none();
        Ok(Self { material, sides, thick: None, is_dropped_layer })
    }

    /// Forgives the parts of the differences that are no thicker than so many steps of the grid.
    /// This must come before [`within`](Self::within).
    pub(crate) fn with_tolerance(mut self, steps: i64) -> Self {
        let plan = &mut self.material.workload.plan;
        self.thick = (steps > 0).then(|| plan.keep_thicker_than(steps.min(Sizing::MOST_STEPS)));
        self
    }

    /// The differences within a region, as [`Material::within`].
    #[must_use]
    pub fn within(self, region: &Region<'a>) -> Self {
        Self { material: self.material.within(region), ..self }
    }

    /// As [`Material::on_progress`].
    #[must_use]
    pub fn on_progress(self, report: &'a (dyn Fn(f64) + Sync)) -> Self {
        Self { material: self.material.on_progress(report), ..self }
    }

    /// The exclusive or of the two sides, for its name, its counts, and the layers that both lack.
    pub fn material(&self) -> &Material<'a> {
        &self.material
    }

    /// Finds the areas that differ, and the figures of the `listed` largest
    /// [components](Material::components) of the difference. What is equal in both hierarchies is
    /// not swept, and what repeats is swept once.
    ///
    /// # Errors
    /// As [`Material::size`].
    pub fn measure(&self, listed: usize, sweep: &Sweep) -> Result<Differences, AnalysisError> {
        let workload = &self.material.workload;
        let plan = &workload.plan;
        let Changed { either, added, tiles } = if workload.focus().is_some_and(<[_]>::is_empty) {
            workload.advance(0.5);
            Changed::default()
        } else {
            let formula = plan.formula(&plan.root);
            let groups = |nodes: [NodeId; 2]| nodes.map(|node| formula.group_of(node));
            let areas = ChangedArea {
                operands: paired(&self.sides).into_iter().map(groups).collect(),
                either: workload.method(sweep).without_perimeter(),
                added: self.method_of_side(1, sweep),
            };
            sweep.run(|| Walk::new(workload, Some(Detail::Cover))?.fold(&areas, 0.5))?
        };
        if let Some(tiles) = tiles {
            workload.narrowed_focus.get_or_init(|| tiles);
        }
        let area = either.rounded();
        if area == 0 {
            workload.advance(0.5);
            return Ok(Differences::default());
        }
        let [added, removed] = [added, either - added].map(Fixed::rounded);
        let overall = Change::of(added != 0, removed != 0);
        // Slanted components are rounded, and their number must not depend on whether they are listed.
        let is_split = overall == Change::Both && (listed > 0 || plan.slanted_count() > 0);
        let split = is_split.then(|| workload.with_outputs(vec![self.only_in(0), self.only_in(1)]));
        let components =
            ComponentSummary::find(split.as_ref().unwrap_or(workload), &[], listed, sweep, 0.5)?;
        let change = |component: &Component| {
            let has = |side| component.sizes_by_layer().iter().any(|&(output, _)| output == side);
            if is_split { Change::of(has(1), has(0)) } else { overall }
        };
        let mut changes: Vec<_> = components.largest().iter().map(change).collect();
        let mut largest: Vec<_> =
            components.largest().iter().map(Component::on_one_layer).collect();
        // Slivers between slanted edges may all be too thin to have a component on the grid.
        if components.count() == 0 && listed > 0 {
            let around = workload.focus().into_iter().flatten().copied().reduce(Rect::hull);
            largest.extend(around.map(|bounds| Component::of_slivers(bounds, area)));
        }
        changes.resize(largest.len(), overall);
        Ok(Differences { area, added, removed, count: components.count().max(1), largest, changes })
    }

    /// The expression for what only one side covers. Side 0 is the old layout, and 1 the new one.
    fn only_in(&self, side: usize) -> Expr<NodeId> {
        let only =
            self.sides[side].clone().then(Operator::Difference, self.sides[1 - side].clone());
        let thick = self.thick.into_iter().map(Expr::Operand);
        thick.fold(only, |only, thick| only.then(Operator::Intersection, thick))
    }

    /// The method that measures the area which [only one side](Self::only_in) covers.
    pub(super) fn method_of_side<'s>(&self, side: usize, sweep: &'s Sweep) -> Method<'s> {
        let Workload { plan, tuning, .. } = &self.material.workload;
        Method::new(plan, Some(&plan.formula(&self.only_in(side))), tuning, sweep)
            .without_perimeter()
    }
}

/// The old and the new node of each operand.
fn paired([old, new]: &[Expr<NodeId>; 2]) -> BTreeSet<[NodeId; 2]> {
    old.operands().into_iter().zip(new.operands()).map(|(&old, &new)| [old, new]).collect()
}
