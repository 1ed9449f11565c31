//! The shapes of a tile, for questions that tell one shape from another.

use super::geometry::shape_of;
use super::merged::Merged;
use crate::analysis::plan::OutputId;
use crate::layout::PlacedShape;
use crate::sweep::contour::RingCutter;
use crate::sweep::pieces::Pieces;

/// The Manhattan shapes are clipped to the region. No shape is clipped to the tile.
#[derive(Debug, Default)]
pub(crate) struct FlatShapes<'a> {
    pub manhattan: Pieces<i64>,
    /// The number of each Manhattan shape in the plan. Merged polygons are numbered within the tile.
    pub ids: Vec<u64>,
    /// The output that each Manhattan shape belongs to.
    pub outputs: Vec<OutputId>,
    pub slanted: Vec<Slanted<'a>>,
}

#[derive(Debug)]
pub(crate) struct Slanted<'a> {
    pub id: u64,
    pub output: OutputId,
    pub shape: PlacedShape<'a>,
}

impl FlatShapes<'_> {
    /// Adds each merged polygon of an expression as a shape.
    pub(crate) fn add_merged(&mut self, Merged { manhattan, rounded }: Merged, output: OutputId) {
        let mut cutter = RingCutter::default();
        let mut rects = Vec::new();
        for polygon in &manhattan {
            cutter.cut(polygon.rings(), &mut rects);
            self.manhattan.push(rects.drain(..));
        }
        for (shape, id) in rounded.into_iter().filter_map(shape_of).zip(manhattan.len() as u64..) {
            if shape.is_slanted() {
                self.slanted.push(Slanted { id, output, shape });
            } else {
                self.manhattan.push(shape.rects());
            }
        }
        self.ids.extend(0..(self.manhattan.shape_count() - self.ids.len()) as u64);
        self.outputs.resize(self.ids.len(), output);
    }
}
