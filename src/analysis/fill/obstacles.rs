//! All that one rule keeps fill from, in one layout.

use super::packing::parts_in;
use super::room::{Obstacle, room_in};
use super::rule::{FillRule, Steps, Under, steps_at_least};
use super::tiles::Tiles;
use crate::analysis::{AnalysisError, Material, Region};
use crate::geometry::Rect;
use crate::layout::rect_array::RectArray;
use crate::layout::scale::Scale;
use crate::layout::{Top, Warnings};
use crate::parallel;
use crate::sweep::Overlay;

pub(super) struct Obstacles<'t> {
    all: Vec<Obstacle<'t>>,
    steps: Steps,
    /// The layers that the obstacles are made of.
    pub layers: Vec<&'t str>,
    /// The names in the rule that match no layer with shapes.
    pub missing: Vec<String>,
    pub warnings: Warnings,
}

impl<'t> Obstacles<'t> {
    /// Fill must lie in all `regions`. Of the `counted` layers, which make up its material, those that
    /// the rule keeps at no distance are kept at that of other fill. So no omission can short the design.
    pub(super) fn new(
        top: &Top<'t>,
        (rule, steps): (&FillRule, Steps),
        regions: &[Region<'t>],
        counted: &[&'t str],
    ) -> Result<Self, AnalysisError> {
        let scale = Scale::new(top.layout().unit());
        let margin = steps_at_least(&rule.margin, &scale)?;
        let outside = regions.iter().map(|region| Obstacle::outside(region, margin, steps));
        let (layers, missing, warnings) = Default::default();
        let mut obstacles =
            Self { all: outside.collect::<Result<_, _>>()?, steps, layers, missing, warnings };
        if let Some(inside) = &rule.inside {
            obstacles.note(&Material::new(top, inside)?);
        }
        let mut unnamed = counted.to_vec();
        let stated = parallel::map(&rule.keep_outs, |it| Material::new(top, &it.expression));
        for (keep_out, material) in rule.keep_outs.iter().zip(stated) {
            let (material, distance) = (material?, steps_at_least(&keep_out.distance, &scale)?);
            obstacles.note(&material);
            if material.is_union() && !keep_out.is_of_edges && distance > 0 {
                unnamed.retain(|&layer| material.layer_names().all(|named| named != layer));
            }
            obstacles.add(material, keep_out.is_of_edges, distance)?;
        }
        let own = Vec::from_iter(top.find_layers(&rule.layer));
        unnamed.retain(|layer| !own.contains(layer));
        for layer in unnamed.into_iter().chain(own) {
            let name = top.layout().name_of(layer).unwrap_or(layer);
            obstacles.add(Material::new(top, layer)?.named(name), false, 2 * steps.border)?;
        }
        Ok(obstacles)
    }

    fn note(&mut self, material: &Material<'_>) {
        self.missing.extend_from_slice(material.missing_layers());
        self.warnings.append(material.warnings());
    }

    fn add(
        &mut self,
        material: Material<'t>,
        is_of_edges: bool,
        distance: i64,
    ) -> Result<(), AnalysisError> {
        if material.shape_count() > 0 {
            self.layers.extend(material.layer_names());
            self.all.push(Obstacle::of_material(material, is_of_edges, distance, self.steps)?);
        }
        Ok(())
    }

    /// See [`room_in`]. The caller shares out the windows, so each is swept on one thread.
    pub(super) fn room_in(&self, window: Rect<i64>) -> Result<Vec<Rect<i64>>, AnalysisError> {
        parallel::alone(|| room_in(window, &self.all, self.steps))
    }

    /// The shapes that may lie under those `above`. The layer above then becomes an obstacle to all
    /// other shapes, at the distance that keeps them clear of these.
    pub(super) fn put_under(
        &mut self,
        top: &Top<'t>,
        under: &Under,
        above: &[RectArray],
    ) -> Result<Vec<RectArray>, AnalysisError> {
        let steps = self.steps;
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
            Ok(parts_in(array, &self.room_in(array.bounds().grown(steps.border))?, steps))
        });
        let parts = parts.into_iter().collect::<Result<Vec<_>, AnalysisError>>()?;
        let distance = (2 * steps.border - inset).max(steps.border);
        self.add(Material::new(top, &under.layer)?, false, distance)?;
        Ok(parts.concat())
    }

    /// For each of some boxes, the name of each obstacle with the share that it blocks, the greatest first.
    pub(super) fn shares_in(
        &self,
        boxes: &[Rect<i64>],
        tiles: &Tiles,
    ) -> Result<Vec<Vec<(String, f64)>>, AnalysisError> {
        let area = |tile: Rect<i64>, obstacle: &Obstacle<'_>| {
            let mut blocked = Vec::new();
            obstacle.add_within(tile, &mut blocked)?;
            Ok(Overlay::of(blocked)?.size()?.area() as f64)
        };
        let of_tile = |tile| parallel::alone(|| self.all.iter().map(|it| area(tile, it)).collect());
        let blocked = parallel::map(tiles.boxes(), of_tile).into_iter();
        let blocked = blocked.collect::<Result<Vec<Vec<_>>, AnalysisError>>()?;
        let shares_in = |&bounds: &Rect<i64>| {
            let share = |(at, obstacle): (usize, &Obstacle<'_>)| {
                let area = tiles.under(bounds).map(|(tile, share)| share * blocked[tile][at]);
                (obstacle.name.clone(), area.sum::<f64>() / bounds.area() as f64)
            };
            let mut shares = Vec::from_iter(self.all.iter().enumerate().map(share));
            shares.sort_by(|a, b| b.1.total_cmp(&a.1));
            shares
        };
        Ok(boxes.iter().map(shares_in).collect())
    }
}
