//! The tiles that fill is packed and shared out in.
//!
//! No shape crosses from one tile to the next, so tiles are packed in parallel. They end on the edges
//! of the density windows where they can, and are otherwise a whole number of the largest slots long.

use super::rule::Steps;
use crate::analysis::AnalysisError;
use crate::geometry::{Interval, Rect};
use crate::sweep::strips::bins::Bins;

/// A tile is about as long as so many of the largest slots. It is longer, within these bounds, if a
/// density window would otherwise have more than [`TILES_PER_WINDOW`] along its side.
const SLOTS_PER_TILE: [i64; 2] = [16, 1024];
const TILES_PER_WINDOW: u64 = 10;
/// The edge of a density window ends no tile that would be shorter than so many slots.
const FEWEST_SLOTS: i64 = 4;

/// Tiles are numbered row by row.
pub(super) struct Tiles {
    /// Where the columns and the rows begin, and where the last ones end.
    cuts: [Vec<i64>; 2],
}

impl Tiles {
    /// `windows` has the edges of the density windows, whose side is `window`. The cuts between those
    /// edges are moved by the `offset`.
    pub(super) fn new(
        region: Rect<i64>,
        (windows, window): (Bins<'_>, u64),
        (steps, offset): (Steps, i64),
        most: u64,
    ) -> Result<Self, AnalysisError> {
        let pitch = steps.pitch();
        let slots = (window / TILES_PER_WINDOW) as i64 / pitch;
        let side = pitch * slots.clamp(SLOTS_PER_TILE[0], SLOTS_PER_TILE[1]);
        let counts = [0, 1].map(|axis| region.along(axis).length().div_ceil(side as u64));
        // Sums of coordinates and lengths must not overflow either.
        if counts[0].saturating_mul(counts[1]) > most
            || !Rect::new(0, 0, 0, 0).grown(1 << 61).encloses(region)
        {
            let reason =
                format!("the region is too large for its fill: it needs over {most} tiles");
            return Err(AnalysisError::Inapplicable { reason });
        }
        let along = |axis: usize| {
            let (span, mut cuts) = (region.along(axis), Vec::new());
            let mut start = span.low();
            for end in
                windows.0[axis].iter().copied().filter(|&it| it < span.high()).chain([span.high()])
            {
                if end < span.high() && (end - start).min(span.high() - end) < FEWEST_SLOTS * pitch
                {
                    continue;
                }
                let (slots, count) = ((end - start) / pitch, (end - start + side / 2) / side);
                let inner = |at: i64| steps.up(start + offset % pitch) + at * slots / count * pitch;
                cuts.extend([start].into_iter().chain((1..count).map(inner)));
                start = end;
            }
            cuts.push(start);
            cuts
        };
        Ok(Self { cuts: [along(0), along(1)] })
    }

    pub(super) fn lines(&self) -> Bins<'_> {
        Bins([&self.cuts[0], &self.cuts[1]])
    }

    fn spans(&self, axis: usize) -> impl Iterator<Item = Interval<i64>> {
        self.cuts[axis].windows(2).map(|ends| Interval::ordered(ends[0], ends[1]))
    }

    pub(super) fn boxes(&self) -> impl Iterator<Item = Rect<i64>> {
        self.spans(1).flat_map(|y| self.spans(0).map(move |x| Rect::from_intervals(x, y)))
    }

    /// Each tile that a box overlaps, with the share of the tile that lies in the box.
    pub(super) fn under(&self, bounds: Rect<i64>) -> impl Iterator<Item = (usize, f64)> {
        let along = move |axis: usize| {
            let (cuts, span) = (&self.cuts[axis], bounds.along(axis));
            let first = cuts.partition_point(|&cut| cut <= span.low()).saturating_sub(1);
            let ends = (first..).zip(cuts[first..].windows(2));
            ends.take_while(move |(_, ends)| ends[0] < span.high()).map(move |(at, ends)| {
                let within = span.clamp(ends[1]) - span.clamp(ends[0]);
                (at, within as f64 / (ends[1] - ends[0]) as f64)
            })
        };
        let (columns, stride) = (along(0), self.cuts[0].len() - 1);
        along(1).flat_map(move |(row, y)| {
            columns.clone().map(move |(column, x)| (row * stride + column, x * y))
        })
    }
}
