//! What slanted edges add within a window.
//!
//! A slanted shape is rectangles, which are swept with all others, and wedges along its slanted
//! edges. Only in small patches around the wedges does a slower method correct the result.

mod frame;
mod meeting;
mod overlay;
mod patches;

pub(super) use meeting::join_wedges;
pub(super) use overlay::Overlay;
pub(super) use patches::{Patch, patches};
