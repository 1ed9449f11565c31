//! Choosing the shapes that meet a material's limits, among all that there is room for.

use super::levels::{Demand, Vessel, share_out};
use super::rule::Steps;
use super::thinning::{Capacity, area_of};
use super::tiles::Tiles;
use crate::analysis::Coverage;
use crate::analysis::density::sorted;
use crate::analysis::sums::SummedAreas;
use crate::geometry::{Interval, Rect};
use crate::layout::rect_array::RectArray;
use crate::sweep::strips::bins::Bins;

/// How far within its limits a density is aimed, in each attempt. The later, smaller margins serve
/// where a lower limit can be met only close to an upper one.
const MARGINS: [f64; 7] = [0.005, 0.005, 0.005, 0.002, 0.001, 0.0002, 0.0002];
/// The share of the margin by which levels may miss their aim.
const TOLERANCE: f64 = 0.1;

pub(super) struct Choice<'c> {
    pub tiles: &'c Tiles,
    pub capacities: &'c [Capacity],
    /// What the material covers of each tile before fill.
    pub covered: &'c [f64],
    /// The whole region and the density windows, before fill.
    pub places: &'c [Coverage],
    pub steps: Steps,
    pub keeps_pitch: bool,
    /// Whether all shapes under the earlier fill are taken.
    pub is_always_under: bool,
}

impl Choice<'_> {
    /// The shapes. Levels take fill to be even within a tile and ignore that shapes are whole, so the
    /// result is measured exactly. A place that misses a limit is aimed further in the next attempt.
    pub(super) fn arrays(&self) -> Vec<RectArray> {
        let vessel = |((tile, capacity), &covered): ((Rect<i64>, &Capacity), &f64)| {
            let least = if self.is_always_under { area_of(&capacity.beneath) } else { 0.0 };
            Vessel { area: tile.area() as f64, covered, fill: [least, capacity.area()] }
        };
        let vessels =
            Vec::from_iter(self.tiles.boxes().zip(self.capacities).zip(self.covered).map(vessel));
        let possible = self.possible();
        let mut corrections = vec![[0.0; 2]; self.places.len()];
        let mut best: Option<([f64; 2], Vec<RectArray>)> = None;
        for margin in MARGINS {
            let demands = self.places.iter().zip(&corrections).map(|(place, [more, less])| {
                let [least, most] = fill_for(place, margin);
                let most = (most - less).max(0.0);
                let tolerance = TOLERANCE * margin * place.basis().to_f64();
                Demand { bounds: place.bounds(), fill: [(least + more).min(most), most], tolerance }
            });
            let arrays =
                self.take(&vessels, &share_out(self.tiles, &vessels, &Vec::from_iter(demands)));
            // Too much fill is worse than too little, since only that cannot be mended by adding more.
            let (mut excess, mut lack) = (0.0, 0.0);
            for (at, added) in areas_in(self.places, &arrays).into_iter().enumerate() {
                let [limits, aims] = [0.0, margin].map(|it| fill_for(&self.places[at], it));
                if added > limits[1].max(0.0) {
                    excess += added - limits[1].max(0.0);
                    corrections[at][1] += added - aims[1].max(0.0);
                } else if added < limits[0].min(possible[at]) {
                    lack += limits[0].min(possible[at]) - added;
                    corrections[at][0] += (aims[0] - added) / 2.0;
                }
            }
            if [excess, lack] == [0.0; 2] {
                return arrays;
            } else if best.as_ref().is_none_or(|(faults, _)| [excess, lack] < *faults) {
                best = Some(([excess, lack], arrays));
            }
        }
        best.map(|(_, arrays)| arrays).unwrap_or_default()
    }

    /// The most fill that each place has room for.
    pub(super) fn possible(&self) -> Vec<f64> {
        areas_in(self.places, self.capacities.iter().flat_map(Capacity::arrays))
    }

    /// Shapes for the area that each tile is to get. What a tile takes beyond that is spared the next.
    fn take(&self, vessels: &[Vessel], areas: &[f64]) -> Vec<RectArray> {
        let (mut arrays, mut surplus) = (Vec::new(), 0.0);
        for ((capacity, vessel), &area) in self.capacities.iter().zip(vessels).zip(areas) {
            let [least, most] = vessel.fill;
            let wanted = if area < most { (area - surplus).max(least) } else { most };
            surplus += capacity.take(wanted, (self.steps, self.keeps_pitch), &mut arrays) - area;
        }
        arrays
    }
}

/// The least and the greatest area to add to a place, to be within its limits by a margin.
fn fill_for(place: &Coverage, margin: f64) -> [f64; 2] {
    let [min, max] = place.limits();
    let margin = min.zip(max).map_or(margin, |(min, max)| margin.min((max - min) / 3.0));
    let fill = |share: f64| share * place.basis().to_f64() - place.area().to_f64();
    [
        min.filter(|&min| min > 0.0).map_or(f64::NEG_INFINITY, |min| fill(min + margin)),
        max.map_or(f64::INFINITY, |max| fill(max - margin)),
    ]
}

/// The exact area of the arrays within each place.
pub(super) fn areas_in<'a>(
    places: &[Coverage],
    arrays: impl IntoIterator<Item = &'a RectArray>,
) -> Vec<f64> {
    let ends = |axis: usize| {
        places.iter().flat_map(move |it| [0, 2].map(|end| it.bounds().corners()[axis + end]))
    };
    let lines = [0, 1].map(|axis| sorted(ends(axis).collect()));
    let bins = Bins([&lines[0], &lines[1]]);
    let mut areas = Vec::new();
    for array in arrays {
        // The first and the last line are the region's sides, which no shape passes.
        let lengths = |axis: usize| {
            let span = array.bounds().along(axis);
            let bins = bins.lines_up_to(axis, span.low())..=bins.lines_up_to(axis, span.high() - 1);
            let lines = &lines[axis];
            bins.map(move |it| {
                (it, array.length_within(axis, Interval::ordered(lines[it - 1], lines[it])))
            })
        };
        for (row, height) in lengths(1) {
            let first = row * bins.strides()[1];
            areas.extend(
                lengths(0).map(|(column, width)| (first + column, (width * height).into())),
            );
        }
    }
    let summed = SummedAreas::new(bins, areas);
    places.iter().map(|place| summed.in_box(bins, place.bounds()).to_f64()).collect()
}
