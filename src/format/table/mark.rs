//! Detecting whether a table's numbers have a decimal point or a decimal comma.

use super::dialect::{Dialect, Naming};
use super::fields::Delimiter;
use super::number::{self, Evidence};
use crate::format::encoding::has;
use crate::format::error::quoted;
use crate::format::{DecimalMark, Position, ReadError};

/// The decimal mark of the first number that can be read in only one way.
pub(super) fn detect(dialect: &Dialect<'_>) -> Result<DecimalMark, ReadError> {
    // Semicolons suggest a locale in which a point groups digits.
    let may_group_by_points = dialect.delimiter == Delimiter::Byte(b';') && has(dialect.body, b'.');
    let comma_in_fields = if dialect.delimiter == Delimiter::Byte(b',') { b'"' } else { b',' };
    if !may_group_by_points && !has(dialect.body, comma_in_fields) {
        return Ok(DecimalMark::Point);
    }
    let mut rows = dialect.rows();
    let mut doubt = None;
    while rows.advance()? {
        let fields = dialect.columns.numbers.iter().filter_map(|&column| rows.fields.get(column));
        for field in fields.filter(|field| !rows.looks_like_comment && field.contains([',', '.'])) {
            match number::evidence(field) {
                Evidence::For(mark) => return Ok(mark),
                Evidence::Either if may_group_by_points || field.contains(',') => {
                    doubt.get_or_insert_with(|| (quoted(field), rows.line));
                }
                _ => {}
            }
        }
    }
    let Some((field, line)) = doubt else { return Ok(DecimalMark::Point) };
    let message = format!(
        "{field} may be a fraction or a number of thousands; give the decimal mark (`decimal=point|comma`)"
    );
    Err(ReadError::ambiguous(message).at(Position::Line(line)))
}

/// Four numbers with decimal commas look just like four vertices `x,y`. A headerless table with
/// only such rows is refused if the vertices make rectangles, and otherwise gives a warning.
pub(super) fn doubt_of_vertices(dialect: &Dialect<'_>) -> Result<Option<String>, ReadError> {
    if !matches!(dialect.naming, Naming::Preset(_)) {
        return Ok(None);
    }
    let mut rows = dialect.rows();
    let mut are_rectangles = true;
    let mut places = None;
    let mut has_fixed_places = true;
    while rows.advance()? {
        let pair = |column: usize| rows.fields.get(column)?.split_once(',');
        match dialect.columns.numbers.map(pair) {
            _ if rows.looks_like_comment => {}
            [Some(a), Some(b), Some(c), Some(d)] => {
                let others = [(a.0, c.1), (c.0, a.1)];
                are_rectangles &=
                    a.0 != c.0 && a.1 != c.1 && (others == [b, d] || others == [d, b]);
                has_fixed_places &=
                    [a, b, c, d].iter().all(|(_, y)| *places.get_or_insert(y.len()) == y.len());
            }
            _ => return Ok(None),
        }
    }
    let row = quoted(dialect.first_row.text);
    if are_rectangles {
        let name = if dialect.columns.name.is_some() { "name," } else { "" };
        let message = format!(
            "{row} may be four vertices, or four numbers with decimal commas; give \
             `columns={name}x0,y0,_,_,x1,y1,_,_` or `decimal=comma`"
        );
        return Err(ReadError::ambiguous(message).at(dialect.first_row.position()));
    }
    // A spreadsheet writes fixed places between tabs or semicolons, and vertices come between spaces.
    let is_spreadsheet = has_fixed_places && dialect.first_row.text.contains(['\t', ';']);
    Ok((!is_spreadsheet).then(|| {
        format!(
            "{row} may be four vertices, but is read as four numbers; `decimal=comma` confirms that"
        )
    }))
}
