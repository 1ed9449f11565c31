//! A stream layer map: a line of name, purposes, layer numbers and datatypes for each layer.
//!
//! Layout editors give one purpose, such as `drawing` or `pin`. Routers give a list of the objects of
//! a DEF that go to the layer, such as `NET,SPNET,VIA`, and may qualify each, as in `NET:MASK:1`.

use std::collections::HashSet;

use crate::format::ReadError;
use crate::format::error::quoted;
use crate::format::text::word_lines;
use crate::layout::cell::Object;
use crate::layout::naming::{DRAWING, NamedLayer, Naming, Role};
use crate::layout::streamed::Route;

/// A line with any of these purposes gives the number of the layer itself.
const DRAWN: [&str; 5] = [DRAWING, "all", "net", "spnet", "via"];
/// The lists of a line multiply, so a short file could ask for billions of layers.
const MOST_COMBINATIONS: usize = 1 << 10;

pub(super) fn read(text: &str) -> Result<Naming, ReadError> {
    if text.trim().is_empty() {
        return Err(ReadError::malformed("the file is empty"));
    }
    let mut map = Map::default();
    for (position, words) in word_lines(text).filter(|(_, words)| !words[0].starts_with(';')) {
        map.read_line(&words.join(" ")).map_err(|error| error.at(position))?;
    }
    let Map { mut naming, mut layers, of_editors } = map;
    naming.routes.retain(|layer, _| !of_editors.contains(layer));
    // A number that pins and wires share takes the name of the wires.
    layers.sort_by_key(|layer| layer.role == Role::Annotation);
    layers.into_iter().for_each(|layer| naming.add(layer));
    Ok(naming)
}

#[derive(Default)]
struct Map {
    naming: Naming,
    layers: Vec<NamedLayer>,
    /// The layers that have a drawing purpose. For these, `net` and `pin` are an editor's purposes
    /// and not the objects of a DEF.
    of_editors: HashSet<String>,
}

impl Map {
    fn read_line(&mut self, line: &str) -> Result<(), ReadError> {
        let tight = line.replace(" ,", ",").replace(", ", ",");
        let words: Vec<&str> = tight.split(' ').collect();
        let list = |at: usize| -> Option<Vec<u64>> {
            words.get(at)?.split(',').map(|number| number.parse().ok()).collect()
        };
        let (Some(numbers), Some(datatypes)) = (list(2), list(3)) else {
            return Err(ReadError::malformed(format!(
                "{} is no line of a layer map, such as \"met1 drawing 68 20\"; \
                 a technology is such a map, KLayout's .lyp, or TOML",
                quoted(line)
            )));
        };
        let (name, purposes) = (words[0], words[1].to_lowercase());
        let count = numbers.len().saturating_mul(datatypes.len());
        if count.saturating_mul(purposes.split(',').count()) > MOST_COMBINATIONS {
            let message =
                format!("the line has more than {MOST_COMBINATIONS} purposes and numbers");
            return Err(ReadError::malformed(message));
        }
        for &number in &numbers {
            for &datatype in &datatypes {
                let ranges = Some([[number; 2], [datatype; 2]]);
                if name == "NAME" {
                    let layer = words[1].split('/').next().unwrap_or_default();
                    self.layers.push(NamedLayer::new(&format!("{layer}.label"), ranges));
                } else {
                    self.add(name, &purposes, [number, datatype])?;
                }
            }
        }
        Ok(())
    }

    fn add(&mut self, name: &str, purposes: &str, numbers: [u64; 2]) -> Result<(), ReadError> {
        let named = |name: &str| NamedLayer::new(name, Some(numbers.map(|number| [number; 2])));
        let kinds = || purposes.split(',').filter_map(|purpose| purpose.split(':').next());
        if matches!(name, "DIEAREA" | "COMP") && purposes == "all" {
            self.naming.boundaries.extend((name == "DIEAREA").then(|| name.into()));
            self.layers.push(NamedLayer { role: Role::Annotation, ..named(name) });
        } else if kinds().any(|kind| DRAWN.contains(&kind)) {
            self.layers.push(named(name));
        } else {
            self.layers.extend(kinds().map(|kind| named(&format!("{name}.{kind}"))));
        }
        self.of_editors.extend(kinds().any(|kind| kind == DRAWING).then(|| name.to_lowercase()));

        // As in KLayout, a mask holds for the purposes before it too.
        let mut mask = 0;
        for purpose in purposes.rsplit(',') {
            let mut parts = purpose.split(':');
            let kind = parts.next().unwrap_or_default();
            let object = Object::named(kind);
            if object.is_none() && kind != "all" {
                continue;
            }
            let fault = || {
                let forms = "NET:MASK:1 and VIA:SIZE:0.1x0.2";
                ReadError::malformed(format!("{} is not qualified as {forms} are", quoted(purpose)))
            };
            let mut size = None;
            // Other qualifiers, such as a voltage, say nothing about a shape.
            while let Some(key) = parts.find(|key| matches!(*key, "mask" | "size")) {
                let value = parts.next().unwrap_or_default();
                match key {
                    "mask" => mask = value.parse().map_err(|_| fault())?,
                    _ => size = Some(size_in(value).ok_or_else(fault)?),
                }
            }
            let routes = self.naming.routes.entry(name.to_lowercase()).or_default();
            routes.push(Route { object, mask, sides: size, numbers });
        }
        Ok(())
    }
}

/// The width and height of `0.1x0.2`.
fn size_in(text: &str) -> Option<[f64; 2]> {
    let (width, height) = text.split_once('x')?;
    Some([width.parse().ok()?, height.parse().ok()?])
}
