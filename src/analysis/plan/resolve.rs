//! Finding the layers of a layout that an expression names.

use crate::analysis::AnalysisError;
use crate::analysis::expr::{self, Expr, Pattern, Written};
use crate::layout::Top;

/// An expression whose operands are sorted lists of layers that have shapes.
pub(super) type Resolved<'a> = Expr<Vec<&'a str>>;

/// Parses an expression, unless its whole text is the name of a layer in one of the layouts.
pub(crate) fn parse_for(tops: &[&Top<'_>], text: &str) -> Result<Written, AnalysisError> {
    if tops.iter().any(|top| top.layout().knows_layer(text)) {
        Ok(Expr::Operand(vec![Pattern::literal(text)]))
    } else {
        expr::parse(text)
    }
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
    expr.map(|patterns| patterns.iter().flat_map(borrowed).collect())
}

/// Looks up every pattern. Those that match no layer are added to `missing`.
pub(super) fn resolve<'a>(
    top: &Top<'a>,
    expr: &Written,
    missing: &mut Vec<String>,
) -> Resolved<'a> {
    expr.map(|patterns| {
        let mut names = Vec::new();
        for pattern in patterns {
            let found = layers_named(top, pattern);
            missing.extend(found.is_empty().then(|| pattern.text.clone()));
            names.extend(found);
        }
        names.sort_unstable();
        names.dedup();
        names
    })
}
