//! Results, and the three ways of printing them.

mod console;
pub mod table;

use std::borrow::Cow;
use std::io::Write;

pub use crate::design::sheet::{Alias, Column, Findings, Listing, Row, Sheet, Value};
pub use crate::design::write::file::Drafts;
use crate::design::write::{csv, json};
pub use console::{Console, Transcript};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    Table,
    Json,
    Csv,
}

pub fn write(findings: &Findings<'_>, style: Style, out: &mut dyn Write) -> anyhow::Result<()> {
    match style {
        Style::Table => table::write(findings, out),
        Style::Json => json::write(findings, out),
        Style::Csv => csv::write(findings, out),
    }
}

/// Whether a terminal would obey the sign rather than show it: a control code, or one that
/// reorders the text around it.
fn is_obeyed(sign: char) -> bool {
    sign.is_control() || matches!(sign, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Names come from files, and must not move the cursor or recolour the screen.
pub fn terminal_safe(text: &str) -> Cow<'_, str> {
    if !text.contains(is_obeyed) {
        return text.into();
    }
    text.chars()
        .map(
            |sign| {
                if is_obeyed(sign) { sign.escape_default().to_string() } else { sign.to_string() }
            },
        )
        .collect()
}
