//! Splitting a table's text into rows of fields.

use std::borrow::Cow;

use crate::format::{Position, ReadError, ReadErrorKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Delimiter {
    Byte(u8),
    /// Any run of spaces and tabs.
    Blanks,
    /// Any run of blanks, brackets, commas and semicolons, as in `(0,0;10,10)` and `{0 0 10 10}`.
    Brackets,
}

impl Delimiter {
    /// A title may hold commas, and a heading spaces, so the rarer delimiters are tried first.
    pub(super) const RAREST_FIRST: [Self; 5] =
        [Self::Byte(b'\t'), Self::Byte(b';'), Self::Byte(b'|'), Self::Byte(b','), Self::Blanks];

    pub(super) fn is_bracketed(line: &str) -> bool {
        line.contains(['(', '[', '{'])
    }

    /// Whether the byte is skipped before and after a field.
    #[inline]
    fn is_padding(self, byte: u8) -> bool {
        byte == b' '
            || (byte == b'\t' && self != Self::Byte(b'\t'))
            || (self == Self::Brackets && b"()[]{},;".contains(&byte))
    }
}

/// A spreadsheet holds no more columns, and a line of millions of fields would fill the memory.
const MOST_FIELDS: usize = 1 << 14;

/// A line of the file, without its end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct TextLine<'a> {
    pub text: &'a str,
    pub number: u64,
}

impl<'a> TextLine<'a> {
    /// Each line, and the text from its start on.
    pub(super) fn each_with_rest(text: &'a str) -> impl Iterator<Item = (Self, &'a str)> {
        text.split_inclusive('\n').zip(1..).scan(text, |rest, (line, number)| {
            let from_line = std::mem::replace(rest, &rest[line.len()..]);
            Some((Self { text: line.trim_end_matches('\n'), number }, from_line))
        })
    }

    pub(super) fn position(self) -> Position {
        Position::Line(self.number)
    }
}

/// The words of a line, whatever its delimiter.
pub(super) fn words(line: &str) -> impl Iterator<Item = &str> {
    let is_separator = |sign: char| sign.is_whitespace() || matches!(sign, ';' | ',' | '|' | '"');
    line.split(is_separator).filter(|word| !word.is_empty())
}

/// The fields of one line, without empty ones at its end.
pub(super) fn fields_of(line: &str, delimiter: Delimiter) -> Vec<Cow<'_, str>> {
    let mut fields = Rows::fields_of(line, delimiter);
    while fields.last().is_some_and(|field| field.is_empty()) {
        fields.pop();
    }
    fields
}

/// Refuses a line with too many fields, under the first delimiter that separates its fields.
pub(super) fn check_field_count(line: TextLine<'_>) -> Result<(), ReadError> {
    let delimiters = Delimiter::RAREST_FIRST.into_iter().chain([Delimiter::Brackets]);
    for delimiter in delimiters.filter(|_| line.text.len() >= MOST_FIELDS) {
        let mut rows = Rows::new(line.text, delimiter, line.number);
        match rows.advance() {
            Err(error) if error.kind() == ReadErrorKind::Limit => return Err(error),
            Ok(_) if rows.fields.len() >= 4 => break,
            _ => {}
        }
    }
    Ok(())
}

/// The fields before a comment that follows the `columns` of a row.
pub(super) fn without_remark<'f, 'a>(
    fields: &'f [Cow<'a, str>],
    columns: usize,
) -> &'f [Cow<'a, str>] {
    if fields.get(columns).is_some_and(|field| comment_text(field).is_some()) {
        &fields[..columns]
    } else {
        fields
    }
}

/// Spreadsheet error values. A row that begins with one is broken, and must not count as a comment.
const ERROR_CELLS: [&str; 8] =
    ["#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!", "#SPILL!"];

/// The text after a line's comment marker, if the line is a comment or a Markdown fence.
#[inline]
pub(super) fn comment_text(line: &str) -> Option<&str> {
    let line = line.trim_start_matches([' ', '\t']);
    let text = line.strip_prefix(['#', '%', '`']).or_else(|| line.strip_prefix("//"))?;
    (!ERROR_CELLS.iter().any(|error| line.starts_with(error))).then_some(text)
}

/// A cursor over rows. Fields are trimmed, and may be in double quotes as spreadsheets write them.
#[derive(Clone, Debug)]
pub(super) struct Rows<'a> {
    /// The text from the start of the current row on. `rest` is the text after that row.
    from_row: &'a str,
    rest: &'a str,
    delimiter: Delimiter,
    next_line: u64,
    /// The line on which the current row begins.
    pub line: u64,
    /// Whether the current row begins as a comment does.
    pub looks_like_comment: bool,
    pub fields: Vec<Cow<'a, str>>,
}

impl<'a> Rows<'a> {
    pub(super) fn new(text: &'a str, delimiter: Delimiter, first_line: u64) -> Self {
        Self {
            from_row: text,
            rest: text,
            delimiter,
            next_line: first_line,
            line: first_line,
            looks_like_comment: false,
            fields: Vec::new(),
        }
    }

    /// The fields of one line, or none if its quotes do not pair up.
    pub(super) fn fields_of(line: &'a str, delimiter: Delimiter) -> Vec<Cow<'a, str>> {
        let mut rows = Self::new(line, delimiter, 1);
        if rows.advance().is_ok() { rows.fields } else { Vec::new() }
    }

    pub(super) fn current(&self) -> TextLine<'a> {
        TextLine { text: self.from_row.lines().next().unwrap_or_default(), number: self.line }
    }

    /// Moves to the next row that has any text. False at the end.
    #[inline]
    pub(super) fn advance(&mut self) -> Result<bool, ReadError> {
        while !self.rest.is_empty() {
            self.line = self.next_line;
            self.from_row = self.rest;
            self.fields.clear();
            self.skip_padding();
            self.looks_like_comment = comment_text(self.rest).is_some();
            while self.read_field().map_err(|error| error.at(Position::Line(self.line)))? {}
            self.next_line += 1;
            if self.fields.iter().any(|field| !field.is_empty()) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    #[inline]
    fn skip_padding(&mut self) {
        let padding = self.rest.bytes().take_while(|&byte| self.delimiter.is_padding(byte));
        self.rest = &self.rest[padding.count()..];
    }

    /// Returns whether the row has another field.
    #[inline]
    fn read_field(&mut self) -> Result<bool, ReadError> {
        // A comment may hold a stray quote, which must not swallow the rows after it.
        let field = if self.rest.starts_with('"') && !self.looks_like_comment {
            self.read_quoted()?
        } else {
            let mut bytes = self.rest.bytes();
            let end = match self.delimiter {
                Delimiter::Byte(end) => bytes.position(|byte| byte == b'\n' || byte == end),
                runs => bytes.position(|byte| byte == b'\n' || runs.is_padding(byte)),
            };
            let (field, rest) = self.rest.split_at(end.unwrap_or(self.rest.len()));
            self.rest = rest;
            field.trim().into()
        };
        if self.fields.len() == MOST_FIELDS {
            return Err(ReadError::limit(format!("this row has more than {MOST_FIELDS} fields")));
        }
        self.fields.push(field);
        self.skip_padding();
        let (goes_on, consumed) = match (self.rest.bytes().next(), self.delimiter) {
            (None, _) => (false, 0),
            (Some(b'\n'), _) => (false, 1),
            (Some(_), Delimiter::Blanks | Delimiter::Brackets) => (true, 0),
            (Some(byte), Delimiter::Byte(delimiter)) if byte == delimiter => (true, 1),
            _ => {
                return Err(ReadError::malformed(
                    "a quoted field is followed by more text, or its quote is not closed",
                ));
            }
        };
        self.rest = &self.rest[consumed..];
        self.skip_padding();
        Ok(goes_on)
    }

    fn read_quoted(&mut self) -> Result<Cow<'a, str>, ReadError> {
        let mut end = 1;
        loop {
            end += self.rest[end..]
                .find('"')
                .ok_or_else(|| ReadError::malformed("a quote is never closed"))?;
            if !self.rest[end + 1..].starts_with('"') {
                break;
            }
            end += 2;
        }
        let inside = &self.rest[1..end];
        self.rest = &self.rest[end + 1..];
        self.next_line += inside.matches('\n').count() as u64;
        let inside = inside.trim();
        Ok(if inside.contains('"') { inside.replace("\"\"", "\"").into() } else { inside.into() })
    }
}
