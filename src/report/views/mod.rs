//! Each view measures the materials, and turns them into an [`Illustration`].

mod clique;
mod components;
mod density;
mod heat;
mod layers;
mod nets;
mod tables;

pub(super) use self::nets::figure as nets;
use super::dimensions::MAP_SIDE;
use super::figure::{Illustration, shared_map};
use super::map::Map;
use super::palette::SERIES;
use super::raster::Raster;
use super::scene::{MOST_DRAWN, Measured, Scene, few_shapes};
use super::selection::Kind;
use super::subject::{Entry, Subject};
use crate::analysis::AnalysisError;
use crate::analysis::survey::{Pixels, Wanted};
use crate::parallel;

/// The side of the small map that is used where pixels only serve to compare layers.
const COMPARED_SIDE: f64 = 225.0;

/// What the map of a [`Report`](super::Report) shows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum View {
    /// The materials over one another, a close-up of them, and each alone.
    #[default]
    Layers,
    /// The connected components of each material, coloured so that neighbours differ.
    Components,
    /// The deepest overlap on any material, and the shapes in it.
    Clique,
    /// A fine map of each material's density, under the windows of its rule.
    Density,
}

impl Scene<'_> {
    /// Measures and draws the entries. Also returns whether all rules pass.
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

    /// Returns the entries, and the indices of the circuit's layers other than vias.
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
}
