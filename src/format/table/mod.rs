//! Tables of rectangles, as people, scripts and spreadsheets save them.

mod columns;
mod dialect;
mod fields;
mod grid;
mod number;
mod plain;

use std::borrow::Cow;

use self::columns::Columns;
use self::dialect::Dialect;
use self::fields::{Delimiter, Rows, comment_text};
use super::decimal::Decimal;
use super::error::quoted;
use super::reading::{DEFAULT_LAYER, NO_AREA, Reading};
use super::text::has;
use super::{DecimalMark, Position, ReadError, ReadOptions};
use crate::layout::cell::{LayerId, Shapes};
use crate::layout::figure::Figure;
use crate::layout::{Layout, Unit};

const SUM_LABELS: [&str; 4] = ["total", "totals", "sum", "grand total"];

#[derive(Clone, Copy, Debug)]
struct Row {
    numbers: [Decimal; 4],
    line: u32,
    layer: u32,
}

pub(super) fn read(text: &str, options: &ReadOptions) -> Result<Layout, ReadError> {
    let mut reading = Reading::default();
    let cell = reading.layout.define_unnamed();
    let Some(dialect) = Dialect::detect(text)? else {
        return reading.finish("table", Unit::unitless(1));
    };
    let mark = options.decimal_mark.map_or_else(|| dialect.decimal_mark(), Ok)?;
    let is_plain = mark == DecimalMark::Point || !has(dialect.body, b'.');
    if let Some((boxes, places)) =
        is_plain.then(|| plain::rects(&dialect, options.decimal_places)).flatten()
        && let Ok(after_last) = u32::try_from(dialect.first_line + boxes.len() as u64)
    {
        dialect.check_count(boxes.len())?;
        let (layer, box_lines) = (
            reading.layout.layer(DEFAULT_LAYER),
            (dialect.first_line as u32..after_last).collect(),
        );
        *reading.layout.shapes(cell, layer) = Shapes { boxes, box_lines, ..Shapes::default() };
        return reading.finish("table", Unit::unitless(10_u128.pow(places)));
    }
    let (rows, names) = read_rows(&dialect, mark, &mut reading)?;
    dialect.check_count(rows.len())?;

    let has_sizes = dialect.columns.has_sizes;
    let places = grid::places(&rows, has_sizes, options.decimal_places, &mut reading)?;
    let mut names = names.into_iter();
    for row in &rows {
        let name = names.next();
        if let Some(rect) = grid::rect(row, has_sizes, places).filter(|rect| rect.has_area()) {
            let shapes = reading.layout.shapes(cell, row.layer as LayerId);
            shapes.push(Figure::Box(rect), name.as_deref());
            shapes.box_lines.push(row.line);
        } else {
            reading.position = Some(Position::Line(row.line.into()));
            reading.warn(NO_AREA);
        }
    }
    reading.finish("table", Unit::unitless(10_u128.pow(places)))
}

/// The rows, and their names if the table has that column.
fn read_rows(
    dialect: &Dialect<'_>,
    mark: DecimalMark,
    reading: &mut Reading,
) -> Result<(Vec<Row>, Vec<Box<str>>), ReadError> {
    let Columns { layer, name, .. } = dialect.columns;
    let default_layer = reading.layout.layer(DEFAULT_LAYER);
    let (mut cursor, mut rows, mut names) = (dialect.rows(), Vec::new(), Vec::new());
    while cursor.advance()? {
        let numbers = match numbers_of(&mut cursor, dialect, mark) {
            // A whole row behind a "#" may be commented out, or have a name that begins so.
            Ok(_) if cursor.looks_like_comment && !is_named_like_comment(&cursor, dialect) => {
                continue;
            }
            Err(_) if cursor.looks_like_comment || repeats_header(&cursor, dialect) => continue,
            numbers => numbers.map_err(|error| error.at(Position::Line(cursor.line)))?,
        };
        if cursor.looks_like_comment {
            reading.position = Some(Position::Line(cursor.line));
            reading.warn("whole rows that begin with a comment sign are left out; quote a name that begins so");
            continue;
        }
        if SUM_LABELS.iter().any(|label| cursor.fields[0].eq_ignore_ascii_case(label)) {
            reading.position = Some(Position::Line(cursor.line));
            reading.warn(
                "rows labelled as totals are read as rectangles; remove them if they are sums",
            );
        }
        let text_of = |column: usize| cursor.fields.get(column).map_or("", |field| field);
        let layer = layer.map(text_of).filter(|layer| !layer.is_empty());
        let layer = layer.map_or(default_layer, |layer| reading.layout.layer(layer));
        let line = cursor
            .line
            .try_into()
            .map_err(|_| ReadError::limit("the table has 2^32 lines or more"))?;
        rows.push(Row { numbers, line, layer: layer as u32 });
        names.extend(name.map(|column| text_of(column).into()));
    }
    Ok((rows, names))
}

fn is_named_like_comment(cursor: &Rows<'_>, dialect: &Dialect<'_>) -> bool {
    dialect.delimiter != Delimiter::Blanks
        && comment_text(&cursor.fields[0]).is_some_and(|rest| !rest.starts_with(' '))
}

/// Files that were joined end to end have their header again.
fn repeats_header(cursor: &Rows<'_>, dialect: &Dialect<'_>) -> bool {
    let fields = cursor.fields.iter().map(|field| field.trim_start_matches('\u{feff}'));
    dialect.has_header && fields.eq(&dialect.columns.headings)
}

/// The fields before a comment that follows the `columns` of a row.
fn without_remark<'f, 'a>(fields: &'f [Cow<'a, str>], columns: usize) -> &'f [Cow<'a, str>] {
    if fields.get(columns).is_some_and(|field| comment_text(field).is_some()) {
        &fields[..columns]
    } else {
        fields
    }
}

#[inline]
fn numbers_of(
    cursor: &mut Rows<'_>,
    dialect: &Dialect<'_>,
    mark: DecimalMark,
) -> Result<[Decimal; 4], ReadError> {
    let Columns { numbers, headings, .. } = &dialect.columns;
    if cursor.fields.len() != headings.len() {
        fit_to_columns(cursor, dialect)?;
    }
    let mut values = [Decimal::default(); 4];
    for (value, &column) in values.iter_mut().zip(numbers) {
        let field = &cursor.fields[column];
        *value = number::parse(field, mark)
            .ok_or_else(|| not_a_number(field, &headings[column], mark))?;
    }
    Ok(values)
}

/// Allows empty fields past the last column, and delimited rows that stop before unused ones.
fn fit_to_columns(cursor: &mut Rows<'_>, dialect: &Dialect<'_>) -> Result<(), ReadError> {
    let Columns { numbers, headings, layer, .. } = &dialect.columns;
    let fields = &mut cursor.fields;
    fields.truncate(without_remark(fields, headings.len()).len());
    while fields.len() > headings.len() && fields.last().is_some_and(|field| field.is_empty()) {
        fields.pop();
    }
    if dialect.delimiter == Delimiter::Byte(b'\t') && fields.len() > headings.len() {
        fields.retain(|field| !field.is_empty());
    }
    let may_stop_early = dialect.delimiter != Delimiter::Blanks
        && numbers.iter().chain(layer).all(|&used| used < fields.len());
    if fields.len() == headings.len() || (fields.len() < headings.len() && may_stop_early) {
        return Ok(());
    }
    let expected = if dialect.has_header { "the header has" } else { "a rectangle has" };
    let plural = if fields.len() == 1 { "" } else { "s" };
    Err(ReadError::malformed(format!(
        "this row has {} field{plural}, but {expected} {}",
        fields.len(),
        headings.len()
    )))
}

fn not_a_number(field: &str, heading: &str, mark: DecimalMark) -> ReadError {
    let mark = if mark == DecimalMark::Point { "point" } else { "comma" };
    ReadError::malformed(match field {
        "" => format!("{heading} is empty"),
        _ if number::is_number(field) => {
            format!("{heading} is {}, but the table's decimal mark is a {mark}", quoted(field))
        }
        _ => format!("{heading} is {}, which is not a number", quoted(field)),
    })
}
