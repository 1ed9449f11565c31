use std::io::{self, Write};

use bigdecimal::BigDecimal;
use serde_json::{Map, Value as Json};

use super::report::{Column, Kind, Report, Sheet, Value};
use super::scale::{Scale, plain};

pub(super) fn write(report: &Report, out: &mut impl Write) -> io::Result<()> {
    let scale = &report.scale;
    let mut object = Map::new();
    object.insert("dbu_um".into(), scale.microns.as_ref().map(number).into());
    object.insert("top".into(), report.top.clone().into());
    object.insert("warnings".into(), report.warnings.clone().into());
    report.facts.iter().for_each(|(column, value)| insert(&mut object, *column, value, scale));
    insert_sheet(&mut object, &report.sheet, scale);
    serde_json::to_writer(&mut *out, &object)?;
    writeln!(out)
}

/// Every digit is kept, also of a number that no float holds.
fn number(value: &BigDecimal) -> Json {
    plain(value).parse().map_or(Json::Null, Json::Number)
}

fn insert_sheet(object: &mut Map<String, Json>, sheet: &Sheet, scale: &Scale) {
    let rows = sheet.rows.iter().map(|row| {
        let mut object = Map::new();
        sheet
            .columns
            .iter()
            .zip(&row.values)
            .for_each(|(column, value)| insert(&mut object, *column, value, scale));
        row.details.iter().for_each(|details| insert_sheet(&mut object, details, scale));
        Json::Object(object)
    });
    object.insert(sheet.key.into(), rows.collect());
}

fn insert(object: &mut Map<String, Json>, column: Column, value: &Value, scale: &Scale) {
    let power = if let Kind::Number(power) = column.kind { power } else { 0 };
    let json = match value {
        Value::Missing => Json::Null,
        Value::Text(text) => text.as_str().into(),
        Value::Names(names) => names.clone().into(),
        Value::Number(steps) => number(&scale.in_file_units(steps, power)),
        Value::Rect(rect) => scale.corners_in_file_units(*rect).iter().map(number).collect(),
    };
    object.insert(column.key.into(), json);
    if let Some(key) = column.micron_key() {
        let microns = value.as_number().and_then(|steps| scale.in_microns(steps, power));
        object.insert(key, microns.as_ref().map(number).into());
    }
}
