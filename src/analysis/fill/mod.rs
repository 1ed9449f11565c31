//! Adding fill to a material.

mod packing;
mod room;
pub(crate) mod rule;
