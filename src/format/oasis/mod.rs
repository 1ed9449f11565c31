//! OASIS (SEMI P39): a stream of records that inherit omitted fields from earlier records.

mod modal;
mod names;
mod record;
mod shape;
mod texts;
mod values;

use std::collections::BTreeMap;

use foldhash::HashMap;

use self::modal::{Modal, Pen};
use self::names::CellNames;
use self::shape::Shape;
use self::texts::{Text, Texts};
use self::values::Values;
use super::encoding::decode_unmarked;
use super::inflate::Allowance;
use super::reading::{CONTEXT_CELL, Reading};
use super::{Position, ReadError, ReadErrorKind, ReadOptions};
use crate::geometry::Point;
use crate::layout::cell::{CellId, Instance, LayerId};
use crate::layout::label::Label;
use crate::layout::naming::{NamedLayer, Naming, numbers_in};
use crate::layout::repetition::Repetition;
use crate::layout::transform::Transform;
use crate::layout::{Layout, Unit};

const MAGIC: &[u8] = b"%SEMI-OASIS\r\n";
const END_RECORD_BYTES: usize = 256;
const OFFSET_TABLE_VALUES: usize = 12;
/// A smaller block is parsed before another thread could have inflated the next.
const FEWEST_BYTES_TO_READ_AHEAD: usize = 1 << 16;
/// Two bytes can reuse a point list, so a shape with more vertices than this is stored only once.
const MOST_VERTICES_COPIED: usize = 16;
/// The approximate memory of a layer name, including its entries in three hash maps.
const BYTES_PER_LAYER_NAME: u64 = 400;

pub(super) fn begins(bytes: &[u8]) -> bool {
    // A file whose line end was converted in transit should be refused as OASIS, not as a table.
    bytes.starts_with(MAGIC.trim_ascii_end())
}

pub(super) fn read(
    bytes: &[u8],
    allowance: Allowance,
    options: &ReadOptions,
) -> Result<Layout, ReadError> {
    let mut reader = Reader { reading: Reading::new(options), ..Reader::default() };
    reader.reading.position = Some(Position::Byte(0));
    let unit = reader.file(bytes, allowance).map_err(|error| reader.reading.locate(error))?;
    let mut layout = reader.reading.finish("OASIS", unit)?;
    if !reader.naming.layers().is_empty() {
        layout.add_naming(reader.naming.into());
    }
    Ok(layout)
}

#[derive(Default)]
struct Reader {
    reading: Reading,
    names: CellNames,
    texts: Texts,
    naming: Naming,
    layers: BTreeMap<[u64; 2], LayerId>,
    cell: Option<CellId>,
    modal: Modal,
    /// The helper cell for each shape that the current cell repeats. `None` if it has no area.
    parts: HashMap<(LayerId, Shape), Option<CellId>>,
}

impl Reader {
    fn file(&mut self, bytes: &[u8], mut allowance: Allowance) -> Result<Unit, ReadError> {
        let mut values = Values(bytes);
        if values.bytes(MAGIC.len() as u64)? != MAGIC || values.unsigned()? != record::START {
            return Err(ReadError::malformed("the file does not begin as OASIS does"));
        }
        if values.string()? != b"1.0" {
            return Err(ReadError::malformed("the OASIS version is not 1.0"));
        }
        let steps_per_micron = values.real()?;
        if !(steps_per_micron.is_normal() && steps_per_micron > 0.0) {
            return Err(ReadError::malformed(format!(
                "a unit of {steps_per_micron} steps to the µm is not positive"
            )));
        }
        let table_is_in_end = values.unsigned()? != 0;
        values.skip_unsigned(if table_is_in_end { 0 } else { OFFSET_TABLE_VALUES })?;
        loop {
            let left = values.0.len();
            self.reading.position = Some(Position::Byte((bytes.len() - left) as u64));
            match values.unsigned()? {
                record::END => {
                    self.reading.cell_name = None;
                    self.end(bytes, &mut values, table_is_in_end)?;
                    if left != END_RECORD_BYTES {
                        self.reading.warn("the file does not end with an END record of 256 bytes");
                    }
                    self.names.resolve(&mut self.reading)?;
                    self.texts.resolve(&mut self.reading.layout);
                    // Converters copy this cell from GDSII. Its name may be known only now.
                    self.reading.layout.discard(CONTEXT_CELL);
                    return Ok(Unit::of_microns(steps_per_micron.recip()));
                }
                record::CBLOCK => self.compressed_blocks(bytes, &mut values, &mut allowance)?,
                kind => self.counted_record(kind, &mut values)?,
            }
        }
    }

    fn end(
        &mut self,
        file: &[u8],
        values: &mut Values<'_>,
        has_table: bool,
    ) -> Result<(), ReadError> {
        values.skip_unsigned(if has_table { OFFSET_TABLE_VALUES } else { 0 })?;
        values.string()?;
        let scheme = values.unsigned()?;
        let signed = &file[..file.len() - values.0.len()];
        let signature: fn(&[u8]) -> u32 = match scheme {
            0 => return Ok(()),
            1 => |bytes| {
                let mut crc = flate2::Crc::new();
                crc.update(bytes);
                crc.sum()
            },
            2 => |bytes| bytes.iter().fold(0, |sum, &byte| sum.wrapping_add(byte.into())),
            _ => {
                return Err(ReadError::malformed(format!(
                    "there is no validation scheme {scheme}"
                )));
            }
        };
        let stated = u32::from_le_bytes(values.bytes(4)?.as_chunks().0[0]);
        // Writers differ on whether the checksum covers the magic bytes.
        if [signed, &signed[MAGIC.len()..]].into_iter().all(|bytes| signature(bytes) != stated) {
            return Err(ReadError::malformed("the file is corrupt: its checksum does not match"));
        }
        Ok(())
    }

    /// Reads a CBLOCK and any that directly follow. An error in a block is reported at its start.
    fn compressed_blocks(
        &mut self,
        file: &[u8],
        values: &mut Values<'_>,
        allowance: &mut Allowance,
    ) -> Result<(), ReadError> {
        let mut block = values.inflated_block(allowance)?;
        // Writers split a large cell into blocks. Another thread inflates the next one meanwhile.
        while rayon::current_num_threads() > 1
            && block.len() >= FEWEST_BYTES_TO_READ_AHEAD
            && values.0.first() == Some(&(record::CBLOCK as u8))
        {
            let start = file.len() - values.0.len();
            let mut next = Ok(Vec::new());
            values.byte()?;
            rayon::in_place_scope(|scope| {
                scope.spawn(|_| next = values.inflated_block(allowance));
                self.block_of_records(&block)
            })?;
            self.reading.position = Some(Position::Byte(start as u64));
            block = next?;
        }
        self.block_of_records(&block)
    }

    fn block_of_records(&mut self, inflated: &[u8]) -> Result<(), ReadError> {
        let mut inner = Values(inflated);
        while !inner.0.is_empty() {
            inner.unsigned().and_then(|kind| self.counted_record(kind, &mut inner)).map_err(
                |error| match error.kind() {
                    ReadErrorKind::Truncated => {
                        ReadError::malformed("this CBLOCK ends within a record")
                    }
                    _ => error,
                },
            )?;
        }
        Ok(())
    }

    #[inline]
    fn counted_record(&mut self, kind: u64, values: &mut Values<'_>) -> Result<(), ReadError> {
        let before = values.0.len();
        self.record(kind, values)?;
        // Each further byte may be a point of a list.
        self.reading.store(((before - values.0.len()) * size_of::<Point>()) as u64)
    }

    #[inline]
    fn record(&mut self, kind: u64, values: &mut Values<'_>) -> Result<(), ReadError> {
        match kind {
            record::PAD | record::PROPERTY_AGAIN => {}
            record::CELLNAME | record::CELLNAME_NUMBERED => {
                let name = decode_unmarked(values.string()?).into();
                self.names.declare(
                    name,
                    (kind == record::CELLNAME_NUMBERED).then(|| values.unsigned()).transpose()?,
                )?;
            }
            record::TEXTSTRING..=record::PROPSTRING_NUMBERED => {
                let string = values.string()?;
                let number = kind.is_multiple_of(2).then(|| values.unsigned()).transpose()?;
                if kind <= record::TEXTSTRING + 1 {
                    self.texts.declare(&decode_unmarked(string), number);
                }
            }
            record::LAYERNAME | record::TEXT_LAYERNAME => {
                let name = decode_unmarked(values.string()?);
                let numbers = [values.interval()?, values.interval()?];
                // A name such as 1/0 would give one number two meanings.
                if kind == record::LAYERNAME && !name.is_empty() && numbers_in(&name).is_none() {
                    self.reading.store(BYTES_PER_LAYER_NAME)?;
                    self.naming.add(NamedLayer::new(&name, Some(numbers)));
                }
            }
            record::XNAME | record::XNAME_NUMBERED | record::XELEMENT => {
                values.unsigned()?;
                values.string()?;
                values.skip_unsigned(usize::from(kind == record::XNAME_NUMBERED))?;
            }
            record::CELL_BY_NUMBER | record::CELL => {
                self.begin_cell(kind == record::CELL_BY_NUMBER, values)?
            }
            record::XYABSOLUTE | record::XYRELATIVE => {
                self.modal.is_relative = kind == record::XYRELATIVE
            }
            record::PLACEMENT | record::GENERAL_PLACEMENT => {
                self.placement(kind == record::GENERAL_PLACEMENT, values)?
            }
            record::TEXT => self.label(values)?,
            record::RECTANGLE..=record::CIRCLE | record::XGEOMETRY => {
                self.geometry(kind, values)?
            }
            record::PROPERTY => {
                let flags = values.byte()?;
                skip_name(flags >> 1, values)?;
                let count = if flags >> 4 == 15 { values.unsigned()? } else { (flags >> 4).into() };
                let reuses_values = flags & 8 != 0;
                (0..if reuses_values { 0 } else { count })
                    .try_for_each(|_| values.skip_property_value())?;
            }
            record::START | record::END | record::CBLOCK => {
                return Err(ReadError::malformed(format!(
                    "a record of type {kind} does not belong here"
                )));
            }
            _ => {
                return Err(ReadError::malformed(format!(
                    "record type {kind} is not part of OASIS"
                )));
            }
        }
        Ok(())
    }

    fn begin_cell(&mut self, is_by_number: bool, values: &mut Values<'_>) -> Result<(), ReadError> {
        let (cell, label) = if is_by_number {
            let number = values.unsigned()?;
            (self.names.cell(number, &mut self.reading), self.names.label(number))
        } else {
            let name = decode_unmarked(values.string()?);
            (self.reading.layout.cell(&name), name.into())
        };
        (self.cell, self.reading.cell_name) = (Some(cell), Some(label));
        (self.modal, self.parts) = Default::default();
        if self.reading.layout.begin(cell) {
            Ok(())
        } else {
            Err(ReadError::malformed("this cell is defined twice"))
        }
    }

    fn current_cell(&self) -> Result<CellId, ReadError> {
        self.cell.ok_or_else(|| ReadError::malformed("an element comes before the first cell"))
    }

    fn placement(&mut self, is_general: bool, values: &mut Values<'_>) -> Result<(), ReadError> {
        let parent = self.current_cell()?;
        let flags = values.byte()?;
        let named = || match flags & 0x40 {
            0 => Ok(self.reading.layout.cell(&decode_unmarked(values.string()?))),
            _ => Ok(self.names.cell(values.unsigned()?, &mut self.reading)),
        };
        let cell = self.modal.placed_cell.read_if(flags & 0x80 != 0, named)?.get("cell")?;
        let mut real =
            |bit: u8, default| if flags & bit != 0 { values.real() } else { Ok(default) };
        let (magnification, degrees) = if is_general {
            (real(4, 1.0)?, real(2, 0.0)?)
        } else {
            (1.0, 90.0 * f64::from(flags >> 1 & 3))
        };
        if !(magnification > 0.0 && magnification.is_finite() && degrees.is_finite()) {
            return Err(ReadError::malformed(format!(
                "no cell can be magnified by {magnification} and turned by {degrees}°"
            )));
        }
        let (at, repetition) = self.modal.place(Pen::Placement, flags >> 3, values)?;
        let transform = Transform::new(flags & 1 != 0, magnification, degrees, at);
        self.reading.layout.place(parent, Instance { cell, transform, repetition });
        Ok(())
    }

    fn label(&mut self, values: &mut Values<'_>) -> Result<(), ReadError> {
        let flags = values.byte()?;
        match flags >> 5 & 3 {
            2 => self.modal.text = Some(Text::Stated(decode_unmarked(values.string()?).into())),
            3 => self.modal.text = Some(Text::Numbered(values.unsigned()?)),
            _ => {}
        }
        for (number, bit) in self.modal.text_layer.iter_mut().zip([1, 2]) {
            if flags & bit != 0 {
                *number = Some(values.unsigned()?);
            }
        }
        let (at, repetition) = self.modal.place(Pen::Text, flags >> 2, values)?;
        let Some(cell) = self.cell else { return Ok(()) };
        let layer = self.reading.label_layer(self.modal.text_layer);
        let labels = self.reading.layout.labels(cell);
        let text = self.texts.of_next(self.modal.text.as_ref(), cell, labels);
        let repetition = (!matches!(repetition, Repetition::Once)).then(|| repetition.into());
        labels.push(Label { layer, text, at, repetition });
        Ok(())
    }

    #[inline]
    fn geometry(&mut self, kind: u64, values: &mut Values<'_>) -> Result<(), ReadError> {
        let cell = self.current_cell()?;
        let flags = values.byte()?;
        values.skip_unsigned(usize::from(kind == record::XGEOMETRY))?;
        let number =
            self.modal.layer.read_if(flags & 1 != 0, || values.unsigned())?.get("layer")?;
        let datatype =
            self.modal.datatype.read_if(flags & 2 != 0, || values.unsigned())?.get("datatype")?;
        if kind == record::XGEOMETRY {
            values.string()?;
            self.reading
                .warn("XGEOMETRY records, whose meaning only their writer knows, are left out");
            return self.modal.place(Pen::Geometry, flags >> 2, values).map(drop);
        }
        let shape = Shape::read(kind, flags, values, &mut self.modal, &mut self.reading)?;
        let (at, repetition) = self.modal.place(Pen::Geometry, flags >> 2, values)?;
        let layer = *self
            .layers
            .entry([number, datatype])
            .or_insert_with(|| self.reading.layout.layer(&format!("{number}/{datatype}")));

        if matches!(repetition, Repetition::Once) && shape.vertex_count() <= MOST_VERTICES_COPIED {
            let figure = shape.figure(at, &mut self.reading)?;
            self.reading.add(cell, layer, figure);
            return Ok(());
        }
        let key = (layer, shape);
        if !self.parts.contains_key(&key) {
            let figure = key.1.figure([0, 0], &mut self.reading)?;
            self.parts.insert(
                key.clone(),
                figure.map(|figure| self.reading.layout.define_part(cell, layer, figure)),
            );
        }
        if let Some(part) = self.parts[&key] {
            self.reading
                .layout
                .place(cell, Instance { cell: part, transform: Transform::shift(at), repetition });
        }
        Ok(())
    }
}

/// Skips a name. Mask 2 of `flags` means that there is one, and mask 1 that it is a number.
fn skip_name(flags: u8, values: &mut Values<'_>) -> Result<(), ReadError> {
    match flags & 3 {
        2 => values.string().map(drop),
        3 => values.skip_unsigned(1),
        _ => Ok(()),
    }
}
