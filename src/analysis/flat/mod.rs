//! The geometry of one tile, and what a plan makes of it.

pub(super) mod merged;
pub(super) mod method;
pub(super) mod slanted;
