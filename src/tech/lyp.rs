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
    /// The index of the entry's group, which comes before it.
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
        // An entry inherits from its group the numbers that it leaves open.
        let (outer, is_in_hidden) = entry.group.map_or(([ANY; 2], false), |group| inherited[group]);
        let numbers = [0, 1].map(|part| if own[part] == ANY { outer[part] } else { own[part] });
        let is_hidden = entry.is_hidden || is_in_hidden;
        inherited.push((numbers, is_hidden));

        let name = Some(without_numbers(&entry.name)).filter(|name| !name.is_empty());
        let name = name.unwrap_or(&source_name);
        let numbers = (numbers != [ANY; 2]).then_some(numbers);
        if !entry.is_group && !name.is_empty() && (numbers.is_some() || !source_name.is_empty()) {
            // Without numbers, the entry is for the layer that a DEF calls by the source's name.
            let layer =
                NamedLayer::new(if numbers.is_some() { name } else { &source_name }, numbers);
            let role = if is_hidden { Role::Annotation } else { layer.role };
            naming.add(NamedLayer { colour: entry.fill.or(entry.frame), role, ..layer });
        }
    }
    Ok(naming)
}

/// The entries, in the order of their opening tags.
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

/// The numbers of `68/20`, `68/*` or `(68/20)`.
fn number_ranges(word: &str) -> Option<[[u64; 2]; 2]> {
    let range = |part| split_range(part).filter(|(_, rest)| rest.is_empty()).map(|it| it.0);
    let (number, datatype) = word.trim_matches(['(', ')']).split_once('/')?;
    Some([range(number)?, range(datatype)?])
}

/// The name and the numbers of a source, such as `Metal1 34/0@1` or `'a b' 1 / * #0..3 (r90 0,0)`.
/// Its parts come in any order. The layout, levels, transformations and filters are ignored.
fn split_source(source: &str) -> (String, [[u64; 2]; 2]) {
    let mut name = String::new();
    let (mut number, mut datatype) = (None, None);
    let mut rest = source.trim();
    while let Some(sign) = rest.chars().next() {
        let after = &rest[sign.len_utf8()..];
        rest = match sign {
            '\'' | '"' => {
                let (quoted, rest) = split_quoted(after, sign);
                name = quoted;
                rest
            }
            '(' | '[' | '{' => {
                let rest = after_brackets(after);
                let inside = after[..after.len() - rest.len()].trim_end();
                if let (Some(ranges), '(') = (number_ranges(inside), sign) {
                    [number, datatype] = ranges.map(Some);
                }
                rest
            }
            '@' | '%' => split_range(after).map_or(after, |(_, rest)| rest),
            '#' => after_levels(after),
            '!' => after.trim_start_matches(char::is_alphanumeric),
            '/' => split_range(after).map_or(after, |(range, rest)| {
                datatype = Some(range);
                rest
            }),
            _ => {
                let end = after.find(|sign: char| sign.is_whitespace() || "@([{#/".contains(sign));
                let (word, rest) = rest.split_at(sign.len_utf8() + end.unwrap_or(after.len()));
                match split_range(word) {
                    Some((range, "")) => number = Some(range),
                    _ if name.is_empty() => name = word.into(),
                    _ => name = format!("{name} {word}"),
                }
                rest
            }
        }
        .trim_start();
    }
    let number = number.unwrap_or(ANY);
    (name, [number, datatype.unwrap_or(if number == ANY { ANY } else { [0; 2] })])
}

/// The number or `*` that a text begins with, and the rest.
fn split_range(text: &str) -> Option<([u64; 2], &str)> {
    let text = text.trim_start();
    let rest = text.trim_start_matches(|sign: char| sign.is_ascii_digit());
    let number = || Some(([text[..text.len() - rest.len()].parse().ok()?; 2], rest));
    text.strip_prefix('*').map(|rest| (ANY, rest)).or_else(number)
}

/// The text up to a closing quote, without its escapes, and the rest.
fn split_quoted(text: &str, quote: char) -> (String, &str) {
    let mut signs = text.chars();
    let mut inside = String::new();
    while let Some(sign) = signs.next().filter(|&sign| sign != quote) {
        inside.extend(if sign == '\\' { signs.next() } else { Some(sign) });
    }
    (inside, signs.as_str())
}

/// The text after the bracket that closes an already open one.
fn after_brackets(text: &str) -> &str {
    let mut signs = text.chars();
    let mut depth = 1_usize;
    while depth > 0 {
        match signs.next() {
            Some(quote @ ('\'' | '"')) => signs = split_quoted(signs.as_str(), quote).1.chars(),
            Some('(' | '[' | '{') => depth += 1,
            Some(')' | ']' | '}') | None => depth -= 1,
            _ => {}
        }
    }
    signs.as_str()
}

/// What follows levels such as `2`, `0..3`, `(1) .. *` or `..<2`.
fn after_levels(text: &str) -> &str {
    let after_level = |text| {
        let level = str::trim_start_matches(text, [' ', '<', '>']);
        let bare = || split_range(level).map_or(level, |(_, rest)| rest);
        level.strip_prefix('(').map_or_else(bare, after_brackets)
    };
    let rest = after_level(text).trim_start();
    rest.strip_prefix("..").map_or(rest, after_level)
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
