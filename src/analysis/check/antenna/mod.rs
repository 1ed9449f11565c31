//! Antenna rules: how much conductor a gate is joined to while the chip is being made.
//!
//! Each level of the stack is judged with the connections that exist up to it (`levels`). A gate carries
//! the ratios of lower levels along (`gates`), for the rules that add them up.

mod gates;
mod levels;

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use bigdecimal::BigDecimal;

use self::gates::{ONE, Ratio};
use self::levels::{Climbing, Net};
use super::rule::Antenna;
use super::tally::{Listing, Tally, Violation};
use crate::analysis::connectivity::Connectivity;
use crate::analysis::expr::{Expr, Operator};
use crate::analysis::flat::method::Method;
use crate::analysis::plan::{Operand, OutputId, Plan, Resolved};
use crate::analysis::walk::{Walk, Workload};
use crate::analysis::{Amount, AnalysisError};
use crate::layout::scale::{Scale, nearest_float};
use crate::parallel;
use crate::sweep::Sweep;

/// The outputs of the plan: the gates, their parts within the region, the diodes, and then the levels.
const GATE: OutputId = OutputId(0);
const IN_REGION: OutputId = OutputId(1);
const DIODE: OutputId = OutputId(2);
const FIRST_LEVEL: OutputId = OutputId(3);

/// The antenna rules of one kind of gate, which share a walk. They have the same stack.
pub(super) struct Antennas<'r, 'a> {
    /// Each rule with its position among all rules of the check.
    pub rules: Vec<(usize, &'r Antenna)>,
    pub gate: Resolved<'a>,
    pub diode: Option<Resolved<'a>>,
    /// `None` for a level that the layout lacks.
    pub levels: Vec<Option<Resolved<'a>>>,
}

/// The settings of a check that a walk for antennas needs.
pub(super) struct Settings<'s, 'a> {
    pub name: &'s str,
    pub scale: &'s Scale,
    pub region: Option<&'s Operand<'a>>,
    pub max_shapes: u64,
    pub rects_per_tile: u64,
    pub listing: Listing,
}

impl<'a> Antennas<'_, 'a> {
    /// The violations of each rule.
    pub(super) fn run(
        &self,
        settings: &Settings<'_, 'a>,
        progress: &(dyn Fn(f64) + Sync),
    ) -> Result<Vec<Tally>, AnalysisError> {
        let or_empty = |it: Option<Resolved<'a>>| it.unwrap_or(Expr::Operand(Operand::EMPTY));
        let within = |region: &Operand<'a>| {
            self.gate.clone().then(Operator::Intersection, Expr::Operand(region.clone()))
        };
        let top_level = self.rules.iter().map(|(_, rule)| rule.level).fold(1, usize::max);
        // Nothing above a missing level is joined to a gate.
        let top_level =
            (1..top_level).find(|&it| self.levels[it + 1].is_none()).unwrap_or(top_level);
        let outputs = [Some(self.gate.clone()), settings.region.map(within), self.diode.clone()];
        let outputs =
            outputs.into_iter().chain(self.levels[..=top_level].iter().cloned()).map(or_empty);
        let mut workload: Workload<'_> =
            Workload::in_tiles(Plan::of_conductors(settings.name, settings.max_shapes, outputs)?);
        (workload.tuning.rects_per_tile, workload.progress) =
            (settings.rects_per_tile, Some(progress));
        let (plan, sweep) = (&workload.plan, Sweep::new());
        let method = || Method::new(plan, None, &workload.tuning, &sweep);
        let climbing = Climbing {
            plan,
            judge: &Judge::new(&self.rules, settings, plan),
            methods: [method().without_perimeter(), method()],
            has_region: settings.region.is_some(),
        };
        let walk = Walk::new(&workload, Connectivity::detail(plan, &sweep))?.for_polygons()?;
        Ok(walk.fold(&climbing, 1.0)?.tallies)
    }
}

/// What the rules need of one level.
#[derive(Default)]
struct Level {
    /// In steps of the grid.
    thickness: f64,
    /// The rules that judge the level, by position.
    limits: Vec<(usize, Limit)>,
    /// Whether some rule adds up the level's area, and whether one adds up its side area.
    is_summed: [bool; 2],
}

/// An [`Antenna`] rule in steps of the grid.
struct Limit {
    is_side_area: bool,
    is_cumulative: bool,
    minus_gate: bool,
    protected: Option<bool>,
    max: f64,
    /// 1 if a ratio that equals the limit passes, and else 0.
    slack: Ratio,
    diode_bonus: f64,
    per_diode_area: f64,
}

struct Judge<'j> {
    levels: Vec<Level>,
    rule_count: usize,
    /// A diode protects if it has more than this area.
    diode_area: f64,
    listing: Listing,
    /// How many more violations may be visited one by one.
    visits_left: AtomicU64,
    plan: &'j Plan<'j>,
}

/// The position of a sum among the [totals](gates::Totals). Metals and vias alternate in a stack.
fn sum_of(level: usize, is_side_area: bool) -> usize {
    level % 2 + 2 * usize::from(is_side_area)
}

impl<'j> Judge<'j> {
    fn new(rules: &[(usize, &Antenna)], settings: &Settings<'_, '_>, plan: &'j Plan<'j>) -> Self {
        let steps =
            |figure: &BigDecimal, power| nearest_float(&settings.scale.exact_steps(figure, power));
        let stack = &rules[0].1.stack;
        let level = |thickness: &Option<BigDecimal>| Level {
            thickness: thickness.as_ref().map_or(0.0, |it| steps(it, 1)),
            ..Level::default()
        };
        let mut levels = Vec::from_iter(stack.thicknesses.iter().map(level));
        for (position, &(_, rule)) in rules.iter().enumerate() {
            let &Antenna { is_side_area, is_cumulative, minus_gate, protected, .. } = rule;
            let limit = Limit {
                is_side_area,
                is_cumulative,
                minus_gate,
                protected,
                max: nearest_float(&rule.max),
                slack: rule.passes_at_max.into(),
                diode_bonus: nearest_float(&rule.diode_bonus),
                per_diode_area: nearest_float(&rule.per_diode_area) / steps(&1.into(), 2),
            };
            levels[rule.level].limits.push((position, limit));
            let lower = rule.levels().filter(|&level| level < rule.level);
            lower.for_each(|level| levels[level].is_summed[usize::from(is_side_area)] = true);
        }
        Self {
            levels,
            rule_count: rules.len(),
            diode_area: steps(&stack.diode_area, 2),
            listing: settings.listing,
            visits_left: settings.max_shapes.into(),
            plan,
        }
    }

    fn no_violations(&self) -> Vec<Tally> {
        vec![Tally::default(); self.rule_count]
    }

    fn trimmed(&self, tallies: Vec<Tally>) -> Result<Vec<Tally>, AnalysisError> {
        tallies.into_iter().map(|tally| tally.trimmed(self.listing)).collect()
    }

    /// Whether a level's perimeter is needed. `None` if not even its area is.
    fn needs_perimeter(&self, level: usize) -> Option<bool> {
        let Level { limits, is_summed, .. } = &self.levels[level];
        let is_needed = !limits.is_empty() || is_summed.contains(&true);
        is_needed.then(|| is_summed[1] || limits.iter().any(|(_, limit)| limit.is_side_area))
    }

    /// Judges the gates of a net that is complete on a level, and adds its ratios to their sums.
    fn judge(
        &self,
        level: usize,
        net: &mut Net,
        tallies: &mut [Tally],
    ) -> Result<(), AnalysisError> {
        let (Level { thickness, limits, is_summed }, [gates]) =
            (&self.levels[level], &mut net.gates[..])
        else {
            return Ok(());
        };
        let [gate, diode] = [net.gate_area, net.diode_area].map(|area| area.to_f64());
        let perimeter = net.exposed.as_deref().map_or(0.0, |it| it.rounded().perimeter().to_f64());
        let exposed = [net.exposed_area.to_f64(), perimeter * thickness];
        let in_units = |ratio: f64| (ratio * ONE).round() as Ratio;
        let is_protected = diode > self.diode_area;
        for (rule, limit) in
            limits.iter().filter(|(_, it)| it.protected.is_none_or(|it| it == is_protected))
        {
            let area = exposed[usize::from(limit.is_side_area)]
                - if limit.minus_gate { gate } else { 0.0 };
            let allowed =
                if is_protected { limit.diode_bonus + limit.per_diode_area * diode } else { 0.0 };
            let least = in_units(limit.max + allowed).saturating_add(limit.slack);
            let sum = limit.is_cumulative.then(|| sum_of(level, limit.is_side_area));
            gates.for_each_from(
                least,
                (in_units(area / gate), sum),
                [0, 0],
                &mut |gate, ratio| {
                    parallel::checkpoint();
                    let paid =
                        self.visits_left.try_update(Relaxed, Relaxed, |left| left.checked_sub(1));
                    paid.map_err(|_| self.plan.too_many_shapes())?;
                    let value = Amount::nearest(ratio as f64 / ONE);
                    let violation =
                        Violation { gate: Some(gate.corner), ..Violation::at(gate.bounds, value) };
                    tallies[*rule].push_within(violation, self.listing)
                },
            )?;
        }
        for kind in (0..2).filter(|&kind| is_summed[kind]) {
            gates.gather(sum_of(level, kind == 1), in_units(exposed[kind] / gate));
        }
        Ok(())
    }
}
