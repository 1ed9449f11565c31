//! Results as rows under columns, which is how every writer takes them.

use std::borrow::Cow;

use bigdecimal::BigDecimal;

use super::record::{Field, Stream};
use crate::geometry::Rect;
use crate::geometry::edge::Edge;
use crate::layout::Unit;

/// Rows under common columns.
#[derive(Clone, Debug)]
pub struct Sheet {
    /// The key and the style of the rows as a whole.
    pub head: Column,
    pub columns: Vec<Column>,
    /// An empty sheet for each of the streams that every row has.
    pub listings: Vec<Sheet>,
    pub rows: Vec<Row>,
}

impl Sheet {
    pub fn new(head: Column, rows: Vec<Row>) -> Self {
        Self { head, columns: Vec::new(), listings: Vec::new(), rows }
    }

    /// A sheet of one row and no columns, for what holds for a whole run.
    pub fn of_facts() -> Self {
        Self::new(Column::new(""), vec![Row::default()])
    }

    /// Adds a column, with a value for each row.
    pub fn add<T: Field>(&mut self, column: Column, values: impl IntoIterator<Item = T>) {
        T::declare(column, self);
        self.rows.iter_mut().zip(values).for_each(|(row, value)| value.add_to(column, row));
    }

    pub fn position(&self, key: &str) -> Option<usize> {
        self.columns.iter().position(|column| column.key == key)
    }

    /// The column that the [`Alias`] of a row belongs to.
    pub fn layer_column(&self) -> Option<usize> {
        self.position("layer").or(self.position("on_layer"))
    }

    /// For formats that cannot nest: a row for each layer of a net, with its area and perimeter there.
    pub fn by_layer(&self) -> Cow<'_, Self> {
        let inner = self.rows.first().and_then(|row| row.details.as_ref());
        let Some((inner, at)) = inner.zip(self.position("area")) else {
            return Cow::Borrowed(self);
        };
        let mut flat = Self { columns: self.columns.clone(), ..Self::new(self.head, Vec::new()) };
        flat.columns.splice(at..at + 2, inner.columns.iter().copied());
        flat.columns[at].key = "on_layer";
        for net in &self.rows {
            flat.rows.extend(net.details.iter().flat_map(|it| &it.rows).map(|layer| Row {
                values: [&net.values[..at], &layer.values, &net.values[at + 2..]].concat(),
                ..layer.clone()
            }));
        }
        Cow::Owned(flat)
    }
}

/// The two ways to call a layer, as far as they are known.
#[derive(Clone, Debug)]
pub struct Alias {
    pub name: Option<String>,
    pub number: Option<String>,
}

/// The larger parts are boxed, since a listing has millions of rows without them.
#[derive(Clone, Debug, Default)]
pub struct Row {
    pub values: Vec<Value>,
    pub details: Option<Box<Sheet>>,
    pub streams: Vec<Stream<Row>>,
    pub alias: Option<Box<Alias>>,
    /// The two edges that a marker shows in place of the row's box.
    pub edges: Option<Box<[Edge; 2]>>,
    /// The unit of the row's lengths, areas and boxes, if it has any.
    pub unit: Option<Unit>,
}

impl Row {
    pub fn layer_name(&self) -> Option<&str> {
        self.alias.as_ref()?.name.as_deref()
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Column {
    pub key: &'static str,
    pub kind: Kind,
    pub shown: Shown,
    /// The most decimal places that people see of a share in percent.
    pub places: i64,
    /// Whether a float is a number without a unit, and not a share.
    pub is_plain: bool,
    pub is_in_json: bool,
    pub is_in_csv: bool,
    /// Whether CSV has the column after that of names, which so stays where programs expect it.
    pub is_after_name: bool,
    /// The key under which JSON gives the number of a stream's rows.
    pub count_key: &'static str,
}

/// When a table for people has a column.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shown {
    Always,
    UnlessBlank,
    Never,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Text,
    /// A number whose unit is this power of a length.
    Number(u8),
    /// A number from 0 to 1.
    Share,
    Rect,
}

impl Column {
    pub const fn new(key: &'static str) -> Self {
        let (kind, shown) = (Kind::Text, Shown::Always);
        Self {
            key,
            kind,
            shown,
            places: 3,
            is_plain: false,
            is_in_json: true,
            is_in_csv: true,
            is_after_name: false,
            count_key: "",
        }
    }

    pub const fn key(self, key: &'static str) -> Self {
        Self { key, ..self }
    }

    /// For a share that has to be told from a limit close to it.
    pub const fn fine(self) -> Self {
        Self { places: 7, ..self }
    }

    pub const fn plain(self) -> Self {
        Self { is_plain: true, ..self }
    }

    pub const fn optional(self) -> Self {
        Self { shown: Shown::UnlessBlank, ..self }
    }

    pub const fn for_programs(self) -> Self {
        Self { shown: Shown::Never, ..self }
    }

    pub const fn not_in_json(self) -> Self {
        Self { is_in_json: false, ..self }
    }

    pub const fn not_in_csv(self) -> Self {
        Self { is_in_csv: false, ..self }
    }

    /// Only the last columns of a sheet may have this style.
    pub const fn after_name(self) -> Self {
        Self { is_after_name: true, ..self }
    }

    pub const fn counted_as(self, count_key: &'static str) -> Self {
        Self { count_key, ..self }
    }

    /// The ending of the key under which a length, an area or a box is repeated in µm.
    pub fn micron_suffix(self) -> Option<&'static str> {
        match self.kind {
            Kind::Number(1) | Kind::Rect => Some("_um"),
            Kind::Number(2) => Some("_um2"),
            _ => None,
        }
    }
}

/// Lengths, areas and boxes count steps of the layout's grid.
#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Missing,
    Flag(bool),
    Text(String),
    Names(Vec<String>),
    Number(BigDecimal),
    Rect(Rect<i64>),
}

impl Value {
    /// A number with the digits that it is displayed with.
    pub fn number(number: impl ToString) -> Self {
        number.to_string().parse().map_or(Self::Missing, Self::Number)
    }

    pub fn as_rect(&self) -> Option<Rect<i64>> {
        if let Self::Rect(rect) = self { Some(*rect) } else { None }
    }

    pub fn as_number(&self) -> Option<&BigDecimal> {
        if let Self::Number(number) = self { Some(number) } else { None }
    }
}
