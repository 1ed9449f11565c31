//! What a cell holds: shapes by layer, instances of other cells, and labels.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use super::figure::{Figure, StoredPolygon};
use super::label::Label;
use super::repetition::Repetition;
use super::transform::Transform;
use crate::geometry::{Point, Rect};

pub(crate) type CellId = usize;
pub(crate) type LayerId = usize;

#[derive(Clone, Debug, Default)]
pub(crate) struct Cell {
    pub name: Option<Arc<str>>,
    /// False for a cell that is placed but missing from the file.
    pub is_defined: bool,
    /// For a cell that only holds a repeated shape: the parent, whose name the cell shares.
    pub part_of: Option<CellId>,
    /// Whether a DEF places the cell as a component, and not as a via.
    pub is_macro: bool,
    /// The box that a macro takes in its row.
    pub footprint: Option<Rect<i64>>,
    pub shapes: BTreeMap<LayerId, Shapes>,
    pub instances: Vec<Instance>,
    pub labels: Vec<Label>,
    /// The instances of a DEF that change the masks of their cell, each with a copy of that cell that
    /// has those masks. Only a [streamed](super::streamed) layout places the copies.
    pub masked_twins: Vec<(usize, CellId)>,
}

impl Cell {
    pub(crate) fn display_name(&self) -> &str {
        self.name.as_deref().unwrap_or("(unnamed)")
    }

    /// The name, if users know the cell by it.
    pub(crate) fn own_name(&self) -> Option<&str> {
        self.name.as_deref().filter(|_| self.is_defined && self.part_of.is_none())
    }
}

/// The shapes of one cell on one layer. They are numbered boxes first, then polygons.
#[derive(Clone, Debug, Default)]
pub(crate) struct Shapes {
    pub boxes: Vec<Rect<i64>>,
    pub polygons: Vec<StoredPolygon>,
    /// The names of the boxes and of the polygons, up to the last one that has a name.
    pub names: [Names; 2],
    /// For shapes that are outlines of instances, the names of the placed cells, stored as `names`.
    pub outlined: [Names; 2],
    /// The line of the file that each box comes from. Empty if lines would not identify the boxes.
    pub box_lines: Vec<u32>,
    /// The DEF tag of each box and of each polygon.
    pub tags: Option<Box<[Vec<Tag>; 2]>>,
}

pub(crate) static NO_SHAPES: Shapes = Shapes {
    boxes: Vec::new(),
    polygons: Vec::new(),
    names: [Names::NONE; 2],
    outlined: [Names::NONE; 2],
    box_lines: Vec::new(),
    tags: None,
};

impl Shapes {
    pub(crate) fn len(&self) -> usize {
        self.boxes.len() + self.polygons.len()
    }

    #[inline]
    pub(crate) fn push(&mut self, figure: Figure, name: Option<&str>) {
        let (names, index) = match figure {
            Figure::Box(rect) => {
                self.boxes.push(rect);
                (&mut self.names[0], self.boxes.len() - 1)
            }
            Figure::Polygon(polygon) => {
                self.polygons.push(polygon);
                (&mut self.names[1], self.polygons.len() - 1)
            }
        };
        if let Some(name) = name {
            names.push_at(index, name);
        }
    }

    #[inline]
    pub(crate) fn bounds_of(&self, shape: usize) -> Rect<i64> {
        self.boxes
            .get(shape)
            .copied()
            .unwrap_or_else(|| self.polygons[shape - self.boxes.len()].bounds)
    }

    /// Tags the shapes that have no tag yet.
    pub(crate) fn tag(&mut self, tag: Tag) {
        let [boxes, polygons] = &mut **self.tags.get_or_insert_default();
        boxes.resize(self.boxes.len(), tag);
        polygons.resize(self.polygons.len(), tag);
    }

    /// In the order of the shapes.
    pub(crate) fn tags(&self) -> impl Iterator<Item = Tag> {
        self.tags.iter().flat_map(|tags| tags.iter().flatten()).copied()
    }

    /// Adds the outline of an instance, with the names of the instance and of its cell.
    pub(crate) fn push_outline(&mut self, figure: Figure, name: &str, cell: &str) {
        match figure {
            Figure::Box(_) => self.outlined[0].push_at(self.boxes.len(), cell),
            Figure::Polygon(_) => self.outlined[1].push_at(self.polygons.len(), cell),
        }
        self.push(figure, Some(name));
    }

    /// The name of a shape among `names` or `outlined`.
    pub(crate) fn find<'s>(&self, names: &'s [Names; 2], shape: usize) -> Option<&'s str> {
        match shape.checked_sub(self.boxes.len()) {
            None => names[0].get(shape),
            Some(polygon) => names[1].get(polygon),
        }
    }

    pub(crate) fn shrink_to_fit(&mut self) {
        self.boxes.shrink_to_fit();
        self.box_lines.shrink_to_fit();
        for names in self.names.iter_mut().chain(&mut self.outlined) {
            names.text.shrink_to_fit();
            names.ends.shrink_to_fit();
        }
    }
}

/// The kind and the mask of a DEF shape, by which a layer map selects it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Tag {
    pub object: Object,
    /// 0 for none.
    pub mask: u8,
}

/// The kinds of shapes in a DEF and its macros.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Object {
    Net,
    SpecialNet,
    Via,
    Pin,
    MacroPin,
    Obstruction,
    Fill,
    OpcFill,
}

impl Object {
    /// Each kind with its name in a layer map, in declaration order.
    const ALL: [(Self, &str); 8] = [
        (Self::Net, "NET"),
        (Self::SpecialNet, "SPNET"),
        (Self::Via, "VIA"),
        (Self::Pin, "PIN"),
        (Self::MacroPin, "LEFPIN"),
        (Self::Obstruction, "LEFOBS"),
        (Self::Fill, "FILL"),
        (Self::OpcFill, "FILLOPC"),
    ];

    pub(crate) fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().find(|(_, own)| own.eq_ignore_ascii_case(name)).map(|&(object, _)| object)
    }
}

/// Formats the tag as a layer map writes it.
impl fmt::Display for Tag {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(Object::ALL[self.object as usize].1)?;
        if self.mask == 0 { Ok(()) } else { write!(f, ":MASK:{}", self.mask) }
    }
}

/// Numbered names in one string, which takes a third of the memory of a string for each.
#[derive(Clone, Debug, Default)]
pub(crate) struct Names {
    pub text: String,
    ends: Vec<usize>,
}

impl Names {
    const NONE: Self = Self { text: String::new(), ends: Vec::new() };

    /// The index must be above all earlier ones.
    fn push_at(&mut self, index: usize, name: &str) {
        self.ends.resize(index, self.text.len());
        self.text.push_str(name);
        self.ends.push(self.text.len());
    }

    fn get(&self, index: usize) -> Option<&str> {
        let end = *self.ends.get(index)?;
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        (start < end).then(|| &self.text[start..end])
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
    pub(crate) fn once(cell: CellId, transform: Transform) -> Self {
        Self { cell, transform, repetition: Repetition::Once }
    }

    #[inline]
    pub(crate) fn copy_at(&self, offset: Point) -> Transform {
        Transform::shift(offset).after(self.transform)
    }
}
