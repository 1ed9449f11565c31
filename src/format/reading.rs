//! What all readers share: the layout so far, the place in the file, and the warnings.

use std::borrow::Cow;

use super::{Position, ReadError};
use crate::geometry::Point;
use crate::geometry::path::Path;
use crate::layout::builder::Builder;
use crate::layout::cell::Figure;
use crate::layout::{Layout, Unit};

pub(super) const NO_AREA: &str = "shapes without area are ignored";

#[derive(Debug, Default)]
pub(super) struct Reading {
    pub layout: Builder,
    /// Where the record or statement in hand begins.
    pub position: Option<Position>,
    pub cell_name: Option<String>,
    warnings: Vec<Warning>,
}

/// A warning is given once, with how often it applies and where it first did.
#[derive(Debug)]
struct Warning {
    message: Cow<'static, str>,
    count: u64,
    first_place: String,
}

impl Reading {
    pub(super) fn warn(&mut self, message: impl Into<Cow<'static, str>>) {
        let message = message.into();
        if let Some(known) = self.warnings.iter_mut().find(|known| known.message == message) {
            known.count += 1;
            return;
        }
        let position = self.position.map(|position| format!(" at {position}")).unwrap_or_default();
        let cell =
            self.cell_name.as_ref().map(|cell| format!(" in cell {cell}")).unwrap_or_default();
        self.warnings.push(Warning { message, count: 1, first_place: position + &cell });
    }

    /// Gives an error the place that reading has reached.
    pub(super) fn locate(&self, error: ReadError) -> ReadError {
        self.position.into_iter().fold(error.in_cell(self.cell_name.as_deref()), ReadError::at)
    }

    /// The shape within an outline, or a warning if there is none.
    pub(super) fn polygon(&mut self, outline: &[Point]) -> Option<Figure> {
        let figure = Figure::from_outline(outline);
        if figure.is_none() {
            self.warn(NO_AREA);
        }
        figure
    }

    pub(super) fn path(&mut self, path: &Path<'_>) -> Result<Option<Figure>, ReadError> {
        let outline =
            path.outline().ok_or_else(|| ReadError::limit("a path leaves the coordinate range"))?;
        Ok(self.polygon(&outline))
    }

    pub(super) fn finish(self, format: &'static str, unit: Unit) -> Result<Layout, ReadError> {
        let warnings =
            self.warnings.into_iter().map(|Warning { message, count, first_place }| match count {
                1 => format!("{message} (once{first_place})"),
                _ => format!("{message} ({count} times, first{first_place})"),
            });
        self.layout
            .finish(format, unit, warnings.collect())
            .map_err(|cycle| ReadError::malformed(cycle.to_string()))
    }
}
