//! Which rules a check runs: those of a file or the technology that match, or those of its options.

use anyhow::{Context, bail, ensure};
use wildmatch::WildMatch;

use super::CheckOptions;
use crate::analysis::check::rule::{Distance, Form, Relation, Rule};
use crate::tech::Technology;
use crate::tech::advice::closest;
use crate::tech::design_rules::{area, density_rule_name};
use crate::tech::values::length;

impl CheckOptions {
    /// The forms that `width`, `space` and `area` ask for, each with its name.
    pub(super) fn own_forms(&self) -> anyhow::Result<Vec<(&'static str, Form)>> {
        let distance = |relation, text: &String| {
            length(text).map(|min| Form::Distance(Distance::new(relation, min).into()))
        };
        let forms = [
            ("width", self.width.as_ref().map(|text| distance(Relation::Width, text))),
            ("space", self.space.as_ref().map(|text| distance(Relation::Space, text))),
            ("area", self.area.as_ref().map(|text| area(text).map(Form::Area))),
        ];
        let given =
            forms.into_iter().filter_map(|(name, form)| Some(form?.map(|form| (name, form))));
        given.collect::<Result<_, _>>().map_err(anyhow::Error::msg)
    }

    pub(super) fn picks(&self, name: &str) -> bool {
        let matches = |glob: &String| WildMatch::new(glob).matches(name);
        (self.rule.is_empty() || self.rule.iter().any(matches)) && !self.skip.iter().any(matches)
    }

    /// Refuses a pattern that matches no rule, since a slip in it would pass what it was to check.
    pub(super) fn require_matches(
        &self,
        source: &Technology,
        rules: &[Rule],
    ) -> anyhow::Result<()> {
        let of_density = source.material_names().map(density_rule_name);
        let names = Vec::from_iter(rules.iter().map(|rule| rule.name.clone()).chain(of_density));
        ensure!(!names.is_empty(), "{} has no rules", source.name());
        for glob in self.rule.iter().chain(&self.skip) {
            if !names.iter().any(|name| WildMatch::new(glob).matches(name)) {
                let meant = closest(glob, names.iter().map(String::as_str));
                let meant = meant.map(|it| format!("; did you mean {it}?")).unwrap_or_default();
                bail!("no rule of {} matches \"{glob}\"{meant}", source.name());
            }
        }
        names
            .iter()
            .find(|name| self.picks(name))
            .map(drop)
            .context("`skip` leaves no rule to check")
    }
}

/// A rule of each form for each layer.
pub(super) fn own_rules(layers: &[&str], forms: &[(&str, Form)]) -> Vec<Rule> {
    let rules_of = |layer: &&str| {
        Vec::from_iter(forms.iter().map(|(name, form)| Rule {
            name: if layers.len() == 1 { (*name).into() } else { format!("{name}.{layer}") },
            description: None,
            layers: vec![(*layer).into()],
            form: form.clone(),
        }))
    };
    layers.iter().flat_map(rules_of).collect()
}
