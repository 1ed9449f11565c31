//! The nets of a layout, from the connections of its technology.

use super::Technology;
use super::advice::layers_of;
use super::values::inapplicable;
use crate::analysis::material::expression::{self, Operator, Term};
use crate::analysis::{AnalysisError, Material, Nets};
use crate::layout::Top;

impl Technology {
    /// The nets of a layout that [has this technology](crate::layout::Layout::with_technology), on
    /// those of its connected layers that have shapes. See the [module](super) for an example.
    ///
    /// # Errors
    /// If it has no connections, the layout has none of their layers, or as [`Nets::new`].
    pub fn nets<'a>(&self, top: &Top<'a>) -> Result<Nets<'a>, AnalysisError> {
        let name = &self.name;
        if self.connections.is_empty() {
            return Err(inapplicable(format!("{name} does not tell which layers connect")));
        }
        self.refuse_other_process(top)?;
        let mut pairs = Vec::new();
        let mut joins_layers = false;
        for [a, b] in &self.connections {
            let [a, b] = [as_present(a, top)?, as_present(b, top)?];
            joins_layers |= a.is_some() && b.is_some();
            pairs.extend(a.or(b).zip(b.or(a)).map(<[&str; 2]>::from));
        }
        // A layer or two may have the same name in another vocabulary, as poly has in Magic's.
        if pairs.is_empty() || !(joins_layers || self.names_most_of(top.layout())) {
            let layers = layers_of(top);
            return Err(inapplicable(format!("{name} connects none of the layers; {layers}")));
        }
        Ok(Nets::of_pairs(top, &pairs)?.named("nets"))
    }
}

/// One side of a connection, unless it has no shapes. `poly - resistor` becomes `poly` where there
/// is no resistor, since a layer is swept several times faster than an expression.
fn as_present<'e>(side: &'e str, top: &Top<'_>) -> Result<Option<&'e str>, AnalysisError> {
    let material = Material::new(top, side)?;
    let is_missing = |name: &String| material.missing_layers().contains(name);
    if let Ok(terms) = expression::parse(side)
        && let [Term::Operand(kept), Term::Operand(taken), Term::Apply(Operator::Difference)] =
            &terms[..]
        && let [kept] = &kept[..]
    {
        if is_missing(&kept.text) {
            return Ok(None);
        } else if side.starts_with(&kept.text) && taken.iter().all(|it| is_missing(&it.text)) {
            return Ok(Some(&side[..kept.text.len()]));
        }
    }
    Ok((material.shape_count() > 0).then_some(side))
}
