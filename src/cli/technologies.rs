//! The command `tech`, which shows the built-in technologies.

use std::io::Write;

use crate::tech::Technology;
use anyhow::Context;

/// Prints the file of the named technology, or without a name a line for each.
pub fn show(name: Option<&str>, out: &mut dyn Write) -> anyhow::Result<()> {
    if let Some(name) = name {
        let text = Technology::built_in_text(name).context("no such technology is built in")?;
        return Ok(out.write_all(text.as_bytes())?);
    }
    let width = Technology::built_in_names().map(str::len).max().unwrap_or(0);
    for technology in Technology::built_in_names().filter_map(Technology::built_in) {
        writeln!(out, "{:width$}   {}", technology.name(), technology.description())?;
    }
    Ok(())
}
