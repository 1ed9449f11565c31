//! An OASIS file of one flat cell, in CBLOCKs. Equal shapes share a record, with a repetition.

use std::io::{self, Write};

use anyhow::Context;
use bigdecimal::ToPrimitive;
use flate2::Compression;
use flate2::write::DeflateEncoder;
use foldhash::HashMap;

use super::{GeometryWriter, MOST_VERTICES, Target};
use crate::analysis::MergedForm;
use crate::geometry::{Point, Rect};
use crate::layout::rect_array::RectArray;
use crate::layout::scale::Scale;

const MAGIC: &[u8] = b"%SEMI-OASIS\r\n";
const START: u8 = 1;
const END: u8 = 2;
const CELL_BY_NAME: u8 = 14;
const CBLOCK: u8 = 34;
/// A record's type, and the bits of its info byte for all fields but the repetition.
const RECTANGLE: [u8; 2] = [20, 0b0111_1011];
const POLYGON: [u8; 2] = [21, 0b0011_1011];
const HAS_REPETITION: u8 = 0b100;
const BYTES_OF_END: usize = 256;

/// Equal shapes are looked for among those that have this many vertices together.
const VERTICES_HELD: usize = 1 << 21;
const BYTES_PER_CBLOCK: usize = 1 << 20;

pub struct Oasis<'a> {
    out: &'a mut dyn Write,
    number: [u16; 2],
    /// The beginning of each record that is held back, with the positions of its shapes.
    held: HashMap<Vec<u8>, Vec<Point>>,
    held_vertices: usize,
    /// The records of the next CBLOCK.
    records: Vec<u8>,
}

fn unsigned(bytes: &mut Vec<u8>, mut value: u128) {
    while value > 0x7f {
        bytes.push(value as u8 | 0x80);
        value >>= 7;
    }
    bytes.push(value as u8);
}

fn signed(bytes: &mut Vec<u8>, value: i128) {
    unsigned(bytes, value.unsigned_abs() << 1 | u128::from(value < 0));
}

fn string(bytes: &mut Vec<u8>, text: &[u8]) {
    unsigned(bytes, text.len() as u128);
    bytes.extend(text);
}

/// The way from each point to the next, as g-deltas.
fn deltas(bytes: &mut Vec<u8>, points: &[Point]) {
    for pair in points.windows(2) {
        let [x, y] = [0, 1].map(|axis| i128::from(pair[1][axis]) - i128::from(pair[0][axis]));
        if x == 0 || y == 0 {
            // East, north, west and south are 0 to 3.
            let direction = u128::from(x == 0) + 2 * u128::from(x + y < 0);
            unsigned(bytes, (x + y).unsigned_abs() << 4 | direction << 1);
        } else {
            unsigned(bytes, x.unsigned_abs() << 2 | u128::from(x < 0) << 1 | 1);
            signed(bytes, y);
        }
    }
}

/// The repetition of at least two copies in columns and rows.
fn grid_repetition(counts: [i64; 2], pitch: Point) -> Vec<u8> {
    let numbers = match counts {
        [columns, 1] => vec![2, columns - 2, pitch[0]],
        [1, rows] => vec![3, rows - 2, pitch[1]],
        [columns, rows] => vec![1, columns - 2, rows - 2, pitch[0], pitch[1]],
    };
    let mut bytes = Vec::new();
    numbers.into_iter().for_each(|number| unsigned(&mut bytes, number as u128));
    bytes
}

/// The repetition of positions that are sorted row by row. It is empty for a single one.
fn repetition(positions: &[Point]) -> Vec<u8> {
    let &[first, _, ..] = positions else { return Vec::new() };
    let columns = positions.iter().take_while(|it| it[1] == first[1]).count();
    let distance = |axis: usize, at: usize| positions.get(at)?[axis].checked_sub(first[axis]);
    let pitch = [distance(0, 1), distance(1, columns)].map(Option::unwrap_or_default);
    let is_on_grid = |at: usize| {
        let place = [at % columns, at / columns];
        (0..2).all(|axis| {
            distance(axis, at)
                .is_some_and(|it| Some(it) == pitch[axis].checked_mul(place[axis] as i64))
        })
    };
    if positions.len().is_multiple_of(columns) && (0..positions.len()).all(is_on_grid) {
        return grid_repetition([columns, positions.len() / columns].map(|it| it as i64), pitch);
    }
    let mut bytes = vec![10];
    unsigned(&mut bytes, positions.len() as u128 - 2);
    deltas(&mut bytes, positions);
    bytes
}

impl<'a> Oasis<'a> {
    pub fn begin(out: &'a mut dyn Write, cell: &str, scale: &Scale) -> anyhow::Result<Self> {
        let mut bytes = [MAGIC, &[START]].concat();
        string(&mut bytes, b"1.0");
        let steps_per_micron = scale.exact_steps(&1.into(), 1);
        if let Some(whole) =
            steps_per_micron.to_u32().filter(|&it| steps_per_micron == it && it > 0)
        {
            bytes.push(0);
            unsigned(&mut bytes, whole.into());
        } else {
            let real = steps_per_micron.to_f64().filter(|real| real.is_normal());
            bytes.push(7);
            bytes.extend(real.context("OASIS cannot hold the layout's unit")?.to_le_bytes());
        }
        // The offsets of the six tables of names stand here, and there is no such table.
        bytes.extend([0; 13]);
        bytes.push(CELL_BY_NAME);
        // A name may have only printable ASCII, without spaces.
        let name = cell.chars().map(|sign| if sign.is_ascii_graphic() { sign as u8 } else { b'_' });
        string(&mut bytes, &Vec::from_iter(name));
        out.write_all(&bytes)?;
        let (number, held, held_vertices, records) = Default::default();
        Ok(Self { out, number, held, held_vertices, records })
    }

    /// A record up to where its shape's own fields begin.
    fn head(&self, kind: [u8; 2]) -> Vec<u8> {
        let mut bytes = kind.to_vec();
        self.number.into_iter().for_each(|number| unsigned(&mut bytes, number.into()));
        bytes
    }

    /// The record of a rectangle, up to its position.
    fn rectangle(&self, rect: Rect<i64>) -> Vec<u8> {
        let mut bytes = self.head(RECTANGLE);
        (0..2).for_each(|axis| unsigned(&mut bytes, rect.along(axis).length().into()));
        bytes
    }

    fn add(&mut self, mut shape: Vec<u8>, position: Point, repetition: &[u8]) -> io::Result<()> {
        shape[1] |= if repetition.is_empty() { 0 } else { HAS_REPETITION };
        self.records.extend(shape);
        position.into_iter().for_each(|at| signed(&mut self.records, at.into()));
        self.records.extend(repetition);
        if self.records.len() < BYTES_PER_CBLOCK { Ok(()) } else { self.write_cblock() }
    }

    fn add_held(&mut self) -> io::Result<()> {
        let mut held = Vec::from_iter(self.held.drain());
        held.sort_unstable();
        self.held_vertices = 0;
        held.into_iter().try_for_each(|(shape, mut positions)| {
            positions.sort_unstable_by_key(|&[x, y]| [y, x]);
            self.add(shape, positions[0], &repetition(&positions))
        })
    }

    fn write_cblock(&mut self) -> io::Result<()> {
        if self.records.is_empty() {
            return Ok(());
        }
        let mut deflater = DeflateEncoder::new(Vec::new(), Compression::default());
        deflater.write_all(&self.records)?;
        let mut bytes = vec![CBLOCK, 0];
        unsigned(&mut bytes, self.records.len() as u128);
        string(&mut bytes, &deflater.finish()?);
        self.records.clear();
        self.out.write_all(&bytes)
    }
}

impl GeometryWriter for Oasis<'_> {
    fn form(&self) -> MergedForm {
        MergedForm::Outlines(MOST_VERTICES)
    }

    fn begin_layer(&mut self, layer: Target<'_>) {
        self.number = layer.number;
    }

    fn polygon(&mut self, rings: &[&[Point]]) -> anyhow::Result<()> {
        let outline = rings[0];
        let is_whole = |rect: &Rect<i64>| {
            outline.len() == 4 && rect.vertices().iter().all(|vertex| outline.contains(vertex))
        };
        let (shape, position) = match Rect::around(outline).filter(is_whole) {
            Some(rect) => (self.rectangle(rect), [rect.x().low(), rect.y().low()]),
            None => {
                let mut shape = self.head(POLYGON);
                // A list of points of type 4 has deltas in any direction.
                shape.push(4);
                unsigned(&mut shape, outline.len() as u128 - 1);
                deltas(&mut shape, outline);
                (shape, outline[0])
            }
        };
        self.held.entry(shape).or_default().push(position);
        self.held_vertices += outline.len();
        if self.held_vertices < VERTICES_HELD { Ok(()) } else { Ok(self.add_held()?) }
    }

    fn array(&mut self, array: &RectArray) -> anyhow::Result<()> {
        if array.count() == 1 {
            return self.polygon(&[&array.first.vertices()]);
        }
        let repetition = grid_repetition(array.counts, array.pitch);
        Ok(self.add(self.rectangle(array.first), array.origin(), &repetition)?)
    }

    fn finish(mut self: Box<Self>) -> anyhow::Result<()> {
        self.add_held()?;
        self.write_cblock()?;
        // The padding's length takes two bytes, and the last byte says that there is no checksum.
        let mut bytes = vec![END];
        string(&mut bytes, &[0; BYTES_OF_END - 4]);
        bytes.push(0);
        Ok(self.out.write_all(&bytes)?)
    }
}
