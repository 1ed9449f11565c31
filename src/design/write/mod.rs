//! The writers of findings, markers and geometry.

pub mod csv;
pub mod file;
pub mod geometry;
pub mod json;
pub mod markers;
pub mod text;
pub mod tree;

use super::sheet::Sheet;
use crate::layout::scale::Scale;

/// [`Findings`](super::Findings) without the type of their rows.
#[derive(Debug)]
pub struct Document {
    pub scale: Scale,
    pub top: Option<String>,
    pub warnings: Vec<String>,
    /// One row of what holds for the whole run.
    pub facts: Sheet,
    pub sheet: Sheet,
    /// Further lists, which only JSON has as they are.
    pub annex: Vec<Sheet>,
    pub has_technology: bool,
}
