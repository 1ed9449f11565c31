//! Reading layout files.
//!
//! The format is detected from a file's content, after any gzip is decompressed. Every reader makes
//! a [`Layout`], and so does a [`LayoutBuilder`] for a program that has no file.

mod bookshelf;
mod builder;
mod cif;
mod decimal;
pub(crate) mod encoding;
pub(crate) mod error;
pub(crate) mod file;
pub(crate) mod foreign;
pub(crate) mod gdsii;
mod geojson;
mod inflate;
mod lefdef;
mod magic;
mod oasis;
mod options;
mod reading;
mod rects;
mod table;
pub(crate) mod text;

use std::collections::HashMap;
use std::path::Path;

pub use builder::{CellBuilder, LayoutBuilder, Placement};
pub use error::{Position, ReadError, ReadErrorKind};
pub use options::{DecimalMark, Format, ReadOptions};

pub use rects::from_rects;
#[doc(hidden)]
pub use table::box_columns;

use crate::layout::{Layout, WarningKind};

/// A shape can be encoded in two bytes and then compressed, so memory needs a limit of its own.
const ALWAYS_STORED: u64 = 256 << 20;
const MOST_GROWTH: u64 = 300;

/// Reads a layout file. Time and memory depend on the file, not on the flattened layout.
///
/// ```
/// use rectsweep::format::{ReadOptions, read};
///
/// let layout = read("testdata/sample.gds", &ReadOptions::new())?;
/// assert_eq!(layout.unit().microns_per_file_unit(), Some(0.001));
/// # Ok::<(), rectsweep::format::ReadError>(())
/// ```
///
/// # Errors
/// If the file cannot be read, or is broken or ambiguous. The error gives the position.
pub fn read(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Layout, ReadError> {
    read_bytes(&path, &file::read(path.as_ref())?, options)
}

/// Reads a layout that is in memory. `path` names it in errors, and any files that belong to it
/// are looked for beside that path.
///
/// ```
/// use rectsweep::format::{Position, ReadOptions, read_bytes};
///
/// let error = read_bytes("boxes.txt", b"0 0 4 4\n1 1 5\n", &ReadOptions::new()).unwrap_err();
/// assert_eq!(error.position(), Some(Position::Line(2)));
/// ```
///
/// # Errors
/// If the layout is broken or ambiguous. The error gives the position.
pub fn read_bytes(
    path: impl AsRef<Path>,
    bytes: &[u8],
    options: &ReadOptions,
) -> Result<Layout, ReadError> {
    let path = path.as_ref();
    parse(path, bytes, options).map_err(|error| error.in_file(path))
}

fn parse(path: &Path, bytes: &[u8], options: &ReadOptions) -> Result<Layout, ReadError> {
    let max_stored_bytes = options
        .max_inflated_bytes
        .is_none()
        .then(|| ALWAYS_STORED + MOST_GROWTH * bytes.len() as u64);
    let options = &ReadOptions { max_stored_bytes, opened: Default::default(), ..options.clone() };
    let (mut layout, format) = decode(path, bytes, options)?;
    layout.further_files = options.opened.lock().map(|opened| opened.clone()).unwrap_or_default();
    layout.has_decimal_grid = matches!(format, Format::Table | Format::GeoJson | Format::Bookshelf);
    let counts_in_lambda = format == Format::Magic || layout.format() == table::ACT;
    for option in options.unused_by(format, counts_in_lambda) {
        let unused = format!("{option} is ignored, since the file's format is {}", layout.format());
        layout.warnings.add(WarningKind::UnusedOption, unused);
    }
    if layout.layer_names().next().is_none() {
        layout.warn("the file has no shapes".into());
    }
    warn_of_twin_layers(&mut layout);
    Ok(layout)
}

fn warn_of_twin_layers(layout: &mut Layout) {
    let mut spellings = HashMap::new();
    let twins = layout
        .layer_names()
        .find_map(|name| Some((spellings.insert(name.to_lowercase(), name)?, name)));
    if let Some((first, second)) = twins {
        layout.warn(format!(
            "the layers {first} and {second} differ only in case, and are kept apart"
        ));
    }
}

fn decode(path: &Path, bytes: &[u8], options: &ReadOptions) -> Result<(Layout, Format), ReadError> {
    let mut allowance = inflate::Allowance::for_file(bytes, options);
    let bytes = inflate::gunzipped(bytes, &mut allowance)?;
    let binary = [(Format::Gdsii, gdsii::begins(&bytes)), (Format::Oasis, oasis::begins(&bytes))];
    let binary = binary.into_iter().find_map(|(format, begins)| begins.then_some(format));
    let format = options.format.or(binary);
    if let Some(format @ (Format::Gdsii | Format::Oasis)) = format {
        if binary.is_none() {
            foreign::refuse(&bytes)?;
        }
        let layout = match format {
            Format::Gdsii => gdsii::read(&bytes, options),
            _ => oasis::read(&bytes, allowance, options),
        };
        return Ok((layout?, format));
    }
    let text = text::decode(&bytes)?;
    let format = format.unwrap_or_else(|| detect_in_text(path, &text));
    let mut layout = match format {
        Format::Cif => cif::read(&text, options),
        Format::Magic => magic::read(path, &text, options),
        Format::Def => lefdef::read(&text, options),
        Format::Bookshelf => bookshelf::read(path, &text, options),
        Format::GeoJson => geojson::read(&text, options),
        _ => table::read(path, &text, options),
    }?;
    // A wrong guess at the encoding changes no result, so it matters only for non-ASCII names.
    if layout.has_names_beyond_ascii() && encoding::is_guessed(&bytes) {
        layout.warn("the text is not UTF-8, so names are read as Windows-1252".into());
    }
    Ok((layout, format))
}

/// A table may begin with anything, so it is the fallback when no other format matches.
fn detect_in_text(path: &Path, text: &str) -> Format {
    // Tcl prints a rectangle in braces too, but no key of JSON is a number or another brace.
    let after_brace = text.trim_start().strip_prefix('{').map(str::trim_start);
    if after_brace.is_some_and(|rest| rest.starts_with(|sign| "{+-.0123456789".contains(sign))) {
        Format::Table
    } else if geojson::begins(text) {
        Format::GeoJson
    } else if magic::begins(text) {
        Format::Magic
    } else if bookshelf::begins(path, text) {
        Format::Bookshelf
    } else if lefdef::begins(text) {
        Format::Def
    } else if cif::begins(text) {
        Format::Cif
    } else {
        Format::Table
    }
}
