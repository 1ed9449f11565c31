//! Finding the layers of a layout that an expression names.

use std::collections::BTreeMap;

use bigdecimal::BigDecimal;

use super::operand::{Operand, Resolved, Sizing, Source};
use crate::analysis::expr::{self, Call, Expr, Function, Pattern, Term, Written};
use crate::analysis::{Amount, AnalysisError};
use crate::layout::scale::{Scale, plain};
use crate::layout::{Top, Warnings};
use crate::parallel;

/// Picks whole polygons of an expression. No halo is enough for that, so it takes walks of its own.
#[derive(Debug)]
pub(crate) enum Selection<'a> {
    /// The polygons that share a point with another expression.
    Interacting(Resolved<'a>),
    /// The polygons that another expression covers.
    Inside(Resolved<'a>),
    /// The polygons that share no area with another expression.
    Outside(Resolved<'a>),
    WithArea(std::ops::Range<Amount>),
    /// What the holes of the polygons enclose.
    Holes,
}

/// Computes a selection as a derived layer. The text is what errors call it.
pub(crate) type Select =
    for<'a> fn(&Top<'a>, &str, Resolved<'a>, Selection<'a>) -> Result<Operand<'a>, AnalysisError>;

/// Parses an expression, unless its whole text is the name of a layer in one of the layouts. Names
/// that a technology gives to expressions are replaced by those.
pub(crate) fn parse_for(tops: &[&Top<'_>], text: &str) -> Result<Written, AnalysisError> {
    if tops.iter().any(|top| top.layout().knows_layer(text)) {
        return Ok(Expr::Operand(Term::Layers(vec![Pattern::literal(text)])));
    }
    expr::parse_with(text, &|name| tops.iter().find_map(|top| top.layout().definition_of(name)))
}

/// The layers with shapes that a pattern names.
pub(crate) fn layers_named<'a>(top: &Top<'a>, pattern: &Pattern) -> Vec<&'a str> {
    if pattern.is_literal() {
        return top.find_layers(&pattern.text).collect();
    }
    let matches = |name: &&str| {
        *name == pattern.text || top.layout().number_of(name).is_some_and(|it| pattern.matches(it))
    };
    top.layer_names().into_iter().filter(matches).collect()
}

/// Replaces each name that only `other` knows by the layers of `top` with the same numbers. A GDSII
/// file needs this when it is compared with an OASIS file.
pub(super) fn with_names_of(other: &Top<'_>, top: &Top<'_>, expr: &Written) -> Written {
    let borrowed = |pattern: &Pattern| {
        let is_unknown = pattern.is_literal() && !top.layout().knows_layer(&pattern.text);
        let layers = top.layer_names().into_iter().filter(|_| is_unknown);
        let meant = layers.filter(|layer| other.layout().name_covers(&pattern.text, layer));
        let meant: Vec<_> = meant.map(Pattern::literal).collect();
        if meant.is_empty() { vec![pattern.clone()] } else { meant }
    };
    expr.replace_patterns(&borrowed)
}

/// Looks up the expressions of one top cell.
pub(crate) struct Resolver<'t, 'a> {
    top: &'t Top<'a>,
    select: Select,
    /// The layers that have been named so far.
    pub(super) sources: BTreeMap<&'a str, Source<'a>>,
    /// The layers of each union so far, in the order in which the unions are written.
    pub(super) unions: Vec<Vec<Source<'a>>>,
    /// The names and patterns that match no layer with shapes.
    pub missing: Vec<String>,
    /// The lengths that were rounded to the grid.
    pub warnings: Warnings,
    /// The greatest distance by which an expression so far has grown.
    pub(super) growth: i64,
}

impl<'t, 'a> Resolver<'t, 'a> {
    pub(crate) fn new(top: &'t Top<'a>, select: Select) -> Self {
        let (sources, unions, missing, warnings) = Default::default();
        Self { top, select, sources, unions, missing, warnings, growth: 0 }
    }

    /// Prepares the layers of many expressions in parallel.
    pub(crate) fn load<'w>(&mut self, all: impl Iterator<Item = &'w Written>) {
        let patterns = all.flat_map(Written::patterns);
        let mut names = Vec::from_iter(patterns.flat_map(|it| layers_named(self.top, it)));
        names.sort_unstable();
        names.dedup();
        // An error recurs when the layer is looked up, which reports it.
        let loaded = parallel::map(names, |name| self.source(name, name).ok());
        self.sources.extend(loaded.into_iter().flatten().map(|source| (source.name, source)));
    }

    /// Finds the layers of an expression, and computes its selections. `text` is what errors call it.
    pub(crate) fn resolve(
        &mut self,
        expr: &Written,
        text: &str,
    ) -> Result<Resolved<'a>, AnalysisError> {
        expr.try_map(&mut |term| match term {
            Term::Layers(patterns) => self.layers(patterns, text),
            Term::Call(call) => self.call(call, text),
        })
    }

    /// The layers that have been named since the last call, each once.
    pub(crate) fn take_layers(&mut self) -> Vec<Source<'a>> {
        let mut layers = std::mem::take(&mut self.unions).concat();
        layers.sort_unstable_by_key(|source| source.name);
        layers.dedup();
        layers
    }

    fn source(&self, name: &'a str, text: &str) -> Result<Source<'a>, AnalysisError> {
        if let Some(known) = self.sources.get(name) {
            return Ok(known.clone());
        }
        let (layer, most) = (self.top.layer(name)?, self.top.shape_limit());
        // Even to count slanted shapes, those below a turned instance have to be flattened.
        if layer.turned_work() > most {
            return Err(AnalysisError::TooManyShapes { name: text.into(), most });
        }
        Ok(Source { name, layer: layer.into(), derived: 0 })
    }

    fn layers(&mut self, patterns: &[Pattern], text: &str) -> Result<Operand<'a>, AnalysisError> {
        let mut names = Vec::new();
        for pattern in patterns {
            let found = layers_named(self.top, pattern);
            self.missing.extend(found.is_empty().then(|| pattern.text.clone()));
            names.extend(found);
        }
        names.sort_unstable();
        names.dedup();
        let sources = names.into_iter().map(|name| self.source(name, text));
        let sources = sources.collect::<Result<Vec<_>, _>>()?;
        self.sources.extend(sources.iter().map(|source| (source.name, source.clone())));
        self.unions.push(sources.clone());
        Ok(Operand::Layers(sources))
    }

    fn call(&mut self, call: &Call, text: &str) -> Result<Operand<'a>, AnalysisError> {
        let outer_growth = std::mem::take(&mut self.growth);
        let mut operands = Vec::new();
        for operand in &call.operands {
            operands.push(self.resolve(operand, text)?.without_missing());
        }
        let mut operands = operands.into_iter();
        let [first, second] = [(); 2].map(|()| operands.next().flatten());
        let scale = Scale::new(self.top.layout().unit());
        let is_sized = call.function == Function::Sized;
        let steps = if is_sized { self.steps(&call.numbers[0], &scale)? } else { 0 };
        self.growth = outer_growth.max(self.growth + steps.max(0));
        let Some(first) = first else { return Ok(Operand::EMPTY) };
        let area = |at: usize| Amount::at_least(&scale.exact_steps(&call.numbers[at], 2));
        let selection = match (call.function, second) {
            (Function::Sized, _) | (Function::Outside, None) => {
                return Ok(Operand::Sized(first.into(), Sizing(2 * steps)));
            }
            (Function::WithArea, _) => Selection::WithArea(area(0)..area(1)),
            (Function::Holes, _) => Selection::Holes,
            (Function::Interacting | Function::Inside, None) => return Ok(Operand::EMPTY),
            (Function::Interacting, Some(other)) => Selection::Interacting(other),
            (Function::Inside, Some(other)) => Selection::Inside(other),
            (Function::Outside, Some(other)) => Selection::Outside(other),
        };
        (self.select)(self.top, text, first, selection)
    }

    fn steps(&mut self, length: &BigDecimal, scale: &Scale) -> Result<i64, AnalysisError> {
        let steps = scale.rounded_steps(length, &mut self.warnings);
        steps.filter(|steps| steps.unsigned_abs() <= Sizing::MOST_STEPS as u64).ok_or_else(|| {
            AnalysisError::Inapplicable {
                reason: format!("{} is too far to size by", plain(length)),
            }
        })
    }
}
