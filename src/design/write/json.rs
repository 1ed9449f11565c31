//! One JSON object, written as it goes, since a listing may not fit in memory.

use std::io::Write;

use super::Document;
use super::tree::Event;
use crate::layout::scale::plain;

/// Every digit is kept, also of a number that no float holds.
pub fn write(document: &Document, out: &mut dyn Write) -> anyhow::Result<()> {
    let mut follows_value = false;
    document.emit(&mut |event| {
        if follows_value && !matches!(event, Event::EndMap | Event::EndList) {
            out.write_all(b",")?;
        }
        follows_value = !matches!(event, Event::BeginMap | Event::BeginList | Event::Key(..));
        Ok(match event {
            Event::BeginMap => out.write_all(b"{"),
            Event::EndMap => out.write_all(b"}"),
            Event::BeginList => out.write_all(b"["),
            Event::EndList => out.write_all(b"]"),
            Event::Key(key, ending) => write!(out, "\"{key}{ending}\":"),
            Event::Null => out.write_all(b"null"),
            Event::Flag(flag) => write!(out, "{flag}"),
            Event::Text(text) => serde_json::to_writer(&mut *out, text).map_err(Into::into),
            Event::Number(number) => out.write_all(plain(number).as_bytes()),
        }?)
    })?;
    Ok(writeln!(out)?)
}
