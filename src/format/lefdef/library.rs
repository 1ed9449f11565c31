//! What LEF files define, and DEF files may add to: layers, vias, rules and macros.
//!
//! Lengths are kept as written, since the grid is known only once all files are read.

use std::collections::HashMap;

use super::grid::Spot;
use super::layer::{LayerRules, Purpose};
use super::masks::Masks;
use super::via::Generated;
use crate::format::decimal::Decimal;
use crate::layout::cell::Object;

const USUAL_OVERLAP: &str = "OVERLAP";

/// The position of a file among the LEF files.
pub(super) type LefId = usize;

#[derive(Debug, Default)]
pub(super) struct Library {
    pub layers: HashMap<String, LayerRules>,
    /// The names of the layers, in the order of their first definitions.
    pub stack: Vec<String>,
    /// The definitions of each name, in the order of reading.
    pub vias: HashMap<String, Vec<LefVia>>,
    /// The width on each layer that a non-default rule names.
    pub rules: HashMap<String, HashMap<String, Decimal>>,
    pub macros: HashMap<String, (LefId, Macro)>,
    pub has_diagonal_widths: bool,
    /// The most decimal places of any length.
    pub places: u32,
}

#[derive(Debug)]
pub(super) struct LefVia {
    pub lef: LefId,
    /// Whether the via is generated, so that its name is local to its file.
    pub is_local: bool,
    pub drawing: Drawing,
}

impl Library {
    /// Looks a via up as the LEF file `user` sees it, or the DEF if `None`. Also returns whether
    /// the choice is ambiguous. Another file's generated via is the last resort.
    pub(super) fn via(&self, name: &str, user: Option<LefId>) -> Option<(&LefVia, bool)> {
        let all = self.vias.get(name)?;
        let own = all.iter().rfind(|via| Some(via.lef) == user).filter(|via| via.is_local);
        if let Some(via) = own.or_else(|| all.iter().rfind(|via| !via.is_local)) {
            return Some((via, false));
        }
        let earlier = all.partition_point(|via| user.is_none_or(|user| via.lef < user));
        let known = if earlier == 0 { all } else { &all[..earlier] };
        let last = known.last()?;
        Some((last, known.iter().any(|via| via.drawing != last.drawing)))
    }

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
    pub has_density: bool,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Drawing {
    pub items: Vec<Primitive>,
    pub generated: Option<Generated>,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Primitive {
    /// The name of the layer or of the via.
    pub name: String,
    pub kind: PrimitiveKind,
    pub object: Object,
    pub masks: Masks,
    pub points: Vec<Spot>,
    /// Counts and pitches.
    pub array: Option<([u64; 2], Spot)>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum PrimitiveKind {
    Rect,
    Polygon,
    /// A path and its width, or `None` for the layer's default width.
    Path(Option<Decimal>),
    Via,
}
