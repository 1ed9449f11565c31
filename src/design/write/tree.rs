//! Findings as nested keys and values, with every length and area repeated in µm.
//!
//! They are emitted as events, which JSON prints as they come and a [`Tree`] collects.

use bigdecimal::BigDecimal;

use super::Document;
use crate::design::sheet::{Column, Kind, Row, Sheet, Value};
use crate::layout::Unit;
use crate::layout::scale::{Scale, plain};

pub enum Event<'e> {
    BeginMap,
    EndMap,
    BeginList,
    EndList,
    /// A key and its ending.
    Key(&'static str, &'static str),
    Null,
    Flag(bool),
    Text(&'e str),
    Number(&'e BigDecimal),
}

pub type Sink<'s> = dyn FnMut(Event<'_>) -> anyhow::Result<()> + 's;

impl Document {
    pub fn emit(&self, sink: &mut Sink<'_>) -> anyhow::Result<()> {
        let mut emitter = Emitter { scale: &self.scale, sink };
        (emitter.sink)(Event::BeginMap)?;
        emitter.number(["dbu_um", ""], self.scale.microns.as_ref())?;
        emitter.field(Column::new("top"), &self.top.clone().map_or(Value::Missing, Value::Text))?;
        emitter.field(Column::new("warnings"), &Value::Names(self.warnings.clone()))?;
        emitter.fields(&self.facts, &self.facts.rows[0])?;
        [&self.sheet].into_iter().chain(&self.annex).try_for_each(|it| emitter.sheet(it))?;
        (emitter.sink)(Event::EndMap)
    }
}

struct Emitter<'e, 's> {
    scale: &'e Scale,
    sink: &'e mut Sink<'s>,
}

impl Emitter<'_, '_> {
    fn list<T>(
        &mut self,
        [key, ending]: [&'static str; 2],
        items: impl FnOnce(&mut Self) -> anyhow::Result<T>,
    ) -> anyhow::Result<T> {
        (self.sink)(Event::Key(key, ending))?;
        (self.sink)(Event::BeginList)?;
        let result = items(self)?;
        (self.sink)(Event::EndList).map(|()| result)
    }

    fn sheet(&mut self, sheet: &Sheet) -> anyhow::Result<()> {
        self.list([sheet.head.key, ""], |emitter| {
            sheet.rows.iter().try_for_each(|row| emitter.row(sheet, row))
        })
    }

    fn row(&mut self, sheet: &Sheet, row: &Row) -> anyhow::Result<()> {
        (self.sink)(Event::BeginMap)?;
        self.fields(sheet, row)?;
        row.details.iter().try_for_each(|details| self.sheet(details))?;
        for (listing, stream) in
            sheet.listings.iter().zip(&row.streams).filter(|it| it.0.head.is_in_json)
        {
            let count = self.list([listing.head.key, ""], |emitter| {
                stream.try_for_each(|row| emitter.row(listing, &row))
            })?;
            self.number([listing.head.count_key, ""], Some(&count.into()))?;
        }
        (self.sink)(Event::EndMap)
    }

    fn fields(&mut self, sheet: &Sheet, row: &Row) -> anyhow::Result<()> {
        for (&column, value) in sheet.columns.iter().zip(&row.values) {
            self.field(column, value)?;
            if column.key == "layer" {
                self.entry(["name", ""], row.layer_name().map_or(Event::Null, Event::Text))?;
            }
        }
        Ok(())
    }

    fn field(&mut self, column: Column, value: &Value) -> anyhow::Result<()> {
        let (scale, key) = (self.scale, [column.key, ""]);
        let power = if let Kind::Number(power) = column.kind { power } else { 0 };
        match value {
            Value::Missing => self.entry(key, Event::Null),
            Value::Flag(flag) => self.entry(key, Event::Flag(*flag)),
            Value::Text(text) => self.entry(key, Event::Text(text)),
            Value::Names(names) => {
                self.list(key, |it| names.iter().try_for_each(|name| (it.sink)(Event::Text(name))))
            }
            Value::Number(steps) => self.number(key, Some(&scale.in_file_units(steps, power))),
            Value::Rect(rect) => self.corners(key, &scale.corners_in_file_units(*rect)),
        }?;
        let Some(key) = column.micron_suffix().map(|ending| [column.key, ending]) else {
            return Ok(());
        };
        match value.as_rect().filter(|_| scale.microns.is_some()) {
            Some(rect) => self.corners(key, &scale.corners_for_people(rect)),
            None => self
                .number(key, value.as_number().and_then(|it| scale.in_microns(it, power)).as_ref()),
        }
    }

    fn corners(&mut self, key: [&'static str; 2], corners: &[BigDecimal; 4]) -> anyhow::Result<()> {
        self.list(key, |emitter| {
            corners.iter().try_for_each(|it| (emitter.sink)(Event::Number(it)))
        })
    }

    fn number(
        &mut self,
        key: [&'static str; 2],
        number: Option<&BigDecimal>,
    ) -> anyhow::Result<()> {
        self.entry(key, number.map_or(Event::Null, Event::Number))
    }

    fn entry(&mut self, [key, ending]: [&'static str; 2], value: Event<'_>) -> anyhow::Result<()> {
        (self.sink)(Event::Key(key, ending))?;
        (self.sink)(value)
    }
}

/// Nested values. Whole numbers are exact, and others are the nearest float.
#[derive(Clone, Debug, PartialEq)]
#[doc(hidden)]
pub enum Tree {
    Null,
    Flag(bool),
    Text(String),
    Natural(u128),
    Negative(i64),
    Float(f64),
    List(Vec<Tree>),
    Map(Vec<(String, Tree)>),
}

impl Tree {
    pub(crate) fn of(
        emit: impl FnOnce(&mut Sink<'_>) -> anyhow::Result<()>,
    ) -> anyhow::Result<Self> {
        let (mut open, mut root) = (Vec::new(), Self::Null);
        emit(&mut |event| {
            let complete = match event {
                Event::BeginMap | Event::BeginList => {
                    open.push(if let Event::BeginMap = event {
                        Self::Map(Vec::new())
                    } else {
                        Self::List(Vec::new())
                    });
                    return Ok(());
                }
                Event::EndMap | Event::EndList => open.pop().unwrap_or(Self::Null),
                Event::Null | Event::Key(..) => Self::Null,
                Event::Flag(flag) => Self::Flag(flag),
                Event::Text(text) => Self::Text(text.into()),
                Event::Number(number) => {
                    let text = plain(number);
                    let whole = text
                        .parse()
                        .map(Self::Natural)
                        .or_else(|_| text.parse().map(Self::Negative));
                    whole.or_else(|_| text.parse().map(Self::Float))?
                }
            };
            match (open.last_mut(), event) {
                (Some(Self::Map(entries)), Event::Key(key, ending)) => {
                    entries.push(([key, ending].concat(), complete))
                }
                (Some(Self::Map(entries)), _) => entries
                    .last_mut()
                    .into_iter()
                    .zip([complete])
                    .for_each(|(entry, it)| entry.1 = it),
                (Some(Self::List(items)), _) => items.push(complete),
                _ => root = complete,
            }
            Ok(())
        })?;
        Ok(root)
    }

    /// The first row of a sheet.
    pub(crate) fn of_row(sheet: &Sheet) -> anyhow::Result<Self> {
        let scale = &Scale::new(sheet.rows[0].unit.unwrap_or(Unit::unitless(1)));
        Self::of(|sink| Emitter { scale, sink }.row(sheet, &sheet.rows[0]))
    }
}

impl serde::Serialize for Tree {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match *self {
            Self::Null => serializer.serialize_none(),
            Self::Flag(flag) => serializer.serialize_bool(flag),
            Self::Text(ref text) => serializer.serialize_str(text),
            // Many formats have no integers of 128 bits.
            Self::Natural(number) => match number.try_into() {
                Ok(narrow) => serializer.serialize_u64(narrow),
                Err(_) => serializer.serialize_u128(number),
            },
            Self::Negative(number) => serializer.serialize_i64(number),
            Self::Float(number) => serializer.serialize_f64(number),
            Self::List(ref items) => serializer.collect_seq(items),
            Self::Map(ref entries) => {
                serializer.collect_map(entries.iter().map(|(key, value)| (key, value)))
            }
        }
    }
}
