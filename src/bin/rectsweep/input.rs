//! Reading the file that the arguments name.

use std::io::Read;

use anyhow::Context;
use rectsweep::format::{self, ReadOptions};
use rectsweep::layout::Layout;

use crate::args::Input;

fn is_standard_input(input: &Input) -> bool {
    input.file.as_os_str() == "-"
}

/// The file, as messages call it.
pub fn name(input: &Input) -> String {
    if is_standard_input(input) {
        "standard input".into()
    } else {
        input.file.display().to_string()
    }
}

/// `decimal_places` is the most that a length given by the user has.
pub fn read(input: &Input, decimal_places: u32) -> anyhow::Result<Layout> {
    let options = ReadOptions::new().decimal_places(decimal_places).skip_lines(input.skip_lines);
    let options = input.columns.as_deref().into_iter().fold(options, ReadOptions::columns);
    let options = input.format.into_iter().fold(options, ReadOptions::format);
    let options = input.decimal.into_iter().fold(options, ReadOptions::decimal_mark);
    let options = input.lefs.iter().fold(options, ReadOptions::lef);
    let options = input.search_path.iter().fold(options, ReadOptions::search_in);
    let options = input.lambda.into_iter().fold(options, ReadOptions::lambda_microns);
    let options = input.max_inflated.into_iter().fold(options, ReadOptions::max_inflated_bytes);
    if !is_standard_input(input) {
        return Ok(format::read(&input.file, &options)?);
    }
    let mut bytes = Vec::new();
    std::io::stdin().lock().read_to_end(&mut bytes).with_context(|| name(input))?;
    Ok(format::read_bytes(name(input), &bytes, &options)?)
}
