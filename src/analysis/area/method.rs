//! Measuring flattened geometry: a sweep of its rectangles, corrected where it has wedges.

use crate::analysis::hierarchy::Soup;
use crate::analysis::material::expression::{Term, truth_table};
use crate::analysis::slanted::{Overlay, Patch, patches};
use crate::analysis::sums::{Fixed, Sums};
use crate::analysis::{AnalysisError, Material, Region};
use crate::geometry::Rect;
use crate::parallel;
use crate::sweep::area::Job;
use crate::sweep::area::boolean::Boolean;
use crate::sweep::strips::bins::Bins;
use crate::sweep::{Sweep, SweepError};

/// How to measure a [`Soup`].
pub(crate) struct Method<'a> {
    sweep: &'a Sweep,
    formula: Vec<Term<u8>>,
    /// `None` for a union.
    truth: Option<Vec<bool>>,
    /// The disjoint boxes that rectangles are already clipped to, and wedges are not.
    clips: Vec<Rect<i64>>,
    needs_perimeter: bool,
}

/// The sums within a window, and areas that add up to those in its bins, if there are several.
#[derive(Debug, Default)]
pub(crate) struct Measured {
    pub sums: Sums,
    pub by_bin: Vec<(usize, Fixed)>,
}

impl<'a> Method<'a> {
    /// For the soup of a material's tiles.
    pub(crate) fn of(material: &Material<'_>, sweep: &'a Sweep) -> Self {
        let formula = material.formula_within_region();
        let truth = (formula.len() > 1).then(|| truth_table(&formula));
        Self { sweep, formula, truth, clips: vec![material.scope()], needs_perimeter: true }
    }

    /// For the union of some of a material's shapes, which holds nothing of its region's layers.
    pub(crate) fn of_union(material: &Material<'_>, sweep: &'a Sweep) -> Self {
        let formula = vec![Term::Operand(0)];
        let of_region = material.region().and_then(Region::rects);
        let clips = of_region.map_or_else(|| vec![material.scope()], Vec::from);
        Self { sweep, formula, truth: None, clips, needs_perimeter: true }
    }

    pub(crate) fn without_perimeter(self) -> Self {
        Self { needs_perimeter: false, ..self }
    }

    pub(crate) fn measure(
        &self,
        soup: &Soup<'_>,
        window: Rect<i64>,
        bins: Bins<'_>,
    ) -> Result<Measured, AnalysisError> {
        let mut measured = self.sweep(&soup.rects, &soup.groups, window, bins)?;
        let group_of = |index: usize| soup.groups.get(index).map_or(0, |&group| group.into());
        let tagged = soup.rects.iter().enumerate().map(|(index, &rect)| (rect, group_of(index)));
        let patches = patches(window, soup.wedges.clone(), tagged, bins, |group| group as u8)?;
        let corrections = parallel::map(&patches, |patch| self.correction(patch, soup, bins));
        for correction in corrections {
            let mut correction = correction?;
            measured.sums = measured.sums + correction.sums;
            measured.by_bin.append(&mut correction.by_bin);
        }
        Ok(measured)
    }

    fn sweep(
        &self,
        rects: &[Rect<i64>],
        group_of: &[u8],
        window: Rect<i64>,
        bins: Bins<'_>,
    ) -> Result<Measured, SweepError> {
        let needs_perimeter = self.needs_perimeter;
        let boolean =
            self.truth.as_deref().map(|truth| Boolean { truth, group_of, needs_perimeter });
        let found = self.sweep.measure(&Job { rects, boolean, window, bins })?;
        let by_bin = found.by_bin.into_iter().map(|(bin, area)| (bin, area.into())).collect();
        Ok(Measured { sums: found.size.into(), by_bin })
    }

    /// The difference that its wedges make to a patch.
    fn correction(
        &self,
        patch: &Patch,
        soup: &Soup<'_>,
        bins: Bins<'_>,
    ) -> Result<Measured, SweepError> {
        let (rects, groups): (Vec<_>, Vec<_>) =
            patch.rects.iter().map(|&(rect, group)| (rect, group as u8)).unzip();
        let swept = self.sweep(&rects, &groups, patch.window, bins)?;
        let overlay = Overlay::new(patch, &soup.outlines, &self.formula, &self.clips);
        let taken = swept.by_bin.into_iter().map(|(bin, area)| (bin, Fixed::default() - area));
        let parts = bins.parts_of(patch.window).filter(|_| !bins.is_empty());
        let given = parts.map(|part| (bins.bin_at(part), overlay.within(part).area));
        let sums = overlay.within(patch.window) - swept.sums;
        Ok(Measured { sums, by_bin: taken.chain(given).collect() })
    }
}
