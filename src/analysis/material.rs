use super::AnalysisError;
use super::tiles::SHAPES_PER_TILE;
use crate::geometry::Rect;
use crate::layout::error::listed;
use crate::layout::{Layer, PlacedShape, Top};

/// The part of a layout that a question is about: one layer below one top cell.
#[derive(Debug)]
pub struct Material<'a> {
    name: String,
    pub(super) layer: Layer<'a>,
    pub(super) shapes_per_tile: u64,
    warnings: Vec<String>,
}

impl<'a> Material<'a> {
    /// The layer of this name. One that the layout lacks is empty, with a warning.
    ///
    /// # Errors
    /// As [`Top::layer`].
    pub fn new(top: &Top<'a>, name: &str) -> Result<Self, AnalysisError> {
        let layer = top.layer(name)?;
        let mut warnings = Vec::new();
        if layer.shape_count() == 0 {
            warnings.push(format!(
                "layer {name} has no shapes; those that have are: {}",
                listed(&top.layer_names())
            ));
        }
        // What the file holds flat is in memory anyway, and is swept fastest in one go.
        let shapes_per_tile = SHAPES_PER_TILE.max(layer.stored_count() as u64);
        Ok(Self { name: name.into(), layer, shapes_per_tile, warnings })
    }

    pub(super) fn shape(&self, id: u64) -> Option<PlacedShape<'a>> {
        self.layer.shape(id)
    }

    /// The name, as it was given.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What was asked for and not found.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The number of flattened shapes.
    pub fn shape_count(&self) -> u64 {
        self.layer.shape_count()
    }

    /// How many of them have an edge that is parallel to neither axis. The figures leave them out.
    pub fn slanted_count(&self) -> u64 {
        self.layer.slanted_count()
    }

    /// The least rectangle that holds all shapes.
    pub fn extent(&self) -> Option<Rect<i64>> {
        self.layer.extent()
    }
}
