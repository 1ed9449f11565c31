//! What a fill says of its own check.

use super::rows::LayerFill;
use crate::design::rows::RuleCheck;
use crate::layout::error::listed;

fn counted(count: usize, what: &str) -> String {
    format!("{count} {what}{}", if count == 1 { "" } else { "s" })
}

/// The verdict, and then what it leaves out. `unjudged` are the materials that were not asked for.
pub(super) fn verdict(
    rows: &[LayerFill],
    rules: &[RuleCheck],
    unjudged: &[String],
    has_missing_cells: bool,
) -> Vec<String> {
    let failing = Vec::from_iter(rows.iter().filter(|row| !row.passes).map(|row| row.layer()));
    let broken = Vec::from_iter(rules.iter().filter(|it| !it.passes).map(RuleCheck::rule));
    let checked = rules.iter().filter(|rule| rule.checked).count();
    let mut faults = Vec::new();
    if !failing.is_empty() {
        faults.push(format!("limits on density are violated on {}", listed(&failing)));
    }
    if !broken.is_empty() {
        faults.push(format!(
            "old or new fill violates {}, as 'rectsweep check' can show",
            listed(&broken)
        ));
    }
    let materials = counted(rows.len(), "material");
    let verdict = match (faults.join("; "), checked) {
        (faults, _) if !faults.is_empty() => {
            format!("FAIL: {faults}. The output is written all the same.")
        }
        (_, 0) => format!("PASS: the density of {materials} is within its limits."),
        _ => format!(
            "PASS: the density of {materials} is within its limits, and the fill keeps to {}.",
            counted(checked, "design rule")
        ),
    };
    let mut left_out = vec![match checked {
        0 => "any design rule, since none is about the fill that there is".into(),
        _ => "the design rules that are not about fill".to_string(),
    }];
    left_out.extend((!unjudged.is_empty()).then(|| format!("the density of {}", listed(unjudged))));
    left_out.extend(
        has_missing_cells.then(|| "the cells that are missing, which fill may lie on".into()),
    );
    vec![verdict, format!("Not checked: {}.", left_out.join("; "))]
}
