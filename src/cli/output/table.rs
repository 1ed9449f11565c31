//! Tables for people: lengths in µm, digits in groups, decimal points in line.

use std::io::{self, Write};

use crate::layout::scale::{Scale, plain};
use bigdecimal::{BigDecimal, Zero};
use thousands::Separable;
use unicode_width::UnicodeWidthStr;

use crate::cli::output::terminal_safe;
use crate::design::sheet::{Column, Findings, Kind, Listing, Row, Sheet, Shown, Value};

const GUTTER: &str = "   ";

/// A listing is lined up in batches of this many rows.
const ROWS_PER_BATCH: usize = 1000;

pub(crate) fn write(findings: &Findings<'_>, out: &mut dyn Write) -> anyhow::Result<()> {
    let Findings { sheet, scale, .. } = findings;
    if findings.shows_facts {
        write_facts(findings, out)?;
        writeln!(out)?;
    }
    let counted = findings
        .listings
        .first()
        .map(|listing| write_listing(listing, sheet, scale, out))
        .transpose()?;
    if sheet.rows.is_empty() {
        writeln!(out, "{}", findings.if_empty)?;
    } else {
        write_sheet(counted.as_ref().unwrap_or(sheet), scale, out)?;
    }
    let details = sheet.rows.iter().filter_map(|row| row.details.as_ref());
    for details in details.filter(|details| !details.rows.is_empty()) {
        writeln!(out, "\n{}", terminal_safe(&details.title))?;
        write_sheet(details, scale, out)?;
    }
    Ok(findings
        .remarks
        .iter()
        .try_for_each(|remark| writeln!(out, "\n{}", terminal_safe(remark)))?)
}

/// Returns the layers, with the number of rows that each had.
fn write_listing(
    listing: &Listing<'_>,
    layers: &Sheet,
    scale: &Scale,
    out: &mut dyn Write,
) -> anyhow::Result<Sheet> {
    let mut counted = Sheet::new(layers.key, &[&layers.columns[..], &[listing.count]].concat());
    for (index, layer) in layers.rows.iter().enumerate() {
        let mut batch = Sheet::new("", listing.columns);
        let mut flush = |batch: &mut Sheet| {
            let other = aliases(layer, 0).into_iter().find(|other| *other != Value::Missing);
            let other = other.map(|other| format!(" ({})", text_of(&other))).unwrap_or_default();
            writeln!(out, "{} on {}{other}", listing.title, text_of(&layer.values[0]))?;
            write_sheet(batch, scale, out)?;
            batch.rows.clear();
            writeln!(out)
        };
        let count = listing.run(index, |row| {
            batch.rows.push(row);
            if batch.rows.len() == ROWS_PER_BATCH { flush(&mut batch) } else { Ok(()) }
        })?;
        if !batch.rows.is_empty() {
            flush(&mut batch)?;
        }
        let values = [&layer.values[..], &[count.into()]].concat();
        counted.rows.push(Row { alias: layer.alias.clone(), ..Row::new(values) });
    }
    Ok(counted)
}

/// The name and the number of a row's layer, unless its column already says so.
fn aliases(row: &Row, column: usize) -> [Value; 2] {
    let both =
        row.alias.as_ref().map_or([None; 2], |it| [it.name.as_deref(), it.number.as_deref()]);
    both.map(Value::from).map(|it| if it == row.values[column] { Value::Missing } else { it })
}

fn write_facts(findings: &Findings<'_>, out: &mut dyn Write) -> io::Result<()> {
    let scale = &findings.scale;
    let mut lines: Vec<(String, String)> = Vec::new();
    for (column, value) in
        findings.facts.iter().filter(|(column, value)| is_shown(*column, [value]))
    {
        if *value != Value::Missing {
            lines.push((column.key.replace('_', " "), fact(*column, value, scale)));
        }
    }
    let width = lines.iter().map(|(key, _)| key.len()).max().unwrap_or(0);
    lines.iter().try_for_each(|(key, text)| writeln!(out, "{key:width$}{GUTTER}{text}"))
}

/// One value on its own, with its unit.
pub(crate) fn fact(column: Column, value: &Value, scale: &Scale) -> String {
    match (value, column.kind) {
        (Value::Rect(rect), _) => {
            let [x0, y0, x1, y1] = rect.corners().map(|steps| scale.for_people(&steps.into(), 1));
            let [width, height] =
                [&x1 - &x0, &y1 - &y0].map(|length| plain(&length).separate_with_commas());
            let [x0, y0, x1, y1] = [x0, y0, x1, y1].each_ref().map(plain);
            format!(
                "{width} × {height}{}, from ({x0}, {y0}) to ({x1}, {y1})",
                unit(scale, 1, " ", "")
            )
        }
        (Value::Number(steps), Kind::Number(power)) => {
            plain(&scale.for_people(steps, power)).separate_with_commas()
                + &unit(scale, power, " ", "")
        }
        (Value::Number(share), Kind::Share(places)) => {
            format!("{}%", plain(&(share * BigDecimal::from(100)).round(places)))
        }
        _ => text_of(value),
    }
}

fn is_shown<'a>(column: Column, values: impl IntoIterator<Item = &'a Value>) -> bool {
    let says_something = |value: &Value| match value {
        Value::Missing => false,
        Value::Number(number) => !number.is_zero(),
        Value::Names(names) => !names.is_empty(),
        _ => true,
    };
    column.shown == Shown::Always
        || (column.shown == Shown::UnlessBlank && values.into_iter().any(says_something))
}

fn unit(scale: &Scale, power: u8, before: &str, after: &str) -> String {
    match (&scale.microns, power) {
        (Some(_), 1) => format!("{before}µm{after}"),
        (Some(_), 2) => format!("{before}µm²{after}"),
        _ => String::new(),
    }
}

fn text_of(value: &Value) -> String {
    match value {
        Value::Flag(flag) => (if *flag { "yes" } else { "NO" }).into(),
        Value::Text(text) => terminal_safe(text).into(),
        Value::Names(names) => terminal_safe(&names.join(", ")).into(),
        _ => "-".into(),
    }
}

/// A column as it is printed, with its heading first.
struct Printed {
    cells: Vec<String>,
    is_left_aligned: bool,
}

impl Printed {
    /// All numbers get the decimal places of the one that needs most, so none is rounded.
    fn numbers(heading: String, numbers: &[Option<BigDecimal>]) -> Self {
        let places =
            numbers.iter().flatten().map(|number| number.normalized().fractional_digit_count());
        let places = places.max().unwrap_or(0).max(0);
        let cell = |number: &Option<BigDecimal>| {
            number.as_ref().map_or("-".into(), |number| {
                number.with_scale(places).to_plain_string().separate_with_commas()
            })
        };
        Self {
            cells: [heading].into_iter().chain(numbers.iter().map(cell)).collect(),
            is_left_aligned: false,
        }
    }

    fn of(column: Column, values: &[&Value], scale: &Scale) -> Vec<Self> {
        let heading = |name: &str, power| name.replace('_', " ") + &unit(scale, power, " (", ")");
        let numbers = |name, power, steps: &dyn Fn(&Value) -> Option<BigDecimal>| {
            let numbers: Vec<_> =
                values.iter().map(|value| Some(scale.for_people(&steps(value)?, power))).collect();
            Self::numbers(heading(name, power), &numbers)
        };
        match column.kind {
            Kind::Text => {
                let cells = [heading(column.key, 0)]
                    .into_iter()
                    .chain(values.iter().map(|value| text_of(value)));
                vec![Self { cells: cells.collect(), is_left_aligned: true }]
            }
            Kind::Number(power) => {
                vec![numbers(column.key, power, &|value| value.as_number().cloned())]
            }
            Kind::Share(places) => {
                let percent = |value: &&Value| {
                    Some((value.as_number()? * BigDecimal::from(100)).round(places))
                };
                vec![Self::numbers(
                    heading(column.key, 0) + " (%)",
                    &values.iter().map(percent).collect::<Vec<_>>(),
                )]
            }
            Kind::Rect => (["x0", "y0", "x1", "y1"].into_iter().enumerate())
                .map(|(corner, name)| {
                    numbers(name, 1, &|value| Some(value.as_rect()?.corners()[corner].into()))
                })
                .collect(),
        }
    }
}

fn write_sheet(sheet: &Sheet, scale: &Scale, out: &mut dyn Write) -> io::Result<()> {
    let mut columns = Vec::new();
    for (index, &column) in sheet.columns.iter().enumerate() {
        let values: Vec<&Value> = sheet.rows.iter().map(|row| &row.values[index]).collect();
        if is_shown(column, values.iter().copied()) {
            columns.extend(Printed::of(column, &values, scale));
        }
        if Sheet::layer_column(&sheet.columns) == Some(index) {
            let aliases: Vec<_> = sheet.rows.iter().map(|row| aliases(row, index)).collect();
            for (which, key) in ["name", "number"].into_iter().enumerate() {
                let values: Vec<&Value> = aliases.iter().map(|both| &both[which]).collect();
                if values.iter().any(|&value| *value != Value::Missing) {
                    columns.extend(Printed::of(Column::text(key), &values, scale));
                }
            }
        }
    }
    let width = |column: &Printed| column.cells.iter().map(|cell| cell.width()).max().unwrap_or(0);
    let widths: Vec<usize> = columns.iter().map(width).collect();
    for line in 0..=sheet.rows.len() {
        let padded = columns.iter().zip(&widths).map(|(column, width)| {
            let cell = &column.cells[line];
            let padding = " ".repeat(width - cell.width());
            if column.is_left_aligned { format!("{cell}{padding}") } else { padding + cell }
        });
        writeln!(out, "{}", padded.collect::<Vec<_>>().join(GUTTER).trim_end())?;
        if line == 0 {
            let rules: Vec<String> = widths.iter().map(|&width| "─".repeat(width)).collect();
            writeln!(out, "{}", rules.join(GUTTER))?;
        }
    }
    Ok(())
}
