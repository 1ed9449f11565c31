//! A file for each question, with its rows and its method of [`Query`](super::Query).

pub mod area;
pub mod cells;
pub mod check;
pub mod clique;
pub mod components;
pub mod density;
pub mod diff;
pub mod fill;
pub mod info;
pub mod label_diff;
pub mod merge;
pub mod nets;
pub mod pairs;
#[cfg(feature = "report")]
pub mod report;

use super::record::Field;
use super::sheet::{Alias, Column, Row, Sheet, Value};
use crate::layout::{Layout, Unit};

/// The layer or expression that a row is about.
#[derive(Clone, Debug)]
pub struct LayerName {
    pub(super) layer: String,
    pub(super) label: String,
    pub(super) alias: Alias,
    pub(super) unit: Unit,
}

impl LayerName {
    pub(super) fn new(layer: &str, layout: &Layout) -> Self {
        let name = layout.name_of(layer).map(String::from);
        let number = name.as_ref().and_then(|_| layout.number_of(layer));
        let number = number.map(|[number, datatype]| format!("{number}/{datatype}"));
        let alias = Alias { name, number };
        Self { layer: layer.into(), label: layout.label_of(layer), alias, unit: layout.unit() }
    }

    /// The layer as the file or the query has it.
    pub fn layer(&self) -> &str {
        &self.layer
    }

    /// The technology's name for the layer.
    pub fn name(&self) -> Option<&str> {
        self.alias.name.as_deref()
    }

    /// The name and the number together, such as `met1 (68/20)`.
    pub fn label(&self) -> &str {
        &self.label
    }
}

impl Field for LayerName {
    fn declare(_: Column, sheet: &mut Sheet) {
        sheet.columns.push(Column::new("layer"));
    }

    fn add_to(&self, _: Column, row: &mut Row) {
        row.values.push(Value::Text(self.layer.clone()));
        (row.alias, row.unit) = (Some(self.alias.clone().into()), Some(self.unit));
    }
}

record! {
    /// A layer with the number of its shapes.
    LayerCounts: LayerName {
        /// The flattened shapes, those outside the region included.
        shapes: u64,
        /// How many of the shapes have an edge that is parallel to neither axis.
        slanted: u64 => optional(),
    }
}
