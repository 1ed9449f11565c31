//! What slanted edges add within a window.

pub(super) mod booleans;
mod frame;
pub(super) mod patches;
