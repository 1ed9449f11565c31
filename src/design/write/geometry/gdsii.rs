//! A GDSII library of one flat cell, whose database unit is a step of the grid.

use std::io::{self, Write};

use crate::analysis::MergedForm;
use crate::layout::scale::Scale;
use anyhow::Context;
use bigdecimal::ToPrimitive;

use super::{GeometryWriter, Target};

/// Many readers take a record's length as signed. That leaves room for 4,095 points, and the first
/// vertex is written twice.
const MOST_VERTICES: usize = 4094;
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
const LAYER: Kind = [0x0d, 2];
const DATATYPE: Kind = [0x0e, 2];
const XY: Kind = [0x10, 3];
const ENDEL: Kind = [0x11, 0];

pub struct Gdsii<'a> {
    out: &'a mut dyn Write,
    number: [u16; 2],
    /// The records that are not written yet, and the points of one polygon.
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
    pub fn begin(out: &'a mut dyn Write, top: Option<&str>, scale: &Scale) -> anyhow::Result<Self> {
        let microns = scale.for_people(&1.into(), 1);
        let units = [&microns, &(&microns / 1_000_000)].map(|length| real(length.to_f64()?));
        let (in_microns, in_metres) =
            units[0].zip(units[1]).context("GDSII cannot hold the layout's unit")?;
        // A fixed date makes equal geometry give equal files.
        let dates = [[1970_u16, 1, 1, 0, 0, 0].map(u16::to_be_bytes); 2];
        let dates = dates.as_flattened().as_flattened();
        let name = top.filter(|name| !name.is_empty()).unwrap_or("TOP");
        let mut records = Vec::new();
        add(&mut records, HEADER, &600_u16.to_be_bytes());
        add(&mut records, BGNLIB, dates);
        add(&mut records, LIBNAME, b"LIB");
        add(&mut records, UNITS, &[in_microns, in_metres].concat());
        add(&mut records, BGNSTR, dates);
        add(
            &mut records,
            STRNAME,
            &name.as_bytes()[..name.floor_char_boundary(MOST_BYTES_OF_NAME)],
        );
        Ok(Self { out, number: [0; 2], records, points: Vec::new() })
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

    fn polygon(&mut self, rings: &[&[[i64; 2]]]) -> anyhow::Result<()> {
        self.points.clear();
        for &steps in rings[0].iter().chain(&rings[0][..1]).flatten() {
            let narrow = i32::try_from(steps).ok();
            let narrow = narrow.with_context(|| {
                format!("a coordinate of {steps} grid steps is beyond the 32 bits of GDSII")
            })?;
            self.points.extend(narrow.to_be_bytes());
        }
        add(&mut self.records, BOUNDARY, &[]);
        add(&mut self.records, LAYER, &self.number[0].to_be_bytes());
        add(&mut self.records, DATATYPE, &self.number[1].to_be_bytes());
        add(&mut self.records, XY, &self.points);
        add(&mut self.records, ENDEL, &[]);
        Ok(self.flush()?)
    }

    fn finish(mut self: Box<Self>) -> anyhow::Result<()> {
        add(&mut self.records, ENDSTR, &[]);
        add(&mut self.records, ENDLIB, &[]);
        Ok(self.flush()?)
    }
}
