//! Small cells that are placed often, and their rectangles, which are flattened and merged once.

use std::sync::OnceLock;

use crate::analysis::plan::{InputId, Plan};
use crate::geometry::{Rect, decompose};
use crate::layout::transform::{Orientation, Rigid, Transform};
use crate::layout::{CellCopy, Layer, PlacedShape};

/// The most rectangles that a small cell has. Standard cells have at most a few hundred on a layer,
/// and memory macros far more.
pub(super) const MOST_RECTS: u64 = 2048;
/// A cell is merged only if it has this many copies. On the routed block and the SRAM, 4 and 16 are
/// equally fast.
const FEWEST_COPIES: u64 = 4;
/// This keeps the merged cells of a layer within 32 MB for each orientation.
const MOST_RECTS_PER_LAYER: u64 = 1 << 20;

/// A flattened cell. Each field is computed when it is first needed.
#[derive(Clone, Default)]
struct MergedCell {
    /// The union of its Manhattan shapes, in each orientation.
    rects: [OnceLock<Box<[Rect<i64>]>>; 8],
    /// The numbers of its slanted shapes.
    slanted: OnceLock<Box<[u64]>>,
}

#[derive(Default)]
pub(super) struct SmallCells {
    /// Indexed by input and then by cell. `None` for a cell that is not small.
    merged: Vec<Vec<Option<Box<MergedCell>>>>,
    /// How many copies of small cells the flattened material has, and the rectangles in those.
    pub copies: f64,
    pub work: f64,
}

impl SmallCells {
    pub(super) fn new(plan: &Plan<'_>) -> Self {
        let mut small = Self::default();
        plan.layers().for_each(|(_, layer)| small.add(layer));
        small
    }

    /// Finds the small cells of one input. It goes from the top down, since the copies within a
    /// small cell are not flattened again.
    fn add(&mut self, layer: &Layer<'_>) {
        let mut merged = vec![None; layer.cells.len()];
        let mut copies = vec![0_u64; layer.cells.len()];
        let mut room = MOST_RECTS_PER_LAYER;
        for (index, cell) in layer.cells.iter().enumerate().rev() {
            if cell.is_rigid && copies[index] >= FEWEST_COPIES && cell.work <= MOST_RECTS.min(room)
            {
                merged[index] = Some(Box::default());
                room -= cell.work;
                self.copies += copies[index] as f64;
                self.work += copies[index] as f64 * cell.work as f64;
                continue;
            }
            for child in &cell.children {
                let each = child.instance.repetition.count().unwrap_or(u64::MAX);
                let more = copies[index].max(1).saturating_mul(each);
                copies[child.cell] = copies[child.cell].saturating_add(more);
            }
        }
        self.merged.push(merged);
    }

    /// Whether a copy is of a small cell and lies on the grid.
    #[inline]
    pub(super) fn holds(&self, input: InputId, copy: CellCopy) -> bool {
        self.merged[input.index()][copy.cell].is_some()
            && matches!(copy.transform, Transform::Rigid(_))
    }

    /// The union of a small cell's Manhattan shapes in an orientation, as rectangles, and the
    /// numbers of its slanted shapes. `None` if the cell is not small.
    #[inline]
    pub(super) fn contents(
        &self,
        input: InputId,
        layer: &Layer<'_>,
        cell: usize,
        orientation: Orientation,
    ) -> Option<(&[Rect<i64>], &[u64])> {
        let MergedCell { rects, slanted } = self.merged[input.index()][cell].as_deref()?;
        let upright = rects[0].get_or_init(|| merge(layer, cell));
        let turn = Rigid { orientation, shift: [0, 0] };
        let turned = || upright.iter().map(|&rect| turn.rect(rect)).collect();
        let numbers = || {
            let slanted = shapes(layer, cell).into_iter().filter(PlacedShape::is_slanted);
            slanted.map(|shape| shape.id).collect()
        };
        let slanted =
            if layer.cells[cell].slanted == 0 { &[][..] } else { slanted.get_or_init(numbers) };
        Some((rects[orientation.number()].get_or_init(turned), slanted))
    }
}

fn shapes<'a>(layer: &Layer<'a>, cell: usize) -> Vec<PlacedShape<'a>> {
    let mut shapes = Vec::new();
    let alone = CellCopy { cell, ..CellCopy::default() };
    layer.visit_below(Some(alone), Rect::plane(), |_| true, |shape| shapes.push(shape));
    shapes
}

fn merge(layer: &Layer<'_>, cell: usize) -> Box<[Rect<i64>]> {
    let shapes = shapes(layer, cell);
    let rects: Vec<_> =
        shapes.iter().filter(|shape| !shape.is_slanted()).flat_map(PlacedShape::rects).collect();
    let merged = decompose::union(rects.iter().map(|rect| rect.corners()));
    if merged.len() < rects.len() {
        merged.into_iter().map(|[x0, y0, x1, y1]| Rect::new(x0, y0, x1, y1)).collect()
    } else {
        rects.into()
    }
}
