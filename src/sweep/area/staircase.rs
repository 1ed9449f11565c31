//! The union's size in a strip where the line never cuts many rectangles, as in most of a layout.
//!
//! Rectangles are added from left to right, and each adds its own area minus the area it shares
//! with earlier rectangles. The perimeter works likewise, if a shared edge counts as a box without
//! area. No earlier rectangle begins further right, so the shared part is a staircase against the
//! left side. Right sides need no events, which halves both the sort and the sweep.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, i32x8};

use super::swept::{GridSums, Measurement};
use crate::geometry::{Interval, Rect};
use crate::sweep::scan::set_bits;
use crate::sweep::strips::bins::Bins;
use crate::sweep::strips::strip::Strip;

const SLOTS: usize = u64::BITS as usize;
/// Slots are compared this many at a time.
const BLOCK: usize = 8;

#[derive(Default)]
pub(super) struct Staircase {
    /// The right side and the rows of what each earlier rectangle shares with a new one.
    stairs: Vec<(i64, Interval<i64>)>,
    runs: Vec<Interval<i64>>,
}

impl Staircase {
    /// `None` if the line cuts too many rectangles at once.
    pub(super) fn measure(&mut self, strip: &mut Strip, bins: Bins<'_>) -> Option<Measurement> {
        self.measure_with(Level::new(), strip, bins)
    }

    fn measure_with(
        &mut self,
        vectors: Level,
        strip: &mut Strip,
        bins: Bins<'_>,
    ) -> Option<Measurement> {
        let axis = usize::from(strip.transposed);
        let first_bin = strip.first_bin(bins);
        let totals = Totals::new(strip.window, bins.within(axis, strip.window.x()));
        let totals = dispatch!(vectors, simd => self.sweep(simd, strip, totals))?;
        let mut sums = totals.sums;
        sums.edges.rotate_left(axis);
        let numbers = (first_bin..).step_by(bins.strides()[axis]);
        let by_bin = numbers.zip(totals.by_bin()).filter(|&(_, area)| area > 0 && !bins.is_empty());
        Some(Measurement { sums, by_bin: by_bin.collect() })
    }

    #[inline(always)]
    fn sweep<'l>(
        &mut self,
        simd: impl Simd,
        strip: &mut Strip,
        mut totals: Totals<'l>,
    ) -> Option<Totals<'l>> {
        let mut open = OpenRects::within(strip.hull_if_sparse()?);
        let (rects, order) = strip.by_left_side();
        for index in order {
            let rect = rects[index as usize];
            let [left, _, right, _] = rect.corners();
            let candidates = open.meeting(simd, rect);
            // Inserting early lets the store reach the cache before the next rectangle reads it.
            open.insert(index, rect)?;
            let stair = |slot: usize| {
                let other = rects[open.indexes[slot] as usize];
                let rows = other.y().intersection(rect.y()).filter(|_| other.x().high() >= left)?;
                Some((other.x().high().min(right), rows))
            };
            totals.move_to(left);
            totals.add::<1>(right, totals.rows_of(rect.y()));
            if candidates.is_power_of_two() {
                if let Some((right, rows)) = stair(candidates.trailing_zeros() as usize) {
                    totals.add::<-1>(right, totals.rows_of(rows));
                }
            } else if candidates != 0 {
                self.stairs.clear();
                self.stairs.extend(set_bits(candidates).filter_map(stair));
                self.subtract_stairs(&mut totals);
            }
        }
        Some(totals)
    }

    /// Subtracts the union of the stairs. Longest first, each counts only the rows that it adds.
    #[inline(always)]
    fn subtract_stairs(&mut self, totals: &mut Totals<'_>) {
        if let [a, b] = self.stairs[..] {
            totals.add::<-1>(a.0, totals.rows_of(a.1));
            totals.add::<-1>(b.0, totals.rows_of(b.1));
            if let Some(both) = a.1.intersection(b.1) {
                totals.add::<1>(a.0.min(b.0), totals.rows_of(both));
            }
            return;
        }
        self.stairs.sort_unstable_by_key(|&(right, _)| std::cmp::Reverse(right));
        self.runs.clear();
        for &(right, rows) in &self.stairs {
            let mut added = totals.rows_of(rows);
            let mut joined = rows;
            let mut place = 0;
            while let Some(&run) = self.runs.get(place) {
                let Some(shared) = run.intersection(rows) else {
                    place += 1;
                    continue;
                };
                let shared = totals.rows_of(shared);
                added.length -= shared.length;
                added.ends -= shared.ends;
                joined = joined.hull(self.runs.swap_remove(place));
            }
            self.runs.push(joined);
            totals.add::<-1>(right, added);
        }
    }
}

/// The rectangles that the line still cuts, by the leading 31 bits of their coordinates.
struct OpenRects {
    rights: [i32; SLOTS],
    bottoms: [i32; SLOTS],
    tops: [i32; SLOTS],
    indexes: [u32; SLOTS],
    /// A bit for each slot in use.
    used: u64,
    origin: [i64; 2],
    dropped_bits: [u32; 2],
}

impl OpenRects {
    #[inline(always)]
    fn within(hull: Rect<i64>) -> Self {
        let dropped =
            |axis| (u64::BITS - hull.along(axis).length().leading_zeros()).saturating_sub(31);
        Self {
            rights: [-1; _],
            bottoms: [0; _],
            tops: [0; _],
            indexes: [0; _],
            used: 0,
            origin: [hull.x().low(), hull.y().low()],
            dropped_bits: [dropped(0), dropped(1)],
        }
    }

    #[inline(always)]
    fn coarse(&self, axis: usize, at: i64) -> i32 {
        (at.wrapping_sub(self.origin[axis]) as u64 >> self.dropped_bits[axis]) as i32
    }

    /// Frees the slots that end left of `rect`. Returns a bit for each slot that may meet it.
    #[inline(always)]
    fn meeting(&mut self, simd: impl Simd, rect: Rect<i64>) -> u64 {
        let left = i32x8::splat(simd, self.coarse(0, rect.x().low()));
        let bottom = i32x8::splat(simd, self.coarse(1, rect.y().low()));
        let top = i32x8::splat(simd, self.coarse(1, rect.y().high()));
        let mut ended = 0;
        let mut apart = 0;
        for first in (0..SLOTS).step_by(BLOCK) {
            let rights = i32x8::from_slice(simd, &self.rights[first..first + BLOCK]);
            let bottoms = i32x8::from_slice(simd, &self.bottoms[first..first + BLOCK]);
            let tops = i32x8::from_slice(simd, &self.tops[first..first + BLOCK]);
            ended |= left.simd_gt(rights).to_bitmask() << first;
            apart |= (bottoms.simd_gt(top) | bottom.simd_gt(tops)).to_bitmask() << first;
            // Stopping only after every second block makes this branch more predictable.
            if first % (2 * BLOCK) == BLOCK && self.used >> first >> BLOCK == 0 {
                break;
            }
        }
        self.used &= !ended;
        self.used & !apart
    }

    #[inline(always)]
    fn insert(&mut self, index: u32, rect: Rect<i64>) -> Option<()> {
        let slot = self.used.trailing_ones() as usize;
        *self.indexes.get_mut(slot)? = index;
        self.rights[slot] = self.coarse(0, rect.x().high());
        self.bottoms[slot] = self.coarse(1, rect.y().low());
        self.tops[slot] = self.coarse(1, rect.y().high());
        self.used |= 1 << slot;
        Some(())
    }
}

/// The length of some runs within a strip's rows, and the number of their ends or its change.
#[derive(Clone, Copy)]
struct Rows {
    length: u64,
    ends: i64,
}

/// Signed, wrapping sums over boxes that begin on the sweep line, clipped to the window.
struct Totals<'l> {
    window: Rect<i64>,
    sums: GridSums,
    x: i64,
    /// The lines between bins, and how many of them are not beyond `x`.
    lines: &'l [i64],
    bin: usize,
    /// For each bin: the area of the boxes that begin or end in it, and how much more height
    /// passes through it than through the one before. Empty without lines.
    bins: Vec<(u128, u64)>,
}

impl<'l> Totals<'l> {
    fn new(window: Rect<i64>, lines: &'l [i64]) -> Self {
        let bins = vec![(0, 0); lines.len() + usize::from(!lines.is_empty())];
        Self { window, sums: GridSums::default(), x: i64::MIN, lines, bin: 0, bins }
    }

    #[inline(always)]
    fn move_to(&mut self, x: i64) {
        self.x = x;
        while self.lines.get(self.bin).is_some_and(|&line| line <= x) {
            self.bin += 1;
        }
    }

    /// Clips a run, which must meet the strip's rows and extend at most one row beyond them.
    #[inline(always)]
    fn rows_of(&self, run: Interval<i64>) -> Rows {
        let rows = self.window.y();
        Rows {
            length: run.high().wrapping_sub(run.low().max(rows.low())) as u64,
            ends: i64::from(run.low() >= rows.low()) + i64::from(run.high() <= rows.high()),
        }
    }

    /// Adds or subtracts the boxes from the sweep line to `right`.
    #[inline(always)]
    fn add<const SIGN: i64>(&mut self, right: i64, Rows { length, ends }: Rows) {
        let signed = |value: u128| if SIGN > 0 { value } else { value.wrapping_neg() };
        let add = |sum: &mut u128, value: u128| *sum = sum.wrapping_add(signed(value));
        let columns = self.window.x();
        let sides = u64::from(self.x >= columns.low()) + u64::from(right <= columns.high());
        let from = self.x.max(columns.low());
        let to = right.min(columns.high().saturating_add(1));
        let width = to.wrapping_sub(from) as u64;
        let area = |width: u64| u128::from(width) * u128::from(length);
        add(&mut self.sums.area, area(width));
        add(&mut self.sums.edges[0], (i128::from(width) * i128::from(ends)) as u128);
        add(&mut self.sums.edges[1], area(sides));
        if self.bins.is_empty() {
            return;
        }
        let first = self.bin;
        let Some(&line) = self.lines.get(first).filter(|&&line| line < to) else {
            return add(&mut self.bins[first].0, area(width));
        };
        let last = first + self.lines[first..].partition_point(|&line| line < to);
        add(&mut self.bins[first].0, area(line.abs_diff(from)));
        add(&mut self.bins[last].0, area(to.abs_diff(self.lines[last - 1])));
        let height = signed(length.into()) as u64;
        self.bins[first + 1].1 = self.bins[first + 1].1.wrapping_add(height);
        self.bins[last].1 = self.bins[last].1.wrapping_sub(height);
    }

    fn by_bin(&self) -> impl Iterator<Item = u128> {
        let widths = self.lines.array_windows().map(|&[left, right]| right.abs_diff(left));
        let widths = [0].into_iter().chain(widths).chain([0]);
        let mut height = 0_u64;
        let areas = self.bins.iter().zip(widths).map(move |(&(area, rise), width)| {
            height = height.wrapping_add(rise);
            area.wrapping_add(u128::from(height) * u128::from(width))
        });
        areas.chain(self.bins.is_empty().then_some(self.sums.area))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sweep::area::section::OfUnion;
    use crate::sweep::area::{Pillars, sweep_strip};
    use crate::sweep::status::HeapCover;

    #[test]
    fn the_portable_path_and_the_fastest_agree_with_the_tree_in_every_bin() {
        let mut random = fastrand::Rng::with_seed(8);
        for round in 0..3000 {
            // With the larger unit, coordinates one step apart tie in their leading bits.
            let unit = [1, 1 << 50][round % 2];
            let mut at = || random.i64(0..9) * unit + random.i64(0..2);
            let mut rect = || Rect::new(at(), at(), at(), at());
            let mut strip = Strip::default();
            strip.window = rect();
            let lines: Vec<i64> = (0..round as i64 % 5).map(|line| (2 * line + 1) * unit).collect();
            let bins = Bins([&lines, &[i64::MAX]]);
            let rects = (0..round % 40).map(|_| rect());
            let seen = rects.filter(|rect| rect.has_area() && rect.meets_at_all(strip.window));
            let seen: Vec<_> = seen.collect();
            strip.extend(seen.iter().map(|&rect| (rect, 0)), 1);
            strip.order(false);
            let mut expected = sweep_strip(
                &strip,
                &Pillars::default(),
                &mut OfUnion::<HeapCover>::default(),
                bins,
            );
            expected.by_bin.retain(|&(_, area)| area > 0);
            for vectors in [Level::baseline(), Level::new()] {
                let found = Staircase::default().measure_with(vectors, &mut strip, bins).unwrap();
                assert_eq!(
                    (found.sums, &found.by_bin),
                    (expected.sums, &expected.by_bin),
                    "round {round}"
                );
            }
        }
    }
}
