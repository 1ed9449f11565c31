//! The components of a window, and how those of its parts join.
//!
//! A component is *closed* once none of its shapes reaches out of the window, and is *open* until
//! then. For open components the window keeps the *ports*: the places at which a neighbour can join
//! them.

use foldhash::HashMap;

use super::figures::{Figures, MOST_ADDRESSED};
use super::port::{Port, State};
use crate::analysis::walk::{Cut, Join};
use crate::geometry::{Point, Rect};
use crate::sweep::UnionFind;

#[derive(Clone, Debug, Default)]
pub(crate) struct ComponentSet {
    pub closed: u64,
    /// The largest of the closed components, if figures are wanted.
    pub(crate) largest: Vec<Figures>,
    pub(crate) open: usize,
    /// The figures so far of each open component, if they are wanted.
    pub(crate) open_figures: Vec<Figures>,
    pub(crate) ports: Vec<Port>,
    /// The number of merged polygons that the ports belong to.
    polygons: usize,
}

impl ComponentSet {
    /// Makes the set of `count` components, and returns the state of each. Only the ports that
    /// leave the window are kept. Open components are numbered in the order of their ports.
    pub(crate) fn new(mut ports: Vec<Port>, count: usize, window: Rect<i64>) -> (Self, Vec<State>) {
        let mut states: Vec<State> = (0..count as u32).map(State::Closed).collect();
        let mut open = 0;
        ports.retain(|port| !window.encloses(port.bounds));
        for port in &mut ports {
            let state = &mut states[port.component as usize];
            port.component = if let State::Open(number) = *state { number } else { open };
            *state = State::Open(port.component);
            open += u32::from(port.component == open);
        }
        let mut polygons = HashMap::default();
        for polygon in ports.iter_mut().filter_map(|port| port.merged.as_mut()) {
            let next = polygons.len() as u32;
            *polygon = *polygons.entry(*polygon).or_insert(next);
        }
        let open = open as usize;
        let closed = (count - open) as u64;
        (Self { closed, open, ports, polygons: polygons.len(), ..Self::default() }, states)
    }

    /// Joins the sets of a window's parts. Also returns the new state of every component that was
    /// open in a part, part after part.
    pub(crate) fn join(parts: Vec<Self>, join: Join, listed: usize) -> (Self, Vec<State>) {
        let mut all = Self::default();
        all.ports.reserve_exact(parts.iter().map(|part| part.ports.len()).sum());
        for (mut part, index) in parts.into_iter().zip(0..) {
            let addressed = part.largest.iter_mut().filter(|figures| !figures.address.is_empty());
            addressed.for_each(|figures| figures.address.push(index));
            for port in &mut part.ports {
                port.component += all.open as u32;
                port.merged = port.merged.map(|polygon| polygon + all.polygons as u32);
            }
            all.polygons += part.polygons;
            all.ports.append(&mut part.ports);
            all.largest.append(&mut part.largest);
            all.open_figures.append(&mut part.open_figures);
            all.closed += part.closed;
            all.open += part.open;
        }
        let sets = UnionFind::new(all.open);
        let polygons = UnionFind::new(all.polygons);
        let mut unite = |a: &Port, b: &Port| {
            sets.join(a.component, b.component);
            a.merged.zip(b.merged).into_iter().for_each(|(a, b)| polygons.join(a, b));
        };
        join.cut.into_iter().for_each(|cut| join_across(&all.ports, cut, &mut unite));
        all.count_merged_once(&polygons.labels().0);
        let (labels, count) = sets.labels();
        all.ports.iter_mut().for_each(|port| port.component = labels[port.component as usize]);
        let (mut components, states) = Self::new(all.ports, count, join.bounds);
        components.closed += all.closed;

        // Labels come in the order of their first members.
        let mut figures: Vec<Figures> = Vec::new();
        for (part, &label) in all.open_figures.into_iter().zip(&labels) {
            match figures.get_mut(label as usize) {
                Some(whole) => whole.add(part),
                None => figures.push(part),
            }
        }
        for (figures, &state) in figures.iter_mut().zip(&states) {
            if let (State::Closed(number), ..=MOST_ADDRESSED) = (state, listed) {
                figures.address.push(number.into());
            }
        }
        components.largest = all.largest;
        components.take_figures(figures.into_iter().zip(states.iter().copied()), listed);
        (components, labels.into_iter().map(|label| states[label as usize]).collect())
    }

    /// Corrects the counts of shapes, so that parts of merged polygons with the same label count as
    /// one.
    fn count_merged_once(&mut self, labels: &[u32]) {
        let mut is_seen = vec![false; labels.len()];
        let mut is_counted = vec![false; labels.len()];
        for port in &mut self.ports {
            let Some(polygon) = &mut port.merged else { continue };
            let label = labels[*polygon as usize];
            if !std::mem::replace(&mut is_seen[*polygon as usize], true)
                && std::mem::replace(&mut is_counted[label as usize], true)
                && let Some(figures) = self.open_figures.get_mut(port.component as usize)
            {
                figures.shapes -= 1;
            }
            *polygon = label;
        }
    }

    /// Stores the figures of all open components, and keeps the `listed` largest of the closed
    /// ones.
    pub(crate) fn take_figures(
        &mut self,
        figures: impl Iterator<Item = (Figures, State)>,
        listed: usize,
    ) {
        let mut open = Vec::new();
        for (figures, state) in figures {
            match state {
                State::Open(number) => open.push((number, figures)),
                State::Closed(_) => self.largest.push(figures),
            }
        }
        open.sort_unstable_by_key(|&(number, _)| number);
        self.open_figures = open.into_iter().map(|(_, figures)| figures).collect();
        self.largest.sort_by_cached_key(Figures::rank);
        self.largest.truncate(listed);
        self.largest.shrink_to_fit();
    }

    pub(crate) fn shift(&mut self, by: Point) {
        let figures = self.largest.iter_mut().chain(&mut self.open_figures);
        let ports = self.ports.iter_mut().map(|port| &mut port.bounds);
        ports
            .chain(figures.map(|figures| &mut figures.bounds))
            .for_each(|bounds| *bounds = bounds.shifted(by));
    }
}

/// Joins the components whose ports across a cut are the same polygon, or overlap on the cut.
fn join_across(ports: &[Port], cut: Cut, unite: &mut impl FnMut(&Port, &Port)) {
    let crosses = |port: &&Port| {
        let across = port.bounds.along(cut.axis);
        across.low() < cut.at && cut.at <= across.high()
    };
    let along = |port: &Port| port.bounds.along(1 - cut.axis);
    let (rects, mut polygons): (Vec<_>, Vec<_>) =
        ports.iter().filter(crosses).partition(|port| port.outline.is_none());
    polygons.sort_unstable_by_key(|&port| (port.output, port.bounds.corners(), &port.outline));
    for [a, b] in polygons.array_windows() {
        if a.output == b.output && a.bounds == b.bounds && a.outline == b.outline {
            unite(a, b);
        }
    }
    let mut rects =
        Vec::from_iter(rects.into_iter().map(|port| (port.output, along(port).low(), port)));
    rects.sort_unstable_by_key(|&(output, low, _)| (output, low));
    let mut furthest: Option<&Port> = None;
    for (.., port) in rects {
        let met = furthest
            .filter(|met| met.output == port.output && along(met).high() > along(port).low());
        met.into_iter().for_each(|met| unite(met, port));
        furthest = met.filter(|met| along(met).high() > along(port).high()).or(Some(port));
    }
}
