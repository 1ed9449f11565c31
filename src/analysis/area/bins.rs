//! The area in each bin of a density map or a picture, from windows that are swept once.
//!
//! A window that lies in one bin adds its whole area there. The lines between the bins cut each
//! occurrence of a tile in another place, so the tile is swept once with the lines of all of them.
//! Each occurrence then reads its own bins from a summed-area table.

use std::sync::Mutex;

use crate::analysis::AnalysisError;
use crate::analysis::flat::FlatGeometry;
use crate::analysis::flat::method::Method;
use crate::analysis::sums::{Fixed, SummedAreas, Sums};
use crate::analysis::walk::{Position, Positions, Tile};
use crate::geometry::Rect;
use crate::sweep::strips::bins::Bins;

/// Occurrences in rows and columns share their lines, but scattered ones make a table that grows
/// with the square of their number. The table may have this many entries for each bin that they
/// meet and for each rectangle, which keeps the cost linear.
const MOST_ENTRIES_EACH: usize = 4;

pub(crate) struct BinAreas<'q> {
    bins: Bins<'q>,
    /// The positions of each window. Empty if no bins are wanted.
    positions: &'q [Positions],
    areas: Mutex<Vec<Fixed>>,
}

impl<'q> BinAreas<'q> {
    pub(crate) fn new(bins: Bins<'q>, positions: &'q [Positions]) -> Self {
        Self { bins, positions, areas: Mutex::new(vec![Fixed::default(); bins.count()]) }
    }

    /// The area in each bin, row by row.
    pub(crate) fn finish(self) -> Vec<Fixed> {
        self.areas.into_inner().expect("no thread panics while it adds")
    }

    fn add(&self, areas: impl Iterator<Item = (usize, Fixed)>) {
        let mut totals = self.areas.lock().expect("no thread panics while it adds");
        areas.for_each(|(bin, area)| totals[bin] = totals[bin] + area);
    }

    /// Adds a window's area for each occurrence that lies within one bin. Returns `sums` unchanged.
    pub(crate) fn add_whole(&self, window: usize, sums: Sums) -> Sums {
        let positions = self.positions.get(window).into_iter().flat_map(|all| &all.in_one_bin);
        self.add(positions.map(|at| (self.bins.bin_at(at.bounds), sums.area.times(at.count))));
        sums
    }

    /// Adds a tile's geometry wherever the tile occurs, and gives the sums of one occurrence.
    pub(crate) fn measure(
        &self,
        tile: &Tile<'_, '_>,
        geometry: &FlatGeometry<'_>,
        method: &Method<'_>,
    ) -> Result<Sums, AnalysisError> {
        let across = self.positions.get(tile.window).map_or(&[][..], |all| &all.across_bins);
        Ok(self.add_whole(tile.window, self.add_across(across, tile.bounds, geometry, method)?))
    }

    fn add_across(
        &self,
        positions: &[Position],
        tile: Rect<i64>,
        geometry: &FlatGeometry<'_>,
        method: &Method<'_>,
    ) -> Result<Sums, AnalysisError> {
        // The lines that cut an occurrence, moved to where the geometry is.
        let lines_of = |position: &Position, axis: usize| {
            let way = position.bounds.way_to(tile)[axis];
            let lines = self.bins.within(axis, position.bounds.along(axis));
            lines.iter().map(move |line| line.wrapping_add(way))
        };
        let [xs, ys] = [0, 1].map(|axis| {
            let mut lines: Vec<i64> = positions.iter().flat_map(|at| lines_of(at, axis)).collect();
            lines.sort_unstable();
            lines.dedup();
            lines
        });
        let fine = Bins([&xs, &ys]);
        let bins_met: usize = positions.iter().map(|at| self.bins.count_in(at.bounds)).sum();
        if fine.count() > MOST_ENTRIES_EACH * (bins_met + geometry.rects.len()).max(1) {
            let (left, right) = positions.split_at(positions.len() / 2);
            self.add_across(left, tile, geometry, method)?;
            return self.add_across(right, tile, geometry, method);
        }
        let measured = method.measure(geometry, tile, fine)?;
        let stride = self.bins.strides()[1];
        if let [only] = positions {
            let first = self.bins.bin_at(only.bounds);
            let columns = fine.strides()[1];
            let moved = |bin: usize| first + bin / columns * stride + bin % columns;
            self.add(
                measured.by_bin.into_iter().map(|(bin, area)| (moved(bin), area.times(only.count))),
            );
            return Ok(measured.sums);
        }
        let table = SummedAreas::new(fine, measured.by_bin);
        for position in positions {
            // Where each of the occurrence's bins begins and ends among the fine ones.
            let [columns, rows] = [0, 1].map(|axis| {
                let inner = lines_of(position, axis).map(|line| fine.lines_up_to(axis, line));
                [0].into_iter().chain(inner).chain([fine.0[axis].len() + 1]).collect::<Vec<_>>()
            });
            let first = self.bins.bin_at(position.bounds);
            for (row, &rows) in rows.array_windows().enumerate() {
                let areas = columns.array_windows().map(|&columns| table.within(columns, rows));
                self.add(
                    (first + row * stride..).zip(areas.map(|area| area.times(position.count))),
                );
            }
        }
        Ok(measured.sums)
    }
}
