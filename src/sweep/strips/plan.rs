//! Choosing strips from the data.
//!
//! Cuts lie at quantiles of a sample, so a cluster gets many thin strips. Every cut also sweeps
//! the shapes that cross it once more. The plan weighs the two, along both axes.

use super::bins::Bins;
use super::finder::Finder;
use crate::geometry::{Interval, Rect};
use crate::sweep::status::LIST_CAPACITY;

/// A strip of this many rectangles keeps its events and its tree in the second-level cache.
const RECTS_PER_STRIP: usize = 2048;
/// Thinner strips make shorter lists. On the routed block of the benchmarks, half and twice as many
/// are both slower.
const FEWEST_PER_STRIP: usize = 1024;
/// With this many samples, a strip's size is off by about 30%.
const SAMPLES_PER_STRIP: usize = 12;
/// Distributing rectangles writes to every strip at once, so the number of strips is bounded.
const MOST_STRIPS: usize = 1 << 14;
/// The most times that the average rectangle of the sample may be swept.
pub(crate) const MOST_COPIES: usize = 3;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Resources {
    pub threads: usize,
    pub has_lists: bool,
    /// Whether the strips must be columns, or must be rows. `None` allows both.
    pub transposed: Option<bool>,
}

/// Parallel strips that partition the integer points of a window.
#[derive(Clone, Debug)]
pub(crate) struct StripPlan {
    /// Whether the strips are columns. Those are swept as rows, with x and y exchanged.
    pub transposed: bool,
    /// The window, in the frame in which the strips are rows.
    window: Rect<i64>,
    /// The first row of every strip but the lowest, ascending.
    cuts: Vec<i64>,
}

impl StripPlan {
    /// The plan with the least estimated time for `count` rectangles or, if `forced` is not 0, a
    /// plan of at most `forced` strips.
    pub(crate) fn choose(
        count: usize,
        rect: impl Fn(usize) -> Rect<i64>,
        window: Rect<i64>,
        forced: usize,
        resources: Resources,
    ) -> Self {
        let finest = match forced {
            0 => (count / if resources.has_lists { FEWEST_PER_STRIP } else { RECTS_PER_STRIP })
                .next_power_of_two()
                .min(MOST_STRIPS),
            _ => forced.min(2 * count),
        };
        if finest <= 1 {
            return Self::at_quantiles(&[], window, resources.transposed == Some(true), 1);
        }
        let picks = spread_sample(count as u64, (finest * SAMPLES_PER_STRIP).max(256));
        let sample: Vec<_> = picks.map(|index| rect(index as usize)).collect();
        if forced > 0 {
            return match resources.transposed {
                Some(transposed) => Self::at_quantiles(&sample, window, transposed, finest),
                None => Self::with_fewest_copies(&sample, window, finest),
            };
        }
        let allowed = [false, true].into_iter().filter(|&it| resources.transposed != Some(!it));
        let candidates = allowed.flat_map(|transposed| {
            let plan = Self::at_quantiles(&sample, window, transposed, finest);
            let spans = plan.spans(&sample);
            let crowding = plan.crowding(&sample);
            (0..=finest.ilog2()).filter_map(move |halvings| {
                let loads = loads(&spans, plan.strip_count(), halvings);
                let affordable = loads.iter().sum::<usize>() <= MOST_COPIES * spans.len();
                let scale = count as f64 / spans.len().max(1) as f64;
                affordable.then(|| {
                    (estimated_time(&loads, scale, crowding, resources), plan.coarsened(halvings))
                })
            })
        });
        candidates.min_by(|a, b| a.0.total_cmp(&b.0)).expect("one strip copies nothing").1
    }

    /// At most `strips` strips of even load, along the axis on which the sample crosses fewer cuts.
    pub(crate) fn with_fewest_copies(
        sample: &[Rect<i64>],
        window: Rect<i64>,
        strips: usize,
    ) -> Self {
        let [rows, columns] = [false, true].map(|transposed| {
            let plan = Self::at_quantiles(sample, window, transposed, strips);
            let loads = loads(&plan.spans(sample), plan.strip_count(), 0);
            // Squares also count against an axis on which everything falls into one strip.
            (loads.iter().map(|&load| (load as u128).pow(2)).sum::<u128>(), plan)
        });
        if rows.0 <= columns.0 { rows.1 } else { columns.1 }
    }

    pub(crate) fn at_quantiles(
        sample: &[Rect<i64>],
        window: Rect<i64>,
        transposed: bool,
        strips: usize,
    ) -> Self {
        let mut plan = Self { transposed, window, cuts: Vec::new() };
        plan.window = plan.turn(window);
        let rows = plan.window.y();
        let extents = sample.iter().map(|&rect| plan.turn(rect).y());
        // A cut on a shape's first row, or just past its last, does not cross it.
        let ends = extents.flat_map(|y| [y.low(), y.high().saturating_add(1)]);
        let mut ends: Vec<i64> = ends.filter(|&y| rows.low() < y && y <= rows.high()).collect();
        ends.sort_unstable();
        plan.cuts.extend((1..strips).filter_map(|cut| ends.get(cut * ends.len() / strips)));
        plan.cuts.dedup();
        plan
    }

    /// Adds a cut at each bin line that runs parallel to the strips.
    pub(crate) fn along(mut self, bins: Bins<'_>) -> Self {
        self.cuts.extend(bins.within(usize::from(!self.transposed), self.window.y()));
        self.cuts.sort_unstable();
        self.cuts.dedup();
        self
    }

    /// Joins every 2^`halvings` strips into one.
    pub(crate) fn coarsened(&self, halvings: u32) -> Self {
        let kept = self.cuts.iter().skip((1 << halvings) - 1).step_by(1 << halvings);
        Self { cuts: kept.copied().collect(), ..*self }
    }

    fn spans(&self, sample: &[Rect<i64>]) -> Vec<[usize; 2]> {
        let finder = self.finder();
        sample.iter().filter_map(|&rect| Some(finder.span(self.rows_of(rect)?))).collect()
    }

    /// The share of a strip's rectangles that the sweep line cuts at once, on average.
    fn crowding(&self, sample: &[Rect<i64>]) -> f64 {
        let extents =
            sample.iter().filter_map(|&rect| self.turn(rect).x().intersection(self.window.x()));
        let whole = extents.clone().reduce(Interval::hull).map_or(0, Interval::length);
        extents.map(|extent| extent.length() as f64).sum::<f64>()
            / (sample.len() as f64 * whole as f64).max(1.0)
    }

    pub(crate) fn finder(&self) -> Finder {
        Finder::new(&self.cuts)
    }

    /// The rows of a rectangle, if it meets the window.
    #[inline]
    pub(crate) fn rows_of(&self, rect: Rect<i64>) -> Option<Interval<i64>> {
        let rect = self.turn(rect);
        rect.meets_at_all(self.window).then_some(rect.y())
    }

    pub(crate) fn strip_count(&self) -> usize {
        self.cuts.len() + 1
    }

    /// Maps a rectangle into the frame in which the strips are rows, or back.
    #[inline]
    pub(crate) fn turn(&self, rect: Rect<i64>) -> Rect<i64> {
        if self.transposed { rect.transposed() } else { rect }
    }

    /// The points of one strip, in the frame in which it is a row.
    #[inline]
    pub(crate) fn strip(&self, index: usize) -> Rect<i64> {
        let first = index.checked_sub(1).map_or(self.window.y().low(), |below| self.cuts[below]);
        let last = self.cuts.get(index).map_or(self.window.y().high(), |next| next - 1);
        Rect::from_intervals(self.window.x(), Interval::ordered(first, last))
    }
}

/// One index out of each of `wanted` even shares of `0..count`, or all if there are fewer.
///
/// The place within each share is scrambled, because a fixed stride would see only one phase of
/// periodic input.
pub(crate) fn spread_sample(count: u64, wanted: usize) -> impl Iterator<Item = u64> {
    let shares = count.min(wanted as u64);
    let bound =
        move |share: u64| (u128::from(count) * u128::from(share) / u128::from(shares)) as u64;
    let mut random = fastrand::Rng::with_seed(count);
    (0..shares).map(move |share| random.u64(bound(share)..bound(share + 1)))
}

/// How many of the spans meet each strip, once every 2^`halvings` strips are joined.
fn loads(spans: &[[usize; 2]], strips: usize, halvings: u32) -> Vec<usize> {
    let mut changes = vec![0_isize; ((strips - 1) >> halvings) + 2];
    for [first, last] in spans {
        changes[first >> halvings] += 1;
        changes[(last >> halvings) + 1] -= 1;
    }
    let mut load = 0;
    let running = changes.into_iter().map(|change| {
        load += change;
        load as usize
    });
    running.collect()
}

/// The time to sweep strips of `loads` × `scale` rectangles, in no particular unit.
fn estimated_time(
    loads: &[usize],
    scale: f64,
    crowding: f64,
    Resources { threads, has_lists, .. }: Resources,
) -> f64 {
    let time = |&load: &usize| {
        let rects = load as f64 * scale;
        let levels = (rects + 1.0).log2();
        // Each level of the tree costs a step, and more once it no longer fits the cache.
        let uncached = (levels - (2.0 * RECTS_PER_STRIP as f64).log2()).max(0.0);
        let by_tree = 8.0 + levels + 2.0 * uncached;
        let cut = rects * crowding;
        // A list must also hold the peaks, which exceed the average.
        let is_sparse = has_lists && 3.0 * cut < LIST_CAPACITY as f64;
        rects * if is_sparse { 6.0 + 0.25 * cut + uncached } else { by_tree }
    };
    let shared = loads.iter().map(time).sum::<f64>() / threads as f64;
    loads.iter().map(time).fold(shared, f64::max)
}

#[cfg(test)]
mod tests {
    use super::*;

    const COUNT: usize = 100_000;

    fn plan_and_loads(rect: impl Fn(i64) -> Rect<i64>) -> (StripPlan, Vec<usize>) {
        let rects: Vec<_> = (0..COUNT as i64).map(&rect).collect();
        let plan = StripPlan::choose(
            COUNT,
            |i| rects[i],
            Rect::plane(),
            0,
            Resources { threads: 2, has_lists: false, transposed: None },
        );
        let loads = loads(&plan.spans(&rects), plan.strip_count(), 0);
        (plan, loads)
    }

    #[test]
    fn strips_run_along_long_wires() {
        let wire = |i| Rect::new(0, 3 * i, 1_000_000, 3 * i + 1);
        let (rows, row_loads) = plan_and_loads(wire);
        let (columns, column_loads) = plan_and_loads(|i| wire(i).transposed());
        assert!(!rows.transposed && columns.transposed);
        assert!(rows.strip_count() > 16);
        assert_eq!(row_loads.iter().sum::<usize>(), COUNT);
        assert_eq!(row_loads, column_loads);
    }

    #[test]
    fn a_cluster_is_spread_over_strips() {
        let (_, loads) = plan_and_loads(|i| {
            let pitch = if i % 100 == 0 { 1_000_000_000 } else { 10 };
            let x = i % 317 * pitch;
            let y = i / 317 * pitch;
            Rect::new(x, y, x + 5, y + 5)
        });
        assert!(loads.iter().all(|&load| load < 3 * RECTS_PER_STRIP), "{loads:?}");
    }

    #[test]
    fn shapes_that_are_long_both_ways_do_not_multiply() {
        let (_, loads) = plan_and_loads(|i| {
            let bar = Rect::new(0, i, COUNT as i64, i + 1);
            if i % 2 == 0 { bar } else { bar.transposed() }
        });
        assert!(loads.iter().sum::<usize>() <= 2 * COUNT, "{loads:?}");
    }
}
