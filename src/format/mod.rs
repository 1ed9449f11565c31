//! Reading layout files.
//!
//! The format is told from a file's content, and gzip is undone first. Every reader makes the same
//! [`Layout`].

mod decimal;
mod error;
mod gdsii;
mod options;
mod reading;
mod table;
mod text;

use std::borrow::Cow;
use std::io::Read;
use std::path::Path;

pub use error::{Position, ReadError, ReadErrorKind};
pub use options::{DecimalMark, Format, ReadOptions};

use crate::layout::Layout;

/// Reads a layout file.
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
    let path = path.as_ref();
    let bytes = std::fs::read(path).map_err(|error| ReadError::io(&error).in_file(path))?;
    read_bytes(path, &bytes, options)
}

/// Reads a layout that is in memory. `path` names it in errors.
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
    let parse = || {
        let bytes = inflated(bytes)?;
        let mut layout = match options.format.unwrap_or_else(|| detect(&bytes)) {
            Format::Gdsii => return gdsii::read(&bytes),
            Format::Table => table::read(&text::decode(&bytes)?, options)?,
        };
        // A wrong guess changes no figure, so it matters only where a name shows it.
        if layout.has_names_beyond_ascii() && text::is_guessed(&bytes) {
            layout.warn("the text is not UTF-8, so names are read as Windows-1252".into());
        }
        Ok::<_, ReadError>(layout)
    };
    parse().map_err(|error| error.in_file(path.as_ref()))
}

fn detect(bytes: &[u8]) -> Format {
    if gdsii::begins(bytes) { Format::Gdsii } else { Format::Table }
}

fn inflated(bytes: &[u8]) -> Result<Cow<'_, [u8]>, ReadError> {
    if !bytes.starts_with(&[0x1f, 0x8b]) {
        return Ok(bytes.into());
    }
    let mut inflated = Vec::new();
    let mut rest = bytes;
    // A gzip file may be several members in a row, and tapes pad it with zeros.
    while rest.iter().any(|&byte| byte != 0) {
        if let Err(error) = flate2::bufread::GzDecoder::new(&mut rest).read_to_end(&mut inflated) {
            let offset = Position::Byte((bytes.len() - rest.len()) as u64);
            return Err(ReadError::malformed(format!(
                "the gzip stream is truncated or corrupt: {error}"
            ))
            .at(offset));
        }
    }
    Ok(inflated.into())
}
