//! Finding the region that a layer, an expression or the whole chip covers.

pub(super) mod chip;
pub(super) mod extent;
