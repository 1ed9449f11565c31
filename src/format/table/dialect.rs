//! Finding where a table's rows begin, and how they are written.

use std::borrow::Cow;

use super::columns::{Columns, KNOWN_HEADERS, is_coordinate_heading};
use super::fields::{Delimiter, Rows, comment_text};
use super::number::{self, Evidence};
use crate::format::error::quoted;
use crate::format::text::has;
use crate::format::{DecimalMark, Position, ReadError};

/// A title may hold commas, and a heading spaces, so the rarer signs are tried first.
const DELIMITERS: [Delimiter; 5] = [
    Delimiter::Byte(b'\t'),
    Delimiter::Byte(b';'),
    Delimiter::Byte(b'|'),
    Delimiter::Byte(b','),
    Delimiter::Blanks,
];

#[derive(Debug)]
pub(super) struct Dialect<'a> {
    pub delimiter: Delimiter,
    pub columns: Columns,
    pub has_header: bool,
    /// The number of rows that a leading count announces, and its line.
    pub count: Option<(u64, u64)>,
    /// The text from the first row on, and that row's line.
    pub body: &'a str,
    pub first_line: u64,
}

fn fields_of(line: &str, delimiter: Delimiter) -> Vec<Cow<'_, str>> {
    let mut fields = Rows::fields_of(line, delimiter);
    while fields.last().is_some_and(|field| field.is_empty()) {
        fields.pop();
    }
    fields
}

/// The words of a line, whatever stands between them.
fn words(line: &str) -> Vec<&str> {
    let is_separator = |sign: char| sign.is_whitespace() || ";,|\"".contains(sign);
    line.split(is_separator).filter(|word| !word.is_empty()).collect()
}

fn header(line: &str) -> Result<Option<(Delimiter, Columns)>, ReadError> {
    for delimiter in DELIMITERS {
        let mut fields = fields_of(line, delimiter);
        if delimiter == Delimiter::Blanks {
            fields.retain(|field| !field.starts_with(['(', '[']));
        } else if delimiter == Delimiter::Byte(b'\t')
            && fields.iter().skip(1).any(|field| field.is_empty())
        {
            // These tabs align the columns, and do not mark empty ones.
            continue;
        }
        if let Some(columns) = Columns::from_header(&fields)? {
            return Ok(Some((delimiter, columns)));
        }
    }
    Ok(None)
}

/// The delimiter under which a line is four numbers.
fn plain_row(line: &str) -> Option<Delimiter> {
    [Delimiter::Blanks].into_iter().chain(DELIMITERS).find(|&delimiter| {
        let fields = fields_of(line, delimiter);
        let fields = super::without_remark(&fields, 4);
        fields.len() == 4 && fields.iter().all(|field| number::is_number(field))
    })
}

impl<'a> Dialect<'a> {
    /// `None` if the text has no rows.
    ///
    /// Before the rows there may be titles, comments, a count and a header. A line that looks like
    /// a broken row or an unknown header is never taken for a title.
    pub(super) fn detect(text: &'a str) -> Result<Option<Self>, ReadError> {
        let (mut count, mut title) = (None, None);
        let mut known: Option<(Delimiter, Columns)> = None;
        let mut header_in_comment = None;
        let mut offset = 0;
        for (line, number) in text.split_inclusive('\n').zip(1..) {
            let here = |error: ReadError| error.at(Position::Line(number));
            let body = &text[offset..];
            offset += line.len();
            let words = words(line);
            if words.is_empty() {
                continue;
            }
            if let (Some(comment), None) = (comment_text(line), &known) {
                // "#" may head a column of row numbers, and numpy writes its header as a comment.
                let comment = comment.trim_start_matches(['#', '%', ' ']);
                let is_column = comment.starts_with([',', ';', '\t', '|']);
                let listed = comment.split_once(':').map_or(comment, |(_, list)| list);
                let found = header(if is_column { line } else { listed }).map_err(here)?;
                header_in_comment = found.or(header_in_comment);
                continue;
            }
            if let ([only], None) = (&words[..], count)
                && let Ok(announced) = only.parse()
            {
                count = Some((announced, number));
                continue;
            }
            if known.is_none() {
                known = header(line).map_err(here)?;
                if known.is_some() {
                    continue;
                }
                let numbers = words.iter().filter(|word| number::is_number(word)).count();
                if numbers < 4 && 2 * numbers <= words.len() {
                    title = Some((line, number));
                    continue;
                }
            }
            let dialect = |(delimiter, columns), has_header| Self {
                delimiter,
                columns,
                has_header,
                count,
                body,
                first_line: number,
            };
            if let Some(header) = known {
                return Ok(Some(dialect(header, true)));
            }
            let plain = plain_row(line);
            if let Some(header) = header_in_comment.and_then(|header| fitted(header, line, plain)) {
                return Ok(Some(dialect(header, true)));
            }
            if let Some((title, line)) = title.filter(|(title, _)| looks_like_header(title)) {
                return Err(unknown_header(title).at(Position::Line(line)));
            }
            let delimiter = plain.ok_or_else(|| here(not_a_plain_row(line)))?;
            return Ok(Some(dialect((delimiter, Columns::plain()), false)));
        }
        match (title, count) {
            (Some((title, line)), _) if known.is_none() => {
                let message = format!(
                    "{} is neither a layout nor a table of rectangles",
                    quoted(title.trim())
                );
                Err(ReadError::malformed(message).at(Position::Line(line)))
            }
            (_, Some((announced @ 1.., line))) => {
                Err(wrong_count(announced, 0).at(Position::Line(line)))
            }
            _ => Ok(None),
        }
    }

    pub(super) fn rows(&self) -> Rows<'a> {
        Rows::new(self.body, self.delimiter, self.first_line)
    }

    pub(super) fn check_count(&self, rows: usize) -> Result<(), ReadError> {
        let wrong = self.count.filter(|&(announced, _)| announced != rows as u64);
        wrong.map_or(Ok(()), |(announced, line)| {
            Err(wrong_count(announced, rows as u64).at(Position::Line(line)))
        })
    }

    /// The mark that the first number with only one reading shows.
    pub(super) fn decimal_mark(&self) -> Result<DecimalMark, ReadError> {
        // Semicolons are the sign of a locale in which a point groups digits.
        let may_group_by_points = self.delimiter == Delimiter::Byte(b';') && has(self.body, b'.');
        let comma_in_fields = if self.delimiter == Delimiter::Byte(b',') { b'"' } else { b',' };
        if !may_group_by_points && !has(self.body, comma_in_fields) {
            return Ok(DecimalMark::Point);
        }
        let (mut rows, mut doubt) = (self.rows(), None);
        while rows.advance()? {
            let fields = self.columns.numbers.iter().filter_map(|&column| rows.fields.get(column));
            for field in
                fields.filter(|field| !rows.looks_like_comment && field.contains([',', '.']))
            {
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
            "{field} may be a fraction or a number of thousands; give the decimal mark (--decimal point|comma)"
        );
        Err(ReadError::ambiguous(message).at(Position::Line(line)))
    }
}

/// A header that stood in a comment counts if the first row has its columns. It need not share the
/// row's delimiter.
fn fitted(
    (delimiter, columns): (Delimiter, Columns),
    row: &str,
    plain: Option<Delimiter>,
) -> Option<(Delimiter, Columns)> {
    let fits = |&delimiter: &Delimiter| {
        let fields = Rows::fields_of(row, delimiter);
        fields.len() == columns.headings.len()
            && columns.numbers.iter().all(|&column| number::is_number(&fields[column]))
    };
    if let Some(delimiter) = [delimiter].into_iter().chain(DELIMITERS).find(fits) {
        return Some((delimiter, columns));
    }
    // Prose such as "each row is x y width height" still gives the order of four numbers.
    let numbers = columns
        .numbers
        .map(|column| columns.numbers.iter().filter(|&&other| other < column).count());
    let mut headings = vec![String::new(); 4];
    numbers
        .iter()
        .zip(columns.numbers)
        .for_each(|(&to, from)| headings[to].clone_from(&columns.headings[from]));
    Some((plain?, Columns { numbers, layer: None, name: None, headings, ..columns }))
}

fn looks_like_header(title: &str) -> bool {
    let words = words(title);
    let is_delimited =
        DELIMITERS[..4].iter().any(|&delimiter| fields_of(title, delimiter).len() >= 4);
    let is_four_symbols = words.len() == 4 && words.iter().all(|word| word.len() <= 3);
    is_delimited
        || is_four_symbols
        || words.iter().filter(|word| is_coordinate_heading(word)).count() >= 2
}

fn unknown_header(line: &str) -> ReadError {
    ReadError::ambiguous(format!(
        "the header {} does not name a rectangle; it needs {KNOWN_HEADERS}",
        quoted(line.trim())
    ))
}

fn not_a_plain_row(line: &str) -> ReadError {
    let line = quoted(line.trim());
    ReadError::ambiguous(format!(
        "{line} is not four numbers x0 y0 x1 y1, and no header names its columns"
    ))
}

fn wrong_count(announced: u64, found: u64) -> ReadError {
    ReadError::malformed(format!("this count announces {announced} rows, but {found} follow"))
}
