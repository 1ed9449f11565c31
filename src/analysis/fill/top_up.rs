//! Adding single shapes to the places that are still too sparse.
//!
//! Levels cannot steer windows that are only a few shapes wide, or that differ by less than a tile. This
//! is the slower, exact way: a place stays too sparse only if each of its free shapes would lift some
//! place above its upper limit.

use std::collections::VecDeque;

use foldhash::HashSet;
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use super::choice::{Choice, areas_in, fill_for};
use crate::analysis::Coverage;
use crate::geometry::{Rect, Touch};
use crate::layout::rect_array::RectArray;
use crate::parallel;

/// How far above its lower limit a place is taken.
const MARGIN: f64 = 0.002;

fn envelope(rect: Rect<i64>) -> AABB<[i128; 2]> {
    let [x0, y0, x1, y1] = rect.corners().map(i128::from);
    AABB::from_corners([x0, y0], [x1, y1])
}

/// The fill of each place.
struct Ledger {
    bounds: Vec<Rect<i64>>,
    index: RTree<GeomWithData<Rectangle<[i128; 2]>, usize>>,
    added: Vec<f64>,
    /// What the upper limits allow.
    most: Vec<f64>,
}

impl Ledger {
    fn new(places: &[Coverage], arrays: &[RectArray]) -> Self {
        let bounds = Vec::from_iter(places.iter().map(Coverage::bounds));
        let entry = |(at, &bounds)| GeomWithData::new(Rectangle::from_aabb(envelope(bounds)), at);
        Self {
            index: RTree::bulk_load(bounds.iter().enumerate().map(entry).collect()),
            added: areas_in(&bounds, arrays),
            most: places.iter().map(|place| fill_for(place, 0.0)[1]).collect(),
            bounds,
        }
    }

    /// Counts a shape, unless a place would pass its upper limit.
    fn admits(&mut self, shape: Rect<i64>) -> bool {
        let near = self.index.locate_in_envelope_intersecting(envelope(shape));
        let parts =
            near.filter_map(|it| Some((it.data, shape.intersection(self.bounds[it.data])?)));
        let gains = parts.filter(|(_, part)| part.has_area());
        let gains = Vec::from_iter(gains.map(|(place, part)| (place, part.area() as f64)));
        let fits = gains.iter().all(|&(place, gain)| self.added[place] + gain <= self.most[place]);
        gains.into_iter().filter(|_| fits).for_each(|(place, gain)| self.added[place] += gain);
        fits
    }
}

/// The `arrays` must be made of shapes that the capacities have.
pub(super) fn topped_up(choice: &Choice<'_>, mut arrays: Vec<RectArray>) -> Vec<RectArray> {
    let Choice { tiles, capacities, places, .. } = *choice;
    let mut ledger = Ledger::new(places, &arrays);
    let taken = HashSet::from_iter(arrays.iter().flat_map(|array| array.rects()));
    // The shapes of a tile that have not been tried yet, the largest last and otherwise shuffled.
    let mut untried: Vec<Option<Vec<Rect<i64>>>> = vec![None; capacities.len()];
    let free_in = |tile: usize| {
        let all = capacities[tile].arrays().flat_map(|array| array.rects());
        let mut shapes = Vec::from_iter(all.filter(|shape| !taken.contains(shape)));
        fastrand::Rng::with_seed(tile as u64).shuffle(&mut shapes);
        shapes.sort_by_key(|shape| shape.area());
        shapes
    };
    // An array under another fill can reach out of its tile.
    let beneath = capacities.iter().flat_map(|it| &it.beneath).map(RectArray::bounds);
    let reach = beneath.map(|it| it.x().length().max(it.y().length())).max().unwrap_or(0);

    // The whole region comes last, since it gains from all windows.
    for at in (1..places.len()).chain([0]) {
        let [least, aim] = [0.0, MARGIN].map(|margin| fill_for(&places[at], margin)[0]);
        let bounds = places[at].bounds();
        if ledger.added[at] >= least {
            continue;
        }
        // A shape that lies only partly in the place is mostly wasted, so those come second.
        for takes_parts in [false, true] {
            let serves = |&shape: &Rect<i64>| {
                bounds.encloses(shape) || (takes_parts && bounds.meets(shape, Touch::Overlap))
            };
            // The tiles give a shape each in turn, which spreads the fill.
            let mut turns = VecDeque::from_iter(tiles.under(bounds.grown(reach as i64)));
            while ledger.added[at] < aim
                && let Some(turn @ (tile, _)) = turns.pop_front()
            {
                parallel::checkpoint();
                let shapes = untried[tile].get_or_insert_with(|| free_in(tile));
                if let Some(next) = shapes.iter().rposition(serves) {
                    let shape = shapes.remove(next);
                    arrays.extend(ledger.admits(shape).then(|| RectArray::of_one(shape)));
                    turns.push_back(turn);
                }
            }
        }
    }
    arrays
}
