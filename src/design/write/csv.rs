use std::io::{self, Write};

use crate::layout::scale::{Scale, plain};

use crate::cli::output::terminal_safe;
use crate::design::sheet::{Column, Findings, Kind, Sheet, Value};

pub(crate) fn write(findings: &Findings<'_>, out: &mut dyn Write) -> anyhow::Result<()> {
    let Findings { sheet, scale, .. } = findings;
    let details = sheet
        .rows
        .first()
        .and_then(|row| row.details.as_ref())
        .filter(|_| findings.csv_lists_details);
    let mut writer = csv::Writer::from_writer(out);
    let has_names = findings.csv_has_names && Sheet::layer_column(&sheet.columns).is_some();
    // The name comes at the end, so that the other columns stay where programs expect them.
    let later = details.iter().flat_map(|it| &it.columns).filter(|it| it.is_after_name).count();
    let mut write_line = |mut fields: Vec<String>, name: Option<&str>| {
        if has_names {
            fields.insert(fields.len() - later, inert(name.unwrap_or_default()));
        }
        writer.write_record(fields).map_err(into_io)
    };
    if let Some(listing) = findings.listings.first() {
        let columns = [&sheet.columns[..1], listing.columns].concat();
        write_line(headings(&columns), Some("name"))?;
        for (index, layer) in sheet.rows.iter().enumerate() {
            listing.run(index, |row| {
                write_line(
                    fields(&columns, layer.values[..1].iter().chain(&row.values), scale),
                    layer.layer_name(),
                )
            })?;
        }
    } else if let Some(details) = details {
        let columns = [&sheet.columns[..1], &details.columns].concat();
        write_line(headings(&columns), Some("name"))?;
        for row in &sheet.rows {
            for detail in row.details.iter().flat_map(|details| &details.rows) {
                write_line(
                    fields(&columns, row.values[..1].iter().chain(&detail.values), scale),
                    detail.layer_name().or(row.layer_name()),
                )?;
            }
        }
    } else {
        write_line(headings(&sheet.columns), Some("name"))?;
        sheet.rows.iter().try_for_each(|row| {
            write_line(fields(&sheet.columns, &row.values, scale), row.layer_name())
        })?;
    }
    Ok(writer.flush()?)
}

/// Keeps the kind, by which a closed pipe is told from a fault.
pub(crate) fn into_io(error: csv::Error) -> io::Error {
    match error.into_kind() {
        csv::ErrorKind::Io(error) => error,
        other => io::Error::other(format!("{other:?}")),
    }
}

fn headings(columns: &[Column]) -> Vec<String> {
    let of = |column: &Column| match column.kind {
        Kind::Rect => column.corner_keys().into(),
        _ => [column.key.to_string()].into_iter().chain(column.micron_key()).collect::<Vec<_>>(),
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
        (Value::Number(count), Kind::Number(0) | Kind::Share(_)) => vec![plain(count)],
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
