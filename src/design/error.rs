use std::{fmt, io};

use crate::format::{ReadError, ReadErrorKind};
use crate::layout::{WarningKind, Warnings};

/// Why a design was not read, or a question not answered. The message names the file and the cause.
pub struct Error {
    pub(crate) cause: anyhow::Error,
}

/// The kinds of [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The system could not read or write a file.
    Io(io::ErrorKind),
    /// A layout or a technology is broken or ambiguous.
    Read,
    /// An expression or an option is wrong, a limit is passed, or there is nothing to check.
    Refused,
    /// A [strict](super::Query::strict) query met a warning.
    Strict,
    /// The work was [cancelled](super::Cancel).
    Cancelled,
}

/// The causes that no other module has an error for.
#[derive(Debug, thiserror::Error)]
pub(super) enum Stopped {
    #[error("`strict` makes the warnings above errors; `allow={kinds}` accepts them")]
    Strict { kinds: String, warnings: Warnings },
    #[error("the work was cancelled")]
    Cancelled,
}

impl Error {
    pub(super) fn catch<T>(work: impl FnOnce() -> anyhow::Result<T>) -> Result<T, Self> {
        work().map_err(|cause| Self { cause })
    }

    /// The kind of fault.
    pub fn kind(&self) -> ErrorKind {
        let of_writing =
            self.cause.downcast_ref().map(|it: &io::Error| ReadErrorKind::Io(it.kind()));
        match (
            self.cause.downcast_ref().map(ReadError::kind).or(of_writing),
            self.cause.downcast_ref(),
        ) {
            (Some(ReadErrorKind::Io(kind)), _) => ErrorKind::Io(kind),
            (Some(_), _) => ErrorKind::Read,
            (_, Some(Stopped::Strict { .. })) => ErrorKind::Strict,
            (_, Some(Stopped::Cancelled)) => ErrorKind::Cancelled,
            (None, None) => ErrorKind::Refused,
        }
    }

    /// All warnings of a strict query that failed because of some.
    pub fn warnings(&self) -> impl Iterator<Item = (WarningKind, &str)> {
        let warnings = match self.cause.downcast_ref() {
            Some(Stopped::Strict { warnings, .. }) => Some(warnings),
            _ => None,
        };
        warnings.into_iter().flat_map(Warnings::iter)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:#}", self.cause)
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}: {self}", self.kind())
    }
}

impl std::error::Error for Error {}
