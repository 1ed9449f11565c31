//! The writers of results, markers and geometry.

pub mod csv;
pub mod file;
pub mod geometry;
pub mod json;
pub mod markers;
