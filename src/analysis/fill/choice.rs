//! Choosing the shapes that meet a material's limits, among all that there is room for.

use super::levels::{Demand, Vessel, share_out};
use super::rule::Steps;
use super::thinning::{Capacity, area_of};
use super::tiles::Tiles;
use super::top_up::topped_up;
use crate::analysis::Coverage;
use crate::analysis::density::sorted;
use crate::analysis::sums::SummedAreas;
use crate::geometry::{Interval, Rect};
use crate::layout::rect_array::RectArray;
use crate::sweep::strips::bins::Bins;

/// How far within its limits a density is aimed, in each attempt. The later, smaller margins serve
/// where a lower limit can be met only close to an upper one.
const MARGINS: [f64; 5] = [0.005, 0.005, 0.005, 0.002, 0.0005];
/// The share of the margin by which levels may miss their aim.
const TOLERANCE: f64 = 0.1;

pub(super) struct Choice<'c> {
    pub tiles: &'c Tiles,
    pub capacities: &'c [Capacity],
    /// What the material covers of each tile before fill.
    pub covered: &'c [f64],
    /// The whole region and the density windows, before fill.
    pub places: &'c [Coverage],
    /// The most fill that each place has room for.
    pub possible: &'c [f64],
    pub steps: Steps,
    pub keeps_pitch: bool,
    /// Whether all shapes under the earlier fill are taken.
    pub is_always_under: bool,
}

impl Choice<'_> {
    /// The shapes. Levels take fill to be even within a tile and ignore that shapes are whole, so the
    /// result is measured exactly. A place that misses a limit is aimed further in the next attempt.
    /// If that fails or wastes fill, shapes at their packed pitch are topped up one by one.
    pub(super) fn arrays(&self) -> Vec<RectArray> {
        let vessel = |((tile, capacity), &covered): ((Rect<i64>, &Capacity), &f64)| {
            let least = if self.is_always_under { area_of(&capacity.beneath) } else { 0.0 };
            Vessel { area: tile.area() as f64, covered, fill: [least, capacity.area()] }
        };
        let vessels =
            Vec::from_iter(self.tiles.boxes().zip(self.capacities).zip(self.covered).map(vessel));
        let mut corrections = vec![[0.0; 2]; self.places.len()];
        let first_areas = self.areas(&vessels, MARGINS[0], &corrections);
        let least_areas = Vec::from_iter(vessels.iter().map(|vessel| vessel.fill[0]));
        let allowed =
            first_areas.iter().sum::<f64>() + MARGINS[0] * self.places[0].basis().to_f64();
        // Too much fill in a place is the worst fault, since adding more cannot mend it.
        let mut best = ([f64::INFINITY; 3], Vec::new());
        let mut needs_fresh_start = false;
        for round in 0..MARGINS.len() + 2 {
            let take = |areas: &[f64], keeps_pitch| self.take(&vessels, areas, keeps_pitch);
            let margin = MARGINS[round.min(MARGINS.len() - 1)];
            let arrays = match round.checked_sub(MARGINS.len()) {
                None if round == 0 => take(&first_areas, self.keeps_pitch),
                None => take(&self.areas(&vessels, margin, &corrections), self.keeps_pitch),
                Some(0) => topped_up(self, take(&first_areas, true)),
                // Starting from nothing makes the largest file, but cannot pass an upper limit.
                Some(_) if needs_fresh_start => topped_up(self, take(&least_areas, true)),
                Some(_) => break,
            };
            let [excess, lack] = self.judge(&arrays, margin, &mut corrections);
            let faults = [excess, lack, (area_of(&arrays) - allowed).max(0.0)];
            needs_fresh_start = excess > 0.0 || faults[2] > 0.0;
            if faults == [0.0; 3] || (round == 0 && [excess, lack] == [0.0; 2]) {
                return arrays;
            } else if faults < best.0 {
                best = (faults, arrays);
            }
        }
        best.1
    }

    /// The area of fill for each tile.
    fn areas(&self, vessels: &[Vessel], margin: f64, corrections: &[[f64; 2]]) -> Vec<f64> {
        let demands = self.places.iter().zip(corrections).map(|(place, [more, less])| {
            let [least, most] = fill_for(place, margin);
            let most = (most - less).max(0.0);
            let tolerance = TOLERANCE * margin * place.basis().to_f64();
            Demand { bounds: place.bounds(), fill: [(least + more).min(most), most], tolerance }
        });
        let mut demands = Vec::from_iter(demands);
        // Windows alone would draw fill to the middle, where most of them overlap, and leave the rim
        // bare. So the whole region is aimed at their lower limit too.
        if let Some(min) = self.places.get(1).and_then(|window| window.limits()[0]) {
            let (whole, [least, most]) = (&self.places[0], demands[0].fill);
            let even = (min + margin) * whole.basis().to_f64() - whole.area().to_f64();
            demands[0].fill[0] = least.max(even).min(most);
        }
        share_out(self.tiles, vessels, &demands)
    }

    /// The areas by which places get too much and too little, as far as they have room. Each such
    /// place also gets a correction of its aim.
    fn judge(&self, arrays: &[RectArray], margin: f64, corrections: &mut [[f64; 2]]) -> [f64; 2] {
        let (mut excess, mut lack) = (0.0, 0.0);
        let bounds = Vec::from_iter(self.places.iter().map(Coverage::bounds));
        for (at, added) in areas_in(&bounds, arrays).into_iter().enumerate() {
            let [limits, aims] = [0.0, margin].map(|it| fill_for(&self.places[at], it));
            let [least, most] = [limits[0].min(self.possible[at]), limits[1].max(0.0)];
            if added > most {
                excess += added - most;
                corrections[at][1] += added - aims[1].max(0.0);
            } else if added < least {
                lack += least - added;
                corrections[at][0] += (aims[0] - added) / 2.0;
            }
        }
        [excess, lack]
    }

    /// Shapes for the area that each tile is to get. What a tile takes beyond that is spared the next.
    fn take(&self, vessels: &[Vessel], areas: &[f64], keeps_pitch: bool) -> Vec<RectArray> {
        let (mut arrays, mut surplus) = (Vec::new(), 0.0);
        for ((capacity, vessel), &area) in self.capacities.iter().zip(vessels).zip(areas) {
            let [least, most] = vessel.fill;
            let wanted = if area < most { (area - surplus).max(least) } else { most };
            surplus += capacity.take(wanted, (self.steps, keeps_pitch), &mut arrays) - area;
        }
        arrays
    }
}

/// The least and the greatest area to add to a place, to be within its limits by a margin.
pub(super) fn fill_for(place: &Coverage, margin: f64) -> [f64; 2] {
    let [min, max] = place.limits();
    let margin = min.zip(max).map_or(margin, |(min, max)| margin.min((max - min) / 3.0));
    let fill = |share: f64| share * place.basis().to_f64() - place.area().to_f64();
    [
        min.filter(|&min| min > 0.0).map_or(f64::NEG_INFINITY, |min| fill(min + margin)),
        max.map_or(f64::INFINITY, |max| fill(max - margin)),
    ]
}

/// The exact area of the arrays within each of some boxes.
pub(super) fn areas_in<'a>(
    places: &[Rect<i64>],
    arrays: impl IntoIterator<Item = &'a RectArray>,
) -> Vec<f64> {
    let ends =
        |axis: usize| places.iter().flat_map(move |it| [0, 2].map(|end| it.corners()[axis + end]));
    let lines = [0, 1].map(|axis| sorted(ends(axis).collect()));
    let bins = Bins([&lines[0], &lines[1]]);
    let mut areas = Vec::new();
    for array in arrays {
        let lengths = |axis: usize| {
            let span = array.bounds().along(axis);
            let (lines, [first, last]) =
                (&lines[axis], [span.low(), span.high() - 1].map(|it| bins.lines_up_to(axis, it)));
            let bins = first.max(1)..=last.min(lines.len() - 1);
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
    places.iter().map(|&place| summed.in_box(bins, place).to_f64()).collect()
}
