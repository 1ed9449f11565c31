//! Finding which shapes are connected, tile by tile, and joining their components across tiles.

mod figures;
mod fragments;
mod gather;
mod label;
mod port;
mod question;
mod set;
mod traits;

pub(super) use self::figures::Figures;
pub(super) use self::gather::{Gather, gather};
pub(super) use self::port::State;
#[cfg(feature = "report")]
pub(super) use self::question::Tags;
pub(super) use self::question::{Connectivity, Labelling};
pub(super) use self::set::ComponentSet;
pub(super) use self::traits::Traits;
