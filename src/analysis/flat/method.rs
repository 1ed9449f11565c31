//! Measuring flattened geometry: a sweep of its rectangles, and of edges where any are slanted.

use super::FlatGeometry;
use super::slanted::{Patch, SlantedOverlay, abridged, patches};
use crate::analysis::AnalysisError;
use crate::analysis::plan::{Formula, Plan};
use crate::analysis::sums::BinnedSums;
use crate::analysis::tuning::Tuning;
use crate::geometry::Rect;
use crate::layout::trapezoid::Trapezoid;
use crate::parallel;
use crate::sweep::area::AreaInput;
use crate::sweep::area::boolean::Boolean;
use crate::sweep::boundary::{Outlines, Tangled};
use crate::sweep::pieces::check_count;
use crate::sweep::strips::bins::Bins;
use crate::sweep::{Sweep, SweepError};

/// The limit on crossings when a sweep of edges is only tried. Reaching it takes a tenth of a
/// second.
const MOST_CROSSINGS_TRIED: u64 = 1 << 19;
/// The limit on crossings when a sweep of edges is the only way. Reaching it takes 5 to 20 seconds.
pub(crate) const MOST_CROSSINGS_SWEPT: u64 = 1 << 24;

/// How to measure a [`FlatGeometry`].
pub(crate) struct Method<'a> {
    sweep: &'a Sweep,
    /// The formula's truth table, or `None` for a union.
    truth: Option<Vec<bool>>,
    /// The disjoint boxes to clip to. Rectangles arrive clipped to them, and slanted shapes do not.
    clips: Vec<Rect<i64>>,
    needs_perimeter: bool,
    rects_per_vertex: usize,
}

impl<'a> Method<'a> {
    /// Measures a formula of the plan. Without a formula it measures the union of some of the plan's
    /// shapes, which the boundary's layers are not among.
    pub(crate) fn new(
        plan: &Plan<'_>,
        formula: Option<&Formula>,
        tuning: &Tuning,
        sweep: &'a Sweep,
    ) -> Self {
        let clips = plan.clip_rects().filter(|_| formula.is_none());
        Self {
            sweep,
            truth: formula.filter(|it| !it.is_union()).map(|it| it.of_groups.truth_table()),
            clips: clips.map_or_else(|| vec![plan.scope()], Vec::from),
            needs_perimeter: true,
            rects_per_vertex: tuning.rects_per_vertex,
        }
    }

    pub(crate) fn without_perimeter(self) -> Self {
        Self { needs_perimeter: false, ..self }
    }

    pub(crate) fn measure(
        &self,
        geometry: &FlatGeometry<'_>,
        window: Rect<i64>,
        bins: Bins<'_>,
    ) -> Result<BinnedSums, AnalysisError> {
        if geometry.slanted.is_empty() {
            return Ok(self.sweep(&geometry.rects, &geometry.groups, window, bins)?);
        }
        let vertices: usize =
            geometry.slanted.iter().map(|(shape, _)| shape.vertices().len()).sum();
        check_count(vertices + geometry.rects.len())?;
        // An engine that cannot measure is refused, whether or not it is needed.
        self.sweep(&[], &[], window, Bins::NONE)?;
        let by_edges = |most_crossings| {
            let mut outlines = Outlines::with_capacity(vertices + 4 * geometry.rects.len());
            geometry
                .tagged_rects()
                .for_each(|(rect, group)| outlines.push(rect.vertices(), group, false));
            for (shape, group) in &geometry.slanted {
                outlines.push(shape.vertices(), *group, shape.is_tangled());
            }
            self.overlay(outlines, most_crossings).measure(window, bins)
        };
        // A sweep of edges pays for every crossing, even of two rectangles in a mesh. Patches avoid
        // that cost, but refuse a pile of slanted shapes, which only the sweep of edges can
        // measure.
        let has_few_rects = geometry.rects.len() <= self.rects_per_vertex * vertices;
        if has_few_rects && let Ok(measured) = by_edges(MOST_CROSSINGS_TRIED) {
            return Ok(measured);
        }
        match self.measure_in_patches(geometry, window, bins) {
            Err(AnalysisError::TooTangled { .. }) => {
                by_edges(MOST_CROSSINGS_SWEPT).map_err(too_tangled)
            }
            measured => measured,
        }
    }

    fn overlay(&self, outlines: Outlines, most_crossings: u64) -> SlantedOverlay<'_> {
        SlantedOverlay {
            outlines,
            truth: self.truth.as_deref(),
            clips: &self.clips,
            most_crossings,
        }
    }

    fn measure_in_patches(
        &self,
        geometry: &FlatGeometry<'_>,
        window: Rect<i64>,
        bins: Bins<'_>,
    ) -> Result<BinnedSums, AnalysisError> {
        let (mut rects, mut groups): (Vec<_>, Vec<_>) = geometry.tagged_rects().unzip();
        let mut wedges: Vec<(Trapezoid, u32)> = Vec::new();
        for ((shape, group), number) in geometry.slanted.iter().zip(0..) {
            wedges.extend(shape.wedges().map(|wedge| (wedge, number)));
            // Rounded parts only approximate the shape, so all of its box needs correcting.
            if shape.has_rounded_parts() {
                wedges.push((shape.bounds().into(), number));
                continue;
            }
            let clipped = shape
                .rects()
                .flat_map(|rect| self.clips.iter().filter_map(move |clip| clip.intersection(rect)));
            rects.extend(clipped.filter(|rect| rect.has_area()));
            groups.resize(rects.len(), *group);
        }
        check_count(rects.len())?;
        let measured = self.sweep(&rects, &groups, window, bins)?;
        let tagged = rects.iter().copied().zip(groups.iter().map(|&group| group.into()));
        let patches = patches(window, wedges, tagged, |group| group as u8)?;
        let corrections = parallel::map(&patches, |patch| self.correction(patch, geometry, bins));
        corrections.into_iter().try_fold(measured, |all, correction| Ok(all.plus(correction?)))
    }

    fn sweep(
        &self,
        rects: &[Rect<i64>],
        group_of: &[u8],
        window: Rect<i64>,
        bins: Bins<'_>,
    ) -> Result<BinnedSums, SweepError> {
        let needs_perimeter = self.needs_perimeter;
        let boolean = self
            .truth
            .as_deref()
            .map(|truth| Boolean { needs_perimeter, ..Boolean::new(truth, group_of) });
        let found = self.sweep.measure(&AreaInput { rects, boolean, window, bins })?;
        let by_bin = found.by_bin.into_iter().map(|(bin, area)| (bin, area.into())).collect();
        Ok(BinnedSums { sums: found.sums.into(), by_bin })
    }

    /// The amount by which the wedges in a patch change its sums.
    fn correction(
        &self,
        patch: &Patch,
        geometry: &FlatGeometry<'_>,
        bins: Bins<'_>,
    ) -> Result<BinnedSums, AnalysisError> {
        let (rects, groups): (Vec<_>, Vec<_>) =
            patch.rects.iter().map(|&(rect, group)| (rect, group as u8)).unzip();
        let mut outlines = Outlines::default();
        rects
            .iter()
            .zip(&groups)
            .for_each(|(rect, &group)| outlines.push(rect.vertices(), group, false));
        for same in patch.wedges.chunk_by(|a, b| a.1 == b.1) {
            let (shape, group) = &geometry.slanted[same[0].1 as usize];
            outlines.push(
                abridged(shape.vertices(), patch.surroundings()),
                *group,
                shape.is_tangled(),
            );
        }
        let exact = self
            .overlay(outlines, MOST_CROSSINGS_SWEPT)
            .measure(patch.window, bins)
            .map_err(too_tangled)?;
        Ok(exact.plus(self.sweep(&rects, &groups, patch.window, bins)?.negated()))
    }
}

pub(crate) fn too_tangled(_: Tangled) -> AnalysisError {
    AnalysisError::TooTangled { most: MOST_CROSSINGS_SWEPT as usize }
}
