//! Pictures of components, in which each has one colour.

use super::census::Fate;
use super::question::{Connectivity, Labelling, Tags};
use crate::analysis::area::{BinAreas, Method};
use crate::analysis::hierarchy::{Join, Question, Tile, Walk};
use crate::analysis::sums::{Fixed, Sums};
use crate::analysis::{AnalysisError, Material};
use crate::geometry::Rect;
use crate::layout::PlacedShape;
use crate::sweep::Sweep;
use crate::sweep::strips::bins::Bins;

/// A component gets its colour in the window that closes it, and passes it down as its tag.
struct Colouring<'q, 'a> {
    connectivity: &'q Connectivity<'q, 'a>,
    method: Method<'q>,
    tags: Vec<Tags>,
    by_colour: Vec<BinAreas<'q>>,
}

fn some_colour(seed: u64, colours: usize) -> u32 {
    fastrand::Rng::with_seed(seed).u32(..colours as u32)
}

impl Question for Colouring<'_, '_> {
    /// The sums of each colour.
    type Summary = Vec<Sums>;

    fn summarise(&self, tile: &Tile<'_, '_>) -> Result<Vec<Sums>, AnalysisError> {
        let Labelling { fragments, labels, fates, .. } =
            self.connectivity.label(tile.shapes()?, tile.bounds)?;
        let mut least_ids = vec![u64::MAX; fates.len()];
        for (fragment, &label) in fragments.all.iter().zip(&labels) {
            least_ids[label as usize] = fragment.id.min(least_ids[label as usize]);
        }
        let mut members = vec![Vec::new(); self.by_colour.len()];
        for (&label, fragment) in labels.iter().zip(0..) {
            let colour = match fates[label as usize] {
                Fate::Open(number) => self.tags[tile.window][number as usize],
                Fate::Closed(_) => some_colour(least_ids[label as usize], members.len()),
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
        let (walk, tags) = walk.in_context(|window, tags: &Tags| {
            let fresh = |closed| some_colour((window as u64) << 32 | u64::from(closed), colours);
            self.tags_of_parts(window, tags, fresh)
        })?;
        let placements = walk.placements(bins)?;
        let colouring = Colouring {
            connectivity: self,
            method: Method::of_union(walk.material(), sweep),
            tags,
            by_colour: (0..colours).map(|_| BinAreas::new(bins, &placements)).collect(),
        };
        walk.fold(&colouring, 0.5)?;
        Ok(colouring.by_colour.into_iter().map(BinAreas::finish).collect())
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
