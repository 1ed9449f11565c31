//! The questions of the command line, and the writers of their results.

mod job;
pub mod questions;
mod saving;
pub mod sheet;
pub mod write;
