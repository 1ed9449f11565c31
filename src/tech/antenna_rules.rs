//! The `[antenna]` table of a technology file, and the keys of its antenna rules.

use std::sync::Arc;

use bigdecimal::BigDecimal;

use super::design_rules::{Keys, truth};
use super::schema::{self, Source};
use super::values::{choice, distance, length};
use crate::analysis::check::rule::{Antenna, Form, Stack};
use crate::format::ReadError;

const MOST_LEVELS: usize = 100;

/// `expression` checks the text of a layer.
pub(super) fn stack(
    table: schema::Stack,
    source: Source<'_>,
    expression: &dyn Fn(&str) -> Result<String, String>,
) -> Result<Arc<Stack>, ReadError> {
    let levels = table.levels.get_ref().iter().map(|level| source.value(level, expression));
    let levels = levels.collect::<Result<Vec<_>, _>>()?;
    let is_repeated = |at: usize| levels[..at].contains(&levels[at]);
    if !(2..=MOST_LEVELS).contains(&levels.len()) || (0..levels.len()).any(is_repeated) {
        let wrong = format!(
            "levels takes 2 to {MOST_LEVELS} different layers: poly, contacts, and then metals and vias in turn"
        );
        return Err(source.fault(table.levels.span().start, wrong));
    }
    let mut thicknesses = vec![None; levels.len()];
    for (name, field) in &table.thickness {
        let level = levels.iter().position(|it| it == name);
        let level = level.ok_or_else(|| {
            source.fault(field.span().start, format!("{name} is not among the levels"))
        })?;
        thicknesses[level] = Some(source.value(field, length)?);
    }
    let diode = table.diode.map(|it| source.value(&it, expression)).transpose()?;
    let diode_area =
        table.diode_area.map(|it| source.value(&it, not_negative)).transpose()?.unwrap_or_default();
    Ok(Stack { levels, thicknesses, diode, diode_area }.into())
}

fn not_negative(text: &str) -> Result<BigDecimal, String> {
    distance(text).map_err(|why| why.replace("a distance", "this figure"))
}

impl Keys<'_> {
    /// The form of a rule whose `layers` are a level and the gates.
    pub(super) fn antenna(
        &mut self,
        stack: Option<&Arc<Stack>>,
        layers: &[String],
    ) -> Result<Form, ReadError> {
        let stack = stack.ok_or_else(|| {
            self.fault("an antenna rule needs the table [antenna], with its levels")
        })?;
        let level = stack.levels.iter().position(|it| *it == layers[0]);
        let level = level.ok_or_else(|| {
            self.fault(format!("{} is not among the levels of [antenna]", layers[0]))
        })?;
        let (max, passes_at_max) =
            match [self.optional("max", not_negative)?, self.optional("below", not_negative)?] {
                [Some(max), None] => (max, true),
                [None, Some(below)] => (below, false),
                _ => return Err(self.fault("an antenna rule has either max or below")),
            };
        let measure = |word: &str| choice(&[("area", false), ("side_area", true)], word);
        let is_side_area = self.optional("measure", measure)?.unwrap_or_default();
        let mut rule = Antenna {
            stack: Arc::clone(stack),
            level,
            is_side_area,
            is_cumulative: self.optional("cumulative", truth)?.unwrap_or_default(),
            minus_gate: false,
            max,
            passes_at_max,
            protected: self.optional("protected", truth)?,
            diode_bonus: self.optional("diode_bonus", not_negative)?.unwrap_or_default(),
            per_diode_area: self.optional("per_diode_area", not_negative)?.unwrap_or_default(),
        };
        if level == 0 && !is_side_area {
            rule.minus_gate = self.optional("minus_gate", truth)?.unwrap_or_default();
        }
        if let Some(level) =
            rule.levels().find(|&level| is_side_area && stack.thicknesses[level].is_none())
        {
            return Err(self.fault(format!(
                "a side area needs the thickness of {} in [antenna]",
                stack.levels[level]
            )));
        }
        let allowance = &rule.diode_bonus + &rule.per_diode_area;
        if stack.diode.is_none() && (rule.protected.is_some() || allowance > 0) {
            return Err(self.fault("the rule speaks of diodes, and [antenna] has no diode"));
        }
        Ok(Form::Antenna(rule.into()))
    }
}
