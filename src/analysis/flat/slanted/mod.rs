//! What slanted edges add within a window.
//!
//! Where slanted shapes are much of a tile, its size comes from a sweep of all edges (`overlay`).
//! Otherwise a slanted shape is rectangles, which are swept with all others, and wedges along its
//! slanted edges. Only small `patches` around the wedges then need a slower method.

mod integral;
mod meeting;
mod overlay;
mod patches;

pub(crate) use meeting::join_wedges;
pub(crate) use overlay::{SlantedOverlay, abridged};
pub(crate) use patches::{Patch, patches};
