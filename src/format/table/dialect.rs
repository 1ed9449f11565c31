//! Finding where a table's rows begin, and how they are written.

use std::borrow::Cow;
use std::path::Path;

use super::columns::Columns;
use super::fields::{Delimiter, Rows, TextLine, comment_text, fields_of, without_remark, words};
use super::headings::KNOWN_HEADERS;
use super::number::is_number;
use super::preset::Preset;
use super::{advice, fields, header};
use crate::format::error::quoted;
use crate::format::{Position, ReadError, ReadOptions};

/// A line before the rows is split in many ways, so a longer one would take seconds to refuse.
const LONGEST_FIRST_LINE: usize = 1 << 20;

/// The source of the columns' meaning.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Naming<'a> {
    Header(TextLine<'a>),
    /// A comment in prose that mentions the four numbers in some order.
    Prose(TextLine<'a>),
    Options,
    Preset(Preset),
}

#[derive(Debug)]
pub(super) struct Dialect<'a> {
    pub delimiter: Delimiter,
    pub columns: Columns,
    pub naming: Naming<'a>,
    pub preamble: Preamble<'a>,
    /// The text from the first row on, and that row.
    pub body: &'a str,
    pub first_row: TextLine<'a>,
}

/// What stands before the rows, besides a header.
#[derive(Debug, Default)]
pub(super) struct Preamble<'a> {
    /// Titles and comments.
    pub skipped: Vec<TextLine<'a>>,
    /// The number of rows that a leading count announces, and its line.
    count: Option<(u64, Position)>,
}

impl<'a> Preamble<'a> {
    fn last_title(&self) -> Option<TextLine<'a>> {
        self.skipped.iter().copied().rfind(|line| comment_text(line.text).is_none())
    }

    pub(super) fn check_count(&self, rows: usize) -> Result<(), ReadError> {
        match self.count {
            Some((announced, position)) if announced != rows as u64 => {
                let message = format!(
                    "this count announces {announced} rows, but {rows} follow; if it is no count, \
                     pass it with `skip_lines`"
                );
                Err(ReadError::malformed(message).at(position))
            }
            _ => Ok(()),
        }
    }
}

impl<'a> Dialect<'a> {
    /// `None` if the text has no rows.
    ///
    /// Before the rows there may be titles, comments, a count and a header. A line that looks like
    /// a broken row or an unknown header is never taken for a title.
    pub(super) fn detect(
        text: &'a str,
        path: &Path,
        options: &ReadOptions,
    ) -> Result<Option<Self>, ReadError> {
        let given = options.columns.as_deref().map(Columns::from_list).transpose()?;
        let mut preamble = Preamble::default();
        let mut header = None;
        for (first_row, body) in TextLine::each_with_rest(text).skip(options.skip_lines) {
            let line = first_row.text;
            let here = |error: ReadError| error.at(first_row.position());
            if header.is_none() && line.len() > LONGEST_FIRST_LINE {
                let message = format!("{} is too long for a line of a table", quoted(line));
                return Err(here(ReadError::limit(message)));
            }
            let Some(first_word) = words(line).next() else { continue };
            if header.is_none() && comment_text(line).is_some() {
                preamble.skipped.push(first_row);
                continue;
            }
            if let (None, None, Ok(count)) =
                (preamble.count, words(line).nth(1), first_word.parse())
            {
                preamble.count = Some((count, first_row.position()));
                continue;
            }
            if header::is_line_of_units(line) {
                continue;
            }
            if header.is_none() {
                fields::check_field_count(first_row)?;
            }
            let fitting = given.as_ref().and_then(|columns| delimiter_for(columns, line));
            let (delimiter, columns, naming) = if let Some(header) = header {
                header
            } else if let (Some(delimiter), Some(columns)) = (fitting, &given) {
                (delimiter, columns.clone(), Naming::Options)
            } else if given.is_none()
                && let Some((delimiter, columns)) = header::in_line(line).map_err(here)?
            {
                header = Some((delimiter, columns, Naming::Header(first_row)));
                continue;
            } else if is_title(line) {
                preamble.skipped.push(first_row);
                continue;
            } else {
                let found = match given {
                    Some(_) => Err(misfit(first_row, "does not fit `columns`")),
                    None => without_header(first_row, body, &preamble, path),
                };
                found.map_err(|error| advice::for_table(error, text, options.skip_lines))?
            };
            return Ok(Some(Self { delimiter, columns, naming, preamble, body, first_row }));
        }
        match preamble.last_title() {
            Some(title) if header.is_none() => {
                let problem = match given {
                    Some(_) => "does not fit `columns`, and no row does",
                    None => "is neither a layout nor a table of rectangles",
                };
                let message = format!("{} {problem}", quoted(title.text));
                Err(ReadError::malformed(message).at(title.position()))
            }
            _ => preamble.check_count(0).map(|()| None),
        }
    }

    pub(super) fn rows(&self) -> Rows<'a> {
        Rows::new(self.body, self.delimiter, self.first_row.number)
    }

    pub(super) fn is(&self, preset: Preset) -> bool {
        self.naming == Naming::Preset(preset)
    }
}

fn is_title(line: &str) -> bool {
    let numbers = words(line).filter(|word| is_number(word)).count();
    let is_bracketed_row = || {
        let fields = fields_of(line, Delimiter::Brackets);
        let numbers = fields.iter().filter(|field| is_number(field)).count();
        Delimiter::is_bracketed(line) && numbers >= 3 && numbers + 1 >= fields.len()
    };
    numbers < 4 && 2 * numbers <= words(line).count() && !is_bracketed_row()
}

/// Matches a row's fields to the columns, and returns whether they fit. Surplus empty fields and a
/// trailing comment are dropped. With a one-byte delimiter, unneeded last fields may be missing.
pub(super) fn fit(fields: &mut Vec<Cow<'_, str>>, delimiter: Delimiter, columns: &Columns) -> bool {
    let count = columns.headings.len();
    fields.truncate(without_remark(fields, count).len());
    while fields.len() > count && fields.last().is_some_and(|field| field.is_empty()) {
        fields.pop();
    }
    if delimiter == Delimiter::Byte(b'\t') && fields.len() > count {
        fields.retain(|field| !field.is_empty());
    }
    let may_stop_early = matches!(delimiter, Delimiter::Byte(_))
        && columns.needed().all(|column| column < fields.len());
    fields.len() == count || (fields.len() < count && may_stop_early)
}

/// The delimiter under which a row has these columns.
fn delimiter_for(columns: &Columns, row: &str) -> Option<Delimiter> {
    Delimiter::RAREST_FIRST.into_iter().chain([Delimiter::Brackets]).find(|&delimiter| {
        let mut fields = Rows::fields_of(row, delimiter);
        fit(&mut fields, delimiter, columns)
            && columns.numbers.iter().all(|&column| is_number(&fields[column]))
    })
}

fn without_header<'a>(
    row: TextLine<'a>,
    body: &str,
    preamble: &Preamble<'a>,
    path: &Path,
) -> Result<(Delimiter, Columns, Naming<'a>), ReadError> {
    let preset = Preset::of(row.text, body, &preamble.skipped, path);
    let by_preset = |(preset, delimiter): (Preset, Delimiter)| {
        (delimiter, preset.columns(), Naming::Preset(preset))
    };
    for &comment in preamble.skipped.iter().rev() {
        let found = header::in_comment(comment.text).map_err(|error| error.at(comment.position()));
        let Some(columns) = found? else { continue };
        match (delimiter_for(&columns, row.text), preset) {
            (_, Some((own @ (Preset::Act | Preset::HotSpot), _)))
                if own.columns().numbers == columns.numbers => {}
            (Some(delimiter), _) => return Ok((delimiter, columns, Naming::Header(comment))),
            (None, Some((Preset::Plain, delimiter))) => {
                // Prose such as "each row is x y width height" still gives the order of the numbers.
                let rank = |column| columns.numbers.iter().filter(|&&other| other < column).count();
                let first = columns.numbers.into_iter().min().unwrap_or(0);
                let is_list = columns.numbers.iter().all(|&column| column < first + 4);
                return Ok((
                    delimiter,
                    Columns::of_numbers(columns.numbers.map(rank), columns.form, 4),
                    if is_list { Naming::Header(comment) } else { Naming::Prose(comment) },
                ));
            }
            (None, _) => {}
        }
        break;
    }
    if let Some(title) = preamble.last_title().filter(|title| header::is_likely(title.text)) {
        let problem = format!("is a header that does not name a rectangle by {KNOWN_HEADERS}");
        return Err(misfit(title, &problem));
    }
    preset.map(by_preset).ok_or_else(|| {
        misfit(row, "is not four numbers x0 y0 x1 y1, and no header names its columns")
    })
}

fn misfit(line: TextLine<'_>, problem: &str) -> ReadError {
    ReadError::ambiguous(format!("{} {problem}", quoted(line.text))).at(line.position())
}
