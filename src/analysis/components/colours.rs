//! Pictures of components, in which each has one colour.

use super::{ComponentSummary, Nets};
use crate::analysis::area::BinAreas;
use crate::analysis::connectivity::{Connectivity, Labelling, Tags};
use crate::analysis::flat::method::Method;
use crate::analysis::sums::{Fixed, Sums, as_floats};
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
    /// Each component gets a random one of this many colours.
    Random(usize),
    /// The components with these addresses get a colour each, and all others share one more colour.
    Addressed(&'q [Vec<u64>]),
}

/// What a window has to know of the windows around it.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Context {
    tags: Tags,
    /// The colour and the remaining steps of each address that leads into the window. `None` in the
    /// outermost window, into which all addresses lead.
    addresses: Option<Vec<(u32, Vec<u64>)>>,
}

impl Scheme<'_> {
    fn colours(self) -> usize {
        match self {
            Self::Random(colours) => colours,
            Self::Addressed(addresses) => addresses.len() + 1,
        }
    }

    fn addresses_in(self, context: &Context) -> Vec<(u32, Vec<u64>)> {
        let all = if let Self::Addressed(addresses) = self { addresses } else { &[] };
        context.addresses.clone().unwrap_or_else(|| (0..).zip(all.iter().cloned()).collect())
    }

    /// The colour of a component that is completed in this window, and has this key there.
    fn colour(self, addresses: &[(u32, Vec<u64>)], window: u64, key: u64) -> u32 {
        match self {
            Self::Random(colours) => {
                fastrand::Rng::with_seed(window << 32 ^ key).u32(..colours as u32)
            }
            Self::Addressed(all) => {
                let ending = addresses.iter().find(|(_, address)| *address == [key]);
                ending.map_or(all.len() as u32, |&(colour, _)| colour)
            }
        }
    }
}

impl Question for Colouring<'_, '_> {
    /// The sums of each colour.
    type Summary = Vec<Sums>;

    fn summarise(&self, tile: &Tile<'_, '_>) -> Result<Vec<Sums>, AnalysisError> {
        let Labelling { fragments, labels, states, .. } =
            self.connectivity.label(tile.shapes()?, tile.bounds)?;
        let mut keys = vec![u64::MAX; states.len()];
        for (fragment, &label) in fragments.all.iter().zip(&labels) {
            // A hash may differ between machines, and a picture should not.
            let key =
                if let Scheme::Random(_) = self.scheme { fragment.id } else { fragment.key() };
            keys[label as usize] = key.min(keys[label as usize]);
        }
        let context = &self.contexts[tile.window];
        let addresses = self.scheme.addresses_in(context);
        let mut members = vec![Vec::new(); self.by_colour.len()];
        for (&label, fragment) in labels.iter().zip(0..) {
            let fresh = |_| self.scheme.colour(&addresses, 0, keys[label as usize]);
            let colour = states[label as usize].tag(&context.tags, fresh);
            members[colour as usize].push(fragment);
        }
        let colours = self.by_colour.iter().zip(members);
        colours
            .map(|(areas, members)| areas.measure(tile, &fragments.geometry(members), &self.method))
            .collect()
    }

    fn join(&self, parts: Vec<Vec<Sums>>, join: Join) -> Result<Vec<Sums>, AnalysisError> {
        let total = |colour: usize| parts.iter().map(|part| part[colour]).sum();
        let colours = self.by_colour.iter().enumerate();
        Ok(colours.map(|(colour, areas)| areas.add_whole(join.window, total(colour))).collect())
    }
}

impl<'a> Connectivity<'_, 'a> {
    /// The area of each colour in each bin. This question must have been folded over the walk
    /// before.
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
            let addresses = scheme.addresses_in(context);
            let fresh = |closed: u32| scheme.colour(&addresses, window as u64, closed.into());
            let context_of = |(tags, part): (Tags, u64)| {
                let further = addresses.iter().filter_map(|(colour, address)| match &address[..] {
                    [rest @ .., last] if *last == part && !rest.is_empty() => {
                        Some((*colour, rest.into()))
                    }
                    _ => None,
                });
                Context { tags, addresses: Some(further.collect()) }
            };
            self.tags_of_parts(window, &context.tags, fresh)
                .into_iter()
                .zip(0..)
                .map(context_of)
                .collect()
        })?;
        let positions = walk.positions(bins)?;
        let workload = walk.workload();
        let colouring = Colouring {
            connectivity: self,
            method: Method::new(&workload.plan, None, &workload.tuning, sweep).without_perimeter(),
            scheme,
            contexts,
            by_colour: (0..scheme.colours()).map(|_| BinAreas::new(bins, &positions)).collect(),
        };
        walk.fold(&colouring, 0.5)?;
        Ok(colouring.by_colour.into_iter().map(BinAreas::finish).collect())
    }
}

impl Nets<'_> {
    /// Finds the `listed` largest nets, whose perimeters may be overestimated. Also returns the
    /// area that each of them covers in each bin on any layer, followed by the area of all other
    /// nets.
    pub(crate) fn survey(
        &self,
        listed: usize,
        bins: Bins<'_>,
        sweep: &Sweep,
    ) -> Result<(ComponentSummary, Vec<Vec<f64>>), AnalysisError> {
        let workload = &self.material.workload;
        workload.plan.check_clippable()?;
        let walk =
            Walk::new(workload, Connectivity::detail(&workload.plan, sweep))?.for_polygons()?;
        let connectivity = Connectivity::new(&walk, &self.links, sweep).listing(listed);
        let components = walk.fold(&connectivity, 0.5)?;
        let addresses: Vec<_> = components.largest.iter().map(|net| net.address.clone()).collect();
        let areas = connectivity.areas_by(Scheme::Addressed(&addresses), &walk, bins, sweep)?;
        Ok((ComponentSummary::of(components), areas.into_iter().map(as_floats).collect()))
    }
}

impl<'a> Material<'a> {
    /// The shapes of each component. The window must hold the whole material, and have [few
    /// shapes](Self::few_shapes_in).
    pub(crate) fn shapes_by_component(
        &self,
        window: Rect<i64>,
        sweep: &Sweep,
    ) -> Result<Vec<Vec<PlacedShape<'a>>>, AnalysisError> {
        let walk = Walk::new(&self.workload, None)?;
        let shapes = walk.shapes_in(window)?;
        let found = Connectivity::new(&walk, &[], sweep).label(&shapes, window)?;
        let mut components = vec![Vec::new(); found.states.len()];
        for (fragment, label) in found.fragments.all.iter().zip(found.labels) {
            components[label as usize].extend(self.plan().shape(fragment.id));
        }
        Ok(components)
    }
}
