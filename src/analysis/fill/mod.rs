//! Adding fill to a material until it meets its limits on density.
//!
//! 1. **Measure** (here). One sweep gives the density of each window and of each of the `tiles`.
//! 2. **Find room** (`obstacles`, `room`). In each tile the obstacles are grown by their distances. The contour
//!    sweep takes them off the tile, and another sweep finds the maximal rectangles of the rest.
//! 3. **Pack** (`packing`). Those are filled with arrays, as densely as the rules allow.
//! 4. **Share out** (`levels`). Each tile gets an area, so that all windows pass and the density is as
//!    even as it can be.
//! 5. **Thin** (`thinning`). Each tile keeps that much of its arrays. `choice` measures the outcome,
//!    and repeats the last two steps if a limit is missed. As a last resort, `top_up` adds single shapes.
//!
//! Steps 2 and 3 run in parallel, but each tile on its own, so the threads change nothing.

mod choice;
mod levels;
mod obstacles;
mod packing;
mod room;
pub(crate) mod rule;
mod thinning;
mod tiles;
mod top_up;

use self::choice::{Choice, areas_in};
use self::obstacles::Obstacles;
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
use crate::sweep::Sweep;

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

/// What a fill has to do with those of other materials.
#[derive(Clone, Copy)]
pub(crate) struct Neighbours<'n> {
    /// The new shapes of an earlier fill that this one may lie under.
    pub above: &'n [RectArray],
    /// Whether to leave whole rows free for a later fill.
    pub keeps_pitch: bool,
    /// Shapes of a later fill whose room is used last.
    pub spared: &'n [RectArray],
}

#[derive(Debug, Default)]
pub(crate) struct Filled {
    pub arrays: Vec<RectArray>,
    /// The places that stay below their limits, in the order of [`Density::places`].
    pub shortfalls: Vec<Shortfall>,
    /// The arrays in those places, which would need more room.
    pub needed: Vec<RectArray>,
    /// The numbers of the layers that the fill keeps from.
    pub kept_from: Vec<[u64; 2]>,
    /// The names in the rule that match no layer with shapes.
    pub missing: Vec<String>,
    pub warnings: Warnings,
}

/// Why the whole region or a window stays too sparse.
#[derive(Debug)]
pub(crate) struct Shortfall {
    /// The position among the [`Density::places`].
    pub place: usize,
    /// The limit less the density.
    pub lack: f64,
    /// The density that the place would have if all of its room were filled.
    pub reachable: f64,
    /// The density of the fill where nothing is in its way.
    pub densest: f64,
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

    /// The fill for a layout that may have gained other fill since it was measured.
    pub(crate) fn fill(
        &self,
        top: &Top<'_>,
        others: Neighbours<'_>,
    ) -> Result<Filled, AnalysisError> {
        let needs_fill = self.before.places().any(is_sparse);
        let is_always_under = self.rule.under.as_ref().is_some_and(|it| it.is_always);
        if !needs_fill && (others.above.is_empty() || !is_always_under) {
            return Ok(Filled::default());
        }
        let mut obstacles =
            Obstacles::new(top, (self.rule, self.steps), &self.regions, &self.layers)?;
        let beneath = self.rule.under.as_ref().map(|it| obstacles.put_under(top, it, others.above));
        let beneath = beneath.transpose()?.unwrap_or_default();
        let numbers = obstacles.layers.iter().filter_map(|layer| top.layout().number_of(layer));
        let mut filled = Filled {
            kept_from: numbers.collect(),
            missing: obstacles.missing.clone(),
            warnings: obstacles.warnings.clone(),
            ..Filled::default()
        };
        if !needs_fill {
            return Ok(Filled { arrays: beneath, ..filled });
        }
        let capacities = self.capacities(&obstacles, &beneath)?;
        let places = Vec::from_iter(self.before.places());
        let bounds = Vec::from_iter(places.iter().map(Coverage::bounds));
        let possible = areas_in(&bounds, capacities.iter().flat_map(Capacity::arrays));
        // A tile counts as covered by what is spared in it, and so is filled after the others.
        let tiles = Vec::from_iter(self.tiles.boxes());
        let spared = areas_in(&tiles, others.spared).into_iter().zip(&tiles).zip(&self.covered);
        let covered = spared.map(|((spared, tile), own)| (spared + own).min(tile.area() as f64));
        let choice = Choice {
            tiles: &self.tiles,
            capacities: &capacities,
            covered: &Vec::from_iter(covered),
            places: &places,
            possible: &possible,
            steps: self.steps,
            keeps_pitch: others.keeps_pitch,
            is_always_under,
        };
        let can_gain = places.iter().zip(&possible).any(|(&it, &room)| is_sparse(it) && room > 0.0);
        filled.arrays = match (can_gain, is_always_under) {
            (true, _) => choice.arrays(),
            (false, true) => beneath,
            (false, false) => Vec::new(),
        };
        self.explain(&mut filled, &obstacles, &possible)?;
        Ok(filled)
    }

    /// All shapes that each tile has room for.
    fn capacities(
        &self,
        obstacles: &Obstacles<'_>,
        beneath: &[RectArray],
    ) -> Result<Vec<Capacity>, AnalysisError> {
        let pack = |tile: Rect<i64>| {
            let packed = packing::pack(obstacles.room_in(tile)?, self.steps);
            Ok(Capacity { beneath: Vec::new(), packed })
        };
        let capacities = parallel::map(self.tiles.boxes(), pack).into_iter();
        let mut capacities = capacities.collect::<Result<Vec<_>, AnalysisError>>()?;
        for &array in beneath {
            let tile = self.tiles.under(array.bounds()).max_by(|a, b| a.1.total_cmp(&b.1));
            capacities[tile.expect("a shape lies in the region").0].beneath.push(array);
        }
        Ok(capacities)
    }

    /// Notes the places that stay too sparse. `possible` is the fill that each has room for.
    fn explain(
        &self,
        filled: &mut Filled,
        obstacles: &Obstacles<'_>,
        possible: &[f64],
    ) -> Result<(), AnalysisError> {
        let bounds = Vec::from_iter(self.before.places().map(|place| place.bounds()));
        let places = self.before.places().zip(areas_in(&bounds, &filled.arrays)).enumerate();
        let places = places.map(|(at, (place, added))| (at, place, place.with_more(added as u128)));
        let sparse = Vec::from_iter(places.filter(|&(.., after)| is_sparse(after)));
        if sparse.is_empty() {
            return Ok(());
        }
        let bounds = Vec::from_iter(sparse.iter().map(|&(at, ..)| bounds[at]));
        let shares = obstacles.shares_in(&bounds, &self.tiles)?;
        let shortfall =
            |((at, before, after), obstacles): ((usize, Coverage, Coverage), _)| Shortfall {
                place: at,
                lack: after.limits()[0].unwrap_or_default() - after.density(),
                reachable: before.with_more(possible[at] as u128).density(),
                densest: (self.steps.sides[1] as f64 / self.steps.pitch() as f64).powi(2),
                obstacles,
            };
        filled.shortfalls = sparse.into_iter().zip(shares).map(shortfall).collect();
        let mut is_short = vec![false; self.covered.len()];
        bounds
            .iter()
            .flat_map(|&it| self.tiles.under(it))
            .for_each(|(tile, _)| is_short[tile] = true);
        let is_needed =
            |array: &&RectArray| self.tiles.under(array.first).any(|(tile, _)| is_short[tile]);
        filled.needed = filled.arrays.iter().filter(is_needed).copied().collect();
        Ok(())
    }
}

fn is_sparse(place: Coverage) -> bool {
    place.violation().is_some_and(|violation| violation.is_too_low())
}
