//! The GDSII stream format: a library of cells, each a list of elements, each a run of records.

mod element;
mod library;
mod record;

use std::collections::BTreeMap;

use self::element::Element;
pub(crate) use self::library::Library;
use self::record::Record;
use super::reading::{CONTEXT_CELL, Reading};
use super::{Position, ReadError, ReadOptions};
use crate::layout::cell::{CellId, LayerId};
use crate::layout::{Layout, Unit};

pub(super) fn begins(bytes: &[u8]) -> bool {
    bytes.starts_with(&[0, 6, record::HEADER, 2])
}

pub(super) fn read(bytes: &[u8], options: &ReadOptions) -> Result<Layout, ReadError> {
    let mut reader = Reader { bytes, reading: Reading::new(options), ..Reader::default() };
    let unit = reader.library().map_err(|error| reader.reading.locate(error))?;
    reader.reading.finish("GDSII", unit)
}

#[derive(Default)]
struct Reader<'a> {
    bytes: &'a [u8],
    offset: usize,
    reading: Reading,
    element: Element<'a>,
    layers: BTreeMap<[u32; 2], LayerId>,
}

impl<'a> Reader<'a> {
    #[inline]
    fn next(&mut self) -> Result<Record<'a>, ReadError> {
        self.reading.position = Some(Position::Byte(self.offset as u64));
        let record = Record::first_of(&self.bytes[self.offset..])?;
        if record.len() % 2 == 1 {
            self.reading.warn("records of odd length break the format, and are read as they stand");
        }
        self.offset += record.len();
        Ok(record)
    }

    /// Reads up to ENDLIB. What follows it is padding.
    fn library(&mut self) -> Result<Unit, ReadError> {
        if !begins(self.bytes) {
            return Err(ReadError::malformed("the file does not begin with a GDSII header")
                .at(Position::Byte(0)));
        }
        self.next()?;
        let mut unit = None;
        loop {
            let record = self.next()?;
            match record.kind {
                record::UNITS => unit = Some(record.unit()?),
                record::BGNSTR => self.cell()?,
                record::ENDLIB => {
                    return unit.ok_or_else(|| ReadError::malformed("the library has no UNITS"));
                }
                _ if record.has_no_bearing_on_geometry() => {}
                _ => return Err(record.misplaced("outside a cell")),
            }
        }
    }

    fn cell(&mut self) -> Result<(), ReadError> {
        let record = self.next()?;
        if record.kind != record::STRNAME {
            return Err(record.misplaced("where a cell's name is due"));
        }
        let name = record.text();
        if name == CONTEXT_CELL {
            while self.next()?.kind != record::ENDSTR {}
            return Ok(());
        }
        self.reading.cell_name = Some(name.to_string());
        let cell = self
            .reading
            .layout
            .define(&name)
            .ok_or_else(|| ReadError::malformed("this cell is defined twice"))?;
        loop {
            let record = self.next()?;
            match record.kind {
                record::ENDSTR => break,
                _ if record.is_outside_elements() => self.element(cell, record.kind)?,
                _ if record.has_no_bearing_on_geometry() => {}
                _ => return Err(record.misplaced("between elements")),
            }
        }
        self.reading.cell_name = None;
        Ok(())
    }

    fn element(&mut self, cell: CellId, kind: u8) -> Result<(), ReadError> {
        let start = self.reading.position;
        self.element.begin(kind);
        loop {
            let record = self.next()?;
            if record.kind == record::ENDEL {
                break;
            }
            if record.is_outside_elements() {
                self.reading.warn("elements without an ENDEL end where the next begins");
                self.offset -= record.len();
                break;
            }
            self.element.take(record)?;
        }
        self.reading.position = start;
        match kind {
            record::NODE => {}
            record::TEXT => {
                let label = self.element.label(&mut self.reading);
                self.reading.layout.labels(cell).push(label);
            }
            record::SREF | record::AREF => {
                let instance = self.element.instance(&mut self.reading)?;
                self.reading.layout.place(cell, instance);
            }
            _ => {
                let [number, datatype] = self.element.layer()?;
                let name = || self.reading.layout.layer(&format!("{number}/{datatype}"));
                let layer = *self.layers.entry([number, datatype]).or_insert_with(name);
                let figure = self.element.figure(&mut self.reading)?;
                self.reading.add(cell, layer, figure);
            }
        }
        Ok(())
    }
}
