//! The widths of a page's columns, in pixels.

use super::key;

/// The room for the maps beside the key.
pub(super) const MAP_SIDE: f64 = 680.0;
pub(super) const GUTTER: f64 = 32.0;
/// The maps and the key together, and so the page within its margins.
pub(super) const WIDTH: f64 = MAP_SIDE + GUTTER + key::WIDTH;
