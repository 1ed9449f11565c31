//! Bookshelf placements and GSRC floorplans: sizes in a `.nodes` or `.blocks` file, places in a
//! `.pl` file, and perhaps outlines in a `.shapes` file. An `.aux` file lists them.

mod files;
mod node;

use std::collections::HashMap;
use std::path::Path;

pub(super) use self::files::begins;
use self::files::{File, Files};
use self::node::{Body, NON_IMAGE, Node, numbers};
use super::error::quoted;
use super::reading::{DEFAULT_LAYER, Reading};
use super::{ReadError, ReadOptions, decimal};
use crate::layout::error::listed;
use crate::layout::{Layout, Unit};

/// The header counts whose sum is the number of nodes, with or without the terminals.
const COUNTS: [&str; 3] = ["NumNodes", "NumSoftRectangularBlocks", "NumHardRectilinearBlocks"];

pub(super) fn read(path: &Path, text: &str, options: &ReadOptions) -> Result<Layout, ReadError> {
    let Files { sizes, places, outlines } = Files::open(path, text, options)?;
    let (mut nodes, index) = read_nodes(&sizes)?;
    let find = |name: &str| {
        let unknown = || ReadError::malformed(format!("{} is not among the nodes", quoted(name)));
        index.get(name).copied().ok_or_else(unknown)
    };
    places.each_line(|words, position| match words {
        [name, rest @ ..] => nodes[find(name)?].place(rest, position),
        [] => Ok(()),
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

fn read_nodes(file: &File) -> Result<(Vec<Node<'_>>, HashMap<&str, usize>), ReadError> {
    let mut nodes = Vec::new();
    let mut index = HashMap::new();
    let mut counts = Vec::new();
    file.each_line(|words, position| {
        match *words {
            [key, count] if COUNTS.contains(&key.trim_end_matches(':')) => {
                counts.extend(count.parse::<u32>().ok().zip(Some(position)));
            }
            ["NumTerminals" | "NumTerminals:", _] | [] => {}
            [name, ref rest @ ..] => {
                if index.insert(name, nodes.len()).is_some() {
                    let name = quoted(name);
                    return Err(ReadError::malformed(format!("the node {name} is listed twice")));
                }
                nodes.push(Node::new(name, rest)?);
            }
        }
        Ok(())
    })?;
    let announced: usize = counts.iter().map(|&(count, _)| count as usize).sum();
    let movable = nodes.iter().filter(|node| !node.is_terminal).count();
    match counts.first() {
        Some(&(_, position)) if announced != nodes.len() && announced != movable => {
            let message = format!("{announced} nodes are announced, but {} follow", nodes.len());
            Err(ReadError::malformed(message).at(position).in_file(&file.path))
        }
        _ => Ok((nodes, index)),
    }
}

fn build(nodes: &[Node<'_>], options: &ReadOptions) -> Result<Layout, ReadError> {
    let mut reading = Reading::new(options);
    let cell = reading.layout.define_unnamed();
    let numbers = nodes.iter().flat_map(Node::numbers);
    let places = decimal::common_places(numbers, options.decimal_places, &mut reading);
    let mut unplaced = Vec::new();
    let mut unsized_blocks = Vec::new();
    for node in nodes {
        reading.position = node.placed_at;
        match (&node.body, node.placed_at) {
            (Body::Point, _) if node.is_terminal && node.boxes.is_empty() => {}
            (_, None) => unplaced.push(node.name),
            (Body::Soft, _) => unsized_blocks.push(node.name),
            _ => {
                let figure = node.outline(places).and_then(|outline| reading.polygon(&outline));
                let layer = if node.is_non_image { NON_IMAGE } else { DEFAULT_LAYER };
                let layer = reading.layout.layer(layer);
                if let Some(figure) = figure.map_err(|error| reading.locate(error))? {
                    reading.layout.shapes(cell, layer).push(figure, Some(node.name));
                }
            }
        }
    }
    let mut layout = reading.finish("Bookshelf", Unit::unitless(10_u128.pow(places)))?;
    for (names, which) in [
        (unplaced, "nodes that the .pl file does not place"),
        (unsized_blocks, "soft blocks to which the .pl file gives no DIMS"),
    ] {
        if !names.is_empty() {
            layout.warn(format!("{which} are left out: {}", listed(&names)));
        }
    }
    Ok(layout)
}
