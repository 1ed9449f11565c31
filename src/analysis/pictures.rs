//! What a picture of a material needs: its shapes if they are few, and otherwise areas by pixel.

use super::components::join;
use super::components::seams::Seams;
use super::drawing::Method;
use super::tiling::concatenated;
use super::{AnalysisError, Material};
use crate::geometry::Rect;
use crate::layout::PlacedShape;
use crate::sweep::Sweep;
use crate::sweep::strips::bins::Bins;

impl<'a> Material<'a> {
    /// The shapes that meet a window, unless they are more than `most` or would not show the
    /// material as it is.
    pub(crate) fn few_shapes_in(
        &self,
        window: Rect<i64>,
        most: usize,
    ) -> Option<Vec<PlacedShape<'a>>> {
        let is_plain = self.is_union()
            && self
                .region
                .as_ref()
                .is_none_or(|region| region.outline.is_none() && region.bounds() == window);
        if !is_plain || !self.fits_a_tile(window) {
            return None;
        }
        let mut shapes = Vec::new();
        for source in &self.sources {
            source
                .layer
                .visit(window, |shape| shapes.extend((shapes.len() <= most).then_some(shape)));
        }
        (shapes.len() <= most).then_some(shapes)
    }

    /// The area in each cell between lines along x and y, row by row.
    pub(crate) fn areas_between(
        &self,
        [xs, ys]: &[Vec<i64>; 2],
        sweep: &Sweep,
    ) -> Result<impl Iterator<Item = f64>, AnalysisError> {
        let (whole, cells) = self.measure(sweep, Bins([xs, ys]))?;
        Ok((if cells.len() == 1 { vec![whole.area] } else { cells })
            .into_iter()
            .map(|area| area.rounded().to_f64()))
    }

    /// For a window that has [few shapes](Self::few_shapes_in), and holds the whole material.
    pub(crate) fn shapes_by_component(
        &self,
        window: Rect<i64>,
        sweep: &Sweep,
    ) -> Result<Vec<Vec<PlacedShape<'a>>>, AnalysisError> {
        let tile = self.tile(window, true)?;
        let (labels, count) = join::label(&tile, &[], sweep)?;
        let mut components = vec![Vec::new(); count];
        tile.ids
            .iter()
            .zip(labels)
            .for_each(|(&id, label)| components[label as usize].extend(self.shape(id)));
        Ok(components)
    }

    /// As [`areas_between`](Self::areas_between), for each colour. Every component has one colour.
    pub(crate) fn areas_by_colour(
        &self,
        [xs, ys]: &[Vec<i64>; 2],
        colours: usize,
        sweep: &Sweep,
    ) -> Result<Vec<Vec<f64>>, AnalysisError> {
        let lines = Bins([xs, ys]);
        let (method, seams) =
            (Method::of_union(sweep, self.scope(), lines), Seams::of(self, &[], sweep)?);
        let paint = |window| {
            let tile = self.tile(window, true)?;
            let ((labels, count), pieces) =
                (join::label(&tile, &[], sweep)?, tile.pieces.by_shape().collect::<Vec<_>>());
            let colour_of =
                |representative| fastrand::Rng::with_seed(representative).usize(..colours);
            let colour_by_label: Vec<_> =
                seams.representatives(&tile, &labels, count).into_iter().map(colour_of).collect();
            let mut dabs = Vec::new();
            for colour in 0..colours {
                let shapes: Vec<_> = (0..labels.len())
                    .filter(|&shape| colour_by_label[labels[shape] as usize] == colour)
                    .collect();
                let cells = method.measure(tile.drawing(&shapes, &pieces), window)?.cells;
                dabs.extend(
                    cells
                        .into_iter()
                        .map(|(cell, area)| (colour as u8, cell as u32, area.signed_f64() as f32)),
                );
            }
            Ok(dabs)
        };
        let mut areas = vec![vec![0.0; lines.count()]; colours];
        for (colour, cell, area) in self.fold_tiles(paint, concatenated)? {
            areas[usize::from(colour)][cell as usize] += f64::from(area);
        }
        Ok(areas)
    }
}
