//! KLayout's layer properties: XML with an entry for each layer, and groups of entries.

use quick_xml::Reader;
use quick_xml::escape::unescape;
use quick_xml::events::Event;

use crate::format::ReadError;
use crate::format::text::line_at;
use crate::layout::naming::{NamedLayer, Naming, Role};

const ENTRIES: [&str; 2] = ["properties", "group-members"];
const ANY: [u64; 2] = [0, u64::MAX];

/// One layer, or a group.
#[derive(Default)]
struct Entry {
    name: String,
    source: String,
    fill: Option<[u8; 3]>,
    frame: Option<[u8; 3]>,
    is_hidden: bool,
    /// The position of its group, which comes before it.
    group: Option<usize>,
    is_group: bool,
}

pub(super) fn begins(text: &str) -> bool {
    text.trim_start().starts_with('<')
}

pub(super) fn read(text: &str) -> Result<Naming, ReadError> {
    let mut naming = Naming::default();
    let mut inherited: Vec<([[u64; 2]; 2], bool)> = Vec::new();
    for entry in entries(text)? {
        let (source_name, own) = split_source(&entry.source);
        // What an entry leaves open, its group settles.
        let (outer, is_in_hidden) = entry.group.map_or(([ANY; 2], false), |group| inherited[group]);
        let numbers = [0, 1].map(|part| if own[part] == ANY { outer[part] } else { own[part] });
        let is_hidden = entry.is_hidden || is_in_hidden;
        inherited.push((numbers, is_hidden));

        let name = Some(without_numbers(&entry.name)).filter(|name| !name.is_empty());
        let name = name.unwrap_or(source_name);
        let numbers = (numbers != [ANY; 2]).then_some(numbers);
        if !entry.is_group && !name.is_empty() && (numbers.is_some() || !source_name.is_empty()) {
            // Without numbers, the entry is for the layer that a DEF calls by the source's name.
            let layer =
                NamedLayer::new(if numbers.is_some() { name } else { source_name }, numbers);
            let role = if is_hidden { Role::Annotation } else { layer.role };
            naming.add(NamedLayer { colour: entry.fill.or(entry.frame), role, ..layer });
        }
    }
    Ok(naming)
}

/// In the order in which they begin.
fn entries(text: &str) -> Result<Vec<Entry>, ReadError> {
    let fault = |offset: u64, message: String| {
        ReadError::malformed(message).at(line_at(text, (offset as usize).min(text.len())))
    };
    let mut reader = Reader::from_str(text);
    let mut entries: Vec<Entry> = Vec::new();
    // For each element that is open: its position, if it is an entry.
    let mut open: Vec<Option<usize>> = Vec::new();
    loop {
        let event = reader.read_event();
        let at = reader.buffer_position();
        let start =
            match event.map_err(|error| fault(reader.error_position(), error.to_string()))? {
                Event::Start(start) => start,
                Event::End(_) => {
                    open.pop();
                    continue;
                }
                Event::Eof if open.is_empty() => return Ok(entries),
                Event::Eof => return Err(fault(at, "the file ends within an element".into())),
                _ => continue,
            };
        let tag = start.name().0;
        let parent = open.last().copied().flatten();
        if open.is_empty() && !tag.starts_with("layer-properties") {
            return Err(fault(
                at,
                format!("this XML is <{tag}>, and not KLayout's layer properties"),
            ));
        } else if ENTRIES.contains(&tag) {
            parent.into_iter().for_each(|group| entries[group].is_group = true);
            open.push(Some(entries.len()));
            entries.push(Entry { group: parent, ..Entry::default() });
        } else if let Some(entry) = parent.map(|parent| &mut entries[parent]) {
            let content = reader.read_text(start.name());
            let content = content.map_err(|error| fault(at, error.to_string()))?.into_inner();
            let value = unescape(&content).map_err(|error| fault(at, error.to_string()))?;
            entry.set(tag, value.trim());
        } else {
            open.push(None);
        }
    }
}

impl Entry {
    fn set(&mut self, key: &str, value: &str) {
        match key {
            "name" => self.name = value.into(),
            "source" => self.source = value.into(),
            "fill-color" => self.fill = colour(value),
            "frame-color" => self.frame = colour(value),
            "visible" => self.is_hidden = value == "false",
            _ => {}
        }
    }
}

/// Red, green and blue, from `#rrggbb`.
pub(super) fn colour(text: &str) -> Option<[u8; 3]> {
    let digits = text.strip_prefix('#').filter(|digits| digits.len() == 6)?;
    let [_, red, green, blue] = u32::from_str_radix(digits, 16).ok()?.to_be_bytes();
    Some([red, green, blue])
}

/// Those of `68/20`, `68/*` or `(68/20)`.
fn number_ranges(word: &str) -> Option<[[u64; 2]; 2]> {
    let range = |part: &str| if part == "*" { Some(ANY) } else { Some([part.parse().ok()?; 2]) };
    let (number, datatype) = word.trim_matches(['(', ')']).split_once('/')?;
    Some([range(number)?, range(datatype)?])
}

/// The name and the numbers of a source, such as `Metal1 34/0@1`, `'a b' (1/0)@*` or `68/*`. After
/// the `@` come the layout, transforms and filters.
fn split_source(source: &str) -> (&str, [[u64; 2]; 2]) {
    let layer = source.split(['@', '[', '{']).next().unwrap_or_default().trim();
    let (name, last) = layer.rsplit_once(' ').unwrap_or(("", layer));
    let bare_number = || last.parse().ok().map(|number| [[number; 2], [0; 2]]);
    match number_ranges(last).or_else(bare_number) {
        Some(numbers) => (name.trim().trim_matches(['\'', '"']), numbers),
        None => (layer.trim_matches(['\'', '"', '*']), [ANY; 2]),
    }
}

/// Kits repeat the numbers in the name, as in `met1.drawing - 68/20` or `68/20 met1`.
fn without_numbers(name: &str) -> &str {
    let is_numbers = |word: &str| number_ranges(word).is_some();
    let (start, last) = name.rsplit_once(' ').unwrap_or(("", name));
    let (first, end) = name.split_once(' ').unwrap_or((name, ""));
    match (is_numbers(last), is_numbers(first)) {
        (true, _) => start.trim_end_matches([' ', '-', ':']),
        (_, true) => end.trim_start_matches([' ', '-', ':']),
        _ => name,
    }
}
