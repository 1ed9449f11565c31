//! Counting components as a question for the walk.

use std::sync::OnceLock;

use foldhash::HashMap;

use super::figures::Figures;
use super::fragments::Fragments;
use super::label::label;
use super::port::{State, drop_copies};
use super::set::ComponentSet;
use crate::analysis::AnalysisError;
use crate::analysis::flat::FlatShapes;
use crate::analysis::flat::method::Method;
use crate::analysis::plan::{OutputId, Plan};
use crate::analysis::walk::{Detail, Join, Question, Tile, Walk, Workload};
use crate::geometry::{Point, Rect, Touch};
use crate::sweep::{Engine, Sweep};

/// The most ports that a window may keep, which is about 100 MB, and the most listed components. It
/// rises to a sixteenth of the plan's limit on shapes, if that is more.
const MOST_KEPT: u64 = 1 << 20;

/// A number for each component that reaches out of a window. The number says which component of the
/// enclosing windows it is a part of.
pub(crate) type Tags = Vec<u32>;

pub(crate) struct Connectivity<'q, 'a> {
    workload: &'q Workload<'a>,
    /// For nets, the pairs of outputs that connect where they overlap.
    links: &'q [[OutputId; 2]],
    sweep: &'q Sweep,
    /// How many of the largest components get figures.
    listed: usize,
    /// For each window that has parts: the states of each part's open components.
    states: Vec<OnceLock<Vec<Vec<State>>>>,
    /// The tags of each window, or empty. Open components of a tile that have equal tags are taken
    /// as one.
    tags: Vec<Tags>,
}

/// The components of a tile.
pub(crate) struct Labelling<'s, 'a> {
    pub fragments: Fragments<'s, 'a>,
    /// The component of each fragment.
    pub labels: Vec<u32>,
    /// For nets, whether each fragment meets no other of its output.
    pub lone: Vec<bool>,
    pub states: Vec<State>,
    pub components: ComponentSet,
}

impl<'q, 'a> Connectivity<'q, 'a> {
    pub(crate) fn new(walk: &Walk<'q, 'a>, links: &'q [[OutputId; 2]], sweep: &'q Sweep) -> Self {
        let states = (0..walk.window_count()).map(|_| OnceLock::new()).collect();
        Self { workload: walk.workload(), links, sweep, listed: 0, states, tags: Vec::new() }
    }

    /// Asks for the figures of the `listed` largest components.
    pub(crate) fn listing(self, listed: usize) -> Self {
        Self { listed, ..self }
    }

    /// The detail at which windows are compared. The pieces of a polygon only abut, so they can
    /// stand for it only if abutting shapes are joined.
    pub(crate) fn detail(plan: &Plan<'_>, sweep: &Sweep) -> Option<Detail> {
        Detail::for_shapes(plan, sweep.touch != Some(Touch::Overlap))
    }

    /// Finds the components of a whole plan. This counts as `share` of the progress.
    pub(crate) fn find(
        workload: &Workload<'_>,
        links: &[[OutputId; 2]],
        listed: usize,
        sweep: &Sweep,
        share: f64,
    ) -> Result<ComponentSet, AnalysisError> {
        workload.plan.check_clippable()?;
        let walk = Walk::new(workload, Self::detail(&workload.plan, sweep))?.for_polygons()?;
        let counting = Connectivity::new(&walk, links, sweep);
        let is_overlap = sweep.touch == Some(Touch::Overlap);
        // Counting first refuses a list that is too long before any of it is measured.
        let may_be_too_long = (listed as u64).min(workload.plan.work()) > counting.most_kept();
        if listed > 0 && is_overlap || may_be_too_long {
            let count = walk.fold(&counting, if is_overlap { share / 2.0 } else { 0.0 })?.closed;
            counting.check_list(count.min(listed as u64))?;
        }
        if listed == 0 || !is_overlap {
            return walk.fold(&counting.listing(listed), share);
        }
        // Under the overlap rule, two parts of a component may abut in a tile and be joined only
        // elsewhere. The edge where they abut is not part of the perimeter, and the first fold has
        // found which parts belong together.
        let (walk, tags) = walk.in_context(|window, tags: &Tags| {
            let parts = counting.tags_of_parts(window, tags, |closed| tags.len() as u32 + closed);
            parts.into_iter().map(|part| renumbered(part).0).collect()
        })?;
        walk.fold(
            &Connectivity { listed, tags, ..Connectivity::new(&walk, links, sweep) },
            share / 2.0,
        )
    }

    pub(super) fn most_kept(&self) -> u64 {
        Self::most_kept_for(&self.workload.plan)
    }

    pub(crate) fn most_kept_for(plan: &Plan<'_>) -> u64 {
        MOST_KEPT.max(plan.max_shapes / 16)
    }

    fn check_list(&self, length: u64) -> Result<(), AnalysisError> {
        let most = self.most_kept();
        if length <= most {
            return Ok(());
        }
        let reason = format!(
            "a list of the components of {} may hold at most {most}; list fewer, or raise the \
             limit (`max_shapes`)",
            self.workload.plan.name
        );
        Err(AnalysisError::Inapplicable { reason })
    }

    /// Passes the tags of a window down to its parts, after a fold. `fresh` gives the tag of a
    /// component that is completed in this window.
    pub(crate) fn tags_of_parts(
        &self,
        window: usize,
        tags: &Tags,
        fresh: impl Fn(u32) -> u32,
    ) -> Vec<Tags> {
        let states = self.states[window].get().expect("the fold has joined every window");
        states
            .iter()
            .map(|part| part.iter().map(|state| state.tag(tags, &fresh)).collect())
            .collect()
    }

    pub(crate) fn label<'s>(
        &self,
        shapes: &'s FlatShapes<'a>,
        window: Rect<i64>,
    ) -> Result<Labelling<'s, 'a>, AnalysisError> {
        let plan = &self.workload.plan;
        let detail = Self::detail(plan, self.sweep).unwrap_or(Detail::Shapes);
        let mut fragments = Fragments::new(plan, shapes, window, detail);
        let (labels, count, lone) = label(&fragments, self.links, plan.clip_rects(), self.sweep)?;
        // Shapes come in no set order, and every fold must give a tile's components the same numbers.
        let mut ports = std::mem::take(&mut fragments.ports);
        ports.sort_by_key(|port| fragments.all[port.component as usize].id);
        drop_copies(&mut ports);
        ports.iter_mut().for_each(|port| port.component = labels[port.component as usize]);
        let (components, states) = ComponentSet::new(ports, count, window);
        Ok(Labelling { fragments, labels, lone, states, components })
    }
}

/// Renumbers sets from 0 in the order of their first appearance. Also returns their count.
fn renumbered(sets: Vec<u32>) -> (Vec<u32>, usize) {
    let mut numbers = HashMap::default();
    let number = |set| {
        let next = numbers.len() as u32;
        *numbers.entry(set).or_insert(next)
    };
    (sets.into_iter().map(number).collect(), numbers.len())
}

impl Labelling<'_, '_> {
    /// Unites the open components that have equal tags.
    fn unite(&mut self, tags: &Tags) {
        let set = |state: &State| state.tag(tags, |label| tags.len() as u32 + label);
        let (united, count) = renumbered(self.states.iter().map(set).collect());
        self.labels.iter_mut().for_each(|label| *label = united[*label as usize]);
        let mut of_open = vec![0; tags.len()];
        for (state, &label) in self.states.iter().zip(&united) {
            if let State::Open(number) = *state {
                of_open[number as usize] = label;
            }
        }
        let mut ports = std::mem::take(&mut self.components.ports);
        ports.iter_mut().for_each(|port| port.component = of_open[port.component as usize]);
        (self.components, self.states) = ComponentSet::new(ports, count, self.fragments.window);
    }
}

impl Question for Connectivity<'_, '_> {
    type Summary = ComponentSet;

    fn summarise(&self, tile: &Tile<'_, '_>) -> Result<ComponentSet, AnalysisError> {
        let mut found = self.label(tile.shapes()?, tile.bounds)?;
        if let Some(tags) = self.tags.get(tile.window) {
            found.unite(tags);
        }
        let Labelling { fragments, labels, states, mut components, .. } = found;
        if self.listed > 0 {
            let sweep = self.sweep.engine(Engine::Auto);
            let method = Method::new(&self.workload.plan, None, &self.workload.tuning, &sweep);
            let figures = Figures::of_tile(
                &fragments,
                &labels,
                &states,
                self.listed,
                &method,
                !self.links.is_empty(),
            )?;
            components.take_figures(figures.into_iter(), self.listed);
        }
        Ok(components)
    }

    fn join(&self, parts: Vec<ComponentSet>, join: Join) -> Result<ComponentSet, AnalysisError> {
        let open: Vec<usize> = parts.iter().map(|part| part.open).collect();
        let (components, states) = ComponentSet::join(parts, join, self.listed);
        let mut states = states.into_iter();
        let by_part =
            || open.into_iter().map(|open| states.by_ref().take(open).collect()).collect();
        self.states[join.window].get_or_init(by_part);
        self.check_list(components.largest.len() as u64)?;
        if components.ports.len() as u64 > self.most_kept() {
            return Err(self.workload.plan.too_many_shapes());
        }
        Ok(components)
    }

    fn shift(components: &mut ComponentSet, by: Point) {
        components.shift(by);
    }
}
