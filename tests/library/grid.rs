//! Tiny grids, on which ties, duplicates and touching abound, in every coordinate type.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use rectsweep::{Coord, Interval, Rect};

/// Grid lines are numbered `0..=SIDE`.
pub const SIDE: usize = 9;

pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

/// Where the grid lines lie in one coordinate type.
#[derive(Clone, Copy)]
pub struct Lines<C>(pub [C; SIDE + 1]);

/// Neighbouring integers, so that an error of one shows.
pub const TIGHT: Lines<i32> = Lines([-4, -3, -2, -1, 0, 1, 2, 3, 4, 5]);
pub const WIDE_I32: Lines<i32> =
    Lines([i32::MIN, i32::MIN + 1, -70_000, -1, 0, 2, 300, 1 << 30, i32::MAX - 1, i32::MAX]);
pub const WIDE_I64: Lines<i64> =
    Lines([i64::MIN, i64::MIN + 1, -(1 << 40), -1, 0, 1, 7, 1 << 62, i64::MAX - 1, i64::MAX]);
pub const WIDE_U8: Lines<u8> = Lines([0, 1, 2, 7, 100, 127, 128, 200, 254, 255]);
pub const WIDE_U64: Lines<u64> = Lines([
    0,
    1,
    2,
    1 << 40,
    (1 << 63) - 1,
    1 << 63,
    (1 << 63) + 1,
    3 << 62,
    u64::MAX - 1,
    u64::MAX,
]);
/// Lengths between these are exact as `f64`, and some are too long for an `f32`.
pub const SINGLE: Lines<f32> =
    Lines([-4_194_304.0, -2.5, -0.25, -0.0, 0.125, 0.5, 1.0, 3.0, 3.75, 4096.0]);
/// Sums and products of these are exact.
pub const DYADIC: Lines<f64> =
    Lines([-1024.0, -2.5, -0.25, -0.0, 0.125, 0.5, 1.0, 3.0, 3.75, 4096.0]);
/// Includes neighbouring floats, and gaps far below the precision of the largest.
pub const AWKWARD: Lines<f64> =
    Lines([-1e6, -0.1, -1e-30, 0.0, 1e-300, 0.3, 0.1 + 0.2, 0.7, 123.456, 1e6 + 0.1]);

impl<C: Coord> Lines<C> {
    pub fn interval(&self, [low, high]: [usize; 2]) -> Interval<C> {
        Interval::try_new(self.0[low], self.0[high]).unwrap()
    }

    pub fn line_at(&self, at: C) -> usize {
        self.0.iter().position(|&line| line == at).unwrap()
    }

    pub fn rect(&self, [x0, y0, x1, y1]: GridBox) -> Rect<C> {
        Rect::from_intervals(self.interval([x0, x1]), self.interval([y0, y1]))
    }

    pub fn rects(&self, boxes: &[GridBox]) -> Vec<Rect<C>> {
        boxes.iter().map(|&grid_box| self.rect(grid_box)).collect()
    }
}

/// The grid lines x0, y0, x1, y1.
pub type GridBox = [usize; 4];

/// Mostly short, and now and then a single point.
pub fn span() -> impl Strategy<Value = [usize; 2]> {
    let length = prop_oneof![1 => Just(0), 8 => 1..3_usize, 3 => 1..=SIDE];
    (0..=SIDE, length).prop_map(|(low, length)| [low.min(SIDE - length), (low + length).min(SIDE)])
}

pub fn boxes() -> impl Strategy<Value = Vec<GridBox>> {
    prop::collection::vec((span(), span()).prop_map(|([x0, x1], [y0, y1])| [x0, y0, x1, y1]), 0..24)
}

/// A closed Manhattan outline, which may cross and retrace itself.
pub fn outline(most_turns: usize) -> impl Strategy<Value = Vec<[usize; 2]>> {
    prop::collection::vec([0..=SIDE, 0..=SIDE], 1..=most_turns).prop_map(|turns| {
        let steps = turns.iter().zip(turns.iter().cycle().skip(1));
        steps.flat_map(|(from, to)| [*from, [to[0], from[1]]]).collect()
    })
}
