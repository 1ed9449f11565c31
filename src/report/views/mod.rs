//! Each view turns the measured materials into a [`Illustration`].

mod clique;
mod components;
mod density;
mod heat;
mod layers;

use super::View;
use super::figure::{Illustration, MAP_SIDE, MOST_PANELS, shared_map};
use super::map::Map;
use super::markup::Tag;
use super::palette::Color;
use super::raster::Raster;
use super::subject::Subject;
use super::units::Units;
use crate::analysis::{AnalysisError, Material};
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
            View::Layers => Ok(layers::figure(self)),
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

    fn shapes_of(&self, subjects: &[Subject<'a>]) -> Option<Vec<Vec<PlacedShape<'a>>>> {
        few_shapes(subjects.iter().map(|subject| &subject.material), self.frame)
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

/// The shapes of each material, unless that is too much to draw.
fn few_shapes<'m, 'a: 'm>(
    materials: impl IntoIterator<Item = &'m Material<'a>>,
    frame: Rect<i64>,
) -> Option<Vec<Vec<PlacedShape<'a>>>> {
    let mut room = MOST_DRAWN;
    let size = |shape: &PlacedShape<'_>| {
        if shape.is_slanted() { shape.outline().len() } else { shape.rects().count() }
    };
    let shapes_of = |material: &Material<'a>| {
        let shapes = material.few_shapes_in(frame, room)?;
        room = room.checked_sub(shapes.iter().map(size).sum())?;
        Some(shapes)
    };
    materials.into_iter().map(shapes_of).collect()
}

/// The pixels in which a view shows each of the first materials, unless it draws their shapes.
pub(super) fn raster(view: View, materials: &[&Material<'_>], frame: Rect<i64>) -> Option<Raster> {
    let shown = &materials[..materials.len().min(MOST_PANELS)];
    let (map, drawn) = match view {
        View::Layers => (Map::fitting(frame, MAP_SIDE), materials),
        View::Components => (shared_map(frame, shown.len()), shown),
        View::Clique | View::Density => return None,
    };
    few_shapes(drawn.iter().copied(), frame).is_none().then(|| Raster::over(map))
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
