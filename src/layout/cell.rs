//! What a cell holds: shapes by layer, and instances of other cells.

use std::collections::BTreeMap;

use super::repetition::Repetition;
use crate::geometry::transform::Transform;
use crate::geometry::{Point, Rect, cut};

pub(crate) type CellId = usize;
pub(crate) type LayerId = usize;

#[derive(Clone, Debug, Default)]
pub(crate) struct Cell {
    pub name: Option<String>,
    /// False for a cell that is placed but missing from the file.
    pub is_defined: bool,
    pub shapes: BTreeMap<LayerId, Shapes>,
    pub instances: Vec<Instance>,
}

impl Cell {
    pub(crate) fn display_name(&self) -> &str {
        self.name.as_deref().unwrap_or("(unnamed)")
    }
}

/// The shapes of one cell on one layer. They are numbered boxes first, then polygons.
#[derive(Clone, Debug, Default)]
pub(crate) struct Shapes {
    pub boxes: Vec<Rect<i64>>,
    pub polygons: Vec<Polygon>,
    /// The name of each box, or nothing if the format has no names.
    pub box_names: Vec<Box<str>>,
    /// The line of the file that each box comes from, or nothing if that would not identify it.
    pub box_lines: Vec<u32>,
}

impl Shapes {
    pub(crate) fn len(&self) -> usize {
        self.boxes.len() + self.polygons.len()
    }

    #[inline]
    pub(crate) fn bounds_of(&self, shape: usize) -> Rect<i64> {
        self.boxes
            .get(shape)
            .copied()
            .unwrap_or_else(|| self.polygons[shape - self.boxes.len()].bounds)
    }
}

/// A shape that is not a box. It is cut once, however often its cell is placed.
#[derive(Clone, Debug)]
pub(crate) struct Polygon {
    /// Kept beside the pieces, which would not fit together again if each were turned and rounded.
    pub outline: Box<[Point]>,
    /// Empty if the polygon is slanted.
    pub pieces: Box<[Rect<i64>]>,
    pub bounds: Rect<i64>,
}

impl Polygon {
    pub(crate) fn is_slanted(&self) -> bool {
        self.pieces.is_empty()
    }
}

/// What an outline turns out to be.
#[derive(Clone, Debug)]
pub(crate) enum Figure {
    Box(Rect<i64>),
    Polygon(Polygon),
}

impl Figure {
    /// `None` if the outline encloses no area.
    pub(crate) fn from_outline(outline: &[Point]) -> Option<Self> {
        let bounds =
            Rect::around(outline).filter(|bounds| bounds.has_area() && outline.len() > 2)?;
        let outline = outline.strip_suffix(&outline[..1]).unwrap_or(outline);
        if let [a, b, c, d] = *outline
            && ([b, d] == [[a[0], c[1]], [c[0], a[1]]] || [d, b] == [[a[0], c[1]], [c[0], a[1]]])
        {
            return Some(Self::Box(bounds));
        }
        let Some(pieces) = cut::outline(outline) else {
            return Some(Self::Polygon(Polygon {
                outline: outline.into(),
                pieces: [].into(),
                bounds,
            }));
        };
        let bounds = pieces.iter().copied().reduce(Rect::hull)?;
        Some(match pieces.len() {
            1 => Self::Box(bounds),
            _ => Self::Polygon(Polygon { outline: outline.into(), pieces: pieces.into(), bounds }),
        })
    }
}

/// Copies of a cell: the transform places the first, and the repetition shifts it in the parent.
#[derive(Clone, Debug)]
pub(crate) struct Instance {
    pub cell: CellId,
    pub transform: Transform,
    pub repetition: Repetition,
}

impl Instance {
    #[inline]
    pub(crate) fn copy_at(&self, offset: Point) -> Transform {
        Transform::shift(offset).after(self.transform)
    }
}
