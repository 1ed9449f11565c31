//! Cells that are known by number, whose names may come before or after their use.

use std::collections::BTreeMap;

use foldhash::HashMap;

use crate::format::reading::Reading;
use crate::format::{Position, ReadError};
use crate::layout::cell::CellId;

#[derive(Debug, Default)]
pub(super) struct CellNames {
    names: HashMap<u64, String>,
    /// Whether CELLNAME records state their numbers, once the first has been seen.
    are_numbered: Option<bool>,
    /// The cell of each number in use, and where it was first used.
    cells: BTreeMap<u64, (CellId, Option<Position>)>,
}

impl CellNames {
    pub(super) fn declare(&mut self, name: String, number: Option<u64>) -> Result<(), ReadError> {
        if self.are_numbered.replace(number.is_some()) == Some(number.is_none()) {
            return Err(ReadError::malformed(
                "CELLNAME records with and without a number are mixed",
            ));
        }
        let number = number.unwrap_or(self.names.len() as u64);
        match self.names.insert(number, name) {
            Some(old) if old != self.names[&number] => {
                Err(ReadError::malformed(format!("two CELLNAME records have the number {number}")))
            }
            _ => Ok(()),
        }
    }

    pub(super) fn cell(&mut self, number: u64, reading: &mut Reading) -> CellId {
        self.cells
            .entry(number)
            .or_insert_with(|| (reading.layout.new_cell(None), reading.position))
            .0
    }

    /// The cell's name for messages, or its number if the name is not known yet.
    pub(super) fn label(&self, number: u64) -> String {
        self.names.get(&number).cloned().unwrap_or_else(|| format!("number {number}"))
    }

    pub(super) fn resolve(&self, reading: &mut Reading) -> Result<(), ReadError> {
        for (number, &(cell, first_use)) in &self.cells {
            reading.position = first_use;
            let name = self.names.get(number).ok_or_else(|| {
                ReadError::malformed(format!("cell number {number} has no CELLNAME"))
            })?;
            if !reading.layout.identify(cell, name) {
                return Err(ReadError::malformed("this cell is defined twice").in_cell(Some(name)));
            }
        }
        Ok(())
    }
}
