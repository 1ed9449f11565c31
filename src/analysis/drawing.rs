//! Measuring flattened geometry: a sweep of its rectangles, corrected where it has wedges.

use std::borrow::Cow;

use rayon::prelude::*;

use super::AnalysisError;
use super::material::expression::Term;
use super::material::truth_table;
use super::slanted::booleans;
use super::slanted::patches::{Patch, patches};
use super::sums::{Fixed, Sums};
use crate::geometry::{Point, Rect};
use crate::layout::PlacedShape;
use crate::layout::trapezoid::Trapezoid;
use crate::sweep::area::Job;
use crate::sweep::area::boolean::Boolean;
use crate::sweep::strips::bins::Bins;
use crate::sweep::{Sweep, SweepError};

/// Geometry in groups, which a formula combines. Which shape a rectangle came from does not matter.
#[derive(Debug, Default)]
pub(super) struct Drawing<'a> {
    pub rects: Cow<'a, [Rect<i64>]>,
    /// The group of each rectangle. Empty for a union, which needs none.
    pub groups: Vec<u8>,
    /// The outline and group of each slanted shape.
    outlines: Vec<(Vec<Point>, u8)>,
    /// Each tagged with its shape among the `outlines`.
    wedges: Vec<(Trapezoid, u32)>,
}

/// How to measure a [`Drawing`].
pub(super) struct Method<'a> {
    sweep: &'a Sweep,
    formula: Vec<Term<u8>>,
    /// `None` for a union.
    truth: Option<Vec<bool>>,
    /// The box that rectangles are already clipped to, and wedges are not.
    pub clip: Rect<i64>,
    pub lines: Bins<'a>,
}

/// The totals of a window, and the area in those of its cells that have any.
///
/// A cell may come more than once. If there are no lines, there are no cells.
#[derive(Debug, Default)]
pub(super) struct Measured {
    pub sums: Sums,
    pub cells: Vec<(usize, Fixed)>,
}

impl Measured {
    /// Adds the figures of a place that lies in one cell.
    pub(super) fn add(&mut self, sums: Sums, place: Rect<i64>, lines: Bins<'_>) {
        self.sums = self.sums + sums;
        self.cells.extend((!lines.is_empty()).then(|| (lines.bin_at(place), sums.area)));
    }

    /// With each cell once. Figures are kept to the end, so they must not grow with the instances.
    pub(super) fn compacted(mut self) -> Self {
        self.cells.sort_unstable_by_key(|&(cell, _)| cell);
        let total = |same: &[(usize, Fixed)]| {
            (same[0].0, same.iter().fold(Fixed::default(), |sum, &(_, area)| sum + area))
        };
        Self { cells: self.cells.chunk_by(|a, b| a.0 == b.0).map(total).collect(), ..self }
    }

    pub(super) fn plus(mut self, mut other: Self) -> Self {
        self.cells.append(&mut other.cells);
        Self { sums: self.sums + other.sums, ..self }
    }
}

impl Drawing<'_> {
    /// Wedges are clipped only when they are measured.
    pub(super) fn clip(&mut self, bounds: Rect<i64>) {
        let clipped = |rect: &Rect<i64>| rect.intersection(bounds).filter(|rect| rect.has_area());
        let mut rects = self.rects.iter();
        self.groups.retain(|_| rects.next().and_then(clipped).is_some());
        self.rects = self.rects.iter().filter_map(clipped).collect();
    }

    pub(super) fn add_wedges(&mut self, shape: &PlacedShape<'_>, group: u8) {
        let index = self.outlines.len() as u32;
        self.wedges.extend(shape.wedges().map(|wedge| (wedge, index)));
        self.outlines.push((shape.outline(), group));
    }
}

impl<'a> Method<'a> {
    pub(super) fn new(
        sweep: &'a Sweep,
        formula: Vec<Term<u8>>,
        groups: u8,
        clip: Rect<i64>,
        lines: Bins<'a>,
    ) -> Self {
        Self {
            sweep,
            truth: (formula.len() > 1).then(|| truth_table(&formula, groups)),
            formula,
            clip,
            lines,
        }
    }

    pub(super) fn of_union(sweep: &'a Sweep, clip: Rect<i64>, lines: Bins<'a>) -> Self {
        Self::new(sweep, vec![Term::Operand(0)], 1, clip, lines)
    }

    pub(super) fn needs_groups(&self) -> bool {
        self.truth.is_some()
    }

    fn sweep(
        &self,
        rects: &[Rect<i64>],
        group_of: &[u8],
        window: Rect<i64>,
        lines: Bins<'_>,
    ) -> Result<Measured, SweepError> {
        let boolean = self.truth.as_deref().map(|truth| Boolean {
            truth,
            group_of,
            needs_perimeter: lines.is_empty(),
        });
        let crate::sweep::area::Measurement { size, by_bin: cells } =
            self.sweep.measure(&Job { rects, boolean, window, bins: lines })?;
        Ok(Measured {
            sums: size.into(),
            cells: cells.into_iter().map(|(cell, area)| (cell, area.into())).collect(),
        })
    }

    pub(super) fn measure(
        &self,
        drawing: Drawing<'_>,
        window: Rect<i64>,
    ) -> Result<Measured, AnalysisError> {
        let Drawing { rects, groups, outlines, wedges } = drawing;
        let mut measured = self.sweep(&rects, &groups, window, self.lines)?;
        let tagged = rects
            .iter()
            .enumerate()
            .map(|(index, &rect)| (rect, groups.get(index).map_or(0, |&group| group.into())));
        let patches = patches(window, wedges, tagged, self.lines, |group| group as u8)?;
        let corrections: Result<Vec<_>, SweepError> =
            patches.par_iter().map(|patch| self.correction(patch, &outlines)).collect();
        for (patch, correction) in patches.iter().zip(corrections?) {
            measured.add(correction, patch.window, self.lines);
        }
        Ok(measured)
    }

    /// The union of some rectangles, wherever they are.
    pub(super) fn measure_alone(&self, rects: &[Rect<i64>]) -> Result<Sums, SweepError> {
        Ok(self.sweep(rects, &[], Rect::plane(), Bins::NONE)?.sums)
    }

    /// The difference that its wedges make to a patch.
    fn correction(&self, patch: &Patch, outlines: &[(Vec<Point>, u8)]) -> Result<Sums, SweepError> {
        let mut shapes: Vec<usize> =
            patch.wedges.iter().map(|&(_, shape)| shape as usize).collect();
        shapes.dedup();
        let slanted: Vec<_> =
            shapes.into_iter().map(|shape| (&outlines[shape].0[..], outlines[shape].1)).collect();
        let (rects, groups): (Vec<_>, Vec<_>) =
            patch.rects.iter().map(|&(rect, group)| (rect, group as u8)).unzip();
        let without_wedges = self.sweep(&rects, &groups, patch.window, Bins::NONE)?.sums;
        Ok(booleans::measure(patch, &slanted, &self.formula, self.clip) - without_wedges)
    }
}
