//! The modal variables: a field that a record omits keeps its value from an earlier record.

use std::rc::Rc;

use super::texts::Text;
use super::values::Values;
use crate::format::ReadError;
use crate::format::reading::in_reach;
use crate::geometry::Point;
use crate::layout::cell::CellId;
use crate::layout::repetition::Repetition;

/// A variable that is undefined at the start of each cell.
#[derive(Debug)]
pub(super) struct Variable<T>(Option<T>);

impl<T> Default for Variable<T> {
    fn default() -> Self {
        Self(None)
    }
}

impl<T: Clone> Variable<T> {
    pub(super) fn set(&mut self, value: T) -> T {
        self.0.insert(value).clone()
    }

    #[inline]
    pub(super) fn get(&self, name: &str) -> Result<T, ReadError> {
        self.0.clone().ok_or_else(|| {
            ReadError::malformed(format!(
                "this record leaves out the {name}, which no earlier one has set"
            ))
        })
    }

    #[inline]
    pub(super) fn read_if(
        &mut self,
        is_present: bool,
        read: impl FnOnce() -> Result<T, ReadError>,
    ) -> Result<&Self, ReadError> {
        if is_present {
            self.0 = Some(read()?);
        }
        Ok(self)
    }
}

/// Placements, texts and geometry each have a position of their own.
#[derive(Clone, Copy)]
pub(super) enum Pen {
    Placement,
    Text,
    Geometry,
}

#[derive(Debug, Default)]
pub(super) struct Modal {
    pub is_relative: bool,
    positions: [Point; 3],
    repetition: Variable<Repetition>,
    pub placed_cell: Variable<CellId>,
    pub layer: Variable<u64>,
    pub datatype: Variable<u64>,
    pub text: Option<Text>,
    /// The layer and the type of texts.
    pub text_layer: [Option<u64>; 2],
    pub width: Variable<i64>,
    pub height: Variable<i64>,
    pub polygon_points: Variable<Rc<[Point]>>,
    pub path_points: Variable<Rc<[Point]>>,
    pub half_width: Variable<i64>,
    pub extensions: [Variable<i64>; 2],
    pub trapezoid_type: Variable<u64>,
    pub radius: Variable<i64>,
}

impl Modal {
    /// Reads the x, y and repetition with which an element ends. `flags` has a bit for each, in
    /// that order from 4 down to 1.
    #[inline]
    pub(super) fn place(
        &mut self,
        pen: Pen,
        flags: u8,
        values: &mut Values<'_>,
    ) -> Result<(Point, Repetition), ReadError> {
        let position = &mut self.positions[pen as usize];
        for (coordinate, bit) in position.iter_mut().zip([4, 2]) {
            if flags & bit != 0 {
                *coordinate = in_reach(Some(
                    values.signed()? + if self.is_relative { *coordinate } else { 0 },
                ))?;
            }
        }
        if flags & 1 == 0 {
            return Ok((*position, Repetition::Once));
        }
        let repetition = match values.repetition()? {
            Some(new) => self.repetition.set(new),
            None => self.repetition.get("repetition")?,
        };
        Ok((*position, repetition))
    }
}
