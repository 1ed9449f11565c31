//! The geometry records, as shapes relative to their position.

use std::rc::Rc;

use super::modal::Modal;
use super::record;
use super::values::Values;
use crate::format::ReadError;
use crate::format::reading::{Reading, in_reach};
use crate::geometry::Point;
use crate::geometry::path::{Ends, Path};
use crate::layout::figure::Figure;

/// A point list that is compared by identity, in O(1).
#[derive(Clone, Debug)]
pub(super) struct Points(Rc<[Point]>);

impl PartialEq for Points {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Points {}

impl std::hash::Hash for Points {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.0.as_ptr().hash(state);
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Shape {
    /// Counter-clockwise from the lower left. Two may coincide.
    Corners([Point; 4]),
    Polygon(Points),
    Path {
        points: Points,
        half_width: i64,
        extensions: [i64; 2],
    },
    Circle(i64),
}

impl Shape {
    /// Reads the fields between a record's datatype and its position.
    #[inline]
    pub(super) fn read(
        kind: u64,
        flags: u8,
        values: &mut Values<'_>,
        modal: &mut Modal,
        reading: &mut Reading,
    ) -> Result<Self, ReadError> {
        let [first, second, third] = [0x80, 0x40, 0x20].map(|bit| flags & bit != 0);
        match kind {
            record::POLYGON => {
                let points = modal.polygon_points.read_if(third, || {
                    let (points, is_odd) = values.point_list(true)?;
                    if is_odd {
                        reading.warn("Manhattan polygons with an odd number of edges break the format, and are closed squarely");
                    }
                    Ok(points.into())
                })?;
                return Ok(Self::Polygon(Points(points.get("point list")?)));
            }
            record::PATH => return Self::read_path([first, second, third], values, modal),
            record::CIRCLE => {
                return Ok(Self::Circle(
                    modal.radius.read_if(third, || values.length())?.get("radius")?,
                ));
            }
            _ => {}
        }
        modal.trapezoid_type.read_if(kind == record::CTRAPEZOID && first, || values.unsigned())?;
        modal.width.read_if(second, || values.length())?;
        modal.height.read_if(third, || values.length())?;
        if kind == record::CTRAPEZOID {
            return compact_trapezoid(modal).map(Self::Corners);
        }
        let width = modal.width.get("width")?;
        let height = if kind == record::RECTANGLE && first {
            modal.height.set(width)
        } else {
            modal.height.get("height")?
        };
        let mut slant = |is_present: bool| if is_present { values.signed() } else { Ok(0) };
        let a = slant(matches!(kind, record::TRAPEZOID | record::TRAPEZOID_A))?;
        let b = slant(matches!(kind, record::TRAPEZOID | record::TRAPEZOID_B))?;
        Ok(Self::Corners(trapezoid([width, height], first, [a, b])))
    }

    fn read_path(
        [has_ends, has_width, has_points]: [bool; 3],
        values: &mut Values<'_>,
        modal: &mut Modal,
    ) -> Result<Self, ReadError> {
        let half_width =
            modal.half_width.read_if(has_width, || values.length())?.get("half-width")?;
        let schemes = if has_ends { values.unsigned()? } else { 0 };
        let mut extensions = [0; 2];
        for (end, scheme) in [schemes >> 2 & 3, schemes & 3].into_iter().enumerate() {
            let stated =
                || if scheme == 3 { values.signed() } else { Ok(half_width * (scheme as i64 - 1)) };
            extensions[end] =
                modal.extensions[end].read_if(scheme != 0, stated)?.get("path extension")?;
        }
        let points =
            modal.path_points.read_if(has_points, || Ok(values.point_list(false)?.0.into()))?;
        Ok(Self::Path { points: Points(points.get("point list")?), half_width, extensions })
    }

    pub(super) fn vertex_count(&self) -> usize {
        match self {
            Self::Corners(_) => 4,
            Self::Polygon(points) | Self::Path { points, .. } => points.0.len(),
            Self::Circle(_) => 32,
        }
    }

    #[inline]
    pub(super) fn figure(
        &self,
        at: Point,
        reading: &mut Reading,
    ) -> Result<Option<Figure>, ReadError> {
        let moved = |[x, y]: Point| [x + at[0], y + at[1]];
        let all_moved = |points: &Points| points.0.iter().copied().map(moved).collect::<Vec<_>>();
        match *self {
            Self::Corners(corners) => reading.polygon(&corners.map(moved)),
            Self::Polygon(ref points) => reading.polygon(&all_moved(points)),
            Self::Path { ref points, half_width, extensions } => reading.path(&Path {
                points: &all_moved(points),
                half_width,
                extensions,
                ends: Ends::Square,
            }),
            Self::Circle(radius) => reading.disc(at, radius),
        }
    }
}

/// A box of which two opposite sides slant: the left and right, or if `is_vertical` the lower and
/// upper. The slants `a` and `b` say how far right the top of a side is from its foot, or how far
/// up its left end is from its right.
fn trapezoid([width, height]: Point, is_vertical: bool, [a, b]: [i64; 2]) -> [Point; 4] {
    if is_vertical {
        [[0, a.max(0)], [width, -a.min(0)], [width, height - b.max(0)], [0, height + b.min(0)]]
    } else {
        [[-a.min(0), 0], [width - b.max(0), 0], [width + b.min(0), height], [a.max(0), height]]
    }
}

/// The 26 trapezoids whose slants are 45°, some of them triangles or boxes.
fn compact_trapezoid(modal: &mut Modal) -> Result<[Point; 4], ReadError> {
    const HORIZONTAL: [[i64; 2]; 8] =
        [[0, -1], [0, 1], [1, 0], [-1, 0], [1, -1], [-1, 1], [1, 1], [-1, -1]];
    const VERTICAL: [[i64; 2]; 8] =
        [[0, 1], [0, -1], [-1, 0], [1, 0], [-1, 1], [1, -1], [-1, -1], [1, 1]];
    let kind = modal.trapezoid_type.get("trapezoid type")? as usize;
    let width = || modal.width.get("width");
    let height = || modal.height.get("height");
    let (size, is_vertical, slants) = match kind {
        0..=7 => ([width()?, height()?], false, HORIZONTAL[kind]),
        8..=15 => ([width()?, height()?], true, VERTICAL[kind - 8]),
        16..=19 => ([width()?; 2], false, HORIZONTAL[kind - 16]),
        20 | 21 => ([2 * height()?, height()?], false, HORIZONTAL[kind - 16]),
        22 | 23 => ([width()?, 2 * width()?], true, VERTICAL[kind - 18]),
        24 => ([width()?, height()?], false, [0, 0]),
        25 => ([width()?; 2], false, [0, 0]),
        _ => {
            return Err(ReadError::malformed(format!(
                "there is no compact trapezoid of type {kind}"
            )));
        }
    };
    modal.width.set(in_reach(Some(size[0]))?);
    modal.height.set(in_reach(Some(size[1]))?);
    Ok(trapezoid(size, is_vertical, slants.map(|slant| slant * size[usize::from(!is_vertical)])))
}
