//! The project's own technology file, in TOML. A file with only rules is called a rule
//! file.
//!
//! A file of any version that was ever released must go on being read.

use std::path::Path;

use toml::Value;

use super::layer_table::LayerTable;
use super::schema::{Field, File, Header, Material, Source, Window, spelled};
use super::values::{self, EDGE_POLICIES, Limits, RegionSpec, RuleSpec, WindowSpec};
use super::{MaterialRule, Technology, antenna_rules, design_rules, fill_rules};
use crate::analysis::expr;
use crate::format::text::word_lines;
use crate::format::{ReadError, from_rects};

const VERSION: i64 = 1;

/// Whether a file is TOML, which begins with a key or a table as no layer map does.
pub(super) fn begins(path: &Path, text: &str) -> bool {
    let first = word_lines(text).next().map(|(_, words)| words.concat()).unwrap_or_default();
    let is_toml = path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("toml"));
    // A semicolon begins a comment in a layer map.
    let statement = first.split(';').next().unwrap_or_default();
    !first.is_empty() && (is_toml || statement.contains(['=', '[']))
}

pub(super) fn read(text: &str) -> Result<Technology, ReadError> {
    let source = Source(text);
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
    let has_names = !(file.layers.is_empty() && file.derived.is_empty());
    if file.material.is_empty() && file.rule.is_empty() && !has_names && file.connect.is_empty() {
        let empty = "the file has no [[rule]], [[material]], [layers] or connect";
        return Err(source.fault(file.version.span().start, empty));
    }
    let table = LayerTable::new(&file, source)?;
    let connections = file.connect.iter().map(|pair| {
        let sides = expr::split_pair(pair.get_ref()).map_err(|error| error.to_string());
        let sides = sides.and_then(|[a, b]| Ok([table.known(a)?, table.known(b)?]));
        sides.map_err(|message| source.fault(pair.span().start, message))
    });
    let connections = connections.collect::<Result<_, _>>()?;
    let materials = source.materials(file.material, file.region.as_ref(), &table)?;
    let taken = materials.iter().map(|it| design_rules::density_rule_name(&it.name)).collect();
    let expression = |text: &str| table.known(&checked_expression(text)?);
    let labels = file.labels.into_iter().map(|(conductor, layers)| {
        let known = [&conductor]
            .into_iter()
            .chain(layers.get_ref())
            .try_for_each(|it| table.one_layer(it).map(drop));
        known.map_err(|why| source.fault(layers.span().start, why))?;
        Ok((conductor, layers.into_inner()))
    });
    let labels = labels.collect::<Result<_, ReadError>>()?;
    let stack = file.antenna.map(|it| antenna_rules::stack(it, source, &expression)).transpose()?;
    Ok(Technology {
        connections,
        labels,
        fills: fill_rules::read(file.fill, source, (&materials, &table), &expression)?,
        materials,
        rules: design_rules::read(file.rule, source, taken, stack.as_ref(), &expression)?,
        text_with_rules: None,
        left_out: file.left_out,
        naming: table.naming.into(),
        magic_names: table.magic_names,
        name: file.name.unwrap_or_default(),
        description: file.description.unwrap_or_default(),
        optional: file.optional,
        warnings: Vec::new(),
    })
}

/// Tries an expression on an empty layout, so that a fault in it is reported with the rule file's
/// line.
fn checked_expression(text: &str) -> Result<String, String> {
    let check = || -> Result<(), Box<dyn std::error::Error>> {
        let empty = from_rects::<i64>([])?;
        Ok(crate::analysis::Material::new(&empty.top(None)?, text).map(drop)?)
    };
    check().map(|()| text.into()).map_err(|error| error.to_string())
}

fn region(text: &str) -> Result<RegionSpec, String> {
    match RegionSpec::parse(text)? {
        RegionSpec::Layer(layer) => checked_expression(&layer).map(RegionSpec::Layer),
        corners => Ok(corners),
    }
}

impl Source<'_> {
    fn materials(
        self,
        materials: Vec<Material>,
        default_region: Option<&Field>,
        table: &LayerTable,
    ) -> Result<Vec<MaterialRule>, ReadError> {
        let mut rules: Vec<MaterialRule> = Vec::new();
        for Material { name, layers, region, min, max, window, in_def } in materials {
            if rules.iter().any(|known| known.name == *name.get_ref()) {
                return Err(
                    self.fault(name.span().start, format!("two materials are named {name}"))
                );
            }
            let rule = RuleSpec {
                limits: self.limits([min, max])?,
                windows: window.map(|window| self.windows(window)).transpose()?,
            };
            let regions = region.as_ref().or(default_region).map(|region| self.regions(region));
            rules.push(MaterialRule {
                name: name.into_inner(),
                regions: regions.transpose()?.unwrap_or_default(),
                has_own_regions: region.is_some(),
                expression: self.value(&layers, |text| table.known(&checked_expression(text)?))?,
                rule,
                is_in_def: in_def.unwrap_or(true),
            });
        }
        Ok(rules)
    }

    fn limits(self, fields: [Option<Field>; 2]) -> Result<Limits, ReadError> {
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
        self,
        Window { size, step, edge, min, max }: Window,
    ) -> Result<WindowSpec, ReadError> {
        let edge = edge.map(|edge| self.value(&edge, |word| values::choice(EDGE_POLICIES, word)));
        Ok(WindowSpec {
            size: self.value(&size, values::length)?,
            step: self.value(&step.unwrap_or(size), values::length)?,
            edge: edge.transpose()?.unwrap_or_default(),
            limits: self.limits([min, max])?,
        })
    }

    /// One region, or a list of them. A list of numbers is one box.
    fn regions(self, field: &Field) -> Result<Vec<RegionSpec>, ReadError> {
        let all = match field.get_ref() {
            Value::Array(all) if all.iter().all(|one| one.is_str() || one.is_array()) => all,
            one => std::slice::from_ref(one),
        };
        let regions: Result<_, _> = all.iter().map(|one| region(&spelled(one))).collect();
        regions.map_err(|message| self.fault(field.span().start, message))
    }
}
