//! Reading the file that the arguments name.

use std::io::Read;
use std::path::Path;

use crate::format::{self, ReadOptions};
use crate::layout::Layout;
use anyhow::Context;

use crate::cli::args::Input;

/// Whether it stands for standard input or output.
pub fn is_standard(file: &Path) -> bool {
    file.as_os_str() == "-"
}

/// The file, as messages call it.
pub fn name(file: &Path) -> String {
    if is_standard(file) { "standard input".into() } else { file.display().to_string() }
}

/// The same for a picture, whose reader has no use for the folders of its author.
pub fn short_name(file: &Path) -> String {
    name(file.file_name().map_or(file, Path::new))
}

/// `decimal_places` is the most that a length given by the user has.
pub fn read(input: &Input, file: &Path, decimal_places: u32) -> anyhow::Result<Layout> {
    if !is_standard(file) {
        return Ok(format::read(file, &options(input, decimal_places))?);
    }
    let mut bytes = Vec::new();
    std::io::stdin().lock().read_to_end(&mut bytes).with_context(|| name(file))?;
    read_bytes(input, file, &bytes, decimal_places)
}

/// The same for a file that is in memory.
pub fn read_bytes(
    input: &Input,
    file: &Path,
    bytes: &[u8],
    decimal_places: u32,
) -> anyhow::Result<Layout> {
    Ok(format::read_bytes(name(file), bytes, &options(input, decimal_places))?)
}

fn options(input: &Input, decimal_places: u32) -> ReadOptions {
    let options = ReadOptions::new().decimal_places(decimal_places).skip_lines(input.skip_lines);
    let options = input.columns.as_deref().into_iter().fold(options, ReadOptions::columns);
    let options = input.format.into_iter().fold(options, ReadOptions::format);
    let options = input.decimal.into_iter().fold(options, ReadOptions::decimal_mark);
    let options = input.lefs.iter().fold(options, ReadOptions::lef);
    let options = input.search_path.iter().fold(options, ReadOptions::search_in);
    let options = input.lambda.into_iter().fold(options, ReadOptions::lambda_microns);
    input.max_inflated.into_iter().fold(options, ReadOptions::max_inflated_bytes)
}
