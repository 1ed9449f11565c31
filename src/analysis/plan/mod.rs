//! What a material computes from the layers of a layout.

pub(super) mod operands;
pub(super) mod region;
