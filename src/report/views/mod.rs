//! Each view turns the measured materials into a [`Illustration`].

mod clique;
mod components;
mod density;
mod heat;
mod layers;

use super::View;
use super::figure::{Illustration, MOST_PANELS};
use super::map::Map;
use super::markup::Tag;
use super::palette::Color;
use super::raster::Raster;
use super::subject::Subject;
use super::units::Units;
use crate::analysis::AnalysisError;
use crate::geometry::Rect;
use crate::layout::PlacedShape;
use crate::sweep::Sweep;

/// The most rectangles, or vertices of slanted shapes, to draw. Each takes about 40 bytes.
const MOST_DRAWN: usize = 60_000;
/// Up to this many shapes, each has an outline and a tooltip of its own.
const MOST_OUTLINED: usize = 4_000;

pub(super) struct Scene<'a> {
    pub subjects: Vec<Subject<'a>>,
    pub frame: Rect<i64>,
    pub units: Units,
    pub sweep: Sweep,
}

impl<'a> Scene<'a> {
    pub(super) fn figure(&self, view: View) -> Result<Illustration, AnalysisError> {
        match view {
            View::Layers => layers::figure(self),
            View::Components => components::figure(self),
            View::Clique => clique::figure(self),
            View::Density => Ok(density::figure(self)),
        }
    }

    pub(super) fn is_clipped(&self) -> bool {
        self.subjects.iter().any(|subject| subject.material.region().is_some())
    }

    /// Those that get a map of their own, and a sentence to add if that is not all.
    fn shown(&self) -> (&[Subject<'a>], String) {
        match self.subjects.split_at_checked(MOST_PANELS) {
            Some((shown, [_, ..])) => {
                (shown, format!(" The first {MOST_PANELS} layers have maps."))
            }
            _ => (&self.subjects, String::new()),
        }
    }

    /// The shapes of each, unless that is too much to draw.
    fn shapes_of(&self, subjects: &[Subject<'a>]) -> Option<Vec<Vec<PlacedShape<'a>>>> {
        let mut room = MOST_DRAWN;
        let shapes_of = |subject: &Subject<'a>| {
            let shapes = subject.material.few_shapes_in(self.frame, room)?;
            room = room.checked_sub(
                shapes
                    .iter()
                    .map(|shape| {
                        if shape.is_slanted() {
                            shape.outline().len()
                        } else {
                            shape.rects().count()
                        }
                    })
                    .sum(),
            )?;
            Some(shapes)
        };
        subjects.iter().map(shapes_of).collect()
    }

    /// The covered share of each pixel.
    fn shares(&self, subject: &Subject<'_>, raster: &Raster) -> Result<Vec<u8>, AnalysisError> {
        Ok(raster.shares(subject.material.areas_between(&raster.lines, &self.sweep)?))
    }

    fn method(&self, is_true_geometry: bool) -> &'static str {
        if is_true_geometry {
            "Shapes are drawn as they are."
        } else if self.subjects.iter().all(|subject| subject.material.is_union()) {
            "Each pixel shows exactly how much of it is covered; a smaller box shows single shapes."
        } else {
            "Each pixel shows exactly how much of it is covered."
        }
    }

    /// What tells a reader which shape this is.
    fn describe(&self, shape: &PlacedShape<'_>) -> String {
        format!(
            "{}{}",
            identify(shape).map(|name| name + ": ").unwrap_or_default(),
            self.units.place(shape.bounds())
        )
    }
}

fn identify(shape: &PlacedShape<'_>) -> Option<String> {
    let name = shape.name().map(String::from);
    name.or(shape.line().map(|line| format!("line {line}")))
        .or(shape.cell().map(|cell| format!("cell {cell}")))
}

/// Shapes as one path, in which overlaps do not show.
fn filled<'s>(
    map: Map,
    shapes: impl IntoIterator<Item = &'s PlacedShape<'s>>,
    colour: Color,
) -> Tag {
    Tag::path(shapes.into_iter().map(|shape| map.fill_data(shape)).collect()).fill(colour)
}
