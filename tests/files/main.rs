//! The readers and the real binary, on small files that the tests write.

mod cli;
#[path = "../../examples/sample_chip/gds.rs"]
mod gds;
mod gdsii;
mod support;
mod table;
