//! The flattened shapes of one window.

use std::ops::Range;
use std::sync::Arc;

use super::drawing::Drawing;
use super::material::region::MOST_RECTS;
use super::{AnalysisError, Material};
use crate::geometry::{Rect, Touch};
use crate::layout::trapezoid::Trapezoid;
use crate::layout::{Layer, PlacedShape};
use crate::sweep::pieces::Pieces;

/// The shapes whose bounding boxes share a point with a window. They are clipped to the material's
/// region, but not to the window.
#[derive(Debug)]
pub(super) struct Tile<'a> {
    /// The integer points that belong to this tile and to no other.
    pub window: Rect<i64>,
    pub pieces: Pieces<i64>,
    /// The number of each shape in the material, and its group.
    pub ids: Vec<u64>,
    pub groups: Vec<u8>,
    pub slanted: Vec<Slanted<'a>>,
    /// The rectangles of the region, if there is one.
    pub clips: Option<Arc<[Rect<i64>]>>,
}

/// What a slanted shape has beyond its rectangles, which are among the pieces.
#[derive(Debug)]
pub(super) struct Slanted<'a> {
    /// Its position among the tile's shapes.
    pub index: u32,
    pub shape: PlacedShape<'a>,
    /// Not clipped.
    pub wedges: Vec<Trapezoid>,
}

impl Tile<'_> {
    /// The box of each shape's part within `scope`.
    pub(super) fn bounds_of_shapes(&self, scope: Rect<i64>) -> Vec<Rect<i64>> {
        let mut bounds: Vec<_> = self
            .pieces
            .by_shape()
            .map(|pieces| self.pieces.rects()[pieces].iter().copied().reduce(Rect::hull))
            .collect();
        for slanted in &self.slanted {
            let wedges = slanted.wedges.iter().filter_map(|wedge| wedge.bounds_within(scope));
            bounds[slanted.index as usize] =
                wedges.chain(bounds[slanted.index as usize]).reduce(Rect::hull);
        }
        bounds
            .into_iter()
            .map(|bounds| bounds.expect("a tile's shapes have a piece or a wedge"))
            .collect()
    }

    /// Some of the shapes, as one union. `pieces` has those of every shape.
    pub(super) fn drawing(&self, shapes: &[usize], pieces: &[Range<usize>]) -> Drawing<'static> {
        let mut drawing = Drawing::default();
        for &shape in shapes {
            drawing.rects.to_mut().extend(&self.pieces.rects()[pieces[shape].clone()]);
            if let Ok(found) =
                self.slanted.binary_search_by_key(&shape, |slanted| slanted.index as usize)
            {
                drawing.add_wedges(&self.slanted[found].shape, 0);
            }
        }
        drawing
    }
}

impl<'a> Material<'a> {
    /// Whether questions about shapes can be asked.
    #[cfg(feature = "report")]
    pub(crate) fn has_shapes(&self) -> bool {
        self.require_shapes().is_ok()
    }

    pub(crate) fn require_shapes(&self) -> Result<(), AnalysisError> {
        if !self.is_union() {
            Err(AnalysisError::NotAUnion { expression: self.name().into() })
        } else if self.region.as_ref().is_some_and(|region| region.rects.is_none()) {
            Err(AnalysisError::IntricateRegion { most: MOST_RECTS })
        } else {
            Ok(())
        }
    }
    /// The layers of the material with their groups, and then those of its region as one more.
    pub(super) fn layers_and_region(&self) -> impl Iterator<Item = (&Layer<'a>, u8)> {
        let (own, region_group) =
            (self.sources.iter().map(|source| (&source.layer, source.group)), self.group_count());
        own.chain(
            self.region
                .iter()
                .flat_map(|region| region.layers())
                .map(move |layer| (layer, region_group)),
        )
    }

    /// The tile for a question about shapes.
    pub(super) fn tile(
        &self,
        window: Rect<i64>,
        with_slanted: bool,
    ) -> Result<Tile<'a>, AnalysisError> {
        self.require_shapes()?;
        let clips = self.region.as_ref().and_then(|region| region.rects.as_deref());
        let mut tile = Tile {
            window,
            pieces: Pieces::default(),
            ids: Vec::new(),
            groups: Vec::new(),
            slanted: Vec::new(),
            clips: self.region.as_ref().and_then(|region| region.rects.clone()),
        };
        for source in &self.sources {
            source.layer.visit(window, |shape| {
                if shape.is_slanted() && !with_slanted {
                    return;
                }
                let id = source.first_shape + shape.id;
                let mut wedges: Vec<_> = shape.wedges().collect();
                match clips {
                    None => tile.pieces.push(shape.rects()),
                    Some(clips) => {
                        let clipped = |rect: Rect<i64>| {
                            clips
                                .iter()
                                .filter_map(move |clip| clip.intersection(rect))
                                .filter(|rect| rect.has_area())
                        };
                        wedges.retain(|wedge| {
                            clips.iter().any(|&clip| wedge.meets(clip.into(), Touch::Overlap))
                        });
                        // What is left of a shape may no longer reach the window.
                        let left =
                            wedges.iter().filter_map(|wedge| wedge.bounds_within(self.scope()));
                        let bounds = left.chain(shape.rects().flat_map(clipped)).reduce(Rect::hull);
                        if bounds.and_then(|bounds| bounds.intersection(window)).is_none() {
                            return;
                        }
                        tile.pieces.push(shape.rects().flat_map(clipped));
                    }
                }
                if !wedges.is_empty() {
                    tile.slanted.push(Slanted { index: tile.ids.len() as u32, shape, wedges });
                }
                tile.ids.push(id);
                tile.groups.push(source.group);
            });
        }
        tile.pieces.check_size()?;
        Ok(tile)
    }
}
