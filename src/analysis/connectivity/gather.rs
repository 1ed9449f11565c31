//! Gathering a value for every component, however many tiles it runs through.

use super::port::State;
use super::question::{Connectivity, Labelling};
use super::set::ComponentSet;
use crate::analysis::AnalysisError;
use crate::analysis::plan::OutputId;
use crate::analysis::walk::{Join, Question, Tile, Walk, Workload};
use crate::geometry::Point;
use crate::sweep::Sweep;

/// What to gather for each component, and what to make of it once the component is complete.
pub(crate) trait Gather: Sync {
    /// What is known of a component, or of its part in a window.
    type Value: Clone + Send + Sync;
    /// What is kept of the components that are complete within a window.
    type Kept: Clone + Send + Sync;

    /// The value of each of a tile's components, by label.
    fn values(
        &self,
        tile: &Tile<'_, '_>,
        found: &Labelling<'_, '_>,
    ) -> Result<Vec<Self::Value>, AnalysisError>;

    fn add(value: &mut Self::Value, other: Self::Value);

    fn keep_of_tile(
        &self,
        found: &Labelling<'_, '_>,
        values: &[Self::Value],
    ) -> Result<Self::Kept, AnalysisError>;

    /// Each part comes with the new states of the components that were open in it. `closed` has
    /// the value of each component that is completed here, under its label.
    fn keep_of_join(
        &self,
        join: Join,
        parts: Vec<(Self::Kept, &[State])>,
        closed: &[Option<Self::Value>],
    ) -> Result<Self::Kept, AnalysisError>;

    fn shift(kept: &mut Self::Kept, open: &mut [Self::Value], by: Point);
}

/// Walks a plan, whose outputs are joined by `links` as for nets. Returns what is kept of all its
/// components. The walk counts as `share` of the progress.
pub(crate) fn gather<G: Gather>(
    workload: &Workload<'_>,
    links: &[[OutputId; 2]],
    gatherer: &G,
    sweep: &Sweep,
    share: f64,
) -> Result<G::Kept, AnalysisError> {
    let walk = Walk::new(workload, Connectivity::detail(&workload.plan, sweep))?.for_polygons()?;
    gather_in(&walk, links, gatherer, sweep, share)
}

/// As [`gather`], for a caller that needs the walk too.
pub(crate) fn gather_in<G: Gather>(
    walk: &Walk<'_, '_>,
    links: &[[OutputId; 2]],
    gatherer: &G,
    sweep: &Sweep,
    share: f64,
) -> Result<G::Kept, AnalysisError> {
    let (workload, connectivity) = (walk.workload(), Connectivity::new(walk, links, sweep));
    Ok(walk.fold(&Gathering { workload, connectivity, gatherer }, share)?.kept)
}

struct Gathering<'q, 'a, G> {
    workload: &'q Workload<'a>,
    connectivity: Connectivity<'q, 'a>,
    gatherer: &'q G,
}

#[derive(Clone)]
struct Gathered<Value, Kept> {
    components: ComponentSet,
    /// The value so far of each open component.
    open: Vec<Value>,
    kept: Kept,
}

impl<G: Gather> Question for Gathering<'_, '_, G> {
    type Summary = Gathered<G::Value, G::Kept>;

    fn summarise(&self, tile: &Tile<'_, '_>) -> Result<Self::Summary, AnalysisError> {
        let found = self.connectivity.label(tile.shapes()?, tile.bounds)?;
        let values = self.gatherer.values(tile, &found)?;
        let kept = self.gatherer.keep_of_tile(&found, &values)?;
        let mut open = vec![None; found.components.open];
        for (value, state) in values.into_iter().zip(found.states) {
            if let State::Open(number) = state {
                open[number as usize] = Some(value);
            }
        }
        Ok(Gathered {
            components: found.components,
            open: open.into_iter().flatten().collect(),
            kept,
        })
    }

    fn join(&self, parts: Vec<Self::Summary>, join: Join) -> Result<Self::Summary, AnalysisError> {
        let (sets, rest): (Vec<_>, Vec<_>) =
            parts.into_iter().map(|it| (it.components, (it.open, it.kept))).unzip();
        let (components, states) = ComponentSet::join(sets, join, 0);
        if components.ports.len() as u64 > self.connectivity.most_kept() {
            return Err(self.workload.plan.too_many_shapes());
        }
        let mut open = vec![None; components.open];
        let mut closed = vec![None; states.len()];
        let mut parts = Vec::new();
        let mut later_states = &states[..];
        for (values, kept) in rest {
            let own;
            (own, later_states) = later_states.split_at(values.len());
            for (value, state) in values.into_iter().zip(own) {
                let whole = match *state {
                    State::Open(number) => &mut open[number as usize],
                    State::Closed(label) => &mut closed[label as usize],
                };
                match whole {
                    Some(whole) => G::add(whole, value),
                    None => *whole = Some(value),
                }
            }
            parts.push((kept, own));
        }
        let kept = self.gatherer.keep_of_join(join, parts, &closed)?;
        Ok(Gathered { components, open: open.into_iter().flatten().collect(), kept })
    }

    fn shift(summary: &mut Self::Summary, by: Point) {
        summary.components.shift(by);
        G::shift(&mut summary.kept, &mut summary.open, by);
    }
}
