//! What the fuzz targets share.

mod exercise;

use std::path::PathBuf;
use std::sync::LazyLock;

pub use exercise::exercise;
use rectsweep::format::{Format, ReadOptions};

pub fn read_as(format: Format, bytes: &[u8]) {
    exercise(bytes, &ReadOptions::new().format(format));
}

/// Writes a file for a format that takes several.
pub fn scratch_file(name: &str, bytes: &[u8]) -> PathBuf {
    static FOLDER: LazyLock<tempfile::TempDir> = LazyLock::new(|| tempfile::tempdir().unwrap());
    let path = FOLDER.path().join(name);
    std::fs::write(&path, bytes).unwrap();
    path
}
