//! The nets of a layout, from the connections of its technology.

use super::advice::layers_of;
use super::values::inapplicable;
use super::{Technology, is_painted};
use crate::analysis::expr::{Expr, Pattern, Term};
use crate::analysis::{AnalysisError, Nets, layers_named, parse_for};
use crate::layout::Top;

impl Technology {
    /// The nets of a layout that [has this technology](crate::layout::Layout::with_technology), on
    /// those of its connected layers that have shapes. See the [module](super) for an example.
    ///
    /// # Errors
    /// If the technology has no connections, the layout is Magic's or has none of the connected
    /// layers, or as [`Nets::new`].
    pub fn nets<'a>(&self, top: &Top<'a>) -> Result<Nets<'a>, AnalysisError> {
        let name = &self.name;
        if self.connections.is_empty() {
            return Err(inapplicable(format!("{name} does not tell which layers connect")));
        }
        if is_painted(top.layout()) {
            return Err(inapplicable(
                "a Magic file has no metal under its contacts, so its nets would fall apart; \
                 write the cell as GDSII",
            ));
        }
        self.refuse_other_process(top)?;
        let mut pairs = Vec::new();
        let mut joins_layers = false;
        for [a, b] in &self.connections {
            let [a, b] = [as_present(a, top)?, as_present(b, top)?];
            joins_layers |= a.is_some() && b.is_some();
            pairs.extend(a.clone().or(b.clone()).zip(b.or(a)));
        }
        // A layer or two may match by chance, as many processes have a `poly`.
        if pairs.is_empty() || !(joins_layers || self.names_most_of(top.layout())) {
            let layers = layers_of(top);
            return Err(inapplicable(format!("{name} connects none of the layers; {layers}")));
        }
        let pairs: Vec<_> = pairs.iter().map(|(a, b)| [&**a, b]).collect();
        Ok(Nets::of_pairs(top, &pairs)?.named("nets"))
    }
}

/// One side of a connection, unless it has no shapes. `poly - resistor` becomes `poly` where there
/// is no resistor, since a layer is swept several times faster than an expression.
fn as_present(side: &str, top: &Top<'_>) -> Result<Option<String>, AnalysisError> {
    let is_present = |pattern: &Pattern| !layers_named(top, pattern).is_empty();
    let expr = parse_for(&[top], side)?;
    if expr.patterns().all(is_present) {
        return Ok(Some(side.into()));
    }
    let present = expr.filter_map(|term| {
        let Term::Layers(patterns) = term else {
            let call = Expr::Operand(term.clone());
            return call.patterns().any(is_present).then(|| term.clone());
        };
        let present: Vec<_> = patterns.iter().filter(|it| is_present(it)).cloned().collect();
        (!present.is_empty()).then_some(Term::Layers(present))
    });
    Ok(present.map(|expr| expr.to_string()))
}
