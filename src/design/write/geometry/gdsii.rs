//! A GDSII cell, in a library of its own or added to a host's. An array of rectangles places a further
//! cell, which holds one of them.

use std::collections::BTreeSet;
use std::io::{self, Write};

use anyhow::Context;
use bigdecimal::ToPrimitive;

use super::{GeometryWriter, Host, MOST_VERTICES, Target};
use crate::analysis::MergedForm;
use crate::geometry::{Point, Rect};
use crate::layout::rect_array::RectArray;
use crate::layout::scale::Scale;

const MOST_BYTES_OF_NAME: usize = 32_000;

/// A record's type, and the type of its data.
type Kind = [u8; 2];
const HEADER: Kind = [0x00, 2];
const BGNLIB: Kind = [0x01, 2];
const LIBNAME: Kind = [0x02, 6];
const UNITS: Kind = [0x03, 5];
const ENDLIB: Kind = [0x04, 0];
const BGNSTR: Kind = [0x05, 2];
const STRNAME: Kind = [0x06, 6];
const ENDSTR: Kind = [0x07, 0];
const BOUNDARY: Kind = [0x08, 0];
const SREF: Kind = [0x0a, 0];
const AREF: Kind = [0x0b, 0];
const LAYER: Kind = [0x0d, 2];
const DATATYPE: Kind = [0x0e, 2];
const XY: Kind = [0x10, 3];
const ENDEL: Kind = [0x11, 0];
const SNAME: Kind = [0x12, 6];
const COLROW: Kind = [0x13, 2];

/// Midnight of 1 January 1970, twice. A fixed date makes equal geometry give equal files.
const DATES: &[u8] = [[7, 178, 0, 1, 0, 1, 0, 0, 0, 0, 0, 0]; 2].as_flattened();

pub struct Gdsii<'a> {
    out: &'a mut dyn Write,
    host: Option<&'a Host>,
    cell: &'a str,
    is_empty: bool,
    number: [u16; 2],
    /// The layer and the sides of each rectangle that needs a cell of its own.
    placed: BTreeSet<([u16; 2], Point)>,
    /// The records that are not written yet, and the points of one element.
    records: Vec<u8>,
    points: Vec<u8>,
}

fn add(records: &mut Vec<u8>, kind: Kind, data: &[u8]) {
    let padding = data.len() % 2;
    records.extend(((4 + data.len() + padding) as u16).to_be_bytes());
    records.extend(kind);
    records.extend(data);
    records.resize(records.len() + padding, 0);
}

/// A positive number as GDSII's 8-byte real: a power of 16 and a 56-bit fraction. `None` if it is
/// out of range.
fn real(value: f64) -> Option<[u8; 8]> {
    let exponent =
        (-63..64).find(|&power| (16_f64.powi(power - 1)..16_f64.powi(power)).contains(&value))?;
    let fraction = (value * 16_f64.powi(14 - exponent)) as u64;
    Some((((exponent + 64) as u64) << 56 | fraction).to_be_bytes())
}

impl<'a> Gdsii<'a> {
    pub fn begin(
        out: &'a mut dyn Write,
        cell: &'a str,
        scale: &Scale,
        host: Option<&'a Host>,
    ) -> anyhow::Result<Self> {
        let cell = &cell[..cell.floor_char_boundary(MOST_BYTES_OF_NAME)];
        let (number, placed, records, points) = Default::default();
        let mut gdsii = Self { out, host, cell, is_empty: true, number, placed, records, points };
        match host {
            Some(host) => gdsii.out.write_all(&host.library.bytes[..host.top.start])?,
            None => gdsii.begin_library(scale)?,
        }
        gdsii.begin_cell(cell);
        Ok(gdsii)
    }

    fn begin_library(&mut self, scale: &Scale) -> anyhow::Result<()> {
        let microns = scale.for_people(&1.into(), 1);
        let units = [&microns, &(&microns / 1_000_000)].map(|length| real(length.to_f64()?));
        let (in_microns, in_metres) =
            units[0].zip(units[1]).context("GDSII cannot hold the layout's unit")?;
        add(&mut self.records, HEADER, &600_u16.to_be_bytes());
        add(&mut self.records, BGNLIB, DATES);
        add(&mut self.records, LIBNAME, b"LIB");
        add(&mut self.records, UNITS, &[in_microns, in_metres].concat());
        Ok(())
    }

    fn begin_cell(&mut self, name: &str) {
        add(&mut self.records, BGNSTR, DATES);
        add(&mut self.records, STRNAME, name.as_bytes());
    }

    fn cell_of_rect(&self, [width, height]: Point) -> String {
        let [layer, datatype] = self.number;
        format!("{}_{layer}_{datatype}_{width}x{height}", self.cell)
    }

    /// Ends an element with its points, and writes it.
    fn end_element<'p>(&mut self, points: impl Iterator<Item = &'p Point>) -> anyhow::Result<()> {
        let factor = self.host.map_or(1, |host| host.factor);
        self.points.clear();
        for &steps in points.flatten() {
            let narrow = i32::try_from(steps.saturating_mul(factor)).ok();
            let narrow = narrow.with_context(|| {
                format!("a coordinate of {steps} grid steps is beyond the 32 bits of GDSII")
            })?;
            self.points.extend(narrow.to_be_bytes());
        }
        add(&mut self.records, XY, &self.points);
        add(&mut self.records, ENDEL, &[]);
        self.is_empty = false;
        Ok(self.flush()?)
    }

    fn place(&mut self, cell: &str, at: Point) -> anyhow::Result<()> {
        add(&mut self.records, SREF, &[]);
        add(&mut self.records, SNAME, cell.as_bytes());
        self.end_element([at].iter())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.write_all(&self.records)?;
        self.records.clear();
        Ok(())
    }
}

impl GeometryWriter for Gdsii<'_> {
    fn form(&self) -> MergedForm {
        MergedForm::Outlines(MOST_VERTICES)
    }

    fn begin_layer(&mut self, layer: Target<'_>) {
        self.number = layer.number;
    }

    fn polygon(&mut self, rings: &[&[Point]]) -> anyhow::Result<()> {
        add(&mut self.records, BOUNDARY, &[]);
        add(&mut self.records, LAYER, &self.number[0].to_be_bytes());
        add(&mut self.records, DATATYPE, &self.number[1].to_be_bytes());
        self.end_element(rings[0].iter().chain(&rings[0][..1]))
    }

    fn array(&mut self, array: &RectArray) -> anyhow::Result<()> {
        self.placed.insert((self.number, array.sides()));
        let (cell, [x, y]) = (self.cell_of_rect(array.sides()), array.origin());
        if array.count() == 1 {
            return self.place(&cell, [x, y]);
        }
        let [columns, rows] = array.counts.map(|count| i16::try_from(count).map(i16::to_be_bytes));
        add(&mut self.records, AREF, &[]);
        add(&mut self.records, SNAME, cell.as_bytes());
        add(&mut self.records, COLROW, &[columns?, rows?].concat());
        let [width, height] = [0, 1].map(|axis| array.counts[axis] * array.pitch[axis]);
        self.end_element([[x, y], [x + width, y], [x, y + height]].iter())
    }

    fn finish(mut self: Box<Self>) -> anyhow::Result<()> {
        // With nothing to add, the host stays as it is.
        if let Some(host) = self.host.filter(|_| self.is_empty) {
            return Ok(self.out.write_all(&host.library.bytes[host.top.start..])?);
        }
        add(&mut self.records, ENDSTR, &[]);
        for (number, [width, height]) in std::mem::take(&mut self.placed) {
            self.number = number;
            self.begin_cell(&self.cell_of_rect([width, height]));
            self.polygon(&[&Rect::new(0, 0, width, height).vertices()])?;
            add(&mut self.records, ENDSTR, &[]);
        }
        let Some(Host { library, top, .. }) = self.host else {
            add(&mut self.records, ENDLIB, &[]);
            return Ok(self.flush()?);
        };
        self.flush()?;
        self.out.write_all(&library.bytes[top.clone()])?;
        self.place(self.cell, [0, 0])?;
        Ok(self.out.write_all(&library.bytes[top.end..])?)
    }
}
