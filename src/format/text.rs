//! Turning the bytes of a text file into UTF-8 with `\n` line ends.

use std::borrow::Cow;
use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use rayon::prelude::*;

use super::{Position, ReadError, ReadOptions, file, foreign, inflate};

const BYTES_PER_TASK: usize = 1 << 20;

/// Unmarked text: UTF-8 wherever it is valid as that, and Windows-1252 elsewhere.
pub(super) fn decode_unmarked(bytes: &[u8]) -> Cow<'_, str> {
    if let Ok(text) = str::from_utf8(bytes) {
        return text.into();
    }
    let parts = bytes.utf8_chunks().flat_map(|chunk| {
        [chunk.valid().into(), WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0]
    });
    parts.collect::<String>().into()
}

/// Whether [`decode`] has to guess at a code page.
pub(super) fn is_guessed(bytes: &[u8]) -> bool {
    Encoding::for_bom(bytes).or_else(|| unmarked_utf16(bytes)).is_none()
        && str::from_utf8(bytes).is_err()
}

pub(super) fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, ReadError> {
    foreign::refuse(bytes)?;
    if bytes.starts_with(&[0xff, 0xfe, 0, 0]) || bytes.starts_with(&[0, 0, 0xfe, 0xff]) {
        return Err(ReadError::malformed("the text is UTF-32; save it as UTF-8"));
    }
    let mut text = match Encoding::for_bom(bytes).or_else(|| unmarked_utf16(bytes)) {
        Some((encoding, mark)) => {
            let (text, has_errors) = encoding.decode_without_bom_handling(&bytes[mark..]);
            if let (true, Some(fault)) = (has_errors, text.find(char::REPLACEMENT_CHARACTER)) {
                let message =
                    format!("the text begins as {} but is not valid here", encoding.name());
                return Err(ReadError::malformed(message).at(line_at(&text, fault)));
            }
            foreign::refuse(text.as_bytes())?;
            text
        }
        None => decode_unmarked(bytes),
    };
    // DOS ends a file with Ctrl-Z, and some tools pad one with zeros.
    let length = text.trim_end_matches(['\0', '\x1a']).len();
    match &mut text {
        Cow::Borrowed(text) => *text = &text[..length],
        Cow::Owned(text) => text.truncate(length),
    }
    if has(&text, b'\0') || (text.is_empty() && bytes.contains(&0) && bytes.len() > 2) {
        return Err(ReadError::malformed(
            "this is binary data, and not a layout format that can be read",
        ));
    }
    if has(&text, b'\r') {
        text = with_unix_line_ends(&text).into();
    }
    Ok(text)
}

fn with_unix_line_ends(mut rest: &str) -> String {
    let mut text = String::with_capacity(rest.len());
    while let Some((line, after)) = rest.split_once('\r') {
        text.push_str(line);
        text.push('\n');
        // Text mode on Windows turns a CRLF that is already there into CR CR LF.
        rest = after.strip_prefix("\r\n").or(after.strip_prefix('\n')).unwrap_or(after);
    }
    text + rest
}

/// `str::contains` for an ASCII sign, several times faster on a large text.
pub(super) fn has(text: &str, sign: u8) -> bool {
    text.as_bytes().par_chunks(BYTES_PER_TASK).any(|part| memchr::memchr(sign, part).is_some())
}

/// Text in our formats begins with ASCII, so UTF-16 shows as a zero in every other byte.
fn unmarked_utf16(bytes: &[u8]) -> Option<(&'static Encoding, usize)> {
    match bytes.first_chunk()? {
        [1..=127, 0, 1..=127, 0] => Some((UTF_16LE, 0)),
        [0, 1..=127, 0, 1..=127] => Some((UTF_16BE, 0)),
        _ => None,
    }
}

/// The line that holds the byte at `offset`.
pub(super) fn line_at(text: &str, offset: usize) -> Position {
    Position::Line(
        1 + text.as_bytes()[..offset].iter().filter(|&&byte| byte == b'\n').count() as u64,
    )
}

/// The text of a further file that a layout needs.
pub(super) fn read_file(path: &Path, options: &ReadOptions) -> Result<String, ReadError> {
    let read = || {
        let bytes = file::read(path)?;
        Ok(decode(&inflate::gunzipped(
            &bytes,
            &mut inflate::Allowance::for_file(&bytes, options),
        )?)?
        .into_owned())
    };
    read().map_err(|error: ReadError| error.in_file(path))
}

/// The regular file at a path, or its gzipped twin.
pub(super) fn existing(path: &Path) -> Option<std::path::PathBuf> {
    [path.to_path_buf(), path.with_added_extension("gz")].into_iter().find(|path| path.is_file())
}

/// The words of each line that has any, before a `#`, and the line's position.
pub(super) fn word_lines(text: &str) -> impl Iterator<Item = (Position, Vec<&str>)> {
    let words = |line| {
        str::split_whitespace(line).take_while(|word| !word.starts_with('#')).collect::<Vec<_>>()
    };
    (1..).map(Position::Line).zip(text.lines().map(words)).filter(|(_, words)| !words.is_empty())
}

/// Those of the first such line, as far as they lie near enough to the start to tell a format.
pub(super) fn first_words(text: &str) -> Vec<&str> {
    let head = &text[..text.floor_char_boundary(1 << 16)];
    word_lines(head).next().map(|(_, words)| words).unwrap_or_default()
}
