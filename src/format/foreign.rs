//! Recognising files that are often mistaken for layouts.

use memchr::memmem;

use super::ReadError;

/// Only this many bytes at the start or the end of a file are searched for signatures.
const HEAD: usize = 1 << 16;

/// An archive's name, and the offset and bytes of its signature.
const ARCHIVES: [(&str, usize, &[u8]); 9] = [
    ("a tar", 257, b"ustar\0"),
    ("a tar", 257, b"ustar  \0"),
    ("a zip", 0, b"PK\x03\x04"),
    ("a zip", 0, b"PK\x05\x06"),
    ("an xz", 0, b"\xfd7zXZ\0"),
    ("a bzip2 (bz2)", 4, b"1AY&SY"),
    ("a zstd", 0, b"\x28\xb5\x2f\xfd"),
    ("a 7z", 0, b"7z\xbc\xaf\x27\x1c"),
    ("a RAR", 0, b"Rar!\x1a\x07"),
];
/// Names within the zip archives of Excel and of OpenDocument, and within their flat XML.
const SPREADSHEET_MARKS: [&str; 4] =
    ["xl/workbook", "xl/worksheets", "opendocument.spreadsheet", "office:spreadsheet"];

/// Returns an error for a recognised non-layout file, saying what it is and what to do.
pub(crate) fn refuse(bytes: &[u8]) -> Result<(), ReadError> {
    let cause = binary_cause(bytes).or_else(|| text_cause(bytes).map(String::from));
    cause.map_or(Ok(()), |cause| Err(ReadError::malformed(format!("this is {cause}"))))
}

fn binary_cause(bytes: &[u8]) -> Option<String> {
    // A zip archive lists its names at its end.
    let ends = [&bytes[..bytes.len().min(HEAD)], &bytes[bytes.len().saturating_sub(HEAD)..]];
    let is_marked =
        |mark: &&str| ends.iter().any(|end| memmem::find(end, mark.as_bytes()).is_some());
    let is_container = bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"<?xml");
    if bytes.starts_with(b"\xd0\xcf\x11\xe0")
        || is_container && SPREADSHEET_MARKS.iter().any(is_marked)
    {
        return Some("a spreadsheet; save the sheet as CSV".into());
    }
    let (name, ..) = ARCHIVES.iter().find(|(_, offset, signature)| {
        bytes.get(*offset..).is_some_and(|rest| rest.starts_with(signature))
    })?;
    Some(format!("{name} archive; unpack it first, since only gzip is undone"))
}

fn text_cause(bytes: &[u8]) -> Option<&'static str> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(HEAD)]);
    let head = head.trim_start_matches('\u{feff}').trim_start();
    let lower_case = head.to_ascii_lowercase();
    let has = |words: &[&str]| words.iter().any(|word| lower_case.contains(word));
    if head.starts_with("version https://") && has(&["\noid sha256:"]) {
        Some("a Git LFS pointer, and not the file itself; fetch that with git lfs pull")
    } else if head.starts_with('<') && has(&["<!doctype html", "<html", "<head>", "<body"]) {
        Some("an HTML page; if it came from a web site, download the raw file")
    } else if head.starts_with("<?xml") || head.starts_with("<svg") {
        Some("XML, which is not read")
    } else if head.starts_with("%PDF-") {
        Some("a PDF document, which is not read")
    } else if is_dxf(head) {
        Some("a DXF drawing, which is not read; convert it to GDSII or OASIS")
    } else if is_other_json(head, bytes) {
        Some("JSON, but not GeoJSON; write the rectangles as a table")
    } else {
        None
    }
}

/// DXF is pairs of lines: a code and a value. Code 999 is a comment.
fn is_dxf(head: &str) -> bool {
    let mut lines = head.lines().map(str::trim);
    let mut pairs = std::iter::from_fn(|| lines.next().zip(lines.next()));
    head.starts_with("AutoCAD Binary DXF")
        || pairs.find(|&(code, _)| code != "999") == Some(("0", "SECTION"))
}

/// A GeoJSON text is an object with a type. A flat list such as `[0, 0, 4, 4]` is a table's row.
fn is_other_json(head: &str, bytes: &[u8]) -> bool {
    let mut signs = head.chars().filter(|sign| !sign.is_whitespace());
    match (signs.next(), signs.next()) {
        (Some('{'), Some('"' | '}')) => memmem::find(bytes, b"\"type\"").is_none(),
        (Some('['), Some('{' | '[' | '"' | ']')) => {
            let parsed = serde_json::from_str::<serde_json::Value>(head);
            parsed.err().is_none_or(|error| error.is_eof() && bytes.len() > HEAD)
        }
        _ => false,
    }
}
