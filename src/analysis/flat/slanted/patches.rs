//! Finding the small patches of a tile in which slanted edges matter.
//!
//! Away from the wedges of slanted shapes, the rectangles alone give the right answer. The patches
//! are disjoint windows that together hold all wedges. Each has few enough wedges and rectangles
//! for a slow method.

use std::collections::BTreeSet;

use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};

use crate::analysis::AnalysisError;
use crate::geometry::{Rect, Touch};
use crate::layout::tangle;
use crate::layout::trapezoid::Trapezoid;

/// The limit on a patch's wedges, of which every pair is compared. On the SRAM of the benchmarks,
/// anything from 8 to 64 is equally fast.
const MOST_WEDGES: usize = 24;
/// The most distinct coordinates of rectangles inside a patch, which bounds their crossings.
const MOST_LEVELS: usize = 64;

/// Wedges and rectangles, each with a tag of the caller's.
#[derive(Clone, Debug)]
pub(crate) struct Patch {
    /// The integer points that belong to this patch and to no other.
    pub window: Rect<i64>,
    pub wedges: Vec<(Trapezoid, u32)>,
    /// Clipped to the [`surroundings`](Self::surroundings).
    pub rects: Vec<(Rect<i64>, u32)>,
}

/// The patches within `window`.
///
/// Of rectangles that are equal within a patch and have the same `kind`, only one is kept.
pub(crate) fn patches(
    window: Rect<i64>,
    wedges: Vec<(Trapezoid, u32)>,
    rects: impl Iterator<Item = (Rect<i64>, u32)>,
    kind: impl Fn(u32) -> u8,
) -> Result<Vec<Patch>, AnalysisError> {
    // The wedges alone are clustered first, so that only rectangles near a cluster are looked at twice.
    let whole = Patch { window, wedges, rects: Vec::new() }.part(window);
    let mut clusters = subdivided(whole.into_iter().collect(), &kind);
    let Some(hull) = clusters.iter().map(|cluster| cluster.window).reduce(Rect::hull) else {
        return Ok(Vec::new());
    };
    if clusters.iter().any(Patch::is_tangled) {
        return Err(AnalysisError::TooTangled { most: tangle::MOST_CROSSINGS });
    }
    let boxes = clusters.iter().enumerate().map(|(index, cluster)| {
        GeomWithData::new(Rectangle::from(cluster.window.float_envelope()), index)
    });
    let tree = RTree::bulk_load(boxes.collect());
    for (rect, tag) in rects.filter(|(rect, _)| rect.meets(hull, Touch::Corner)) {
        tree.locate_in_envelope_intersecting(rect.float_envelope())
            .for_each(|found| clusters[found.data].rects.push((rect, tag)));
    }
    Ok(subdivided(
        clusters.iter().filter_map(|cluster| cluster.part(cluster.window)).collect(),
        &kind,
    ))
}

fn subdivided(mut pending: Vec<Patch>, kind: &impl Fn(u32) -> u8) -> Vec<Patch> {
    let mut done = Vec::new();
    while let Some(mut patch) = pending.pop() {
        if patch.rects.len() > MOST_LEVELS {
            patch.rects.sort_unstable_by_key(|&(rect, tag)| (rect.corners(), kind(tag)));
            patch.rects.dedup_by_key(|&mut (rect, tag)| (rect, kind(tag)));
        }
        match patch.halves() {
            Some(halves) => pending.extend(halves.into_iter().flatten()),
            None => done.push(patch),
        }
    }
    done
}

impl Patch {
    fn is_tangled(&self) -> bool {
        self.wedges.len() >= tangle::FEWEST_EDGES && {
            let edges: BTreeSet<_> =
                self.wedges.iter().flat_map(|(wedge, _)| wedge.slanted_edges()).collect();
            tangle::is_tangled(edges.into_iter())
        }
    }

    /// The box whose geometry determines the boundary within the window.
    pub(crate) fn surroundings(&self) -> Rect<i64> {
        self.window.plus(Rect::new(-1, -1, 2, 2))
    }

    /// The patch for a part of the window, shrunk to its wedges. `None` if the part has no wedges.
    fn part(&self, window: Rect<i64>) -> Option<Self> {
        let closed = window.plus(Rect::new(0, 0, 1, 1));
        let mut wedges = Vec::new();
        let mut hull = None::<Rect<i64>>;
        for &(wedge, tag) in &self.wedges {
            if let Some(bounds) = wedge.bounds_within(closed) {
                hull = Some(hull.unwrap_or(bounds).hull(bounds));
                wedges.push((wedge, tag));
            }
        }
        let mut part = Self { window: hull?.intersection(window)?, wedges, rects: Vec::new() };
        let window = part.window;
        let surroundings = part.surroundings();
        let meeting = self.rects.iter().filter(|(rect, _)| rect.meets(window, Touch::Corner));
        part.rects.extend(
            meeting.filter_map(|&(rect, tag)| Some((rect.intersection(surroundings)?, tag))),
        );
        Some(part)
    }

    fn cut(&self, axis: usize, at: i64) -> [Option<Self>; 2] {
        self.window.halves(axis, at).map(|half| self.part(half))
    }

    /// The median of the coordinates at which the window can be cut.
    fn median(&self, axis: usize, coordinates: impl Iterator<Item = i64>) -> Option<(i64, usize)> {
        let range = self.window.along(axis);
        let mut inside: Vec<i64> =
            coordinates.filter(|&at| range.low() < at && at <= range.high()).collect();
        inside.sort_unstable();
        inside.dedup();
        Some((*inside.get(inside.len() / 2)?, inside.len()))
    }

    fn halves(&self) -> Option<[Option<Self>; 2]> {
        let longer = self.window.longer_axis();
        let axes = [longer, 1 - longer];
        if self.wedges.len() > MOST_WEDGES {
            // Long parallel wedges would lie in both halves, again and again.
            let pays = |halves: &[Option<Self>; 2]| {
                let [low, high] =
                    halves.each_ref().map(|half| half.as_ref().map_or(0, |half| half.wedges.len()));
                low.max(high) < self.wedges.len() && 5 * (low + high) <= 7 * self.wedges.len()
            };
            let ends = |axis| {
                self.wedges
                    .iter()
                    .map(move |(wedge, _)| wedge.bounds().along(axis))
                    .flat_map(|range| [range.low(), range.high() + 1])
            };
            if let Some(halves) = axes
                .into_iter()
                .filter_map(|axis| Some(self.cut(axis, self.median(axis, ends(axis))?.0)))
                .find(pays)
            {
                return Some(halves);
            }
        }
        let ends = |axis| {
            self.rects
                .iter()
                .map(move |(rect, _)| rect.along(axis))
                .flat_map(|range| [range.low(), range.high()])
        };
        let medians = axes.map(|axis| self.median(axis, ends(axis)));
        let levels: usize = medians.iter().flatten().map(|&(_, count)| count).sum();
        let (axis, (at, _)) =
            axes.into_iter().zip(medians).find_map(|(axis, median)| Some((axis, median?)))?;
        // Each half would cross the same wedges again, so a patch with many wedges may have more levels.
        let most = (4 * self.wedges.len()).clamp(MOST_LEVELS, 32 * MOST_LEVELS);
        (levels > most).then(|| self.cut(axis, at))
    }
}
