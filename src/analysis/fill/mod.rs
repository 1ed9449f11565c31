//! Adding fill to a material.

mod levels;
mod packing;
mod room;
pub(crate) mod rule;
mod thinning;
mod tiles;
