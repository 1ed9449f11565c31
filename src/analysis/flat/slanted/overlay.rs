//! The true area and boundary of slanted shapes and the rectangles among them, by a sweep of their
//! edges.

use super::integral::Integral;
use crate::analysis::sums::BinnedSums;
use crate::geometry::{Interval, Point, Rect};
use crate::parallel;
use crate::sweep::boundary::{Outlines, Tangled};
use crate::sweep::strips::bins::Bins;
use crate::sweep::strips::plan::spread_sample;

/// Every strip passes over all vertices to find its own, so they are few and large.
const VERTICES_PER_STRIP: usize = 4096;
const MOST_STRIPS: usize = 16;
const SAMPLES_PER_STRIP: usize = 16;
const CROSSINGS_PER_VERTEX: u64 = 16;
/// The group of the clipping boxes. No operand has it.
const CLIP: u8 = 15;

/// Outlines, and the boolean function that makes a region of them.
pub(crate) struct SlantedOverlay<'a> {
    /// Each outline is tagged with its group, which is its operand.
    pub outlines: Outlines,
    /// The truth table, indexed by set of groups. `None` for their union.
    pub truth: Option<&'a [bool]>,
    /// The boxes to whose union the region is clipped.
    pub clips: &'a [Rect<i64>],
    /// The limit on crossings, beyond a few for each vertex. The strips share it evenly.
    pub most_crossings: u64,
}

impl SlantedOverlay<'_> {
    pub(crate) fn measure(
        mut self,
        window: Rect<i64>,
        bins: Bins<'_>,
    ) -> Result<BinnedSums, Tangled> {
        let Some(window) = self.outlines.bounds().and_then(|bounds| bounds.intersection(window))
        else {
            return Ok(BinnedSums::default());
        };
        let surroundings = window.grown(1);
        let is_clipped = !self.clips.iter().any(|clip| clip.encloses(surroundings));
        let clips = self.clips.iter().filter_map(|clip| clip.intersection(surroundings));
        clips
            .filter(|_| is_clipped)
            .for_each(|clip| self.outlines.push(clip.vertices(), CLIP, false));
        let is_inside = |groups: usize| {
            let operands = groups & !(1 << CLIP);
            self.truth.map_or(operands != 0, |truth| truth[operands])
                && (operands != groups) == is_clipped
        };

        let strips = strips(&self.outlines, window.x());
        let allowed = self.most_crossings + CROSSINGS_PER_VERTEX * self.outlines.len() as u64;
        let measured = parallel::map(&strips, |&columns| {
            let mut integral = Integral::new(window.with(0, columns), bins);
            let most = allowed / strips.len() as u64;
            self.outlines.boundary(columns, most, is_inside, |stretch| integral.add(stretch))?;
            Ok(integral.finish())
        });
        measured.into_iter().try_fold(BinnedSums::default(), |all, strip| Ok(all.plus(strip?)))
    }
}

/// Divides a window into columns with about equally many vertices. The columns do not depend on the
/// number of threads, so neither does rounding.
fn strips(outlines: &Outlines, columns: Interval<i64>) -> Vec<Interval<i64>> {
    let most = MOST_STRIPS.min(outlines.len() / VERTICES_PER_STRIP);
    let sample = spread_sample(outlines.len() as u64, most * SAMPLES_PER_STRIP);
    let xs = sample.map(|vertex| outlines.vertex(vertex as usize)[0]);
    let mut xs: Vec<i64> = xs.filter(|&x| columns.contains(x)).collect();
    xs.sort_unstable();
    let cuts = xs.into_iter().step_by(SAMPLES_PER_STRIP).skip(1);
    let mut firsts: Vec<i64> =
        [columns.low()].into_iter().chain(cuts).chain([columns.high() + 1]).collect();
    firsts.dedup();
    firsts.array_windows().map(|&[first, next]| Interval::ordered(first, next - 1)).collect()
}

/// Drops the vertices that make no difference within `bounds`: those that lie, with both their
/// neighbours, beyond one of its sides. Clipping would move slanted edges off their lines.
pub(crate) fn abridged(outline: impl Iterator<Item = Point>, bounds: Rect<i64>) -> Vec<Point> {
    let [x0, y0, x1, y1] = bounds.corners();
    let beyond = |[x, y]: Point| {
        u8::from(x < x0) | u8::from(x > x1) << 1 | u8::from(y < y0) << 2 | u8::from(y > y1) << 3
    };
    let mut kept: Vec<Point> = Vec::new();
    for vertex in outline {
        while let [.., before, last] = kept[..]
            && beyond(before) & beyond(last) & beyond(vertex) != 0
        {
            kept.pop();
        }
        kept.push(vertex);
    }
    kept
}
