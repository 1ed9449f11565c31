//! The geometry, trees and sweeps against brute-force models.

mod cutting;
mod grid;
mod interop;
mod interval_trees;
mod model;
mod short_cuts;
mod sweeps;
