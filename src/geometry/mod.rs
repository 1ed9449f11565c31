//! Coordinates, intervals, rectangles and Manhattan polygons.
//!
//! Every value here is valid once built: ends are in order and floats are finite. The trees and
//! sweeps therefore never check them again.

pub(crate) mod coord;
pub(crate) mod cutting;
pub(crate) mod decompose;
pub(crate) mod dyadic;
#[cfg(feature = "layout")]
pub(crate) mod edge;
mod error;
mod interval;
#[cfg(feature = "layout")]
pub(crate) mod line;
pub(crate) mod offset;
pub(crate) mod path;
mod polygon;
mod rect;
pub(crate) mod segment;
pub(crate) mod shape;
mod touch;
mod winding;
mod with_geo;
mod with_rstar;
#[cfg(feature = "serde")]
pub(crate) mod with_serde;

pub use coord::{Coord, Integer};
pub use error::GeometryError;
pub use interval::Interval;
pub use offset::Offset;
pub use polygon::Polygon;
pub use rect::Rect;
pub use segment::Segment;
pub use shape::Shape;
pub use touch::Touch;

/// A point or a vector on an integer grid, as `[x, y]`.
pub(crate) type Point = [i64; 2];
