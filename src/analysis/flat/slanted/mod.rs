//! Measuring and connecting shapes that have slanted edges.
//!
//! If slanted shapes make up much of a tile, it is measured by a sweep of all edges (`overlay`).
//! Otherwise each slanted shape is split into rectangles, which are swept with all others, and
//! wedges along its slanted edges. Only small `patches` around the wedges then need a slower
//! method.

mod integral;
mod meeting;
mod overlay;
mod patches;
mod zones;

pub(crate) use meeting::join_wedges;
pub(crate) use overlay::{SlantedOverlay, abridged};
pub(crate) use patches::{Patch, patches};
pub(crate) use zones::Zones;
