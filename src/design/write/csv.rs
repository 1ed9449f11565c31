//! Findings as CSV: a line for each row, or for each thing that the rows list.

use std::borrow::Cow;
use std::io::{self, Write};

use super::Document;
use super::text::terminal_safe;
use crate::design::sheet::{Column, Kind, Row, Sheet, Value};
use crate::layout::scale::{Scale, plain};

pub fn write(document: &Document, out: &mut dyn Write) -> anyhow::Result<()> {
    let Document { sheet, scale, .. } = document;
    let inner = sheet.listings.first().map(Cow::Borrowed).or_else(|| details(sheet.rows.first()?));
    let own = if inner.is_some() { 1 } else { sheet.columns.len() };
    let columns = [&sheet.columns[..own], inner.as_ref().map_or(&[], |it| &it.columns)].concat();

    let mut writer = csv::Writer::from_writer(out);
    let has_names = document.has_technology && sheet.layer_column().is_some();
    // The name comes at the end, so that the other columns stay where programs expect them.
    let later = columns.iter().filter(|column| column.is_after_name).count();
    let mut write_line = |mut fields: Vec<String>, name: Option<&str>| {
        if has_names {
            fields.insert(fields.len() - later, inert(name.unwrap_or_default()));
        }
        anyhow::Ok(writer.write_record(fields).map_err(into_io)?)
    };
    write_line(headings(&columns), Some("name"))?;
    for row in &sheet.rows {
        let mut write_row = |listed: &Row| {
            let fields = fields(&columns, row.values[..own].iter().chain(&listed.values), scale);
            write_line(fields, listed.layer_name().or(row.layer_name()))
        };
        match (row.streams.first(), details(row)) {
            (Some(stream), _) => stream.try_for_each(|listed| write_row(&listed)).map(drop),
            (None, Some(details)) => details.rows.iter().try_for_each(write_row),
            (None, None) => write_row(&Row::default()),
        }?;
    }
    Ok(writer.flush()?)
}

fn details(row: &Row) -> Option<Cow<'_, Sheet>> {
    row.details.as_deref().filter(|details| details.head.is_in_csv).map(Sheet::by_layer)
}

/// Keeps the kind of an I/O error, by which a closed pipe is told from a fault.
pub(crate) fn into_io(error: csv::Error) -> io::Error {
    match error.into_kind() {
        csv::ErrorKind::Io(error) => error,
        other => io::Error::other(format!("{other:?}")),
    }
}

fn headings(columns: &[Column]) -> Vec<String> {
    let of = |column: &Column| {
        // The corners of `a_box` are `a_x0` and so on.
        let (stem, endings) = match column.kind {
            Kind::Rect => (column.key.trim_end_matches("box"), vec!["x0", "y0", "x1", "y1"]),
            _ => (column.key, [""].into_iter().chain(column.micron_suffix()).collect()),
        };
        endings.into_iter().map(move |ending| [stem, ending].concat())
    };
    columns.iter().flat_map(of).collect()
}

fn fields<'a>(
    columns: &[Column],
    values: impl IntoIterator<Item = &'a Value>,
    scale: &Scale,
) -> Vec<String> {
    let of = |(column, value): (&Column, &Value)| match (value, column.kind) {
        (Value::Text(text), _) => vec![inert(text)],
        (Value::Flag(flag), _) => vec![flag.to_string()],
        (Value::Number(count), Kind::Number(0) | Kind::Share) => vec![plain(count)],
        (Value::Number(steps), Kind::Number(power)) => {
            let microns = scale.in_microns(steps, power).as_ref().map(plain).unwrap_or_default();
            vec![plain(&scale.in_file_units(steps, power)), microns]
        }
        (Value::Rect(rect), _) => scale.corners_in_file_units(*rect).iter().map(plain).collect(),
        _ => vec![String::new(); headings(&[*column]).len()],
    };
    columns.iter().zip(values).flat_map(of).collect()
}

/// A spreadsheet runs text that begins like a formula, unless an apostrophe comes first.
pub(crate) fn inert(text: &str) -> String {
    let text = terminal_safe(text);
    if text.trim_start().starts_with(['=', '+', '-', '@']) {
        format!("'{text}")
    } else {
        text.into()
    }
}
