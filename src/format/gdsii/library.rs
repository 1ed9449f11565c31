//! The bytes of a GDSII file with the place of each cell, for writing the file again with more cells.

use std::collections::HashSet;
use std::ops::Range;
use std::path::Path;

use super::record::{self, Record};
use crate::format::reading::CONTEXT_CELL;
use crate::format::{Position, ReadError, ReadOptions, file, inflate};
use crate::layout::Unit;

#[derive(Debug)]
pub(crate) struct Library {
    pub bytes: Vec<u8>,
    pub unit: Unit,
    /// Each cell's name, and its bytes from BGNSTR up to ENDSTR, which is not among them.
    pub cells: Vec<(String, Range<usize>)>,
    /// The names of the cells that are placed, also of those that the file lacks.
    pub placed: HashSet<String>,
    /// The layer numbers of all elements.
    pub layers: HashSet<u32>,
}

impl Library {
    /// `None` if the file is in another format.
    pub(crate) fn read(path: &Path, options: &ReadOptions) -> Result<Option<Self>, ReadError> {
        let stored = file::read(path)?;
        let mut allowance = inflate::Allowance::for_file(&stored, options);
        let inflated =
            inflate::gunzipped(&stored, &mut allowance).map_err(|it| it.in_file(path))?;
        let bytes = match inflated {
            std::borrow::Cow::Owned(inflated) => inflated,
            std::borrow::Cow::Borrowed(_) => stored,
        };
        if !super::begins(&bytes) {
            return Ok(None);
        }
        let mut offset = 0;
        let library = Self::scan(bytes, &mut offset);
        library.map(Some).map_err(|error| error.at(Position::Byte(offset as u64)).in_file(path))
    }

    /// `offset` follows the record that is being read.
    fn scan(bytes: Vec<u8>, offset: &mut usize) -> Result<Self, ReadError> {
        let (mut cells, mut placed, mut layers) = (Vec::new(), HashSet::new(), HashSet::new());
        let (mut unit, mut last_layer) = (None, None);
        let mut open: Option<(String, usize)> = None;
        loop {
            let record = Record::first_of(&bytes[*offset..])?;
            match (record.kind, &mut open) {
                (record::UNITS, _) => unit = Some(record.unit()?),
                (record::BGNSTR, None) => open = Some((String::new(), *offset)),
                (record::STRNAME, Some((name, _))) => *name = record.text().into(),
                (record::ENDSTR, Some(_)) => {
                    cells.extend(open.take().map(|(name, start)| (name, start..*offset)));
                }
                (record::ENDLIB, None) => break,
                (record::BGNSTR | record::ENDLIB, _) => return Err(record.misplaced("in a cell")),
                (record::SNAME, Some((name, _)))
                    if name != CONTEXT_CELL && !placed.contains(&*record.text()) =>
                {
                    placed.insert(record.text().into());
                }
                (record::LAYER, _) if last_layer.replace(record.data) != Some(record.data) => {
                    layers.extend(record.unsigned(0).ok());
                }
                _ => {}
            }
            *offset += record.len();
        }
        let unit = unit.ok_or_else(|| ReadError::malformed("the library has no UNITS"))?;
        Ok(Self { bytes, unit, cells, placed, layers })
    }

    /// The cells that no other cell places.
    pub(crate) fn tops(&self) -> impl Iterator<Item = &(String, Range<usize>)> {
        self.cells.iter().filter(|(name, _)| name != CONTEXT_CELL && !self.placed.contains(name))
    }
}
