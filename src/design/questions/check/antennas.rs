//! The names of the nets whose gates break antenna rules.

use crate::analysis::Nets;
use crate::analysis::check::Outcome;
use crate::analysis::check::rule::{Form, Rule};
use crate::design::job::Job;
use crate::design::questions::nets::naming::Labels;
use crate::layout::Top;
use crate::layout::label::LabelScope;
use crate::tech::Technology;
use crate::tech::labels::Conductors;

/// The name of the finished net of each listed gate, rule after rule. A net is named by the top cell's
/// labels, through the levels of the stack. The list is empty if nothing has a name.
pub(super) fn net_names(
    job: &mut Job<'_>,
    top: &Top<'_>,
    source: Option<&Technology>,
    rules: &[&Rule],
    outcomes: &[Outcome<'_>],
) -> anyhow::Result<Vec<Option<String>>> {
    let gates = outcomes.iter().flat_map(|it| &it.listed).filter_map(|(found, _)| found.gate);
    let stack = rules.iter().find_map(|rule| match &rule.form {
        Form::Antenna(antenna) => Some(&antenna.stack),
        _ => None,
    });
    let Some(stack) = stack.filter(|_| gates.clone().next().is_some()) else {
        return Ok(Vec::new());
    };
    let pairs =
        Vec::from_iter(stack.levels.array_windows().map(|[below, above]| [&**below, above]));
    let nets = Nets::of_pairs(top, &pairs)?;
    let technology = source.filter(|it| it.has_labels()).or(job.query.design.technology());
    let mut conductors = Conductors::new(top, &nets, technology, false)?;
    let mut labels = Labels::new(job, top, &mut conductors, LabelScope::TopCell)?;
    if labels.is_empty() {
        return Ok(Vec::new());
    }
    let places = Vec::from_iter(gates.map(|vertex| labels.places.add(&[0], vertex)));
    let trace = nets.trace(&labels.places.probes, 0, &job.query.sweep)?;
    let names = labels.names(&trace);
    let name_at = |place| names[labels.places.found(place, &trace.under)?.1].title();
    Ok(places.into_iter().map(name_at).collect())
}
