//! Finding which shapes are connected, tile by tile, and joining their components across tiles.

mod figures;
mod fragments;
mod gather;
mod label;
mod members;
mod port;
mod question;
mod set;
mod traits;

pub(super) use self::figures::Figures;
pub(super) use self::fragments::Fragments;
pub(super) use self::gather::{Gather, gather, gather_in};
pub(super) use self::label::Joiner;
pub(super) use self::members::Members;
pub(super) use self::port::{Port, State, drop_copies};
#[cfg(feature = "report")]
pub(super) use self::question::Tags;
pub(super) use self::question::{Connectivity, Labelling};
pub(super) use self::set::ComponentSet;
pub(super) use self::traits::Traits;
