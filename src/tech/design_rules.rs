//! The `[[rule]]` tables of a technology file.

use std::collections::BTreeMap;
use std::sync::Arc;

use bigdecimal::BigDecimal;
use toml::Value;

use super::advice::closest;
use super::schema::{self, Field, Source, spelled};
use super::values::{choice, distance, length};
use crate::analysis::check::rule::{Diagonal, Distance, Form, Metric, Relation, Rule, Stack};
use crate::format::ReadError;

/// Each key that gives a rule its form, with the number of layers that it takes.
const FORMS: [(&str, usize); 11] = [
    ("width", 1),
    ("space", 1),
    ("separation", 2),
    ("enclosure", 2),
    ("area", 1),
    ("hole_area", 1),
    ("size", 1),
    ("forbid", 1),
    ("grid", 1),
    ("angle", 1),
    ("antenna", 2),
];
const METRICS: &[(&str, Metric)] =
    &[("euclidean", Metric::Euclidean), ("projection", Metric::Projection)];
/// The sides of an enclosure: all, or else whether only the corners are judged.
const SIDES: &[(&str, Option<bool>)] =
    &[("all", None), ("opposite", Some(false)), ("corners", Some(true))];
const DIAGONALS: &[(&str, Diagonal)] = &[("both", Diagonal::Both), ("either", Diagonal::Either)];

/// The name of the rule that `check` makes of a material's limits on density.
pub(crate) fn density_rule_name(material: &str) -> String {
    format!("density.{material}")
}

/// `expression` checks the text of a layer. No rule may have one of the `taken` names.
pub(super) fn read(
    tables: Vec<schema::Rule>,
    source: Source<'_>,
    mut taken: std::collections::HashSet<String>,
    stack: Option<&Arc<Stack>>,
    expression: &dyn Fn(&str) -> Result<String, String>,
) -> Result<Vec<Rule>, ReadError> {
    let read = |table: schema::Rule| {
        let start = table.span().start;
        let rule = Keys { source, start, left: table.into_inner(), known: Vec::new() }
            .rule(stack, expression)?;
        if !taken.insert(rule.name.clone()) {
            return Err(source.fault(start, format!("two rules are named {}", rule.name)));
        }
        Ok(rule)
    };
    tables.into_iter().map(read).collect()
}

/// The keys of one rule. Each is taken as it is understood, and one that is left over is an error,
/// since a rule that ignored it might pass what it should not.
pub(super) struct Keys<'t> {
    source: Source<'t>,
    /// Where the table begins in the file.
    start: usize,
    left: BTreeMap<String, Field>,
    /// The keys that have been looked for.
    known: Vec<&'static str>,
}

pub(super) type Parse<T> = fn(&str) -> Result<T, String>;

impl Keys<'_> {
    pub(super) fn fault(&self, message: impl std::fmt::Display) -> ReadError {
        self.source.fault(self.start, message)
    }

    pub(super) fn optional<T>(
        &mut self,
        key: &'static str,
        parse: Parse<T>,
    ) -> Result<Option<T>, ReadError> {
        self.known.push(key);
        self.left.remove(key).map(|field| self.source.value(&field, parse)).transpose()
    }

    fn required<T>(&mut self, key: &'static str, parse: Parse<T>) -> Result<T, ReadError> {
        self.optional(key, parse)?.ok_or_else(|| self.fault(format!("the rule has no {key}")))
    }

    fn rule(
        mut self,
        stack: Option<&Arc<Stack>>,
        expression: &dyn Fn(&str) -> Result<String, String>,
    ) -> Result<Rule, ReadError> {
        let name = self.required("name", |text| {
            (!text.trim().is_empty()).then(|| text.into()).ok_or("the name is empty".into())
        })?;
        let description = self.optional("description", |text| Ok(text.into()))?;
        let mut stated = FORMS.into_iter().filter(|(key, _)| self.left.contains_key(*key));
        let (Some((key, count)), None) = (stated.next(), stated.next()) else {
            let forms = FORMS.map(|(key, _)| key).join(", ");
            return Err(self.fault(format!("a rule has just one of {forms}")));
        };
        let field = self.left.remove(key).expect("the key was found");
        let texts = match field.get_ref() {
            Value::Array(all) if count == 2 && all.len() == 2 => {
                Ok(all.iter().map(spelled).collect())
            }
            one if count == 1 && !one.is_array() => Ok(vec![spelled(one)]),
            _ if count == 1 => Err(format!("{key} takes one layer or expression")),
            _ => Err(format!("{key} takes two layers, as in [\"via\", \"met1\"]")),
        };
        let layers =
            texts.and_then(|texts: Vec<_>| texts.iter().map(|it| expression(it)).collect());
        let layers: Vec<String> =
            layers.map_err(|why| self.source.fault(field.span().start, why))?;
        let form = if key == "antenna" { self.antenna(stack, &layers)? } else { self.form(key)? };
        if let Some((stray, field)) = self.left.first_key_value() {
            let meant = closest(stray, self.known.iter().copied());
            let hint = meant.map_or_else(
                || format!("it takes {}", self.known.join(", ")),
                |it| format!("did you mean {it}?"),
            );
            return Err(self.source.fault(
                field.span().start,
                format!("this rule of {key} has no use for {stray}; {hint}"),
            ));
        }
        Ok(Rule { name, description, layers, form })
    }

    fn form(&mut self, key: &str) -> Result<Form, ReadError> {
        Ok(match key {
            "width" => self.distance(Relation::Width)?,
            "space" => self.distance(Relation::Space)?,
            "separation" => self.distance(Relation::Separation)?,
            "enclosure" => match self.optional("sides", |word| choice(SIDES, word))? {
                Some(Some(is_at_corners)) => Form::OppositeSides {
                    is_at_corners,
                    min: self.required("min", length)?,
                    or_all: self.optional("or_all", length)?,
                },
                _ => self.distance(Relation::Enclosure)?,
            },
            "area" => Form::Area(self.required("min", area)?),
            "hole_area" => Form::HoleArea(self.required("min", area)?),
            "size" => match self.optional("exact", length)? {
                Some(side) => Form::Square(side),
                None => match [self.optional("min", length)?, self.optional("max", length)?] {
                    [None, None] => return Err(self.fault("the rule has no exact, min or max")),
                    [Some(min), Some(max)] if min > max => {
                        return Err(self.fault("min is above max"));
                    }
                    [min, max] => Form::Size { min, max },
                },
            },
            "grid" => Form::Grid(self.required("step", length)?),
            "angle" => Form::Angle {
                allows_diagonals: self
                    .required("step", |step| choice(&[("45", true), ("90", false)], step))?,
            },
            _ => Form::Forbid,
        })
    }

    fn distance(&mut self, relation: Relation) -> Result<Form, ReadError> {
        let is_enclosure = relation == Relation::Enclosure;
        let min = self.required("min", if is_enclosure { distance } else { length })?;
        let mut rule = Distance::new(relation, min);
        rule.metric = self.optional("metric", |word| choice(METRICS, word))?.unwrap_or_default();
        rule.min_run = self.optional("min_run", distance)?;
        rule.diagonal = self.optional("diagonal", |word| choice(DIAGONALS, word))?;
        if rule.diagonal.is_some() {
            rule.min_length = self.optional("min_length", distance)?;
        }
        if is_enclosure && let Some(width) = self.optional("line_width", length)? {
            rule.line_end =
                Some([width, self.optional("line_length", distance)?.unwrap_or_default()]);
        }
        if relation == Relation::Separation {
            rule.forbids_overlap = self.optional("forbid_overlap", truth)?.unwrap_or_default();
        }
        Ok(Form::Distance(rule.into()))
    }
}

pub(super) fn truth(word: &str) -> Result<bool, String> {
    choice(&[("true", true), ("false", false)], word)
}

/// An area in µm².
pub(crate) fn area(text: &str) -> Result<BigDecimal, String> {
    length(text).map_err(|why| why.replace("a length", "an area"))
}
