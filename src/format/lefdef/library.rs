//! What LEF files define, and DEF files may add to: layers, vias, rules and macros.
//!
//! Lengths are kept as written, since the grid is known only once all files are read.

use std::collections::HashMap;

use super::grid::Spot;
use super::layer::{LayerRules, Purpose};
use super::via::Generated;
use crate::format::decimal::Decimal;

const USUAL_OVERLAP: &str = "OVERLAP";

#[derive(Debug, Default)]
pub(super) struct Library {
    pub layers: HashMap<String, LayerRules>,
    pub vias: HashMap<String, Drawing>,
    /// The width on each layer that a non-default rule names.
    pub rules: HashMap<String, HashMap<String, Decimal>>,
    pub macros: HashMap<String, Macro>,
    /// The most decimal places of any length.
    pub places: u32,
}

impl Library {
    /// The layers whose shapes give the outlines of macros. The usual name needs no definition.
    pub(super) fn overlap_layers(&self) -> Vec<&str> {
        let names = self.layers.keys().map(String::as_str).chain([USUAL_OVERLAP]);
        let mut names: Vec<&str> = names.filter(|name| self.is_overlap(name)).collect();
        names.sort_unstable();
        names.dedup();
        names
    }

    pub(super) fn is_overlap(&self, name: &str) -> bool {
        self.layers
            .get(name)
            .map_or(name == USUAL_OVERLAP, |layer| layer.purpose == Purpose::Overlap)
    }
}

#[derive(Debug, Default, PartialEq)]
pub(super) struct Macro {
    pub origin: Spot,
    pub size: Spot,
    /// Pins and obstructions.
    pub drawing: Drawing,
}

#[derive(Debug, Default, PartialEq)]
pub(super) struct Drawing {
    pub items: Vec<Primitive>,
    pub generated: Option<Generated>,
}

#[derive(Debug, PartialEq)]
pub(super) struct Primitive {
    /// The layer, or the via.
    pub name: String,
    pub kind: PrimitiveKind,
    pub points: Vec<Spot>,
    /// Counts and pitches.
    pub array: Option<([u64; 2], Spot)>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum PrimitiveKind {
    Rect,
    Polygon,
    /// With its width, unless that is the layer's.
    Path(Option<Decimal>),
    Via,
}
