//! Flattening a window: into its shapes, or into just what they cover.

use std::borrow::Cow;
use std::cell::{OnceCell, RefCell};

use foldhash::HashSet;

use super::Walk;
use crate::analysis::AnalysisError;
use crate::analysis::expr::{Term, last_operand};
use crate::analysis::flat::merged::{Merged, shape_of};
use crate::analysis::material::Derived;
use crate::analysis::tuning::RECTS_PER_TILE;
use crate::geometry::Rect;
use crate::layout::transform::Transform;
use crate::layout::{CellCopy, Layer, PlacedShape};
use crate::sweep::Sweep;
use crate::sweep::contour::RingCutter;
use crate::sweep::pieces::{Pieces, check_size};

/// A window that is flattened. It sees the shapes of its [`Selection`] whose bounding boxes share
/// a point with it.
pub(crate) struct Tile<'w, 'a> {
    /// The window's number in the walk.
    pub window: usize,
    /// The integer points that belong to this tile and to no other.
    pub bounds: Rect<i64>,
    walk: &'w Walk<'w, 'a>,
    selection: &'w Selection,
    shapes: OnceCell<Result<FlatShapes<'a>, AnalysisError>>,
}

/// Which of the shapes in its window a tile has. Layers go by their position in the material.
#[derive(Clone, Debug)]
pub(super) enum Selection {
    All,
    /// Those of one copy of a small cell.
    Only {
        layer: usize,
        copy: CellCopy,
    },
    /// All but those of some such copies, each known by its layer and its first shape.
    AllBut(HashSet<(usize, u64)>),
}

/// The shapes of a tile. The Manhattan ones are clipped to the region, and none to the tile.
#[derive(Debug, Default)]
pub(crate) struct FlatShapes<'a> {
    pub manhattan: Pieces<i64>,
    /// The number of each Manhattan shape in the material, and its group. The pieces of an expression
    /// are numbered within the tile.
    pub ids: Vec<u64>,
    pub groups: Vec<u8>,
    pub slanted: Vec<Slanted<'a>>,
}

#[derive(Debug)]
pub(crate) struct Slanted<'a> {
    pub id: u64,
    pub group: u8,
    pub shape: PlacedShape<'a>,
}

/// A polygon geometry: geometry in groups, which does not tell the shape that a rectangle came from.
#[derive(Debug, Default)]
pub(crate) struct FlatGeometry<'a> {
    pub rects: Cow<'a, [Rect<i64>]>,
    /// The group of each rectangle. Empty for a union, which needs none.
    pub groups: Vec<u8>,
    /// The slanted shapes with their groups. No part of them is among the rectangles.
    pub slanted: Vec<(PlacedShape<'a>, u8)>,
}

impl FlatGeometry<'_> {
    pub(crate) fn tagged_rects(&self) -> impl Iterator<Item = (Rect<i64>, u8)> {
        self.rects.iter().copied().zip(self.groups.iter().copied().chain(std::iter::repeat(0)))
    }

    /// Slanted shapes are clipped only when they are measured.
    fn clip(&mut self, bounds: Rect<i64>) {
        let clipped = |rect: &Rect<i64>| rect.intersection(bounds).filter(|rect| rect.has_area());
        let mut rects = self.rects.iter();
        self.groups.retain(|_| rects.next().and_then(clipped).is_some());
        self.rects = self.rects.iter().filter_map(clipped).collect();
    }
}

impl<'w, 'a> Tile<'w, 'a> {
    pub(super) fn new(
        walk: &'w Walk<'w, 'a>,
        window: usize,
        bounds: Rect<i64>,
        selection: &'w Selection,
    ) -> Self {
        Self { window, bounds, walk, selection, shapes: OnceCell::new() }
    }

    /// Reports the tile's shapes on one layer, except those of copies that are not to be `entered`.
    #[inline]
    fn visit(
        &self,
        (index, layer): (usize, &Layer<'a>),
        mut enters: impl FnMut(CellCopy) -> bool,
        report: impl FnMut(PlacedShape<'a>),
    ) {
        let start = match *self.selection {
            Selection::Only { layer, copy } => (layer == index).then_some(copy),
            _ => layer.top(),
        };
        let is_taken = |copy: CellCopy| {
            matches!(self.selection, Selection::AllBut(taken)
                if self.walk.small.holds(index, copy) && taken.contains(&(index, copy.first_shape)))
        };
        layer.visit_below(start, self.bounds, |copy| !is_taken(copy) && enters(copy), report);
    }

    /// They are flattened once for all questions of a fold.
    pub(crate) fn shapes(&self) -> Result<&FlatShapes<'a>, AnalysisError> {
        self.shapes.get_or_init(|| self.flatten()).as_ref().map_err(Clone::clone)
    }

    fn flatten(&self) -> Result<FlatShapes<'a>, AnalysisError> {
        let material = self.walk.material;
        material.require_clipping()?;
        let mut flat = FlatShapes::default();
        let is_operand =
            |group| material.derived.iter().any(|derived| derived.operand_of(group).is_some());
        for (index, source) in
            material.sources.iter().enumerate().filter(|(_, source)| !is_operand(source.group))
        {
            let add = |shape: PlacedShape<'a>| {
                let id = source.first_shape + shape.id;
                if shape.is_slanted() {
                    return flat.slanted.push(Slanted { id, group: source.group, shape });
                }
                match material.region() {
                    None => flat.manhattan.push(shape.rects()),
                    Some(region) => {
                        let clipped = || shape.rects().flat_map(|rect| region.clip(rect));
                        // What is left of a shape may no longer reach the tile.
                        if !clipped()
                            .reduce(Rect::hull)
                            .is_some_and(|left| left.meets_at_all(self.bounds))
                        {
                            return;
                        }
                        flat.manhattan.push(clipped());
                    }
                }
                flat.ids.push(id);
            };
            self.visit((index, &source.layer), |_| true, add);
            flat.groups.resize(flat.ids.len(), source.group);
        }
        material.derived.iter().try_for_each(|derived| self.add_polygons(derived, &mut flat))?;
        flat.manhattan.check_size()?;
        Ok(flat)
    }

    /// Adds the connected pieces of an expression. The tile's geometry tells them up to a step beyond it.
    fn add_polygons(
        &self,
        derived: &Derived,
        flat: &mut FlatShapes<'a>,
    ) -> Result<(), AnalysisError> {
        let material = self.walk.material;
        let Some(known) = self.bounds.grown(1).intersection(material.scope()) else {
            return Ok(());
        };
        let formula = material.within_region(&derived.formula);
        let geometry = self.geometry_of(&derived.formula, |group| derived.operand_of(group))?;
        let Merged { manhattan, rounded } = Merged::of(&geometry, &formula, known, &Sweep::new())?;
        let mut cutter = RingCutter::default();
        let mut rects = Vec::new();
        for polygon in &manhattan {
            cutter.cut(polygon.rings(), &mut rects);
            flat.manhattan.push(rects.drain(..));
        }
        for (shape, id) in rounded.into_iter().filter_map(shape_of).zip(manhattan.len() as u64..) {
            if shape.is_slanted() {
                flat.slanted.push(Slanted { id, group: derived.group, shape });
            } else {
                flat.manhattan.push(shape.rects());
            }
        }
        flat.ids.extend(0..(flat.manhattan.shape_count() - flat.ids.len()) as u64);
        flat.groups.resize(flat.ids.len(), derived.group);
        Ok(())
    }

    /// Geometry that covers within the tile what the material's layers and its region's do.
    pub(crate) fn geometry(&self) -> Result<FlatGeometry<'w>, AnalysisError> {
        let material = self.walk.material;
        // The layers of nets have groups of their own, but are one operand.
        self.geometry_of(&material.formula, |group| {
            Some(if material.is_union() { 0 } else { group })
        })
    }

    /// The same for the groups that are operands of a formula.
    fn geometry_of(
        &self,
        formula: &[Term<u8>],
        operand_of: impl Fn(u8) -> Option<u8>,
    ) -> Result<FlatGeometry<'w>, AnalysisError> {
        let material = self.walk.material;
        let has_groups = material.within_region(formula).len() > 1;
        let mut geometry = FlatGeometry::default();
        for (index, source) in material.sources_and_region().enumerate() {
            let is_own = index < material.sources.len();
            let operand = if is_own {
                operand_of(source.group)
            } else {
                Some(last_operand(formula) + 1 + source.group)
            };
            let Some(group) = operand else { continue };
            let layer = &source.layer;
            match layer
                .flat_boxes_in(self.bounds)
                .filter(|_| !matches!(self.selection, Selection::Only { .. }))
            {
                Some(boxes) if geometry.rects.is_empty() => geometry.rects = boxes.into(),
                Some(boxes) => geometry.rects.to_mut().extend(boxes),
                None => self.add_layer(&mut geometry, (index, layer), group),
            }
            geometry.groups.resize(if has_groups { geometry.rects.len() } else { 0 }, group);
        }
        // Rectangles may pass the tile, but not the region, whose border is an edge.
        if !material.scope().encloses(self.bounds.grown(1)) {
            geometry.clip(material.scope());
        }
        check_size(geometry.rects.len())?;
        Ok(geometry)
    }

    fn add_layer(
        &self,
        geometry: &mut FlatGeometry<'w>,
        (index, layer): (usize, &Layer<'a>),
        group: u8,
    ) {
        let mut rects = std::mem::take(&mut geometry.rects).into_owned();
        // The estimate is rough, but room that stays unused costs nothing.
        let expected = (1.5 * self.walk.windows[self.window].work()) as usize;
        rects.reserve(expected.min(2 * RECTS_PER_TILE as usize).saturating_sub(rects.len()));
        let rects = RefCell::new(rects);
        let mut slanted_ids = Vec::new();
        let enters = |copy: CellCopy| {
            let Transform::Rigid(rigid) = copy.transform else { return true };
            let Some((merged, slanted)) =
                self.walk.small.contents(index, layer, copy.cell, rigid.orientation)
            else {
                return true;
            };
            slanted.iter().for_each(|id| slanted_ids.push(copy.first_shape + id));
            let placed = merged.iter().map(|&rect| rect.shifted(rigid.shift));
            if merged.len() > 1 && self.bounds.encloses(rigid.rect(layer.cells[copy.cell].bounds)) {
                rects.borrow_mut().extend(placed);
            } else {
                rects.borrow_mut().extend(placed.filter(|rect| rect.meets_at_all(self.bounds)));
            }
            false
        };
        self.visit((index, layer), enters, |shape| {
            if shape.is_slanted() {
                geometry.slanted.push((shape, group));
            } else {
                rects.borrow_mut().extend(shape.rects());
            }
        });
        let slanted = slanted_ids.into_iter().filter_map(|id| layer.shape(id));
        let seen = slanted.filter(|shape| shape.bounds().meets_at_all(self.bounds));
        geometry.slanted.extend(seen.map(|shape| (shape, group)));
        geometry.rects = rects.into_inner().into();
    }
}

impl<'a> Walk<'_, 'a> {
    /// The [geometry](Tile::geometry) of any window, of this walk or not.
    pub(crate) fn geometry_in(&self, window: Rect<i64>) -> Result<FlatGeometry<'_>, AnalysisError> {
        Tile::new(self, 0, window, &Selection::All).geometry()
    }

    /// The shapes whose bounding boxes share a point with any window, of this walk or not.
    pub(crate) fn shapes_in(&self, window: Rect<i64>) -> Result<FlatShapes<'a>, AnalysisError> {
        Tile::new(self, 0, window, &Selection::All).flatten()
    }
}
