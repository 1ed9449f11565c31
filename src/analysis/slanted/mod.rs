//! What slanted edges add within a window.
//!
//! Where slanted shapes are much of a tile, its size comes from a sweep of all edges (`overlay`).
//! Otherwise a slanted shape is rectangles, which are swept with all others, and wedges along its
//! slanted edges. Only small `patches` around the wedges then need a slower method.

mod integral;
mod meeting;
mod overlay;
mod patches;

pub(super) use meeting::join_wedges;
pub(super) use overlay::{SlantedOverlay, abridged};
pub(super) use patches::{Patch, patches};
