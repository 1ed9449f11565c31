//! What all readers share: the layout so far, the place in the file, and the warnings.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::sync::Arc;

use super::{Position, ReadError, ReadOptions};
use crate::geometry::path::{Ends, Path};
use crate::geometry::{Point, Rect};
use crate::layout::builder::Builder;
use crate::layout::cell::{CellId, LayerId};
use crate::layout::figure::Figure;
use crate::layout::tangle;
use crate::layout::transform::Transform;
use crate::layout::{Layout, Unit, WarningKind, Warnings};
use crate::parallel;

/// The layer of shapes for which a file names none.
pub(super) const DEFAULT_LAYER: &str = "default";
/// KLayout keeps the origins of library cells in a cell of this name. It places real cells, and
/// would hide the true top.
pub(super) const CONTEXT_CELL: &str = "$$$CONTEXT_INFO$$$";

/// The most distinct warnings that are kept, so that a broken file cannot flood the screen.
const MOST_WARNINGS: usize = 50;

fn out_of_reach() -> ReadError {
    ReadError::limit("a coordinate lies more than 2^60 grid steps from the origin")
}

pub(super) fn too_tangled() -> ReadError {
    let most = tangle::MOST_CROSSINGS;
    ReadError::limit(format!("a polygon is too tangled: it may cross itself at most {most} times"))
}

/// Refuses an overflow or a value beyond [`Transform::REACH`], so a few results can be summed.
#[inline]
pub(super) fn in_reach(value: Option<i64>) -> Result<i64, ReadError> {
    value
        .filter(|value| (-Transform::REACH..=Transform::REACH).contains(value))
        .ok_or_else(out_of_reach)
}

#[inline]
pub(super) fn scaled([x, y]: Point, factor: i64) -> Result<Point, ReadError> {
    Ok([in_reach(x.checked_mul(factor))?, in_reach(y.checked_mul(factor))?])
}

#[derive(Debug, Default)]
pub(super) struct Reading {
    pub layout: Builder,
    /// Where the current record or statement begins.
    pub position: Option<Position>,
    pub cell_name: Option<String>,
    warnings: Vec<Warning>,
    max_stored_bytes: Option<u64>,
    label_layers: BTreeMap<[u64; 2], Arc<str>>,
}

/// A warning is given once, with how often it applies and where it first did.
#[derive(Debug)]
struct Warning {
    kind: WarningKind,
    message: Cow<'static, str>,
    count: u64,
    first_place: String,
}

impl Reading {
    pub(super) fn new(options: &ReadOptions) -> Self {
        Self { max_stored_bytes: options.max_stored_bytes, ..Self::default() }
    }

    /// Counts memory that the layout takes, besides that of its instances.
    #[inline]
    pub(super) fn store(&mut self, bytes: u64) -> Result<(), ReadError> {
        parallel::checkpoint();
        self.layout.stored_bytes += bytes;
        match self.max_stored_bytes {
            Some(most) if self.layout.stored_bytes > most => Err(ReadError::limit(format!(
                "the shapes of this small file take more than {most} bytes; lift the limit (`max_inflated`)"
            ))),
            _ => Ok(()),
        }
    }

    pub(super) fn warn(&mut self, message: impl Into<Cow<'static, str>>) {
        self.warn_as(WarningKind::Input, message);
    }

    pub(super) fn warn_of_rounding(&mut self, message: impl Into<Cow<'static, str>>) {
        self.warn_as(WarningKind::Rounded, message);
    }

    pub(super) fn warn_of_no_area(&mut self) {
        self.warn_as(WarningKind::NoArea, "shapes without area are ignored");
    }

    pub(super) fn warn_as(&mut self, mut kind: WarningKind, message: impl Into<Cow<'static, str>>) {
        let mut message = message.into();
        if self.warnings.len() >= MOST_WARNINGS
            && self.warnings.iter().all(|known| known.message != message)
        {
            (kind, message) = (WarningKind::Input, "further warnings are not shown".into());
        }
        if let Some(known) = self.warnings.iter_mut().find(|known| known.message == message) {
            known.count += 1;
            return;
        }
        let position = self.position.map(|position| format!(" at {position}")).unwrap_or_default();
        let cell =
            self.cell_name.as_ref().map(|cell| format!(" in cell {cell}")).unwrap_or_default();
        self.warnings.push(Warning { kind, message, count: 1, first_place: position + &cell });
    }

    /// Attaches the current position and cell to an error.
    pub(super) fn locate(&self, error: ReadError) -> ReadError {
        self.position.into_iter().fold(error.in_cell(self.cell_name.as_deref()), ReadError::at)
    }

    /// The shape that an outline fills. `None`, with a warning, if it has no area.
    pub(super) fn polygon(&mut self, outline: &[Point]) -> Result<Option<Figure>, ReadError> {
        outline.as_flattened().iter().try_for_each(|&value| in_reach(Some(value)).map(drop))?;
        let figure = Figure::from_untrusted(outline).map_err(|_| too_tangled())?;
        match &figure {
            Some(figure) => self.store(figure.bytes())?,
            None => self.warn_of_no_area(),
        }
        Ok(figure)
    }

    pub(super) fn rect(&mut self, [x0, y0, x1, y1]: [i64; 4]) -> Result<Option<Figure>, ReadError> {
        self.polygon(&Rect::new(x0, y0, x1, y1).vertices())
    }

    /// Half of a non-negative path width. An odd width is rounded up, with a warning.
    pub(super) fn half_width(&mut self, width: i64) -> i64 {
        if width % 2 == 1 {
            self.warn_of_rounding(
                "paths of odd width are one grid step wider, to keep their sides on the grid",
            );
        }
        (width + 1) / 2
    }

    pub(super) fn path(&mut self, path: &Path<'_>) -> Result<Option<Figure>, ReadError> {
        self.polygon(&path.outline().ok_or_else(out_of_reach)?)
    }

    /// A polygon of 32 sides that touch the circle, as KLayout draws it.
    pub(super) fn disc(&mut self, centre: Point, radius: i64) -> Result<Option<Figure>, ReadError> {
        self.path(&Path {
            points: &[centre],
            half_width: radius,
            extensions: [radius; 2],
            ends: Ends::Round,
        })
    }

    pub(super) fn add(&mut self, cell: CellId, layer: LayerId, figure: Option<Figure>) {
        figure.into_iter().for_each(|figure| self.layout.add(cell, layer, figure));
    }

    /// The name of a numbered layer of labels. It is empty if the file leaves out a number.
    pub(super) fn label_layer(&mut self, numbers: [Option<u64>; 2]) -> Arc<str> {
        let [Some(number), Some(kind)] = numbers else { return Arc::default() };
        let name = || format!("{number}/{kind}").into();
        Arc::clone(self.label_layers.entry([number, kind]).or_insert_with(name))
    }

    pub(super) fn finish(self, format: &'static str, unit: Unit) -> Result<Layout, ReadError> {
        let mut warnings = Warnings::default();
        for Warning { kind, message, count, first_place } in self.warnings {
            let times = if count == 1 { "once".into() } else { format!("{count} times, first") };
            warnings.add(kind, format!("{message} ({times}{first_place})"));
        }
        self.layout
            .finish(format, unit, warnings)
            .map_err(|cycle| ReadError::malformed(cycle.to_string()))
    }
}
