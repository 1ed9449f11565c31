//! The density rule file. A file of any version that was ever released must go on being read.

use std::fmt;
use std::path::Path;

use anyhow::anyhow;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use toml::{Spanned, Value};

use super::{Check, Limits, NamedMaterial, WindowCheck, encoding};
use crate::args::values::{self, EDGE_POLICIES, RegionSpec};

const VERSION: i64 = 1;

/// Values are parsed as flags are, so `35`, `35.0` and `"35%"` are the same.
type Field = Spanned<Value>;

/// Read first and alone, so that a newer file is refused for its version and not for a new key.
#[derive(Deserialize)]
struct Header {
    version: Option<Field>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    version: Field,
    region: Option<Field>,
    #[serde(default)]
    material: Vec<Material>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Material {
    name: Spanned<String>,
    layers: Field,
    region: Option<Field>,
    min: Option<Field>,
    max: Option<Field>,
    window: Option<Window>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table such as { size = 800, step = 400 }")]
struct Window {
    size: Field,
    step: Option<Field>,
    edge: Option<Field>,
    min: Option<Field>,
    max: Option<Field>,
}

struct Source<'a> {
    path: &'a Path,
    text: String,
}

pub(super) fn parse(path: &Path, bytes: &[u8]) -> anyhow::Result<Vec<NamedMaterial>> {
    // TOML is UTF-8, but editors also save UTF-16, Windows-1252 and spaces that do not break.
    let source = Source { path, text: encoding::decode(bytes).text.replace('\u{a0}', " ") };
    match source.parse::<Header>()?.version {
        None => {
            return Err(source.fault(0, format!("a rule file begins with: version = {VERSION}")));
        }
        Some(version) if spelled(version.get_ref()) != VERSION.to_string() => {
            return Err(source.fault(
                version.span().start,
                format!("this rectsweep reads rule files of version {VERSION}"),
            ));
        }
        Some(_) => {}
    }
    let file: File = source.parse()?;
    if file.material.is_empty() {
        return Err(source.fault(file.version.span().start, "the file has no [[material]]"));
    }
    let mut materials: Vec<NamedMaterial> = Vec::new();
    for Material { name, layers, region, min, max, window } in file.material {
        if materials.iter().any(|known| known.name == *name.get_ref()) {
            return Err(source.fault(name.span().start, format!("two materials are named {name}")));
        }
        let check = Check {
            limits: source.limits([min, max])?,
            windows: window.map(|window| source.windows(window)).transpose()?,
        };
        let regions = region
            .as_ref()
            .or(file.region.as_ref())
            .map(|region| source.regions(region))
            .transpose()?;
        materials.push(NamedMaterial {
            name: name.into_inner(),
            expression: source.value(&layers, expression)?,
            regions: regions.unwrap_or_default(),
            check,
        });
    }
    Ok(materials)
}

fn spelled(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Float(number) => number.to_string(),
        Value::Array(numbers) => numbers.iter().map(spelled).collect::<Vec<_>>().join(","),
        other => other.to_string(),
    }
}

/// Tries it on an empty layout, so that a fault is laid at the rule file's door.
fn expression(text: &str) -> Result<String, String> {
    let check = || -> anyhow::Result<()> {
        let empty = rectsweep::format::from_rects::<i64>([])?;
        Ok(rectsweep::analysis::Material::new(&empty.top(None)?, text).map(drop)?)
    };
    check().map(|()| text.into()).map_err(|error| error.to_string())
}

fn region(text: &str) -> Result<RegionSpec, String> {
    match RegionSpec::parse(text)? {
        RegionSpec::Layer(layer) => expression(&layer).map(RegionSpec::Layer),
        corners => Ok(corners),
    }
}

impl Source<'_> {
    fn fault(&self, offset: usize, message: impl fmt::Display) -> anyhow::Error {
        let line = 1 + self.text.bytes().take(offset).filter(|&byte| byte == b'\n').count();
        anyhow!("{}, line {line}: {message}", self.path.display())
    }

    fn parse<T: DeserializeOwned>(&self) -> anyhow::Result<T> {
        toml::from_str(&self.text)
            .map_err(|error| self.fault(error.span().unwrap_or_default().start, error.message()))
    }

    fn value<T>(
        &self,
        field: &Field,
        parse: impl Fn(&str) -> Result<T, String>,
    ) -> anyhow::Result<T> {
        parse(&spelled(field.get_ref())).map_err(|message| self.fault(field.span().start, message))
    }

    fn limits(&self, fields: [Option<Field>; 2]) -> anyhow::Result<Limits> {
        let [min, max] = fields.each_ref().map(|field| {
            field.as_ref().map(|field| self.value(field, values::percent)).transpose()
        });
        match ([min?, max?], &fields[0]) {
            ([Some(min), Some(max)], Some(field)) if min > max => {
                Err(self.fault(field.span().start, "min is above max"))
            }
            (limits, _) => Ok(limits),
        }
    }

    fn windows(
        &self,
        Window { size, step, edge, min, max }: Window,
    ) -> anyhow::Result<WindowCheck> {
        let edge = edge.map(|edge| self.value(&edge, |word| values::choice(EDGE_POLICIES, word)));
        Ok(WindowCheck {
            size: self.value(&size, values::length)?,
            step: self.value(&step.unwrap_or(size), values::length)?,
            edge: edge.transpose()?.unwrap_or_default(),
            limits: self.limits([min, max])?,
        })
    }

    /// One region, or a list of them. A list of numbers is one box.
    fn regions(&self, field: &Field) -> anyhow::Result<Vec<RegionSpec>> {
        let all = match field.get_ref() {
            Value::Array(all) if all.iter().all(|one| one.is_str() || one.is_array()) => all,
            one => std::slice::from_ref(one),
        };
        let regions: Result<_, _> = all.iter().map(|one| region(&spelled(one))).collect();
        regions.map_err(|message| self.fault(field.span().start, message))
    }
}
