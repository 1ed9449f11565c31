//! Splitting a table's text into rows of fields.

use std::borrow::Cow;

use crate::format::{Position, ReadError};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Delimiter {
    Byte(u8),
    /// Any run of spaces and tabs.
    Blanks,
}

/// What a spreadsheet leaves in a cell that it could not compute. A row that begins so is broken,
/// and must not vanish as a comment.
const ERROR_CELLS: [&str; 8] =
    ["#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!", "#SPILL!"];

/// The text after a line's comment sign, if the line is a comment or a Markdown fence.
#[inline]
pub(super) fn comment_text(line: &str) -> Option<&str> {
    let line = line.trim_start_matches([' ', '\t']);
    let text = line.strip_prefix(['#', '%', '`']).or_else(|| line.strip_prefix("//"))?;
    (!ERROR_CELLS.iter().any(|error| line.starts_with(error))).then_some(text)
}

/// A cursor over rows. Fields are trimmed, and may be in double quotes as spreadsheets write them.
#[derive(Clone, Debug)]
pub(super) struct Rows<'a> {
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

    /// Moves to the next row that has any text. False at the end.
    #[inline]
    pub(super) fn advance(&mut self) -> Result<bool, ReadError> {
        while !self.rest.is_empty() {
            self.line = self.next_line;
            self.fields.clear();
            self.skip_blanks();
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
    fn skip_blanks(&mut self) {
        let is_blank = |&byte: &u8| {
            byte == b' ' || (byte == b'\t' && self.delimiter != Delimiter::Byte(b'\t'))
        };
        self.rest = &self.rest[self.rest.bytes().take_while(is_blank).count()..];
    }

    /// Returns whether the row has another field.
    #[inline]
    fn read_field(&mut self) -> Result<bool, ReadError> {
        // A comment may hold a stray quote, which must not swallow the rows after it.
        let field = if self.rest.starts_with('"') && !self.looks_like_comment {
            self.read_quoted()?
        } else {
            let ends = match self.delimiter {
                Delimiter::Byte(byte) => [byte, byte],
                Delimiter::Blanks => [b' ', b'\t'],
            };
            let end = self.rest.bytes().position(|byte| byte == b'\n' || ends.contains(&byte));
            let (field, rest) = self.rest.split_at(end.unwrap_or(self.rest.len()));
            self.rest = rest;
            field.trim().into()
        };
        self.fields.push(field);
        self.skip_blanks();
        let (goes_on, consumed) = match (self.rest.bytes().next(), self.delimiter) {
            (None, _) => (false, 0),
            (Some(b'\n'), _) => (false, 1),
            (Some(_), Delimiter::Blanks) => (true, 0),
            (Some(byte), Delimiter::Byte(delimiter)) if byte == delimiter => (true, 1),
            _ => {
                return Err(ReadError::malformed(
                    "a quoted field is followed by more text, or its quote is not closed",
                ));
            }
        };
        self.rest = &self.rest[consumed..];
        self.skip_blanks();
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
