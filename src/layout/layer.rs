//! One layer below one top cell: the hierarchy, pruned to the cells that have shapes on it.

use super::cell::{Cell, Instance, LayerId, Shapes};
use super::index::LazyIndex;
use super::{LayoutError, Top};
use crate::geometry::Rect;
use crate::geometry::transform::Transform;

static NO_SHAPES: Shapes = Shapes {
    boxes: Vec::new(),
    polygons: Vec::new(),
    box_names: Vec::new(),
    box_lines: Vec::new(),
};

/// The flattened shapes of one layer, held as the hierarchy that they come from.
///
/// ```
/// use rectsweep::Rect;
/// use rectsweep::format::{ReadOptions, read_bytes};
///
/// let layout = read_bytes("boxes.txt", b"0 0 4 4\n10 0 14 4\n", &ReadOptions::new())?;
/// let layer = layout.top(None)?.layer("default")?;
/// let found = layer.shapes_in(Rect::new(8, 0, 20, 1));
/// assert_eq!(found.len(), 1);
/// assert_eq!(found[0].pieces(), [Rect::new(10, 0, 14, 4)]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Layer<'a> {
    /// Each after those that it places, so the top cell is last. Empty if the layer is.
    pub(crate) nodes: Vec<Node<'a>>,
}

/// A cell, as one layer sees it.
///
/// Its flattened shapes are numbered: first its own, then those of each child in turn, copy by
/// copy. The numbers in the top cell identify shapes across windows.
#[derive(Debug)]
pub(crate) struct Node<'a> {
    pub cell: &'a Cell,
    pub shapes: &'a Shapes,
    pub children: Vec<Child<'a>>,
    /// Holds all flattened shapes, tightly if the node is rigid.
    pub bounds: Rect<i64>,
    pub count: u64,
    /// How many flattened shapes are slanted, if the node is rigid.
    pub slanted: u64,
    /// Whether every instance below maps the grid onto itself.
    pub is_rigid: bool,
    pub shape_index: LazyIndex,
    pub child_index: LazyIndex,
}

#[derive(Debug)]
pub(crate) struct Child<'a> {
    pub instance: &'a Instance,
    pub node: usize,
    /// Holds all copies.
    pub bounds: Rect<i64>,
    pub first_shape: u64,
}

impl<'a> Layer<'a> {
    pub(super) fn new(top: &Top<'a>, layer: Option<LayerId>) -> Result<Self, LayoutError> {
        let mut nodes = Vec::new();
        let mut node_of = vec![None; top.layout.cells.len()];
        for &id in &top.bottom_up {
            let cell = &top.layout.cells[id];
            let shapes = layer.and_then(|layer| cell.shapes.get(&layer)).unwrap_or(&NO_SHAPES);
            let placed = cell
                .instances
                .iter()
                .filter_map(|instance| Some((instance, node_of[instance.cell]?)));
            if let Some(node) = Node::new(cell, shapes, placed, &nodes)? {
                node_of[id] = Some(nodes.len());
                nodes.push(node);
            }
        }
        Ok(Self { nodes })
    }

    /// The number of flattened shapes. O(1).
    pub fn shape_count(&self) -> u64 {
        self.nodes.last().map_or(0, |top| top.count)
    }

    /// The number of shapes and instances that the layer's cells hold before flattening.
    pub(crate) fn stored_count(&self) -> usize {
        self.nodes.iter().map(|node| node.shapes.len() + node.children.len()).sum()
    }
}

impl<'a> Node<'a> {
    /// `None` if the cell has nothing on the layer.
    fn new(
        cell: &'a Cell,
        shapes: &'a Shapes,
        placed: impl Iterator<Item = (&'a Instance, usize)>,
        nodes: &[Self],
    ) -> Result<Option<Self>, LayoutError> {
        let mut count = shapes.len() as u64;
        let mut slanted =
            shapes.polygons.iter().filter(|polygon| polygon.is_slanted()).count() as u64;
        let mut is_rigid = true;
        let mut children = Vec::new();
        for (instance, node) in placed {
            let child = &nodes[node];
            let bounds = instance
                .transform
                .checked_bounds(child.bounds)
                .and_then(|first| {
                    Transform::default().checked_bounds(first.plus(instance.repetition.hull()))
                })
                .ok_or_else(|| LayoutError::OutOfRange { cell: cell.display_name().into() })?;
            children.push(Child { instance, node, bounds, first_shape: count });

            let copies = instance.repetition.count().unwrap_or(u64::MAX);
            count = count.saturating_add(copies.saturating_mul(child.count));
            if count > i64::MAX as u64 {
                return Err(LayoutError::TooManyShapes { cell: cell.display_name().into() });
            }
            slanted += copies * child.slanted;
            is_rigid &= child.is_rigid && matches!(instance.transform, Transform::Rigid(_));
        }
        let own = (0..shapes.len()).map(|shape| shapes.bounds_of(shape));
        let bounds = own.chain(children.iter().map(|child| child.bounds)).reduce(Rect::hull);
        Ok(bounds.map(|bounds| Self {
            cell,
            shapes,
            children,
            bounds,
            count,
            slanted,
            is_rigid,
            shape_index: LazyIndex::default(),
            child_index: LazyIndex::default(),
        }))
    }
}
