//! Decompression with a limit on the output size.

use std::borrow::Cow;
use std::io::{ErrorKind, Read};

use super::{Position, ReadError, ReadOptions};

/// Layouts compress by a factor of 5 to 30. Deflate can reach 1000.
const MOST_INFLATION: u64 = 100;
const ALWAYS_ALLOWED: u64 = 16 << 20;

/// How many more bytes one file may inflate to.
#[derive(Debug)]
pub(super) struct Allowance {
    whole: u64,
    left: u64,
}

impl Allowance {
    pub(super) fn for_file(bytes: &[u8], options: &ReadOptions) -> Self {
        let whole = options
            .max_inflated_bytes
            .unwrap_or(ALWAYS_ALLOWED + MOST_INFLATION * bytes.len() as u64);
        Self { whole, left: whole }
    }

    /// Appends a decoder's whole output. `stream` names the stream in errors.
    pub(super) fn inflate(
        &mut self,
        decoder: impl Read,
        stream: &str,
        out: &mut Vec<u8>,
    ) -> Result<(), ReadError> {
        let read =
            decoder.take(self.left.saturating_add(1)).read_to_end(out).map_err(
                |error| match error.kind() {
                    ErrorKind::OutOfMemory => ReadError::limit(format!(
                        "the {stream} inflates to more than fits in memory"
                    )),
                    _ => ReadError::malformed(format!(
                        "the {stream} is truncated or corrupt: {error}"
                    )),
                },
            )?;
        let too_much = || {
            ReadError::limit(format!(
                "the file inflates to more than {} bytes; raise the limit (`max_inflated`)",
                self.whole
            ))
        };
        self.left = self.left.checked_sub(read as u64).ok_or_else(too_much)?;
        Ok(())
    }
}

pub(super) fn gunzipped<'a>(
    bytes: &'a [u8],
    allowance: &mut Allowance,
) -> Result<Cow<'a, [u8]>, ReadError> {
    if !bytes.starts_with(&[0x1f, 0x8b]) {
        return Ok(bytes.into());
    }
    let mut inflated = Vec::new();
    let mut rest = bytes;
    // A gzip file may be several members in a row, and tapes pad it with zeros.
    while rest.iter().any(|&byte| byte != 0) {
        let member = allowance.inflate(
            flate2::bufread::GzDecoder::new(&mut rest),
            "gzip stream",
            &mut inflated,
        );
        member.map_err(|error| error.at(Position::Byte((bytes.len() - rest.len()) as u64)))?;
    }
    Ok(inflated.into())
}
