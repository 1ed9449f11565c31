//! The keys of a technology file that describe layers: their numbers, stack, colours and boundary,
//! and the names of expressions.

use std::collections::HashMap;

use toml::Value;

use super::advice::closest;
use super::lyp::colour;
use super::schema::{File, Source, spelled};
use crate::analysis::expr;
use crate::format::ReadError;
use crate::layout::naming::{DRAWING, NamedLayer, Naming, Role, numbers_in};

/// Each layer that is given as a number gets every common purpose, so a file could ask for billions.
const MOST_PURPOSES: usize = 256;

pub(super) struct LayerTable {
    pub naming: Naming,
    pub magic_names: HashMap<String, Vec<String>>,
}

impl LayerTable {
    pub(super) fn new(file: &File, source: Source<'_>) -> Result<Self, ReadError> {
        let mut layers = named_layers(file, source)?;
        let positions: HashMap<String, usize> =
            layers.iter().enumerate().map(|(index, layer)| (layer.name.clone(), index)).collect();
        let names: Vec<_> = layers.iter().map(|layer| layer.name.clone()).collect();
        let find = |name: &str, offset: usize| {
            let position = positions.get(&NamedLayer::new(name, None).name).copied();
            position
                .ok_or_else(|| source.fault(offset, unknown(name, names.iter().map(|it| &**it))))
        };
        for (name, field) in &file.colours {
            let parse =
                |text: &str| colour(text).ok_or(format!("{text} is no colour like #0072b2"));
            layers[find(name, field.span().start)?].colour = Some(source.value(field, parse)?);
        }
        let mut magic_names = HashMap::new();
        for (name, paints) in &file.magic {
            let name = names[find(name, paints.span().start)?].clone();
            magic_names.insert(name, paints.get_ref().clone());
        }
        let mut ranks = vec![usize::MAX; layers.len()];
        if !file.stack.is_empty() {
            layers.iter_mut().for_each(|layer| layer.role = Role::Annotation);
        }
        for (rank, name) in file.stack.iter().enumerate() {
            let position = find(name.get_ref(), name.span().start)?;
            layers[position].role = Role::Stacked;
            ranks[position] = rank;
        }
        for name in &file.vias {
            let layer = &mut layers[find(name.get_ref(), name.span().start)?];
            if !layer.is_in_stack() {
                return Err(source.fault(name.span().start, format!("{name} is not in the stack")));
            }
            layer.role = Role::Via;
        }
        let mut ranked: Vec<_> = ranks.into_iter().zip(layers).collect();
        ranked.sort_by_key(|&(rank, _)| rank);
        let mut table = Self { naming: Naming::default(), magic_names };
        ranked.into_iter().for_each(|(_, layer)| table.naming.add(layer));

        let definitions =
            file.derived.iter().map(|(name, it)| (name.clone(), spelled(it.get_ref())));
        table.naming.definitions = definitions.collect();
        for (name, field) in &file.derived {
            if name.trim().is_empty() || numbers_in(name).is_some() || table.naming.knows(name) {
                let taken =
                    format!("\"{name}\" cannot name an expression, since it could be a layer");
                return Err(source.fault(field.span().start, taken));
            }
            source.value(field, |text| table.known(text))?;
        }
        if let Some(field) = &file.boundary {
            let value = field.get_ref();
            let all = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
            let known: Result<_, _> =
                all.iter().map(|one| table.one_layer(&spelled(one))).collect();
            table.naming.boundaries = known.map_err(|why| source.fault(field.span().start, why))?;
        }
        Ok(table)
    }

    pub(super) fn one_layer(&self, name: &str) -> Result<String, String> {
        if self.naming.layers().is_empty() || self.naming.knows(name) || numbers_in(name).is_some()
        {
            return Ok(name.into());
        }
        Err(unknown(name, self.naming.layers().iter().map(|layer| &*layer.name)))
    }

    /// Checks that the table has every name in an expression. Nets and rules skip a layer that is
    /// absent, so a misspelled name has to be caught here.
    pub(super) fn known(&self, text: &str) -> Result<String, String> {
        let definitions = |name: &str| self.naming.definitions.get(name).map(String::as_str);
        let written = expr::parse_with(text, &definitions).map_err(|error| error.to_string())?;
        let mut names = written.patterns().filter(|pattern| pattern.is_literal());
        names.try_for_each(|name| self.one_layer(&name.text).map(drop))?;
        Ok(text.into())
    }
}

fn unknown<'n>(name: &str, names: impl Iterator<Item = &'n str>) -> String {
    let meant = closest(name, names).map(|meant| format!("; did you mean {meant}?"));
    format!("{name} is not among the [layers]{}", meant.unwrap_or_default())
}

/// The layers in the order of the file. A purpose that a layer states itself comes before the
/// common purposes.
fn named_layers(file: &File, source: Source<'_>) -> Result<Vec<NamedLayer>, ReadError> {
    let mut common = Vec::new();
    for (purpose, field) in &file.purposes {
        common.push((purpose.as_str(), source.value(field, whole_number)?));
        if common.len() > MOST_PURPOSES {
            let too_many = format!("there are more than {MOST_PURPOSES} purposes");
            return Err(source.fault(field.span().start, too_many));
        }
    }
    if !file.purposes.contains_key(DRAWING) {
        common.push((DRAWING, 0));
    }
    let mut in_order: Vec<_> = file.layers.iter().collect();
    in_order.sort_by_key(|(_, field)| field.span().start);
    let mut stated = Vec::new();
    let mut implied = Vec::new();
    for (name, field) in in_order {
        let fault = |message| source.fault(field.span().start, message);
        if name.trim().is_empty() || numbers_in(name).is_some() {
            return Err(fault(format!("\"{name}\" is no name; write met1 = \"68/20\"")));
        }
        let named = |purpose: &str, numbers: [u64; 2]| {
            let name = if purpose == DRAWING { name.clone() } else { format!("{name}.{purpose}") };
            NamedLayer::new(&name, Some(numbers.map(|number| [number; 2])))
        };
        let own: Vec<(&str, &Value)> = match field.get_ref() {
            Value::Table(own) => own.iter().map(|(key, value)| (key.as_str(), value)).collect(),
            number @ Value::Integer(_) => vec![("number", number)],
            other => vec![(DRAWING, other)],
        };
        for &(key, value) in &own {
            let text = spelled(value);
            if key == "number" {
                let number = whole_number(&text).map_err(fault)?;
                let others = common.iter().filter(|it| own.iter().all(|own| own.0 != it.0));
                implied
                    .extend(others.map(|&(purpose, datatype)| named(purpose, [number, datatype])));
            } else {
                let wrong = || fault(format!("{text} is no layer and datatype, such as \"68/20\""));
                stated.push(named(key, numbers_in(text.trim()).ok_or_else(wrong)?));
            }
        }
    }
    stated.append(&mut implied);
    Ok(stated)
}

fn whole_number(text: &str) -> Result<u64, String> {
    text.trim().parse().map_err(|_| format!("{text} is not a whole number"))
}
