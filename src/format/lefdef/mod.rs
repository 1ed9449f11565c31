//! A DEF design, with the layers, vias and macros of its LEF files.
//!
//! Wires, vias, pins, obstructions and fill all go on the layer of their LEF name. Vias and macros
//! become cells. Each shape has a tag, by which a layer map can send it elsewhere later.

mod cells;
mod def;
mod grid;
mod layer;
mod lef;
mod library;
mod masks;
mod stops;
mod tokens;
mod via;
mod wiring;

use std::collections::HashMap;

use self::cells::Cells;
use self::def::Design;
use self::grid::Grid;
use self::library::Library;
use self::tokens::Tokens;
use super::reading::Reading;
use super::text::is_among;
use super::{ReadError, ReadOptions, text};
use crate::layout::Layout;
use crate::layout::cell::Object;

/// What DEF prescribes for a file without a UNITS statement.
const DEFAULT_UNITS_PER_MICRON: u32 = 100;

pub(super) fn begins(text: &str) -> bool {
    let mut tokens = Tokens::new(text);
    let (Ok(first), Ok(second)) = (tokens.word(), tokens.word()) else { return false };
    let is_statement =
        is_among(first, "VERSION DESIGN NAMESCASESENSITIVE DIVIDERCHAR BUSBITCHARS TECHNOLOGY");
    (is_statement && tokens.next_is(";"))
        || (first == "MACRO" || is_among(second, "DISTANCE DATABASE") && first == "UNITS")
}

pub(super) fn read(text: &str, options: &ReadOptions) -> Result<Layout, ReadError> {
    let units = units_per_micron(text)?;
    let mut library = Library::default();
    let mut reading = Reading::new(options);
    for (id, path) in options.lefs.iter().enumerate() {
        lef::read(id, path, &text::read_file(path, options)?, &mut library, &mut reading)?;
    }
    if units.is_none() {
        reading.warn(format!(
            "the file has no UNITS, so {DEFAULT_UNITS_PER_MICRON} to the µm are assumed"
        ));
    }
    let grid = Grid::new(units.unwrap_or(DEFAULT_UNITS_PER_MICRON), library.places);
    let top = reading.layout.define_unnamed();
    reading.layout.top = Some(top);
    let tokens = Tokens::new(text);
    let cells = Cells::new(&library, grid);
    let mut design = Design {
        tokens,
        reading,
        cells,
        top,
        object: Object::Net,
        net: Default::default(),
        rules: HashMap::new(),
        styles: HashMap::new(),
        has_diagonal_widths: library.has_diagonal_widths,
    };
    design.file().map_err(|error| design.reading.locate(error.at(design.tokens.position())))?;
    design.reading.finish("DEF", grid.unit())
}

/// Finds the UNITS among the statements before the first section.
fn units_per_micron(text: &str) -> Result<Option<u32>, ReadError> {
    let mut tokens = Tokens::new(text);
    let mut look = || {
        while tokens.peek().is_some() {
            match &*tokens.keyword()? {
                "UNITS" if tokens.accept("DISTANCE") => {
                    tokens.expect("MICRONS")?;
                    let units = Some(tokens.number()?)
                        .filter(|units| units.places() == 0)
                        .and_then(|units| units.in_steps(0));
                    let units = units
                        .and_then(|units| u32::try_from(units).ok())
                        .filter(|&units| units > 0);
                    return units.map(Some).ok_or_else(|| {
                        ReadError::malformed("the UNITS are not a positive integer")
                    });
                }
                "UNITS" | "MACRO" | "LAYER" | "SITE" | "MANUFACTURINGGRID" => {
                    return Err(ReadError::malformed(
                        "this is a LEF library, not a design; pass it with `lef` beside a DEF file",
                    ));
                }
                "PROPERTYDEFINITIONS" => tokens.skip_block("PROPERTYDEFINITIONS")?,
                "END" | "-" => break,
                other => tokens.skip_after(other)?,
            }
        }
        Ok(None)
    };
    look().map_err(|error| error.at(tokens.position()))
}
