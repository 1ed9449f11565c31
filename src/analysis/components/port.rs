//! Where components leave a window, and whether they do.

use std::sync::Arc;

use crate::analysis::plan::OutputId;
use crate::geometry::{Point, Rect};

/// Where a component leaves a window.
#[derive(Clone, Debug)]
pub(super) struct Port {
    pub output: OutputId,
    /// `None` for a rectangle across the border. Otherwise the port is a whole polygon with these
    /// vertices, as seen from the corner of its bounds.
    pub outline: Option<Arc<[Point]>>,
    pub bounds: Rect<i64>,
    pub component: u32,
    /// For a polygon of an expression, its number in the window. Each part of it has counted as a shape.
    pub merged: Option<u32>,
}

/// What becomes of a component in a window.
#[derive(Clone, Copy, Debug)]
pub(super) enum State {
    /// It has this number among the window's open components.
    Open(u32),
    /// It is closed, and has this number among all that were numbered with it.
    Closed(u32),
}
