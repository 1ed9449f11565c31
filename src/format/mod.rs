//! Reading layout files.
//!
//! The format is told from a file's content, and gzip is undone first. Every reader makes the same
//! [`Layout`].

mod bookshelf;
mod cif;
mod decimal;
mod error;
mod file;
mod foreign;
mod gdsii;
mod geojson;
mod inflate;
mod lefdef;
mod magic;
mod oasis;
mod options;
mod reading;
mod rects;
mod table;
mod text;

use std::collections::HashMap;
use std::path::Path;

pub use error::{Position, ReadError, ReadErrorKind};
pub use options::{DecimalMark, Format, ReadOptions};

pub use rects::from_rects;

use crate::layout::Layout;

/// A shape can be said in two bytes, and those compressed, so memory needs a limit of its own.
const ALWAYS_STORED: u64 = 256 << 20;
const MOST_GROWTH: u64 = 300;

/// Reads a layout file. Time and memory follow the file, not the flattened layout.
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
/// If the file cannot be read, or is broken or ambiguous. The error tells where.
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
/// If the layout is broken or ambiguous. The error tells where.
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
    let mut layout = decode(path, bytes, &ReadOptions { max_stored_bytes, ..options.clone() })?;
    if layout.layer_names().next().is_none() {
        layout.warn("the file has no shapes".into());
    }
    let mut spellings = HashMap::new();
    let twins = layout
        .layer_names()
        .find_map(|name| Some((spellings.insert(name.to_lowercase(), name)?, name)));
    if let Some((first, second)) = twins {
        layout.warn(format!(
            "the layers {first} and {second} differ only in case, and are kept apart"
        ));
    }
    Ok(layout)
}

fn decode(path: &Path, bytes: &[u8], options: &ReadOptions) -> Result<Layout, ReadError> {
    let mut allowance = inflate::Allowance::for_file(bytes, options);
    let bytes = inflate::gunzipped(bytes, &mut allowance)?;
    let binary = [(Format::Gdsii, gdsii::begins(&bytes)), (Format::Oasis, oasis::begins(&bytes))];
    let format =
        options.format.or(binary.into_iter().find_map(|(format, begins)| begins.then_some(format)));
    let text = match format {
        Some(Format::Gdsii) => return gdsii::read(&bytes, options),
        Some(Format::Oasis) => return oasis::read(&bytes, allowance, options),
        _ => text::decode(&bytes)?,
    };
    let mut layout = match format.unwrap_or_else(|| detect_in_text(path, &text)) {
        Format::Cif => cif::read(&text, options),
        Format::Magic => magic::read(path, &text, options),
        Format::Def => lefdef::read(&text, options),
        Format::Bookshelf => bookshelf::read(path, &text, options),
        Format::GeoJson => geojson::read(&text, options),
        _ => table::read(&text, options),
    }?;
    // A wrong guess changes no figure, so it matters only where a name shows it.
    if layout.has_names_beyond_ascii() && text::is_guessed(&bytes) {
        layout.warn("the text is not UTF-8, so names are read as Windows-1252".into());
    }
    Ok(layout)
}

/// A table may begin with anything, so it is what no other format claims.
fn detect_in_text(path: &Path, text: &str) -> Format {
    if bookshelf::begins(path, text) {
        return Format::Bookshelf;
    }
    type Begins = fn(&str) -> bool;
    let formats: [(Format, Begins); 4] = [
        (Format::GeoJson, geojson::begins),
        (Format::Magic, magic::begins),
        (Format::Def, lefdef::begins),
        (Format::Cif, cif::begins),
    ];
    formats.into_iter().find(|(_, begins)| begins(text)).map_or(Format::Table, |(format, _)| format)
}
