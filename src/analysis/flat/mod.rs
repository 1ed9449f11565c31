//! The geometry of one tile, and what an expression makes of it. Nothing here knows the hierarchy.

mod geometry;
pub(super) mod merged;
pub(super) mod method;
pub(super) mod overlay;
mod shapes;
mod sizing;
pub(super) mod slanted;
mod solid;

pub(super) use self::geometry::FlatGeometry;
pub(super) use self::geometry::rects_of;
pub(super) use self::shapes::{FlatShapes, Slanted};
mod meeting;
pub(crate) use self::meeting::meeting;
