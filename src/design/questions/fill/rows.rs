//! The rows of a fill: a material before and after, and a limit that it still does not meet.

use crate::analysis::fill::{Filled, Shortfall};
use crate::analysis::{Coverage, Density, DensityRule};
use crate::design::findings::Annex;
use crate::design::job::Job;
use crate::design::record::{Nested, Record};
use crate::design::rows::{LayerName, RuleCheck};
use crate::design::sheet::{Column, Sheet};
use crate::design::{Area, Bounds, Findings};
use crate::layout::rect_array::RectArray;

/// A cause names at most so many obstacles, each of which blocks at least this share of the place.
const OBSTACLES_NAMED: usize = 3;
const LEAST_SHARE_NAMED: f64 = 0.005;

record! {
    /// A material before and after fill. Densities and limits are shares from 0 to 1.
    LayerFill: LayerName {
        /// The layer and datatype of the fill, unless the material has no rules for fill.
        written_as: Option<String>,
        /// The number of shapes that were added.
        shapes: u64,
        /// The area that was added.
        added: Area,
        /// The density of the whole region before fill.
        before: f64,
        /// The density of the whole region after fill.
        after: f64,
        /// The least density that the region may have, or the target if that is higher.
        min: Option<f64> => for_programs(),
        /// The greatest density that the region may have.
        max: Option<f64> => for_programs(),
        /// The density of the sparsest window after fill.
        lowest_window: Option<f64> => for_programs(),
        /// The density of the densest window after fill.
        highest_window: Option<f64> => for_programs(),
        /// The least density that a window may have.
        window_min: Option<f64> => for_programs(),
        /// The greatest density that a window may have.
        window_max: Option<f64> => for_programs(),
        /// Whether all limits hold after fill.
        passes: bool,
        /// The limits that do not hold.
        violations: Nested<UnmetLimit> => not_in_csv(),
    }
}

record! {
    /// A window, or the whole region, that violates a limit after fill.
    UnmetLimit {
        /// `window` or `region`.
        scope: String,
        /// The window's box.
        bounds: Bounds => key("box"),
        /// The density after fill.
        density: f64,
        /// The limit that the density violates.
        limit: f64,
        /// For a lower limit, the density with all the fill that there is room for.
        reachable: Option<f64>,
        /// What is in the way.
        cause: String,
    }
}

/// The design rules that the fill was checked against.
#[derive(Debug)]
pub(super) struct CheckedRules(pub Vec<RuleCheck>);

impl Annex for CheckedRules {
    fn sheets(&self) -> Vec<Sheet> {
        vec![RuleCheck::sheet(Column::new("rules"), &self.0)]
    }
}

impl Findings<LayerFill> {
    /// The design rules about the fill's layers, as checked on the filled layout.
    pub fn rules(&self) -> &[RuleCheck] {
        self.annex::<CheckedRules>().map_or(&[], |rules| &rules.0)
    }
}

/// `fill` is the fill's layer and its shapes, if the material has rules for fill.
pub(super) fn row(
    job: &Job<'_>,
    name: &str,
    rule: &DensityRule,
    [before, after]: [&Density; 2],
    fill: Option<([u16; 2], &Filled)>,
) -> LayerFill {
    let arrays = fill.map_or(&[][..], |(_, filled)| &filled.arrays);
    let shortfalls = fill.map_or(&[][..], |(_, filled)| &filled.shortfalls);
    let places = after.places().zip(before.places()).enumerate();
    let violations = places.filter_map(|(at, (place, unfilled))| {
        let violation = place.violation()?;
        let shortfall =
            shortfalls.binary_search_by_key(&at, |it| it.place).ok().map(|it| &shortfalls[it]);
        let was_too_dense = unfilled.violation().is_some_and(|it| !it.is_too_low());
        let cause = match shortfall {
            Some(shortfall) => lack_of_room(shortfall, violation.limit()),
            None if was_too_dense => "the layout is too dense without new fill".into(),
            None if !violation.is_too_low() => {
                "the shapes that must lie under another layer's fill are too many".into()
            }
            None if fill.is_none() => "the technology has no rules for this fill".into(),
            None => "the material does not count all of its fill".into(),
        };
        Some(UnmetLimit {
            scope: if at == 0 { "region" } else { "window" }.into(),
            bounds: job.bounds(place.bounds()),
            density: place.density(),
            limit: violation.limit(),
            reachable: shortfall.map(|it| it.reachable),
            cause,
        })
    });
    let ([min, max], [window_min, window_max]) = (rule.limits(), rule.window_limits());
    let [lowest_window, highest_window] = [f64::min, f64::max]
        .map(|extreme| after.windows().iter().map(Coverage::density).reduce(extreme));
    LayerFill {
        base: job.name(name),
        written_as: fill.map(|([layer, datatype], _)| format!("{layer}/{datatype}")),
        shapes: arrays.iter().map(|array| array.count() as u64).sum(),
        added: job.area(arrays.iter().map(RectArray::area).sum::<u128>()),
        before: before.whole().density(),
        after: after.whole().density(),
        min,
        max,
        lowest_window,
        highest_window,
        window_min,
        window_max,
        passes: after.passes(),
        violations: Nested(Some(violations.collect())),
    }
}

fn lack_of_room(shortfall: &Shortfall, limit: f64) -> String {
    if shortfall.reachable >= limit {
        return "more fill would pass an upper limit".into();
    }
    let named = shortfall.obstacles.iter().take(OBSTACLES_NAMED);
    let named = named.filter(|(_, share)| *share >= LEAST_SHARE_NAMED);
    let named = named.map(|(name, share)| format!("{name} ({:.0}%)", 100.0 * share));
    let densest = format!("the fill covers at most {:.0}% of open room", 100.0 * shortfall.densest);
    match Vec::from_iter(named).join(", ") {
        none if none.is_empty() => densest,
        named => format!("too little room beside {named}; {densest}"),
    }
}
