//! What a command found, before it is printed in any style.

use std::io;

use crate::Rect;
use crate::analysis::Amount;
use crate::layout::scale::Scale;
use crate::parallel;
use bigdecimal::BigDecimal;

pub struct Findings<'a> {
    pub(crate) scale: Scale,
    pub(crate) top: Option<String>,
    pub warnings: Vec<String>,
    /// What holds for the whole run.
    pub(crate) facts: Vec<(Column, Value)>,
    /// Whether people see the facts too, and not only JSON.
    pub shows_facts: bool,
    pub sheet: Sheet,
    /// Whether CSV has a line for each row of the details, instead of one for each layer.
    pub csv_lists_details: bool,
    pub listings: Vec<Listing<'a>>,
    /// Closing lines for people.
    pub remarks: Vec<String>,
    /// What people read in place of a sheet without rows.
    pub if_empty: &'static str,
    /// Advice, which goes to standard error.
    pub note: Option<String>,
    /// Whether CSV ends with a column of the layers' names.
    pub csv_has_names: bool,
    /// False if a limit that the user set is violated.
    pub passes: bool,
}

impl Findings<'_> {
    pub fn new(scale: Scale, top: Option<&str>, sheet: Sheet) -> Self {
        Self {
            scale,
            top: top.map(String::from),
            warnings: Vec::new(),
            facts: Vec::new(),
            shows_facts: false,
            sheet,
            csv_lists_details: false,
            listings: Vec::new(),
            passes: true,
            remarks: Vec::new(),
            if_empty: "No shapes.",
            note: None,
            csv_has_names: false,
        }
    }

    pub fn add_fact(&mut self, column: Column, value: impl Into<Value>) {
        self.facts.push((column, value.into()));
    }

    pub fn name_layers(&mut self, alias_of: &dyn Fn(&str) -> Alias) {
        self.sheet.name_layers(alias_of);
    }

    /// Judges one figure of each layer, such as "pairs", if the user has set a limit to it.
    pub fn judge(&mut self, what: &str, figures: impl IntoIterator<Item = u64>, most: Option<u64>) {
        let Some(most) = most else { return };
        let failing = figures.into_iter().filter(|&figure| figure > most).count();
        self.passes = failing == 0;
        self.add_fact(Column::count("max").for_programs(), most);
        self.add_fact(Column::text("passes").for_programs(), Value::Flag(failing == 0));
        self.remarks.push(match failing {
            0 => format!("PASS: no layer has more than {most} {what}."),
            _ => format!(
                "FAIL: more than {most} {what} on {failing} of {} layers.",
                self.sheet.rows.len()
            ),
        });
    }
}

/// Passes each row of one layer, by its index, to a printer.
type Produce<'a> = dyn Fn(usize, &mut dyn FnMut(Row) -> io::Result<()>) -> anyhow::Result<()> + 'a;

/// Rows for each layer that are too many to hold, and so are printed as they are found.
pub struct Listing<'a> {
    /// The key of the rows in JSON.
    pub key: &'static str,
    pub title: &'static str,
    pub columns: &'static [Column],
    /// The column that each layer gains for the number of its rows.
    pub count: Column,
    pub produce: Box<Produce<'a>>,
}

impl Listing<'_> {
    /// Prints the rows of one layer, and returns their number.
    pub(crate) fn run(
        &self,
        layer: usize,
        mut print: impl FnMut(Row) -> io::Result<()>,
    ) -> anyhow::Result<u64> {
        let mut count = 0;
        (self.produce)(layer, &mut |row| {
            parallel::checkpoint();
            count += 1;
            print(row)
        })?;
        Ok(count)
    }
}

/// Rows under common columns.
#[derive(Debug)]
pub struct Sheet {
    /// The key of the rows in JSON.
    pub(crate) key: &'static str,
    /// The line above them in a table for people.
    pub title: String,
    pub(crate) columns: Vec<Column>,
    pub rows: Vec<Row>,
}

impl Sheet {
    pub fn new(key: &'static str, columns: &[Column]) -> Self {
        Self { key, title: String::new(), columns: columns.into(), rows: Vec::new() }
    }

    /// The column that the [`Alias`] of a row belongs to.
    pub(crate) fn layer_column(columns: &[Column]) -> Option<usize> {
        columns.iter().position(|column| ["layer", "on_layer"].contains(&column.key))
    }

    fn name_layers(&mut self, alias_of: &dyn Fn(&str) -> Alias) {
        let column = Self::layer_column(&self.columns);
        for row in &mut self.rows {
            if let Some(Value::Text(layer)) = column.map(|column| &row.values[column]) {
                row.alias = Some(alias_of(layer).into());
            }
            row.details.iter_mut().for_each(|details| details.name_layers(alias_of));
        }
    }
}

/// The two ways to call a layer, as far as they are known.
#[derive(Clone, Debug)]
pub struct Alias {
    pub name: Option<String>,
    pub number: Option<String>,
}

#[derive(Debug)]
pub struct Row {
    pub values: Vec<Value>,
    pub(crate) details: Option<Sheet>,
    /// Only a row with a layer has one. It is boxed, since a listing has millions of others.
    pub(crate) alias: Option<Box<Alias>>,
}

impl Row {
    pub fn new(values: impl Into<Vec<Value>>) -> Self {
        Self { values: values.into(), details: None, alias: None }
    }

    pub(crate) fn layer_name(&self) -> Option<&str> {
        self.alias.as_ref()?.name.as_deref()
    }

    pub fn with_details(self, details: Sheet) -> Self {
        Self { details: Some(details), ..self }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Column {
    pub(crate) key: &'static str,
    pub(crate) kind: Kind,
    pub(crate) shown: Shown,
    pub(crate) is_in_json: bool,
    /// Whether CSV has it after the column of names, so that programs find that where it always was.
    pub(crate) is_after_name: bool,
}

/// When a table for people has a column.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shown {
    Always,
    UnlessBlank,
    Never,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Text,
    /// A number whose unit is this power of a length.
    Number(u8),
    /// From 0 to 1. People see it in percent, with at most this many decimal places.
    Share(i64),
    Rect,
}

impl Column {
    const fn new(key: &'static str, kind: Kind) -> Self {
        Self { key, kind, shown: Shown::Always, is_in_json: true, is_after_name: false }
    }

    pub const fn text(key: &'static str) -> Self {
        Self::new(key, Kind::Text)
    }

    pub const fn count(key: &'static str) -> Self {
        Self::new(key, Kind::Number(0))
    }

    pub const fn length(key: &'static str) -> Self {
        Self::new(key, Kind::Number(1))
    }

    pub const fn area(key: &'static str) -> Self {
        Self::new(key, Kind::Number(2))
    }

    pub const fn share(key: &'static str) -> Self {
        Self::new(key, Kind::Share(3))
    }

    /// For a share that has to be told from a limit close to it.
    pub const fn fine_share(key: &'static str) -> Self {
        Self::new(key, Kind::Share(7))
    }

    pub const fn rect(key: &'static str) -> Self {
        Self::new(key, Kind::Rect)
    }

    pub const fn optional(self) -> Self {
        Self { shown: Shown::UnlessBlank, ..self }
    }

    pub const fn for_programs(self) -> Self {
        Self { shown: Shown::Never, ..self }
    }

    /// For a column that only sums up others.
    pub const fn for_people(self) -> Self {
        Self { is_in_json: false, ..self }
    }

    /// Only the last columns of a sheet may be so.
    pub const fn after_name(self) -> Self {
        Self { is_after_name: true, ..self }
    }

    /// The four columns of a box. Those of `a_box` are `a_x0` and so on.
    pub(crate) fn corner_keys(self) -> [String; 4] {
        ["x0", "y0", "x1", "y1"]
            .map(|corner| format!("{}{corner}", self.key.trim_end_matches("box")))
    }

    /// The key under which JSON and CSV repeat a length or an area in µm, and JSON a box.
    pub(crate) fn micron_key(self) -> Option<String> {
        match self.kind {
            Kind::Number(1) | Kind::Rect => Some(format!("{}_um", self.key)),
            Kind::Number(2) => Some(format!("{}_um2", self.key)),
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
    pub fn text(text: &str) -> Self {
        Self::Text(text.into())
    }

    /// With the digits that it is displayed with.
    fn number(number: impl ToString) -> Self {
        number.to_string().parse().map_or(Self::Missing, Self::Number)
    }

    pub fn as_rect(&self) -> Option<Rect<i64>> {
        if let Self::Rect(rect) = self { Some(*rect) } else { None }
    }

    pub fn as_number(&self) -> Option<&BigDecimal> {
        if let Self::Number(number) = self { Some(number) } else { None }
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::text(text)
    }
}

impl From<u64> for Value {
    fn from(number: u64) -> Self {
        Self::Number(number.into())
    }
}

impl From<u128> for Value {
    fn from(number: u128) -> Self {
        Self::Number(number.into())
    }
}

impl From<f64> for Value {
    fn from(number: f64) -> Self {
        Self::number(number)
    }
}

impl From<Amount> for Value {
    fn from(amount: Amount) -> Self {
        Self::number(amount)
    }
}

impl From<Rect<i64>> for Value {
    fn from(rect: Rect<i64>) -> Self {
        Self::Rect(rect)
    }
}

impl<T: Into<Self>> From<Option<T>> for Value {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Missing, Into::into)
    }
}
