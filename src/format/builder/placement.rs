use super::grid::Grid;
use crate::format::ReadError;
use crate::geometry::Coord;
use crate::layout::cell::Instance;
use crate::layout::repetition::{Axis, Repetition};
use crate::layout::transform::Transform;

/// Where and how a cell is placed. See [`CellBuilder::instance`](super::CellBuilder::instance).
///
/// As in GDSII, the cell is mirrored, magnified, turned and then moved, whatever the order of the
/// calls. Quarter turns without magnification are exact; other vertices are rounded to the grid.
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct Placement<C: Coord> {
    origin: [C; 2],
    is_mirrored: bool,
    magnification: f64,
    degrees: f64,
    counts: [u32; 2],
    pitches: [[C; 2]; 2],
}

impl<C: Coord> Placement<C> {
    /// One copy, with the cell's origin at this `[x, y]`.
    pub fn at(origin: [C; 2]) -> Self {
        let pitches = [[C::default(); 2]; 2];
        Self {
            origin,
            is_mirrored: false,
            magnification: 1.0,
            degrees: 0.0,
            counts: [1, 1],
            pitches,
        }
    }

    /// Mirrored about the x axis.
    pub fn mirrored(self) -> Self {
        Self { is_mirrored: true, ..self }
    }

    /// Magnified by a factor.
    pub fn magnified(self, magnification: f64) -> Self {
        Self { magnification, ..self }
    }

    /// Turned counter-clockwise.
    pub fn rotated(self, degrees: f64) -> Self {
        Self { degrees, ..self }
    }

    /// An array of `[columns, rows]` copies. `pitches` holds the `[x, y]` from one column to the
    /// next and from one row to the next, and is not rotated. A pitch of `[0, 0]` makes one copy.
    pub fn array(self, counts: [u32; 2], pitches: [[C; 2]; 2]) -> Self {
        Self { counts, pitches, ..self }
    }

    pub(super) fn instance(self, cell: &str, grid: &mut Grid<'_>) -> Result<Instance, ReadError> {
        let Self { origin, is_mirrored, magnification, degrees, counts, pitches } = self;
        if !degrees.is_finite() {
            return Err(ReadError::malformed(format!("an angle of {degrees} is not finite")));
        } else if !(magnification.is_finite() && magnification > 0.0) {
            return Err(ReadError::malformed(format!(
                "a magnification of {magnification} is not positive and finite"
            )));
        } else if counts.contains(&0) {
            return Err(ReadError::malformed("an array has no columns or no rows"));
        }
        let transform = Transform::new(is_mirrored, magnification, degrees, grid.point(origin)?);
        let columns = Axis::with_pitch(counts[0].into(), grid.point(pitches[0])?);
        let rows = Axis::with_pitch(counts[1].into(), grid.point(pitches[1])?);
        Ok(Instance {
            cell: grid.reading.layout.cell(cell),
            transform,
            repetition: Repetition::lattice(columns, rows),
        })
    }
}
