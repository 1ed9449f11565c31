//! From the fields of a row to its rectangle.

use super::advice;
use super::columns::Form;
use super::dialect::{self, Dialect, Naming};
use super::fields::Rows;
use super::number;
use super::preset::Preset;
use crate::format::decimal::Decimal;
use crate::format::error::quoted;
use crate::format::{DecimalMark, ReadError};
use crate::geometry::Rect;

/// A rectangle as it is written, except that a size about a centre is halved.
#[derive(Clone, Copy, Debug)]
pub(super) struct Row {
    numbers: [Decimal; 4],
    form: Form,
}

impl Row {
    /// Parses a row, after fitting the cursor's fields to the columns. An error quotes the line.
    #[inline]
    pub(super) fn parse(
        cursor: &mut Rows<'_>,
        dialect: &Dialect<'_>,
        mark: DecimalMark,
    ) -> Result<Self, ReadError> {
        let columns = &dialect.columns;
        if let Naming::Preset(preset) = dialect.naming {
            preset.normalise(&mut cursor.fields)?;
        }
        if cursor.fields.len() != columns.headings.len()
            && !dialect::fit(&mut cursor.fields, dialect.delimiter, columns)
        {
            return Err(wrong_length(cursor, dialect));
        }
        let mut numbers = [Decimal::default(); 4];
        for (value, column) in numbers.iter_mut().zip(columns.numbers) {
            let field = &cursor.fields[column];
            *value = number::parse(field, mark)
                .ok_or_else(|| not_a_number(field, &columns.headings[column], mark, cursor))?;
        }
        if columns.form == Form::CentreAndSize {
            numbers[2..].iter_mut().for_each(|size| *size = size.halved());
        }
        if dialect.is(Preset::Named) && (0..2).any(|axis| numbers[axis].exceeds(numbers[axis + 2]))
        {
            return Err(ReadError::ambiguous(format!(
                "{} is not x0 y0 x1 y1 from low to high, and no header names its columns; check \
                 whether the rows are `columns=name,x,y,width,height` or `columns=name,x0,y0,x1,y1`",
                quoted(cursor.current().text)
            )));
        }
        Ok(Self { numbers, form: columns.form })
    }

    #[inline]
    pub(super) fn places(&self) -> u32 {
        self.numbers.iter().map(|number| number.places()).fold(0, u32::max)
    }

    pub(super) fn is_rounded(&self, places: u32) -> bool {
        self.places() > places || self.numbers.iter().any(|number| number.is_rounded)
    }

    pub(super) fn has_negative_size(&self) -> bool {
        self.form != Form::Corners && self.numbers[2..].iter().any(|size| size.digits < 0)
    }

    /// In steps of 10^-`places`. `None` if a coordinate overflows.
    #[inline]
    pub(super) fn rect(&self, places: u32) -> Option<Rect<i64>> {
        let [Some(x), Some(y), Some(third), Some(fourth)] =
            self.numbers.map(|number| number.in_steps(places))
        else {
            return None;
        };
        Some(match self.form {
            Form::Corners => Rect::new(x, y, third, fourth),
            Form::CornerAndSize => Rect::new(x, y, x.checked_add(third)?, y.checked_add(fourth)?),
            Form::CentreAndSize => Rect::new(
                x.checked_sub(third)?,
                y.checked_sub(fourth)?,
                x.checked_add(third)?,
                y.checked_add(fourth)?,
            ),
        })
    }
}

fn wrong_length(cursor: &Rows<'_>, dialect: &Dialect<'_>) -> ReadError {
    let expected = match dialect.naming {
        Naming::Header(_) => "the header has",
        Naming::Options => "`columns` names",
        Naming::Prose(_) | Naming::Preset(_) => "a rectangle has",
    };
    let count = cursor.fields.len();
    let error = ReadError::malformed(format!(
        "{} has {count} field{}, but {expected} {}",
        quoted(cursor.current().text),
        if count == 1 { "" } else { "s" },
        dialect.columns.headings.len()
    ));
    advice::for_row(error, cursor.current())
}

fn not_a_number(field: &str, heading: &str, mark: DecimalMark, cursor: &Rows<'_>) -> ReadError {
    let mark = if mark == DecimalMark::Point { "point" } else { "comma" };
    let problem = match field {
        "" => "empty".into(),
        _ if number::is_number(field) => {
            format!("{}, but the table's decimal mark is a {mark}", quoted(field))
        }
        _ => format!("{}, which is not a number", quoted(field)),
    };
    ReadError::malformed(format!("in {}, {heading} is {problem}", quoted(cursor.current().text)))
}
