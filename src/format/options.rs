/// A file format that can be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// A GDSII stream.
    Gdsii,
    /// Rectangles as rows of text.
    Table,
}

/// The sign between the whole and the fractional part of a table's numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum DecimalMark {
    /// As in 1.5, where 1,500 is fifteen hundred.
    Point,
    /// As in 1,5, where 1.500 is fifteen hundred.
    Comma,
}

/// What a reader cannot always tell from the file.
///
/// ```
/// use rectsweep::format::{DecimalMark, ReadOptions, read_bytes};
///
/// let table = b"0;0;1,250;2,500\n";
/// assert!(read_bytes("ambiguous.csv", table, &ReadOptions::new()).is_err());
/// let commas = ReadOptions::new().decimal_mark(DecimalMark::Comma);
/// assert_eq!(read_bytes("ambiguous.csv", table, &commas)?.unit().steps_per_file_unit(), 100);
/// # Ok::<(), rectsweep::format::ReadError>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct ReadOptions {
    pub(super) format: Option<Format>,
    pub(super) decimal_mark: Option<DecimalMark>,
}

impl ReadOptions {
    /// Options that leave everything to be told from the file.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads the file as this format, whatever it looks like.
    pub fn format(self, format: Format) -> Self {
        Self { format: Some(format), ..self }
    }

    /// The decimal mark of a table. Needed only if every number with a mark could be read either
    /// way.
    pub fn decimal_mark(self, mark: DecimalMark) -> Self {
        Self { decimal_mark: Some(mark), ..self }
    }
}
