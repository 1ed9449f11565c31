//! The `[[fill]]` tables of a technology file.

use bigdecimal::BigDecimal;
use toml::Value;

use super::MaterialRule;
use super::layer_table::LayerTable;
use super::schema::{self, Field, Source, spelled};
use super::values::{distance, length};
use crate::analysis::fill::rule::{FillRule, KeepOut, Under};
use crate::format::ReadError;

/// `expression` checks the text of a layer.
pub(super) fn read(
    tables: Vec<schema::Fill>,
    source: Source<'_>,
    (materials, layers): (&[MaterialRule], &LayerTable),
    expression: &dyn Fn(&str) -> Result<String, String>,
) -> Result<Vec<FillRule>, ReadError> {
    let or_zero = |field: &Option<Field>| {
        field.as_ref().map_or(Ok(BigDecimal::default()), |it| source.value(it, distance))
    };
    let mut rules: Vec<FillRule> = Vec::new();
    for table in tables {
        let material = source.value(&table.material, |name| {
            if rules.iter().any(|it| it.material == name) {
                return Err(format!("{name} has two tables of fill"));
            }
            let known = materials.iter().find(|it| it.name == name);
            known.map(|it| it.name.clone()).ok_or(format!("no [[material]] is named {name}"))
        })?;
        let layer = source.value(&table.layer, |name| layers.one_layer(name))?;
        let mut keep_outs = Vec::new();
        for (entries, is_of_edges) in [(&table.keep_out, false), (&table.keep_from_edges, true)] {
            for (text, field) in entries {
                keep_outs.push(KeepOut {
                    expression: source.value(field, |_| expression(text))?,
                    distance: source.value(field, distance)?,
                    is_of_edges,
                });
            }
        }
        let space = source.value(&table.space, length)?;
        let under = table.under.map(|it| under(it, source, &rules, &space)).transpose()?;
        rules.push(FillRule {
            material,
            layer,
            sides: sides(&table.size, source)?,
            space,
            grid: table.grid.map(|it| source.value(&it, length)).transpose()?,
            inside: table.inside.map(|it| source.value(&it, expression)).transpose()?,
            margin: or_zero(&table.margin)?,
            offset: or_zero(&table.offset)?,
            keep_outs,
            under,
        });
    }
    Ok(rules)
}

fn sides(field: &Field, source: Source<'_>) -> Result<[BigDecimal; 2], ReadError> {
    let ends = match field.get_ref() {
        Value::Array(ends) => &ends[..],
        one => &[one.clone(), one.clone()],
    };
    source.value(field, |_| {
        let ends = ends.iter().map(|end| length(&spelled(end))).collect::<Result<Vec<_>, _>>()?;
        let ends = <[_; 2]>::try_from(ends).ok().filter(|ends| ends.is_sorted());
        ends.ok_or("size is one length, or the least and the greatest, as in [1, 5]".into())
    })
}

/// `space` is that of the fill which lies under another.
fn under(
    table: schema::Under,
    source: Source<'_>,
    earlier: &[FillRule],
    space: &BigDecimal,
) -> Result<Under, ReadError> {
    let above = source.value(&table.material, |name| {
        let above = earlier.iter().find(|it| it.material == name);
        above.ok_or(format!("the [[fill]] of {name} must come before the fill under it"))
    })?;
    let inset = source.value(&table.inset, |text| {
        let inset = distance(text)?;
        (&above.space + &inset * 2 >= *space).then_some(inset).ok_or_else(|| {
            format!("shapes under the fill of {} would be nearer than their space", above.material)
        })
    })?;
    Ok(Under { layer: above.layer.clone(), inset, is_always: table.always })
}
