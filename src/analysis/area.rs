//! The size of a material, as a whole or cell by cell.

use rayon::prelude::*;

use super::drawing::{Drawing, Measured, Method};
use super::material::expression::{Operator, Term};
use super::repeats::{Scheme, Step};
use super::sums::{Fixed, Sums};
use super::{AnalysisError, Material, Size, loners};
use crate::geometry::Rect;
use crate::layout::stamp::{Imprint, Patchwork};
use crate::sweep::Sweep;
use crate::sweep::pieces::check_size;
use crate::sweep::strips::bins::Bins;

impl Material<'_> {
    /// The area and perimeter, slanted shapes included. Geometry that repeats is swept once.
    ///
    /// Figures are exact for Manhattan shapes, and so are areas with edges at 45°. Where other
    /// edges cross, the point is off by at most 2<sup>-27</sup> of the size of the shapes that meet
    /// there. At most O(n log n) for n flattened rectangles.
    ///
    /// ```
    /// # use rectsweep::{Rect, Sweep, analysis::*, format::from_rects};
    /// let layout = from_rects([("m", Rect::new(0, 0, 4, 4)), ("m", Rect::new(2, 2, 6, 6))])?;
    /// let top = layout.top(None)?;
    /// assert_eq!(Material::new(&top, "m")?.size(&Sweep::new())?.area(), 28);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// As [`Sweep::union_area`], or if a limit is passed. An expression other than a union needs
    /// [`Engine::Auto`](crate::Engine::Auto) or [`Engine::Heap`](crate::Engine::Heap).
    pub fn size(&self, sweep: &Sweep) -> Result<Size, AnalysisError> {
        Ok(sweep.run(|| self.measure(sweep, Bins::NONE))?.0.size())
    }

    /// The totals, and the area in each cell between the lines, row by row.
    pub(super) fn measure(
        &self,
        sweep: &Sweep,
        lines: Bins<'_>,
    ) -> Result<(Sums, Vec<Fixed>), AnalysisError> {
        let (mut formula, mut groups) = (self.formula.clone(), self.group_count());
        if self.region.as_ref().is_some_and(|region| region.outline.is_some()) {
            formula.extend([Term::Operand(groups), Term::Apply(Operator::Intersection)]);
            groups += 1;
        }
        let method = Method::new(sweep, formula, groups, self.scope(), lines);
        let Scheme { steps, wholes, work } = Scheme::plan(self, lines)?;
        let take = |step: &Step| match *step {
            Step::Sweep(window, [likely, most]) => {
                let measure = |window| self.measure_tile(window, &method);
                self.fold_within(window, most, likely / work, measure, |low, high, _| {
                    Measured::plus(low, high)
                })
            }
            Step::Add(_) => Ok(Measured::default()),
        };
        let mut results = steps.par_iter().map(take).collect::<Result<Vec<_>, _>>()?;
        for (index, step) in steps.iter().enumerate() {
            if let Step::Add(parts) = step {
                results[index].sums = parts.iter().flatten().map(|&part| results[part].sums).sum();
            }
        }

        let (mut total, mut cells) = (Sums::default(), vec![Fixed::default(); lines.count()]);
        for (step, cell) in wholes {
            let Measured { sums, cells: by_cell } = &results[step];
            total = total + *sums;
            let in_one = cell.map(|cell| [(cell, sums.area)]);
            in_one
                .as_ref()
                .map_or(&by_cell[..], |one| one)
                .iter()
                .for_each(|&(cell, area)| cells[cell] = cells[cell] + area);
        }
        Ok((total, cells))
    }

    pub(super) fn measure_tile(
        &self,
        window: Rect<i64>,
        method: &Method<'_>,
    ) -> Result<Measured, AnalysisError> {
        let (mut drawing, mut imprints, mut slanted_bounds) =
            (Drawing::default(), Vec::new(), Vec::new());
        for (layer, group) in self.layers_and_region() {
            // The layers of nets are one operand here.
            let group = if self.is_union() && group < self.group_count() { 0 } else { group };
            layer.visit_patchwork(window, |part| match part {
                Patchwork::Boxes(boxes) if drawing.rects.is_empty() => drawing.rects = boxes.into(),
                Patchwork::Boxes(boxes) => drawing.rects.to_mut().extend(boxes),
                Patchwork::Stamp(imprint) if imprint.rects.len() > 1 && !method.needs_groups() => {
                    imprints.push(imprint)
                }
                Patchwork::Stamp(imprint) => stamp(imprint, window, &mut drawing),
                Patchwork::Shape(shape) => {
                    drawing.rects.to_mut().extend(shape.rects());
                    if shape.is_slanted() {
                        drawing.add_wedges(&shape, group);
                        slanted_bounds.push(shape.bounds());
                    }
                }
            });
            if method.needs_groups() {
                drawing.groups.resize(drawing.rects.len(), group);
            }
        }
        let loners =
            loners::take(&mut imprints, &[&drawing.rects, &slanted_bounds], window, method)?;
        if !imprints.is_empty() {
            drawing
                .rects
                .to_mut()
                .reserve(imprints.iter().map(|imprint| imprint.rects.len()).sum());
        }
        imprints.into_iter().for_each(|imprint| stamp(imprint, window, &mut drawing));
        // Rectangles may pass the window, but not the region, whose border is an edge.
        if !method.clip.encloses(window.grown(1)) {
            drawing.clip(method.clip);
        }
        check_size(drawing.rects.len())?;
        Ok(method.measure(drawing, window)?.plus(loners).compacted())
    }
}

#[inline]
fn stamp(imprint: Imprint<'_>, window: Rect<i64>, drawing: &mut Drawing<'_>) {
    let rects = imprint.rects.iter().map(|&rect| imprint.placing.rect(rect));
    if window.encloses(imprint.bounds) {
        drawing.rects.to_mut().extend(rects);
    } else {
        drawing.rects.to_mut().extend(rects.filter(|rect| rect.meets_at_all(window)));
    }
}
