//! Bookshelf placements: sizes in a `.nodes` file, places in a `.pl` file, and perhaps outlines in
//! a `.shapes` file. An `.aux` file lists them.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::decimal::{self, Decimal};
use super::error::quoted;
use super::reading::{DEFAULT_LAYER, Reading, in_reach};
use super::{Position, ReadError, ReadOptions, text};
use crate::geometry::{Rect, slanted};
use crate::layout::{Layout, Unit};

/// Fixed pins that lie above the cells, which may overlap them.
const NON_IMAGE: &str = "terminal_NI";
const KINDS: [&str; 3] = ["nodes", "pl", "shapes"];

/// `aux`, or one of the [`KINDS`].
fn kind_of(text: &str) -> Option<&str> {
    match text::word_lines(text).next()?.1[..] {
        ["UCLA", kind, ..] if KINDS.contains(&kind) => Some(kind),
        ref words => (words.join(" ").contains(':')
            && words.iter().any(|word| word.ends_with(".nodes")))
        .then_some("aux"),
    }
}

pub(super) fn begins(text: &str) -> bool {
    kind_of(text).is_some()
}

struct File {
    path: PathBuf,
    text: String,
}

impl File {
    /// Passes the words of each line after the first to `take`, without colons and brackets.
    fn each_line<'a>(
        &'a self,
        mut take: impl FnMut(&[&'a str], Position) -> Result<(), ReadError>,
    ) -> Result<(), ReadError> {
        text::word_lines(&self.text).skip(1).try_for_each(|(position, mut words)| {
            words.retain(|&word| word != ":");
            take(&words, position).map_err(|error| error.at(position).in_file(&self.path))
        })
    }
}

#[derive(Default)]
struct Node<'a> {
    name: &'a str,
    is_non_image: bool,
    /// x, y, width and height.
    numbers: [Decimal; 4],
    placed_at: Option<Position>,
    /// The boxes of a node that is not a rectangle, each as `numbers`.
    boxes: Vec<[Decimal; 4]>,
}

pub(super) fn read(path: &Path, text: &str, options: &ReadOptions) -> Result<Layout, ReadError> {
    let own_kind = kind_of(text).ok_or_else(|| {
        ReadError::malformed("the file does not begin as a Bookshelf .aux, .nodes or .pl does")
    })?;
    let open = |kind: &str| {
        if kind == own_kind {
            return Ok(Some(File { path: path.into(), text: text.into() }));
        }
        let plain = if path.extension().is_some_and(|ending| ending == "gz") {
            path.with_extension("")
        } else {
            path.into()
        };
        let listed = text
            .split(|sign: char| sign.is_whitespace() || sign == ':')
            .find(|word| word.ends_with(&format!(".{kind}")));
        let wanted = if own_kind == "aux" {
            listed.map(|name| path.with_file_name(name))
        } else {
            Some(plain.with_extension(kind))
        };
        let Some(path) = wanted.as_deref().and_then(text::existing) else {
            let name = wanted
                .as_ref()
                .map_or(format!("a .{kind} file"), |path| path.display().to_string());
            let is_optional = kind == "shapes" && (own_kind != "aux" || wanted.is_none());
            return if is_optional {
                Ok(None)
            } else {
                Err(ReadError::incomplete(format!("the placement needs {name}, which is missing")))
            };
        };
        Ok(Some(File { text: text::read_file(&path, options)?, path }))
    };
    let files = [open("nodes")?, open("pl")?, open("shapes")?];
    let [Some(sizes), Some(places), outlines] = &files else {
        unreachable!("only the shapes are optional")
    };

    let (mut nodes, index) = read_nodes(sizes)?;
    let find = |name: &str| {
        index
            .get(name)
            .copied()
            .ok_or_else(|| ReadError::malformed(format!("{} is not among the nodes", quoted(name))))
    };
    places.each_line(|words, position| {
        place(&mut nodes[find(words.first().unwrap_or(&""))?], words, position)
    })?;
    let mut outlined = None;
    outlines.iter().try_for_each(|file| {
        file.each_line(|words, _| {
            match (words, outlined) {
                ([count, ..], _) if count.starts_with("NumNonRectangularNodes") => {}
                ([name, _], _) => outlined = Some(find(name)?),
                (&[_, x, y, width, height], Some(node)) => {
                    nodes[node].boxes.push(numbers([x, y, width, height])?)
                }
                _ => {
                    return Err(ReadError::malformed(
                        "this is neither a node with its count nor a shape of one",
                    ));
                }
            }
            Ok(())
        })
    })?;
    build(&nodes, options).map_err(|error| error.in_file(&places.path))
}

fn numbers<const N: usize>(words: [&str; N]) -> Result<[Decimal; N], ReadError> {
    let mut numbers = [Decimal::default(); N];
    numbers
        .iter_mut()
        .zip(words)
        .try_for_each(|(number, word)| decimal::expect(word).map(|read| *number = read))?;
    Ok(numbers)
}

fn read_nodes(file: &File) -> Result<(Vec<Node<'_>>, HashMap<&str, usize>), ReadError> {
    let (mut nodes, mut index, mut announced) = (Vec::new(), HashMap::new(), None);
    file.each_line(|words, position| {
        match *words {
            ["NumNodes" | "NumNodes:", count] => {
                announced = count.parse::<usize>().ok().zip(Some(position))
            }
            ["NumTerminals" | "NumTerminals:", _] => {}
            [name, ref rest @ ..] => {
                let mut node =
                    Node { name, is_non_image: rest.contains(&NON_IMAGE), ..Node::default() };
                match *rest {
                    [] | ["terminal" | NON_IMAGE] => {}
                    [width, height, ..] => {
                        [node.numbers[2], node.numbers[3]] = numbers([width, height])?
                    }
                    _ => return Err(ReadError::malformed("a node needs a width and a height")),
                }
                if index.insert(name, nodes.len()).is_some() {
                    return Err(ReadError::malformed(format!(
                        "the node {} is listed twice",
                        quoted(name)
                    )));
                }
                nodes.push(node);
            }
            [] => {}
        }
        Ok(())
    })?;
    match announced {
        Some((count, position)) if count != nodes.len() => Err(ReadError::malformed(format!(
            "NumNodes is {count}, but {} nodes follow",
            nodes.len()
        ))
        .at(position)
        .in_file(&file.path)),
        _ => Ok((nodes, index)),
    }
}

fn place(node: &mut Node<'_>, words: &[&str], position: Position) -> Result<(), ReadError> {
    let [_, x, y, ref rest @ ..] = *words else {
        return Err(ReadError::malformed("a place needs a name, an x and a y"));
    };
    if node.placed_at.replace(position).is_some() {
        return Err(ReadError::malformed(format!(
            "the node {} is placed twice",
            quoted(node.name)
        )));
    }
    [node.numbers[0], node.numbers[1]] = numbers([x, y.trim_end_matches(':')])?;
    let rest: Vec<&str> = rest
        .iter()
        .flat_map(|word| word.split([':', '=', '(', ',', ')']))
        .filter(|word| !word.is_empty())
        .collect();
    // A floorplanner gives the size that it chose for a soft block.
    if let Some(&[_, width, height]) = rest.windows(3).find(|words| words[0] == "DIMS") {
        [node.numbers[2], node.numbers[3]] = numbers([width, height])?;
    }
    if rest.iter().any(|word| matches!(*word, "E" | "W" | "FE" | "FW")) {
        node.numbers.swap(2, 3);
    }
    node.is_non_image |= rest.contains(&"/FIXED_NI");
    Ok(())
}

fn build(nodes: &[Node<'_>], options: &ReadOptions) -> Result<Layout, ReadError> {
    let mut reading = Reading::new(options);
    let cell = reading.layout.define_unnamed();
    let all_numbers =
        nodes.iter().flat_map(|node| node.boxes.iter().chain([&node.numbers]).flatten().copied());
    let places = decimal::common_places(all_numbers, options.decimal_places, &mut reading);
    let outline = |numbers: &[Decimal; 4]| {
        let [x, y, width, height] = numbers.map(|number| in_reach(number.in_steps(places)));
        let (x, y) = (x?, y?);
        Ok(Rect::new(x, y, x + width?, y + height?).vertices().to_vec())
    };
    for node in nodes {
        reading.position = node.placed_at;
        if node.placed_at.is_none() {
            reading.warn("nodes that the .pl file does not place are left out");
            continue;
        }
        let boxes =
            if node.boxes.is_empty() { std::slice::from_ref(&node.numbers) } else { &node.boxes };
        let rings = boxes.iter().map(outline).collect::<Result<Vec<_>, ReadError>>();
        let layer = reading.layout.layer(if node.is_non_image { NON_IMAGE } else { DEFAULT_LAYER });
        if let Some(figure) = rings
            .and_then(|rings| reading.polygon(&slanted::linked(rings)))
            .map_err(|error| reading.locate(error))?
        {
            reading.layout.shapes(cell, layer).push(figure, Some(node.name));
        }
    }
    reading.finish("Bookshelf", Unit::unitless(10_u128.pow(places)))
}
