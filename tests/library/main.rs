//! The geometry, trees and sweeps against brute-force models.

mod coordinates;
mod cutting;
mod float_area;
mod grid;
mod handles;
mod interop;
mod interval_trees;
mod model;
mod short_cuts;
mod sweeps;
mod weighted_tree;
