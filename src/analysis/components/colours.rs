//! Pictures of components, in which each has one colour.

use super::question::{Connectivity, Labelling, Tags};
use super::set::Fate;
use super::{ComponentSummary, Nets};
use crate::analysis::area::BinAreas;
use crate::analysis::flat::method::Method;
use crate::analysis::sums::{Fixed, Sums};
use crate::analysis::survey::as_floats;
use crate::analysis::walk::{Join, Question, Tile, Walk};
use crate::analysis::{AnalysisError, Material};
use crate::geometry::Rect;
use crate::layout::PlacedShape;
use crate::sweep::Sweep;
use crate::sweep::strips::bins::Bins;

/// A component gets its colour in the window that closes it, and passes it down as its tag.
struct Colouring<'q, 'a> {
    connectivity: &'q Connectivity<'q, 'a>,
    method: Method<'q>,
    scheme: Scheme<'q>,
    contexts: Vec<Context>,
    by_colour: Vec<BinAreas<'q>>,
}

#[derive(Clone, Copy)]
enum Scheme<'q> {
    /// Each component gets any of so many colours.
    Random(usize),
    /// The components at the ends of these trails get a colour each, and all others the next.
    Trailed(&'q [Vec<u64>]),
}

/// What a window has to know of the windows around it.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Context {
    tags: Tags,
    /// The colour of each trail that leads into the window, and what is left of it. `None` in the
    /// whole, which all lead into.
    trails: Option<Vec<(u32, Vec<u64>)>>,
}

impl Scheme<'_> {
    fn colours(self) -> usize {
        match self {
            Self::Random(colours) => colours,
            Self::Trailed(trails) => trails.len() + 1,
        }
    }

    fn trails_in(self, context: &Context) -> Vec<(u32, Vec<u64>)> {
        let all = if let Self::Trailed(trails) = self { trails } else { &[] };
        context.trails.clone().unwrap_or_else(|| (0..).zip(all.iter().cloned()).collect())
    }

    /// That of a component which a window with these trails closes, and knows by this key.
    fn colour(self, trails: &[(u32, Vec<u64>)], window: u64, key: u64) -> u32 {
        match self {
            Self::Random(colours) => {
                fastrand::Rng::with_seed(window << 32 ^ key).u32(..colours as u32)
            }
            Self::Trailed(all) => {
                let ending = trails.iter().find(|(_, trail)| *trail == [key]);
                ending.map_or(all.len() as u32, |&(colour, _)| colour)
            }
        }
    }
}

impl Question for Colouring<'_, '_> {
    /// The sums of each colour.
    type Summary = Vec<Sums>;

    fn summarise(&self, tile: &Tile<'_, '_>) -> Result<Vec<Sums>, AnalysisError> {
        let Labelling { fragments, labels, fates, .. } =
            self.connectivity.label(tile.shapes()?, tile.bounds)?;
        let mut keys = vec![u64::MAX; fates.len()];
        for (fragment, &label) in fragments.all.iter().zip(&labels) {
            // A hash may differ between machines, and a picture should not.
            let key =
                if let Scheme::Random(_) = self.scheme { fragment.id } else { fragment.key() };
            keys[label as usize] = key.min(keys[label as usize]);
        }
        let context = &self.contexts[tile.window];
        let trails = self.scheme.trails_in(context);
        let mut members = vec![Vec::new(); self.by_colour.len()];
        for (&label, fragment) in labels.iter().zip(0..) {
            let colour = match fates[label as usize] {
                Fate::Open(number) => context.tags[number as usize],
                Fate::Closed(_) => self.scheme.colour(&trails, 0, keys[label as usize]),
            };
            members[colour as usize].push(fragment);
        }
        let colours = self.by_colour.iter().zip(members);
        colours
            .map(|(areas, members)| areas.measure(tile, &fragments.soup(members), &self.method))
            .collect()
    }

    fn join(&self, parts: Vec<Vec<Sums>>, join: Join) -> Result<Vec<Sums>, AnalysisError> {
        let total = |colour: usize| parts.iter().map(|part| part[colour]).sum();
        let colours = self.by_colour.iter().enumerate();
        Ok(colours.map(|(colour, areas)| areas.add_whole(join.window, total(colour))).collect())
    }
}

impl<'a> Connectivity<'_, 'a> {
    /// After this question's fold over the walk: the area in each bin, for each colour.
    pub(crate) fn areas_by_colour(
        &self,
        walk: &Walk<'_, 'a>,
        bins: Bins<'_>,
        colours: usize,
        sweep: &Sweep,
    ) -> Result<Vec<Vec<Fixed>>, AnalysisError> {
        self.areas_by(Scheme::Random(colours), walk, bins, sweep)
    }

    fn areas_by(
        &self,
        scheme: Scheme<'_>,
        walk: &Walk<'_, 'a>,
        bins: Bins<'_>,
        sweep: &Sweep,
    ) -> Result<Vec<Vec<Fixed>>, AnalysisError> {
        let (walk, contexts) = walk.in_context(|window, context: &Context| {
            let trails = scheme.trails_in(context);
            let fresh = |closed: u32| scheme.colour(&trails, window as u64, closed.into());
            let context_of = |(tags, part): (Tags, u64)| {
                let further = trails.iter().filter_map(|(colour, trail)| match &trail[..] {
                    [rest @ .., last] if *last == part && !rest.is_empty() => {
                        Some((*colour, rest.into()))
                    }
                    _ => None,
                });
                Context { tags, trails: Some(further.collect()) }
            };
            self.tags_of_parts(window, &context.tags, fresh)
                .into_iter()
                .zip(0..)
                .map(context_of)
                .collect()
        })?;
        let placements = walk.placements(bins)?;
        let colouring = Colouring {
            connectivity: self,
            method: Method::of_union(walk.material(), sweep).without_perimeter(),
            scheme,
            contexts,
            by_colour: (0..scheme.colours()).map(|_| BinAreas::new(bins, &placements)).collect(),
        };
        walk.fold(&colouring, 0.5)?;
        Ok(colouring.by_colour.into_iter().map(BinAreas::finish).collect())
    }
}

impl Nets<'_> {
    /// The `listed` largest nets, and the area that each covers in each bin on any layer, and then
    /// that of all others. Their perimeters may be too long.
    pub(crate) fn survey(
        &self,
        listed: usize,
        bins: Bins<'_>,
        sweep: &Sweep,
    ) -> Result<(ComponentSummary, Vec<Vec<f64>>), AnalysisError> {
        self.material.require_clipping()?;
        let walk = Walk::new(&self.material, Connectivity::detail(&self.material, sweep))?;
        let connectivity = Connectivity::new(&walk, &self.links, sweep).listing(listed);
        let census = walk.fold(&connectivity, 0.5)?;
        let trails: Vec<_> = census.largest.iter().map(|net| net.trail.clone()).collect();
        let areas = connectivity.areas_by(Scheme::Trailed(&trails), &walk, bins, sweep)?;
        Ok((ComponentSummary::of(census), areas.into_iter().map(as_floats).collect()))
    }
}

impl<'a> Material<'a> {
    /// For a window that has [few shapes](Self::few_shapes_in), and holds the whole material.
    pub(crate) fn shapes_by_component(
        &self,
        window: Rect<i64>,
        sweep: &Sweep,
    ) -> Result<Vec<Vec<PlacedShape<'a>>>, AnalysisError> {
        let walk = Walk::new(self, None)?;
        let shapes = walk.shapes_in(window)?;
        let found = Connectivity::new(&walk, &[], sweep).label(&shapes, window)?;
        let mut components = vec![Vec::new(); found.fates.len()];
        for (fragment, label) in found.fragments.all.iter().zip(found.labels) {
            components[label as usize].extend(self.shape(fragment.id));
        }
        Ok(components)
    }
}
