//! A stream layer map: a line of name, purposes, layer number and datatype for each layer.
//!
//! Layout editors give one purpose, such as `drawing` or `pin`. Routers give a list of the objects of
//! a DEF that go to the layer, such as `NET,SPNET,VIA`.

use crate::format::ReadError;
use crate::format::error::quoted;
use crate::format::text::word_lines;
use crate::layout::naming::{DRAWING, NamedLayer, Naming, Role};

/// Any of these makes a line that of the layer itself.
const DRAWN: [&str; 5] = [DRAWING, "all", "net", "spnet", "via"];

pub(super) fn read(text: &str) -> Result<Naming, ReadError> {
    if text.trim().is_empty() {
        return Err(ReadError::malformed("the file is empty"));
    }
    let mut naming = Naming::default();
    let mut layers = Vec::new();
    for (position, words) in word_lines(text).filter(|(_, words)| !words[0].starts_with(';')) {
        let numbers = || Some([words.get(2)?.parse().ok()?, words.get(3)?.parse().ok()?]);
        let numbers: [u64; 2] = numbers().ok_or_else(|| {
            let line = quoted(&words.join(" "));
            let message = format!(
                "{line} is no line of a layer map, such as \"met1 drawing 68 20\"; \
                 a technology is such a map, KLayout's .lyp, or TOML"
            );
            ReadError::malformed(message).at(position)
        })?;
        let named = |name: &str| NamedLayer::new(name, Some(numbers.map(|number| [number; 2])));
        let purposes = words[1].to_lowercase();
        match words[0] {
            "NAME" => {
                let layer = words[1].split('/').next().unwrap_or_default();
                layers.push(named(&format!("{layer}.label")));
            }
            outline @ ("DIEAREA" | "COMP") if purposes == "all" => {
                naming.boundaries.extend((outline == "DIEAREA").then(|| outline.into()));
                layers.push(NamedLayer { role: Role::Annotation, ..named(outline) });
            }
            name if purposes.split(',').any(|it| DRAWN.contains(&it)) => layers.push(named(name)),
            name => layers.extend(purposes.split(',').map(|it| named(&format!("{name}.{it}")))),
        }
    }
    // Where pins and wires share a number, it is called after the wires.
    layers.sort_by_key(|layer| layer.role == Role::Annotation);
    layers.into_iter().for_each(|layer| naming.add(layer));
    Ok(naming)
}
