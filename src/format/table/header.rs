//! Recognising a header line, which may be inside a comment.

use super::columns::Columns;
use super::fields::{Delimiter, Rows, comment_text, fields_of, words};
use super::headings::{Heading, is_unit};
use crate::format::ReadError;
use crate::format::error::quoted;
use crate::format::text::is_among;

/// What may stand between the words of a header that is written for people.
const PUNCTUATION: &str = "()[]{}<>,;|=:\"'";

pub(super) fn in_line(line: &str) -> Result<Option<(Delimiter, Columns)>, ReadError> {
    for delimiter in Delimiter::RAREST_FIRST {
        let mut fields = fields_of(line, delimiter);
        if delimiter == Delimiter::Blanks {
            // A unit in brackets belongs to the heading before it.
            fields.dedup_by(|unit, heading| {
                let is_unit = unit.starts_with(['(', '[']);
                if is_unit {
                    heading.to_mut().push_str(unit);
                }
                is_unit
            });
        } else if delimiter == Delimiter::Byte(b'\t')
            && fields.iter().skip(1).any(|field| field.is_empty())
        {
            // These tabs align the columns, and do not mark empty fields.
            continue;
        }
        if let Some(columns) = Columns::from_header(&fields)? {
            return Ok(Some((delimiter, columns)));
        }
    }
    Ok(None)
}

/// numpy writes its header as a comment, and people write `# [x, y, w, h]` and the like.
pub(super) fn in_comment(line: &str) -> Result<Option<Columns>, ReadError> {
    let Some(comment) = comment_text(line) else { return Ok(None) };
    let comment = comment.trim_start_matches(['#', '%', ' ']);
    // The comment marker may itself head a column of row numbers.
    let is_column = comment.starts_with([',', ';', '\t', '|']);
    let listed = comment.split_once(':').map_or(comment, |(_, list)| list);
    if let Some((_, columns)) = in_line(if is_column { line } else { listed })? {
        return Ok(Some(columns));
    }
    Ok(Columns::from_header(&bare_words(listed)).ok().flatten())
}

/// The words of a line without their punctuation, as far as a header could reach.
pub(super) fn bare_words(line: &str) -> Vec<&str> {
    const LONGEST: usize = 1 << 14;
    let line = comment_text(line).unwrap_or(line);
    let line = &line[..line.floor_char_boundary(LONGEST)];
    let words = line.split(|sign: char| sign.is_whitespace() || PUNCTUATION.contains(sign));
    words.filter(|word| word.contains(char::is_alphanumeric)).collect()
}

pub(super) fn coordinate_words(line: &str) -> usize {
    bare_words(line).into_iter().filter(|word| Heading::new(word).is_coordinate()).count()
}

/// Whether a line before the rows is almost surely meant to name their columns.
pub(super) fn is_likely(title: &str) -> bool {
    let is_delimited = Delimiter::RAREST_FIRST
        .into_iter()
        .any(|delimiter| delimiter != Delimiter::Blanks && fields_of(title, delimiter).len() >= 4);
    let is_four_symbols = words(title).count() == 4 && words(title).all(|word| word.len() <= 3);
    is_delimited || is_four_symbols || coordinate_words(title) >= 2
}

/// Whether a line only gives the one unit of all columns, as `units um` and `mm,mm,mm,mm` do.
pub(super) fn is_line_of_units(line: &str) -> bool {
    const LONGEST: usize = 200;
    let mut units = if line.len() <= LONGEST { bare_words(line) } else { Vec::new() };
    units.retain(|word| !is_among(word, "unit units"));
    units.dedup();
    matches!(units[..], [only] if is_unit(only))
}

/// Accepts a non-row under the header if it gives the rectangle's columns one unit, or has only
/// punctuation. Otherwise returns the line's `error`, or a more specific one.
pub(super) fn pass_units(
    cursor: &Rows<'_>,
    columns: &Columns,
    error: ReadError,
) -> Result<(), ReadError> {
    let line = cursor.current();
    let fields = columns.numbers.map(|column| cursor.fields.get(column).map_or("", |field| field));
    let mut units: Vec<_> = fields.iter().flat_map(|field| bare_words(field)).collect();
    if units.iter().any(|word| word.starts_with(char::is_numeric)) {
        return Err(error);
    }
    let are_units = units.len() > 1 && units.iter().all(|word| is_unit(word));
    units.dedup_by_key(|unit| Heading::new(unit).word);
    match units[..] {
        [] if bare_words(line.text).is_empty() => Ok(()),
        [_] if are_units => Ok(()),
        [first, second, ..] if are_units => Err(ReadError::malformed(format!(
            "{} mixes the units {first} and {second}; convert the columns to one",
            quoted(line.text)
        ))),
        _ => Err(error.advising(&format!(
            "if this is a line of units or a part of the header, give `skip_lines={}` {}",
            line.number,
            columns.as_option()
        ))),
    }
}
