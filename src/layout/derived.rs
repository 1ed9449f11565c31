//! Layers that are computed from a layout, such as the polygons that a selection picks.
//!
//! Each is a layout of its own, with a hierarchy that follows what repeats. Shapes borrow from their
//! layout, so the layout that they are derived from keeps them for as long as it lives.

use std::fmt;

use elsa::sync::FrozenMap;

use super::builder::Builder;
use super::{Layout, Top, Warnings};

/// A clone is empty.
#[derive(Default)]
pub(super) struct DerivedLayouts(FrozenMap<String, Box<Layout>>);

impl Clone for DerivedLayouts {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl fmt::Debug for DerivedLayouts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("DerivedLayouts")
    }
}

impl Layout {
    /// The name of a derived layout's only layer.
    pub(crate) const DERIVED_LAYER: &'static str = "derived";
}

impl<'a> Top<'a> {
    /// The layout that `make` builds from this cell. It is built once for each `recipe`, which must
    /// say all that it depends on. Its cells must not place each other in a cycle.
    pub(crate) fn derived<E>(
        &self,
        recipe: &str,
        make: impl FnOnce() -> Result<Builder, E>,
    ) -> Result<&'a Layout, E> {
        let Layout { derived, unit, .. } = self.layout;
        let key = format!("{} {} {unit:?} {recipe}", self.cell, self.bottom_up.len());
        if let Some(known) = derived.0.get(&key) {
            return Ok(known);
        }
        let layout = make()?.finish("derived", *unit, Warnings::default());
        Ok(derived.0.insert(key, layout.expect("derived cells form no cycle").into()))
    }
}
