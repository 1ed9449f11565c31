//! The text of a file, and its words.

use std::borrow::Cow;
use std::path::Path;

use super::encoding::{self, Decoded, has};
use super::{Position, ReadError, ReadOptions, file, foreign, inflate};

pub(super) fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, ReadError> {
    foreign::refuse(bytes)?;
    if bytes.starts_with(&[0xff, 0xfe, 0, 0]) || bytes.starts_with(&[0, 0, 0xfe, 0xff]) {
        return Err(ReadError::malformed("the text is UTF-32; save it as UTF-8"));
    }
    let Decoded { text, invalid_as } = encoding::decode(bytes);
    if let Some(name) = invalid_as {
        let fault = text.find(char::REPLACEMENT_CHARACTER).unwrap_or(0);
        let message = format!("the text begins as {name} but is not valid here");
        return Err(ReadError::malformed(message).at(line_at(&text, fault)));
    }
    // A foreign file in UTF-16 can be recognised only after decoding.
    foreign::refuse(text.as_bytes())?;
    if has(&text, b'\0') || (text.is_empty() && bytes.contains(&0) && bytes.len() > 2) {
        return Err(ReadError::malformed(
            "this is binary data, and not a layout format that can be read",
        ));
    }
    Ok(text)
}

pub(crate) fn line_at(text: &str, offset: usize) -> Position {
    Position::Line(1 + bytecount::count(&text.as_bytes()[..offset], b'\n') as u64)
}

/// The text of a further file that a layout needs.
pub(super) fn read_file(path: &Path, options: &ReadOptions) -> Result<String, ReadError> {
    let read = || {
        let bytes = file::read(path)?;
        options.opened.lock().iter_mut().for_each(|opened| opened.push(path.into()));
        let mut allowance = inflate::Allowance::for_file(&bytes, options);
        Ok(decode(&inflate::gunzipped(&bytes, &mut allowance)?)?.into_owned())
    };
    read().map_err(|error: ReadError| error.in_file(path))
}

/// The regular file at a path, or at that path with `.gz` added.
pub(super) fn existing(path: &Path) -> Option<std::path::PathBuf> {
    [path.to_path_buf(), path.with_added_extension("gz")].into_iter().find(|path| path.is_file())
}

/// The words of each line that has any, before a `#`, and the line's position.
pub(crate) fn word_lines(text: &str) -> impl Iterator<Item = (Position, Vec<&str>)> {
    let words = |line| {
        str::split_whitespace(line).take_while(|word| !word.starts_with('#')).collect::<Vec<_>>()
    };
    (1..).map(Position::Line).zip(text.lines().map(words)).filter(|(_, words)| !words.is_empty())
}

/// The words of the first line that has any, within the first 64 KiB, for detecting a format.
pub(super) fn first_words(text: &str) -> Vec<&str> {
    let head = &text[..text.floor_char_boundary(1 << 16)];
    word_lines(head).next().map(|(_, words)| words).unwrap_or_default()
}

/// Whether a word is in a list that is separated by spaces, whatever its case.
#[inline]
pub(super) fn is_among(word: &str, list: &str) -> bool {
    list.split(' ').any(|known| word.eq_ignore_ascii_case(known))
}
