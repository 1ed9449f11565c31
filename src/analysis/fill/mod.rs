//! Adding fill to a material until it meets its limits on density.
//!
//! 1. **Measure** (here). One sweep gives the density of each window and of each of the `tiles`.
//! 2. **Find room** (`room`). In each tile the obstacles are grown by their distances. The contour
//!    sweep takes them off the tile, and another sweep finds the maximal rectangles of the rest.
//! 3. **Pack** (`packing`). Those are filled with arrays, as densely as the rules allow.
//! 4. **Share out** (`levels`). Each tile gets an area, so that all windows pass and the density is as
//!    even as it can be.
//! 5. **Thin** (`thinning`). Each tile keeps that much of its arrays. `choice` measures the outcome,
//!    and repeats the last two steps if a limit is missed.
//!
//! Steps 2 and 3 run in parallel, but each tile on its own, so the threads change nothing.

mod choice;
mod levels;
mod packing;
mod room;
pub(crate) mod rule;
mod thinning;
mod tiles;

use self::choice::Choice;
use self::room::{Obstacle, room_in};
use self::rule::{FillRule, Steps, steps_at_least};
use self::thinning::Capacity;
use self::tiles::Tiles;
use super::area::Areas;
use super::density::DensityGrid;
use super::sums::SummedAreas;
use super::{AnalysisError, Coverage, Density, DensityRule, Material, Region};
use crate::geometry::Rect;
use crate::layout::rect_array::RectArray;
use crate::layout::scale::Scale;
use crate::layout::{Top, Warnings};
use crate::parallel;
use crate::sweep::{Overlay, Sweep};

/// The limit on tiles. It falls to this share of the limit on shapes, if that is less.
const MOST_TILES: u64 = 1 << 22;
const SHAPES_PER_TILE: u64 = 16;

/// A material that has been measured, and can be filled.
pub(crate) struct Filler<'r, 'a> {
    rule: &'r FillRule,
    steps: Steps,
    /// The material's region, and any further one that the fill must lie in.
    regions: Vec<Region<'a>>,
    /// The layers that the material is made of.
    layers: Vec<&'a str>,
    tiles: Tiles,
    /// What the material covers of each tile.
    covered: Vec<f64>,
    pub before: Density,
}

#[derive(Debug, Default)]
pub(crate) struct Filled {
    pub arrays: Vec<RectArray>,
    /// The places that stay below their limits, in the order of [`Density::places`].
    pub shortfalls: Vec<Shortfall>,
    /// The names in the rule that match no layer with shapes.
    pub missing: Vec<String>,
    pub warnings: Warnings,
}

/// Why the whole region or a window stays too sparse.
#[derive(Debug)]
pub(crate) struct Shortfall {
    /// The position among the [`Density::places`].
    pub place: usize,
    /// The density that the place would have if all of its room were filled.
    pub reachable: f64,
    /// Each obstacle with the share of the place that it keeps fill from, the greatest first.
    pub obstacles: Vec<(String, f64)>,
}

impl<'r, 'a> Filler<'r, 'a> {
    /// The material must have a region.
    pub(crate) fn new(
        top: &Top<'a>,
        rule: &'r FillRule,
        (material, limits): (&Material<'a>, DensityRule),
        sweep: &Sweep,
    ) -> Result<Self, AnalysisError> {
        let scale = Scale::new(top.layout().unit());
        let steps = Steps::new(rule, &scale)?;
        let mut regions = vec![material.region().ok_or(AnalysisError::EmptyRegion)?.clone()];
        match rule.inside.as_ref().map(|inside| Region::of_layer(top, inside)) {
            None | Some(Err(AnalysisError::EmptyRegion)) => {}
            Some(inside) => regions.push(inside?),
        }
        let grid = DensityGrid::new(regions[0].bounds(), limits)?;
        let tiles = Tiles::new(
            regions[0].bounds(),
            (grid.bins(), limits.window_grid().map_or(0, |(side, ..)| side)),
            (steps, steps_at_least(&rule.offset, &scale)?),
            MOST_TILES.min(top.shape_limit() / SHAPES_PER_TILE),
        )?;
        let grid = grid.with_lines(tiles.lines());
        let areas = Areas::of(&material.workload, grid.bins(), sweep, 0.0)?;
        let summed = SummedAreas::new(grid.bins(), areas.by_bin.iter().copied().enumerate());
        let covered = tiles.boxes().map(|tile| summed.in_box(grid.bins(), tile).to_f64()).collect();
        let before = grid.density(material, areas, sweep)?;
        let layers = material.layer_names().collect();
        Ok(Self { rule, steps, regions, layers, tiles, covered, before })
    }

    /// The fill for a layout that may have gained other fill since it was measured. `above` is the
    /// new fill that this one may lie under. With `keeps_pitch`, room is left for a later fill.
    pub(crate) fn fill(
        &self,
        top: &Top<'_>,
        above: &[RectArray],
        keeps_pitch: bool,
    ) -> Result<Filled, AnalysisError> {
        let is_sparse = |place: &Coverage| place.violation().is_some_and(|it| it.is_too_low());
        let mut places = Vec::from_iter(self.before.places());
        let needs_fill = places.iter().any(is_sparse);
        let is_always_under = self.rule.under.as_ref().is_some_and(|it| it.is_always);
        let mut filled = Filled::default();
        if !needs_fill && (above.is_empty() || !is_always_under) {
            return Ok(filled);
        }
        let mut obstacles = self.obstacles(top, &mut filled)?;
        let beneath = self.beneath(top, above, &mut obstacles)?;
        if !needs_fill {
            return Ok(Filled { arrays: beneath, ..filled });
        }
        let pack = |tile: Rect<i64>| {
            let room = parallel::alone(|| room_in(tile, &obstacles))?;
            Ok(Capacity { beneath: Vec::new(), packed: packing::pack(room, self.steps) })
        };
        let capacities = parallel::map(self.tiles.boxes(), pack).into_iter();
        let mut capacities = capacities.collect::<Result<Vec<_>, AnalysisError>>()?;
        for array in beneath {
            let tile = self.tiles.under(array.bounds()).max_by(|a, b| a.1.total_cmp(&b.1));
            capacities[tile.expect("a shape lies in the region").0].beneath.push(array);
        }
        let choice = Choice {
            tiles: &self.tiles,
            capacities: &capacities,
            covered: &self.covered,
            places: &places,
            steps: self.steps,
            keeps_pitch,
            is_always_under,
        };
        filled.arrays = choice.arrays();
        let (possible, added) = (choice.possible(), choice::areas_in(&places, &filled.arrays));
        places
            .iter_mut()
            .zip(added)
            .for_each(|(place, area)| *place = place.with_more(area as u128));
        if places.iter().any(is_sparse) {
            let blocked = self.blocked_areas(&obstacles)?;
            let sparse = self.before.places().enumerate().filter(|&(at, _)| is_sparse(&places[at]));
            filled.shortfalls.extend(sparse.map(|(at, place)| Shortfall {
                place: at,
                reachable: place.with_more(possible[at] as u128).density(),
                obstacles: self.shares_in(place.bounds(), &obstacles, &blocked),
            }));
        }
        Ok(filled)
    }

    /// All that the rule keeps fill from. A layer of the material that the rule does not name is kept
    /// at the distance of other fill, so that no rule can short the design by omission.
    fn obstacles<'t>(
        &'t self,
        top: &Top<'t>,
        filled: &mut Filled,
    ) -> Result<Vec<Obstacle<'t>>, AnalysisError> {
        let (scale, steps) = (Scale::new(top.layout().unit()), self.steps);
        let margin = steps_at_least(&self.rule.margin, &scale)?;
        let outside = self.regions.iter().map(|region| Obstacle::outside(region, margin, steps));
        let mut obstacles = outside.collect::<Result<Vec<_>, _>>()?;
        let mut unnamed = self.layers.clone();
        let stated = parallel::map(&self.rule.keep_outs, |it| Material::new(top, &it.expression));
        for (keep_out, material) in self.rule.keep_outs.iter().zip(stated) {
            let material = material?;
            filled.missing.extend_from_slice(material.missing_layers());
            filled.warnings.append(material.warnings());
            if material.is_union() && !keep_out.is_of_edges {
                unnamed.retain(|&layer| material.layer_names().all(|named| named != layer));
            }
            if material.shape_count() > 0 {
                let distance = steps_at_least(&keep_out.distance, &scale)?;
                obstacles.push(Obstacle::of_material(
                    material,
                    keep_out.is_of_edges,
                    distance,
                    steps,
                )?);
            }
        }
        let own = Vec::from_iter(top.find_layers(&self.rule.layer));
        unnamed.retain(|layer| !own.contains(layer));
        for layer in unnamed.into_iter().chain(own) {
            let material =
                Material::new(top, layer)?.named(top.layout().name_of(layer).unwrap_or(layer));
            obstacles.push(Obstacle::of_material(material, false, 2 * steps.border, steps)?);
        }
        Ok(obstacles)
    }

    /// The shapes that may lie under those `above`. The layer above then becomes an obstacle to all
    /// other shapes, at the distance that keeps them clear of these.
    fn beneath<'t>(
        &self,
        top: &Top<'t>,
        above: &[RectArray],
        obstacles: &mut Vec<Obstacle<'t>>,
    ) -> Result<Vec<RectArray>, AnalysisError> {
        let (Some(under), steps) = (&self.rule.under, self.steps) else { return Ok(Vec::new()) };
        let inset = steps.up(steps_at_least(&under.inset, &Scale::new(top.layout().unit()))?);
        let is_allowed = |array: &&RectArray| {
            let sides = array.sides().map(|side| side - 2 * inset);
            let numbers = [array.origin(), array.pitch, sides];
            sides.iter().all(|side| (steps.sides[0]..=steps.sides[1]).contains(side))
                && numbers.as_flattened().iter().all(|number| number % steps.grid == 0)
        };
        let parts = parallel::map(above.iter().filter(is_allowed), |array| {
            let [x0, y0, x1, y1] = array.first.corners();
            let first = Rect::new(x0 + inset, y0 + inset, x1 - inset, y1 - inset);
            let array = RectArray { first, ..*array };
            let room = parallel::alone(|| room_in(array.bounds().grown(steps.border), obstacles))?;
            Ok(packing::parts_in(array, &room, steps))
        });
        let parts = parts.into_iter().collect::<Result<Vec<_>, AnalysisError>>()?;
        let distance = 2 * steps.border - inset;
        obstacles.push(Obstacle::of_material(
            Material::new(top, &under.layer)?,
            false,
            distance,
            steps,
        )?);
        Ok(parts.concat())
    }

    /// For each tile, the area that each obstacle blocks.
    fn blocked_areas(&self, obstacles: &[Obstacle<'_>]) -> Result<Vec<Vec<f64>>, AnalysisError> {
        let area = |tile: Rect<i64>, obstacle: &Obstacle<'_>| {
            let mut blocked = Vec::new();
            obstacle.add_within(tile, &mut blocked)?;
            Ok(Overlay::of(blocked)?.size()?.area() as f64)
        };
        let of_tile =
            |tile| parallel::alone(|| obstacles.iter().map(|it| area(tile, it)).collect());
        parallel::map(self.tiles.boxes(), of_tile).into_iter().collect()
    }

    /// Each obstacle with the share of a box that it blocks, the greatest first.
    fn shares_in(
        &self,
        bounds: Rect<i64>,
        obstacles: &[Obstacle<'_>],
        blocked: &[Vec<f64>],
    ) -> Vec<(String, f64)> {
        let share = |(at, obstacle): (usize, &Obstacle<'_>)| {
            let area = self.tiles.under(bounds).map(|(tile, share)| share * blocked[tile][at]);
            (obstacle.name.clone(), area.sum::<f64>() / bounds.area() as f64)
        };
        let mut shares = Vec::from_iter(obstacles.iter().enumerate().map(share));
        shares.sort_by(|a, b| b.1.total_cmp(&a.1));
        shares
    }
}
