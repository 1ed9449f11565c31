//! The geometry, trees and sweeps against brute-force models.

mod coordinates;
mod cutting;
mod float_area;
mod grid;
mod handles;
mod interop;
mod interval_trees;
mod live;
mod model;
mod overlays;
mod pairs_between;
mod regions;
mod reporting_tree;
mod short_cuts;
#[cfg(feature = "serde")]
mod stored;
mod sweeps;
mod weighted_tree;
