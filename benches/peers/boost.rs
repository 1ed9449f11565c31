//! Boost.Polygon, as a C++ program that is built on the spot.

use std::path::{Path, PathBuf};
use std::process::Command;

pub struct Boost(PathBuf);

impl Boost {
    pub fn build(folder: &Path) -> Self {
        let program = folder.join("boost");
        let source = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/peers/boost.cpp");
        let built = Command::new("g++")
            .args(["-O3", "-march=native", "-DNDEBUG", source, "-o"])
            .arg(&program)
            .status();
        assert!(
            built.is_ok_and(|status| status.success()),
            "the benchmark needs g++ and Boost's headers"
        );
        Self(program)
    }

    /// The area of a job's result on two text files, and the seconds that it took.
    pub fn run(&self, job: &str, tables: &[PathBuf; 2]) -> (u128, f64) {
        let output =
            Command::new(&self.0).arg(job).args(tables).output().expect("the Boost peer runs");
        let printed = String::from_utf8_lossy(&output.stdout);
        let (area, seconds) =
            printed.trim().split_once(' ').expect("the Boost peer prints two figures");
        (area.parse().expect("an area"), seconds.parse().expect("a time"))
    }
}
