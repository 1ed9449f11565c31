//! Each view measures the materials, and turns them into an [`Illustration`].

mod clique;
mod components;
mod density;
mod heat;
mod layers;
mod nets;
mod tables;

pub(super) use self::nets::figure as nets;
use super::View;
use super::figure::{Illustration, MAP_SIDE, shared_map};
use super::map::Map;
use super::markup::Tag;
use super::palette::{Color, SERIES};
use super::raster::Raster;
use super::selection::Kind;
use super::subject::{Entry, Subject};
use super::units::Units;
use crate::analysis::survey::{Pixels, Wanted};
use crate::analysis::{AnalysisError, Material};
use crate::geometry::Rect;
use crate::layout::{Layout, PlacedShape};
use crate::parallel;
use crate::sweep::Sweep;

/// The most rectangles, or vertices of slanted shapes, to draw. Each takes about 40 bytes.
const MOST_DRAWN: usize = 60_000;
/// Up to this many shapes, each has an outline and a tooltip of its own.
const MOST_OUTLINED: usize = 4_000;
/// Where pixels only serve to compare layers, a small map of them does.
const COMPARED_SIDE: f64 = 225.0;

pub(super) struct Scene<'a> {
    pub layout: &'a Layout,
    pub frame: Rect<i64>,
    pub units: Units,
    pub sweep: Sweep,
    pub is_clipped: bool,
    /// Whether the user has named the materials, and so wants to see them all.
    pub is_chosen: bool,
}

/// The materials with their figures. The candidates for a map, and the layers of fill that are
/// drawn, have the pixels of the raster too.
pub(super) struct Measured<'a> {
    pub subjects: Vec<Subject<'a>>,
    pub candidates: Vec<usize>,
    pub fills: Vec<usize>,
    raster: Raster,
}

impl Scene<'_> {
    /// Also tells whether all rules are kept.
    pub(super) fn illustrate(
        &self,
        view: View,
        entries: Vec<Entry<'_>>,
        rules: Option<&str>,
        progress: &(dyn Fn(f64) + Sync),
    ) -> Result<(Illustration, bool), AnalysisError> {
        let shapes = |entry: &Entry<'_>| entry.material.shape_count() as f64;
        let total = entries.iter().map(shapes).sum::<f64>().max(1.0);
        let advance = |weight: f64| move |share| progress(share * weight / total);
        let advances: Vec<_> = entries.iter().map(shapes).map(advance).collect();
        let entries = entries.into_iter().zip(&advances);
        let entries = entries.map(|(entry, advance)| Entry {
            material: entry.material.on_progress(advance),
            ..entry
        });
        let illustration = match view {
            View::Density => {
                let (entries, mapped) = self.wiring(entries.collect())?;
                return density::figure(self, entries, &mapped, rules);
            }
            View::Layers => layers::figure(self, &self.measure(view, entries.collect())?),
            View::Components => components::figure(self, &self.measure(view, entries.collect())?)?,
            View::Clique => clique::figure(self, &self.measure(view, entries.collect())?)?,
        };
        Ok((illustration, true))
    }

    /// Gives the entries back, with the positions of those that show the circuit and are no vias.
    fn wiring<'m>(
        &self,
        entries: Vec<Entry<'m>>,
    ) -> Result<(Vec<Entry<'m>>, Vec<usize>), AnalysisError> {
        let candidates = self.candidates(&entries, false);
        if self.is_settled(candidates.iter().map(|&index| &entries[index].material)) {
            return Ok((entries, candidates));
        }
        let rules: Vec<_> = entries.iter().map(|entry| entry.rule).collect();
        let measured = self.measure(View::Density, entries)?;
        let wires = self.select(&measured).into_iter().filter(|shown| shown.kind == Kind::Wires);
        let entry = |(Subject { material, label, .. }, rule)| Entry { material, label, rule };
        Ok((
            measured.subjects.into_iter().zip(rules).map(entry).collect(),
            wires.map(|it| it.subject).collect(),
        ))
    }

    fn measure<'m>(
        &self,
        view: View,
        entries: Vec<Entry<'m>>,
    ) -> Result<Measured<'m>, AnalysisError> {
        let candidates = match view {
            // The deepest layer may be nearly empty, so others show where on the chip it is.
            View::Clique => self.fullest_of_circuit(&entries, false, 3),
            _ => self.candidates(&entries, view == View::Layers),
        };
        let fills =
            if view == View::Layers { self.fills(&entries, &candidates) } else { Vec::new() };
        let materials = candidates.iter().chain(&fills).map(|&index| &entries[index].material);
        let only_compares = view == View::Density
            || (view != View::Clique && few_shapes(materials, self.frame, MOST_DRAWN).is_some());
        let raster = Raster::over(match view {
            _ if only_compares => Map::fitting(self.frame, COMPARED_SIDE),
            View::Components => {
                shared_map(self.frame, components::likely_panels(self, &candidates))
            }
            _ => Map::fitting(self.frame, MAP_SIDE),
        });
        let colours = (view == View::Components && !only_compares).then_some(SERIES.len());
        let coarse = raster.coarser();
        let measure = |(index, entry): (usize, Entry<'m>)| {
            let (is_candidate, is_fill) = (candidates.contains(&index), fills.contains(&index));
            let own = if is_fill { &coarse } else { &raster };
            let wanted = Wanted {
                pixels: (is_candidate || is_fill).then(|| Pixels { bins: own.bins(), colours }),
                perimeter: is_candidate && view != View::Clique,
                counts: is_candidate || view == View::Clique,
            };
            let mut subject = Subject::measure(entry, wanted, own, self.frame, &self.sweep)?;
            if is_fill {
                subject.shares = raster.refined(&subject.shares);
            }
            Ok(subject)
        };
        let subjects = parallel::map(Vec::from_iter(entries.into_iter().enumerate()), measure);
        Ok(Measured {
            subjects: subjects.into_iter().collect::<Result<_, AnalysisError>>()?,
            candidates,
            fills,
            raster,
        })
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

/// The shapes of each material, unless they have more rectangles than there is room for.
fn few_shapes<'m, 'a: 'm>(
    materials: impl IntoIterator<Item = &'m Material<'a>>,
    frame: Rect<i64>,
    mut room: usize,
) -> Option<Vec<Vec<PlacedShape<'a>>>> {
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
