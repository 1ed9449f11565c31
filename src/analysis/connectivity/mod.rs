//! Finding which shapes are connected, tile by tile, and joining their components across tiles.

mod figures;
mod fragments;
mod label;
mod port;
mod question;
mod set;

pub(super) use self::figures::Figures;
pub(super) use self::question::Connectivity;
#[cfg(feature = "report")]
pub(super) use self::question::{Labelling, Tags};
pub(super) use self::set::ComponentSet;
