//! Reading the rows of any table onto one integer grid.
//!
//! The grid has all decimal places that any number has, if every coordinate then fits 64 bits.
//! Floats that were printed in full often have more, and are rounded with a warning. Rows go
//! straight into the layout, on the grid of the first few. If a later row needs another grid, the
//! table is read again, which is rare and takes less memory than keeping its decimals.

use std::collections::HashMap;

use super::dialect::{Dialect, Naming};
use super::fields::Rows;
use super::header;
use super::ignored::{self, Watch};
use super::preset::{ACT_NO_NET, Preset};
use super::row::Row;
use crate::format::decimal::MOST_PLACES;
use crate::format::reading::{DEFAULT_LAYER, Reading};
use crate::format::text::is_among;
use crate::format::{DecimalMark, Position, ReadError};
use crate::geometry::Rect;
use crate::layout::cell::{CellId, Instance, LayerId};
use crate::layout::figure::Figure;
use crate::layout::transform::Transform;

const ROWS_TO_GUESS_GRID: usize = 1000;

/// Reads the rows. Also returns the grid's decimal places, which are at least `least` if that fits.
pub(super) fn read(
    dialect: &Dialect<'_>,
    mark: DecimalMark,
    least: u32,
    start: impl Fn() -> Reading,
) -> Result<(Reading, u32), ReadError> {
    let mut places = least.min(MOST_PLACES);
    let mut fitting = MOST_PLACES;
    let mut most_rows = ROWS_TO_GUESS_GRID;
    loop {
        let mut pass = Pass::new(dialect, places, start());
        let is_whole = pass.read_rows(mark, most_rows)?;
        fitting = fitting.min(pass.fitting_places);
        let wanted = pass.needed_places.max(least).min(fitting);
        if is_whole && wanted == places {
            dialect.preamble.check_count(pass.rows)?;
            pass.reading.layout.shrink_to_fit();
            return Ok((pass.reading, places));
        }
        places = wanted;
        most_rows = usize::MAX;
    }
}

/// One pass over the rows, on one grid.
struct Pass<'d, 'a> {
    dialect: &'d Dialect<'a>,
    places: u32,
    reading: Reading,
    top: CellId,
    /// A cell for each datatype, since a layer of a cell cannot be the union of others.
    datatype_cells: HashMap<String, CellId>,
    rows: usize,
    needed_places: u32,
    /// The most places at which no coordinate was seen to overflow.
    fitting_places: u32,
}

impl<'d, 'a> Pass<'d, 'a> {
    fn new(dialect: &'d Dialect<'a>, places: u32, mut reading: Reading) -> Self {
        Self {
            dialect,
            places,
            top: reading.layout.define_unnamed(),
            reading,
            datatype_cells: HashMap::new(),
            rows: 0,
            needed_places: 0,
            fitting_places: MOST_PLACES,
        }
    }

    /// Returns false if reading stopped at `most_rows`.
    fn read_rows(&mut self, mark: DecimalMark, most_rows: usize) -> Result<bool, ReadError> {
        let dialect = self.dialect;
        let mut cursor = dialect.rows();
        let mut watch = Watch::new(dialect);
        while cursor.advance()? {
            if self.rows == most_rows {
                return Ok(false);
            }
            if cursor.looks_like_comment {
                ignored::warn_of_comment(cursor.current(), dialect, &mut self.reading);
                continue;
            }
            let position = Position::Line(cursor.line);
            self.reading.position = Some(position);
            let row = match Row::parse(&mut cursor, dialect, mark) {
                Err(_) if repeats_header(&cursor, dialect) => continue,
                Err(error) if self.rows == 0 && matches!(dialect.naming, Naming::Header(_)) => {
                    let passed = header::pass_units(&cursor, &dialect.columns, error);
                    passed.map_err(|error| error.at(position))?;
                    continue;
                }
                row => row.map_err(|error| error.at(position))?,
            };
            watch.look_at(&cursor.fields, dialect, &mut self.reading);
            self.take(&row, &cursor).map_err(|error| error.at(position))?;
        }
        Ok(true)
    }

    #[inline]
    fn take(&mut self, row: &Row, cursor: &Rows<'_>) -> Result<(), ReadError> {
        self.rows += 1;
        self.needed_places = self.needed_places.max(row.places());
        let Some(rect) = row.rect(self.places) else {
            let fitting = (0..self.places).rfind(|&places| row.rect(places).is_some());
            let fitting =
                fitting.ok_or_else(|| ReadError::limit("a coordinate is beyond ±9.2e18"))?;
            self.fitting_places = self.fitting_places.min(fitting);
            return Ok(());
        };
        if row.is_rounded(self.places) {
            self.reading.warn(format!(
                "rows with more digits than a 64-bit grid holds are rounded to {} decimal places",
                self.places
            ));
        }
        if row.has_negative_size() {
            self.reading.warn("negative sizes are taken to extend the other way");
        }
        let label = &cursor.fields[0];
        if is_among(label, "total totals sum") || label.eq_ignore_ascii_case("grand total") {
            self.reading.warn(
                "rows labelled as totals are read as rectangles; remove them if they are sums",
            );
        }
        if rect.has_area() {
            return self.store(rect, cursor);
        }
        self.reading.warn_of_no_area();
        Ok(())
    }

    #[inline]
    fn store(&mut self, rect: Rect<i64>, cursor: &Rows<'_>) -> Result<(), ReadError> {
        let columns = &self.dialect.columns;
        let text_of = |column: usize| cursor.fields.get(column).map_or("", |field| field);
        let layer = columns.layer.map(text_of).filter(|layer| !layer.is_empty());
        let layer = layer.unwrap_or(DEFAULT_LAYER);
        let (cell, layer) = match columns.datatype.map(text_of) {
            Some(datatype) => self.with_datatype(layer, datatype),
            None => (self.top, self.reading.layout.layer(layer)),
        };
        let is_name = |name: &&str| *name != ACT_NO_NET || !self.dialect.is(Preset::Act);
        let name = columns.name.map(text_of).filter(is_name);
        let line = u32::try_from(cursor.line);
        let line = line.map_err(|_| ReadError::limit("the table has 2^32 lines or more"))?;
        let shapes = self.reading.layout.shapes(cell, layer);
        shapes.push(Figure::Box(rect), name);
        shapes.box_lines.push(line);
        Ok(())
    }

    fn with_datatype(&mut self, layer: &str, datatype: &str) -> (CellId, LayerId) {
        let layout = &mut self.reading.layout;
        let cell = *self.datatype_cells.entry(datatype.into()).or_insert_with(|| {
            let cell = layout.define_unnamed();
            layout.place(self.top, Instance::once(cell, Transform::default()));
            cell
        });
        (cell, layout.layer_in_union(&format!("{layer}/{datatype}"), layer))
    }
}

/// Whether a row repeats the header, as in concatenated files.
fn repeats_header(cursor: &Rows<'_>, dialect: &Dialect<'_>) -> bool {
    let text = cursor.current().text.trim_start_matches('\u{feff}');
    let fields = cursor.fields.iter().map(|field| field.trim_start_matches('\u{feff}'));
    match dialect.naming {
        Naming::Header(header) => header.text == text || fields.eq(&dialect.columns.headings),
        Naming::Options => {
            dialect.preamble.skipped.last().is_some_and(|header| header.text == text)
        }
        Naming::Prose(_) | Naming::Preset(_) => false,
    }
}
