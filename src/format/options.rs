use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use super::ReadError;
use crate::layout::Unit;

/// A file format that can be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// A GDSII stream.
    Gdsii,
    /// Rectangles as rows of text, ACT's `.rect` and HotSpot's `.flp` files among them.
    Table,
    /// An OASIS file.
    Oasis,
    /// Caltech Intermediate Form.
    Cif,
    /// A cell of the Magic editor, with its subcells in files of their own.
    Magic,
    /// A DEF design, with its library in LEF files.
    Def,
    /// A Bookshelf placement: its `.aux`, `.nodes`, `.blocks` or `.pl` file.
    Bookshelf,
    /// GeoJSON polygons.
    GeoJson,
}

/// The character between the whole and the fractional part of a table's numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum DecimalMark {
    /// As in 1.5, where 1,500 is fifteen hundred.
    Point,
    /// As in 1,5, where 1.500 is fifteen hundred.
    Comma,
}

/// Settings that a reader cannot always infer from the file.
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
    pub(super) columns: Option<String>,
    pub(super) skip_lines: usize,
    pub(super) decimal_places: u32,
    pub(crate) lefs: Vec<PathBuf>,
    pub(super) search_path: Vec<PathBuf>,
    pub(super) lambda_microns: Option<f64>,
    pub(super) max_inflated_bytes: Option<u64>,
    /// The memory that the shapes may take, which follows from the size of the file.
    pub(super) max_stored_bytes: Option<u64>,
    /// The additional files that the current read has opened so far.
    pub(super) opened: Arc<Mutex<Vec<PathBuf>>>,
}

impl ReadOptions {
    /// The default options, with which everything is inferred from the file.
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

    /// Names the columns of a table, in place of any header. The list is comma-separated, of any
    /// words that a header may have and `_` for a column to skip.
    ///
    /// ```
    /// use rectsweep::format::{ReadOptions, read_bytes};
    ///
    /// let table = b"100 100\npad 0 0 4 2 fixed met1\n";
    /// let options = ReadOptions::new().skip_lines(1).columns("name,x,y,width,height,_,layer");
    /// assert!(read_bytes("pads.txt", table, &options)?.layer_names().eq(["met1"]));
    /// # Ok::<(), rectsweep::format::ReadError>(())
    /// ```
    pub fn columns(self, list: &str) -> Self {
        Self { columns: Some(list.into()), ..self }
    }

    /// Skips the first lines of a table, whatever they hold.
    pub fn skip_lines(self, skip_lines: usize) -> Self {
        Self { skip_lines, ..self }
    }

    /// Gives the grid of a table, GeoJSON or Bookshelf file at least this many decimal places, as far
    /// as its coordinates allow, so that regions and windows can lie between the file's numbers.
    pub fn decimal_places(self, decimal_places: u32) -> Self {
        Self { decimal_places, ..self }
    }

    /// Adds a LEF file, from which a DEF takes layers, vias and macros.
    pub fn lef(mut self, path: impl Into<PathBuf>) -> Self {
        self.lefs.push(path.into());
        self
    }

    /// Adds a folder in which to look for the subcells of a Magic cell.
    pub fn search_in(mut self, folder: impl Into<PathBuf>) -> Self {
        self.search_path.push(folder.into());
        self
    }

    /// The most bytes that a compressed file may inflate to. The default is 16 MiB plus a hundred
    /// times its size, which guards against small files that would fill the memory. Setting
    /// it also lifts the limit on the memory that the shapes of a small file may take.
    pub fn max_inflated_bytes(self, bytes: u64) -> Self {
        Self { max_inflated_bytes: Some(bytes), ..self }
    }

    /// The length of lambda in µm, which must be positive. Without it a Magic layout or an ACT
    /// `.rect` file has no physical unit.
    pub fn lambda_microns(self, microns: f64) -> Self {
        Self { lambda_microns: Some(microns), ..self }
    }

    /// The unit of a file that counts in lambda, on a grid of `steps` steps per lambda.
    pub(super) fn unit_of_lambda(&self, steps: u128) -> Result<Unit, ReadError> {
        match self.lambda_microns {
            Some(microns) if microns.is_normal() && microns > 0.0 => {
                Ok(Unit::of_microns(microns).divided(steps))
            }
            Some(microns) => {
                Err(ReadError::malformed(format!("a lambda of {microns} µm is not positive")))
            }
            None => Ok(Unit::unitless(steps)),
        }
    }

    /// The options that are set but mean nothing to a format, by their names in messages.
    pub(super) fn unused_by(
        &self,
        format: Format,
        counts_in_lambda: bool,
    ) -> impl Iterator<Item = &'static str> {
        let is_table = format == Format::Table;
        [
            ("`columns`", self.columns.is_some() && !is_table),
            ("`skip_lines`", self.skip_lines > 0 && !is_table),
            ("`decimal`", self.decimal_mark.is_some() && !is_table),
            ("`lef`", !self.lefs.is_empty() && format != Format::Def),
            ("`search_path`", !self.search_path.is_empty() && format != Format::Magic),
            ("`lambda`", self.lambda_microns.is_some() && !counts_in_lambda),
        ]
        .into_iter()
        .filter_map(|(option, is_unused)| is_unused.then_some(option))
    }
}
