//! One layer below one top cell: the hierarchy, pruned to the cells that have shapes on it.

use super::cell::{Cell, Instance, LayerId, NO_SHAPES, Shapes};
use super::figure::StoredPolygon;
use super::index::LazyIndex;
use super::transform::Transform;
use super::{LayoutError, Top, layer_bit};
use crate::geometry::Rect;
use crate::parallel;

/// A shape below a magnified or obliquely turned instance is decomposed anew for each copy, which
/// takes about as long as sweeping this many rectangles.
const WORK_OF_TURNING: u64 = 32;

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
    /// The cells in bottom-up order, so the top cell is last. Empty if the layer has no shapes.
    pub(crate) cells: Vec<LayerCell<'a>>,
}

/// A cell, as one layer sees it.
///
/// The cell's flattened shapes are numbered: first its own, then those of each child in turn, copy
/// by copy. The numbers in the top cell identify shapes across windows.
#[derive(Debug)]
pub(crate) struct LayerCell<'a> {
    pub whole: &'a Cell,
    /// The cell's position in the bottom-up order of all cells in use, the same on every layer.
    pub rank: usize,
    pub shapes: &'a Shapes,
    pub children: Vec<Child<'a>>,
    /// Holds all flattened shapes, tightly if the cell is rigid.
    pub bounds: Rect<i64>,
    pub count: u64,
    /// The cost of sweeping the flattened shapes, counted in rectangles. `turned_work` is the part
    /// below instances that are not rigid.
    pub work: u64,
    turned_work: u64,
    own_work: u64,
    /// How many flattened shapes are slanted, if the cell is rigid.
    pub slanted: u64,
    /// Whether every instance below maps the grid onto itself.
    pub is_rigid: bool,
    shape_index: LazyIndex,
    child_index: LazyIndex,
}

#[derive(Debug)]
pub(crate) struct Child<'a> {
    pub instance: &'a Instance,
    pub cell: usize,
    /// The bounding box of all copies.
    pub bounds: Rect<i64>,
    pub first_shape: u64,
    pub work: u64,
}

impl<'a> Layer<'a> {
    pub(super) fn new(top: &Top<'a>, layers: &[LayerId]) -> Result<Self, LayoutError> {
        let mut cells = Vec::new();
        let mut index_of = vec![None; top.layout.cells.len()];
        let wanted = layers.iter().fold(0, |bits, &layer| bits | layer_bit(layer));
        for (rank, &id) in top.bottom_up.iter().enumerate() {
            if top.layers_below[id] & wanted == 0 {
                continue;
            }
            let cell = &top.layout.cells[id];
            let shapes =
                layers.iter().find_map(|layer| cell.shapes.get(layer)).unwrap_or(&NO_SHAPES);
            let placed = cell
                .instances
                .iter()
                .filter_map(|instance| Some((instance, index_of[instance.cell]?)));
            if let Some(on_layer) = LayerCell::new(cell, rank, shapes, placed, &cells)? {
                index_of[id] = Some(cells.len());
                cells.push(on_layer);
            }
        }
        Ok(Self { cells })
    }

    /// The number of flattened shapes. O(1).
    pub fn shape_count(&self) -> u64 {
        self.cells.last().map_or(0, |top| top.count)
    }

    pub(crate) fn work(&self) -> u64 {
        self.cells.last().map_or(0, |top| top.work)
    }

    /// The stored rectangles, if the layer is one cell of boxes that all lie in the window.
    pub(crate) fn flat_boxes_in(&self, window: Rect<i64>) -> Option<&'a [Rect<i64>]> {
        let [only] = &self.cells[..] else { return None };
        let is_flat = only.shapes.polygons.is_empty() && window.encloses(only.bounds);
        is_flat.then_some(&only.shapes.boxes)
    }

    /// False only if no flattened shape is slanted. O(1).
    pub(crate) fn may_have_slants(&self) -> bool {
        self.cells.last().is_some_and(|top| top.slanted > 0 || !top.is_rigid)
    }

    pub(crate) fn turned_work(&self) -> u64 {
        self.cells.last().map_or(0, |top| top.turned_work)
    }

    /// The rectangles and instances that the layer's cells hold before flattening.
    pub(crate) fn stored_work(&self) -> u64 {
        self.cells.iter().map(LayerCell::stored_work).sum()
    }
}

impl<'a> LayerCell<'a> {
    pub(crate) fn stored_work(&self) -> u64 {
        self.own_work + self.children.len() as u64
    }

    #[inline]
    pub(crate) fn search_shapes(&self, window: Rect<i64>, report: impl FnMut(usize)) {
        if window.encloses(self.bounds) {
            return (0..self.shapes.len()).for_each(report);
        }
        self.shape_index.search(
            self.shapes.len(),
            |shape| self.shapes.bounds_of(shape),
            window,
            report,
        );
    }

    #[inline]
    pub(crate) fn search_children<'s>(
        &'s self,
        window: Rect<i64>,
        mut report: impl FnMut(&'s Child<'a>),
    ) {
        if window.encloses(self.bounds) {
            return self.children.iter().for_each(report);
        }
        self.child_index.search(
            self.children.len(),
            |child| self.children[child].bounds,
            window,
            |child| report(&self.children[child]),
        );
    }

    /// `None` if the cell has nothing on the layer.
    fn new(
        cell: &'a Cell,
        rank: usize,
        shapes: &'a Shapes,
        placed: impl Iterator<Item = (&'a Instance, usize)>,
        cells: &[Self],
    ) -> Result<Option<Self>, LayoutError> {
        let mut count = shapes.len() as u64;
        let mut slanted =
            shapes.polygons.iter().filter(|polygon| polygon.is_slanted()).count() as u64;
        let own_work = shapes.boxes.len() as u64
            + shapes.polygons.iter().map(StoredPolygon::work).sum::<u64>();
        let mut work = own_work;
        let mut turned_work = 0_u64;
        let mut is_rigid = true;
        let mut children = Vec::new();
        for (instance, index) in placed {
            let child = &cells[index];
            let bounds = instance
                .transform
                .checked_bounds(child.bounds)
                .and_then(|first| {
                    Transform::default().checked_bounds(first.plus(instance.repetition.hull()))
                })
                .ok_or_else(|| LayoutError::OutOfRange { cell: cell.display_name().into() })?;
            let copies = instance.repetition.count().unwrap_or(u64::MAX);
            let (each, turned) = match instance.transform {
                Transform::Rigid(_) => (child.work, child.turned_work),
                Transform::Affine(_) => {
                    let newly_turned =
                        (child.work - child.turned_work).saturating_mul(WORK_OF_TURNING);
                    [newly_turned.saturating_add(child.turned_work); 2].into()
                }
            };
            children.push(Child {
                instance,
                cell: index,
                bounds,
                first_shape: count,
                work: copies.saturating_mul(each),
            });
            work = work.saturating_add(copies.saturating_mul(each));
            turned_work = turned_work.saturating_add(copies.saturating_mul(turned));
            count = count.saturating_add(copies.saturating_mul(child.count));
            if count > i64::MAX as u64 {
                return Err(LayoutError::TooManyShapes { cell: cell.display_name().into() });
            }
            slanted += copies * child.slanted;
            is_rigid &= child.is_rigid && matches!(instance.transform, Transform::Rigid(_));
        }
        let others = shapes
            .polygons
            .iter()
            .map(|polygon| polygon.bounds)
            .chain(children.iter().map(|child| child.bounds));
        let bounds = hull_of(&shapes.boxes).into_iter().chain(others).reduce(Rect::hull);
        Ok(bounds.map(|bounds| Self {
            whole: cell,
            rank,
            shapes,
            children,
            bounds,
            count,
            work,
            turned_work,
            own_work,
            slanted,
            is_rigid,
            shape_index: LazyIndex::default(),
            child_index: LazyIndex::default(),
        }))
    }
}

/// The bounding box, computed in parallel since a table may have millions of boxes.
fn hull_of(boxes: &[Rect<i64>]) -> Option<Rect<i64>> {
    const BOXES_PER_TASK: usize = 1 << 16;
    let hull = |part: &[Rect<i64>]| part.iter().copied().reduce(Rect::hull);
    if boxes.len() <= BOXES_PER_TASK {
        return hull(boxes);
    }
    parallel::map(Vec::from_iter(boxes.chunks(BOXES_PER_TASK)), hull)
        .into_iter()
        .flatten()
        .reduce(Rect::hull)
}
