//! The words of LEF and DEF. They are split at white space, and keywords may be in any case.

use crate::format::decimal::{self, Decimal};
use crate::format::error::quoted;
use crate::format::text::is_among;
use crate::format::{Position, ReadError};

#[derive(Clone, Debug)]
pub(super) struct Tokens<'a> {
    rest: &'a str,
    line: u64,
    /// All text after the last word that was taken.
    untaken: &'a str,
    /// The next word and its line.
    ahead: Option<(&'a str, u64)>,
    /// The line of the last word that was taken.
    last_line: u64,
}

impl<'a> Tokens<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        let mut tokens = Self { rest: text, line: 1, untaken: text, ahead: None, last_line: 1 };
        tokens.ahead = tokens.scan();
        tokens
    }

    fn scan(&mut self) -> Option<(&'a str, u64)> {
        loop {
            let blanks = self.rest.bytes().take_while(u8::is_ascii_whitespace);
            let (count, line_ends) = blanks
                .fold((0, 0), |(count, ends), byte| (count + 1, ends + u64::from(byte == b'\n')));
            (self.rest, self.line) = (&self.rest[count..], self.line + line_ends);
            if !self.rest.starts_with('#') {
                break;
            }
            self.rest = &self.rest[self.rest.find('\n').unwrap_or(self.rest.len())..];
        }
        let bytes = self.rest.as_bytes();
        let line = self.line;
        let is_quoted = *bytes.first()? == b'"';
        let mut end = usize::from(is_quoted);
        let ends_word =
            |at: usize| bytes[at].is_ascii_whitespace() || bytes[at..].starts_with(b";#");
        while end < bytes.len() && if is_quoted { bytes[end] != b'"' } else { !ends_word(end) } {
            end += 1 + usize::from(bytes[end] == b'\\');
        }
        let mut word = &self.rest[..self.rest.ceil_char_boundary(end + usize::from(is_quoted))];
        // The format requires spaces around a semicolon, but some files omit them.
        if bytes[0] == b';' {
            word = ";";
        } else if let Some(before) = word.strip_suffix(';').filter(|it| !it.ends_with('\\')) {
            word = before;
        }
        self.rest = &self.rest[word.len()..];
        self.line += word.bytes().filter(|&byte| byte == b'\n').count() as u64;
        Some((word, line))
    }

    pub(super) fn position(&self) -> Position {
        Position::Line(self.last_line)
    }

    pub(super) fn peek(&self) -> Option<&'a str> {
        self.ahead.map(|(word, _)| word)
    }

    pub(super) fn next_is(&self, keywords: &str) -> bool {
        self.peek().is_some_and(|word| is_among(word, keywords))
    }

    pub(super) fn word(&mut self) -> Result<&'a str, ReadError> {
        let (word, line) =
            self.ahead.ok_or_else(|| ReadError::truncated("the end of this statement"))?;
        self.last_line = line;
        self.untaken = self.rest;
        self.ahead = self.scan();
        Ok(word)
    }

    /// The next word in capitals.
    pub(super) fn keyword(&mut self) -> Result<String, ReadError> {
        self.word().map(str::to_ascii_uppercase)
    }

    /// Consumes the next word if it is one of the keywords.
    pub(super) fn accept(&mut self, keywords: &str) -> bool {
        self.next_is(keywords) && self.word().is_ok()
    }

    pub(super) fn expect(&mut self, keyword: &str) -> Result<(), ReadError> {
        let word = self.word()?;
        if is_among(word, keyword) { Ok(()) } else { Err(unexpected(word, keyword)) }
    }

    pub(super) fn number(&mut self) -> Result<Decimal, ReadError> {
        decimal::expect(self.word()?)
    }

    pub(super) fn next_is_number(&self) -> bool {
        self.peek().and_then(Decimal::parse).is_some()
    }

    pub(super) fn count(&mut self) -> Result<u64, ReadError> {
        let word = self.word()?;
        word.parse()
            .ok()
            .filter(|&count| count > 0)
            .ok_or_else(|| unexpected(word, "a positive count"))
    }

    /// Reads `DO columns BY rows STEP`, if that comes next. The two pitches follow it.
    pub(super) fn array_counts(&mut self) -> Result<Option<[u64; 2]>, ReadError> {
        if !self.accept("DO") {
            return Ok(None);
        }
        let counts = [self.count()?, self.expect("BY").and_then(|()| self.count())?];
        self.expect("STEP").map(|()| Some(counts))
    }

    /// Skips words, up to but not including one of the keywords.
    pub(super) fn skip_to(&mut self, keywords: &str) -> Result<(), ReadError> {
        while !self.next_is(keywords) {
            self.word()?;
        }
        Ok(())
    }

    pub(super) fn skip_statement(&mut self) -> Result<(), ReadError> {
        self.skip_to(";")?;
        self.expect(";")
    }

    /// Skips free text and its semicolon. Neither `#` nor a quote means anything there.
    pub(super) fn skip_text(&mut self) -> Result<(), ReadError> {
        let (text, rest) = self
            .untaken
            .split_once(';')
            .ok_or_else(|| ReadError::truncated("the end of this statement"))?;
        self.last_line += text.matches('\n').count() as u64;
        self.line = self.last_line;
        self.untaken = rest;
        self.rest = rest;
        self.ahead = self.scan();
        Ok(())
    }

    /// Skips a statement that has no bearing on geometry, after its keyword.
    pub(super) fn skip_after(&mut self, keyword: &str) -> Result<(), ReadError> {
        match keyword {
            ";" => Ok(()),
            "HISTORY" => self.skip_text(),
            "BEGINEXT" => self.skip_to("ENDEXT").and_then(|()| self.expect("ENDEXT")),
            // An alias may stand for any statement, and does not end with a semicolon.
            "&ALIAS" => {
                Err(ReadError::malformed("aliases are not read; write the file without &ALIAS"))
            }
            _ => self.skip_statement(),
        }
    }

    /// Skips words, up to and including `END` and the name.
    pub(super) fn skip_block(&mut self, name: &str) -> Result<(), ReadError> {
        loop {
            self.skip_to("END").map_err(|_| ReadError::truncated(&format!("END {name}")))?;
            self.word()?;
            if self.peek().is_some_and(|word| word.eq_ignore_ascii_case(name)) {
                return self.word().map(drop);
            }
        }
    }
}

pub(super) fn unexpected(word: &str, wanted: &str) -> ReadError {
    ReadError::malformed(format!("{} stands where {wanted} should", quoted(word)))
}
