//! Names for numbered layers, from a technology or from an OASIS file.
//!
//! A layer keeps the name that its file gives it, such as 68/20, and a [`Naming`] adds another. It
//! works both ways, so 68/20 also finds the layer that a DEF calls met1.

use std::collections::HashMap;

use super::Layout;
use super::cell::LayerId;

/// The inclusive ranges of layer numbers and of datatypes.
pub(crate) type NumberRanges = [[u64; 2]; 2];

/// The default purpose, for a name that states none.
pub(crate) const DRAWING: &str = "drawing";

#[derive(Clone, Debug)]
pub(crate) struct NamedLayer {
    /// The name with its purpose, as in met1.pin, unless the purpose is drawing.
    pub name: String,
    pub numbers: Option<NumberRanges>,
    pub colour: Option<[u8; 3]>,
    pub role: Role,
    /// Other names under which a file may have the layer.
    pub aliases: Vec<String>,
}

/// The role of a layer in a picture of the circuit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// A layer of the technology's stack.
    Stacked,
    /// A layer of the stack that connects the layers below and above it.
    Via,
    /// A drawing layer, where no stack says whether it is part of the circuit.
    Drawing,
    /// A pin, a marker, an implant or the like.
    Annotation,
}

impl NamedLayer {
    pub(crate) fn new(name: &str, numbers: Option<NumberRanges>) -> Self {
        let name = without_drawing(name);
        let role = if name.contains('.') { Role::Annotation } else { Role::Drawing };
        Self { name: name.into(), numbers, colour: None, role, aliases: Vec::new() }
    }

    pub(crate) fn is_in_stack(&self) -> bool {
        matches!(self.role, Role::Stacked | Role::Via)
    }

    /// Whether the layer's purpose is one that design kits use for dummy fill.
    pub(crate) fn is_fill(&self) -> bool {
        let purpose = self.name.rsplit_once('.').map(|(_, purpose)| purpose);
        matches!(purpose, Some("fill" | "altfill" | "filler" | "dummy"))
    }

    fn only_number(&self) -> Option<[u64; 2]> {
        let ranges = self.numbers.filter(|ranges| ranges.iter().all(|[low, high]| low == high))?;
        Some(ranges.map(|[low, _]| low))
    }

    /// Whether this entry matches a file's layer, by number if both have one and else by name.
    pub(crate) fn covers(&self, layer: &str) -> bool {
        match (numbers_in(layer), self.numbers) {
            (Some(numbers), Some(ranges)) => {
                ranges.into_iter().zip(numbers).all(|([low, high], it)| (low..=high).contains(&it))
            }
            _ => {
                let mut names = [&self.name].into_iter().chain(&self.aliases);
                names.any(|name| name.eq_ignore_ascii_case(without_drawing(layer)))
            }
        }
    }
}

fn without_drawing(name: &str) -> &str {
    name.strip_suffix(DRAWING).and_then(|name| name.strip_suffix('.')).unwrap_or(name)
}

/// The layer number and the datatype in a name such as 68/20.
pub(crate) fn numbers_in(layer: &str) -> Option<[u64; 2]> {
    let (number, datatype) = layer.split_once('/')?;
    Some([number.parse().ok()?, datatype.parse().ok()?])
}

/// A table of layer names. If two entries have the same numbers, the first wins.
#[derive(Clone, Debug, Default)]
pub(crate) struct Naming {
    /// The name of the technology that the table comes from.
    pub technology: Option<String>,
    /// The layers that may outline the chip, the best first.
    pub boundaries: Vec<String>,
    /// Where a layer map sends the objects of a DEF, by their LEF layer in lower case.
    pub routes: HashMap<String, Vec<super::streamed::Route>>,
    /// The expression that each of some further names stands for.
    pub definitions: HashMap<String, String>,
    /// The layers from the bottom of the stack up, as far as that order is known.
    layers: Vec<NamedLayer>,
    by_name: HashMap<String, Vec<usize>>,
    by_lower_case: HashMap<String, usize>,
    by_number: HashMap<[u64; 2], usize>,
    with_wildcards: Vec<usize>,
}

impl Naming {
    pub(crate) fn add(&mut self, layer: NamedLayer) {
        let index = self.layers.len();
        match layer.only_number() {
            Some(number) => drop(self.by_number.entry(number).or_insert(index)),
            None => self.with_wildcards.extend(layer.numbers.map(|_| index)),
        }
        self.by_lower_case.entry(layer.name.to_ascii_lowercase()).or_insert(index);
        self.by_name.entry(layer.name.clone()).or_default().push(index);
        self.layers.push(layer);
    }

    /// A copy in which each layer also has the aliases listed under its name.
    pub(crate) fn with_aliases(&self, aliases: &HashMap<String, Vec<String>>) -> Self {
        let mut naming = self.clone();
        for (index, layer) in naming.layers.iter_mut().enumerate() {
            layer.aliases = aliases.get(&layer.name).cloned().unwrap_or_default();
            let lower_case = layer.aliases.iter().map(|alias| (alias.to_ascii_lowercase(), index));
            naming.by_lower_case.extend(lower_case);
        }
        naming
    }

    pub(crate) fn layers(&self) -> &[NamedLayer] {
        &self.layers
    }

    pub(crate) fn knows(&self, name: &str) -> bool {
        self.by_name.contains_key(without_drawing(name))
    }

    fn called(&self, name: &str) -> impl Iterator<Item = &NamedLayer> {
        let indices = self.by_name.get(without_drawing(name));
        indices.into_iter().flatten().map(|&index| &self.layers[index])
    }

    /// The position of the entry for a layer of a file. Files differ in the case of their names.
    pub(crate) fn position(&self, layer: &str) -> Option<usize> {
        let Some(number) = numbers_in(layer) else {
            let name = without_drawing(layer);
            let exact = self.by_name.get(name).map(|indices| &indices[0]);
            return exact.or_else(|| self.by_lower_case.get(&name.to_ascii_lowercase())).copied();
        };
        let mut wildcards = self.with_wildcards.iter().copied();
        let exact = self.by_number.get(&number).copied();
        exact.or_else(|| wildcards.find(|&index| self.layers[index].covers(layer)))
    }
}

impl Layout {
    /// Adds a naming, which takes precedence over the earlier ones.
    pub(crate) fn add_naming(&mut self, naming: std::sync::Arc<Naming>) {
        self.namings.insert(0, naming);
    }

    pub(crate) fn namings(&self) -> impl Iterator<Item = &Naming> {
        self.namings.iter().map(|naming| &**naming)
    }

    /// Whether the text is the name of a layer, even of one that has no shapes here.
    pub(crate) fn knows_layer(&self, name: &str) -> bool {
        self.namings().any(|naming| naming.knows(name)) || !self.layers_named(name).is_empty()
    }

    /// The expression that a technology gives this name to, unless a layer has the name.
    pub(crate) fn definition_of(&self, name: &str) -> Option<&str> {
        let mut namings = self.namings().take_while(|naming| !naming.knows(name));
        let definition = namings.find_map(|naming| naming.definitions.get(name))?;
        (!self.layer_ids.contains_key(name)).then_some(definition)
    }

    pub(super) fn layers_named(&self, name: &str) -> Vec<LayerId> {
        let own = self.layer_ids.get(name).map(|&layer| vec![layer]);
        if let Some(own) = own.or_else(|| self.layer_unions.get(name).cloned()) {
            return own;
        }
        let such_that = |is_meant: &dyn Fn(&str) -> bool| {
            (0..self.layer_names.len())
                .filter(|&layer| is_meant(&self.layer_names[layer]))
                .collect()
        };
        let found: Vec<_> =
            match (self.namings().any(|naming| naming.knows(name)), numbers_in(name)) {
                (true, _) => such_that(&|layer| self.name_covers(name, layer)),
                (false, Some(number)) if !self.namings.is_empty() => {
                    such_that(&|layer| self.number_of(layer) == Some(number))
                }
                _ => Vec::new(),
            };
        let die = || self.boundary.filter(|_| self.is_first_boundary(name));
        if found.is_empty() { Vec::from_iter(die()) } else { found }
    }

    /// Whether a name stands for the layer on which the technology draws a die area.
    fn is_first_boundary(&self, name: &str) -> bool {
        let first = self.namings().find_map(|naming| naming.boundaries.first());
        let number = self.number_of(name);
        first.is_some_and(|first| {
            first == name || number.is_some() && number == self.number_of(first)
        })
    }

    /// Whether `name`, as a naming defines it, matches the file's layer `layer`.
    pub(crate) fn name_covers(&self, name: &str, layer: &str) -> bool {
        let naming = self.namings().find(|naming| naming.knows(name));
        naming.is_some_and(|naming| naming.called(name).any(|named| named.covers(layer)))
    }

    /// The naming that has a layer, and the layer's position in it.
    pub(crate) fn find_named(&self, layer: &str) -> Option<(&Naming, usize)> {
        let is_own = self.layer_ids.contains_key(layer) || numbers_in(layer).is_some();
        let mut namings = self.namings().filter(|naming| is_own || naming.knows(layer));
        namings.find_map(|naming| Some((naming, naming.position(layer)?)))
    }

    /// What the [technology](Self::with_technology), or else the OASIS file, calls a layer that is
    /// given by number or by name.
    pub fn name_of(&self, layer: &str) -> Option<&str> {
        self.find_named(layer).map(|(naming, position)| &*naming.layers[position].name)
    }

    /// The layer number and the datatype of a layer, unless its name stands for none or several.
    pub fn number_of(&self, layer: &str) -> Option<[u64; 2]> {
        numbers_in(layer).or_else(|| {
            let (naming, position) = self.find_named(layer)?;
            let named = &naming.layers[position];
            let is_alone = naming.called(&named.name).all(|other| other.numbers == named.numbers);
            named.only_number().filter(|_| is_alone)
        })
    }

    /// A layer for people to read: "met1 (68/20)" if both are known, and otherwise as it is given.
    pub fn label_of(&self, layer: &str) -> String {
        match (self.name_of(layer), self.number_of(layer)) {
            (Some(name), Some([number, datatype])) => format!("{name} ({number}/{datatype})"),
            _ => layer.into(),
        }
    }
}
