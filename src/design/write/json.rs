//! One JSON object, written as it goes, since a listing may not fit in memory.

use std::io::{self, Write};

use crate::layout::scale::{Scale, plain};
use bigdecimal::BigDecimal;

use crate::design::sheet::{Column, Findings, Kind, Row, Sheet, Value};

pub(crate) fn write(findings: &Findings<'_>, out: &mut dyn Write) -> anyhow::Result<()> {
    let scale = &findings.scale;
    let mut object = Nest::open(out, "{")?;
    number(object.key("dbu_um")?, scale.microns.as_ref())?;
    object.field(Column::text("top"), &findings.top.as_deref().into(), scale)?;
    object.field(Column::text("warnings"), &Value::Names(findings.warnings.clone()), scale)?;
    findings.facts.iter().try_for_each(|(column, value)| object.field(*column, value, scale))?;

    let mut layers = Nest::open(object.key(findings.sheet.key)?, "[")?;
    for (index, row) in findings.sheet.rows.iter().enumerate() {
        let mut layer = open_row(layers.item()?, &findings.sheet.columns, row, scale)?;
        for listing in &findings.listings {
            let mut list = Nest::open(layer.key(listing.key)?, "[")?;
            let count = listing.run(index, |row| {
                open_row(list.item()?, listing.columns, &row, scale)?.close("}")
            })?;
            list.close("]")?;
            layer.field(listing.count, &count.into(), scale)?;
        }
        layer.close("}")?;
    }
    layers.close("]")?;
    Ok(object.close("}\n")?)
}

fn open_row<'a>(
    out: &'a mut dyn Write,
    columns: &[Column],
    row: &Row,
    scale: &Scale,
) -> io::Result<Nest<'a>> {
    let mut object = Nest::open(out, "{")?;
    let named = row.alias.as_ref().and_then(|_| Sheet::layer_column(columns));
    for (index, (column, value)) in columns.iter().zip(&row.values).enumerate() {
        if column.is_in_json {
            object.field(*column, value, scale)?;
        }
        if named == Some(index) {
            object.field(Column::text("name"), &row.layer_name().into(), scale)?;
        }
    }
    row.details.iter().try_for_each(|details| object.sheet(details, scale))?;
    Ok(object)
}

/// Every digit is kept, also of a number that no float holds.
fn number(out: &mut dyn Write, value: Option<&BigDecimal>) -> io::Result<()> {
    out.write_all(value.map_or("null".into(), plain).as_bytes())
}

/// An object or array that is being written.
struct Nest<'a> {
    out: &'a mut dyn Write,
    is_empty: bool,
}

impl<'a> Nest<'a> {
    fn open(out: &'a mut dyn Write, bracket: &str) -> io::Result<Self> {
        out.write_all(bracket.as_bytes())?;
        Ok(Self { out, is_empty: true })
    }

    fn close(self, bracket: &str) -> io::Result<()> {
        self.out.write_all(bracket.as_bytes())
    }

    fn item(&mut self) -> io::Result<&mut dyn Write> {
        if !std::mem::take(&mut self.is_empty) {
            self.out.write_all(b",")?;
        }
        Ok(self.out)
    }

    fn key(&mut self, key: &str) -> io::Result<&mut dyn Write> {
        write!(self.item()?, "\"{key}\":")?;
        Ok(self.out)
    }

    fn sheet(&mut self, sheet: &Sheet, scale: &Scale) -> io::Result<()> {
        let mut rows = Nest::open(self.key(sheet.key)?, "[")?;
        sheet
            .rows
            .iter()
            .try_for_each(|row| open_row(rows.item()?, &sheet.columns, row, scale)?.close("}"))?;
        rows.close("]")
    }

    fn field(&mut self, column: Column, value: &Value, scale: &Scale) -> io::Result<()> {
        let power = if let Kind::Number(power) = column.kind { power } else { 0 };
        let out = self.key(column.key)?;
        match value {
            Value::Missing => number(out, None)?,
            Value::Flag(flag) => write!(out, "{flag}")?,
            Value::Text(text) => serde_json::to_writer(out, text)?,
            Value::Names(names) => serde_json::to_writer(out, names)?,
            Value::Number(steps) => number(out, Some(&scale.in_file_units(steps, power)))?,
            Value::Rect(rect) => corners(out, &scale.corners_in_file_units(*rect))?,
        }
        let Some(key) = column.micron_key() else { return Ok(()) };
        let out = self.key(&key)?;
        match value.as_rect().filter(|_| scale.microns.is_some()) {
            Some(rect) => corners(out, &rect.corners().map(|it| scale.for_people(&it.into(), 1))),
            None => {
                number(out, value.as_number().and_then(|it| scale.in_microns(it, power)).as_ref())
            }
        }
    }
}

fn corners(out: &mut dyn Write, corners: &[BigDecimal; 4]) -> io::Result<()> {
    write!(out, "[{}]", corners.each_ref().map(plain).join(","))
}
