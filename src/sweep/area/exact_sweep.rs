//! The area sweep without rounding, for floats that no integer grid represents closely enough.
//!
//! The sweep runs on the ordinals of the floats, and uses a tree in every strip.

use super::boolean::Boolean;
use super::boolean_tree::BooleanTree;
use super::depth_tree::DepthTree;
use super::measurer::ExactSums;
use super::section::{Length, Section};
use crate::geometry::Rect;
use crate::geometry::coord::Sealed;
use crate::geometry::dyadic::Dyadic;
use crate::parallel;
use crate::sweep::Sweep;
use crate::sweep::strips::strip::Strip;
use crate::sweep::strips::{SharedStrips, Strips};

impl Length for Dyadic {
    fn between(low: i64, high: i64) -> Self {
        &Self::from(f64::from_ordinal(high)) - &Self::from(f64::from_ordinal(low))
    }

    #[inline]
    fn plus(&self, other: &Self) -> Self {
        self + other
    }
}

impl Sweep {
    pub(super) fn measure_exactly(&self, rects: &[Rect<f64>], boolean: Boolean<'_>) -> ExactSums {
        self.with_thinned(Strips::new(self, rects, Rect::plane()), boolean, Self::sweep_exactly)
    }

    fn sweep_exactly(strips: &SharedStrips<'_>, boolean: Boolean<'_>) -> ExactSums {
        let by_strip = strips.sweep(|strip, turned| {
            if boolean.least_depth > 1 {
                let mut depths = DepthTree::default();
                depths.least_depth = boolean.least_depth;
                sweep_both_ways(strip, turned, &mut depths)
            } else {
                let mut tree = BooleanTree::default();
                tree.boolean.load(boolean, strip);
                sweep_both_ways(strip, turned, &mut tree)
            }
        });
        by_strip.iter().fold(ExactSums::default(), |all, sums| all.plus(sums))
    }
}

/// Sweeps along both axes. Each sweep finds the edges parallel to its direction of travel.
fn sweep_both_ways(
    strip: &Strip,
    turned: &mut Strip,
    tree: &mut impl Section<Dyadic>,
) -> ExactSums {
    turned.load_turned(strip, 1);
    let along = sweep_strip(strip, tree);
    let across = sweep_strip(turned, tree);
    ExactSums { perimeter: &along.perimeter + &across.perimeter, ..along }
}

fn sweep_strip(strip: &Strip, tree: &mut impl Section<Dyadic>) -> ExactSums {
    tree.reset(strip);
    let columns = strip.window.x();
    let clamped = |x: i64| x.clamp(columns.low(), columns.high().saturating_add(1));
    let mut sums = ExactSums::default();
    for [event, next] in strip.events.array_windows() {
        parallel::checkpoint();
        tree.update(event);
        let [from, to] = [event.x, next.x].map(clamped);
        if from < to {
            let (length, ends) = tree.length_and_ends();
            let width = Dyadic::between(from, to);
            sums.area = &sums.area + &(&width * &length);
            sums.perimeter = &sums.perimeter + &(&width * &Dyadic::scaled(ends.into(), 0));
        }
    }
    sums
}
