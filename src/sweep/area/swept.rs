//! The area and the boundary that the sweep line has passed in one strip.

use std::iter::Sum;
use std::ops::Add;

use crate::geometry::{Coord, Interval};
use crate::sweep::strips::bins::Bins;
use crate::sweep::strips::strip::Strip;

pub(super) struct Swept<'b> {
    columns: Interval<i64>,
    /// The axis along which the line moves, before the strip was transposed.
    axis: usize,
    x: i64,
    /// The length of the cross-section, and the number of ends of its runs.
    section: (u64, u64),
    sums: GridSums,
    bins: Bins<'b>,
    lines_ahead: &'b [i64],
    bin: usize,
    by_bin: Vec<(usize, u128)>,
    in_earlier_bins: u128,
}

impl<'b> Swept<'b> {
    pub(super) fn new(strip: &Strip, bins: Bins<'b>) -> Self {
        let columns = strip.window.x();
        let axis = usize::from(strip.transposed);
        Self {
            columns,
            axis,
            x: columns.low(),
            section: (0, 0),
            sums: GridSums::default(),
            bins,
            lines_ahead: bins.within(axis, columns),
            bin: strip.first_bin(bins),
            by_bin: Vec::new(),
            in_earlier_bins: 0,
        }
    }

    #[inline(always)]
    pub(super) fn move_to(&mut self, x: i64) {
        let (length, ends) = self.section;
        while let Some(&line) = self.lines_ahead.first().filter(|&&line| line <= x) {
            self.end_bin(
                self.sums.area
                    + i64::product(line.abs_diff(self.x.max(self.columns.low())), length),
            );
            self.lines_ahead = &self.lines_ahead[1..];
        }
        let clamped = |x: i64| x.clamp(self.columns.low(), self.columns.high().saturating_add(1));
        let advance = clamped(x).abs_diff(clamped(self.x));
        self.x = x;
        self.sums.area += i64::product(advance, length);
        self.sums.edges[0] += i64::product(advance, ends);
    }

    /// Sets the cross-section, and returns the absolute change in its length.
    #[inline]
    pub(super) fn change_to(&mut self, section: (u64, u64)) -> u128 {
        std::mem::replace(&mut self.section, section).0.abs_diff(section.0).into()
    }

    /// Adds vertical edges at the current x.
    #[inline]
    pub(super) fn add_edges(&mut self, length: u128) {
        self.sums.edges[1] += if self.columns.contains(self.x) { length } else { 0 };
    }

    fn end_bin(&mut self, area_so_far: u128) {
        let area = area_so_far - std::mem::replace(&mut self.in_earlier_bins, area_so_far);
        self.by_bin.extend((area > 0 && !self.bins.is_empty()).then_some((self.bin, area)));
        self.bin += self.bins.strides()[self.axis];
    }

    pub(super) fn finish(mut self) -> Measurement {
        self.end_bin(self.sums.area);
        self.sums.edges.rotate_left(self.axis);
        Measurement { sums: self.sums, by_bin: self.by_bin }
    }
}

/// The sums within a window. If it has several bins, `by_bin` lists contributions to their areas.
pub(crate) struct Measurement {
    pub sums: GridSums,
    pub by_bin: Vec<(usize, u128)>,
}

/// Area and boundary, in steps of the grid.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct GridSums {
    pub area: u128,
    /// The length of the horizontal and of the vertical edges.
    pub edges: [u128; 2],
}

impl Add for GridSums {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let edges = [0, 1].map(|axis| self.edges[axis] + other.edges[axis]);
        Self { area: self.area + other.area, edges }
    }
}

impl Sum for GridSums {
    fn sum<I: Iterator<Item = Self>>(all: I) -> Self {
        all.fold(Self::default(), Add::add)
    }
}
