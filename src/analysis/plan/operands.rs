//! Finding the layers of a layout that an expression names.

use crate::analysis::AnalysisError;
use crate::analysis::expr::{self, Pattern, Term};
use crate::analysis::material::MOST_OPERANDS;
use crate::layout::Top;

/// The whole text is a name if a layout has such a layer.
pub(crate) fn parse(
    tops: &[&Top<'_>],
    expression: &str,
) -> Result<Vec<Term<Vec<Pattern>>>, AnalysisError> {
    if tops.iter().any(|top| top.layout().knows_layer(expression)) {
        Ok(vec![Term::Operand(vec![Pattern::literal(expression)])])
    } else {
        expr::parse(expression)
    }
}

/// The terms for a layout that lacks names which another has, as a GDSII file does beside an OASIS
/// file. Such a name stands for the same numbers in both.
pub(crate) fn with_names_of(
    other: &Top<'_>,
    top: &Top<'_>,
    terms: &[Term<Vec<Pattern>>],
) -> Vec<Term<Vec<Pattern>>> {
    let borrowed = |pattern: &Pattern| {
        let is_unknown = pattern.is_literal() && !top.layout().knows_layer(&pattern.text);
        let layers = top.layer_names().into_iter().filter(|_| is_unknown);
        let meant = layers.filter(|layer| other.layout().name_covers(&pattern.text, layer));
        let meant: Vec<_> = meant.map(Pattern::literal).collect();
        if meant.is_empty() { vec![pattern.clone()] } else { meant }
    };
    let translated = |term: &Term<Vec<Pattern>>| match term {
        Term::Operand(patterns) => Term::Operand(patterns.iter().flat_map(borrowed).collect()),
        Term::Apply(operator) => Term::Apply(*operator),
    };
    terms.iter().map(translated).collect()
}

/// An expression as one layout sees it.
pub(crate) struct Operands<'a> {
    pub formula: Vec<Term<u8>>,
    /// Those of each operand. Operands with the same layers are one.
    pub layers: Vec<Vec<&'a str>>,
}

impl<'a> Operands<'a> {
    /// It stops one operand past the limit, which the caller refuses.
    pub(crate) fn of(
        top: &Top<'a>,
        terms: &[Term<Vec<Pattern>>],
        missing: &mut Vec<String>,
    ) -> Self {
        let mut layers = Vec::new();
        let mut numbered = |term: &Term<Vec<Pattern>>| match term {
            Term::Apply(operator) => Term::Apply(*operator),
            Term::Operand(patterns) => {
                let names = matching(top, patterns, missing);
                let operand =
                    layers.iter().position(|known| *known == names).unwrap_or(layers.len());
                layers
                    .extend((operand == layers.len() && operand <= MOST_OPERANDS).then_some(names));
                Term::Operand(operand as u8)
            }
        };
        Self { formula: terms.iter().map(&mut numbered).collect(), layers }
    }

    /// With the operands in an order that does not depend on how the expression was written.
    pub(crate) fn sorted(mut self) -> Self {
        let written = self.layers.clone();
        self.layers.sort_unstable();
        for term in &mut self.formula {
            if let Term::Operand(operand) = term
                && let Some(own) = written.get(usize::from(*operand))
            {
                *operand = self.layers.partition_point(|other| other < own) as u8;
            }
        }
        self
    }
}

fn matching<'a>(top: &Top<'a>, patterns: &[Pattern], missing: &mut Vec<String>) -> Vec<&'a str> {
    let mut names = Vec::new();
    for pattern in patterns {
        let known = names.len();
        names.extend(pattern.layers_in(top));
        missing.extend((names.len() == known).then(|| pattern.text.clone()));
    }
    names.sort_unstable();
    names.dedup();
    names
}
