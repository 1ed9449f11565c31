//! Turning the bytes of a text file into UTF-8 with `\n` line ends.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use rayon::prelude::*;

const BYTES_PER_TASK: usize = 1 << 20;

pub(crate) struct Decoded<'a> {
    pub text: Cow<'a, str>,
    /// The name of the detected encoding, if some bytes were invalid in it and were replaced.
    pub invalid_as: Option<&'static str>,
}

pub(crate) fn decode(bytes: &[u8]) -> Decoded<'_> {
    let mut invalid_as = None;
    let mut text = match Encoding::for_bom(bytes).or_else(|| unmarked_utf16(bytes)) {
        Some((encoding, mark)) => {
            let (text, has_errors) = encoding.decode_without_bom_handling(&bytes[mark..]);
            invalid_as = has_errors.then(|| encoding.name());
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
    if has(&text, b'\r') {
        text = with_unix_line_ends(&text).into();
    }
    Decoded { text, invalid_as }
}

/// Decodes text without a byte order mark: as UTF-8 where valid, and Windows-1252 elsewhere.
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
pub(crate) fn is_guessed(bytes: &[u8]) -> bool {
    Encoding::for_bom(bytes).or_else(|| unmarked_utf16(bytes)).is_none()
        && str::from_utf8(bytes).is_err()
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

/// `str::contains` for an ASCII character, several times faster on a large text.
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
