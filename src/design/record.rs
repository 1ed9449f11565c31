//! Defining a typed result once. Its getters, its columns and its serialized form follow from that.

use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;

use super::sheet::{Column, Kind, Row, Sheet, Value};
use super::{Area, Bounds, Error, Length};

/// A type that fills columns of a [`Sheet`].
pub trait Field {
    /// Adds the type's columns, which take their key and style from `column`.
    fn declare(column: Column, sheet: &mut Sheet);

    fn add_to(&self, column: Column, row: &mut Row);
}

/// A whole row. It is also a [`Field`], so that another record can begin with its columns.
pub trait Record: Field + Sized {
    fn row(&self) -> Row {
        let mut row = Row::default();
        self.add_to(Column::new(""), &mut row);
        row
    }

    fn sheet(head: Column, records: &[Self]) -> Sheet {
        let mut sheet = Sheet::new(head, records.iter().map(Self::row).collect());
        Self::declare(head, &mut sheet);
        sheet
    }
}

/// A type that fills one column, which may be left blank.
pub trait Scalar {
    const KIND: Kind;

    fn push_to(&self, row: &mut Row);
}

macro_rules! scalars {
    ($($type:ty: $kind:expr, |$it:ident| $value:expr $(, $unit:expr)?;)*) => {$(
        impl Scalar for $type {
            const KIND: Kind = $kind;

            fn push_to(&self, row: &mut Row) {
                let $it = self;
                row.values.push($value);
                $(row.unit = Some($unit);)?
            }
        }
    )*};
}

scalars! {
    String: Kind::Text, |text| Value::Text(text.clone());
    Vec<String>: Kind::Text, |names| Value::Names(names.clone());
    bool: Kind::Text, |flag| Value::Flag(*flag);
    u64: Kind::Number(0), |count| Value::Number(count.into());
    u128: Kind::Number(0), |count| Value::Number(count.into());
    f64: Kind::Share, |share| Value::number(share);
    crate::analysis::Change: Kind::Text, |change| Value::Text(change.to_string());
    crate::analysis::EdgePolicy: Kind::Text, |edge| Value::Text(edge.to_string());
    Length: Kind::Number(1), |length| Value::number(length.0), length.1;
    Area: Kind::Number(2), |area| Value::number(area.0), area.1;
    Bounds: Kind::Rect, |bounds| Value::Rect(bounds.0), bounds.1;
}

impl<T: Scalar> Scalar for Option<T> {
    const KIND: Kind = T::KIND;

    fn push_to(&self, row: &mut Row) {
        match self {
            Some(value) => value.push_to(row),
            None => row.values.push(Value::Missing),
        }
    }
}

impl<T: Scalar> Field for T {
    fn declare(column: Column, sheet: &mut Sheet) {
        let kind = if column.is_plain { Kind::Number(0) } else { T::KIND };
        sheet.columns.push(Column { kind, ..column });
    }

    fn add_to(&self, _: Column, row: &mut Row) {
        self.push_to(row);
    }
}

/// Rows within a row. They are `None`, and have no key in JSON, if they were not asked for.
#[derive(Clone, Debug)]
pub struct Nested<T>(pub Option<Vec<T>>);

impl<T> Nested<T> {
    /// Keeps the first `most` rows, or drops the list if `most` is `None`.
    pub fn keep(&mut self, most: Option<usize>) {
        self.0 = self.0.take().zip(most).map(|(mut rows, most)| {
            rows.truncate(most);
            rows
        });
    }
}

impl<T: Record> Field for Nested<T> {
    fn declare(_: Column, _: &mut Sheet) {}

    fn add_to(&self, column: Column, row: &mut Row) {
        row.details = self.0.as_ref().map(|records| T::sheet(column, records).into());
    }
}

type Produce<T> = dyn Fn(&mut dyn FnMut(T) -> ControlFlow<()>) -> anyhow::Result<()> + Send + Sync;

/// Rows that may be too many to hold. They are made anew each time that they are visited.
pub struct Stream<T>(Arc<Produce<T>>);

impl<T> Stream<T> {
    pub(super) fn new(
        produce: impl Fn(&mut dyn FnMut(T) -> ControlFlow<()>) -> anyhow::Result<()>
        + Send
        + Sync
        + 'static,
    ) -> Self {
        Self(Arc::new(produce))
    }

    /// Passes the rows to `visit`, until it breaks off.
    ///
    /// # Errors
    /// If finding the rows exceeds a limit.
    pub fn visit(&self, mut visit: impl FnMut(T) -> ControlFlow<()>) -> Result<(), Error> {
        Error::catch(|| {
            self.0(&mut |row| {
                crate::parallel::checkpoint();
                visit(row)
            })
        })
    }

    /// The first rows, or all if there are no more than `most`.
    ///
    /// # Errors
    /// As [`visit`](Self::visit).
    pub fn first(&self, most: usize) -> Result<Vec<T>, Error> {
        let mut rows = Vec::new();
        if most > 0 {
            self.visit(|row| {
                rows.push(row);
                if rows.len() < most { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            })?;
        }
        Ok(rows)
    }

    /// Passes all rows to `print`, and returns their number.
    pub(crate) fn try_for_each(
        &self,
        mut print: impl FnMut(T) -> anyhow::Result<()>,
    ) -> anyhow::Result<u64> {
        let (mut count, mut printed) = (0, Ok(()));
        let visited = self.visit(|row| {
            count += 1;
            printed = print(row);
            if printed.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        printed.and(visited.map_err(|error| error.cause)).map(|()| count)
    }
}

impl<T> Clone for Stream<T> {
    fn clone(&self) -> Self {
        Self(Arc::clone(&self.0))
    }
}

impl<T> fmt::Debug for Stream<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Stream")
    }
}

impl<T: Record + 'static> Field for Stream<T> {
    fn declare(column: Column, sheet: &mut Sheet) {
        sheet.listings.push(T::sheet(column, &[]));
    }

    fn add_to(&self, _: Column, row: &mut Row) {
        let records = self.clone();
        row.streams.push(Stream::new(move |visit| records.0(&mut |record| visit(record.row()))));
    }
}

/// Defines a public [`Record`]. In `Name: Base { field: Type => optional(), }` the columns of `Base`
/// come first, `Name` dereferences to `Base`, and `=>` calls methods of [`Column`].
macro_rules! record {
    (
        $(#[$doc:meta])* $name:ident $(: $base:ident)? {
            $($(#[$field_doc:meta])* $field:ident: $type:ident $(<$inner:ident>)?
                $(=> $($style:ident($($word:literal)?)).+)?,)*
        }
    ) => {
        $(#[$doc])*
        #[derive(Clone, Debug)]
        pub struct $name {
            $(pub(in crate::design) base: $base,)?
            $(pub(in crate::design) $field: $type $(<$inner>)?,)*
        }

        impl $name {
            $(getter!($(#[$field_doc])* $field: $type $(<$inner>)?);)*
        }

        $(impl std::ops::Deref for $name {
            type Target = $base;

            fn deref(&self) -> &$base {
                &self.base
            }
        })?

        const _: () = {
            use crate::design::record::{Field, Record};
            use crate::design::sheet::{Column, Row, Sheet};

            impl Record for $name {}

            impl Field for $name {
                fn declare(_head: Column, sheet: &mut Sheet) {
                    $($base::declare(_head, sheet);)?
                    $(<$type $(<$inner>)?>::declare(
                        Column::new(stringify!($field)) $($(.$style($($word)?))+)?, sheet);)*
                }

                fn add_to(&self, _head: Column, row: &mut Row) {
                    $($base::add_to(&self.base, _head, row);)?
                    $(Field::add_to(
                        &self.$field, Column::new(stringify!($field)) $($(.$style($($word)?))+)?, row);)*
                }
            }

            impl serde::Serialize for $name {
                fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                    let sheet = Self::sheet(Column::new(""), std::slice::from_ref(self));
                    crate::design::Tree::of_row(&sheet).map_err(serde::ser::Error::custom)?.serialize(serializer)
                }
            }
        };
    };
}

/// Lends text and rows, and copies everything else.
macro_rules! getter {
    ($(#[$doc:meta])* $field:ident: String) => { getter!($(#[$doc])* $field, &str, |it| it); };
    ($(#[$doc:meta])* $field:ident: Option<String>) => {
        getter!($(#[$doc])* $field, Option<&str>, |it| it.as_deref());
    };
    ($(#[$doc:meta])* $field:ident: Vec<String>) => { getter!($(#[$doc])* $field, &[String], |it| it); };
    ($(#[$doc:meta])* $field:ident: Nested<$row:ident>) => {
        getter!($(#[$doc])* $field, &[$row], |it| it.0.as_deref().unwrap_or_default());
    };
    ($(#[$doc:meta])* $field:ident: Stream<$row:ident>) => { getter!($(#[$doc])* $field, &Stream<$row>, |it| it); };
    ($(#[$doc:meta])* $field:ident: $type:ty) => { getter!($(#[$doc])* $field, $type, |it| *it); };
    ($(#[$doc:meta])* $field:ident, $type:ty, |$it:ident| $value:expr) => {
        $(#[$doc])*
        pub fn $field(&self) -> $type {
            let $it = &self.$field;
            $value
        }
    };
}

/// The methods of a builder, one for each field. An `Option<String>` is set from any `ToString`, so
/// that a decimal number keeps its digits.
macro_rules! setters {
    ($($(#[$doc:meta])* $field:ident: $type:ident $(<$inner:ident>)?,)*) => {
        $(setters!(one $(#[$doc])* $field: $type $(<$inner>)?);)*
    };
    (one $(#[$doc:meta])* $field:ident: Option<String>) => {
        setters!(set $(#[$doc])* $field, impl ToString, Some($field.to_string()));
    };
    (one $(#[$doc:meta])* $field:ident: Option<PathBuf>) => {
        setters!(set $(#[$doc])* $field, impl Into<PathBuf>, Some($field.into()));
    };
    (one $(#[$doc:meta])* $field:ident: Option<$type:ident>) => { setters!(set $(#[$doc])* $field, $type, Some($field)); };
    (one $(#[$doc:meta])* $field:ident: Vec<String>) => {
        setters!(set $(#[$doc])* $field, impl IntoIterator<Item: ToString>,
            $field.into_iter().map(|it| it.to_string()).collect());
    };
    (one $(#[$doc:meta])* $field:ident: $type:ident) => { setters!(set $(#[$doc])* $field, $type, $field); };
    (set $(#[$doc:meta])* $field:ident, $type:ty, $value:expr) => {
        $(#[$doc])*
        pub fn $field(self, $field: $type) -> Self {
            Self { $field: $value, ..self }
        }
    };
}

/// Defines the options of one question, with their [`setters`].
macro_rules! options {
    ($(#[$doc:meta])* $name:ident { $($(#[$field_doc:meta])* $field:ident: $type:ident $(<$inner:ident>)?,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Debug, Default)]
        #[must_use]
        pub struct $name {
            $(pub(crate) $field: $type $(<$inner>)?,)*
        }

        impl $name {
            /// The defaults.
            pub fn new() -> Self {
                Self::default()
            }

            setters!($($(#[$field_doc])* $field: $type $(<$inner>)?,)*);
        }
    };
}
