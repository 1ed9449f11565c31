//! The keys of a technology file in TOML, and finding the line of a fault.

use std::collections::BTreeMap;
use std::fmt;

use serde::Deserialize;
use serde::de::DeserializeOwned;
use toml::{Spanned, Value};

use crate::format::ReadError;
use crate::format::text::line_at;

/// Values are parsed as options are, so `35`, `35.0` and `"35%"` are the same.
pub(super) type Field = Spanned<Value>;

/// The version. It is read first, so that a newer file is refused for that and not for a new key.
#[derive(Deserialize)]
pub(super) struct Header {
    pub version: Option<Field>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct File {
    pub version: Field,
    pub name: Option<String>,
    pub description: Option<String>,
    pub region: Option<Field>,
    pub boundary: Option<Field>,
    #[serde(default)]
    pub stack: Vec<Spanned<String>>,
    #[serde(default)]
    pub vias: Vec<Spanned<String>>,
    #[serde(default)]
    pub connect: Vec<Spanned<String>>,
    #[serde(default)]
    pub optional: Vec<String>,
    #[serde(default)]
    pub purposes: BTreeMap<String, Field>,
    #[serde(default)]
    pub layers: BTreeMap<String, Field>,
    #[serde(default)]
    pub derived: BTreeMap<String, Field>,
    #[serde(default, alias = "colors")]
    pub colours: BTreeMap<String, Field>,
    #[serde(default)]
    pub magic: BTreeMap<String, Spanned<Vec<String>>>,
    #[serde(default)]
    pub labels: BTreeMap<String, Spanned<Vec<String>>>,
    pub antenna: Option<Stack>,
    #[serde(default)]
    pub material: Vec<Material>,
    #[serde(default)]
    pub rule: Vec<Rule>,
    #[serde(default)]
    pub fill: Vec<Fill>,
    #[serde(default)]
    pub left_out: Vec<String>,
}

/// What all antenna rules share.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Stack {
    pub levels: Spanned<Vec<Field>>,
    #[serde(default)]
    pub thickness: BTreeMap<String, Field>,
    pub diode: Option<Field>,
    pub diode_area: Option<Field>,
}

/// A design rule. Which keys it may have depends on its form, so they are checked as it is read.
pub(super) type Rule = Spanned<BTreeMap<String, Field>>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Material {
    pub name: Spanned<String>,
    pub layers: Field,
    pub region: Option<Field>,
    pub min: Option<Field>,
    pub max: Option<Field>,
    pub window: Option<Window>,
    pub in_def: Option<bool>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table such as { size = 800, step = 400 }")]
pub(super) struct Window {
    pub size: Field,
    pub step: Option<Field>,
    pub edge: Option<Field>,
    pub min: Option<Field>,
    pub max: Option<Field>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Fill {
    pub material: Field,
    pub layer: Field,
    pub size: Field,
    pub space: Field,
    pub grid: Option<Field>,
    pub inside: Option<Field>,
    pub margin: Option<Field>,
    pub offset: Option<Field>,
    #[serde(default)]
    pub keep_out: BTreeMap<String, Field>,
    #[serde(default)]
    pub keep_from_edges: BTreeMap<String, Field>,
    pub under: Option<Under>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table such as { material = \"poly\", inset = 0.3 }")]
pub(super) struct Under {
    pub material: Field,
    pub inset: Field,
    #[serde(default)]
    pub always: bool,
}

/// The text of the file, for finding the line of a fault.
#[derive(Clone, Copy)]
pub(super) struct Source<'t>(pub &'t str);

impl Source<'_> {
    pub(super) fn fault(self, offset: usize, message: impl fmt::Display) -> ReadError {
        ReadError::malformed(message.to_string()).at(line_at(self.0, offset.min(self.0.len())))
    }

    pub(super) fn parse<T: DeserializeOwned>(self) -> Result<T, ReadError> {
        toml::from_str(self.0)
            .map_err(|error| self.fault(error.span().unwrap_or_default().start, error.message()))
    }

    pub(super) fn value<T>(
        self,
        field: &Field,
        parse: impl Fn(&str) -> Result<T, String>,
    ) -> Result<T, ReadError> {
        parse(&spelled(field.get_ref())).map_err(|message| self.fault(field.span().start, message))
    }
}

pub(super) fn spelled(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Float(number) => number.to_string(),
        Value::Array(numbers) => numbers.iter().map(spelled).collect::<Vec<_>>().join(","),
        other => other.to_string(),
    }
}
