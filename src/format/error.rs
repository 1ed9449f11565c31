use std::fmt;
use std::path::{Path, PathBuf};

/// A place in a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Position {
    /// A line of text, counted from 1.
    Line(u64),
    /// An offset counted from 0. In a gzipped layout it counts inflated bytes.
    Byte(u64),
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Line(line) => write!(f, "line {line}"),
            Self::Byte(offset) => write!(f, "byte {offset}"),
        }
    }
}

/// The kinds of [`ReadError`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ReadErrorKind {
    /// The system could not read the file.
    Io(std::io::ErrorKind),
    /// The file ends too soon.
    Truncated,
    /// The file breaks the rules of its format.
    Malformed,
    /// The file can be read in more than one way.
    Ambiguous,
    /// The file needs another that was not given or found.
    Incomplete,
    /// A number or size in the file is beyond what can be handled.
    Limit,
}

/// Why a file could not be read, and where in it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ReadError(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    kind: ReadErrorKind,
    message: String,
    path: PathBuf,
    position: Option<Position>,
    cell: Option<String>,
}

impl ReadError {
    /// The kind of fault.
    pub fn kind(&self) -> ReadErrorKind {
        self.0.kind
    }

    /// The file at fault.
    pub fn path(&self) -> &Path {
        &self.0.path
    }

    /// The place of the fault, unless it concerns the whole file.
    pub fn position(&self) -> Option<Position> {
        self.0.position
    }

    /// The cell that was being read.
    pub fn cell(&self) -> Option<&str> {
        self.0.cell.as_deref()
    }

    #[cold]
    pub(crate) fn new(kind: ReadErrorKind, message: impl Into<String>) -> Self {
        let message = message.into();
        Self(Box::new(Details { kind, message, path: PathBuf::new(), position: None, cell: None }))
    }

    pub(super) fn io(error: &std::io::Error) -> Self {
        Self::new(ReadErrorKind::Io(error.kind()), error.to_string())
    }

    pub(super) fn truncated(expected: &str) -> Self {
        Self::new(
            ReadErrorKind::Truncated,
            format!("the file is truncated: it ends before {expected}"),
        )
    }

    pub(crate) fn malformed(message: impl Into<String>) -> Self {
        Self::new(ReadErrorKind::Malformed, message)
    }

    pub(super) fn ambiguous(message: impl Into<String>) -> Self {
        Self::new(ReadErrorKind::Ambiguous, message)
    }

    pub(super) fn incomplete(message: impl Into<String>) -> Self {
        Self::new(ReadErrorKind::Incomplete, message)
    }

    pub(super) fn limit(message: impl Into<String>) -> Self {
        Self::new(ReadErrorKind::Limit, message)
    }

    /// Appends advice on how to fix the error.
    pub(crate) fn advising(mut self, advice: &str) -> Self {
        self.0.message += &format!("; {advice}");
        self
    }

    // An error gains its location as it propagates. The innermost location wins.

    pub(crate) fn at(mut self, position: Position) -> Self {
        self.0.position.get_or_insert(position);
        self
    }

    pub(super) fn in_cell(mut self, cell: Option<&str>) -> Self {
        self.0.cell = self.0.cell.take().or(cell.map(String::from));
        self
    }

    pub(crate) fn in_file(mut self, path: &Path) -> Self {
        if self.0.path.as_os_str().is_empty() {
            self.0.path = path.into();
        }
        self
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.0.path.display())?;
        if let Some(position) = self.0.position {
            write!(f, ", {position}")?;
        }
        if let Some(cell) = &self.0.cell {
            write!(f, ", cell {cell}")?;
        }
        write!(f, ": {}", self.0.message)
    }
}

impl std::error::Error for ReadError {}

/// A piece of the file for a message: in quotes, and cut short if it is long.
pub(crate) fn quoted(text: &str) -> String {
    const MOST_SHOWN: usize = 60;
    let text = text.trim();
    match text.char_indices().nth(MOST_SHOWN) {
        Some((end, _)) => format!("\"{}…\"", &text[..end]),
        None => format!("\"{text}\""),
    }
}
