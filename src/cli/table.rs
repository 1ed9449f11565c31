//! Tables for people: lengths in µm, digits in groups, decimal points in line.

use std::io::{self, Write};

use bigdecimal::{BigDecimal, Zero};
use thousands::Separable;
use unicode_width::UnicodeWidthStr;

use crate::design::sheet::{Column, Kind, Row, Sheet, Shown, Value};
use crate::design::write::Document;
use crate::design::write::text::{fact, terminal_safe, text_of, unit};
use crate::layout::scale::Scale;

const GUTTER: &str = "   ";

/// A listing is lined up in batches of this many rows.
const ROWS_PER_BATCH: usize = 1000;

pub struct Table {
    pub document: Document,
    pub shows_facts: bool,
    /// The title of the last stream of each row, and the column for the number of its rows.
    pub listing: Option<(&'static str, Column)>,
    /// For each row, the title of its details, if they are to be shown.
    pub titles: Vec<Option<String>>,
    /// Further sheets, each under its title.
    pub appendices: Vec<(String, Sheet)>,
    /// What stands in place of a sheet without rows.
    pub if_empty: &'static str,
    /// The closing lines.
    pub remarks: Vec<String>,
}

impl Table {
    pub fn new(document: Document, remarks: Vec<String>) -> Self {
        let shows_facts = document.facts.position("region").is_some();
        Self {
            document,
            shows_facts,
            listing: None,
            titles: Vec::new(),
            appendices: Vec::new(),
            if_empty: "No shapes.",
            remarks,
        }
    }

    pub fn write(self, out: &mut dyn Write) -> anyhow::Result<()> {
        let Document { mut sheet, facts, ref scale, .. } = self.document;
        if self.shows_facts {
            write_facts(&facts, scale, out)?;
        }
        if let Some(((title, count), listing)) = self.listing.zip(sheet.listings.pop()) {
            let counts = sheet
                .rows
                .iter()
                .map(|layer| write_listing(title, layer, listing.clone(), scale, out));
            let counts = counts.collect::<anyhow::Result<Vec<_>>>()?;
            sheet.add(count, counts);
        }
        if sheet.rows.is_empty() {
            writeln!(out, "{}", self.if_empty)?;
        } else {
            write_sheet(&sheet, scale, out)?;
        }
        let titled = sheet
            .rows
            .iter()
            .zip(&self.titles)
            .filter_map(|(row, title)| row.details.as_ref().zip(title.as_ref()));
        for (details, title) in titled.filter(|(details, _)| !details.rows.is_empty()) {
            writeln!(out, "\n{}", terminal_safe(title))?;
            write_sheet(&details.by_layer(), scale, out)?;
        }
        for (title, sheet) in &self.appendices {
            writeln!(out, "\n{}", terminal_safe(title))?;
            if !sheet.rows.is_empty() {
                write_sheet(sheet, scale, out)?;
            }
        }
        Ok(self
            .remarks
            .iter()
            .try_for_each(|remark| writeln!(out, "\n{}", terminal_safe(remark)))?)
    }
}

/// Prints the last stream of a layer's row through an empty `batch`, and returns its length.
fn write_listing(
    title: &str,
    layer: &Row,
    mut batch: Sheet,
    scale: &Scale,
    out: &mut dyn Write,
) -> anyhow::Result<u64> {
    let mut flush = |batch: &mut Sheet| {
        let other = aliases(layer, 0).into_iter().find(|other| *other != Value::Missing);
        let other = other.map(|other| format!(" ({})", text_of(&other))).unwrap_or_default();
        writeln!(out, "{title} on {}{other}", text_of(&layer.values[0]))?;
        write_sheet(batch, scale, out)?;
        batch.rows.clear();
        anyhow::Ok(writeln!(out)?)
    };
    let Some(stream) = layer.streams.last() else { return Ok(0) };
    let count = stream.try_for_each(|row| {
        batch.rows.push(row);
        if batch.rows.len() == ROWS_PER_BATCH { flush(&mut batch) } else { Ok(()) }
    })?;
    if !batch.rows.is_empty() {
        flush(&mut batch)?;
    }
    Ok(count)
}

/// The name and the number of a row's layer, unless its column already says so.
fn aliases(row: &Row, column: usize) -> [Value; 2] {
    let both = row.alias.as_ref().map_or([None, None], |it| [it.name.clone(), it.number.clone()]);
    both.map(|it| {
        it.map(Value::Text).filter(|it| *it != row.values[column]).unwrap_or(Value::Missing)
    })
}

fn write_facts(facts: &Sheet, scale: &Scale, out: &mut dyn Write) -> io::Result<()> {
    let all = facts.columns.iter().zip(&facts.rows[0].values);
    let shown =
        all.filter(|&(column, value)| *value != Value::Missing && is_shown(*column, [value]));
    let width = shown.clone().map(|(column, _)| column.key.len()).max().unwrap_or(0);
    for (column, value) in shown {
        writeln!(
            out,
            "{:width$}{GUTTER}{}",
            column.key.replace('_', " "),
            fact(*column, value, scale)
        )?;
    }
    writeln!(out)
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
            Kind::Share => {
                let percent = |value: &&Value| {
                    Some((value.as_number()? * BigDecimal::from(100)).round(column.places))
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
        if sheet.layer_column() == Some(index) {
            let aliases: Vec<_> = sheet.rows.iter().map(|row| aliases(row, index)).collect();
            for (which, key) in ["name", "number"].into_iter().enumerate() {
                let values: Vec<&Value> = aliases.iter().map(|both| &both[which]).collect();
                if values.iter().any(|&value| *value != Value::Missing) {
                    columns.extend(Printed::of(Column::new(key), &values, scale));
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
