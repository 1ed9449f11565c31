//! The pairs of parallel edges that face each other across a short gap, which is what a check of
//! width, space or enclosure looks for.
//!
//! The line sweeps across the edges. Its status is a row of buckets along the line, each with a list
//! of the edges that the line has passed there, the latest first. An edge looks back through the
//! lists beside it until the gap is too wide, so nothing is ever removed. A bucket is about as long
//! as the average edge, and the sweep takes O(n + k) steps for k pairs if the lengths are alike.

use std::ops::ControlFlow;

use super::strips::radix::Sorter;

/// An edge parallel to the sweep line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Side {
    /// Where the line meets it.
    pub at: i64,
    pub low: i64,
    pub high: i64,
    /// A number of the caller's.
    pub tag: u32,
}

/// Edges in the order in which the line meets them.
#[derive(Debug, Default)]
pub(crate) struct Sides {
    all: Vec<Side>,
    /// The least and the greatest end.
    ends: [i64; 2],
    total_length: u128,
}

/// A place in a bucket's list.
#[derive(Clone, Copy)]
struct Link {
    at: i64,
    side: u32,
    /// The position of the link to the edge before. It means nothing if `side` is `NONE`.
    earlier: u32,
}

const NONE: u32 = u32::MAX;

impl Sides {
    /// Sorts the edges, in O(n).
    pub(crate) fn new(sides: &[Side]) -> Self {
        let (mut ends, mut total_length) = ([i64::MAX, i64::MIN], 0);
        let places = Vec::from_iter(sides.iter().map(|side| {
            ends = [ends[0].min(side.low), ends[1].max(side.high)];
            total_length += u128::from(side.high.abs_diff(side.low));
            side.at
        }));
        let all = Sorter::default().sort(&places).map(|(_, index)| sides[index as usize]).collect();
        Self { all, ends, total_length }
    }

    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = Side> {
        self.all.iter().copied()
    }

    /// Reports each of these edges with each edge of `ahead` that lies from 0 to `most_gap` further
    /// on, and at most `most_offset` beyond either of its ends.
    #[inline]
    pub(crate) fn facing<B>(
        &self,
        ahead: &Self,
        [most_gap, most_offset]: [i64; 2],
        mut report: impl FnMut(Side, Side) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        if self.all.is_empty() || ahead.all.is_empty() {
            return ControlFlow::Continue(());
        }
        let [least, greatest] = self.ends;
        let count = (self.all.len() + ahead.all.len()) as u128;
        let mean = (self.total_length + ahead.total_length) / count + most_offset as u128;
        let length = mean.max(u128::from(greatest.abs_diff(least)) / count);
        let shift = (length.max(1).ilog2() + 1).min(u64::BITS - 1);
        let bucket = |end: i64| (end.clamp(least, greatest).abs_diff(least) >> shift) as usize;

        let empty = Link { at: i64::MIN, side: NONE, earlier: 0 };
        let mut latest = vec![empty; bucket(greatest) + 1];
        let mut links = Vec::with_capacity(2 * self.all.len());
        let mut passed = 0;
        for &side in &ahead.all {
            let from = side.at.saturating_sub(most_gap);
            while let Some(behind) = self.all.get(passed).filter(|behind| behind.at <= side.at) {
                if behind.at >= from {
                    for link in &mut latest[bucket(behind.low)..=bucket(behind.high)] {
                        links.push(*link);
                        let earlier = links.len() as u32 - 1;
                        *link = Link { at: behind.at, side: passed as u32, earlier };
                    }
                }
                passed += 1;
            }
            let low = side.low.saturating_sub(most_offset);
            let high = side.high.saturating_add(most_offset);
            let buckets = bucket(low)..bucket(high) + 1;
            for (index, mut link) in buckets.clone().zip(latest[buckets].iter().copied()) {
                while link.at >= from && link.side != NONE {
                    let behind = self.all[link.side as usize];
                    // A pair may share several buckets, and is reported in the first.
                    if (behind.low <= high) & (low <= behind.high)
                        && bucket(low.max(behind.low)) == index
                    {
                        report(behind, side)?;
                    }
                    link = links[link.earlier as usize];
                }
            }
        }
        ControlFlow::Continue(())
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;

    #[test]
    fn the_sweep_finds_the_pairs_that_a_double_loop_does() {
        let mut total = 0;
        for seed in 0..500 {
            let mut random = Rng::with_seed(seed);
            let origin = [0, i64::MIN, i64::MAX - 80][seed as usize % 3];
            let [behind, ahead] = [(); 2].map(|()| {
                let side = |tag| {
                    let [at, low] = [origin + random.i64(0..12), origin + random.i64(0..40)];
                    let longest = if random.u8(..8) == 0 { 40 } else { 4 };
                    Side { at, low, high: low + random.i64(1..longest), tag }
                };
                Vec::from_iter((0..seed as u32 % 70).map(side))
            });
            let [gap, offset] = [random.i64(0..5), random.i64(0..5)];
            let mut found = Vec::new();
            _ = Sides::new(&behind).facing(&Sides::new(&ahead), [gap, offset], |a, b| {
                found.push([a.tag, b.tag]);
                ControlFlow::<()>::Continue(())
            });
            found.sort_unstable();
            let all = behind.iter().flat_map(|a| ahead.iter().map(move |b| (a, b)));
            let near = all.filter(|(a, b)| {
                (0..=gap).contains(&(b.at - a.at))
                    && a.low.max(b.low) - a.high.min(b.high) <= offset
            });
            assert_eq!(found, Vec::from_iter(near.map(|(a, b)| [a.tag, b.tag])), "seed {seed}");
            total += found.len();
        }
        assert!(total > 10_000);
    }
}
