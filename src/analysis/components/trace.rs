//! Finding the nets that lie under some points, with their figures.
//!
//! The points are first sent down to their tiles. One fold then gathers the figures of all open nets,
//! and notes in each window which nets it completes. Last, each point climbs from its tile to the window
//! that completes its net.

use std::cmp::Reverse;
use std::sync::{Arc, OnceLock};

use foldhash::HashMap;
use smallvec::SmallVec;

use super::Nets;
use crate::analysis::connectivity::{Connectivity, Gather, Labelling, Members, State, gather_in};
use crate::analysis::flat::meeting;
use crate::analysis::flat::method::Method;
use crate::analysis::plan::OutputId;
use crate::analysis::sums::Fixed;
use crate::analysis::walk::{Join, Points, Tile, Walk};
use crate::analysis::{Amount, AnalysisError};
use crate::geometry::{Point, Rect, Touch};
use crate::sweep::Sweep;

/// The most nets that may be listed by their size, which take about 300 MB.
const MOST_LISTED: usize = 1 << 20;

/// A point on one of the [layers](Nets::layer_names) of nets.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Probe {
    pub layer: u8,
    pub at: Point,
}

/// Locates a net. The first entry is its key in the window that completes it. Each further entry tells
/// which part a window is of the next larger one.
pub(super) type Address = Vec<u64>;

/// The nets that some probes lie on, and the largest nets.
pub(crate) struct Trace<'n, 'a> {
    /// The number of all nets.
    pub count: u64,
    pub nets: Vec<TracedNet>,
    /// The position in `nets` of the net under each probe.
    pub under: Vec<Option<usize>>,
    /// The positions of the largest nets, the largest first.
    pub largest: Vec<usize>,
    pub(super) of: &'n Nets<'a>,
    pub(super) walk: Walk<'n, 'a>,
    pub(super) connectivity: Connectivity<'n, 'a>,
    pub(super) notes: Vec<OnceLock<Note>>,
}

pub(crate) struct TracedNet {
    pub bounds: Rect<i64>,
    /// The sum of `areas`.
    pub area: Amount,
    /// The area on each layer that the net has shapes on.
    pub areas: Vec<(usize, Amount)>,
    pub(super) address: Address,
}

/// What the fold has noted of a window, at the place where it first occurred.
#[derive(Default)]
pub(super) struct Note {
    /// For a tile, the net under each probe. A closed net is given by its key.
    under: HashMap<Probe, Found>,
    /// For each part of a window, the states of the nets that are open in it.
    pub states: Vec<Vec<State>>,
    /// The completed nets that a probe may lie on, by their keys.
    closed: HashMap<u64, Extent>,
}

#[derive(Clone, Copy)]
enum Found {
    Open(u32),
    Closed(u64),
}

/// The figures of a net, or of its part in a window.
#[derive(Clone, Debug)]
struct Extent {
    bounds: Rect<i64>,
    /// In the order of the layers. Copies of a window share them.
    areas: Arc<[(OutputId, Fixed)]>,
    is_probed: bool,
    /// The key of a net that lies within one tile.
    key: u64,
}

impl Extent {
    fn area(&self) -> Amount {
        self.areas.iter().fold(Fixed::default(), |sum, &(_, area)| sum + area).rounded()
    }

    fn add(&mut self, other: Self) {
        self.bounds = self.bounds.hull(other.bounds);
        self.is_probed |= other.is_probed;
        let mut areas = SmallVec::<[_; 16]>::from_slice(&self.areas);
        for &(layer, more) in other.areas.iter() {
            match areas.binary_search_by_key(&layer, |&(layer, _)| layer) {
                Ok(known) => areas[known].1 = areas[known].1 + more,
                Err(place) => areas.insert(place, (layer, more)),
            }
        }
        match Arc::get_mut(&mut self.areas).filter(|own| own.len() == areas.len()) {
            Some(own) => own.copy_from_slice(&areas),
            None => self.areas = areas[..].into(),
        }
    }

    fn of_net(&self, address: Address, shift: Point) -> TracedNet {
        let areas = self.areas.iter().map(|&(layer, area)| (layer.0.into(), area.rounded()));
        TracedNet {
            bounds: self.bounds.shifted(shift),
            area: self.area(),
            areas: areas.collect(),
            address,
        }
    }
}

struct Tracing<'t> {
    /// The probes of each tile.
    probes: Vec<Vec<Probe>>,
    listed: usize,
    method: Method<'t>,
    notes: Vec<OnceLock<Note>>,
}

/// The nets that are complete within a window.
#[derive(Clone, Default)]
struct Complete {
    count: u64,
    largest: Vec<(Extent, Address)>,
}

impl Complete {
    fn trimmed(mut self, listed: usize) -> Result<Self, AnalysisError> {
        self.largest.sort_by_cached_key(|(net, _)| (Reverse(net.area()), net.bounds.corners()));
        self.largest.truncate(listed);
        self.largest.shrink_to_fit();
        if self.largest.len() > MOST_LISTED {
            let reason = format!("a list of nets may hold at most {MOST_LISTED}; list fewer");
            return Err(AnalysisError::Inapplicable { reason });
        }
        Ok(self)
    }
}

/// The component under each probe. A probe on the border of a shape lies on it.
fn labels_under(
    found: &Labelling<'_, '_>,
    probes: &[Probe],
) -> Result<Vec<Option<u32>>, AnalysisError> {
    let fragments = &found.fragments;
    let mut labels = vec![None; probes.len()];
    let points =
        Vec::from_iter(probes.iter().map(|&Probe { at: [x, y], .. }| Rect::new(x, y, x, y)));
    let Some(hull) = points.iter().copied().reduce(Rect::hull) else { return Ok(labels) };
    let mut is_probed = [false; 1 << u8::BITS];
    probes.iter().for_each(|probe| is_probed[usize::from(probe.layer)] = true);
    let layer_of = |fragment: u32| fragments.all[fragment as usize].output.0;
    let rects =
        fragments.rects.iter().zip(&fragments.owners).map(|(&rect, &owner)| (rect, owner, None));
    let wedges = fragments.slanted.iter();
    let wedges =
        wedges.flat_map(|own| own.wedges.iter().map(|it| (it.bounds(), own.fragment, Some(it))));
    let is_near = |it: &(Rect<i64>, u32, _)| {
        it.0.meets_at_all(hull) && is_probed[usize::from(layer_of(it.1))]
    };
    let near = Vec::from_iter(rects.chain(wedges).filter(is_near));
    for [probe, piece] in meeting(points.iter().copied(), near.iter().map(|it| it.0))? {
        let (_, fragment, wedge) = near[piece];
        if layer_of(fragment) == probes[probe].layer
            && wedge.is_none_or(|it| it.meets(points[probe].grown(1).into(), Touch::Overlap))
        {
            labels[probe] = Some(found.labels[fragment as usize]);
        }
    }
    Ok(labels)
}

impl Gather for Tracing<'_> {
    /// `None` for a net of one tile that is not wanted.
    type Value = Option<Extent>;
    type Kept = Complete;

    fn values(
        &self,
        tile: &Tile<'_, '_>,
        found: &Labelling<'_, '_>,
    ) -> Result<Vec<Self::Value>, AnalysisError> {
        let (fragments, probes) = (&found.fragments, &self.probes[tile.window]);
        let under = labels_under(found, probes)?;
        let mut is_probed = vec![false; found.states.len()];
        under.iter().flatten().for_each(|&label| is_probed[label as usize] = true);
        let is_open = |label: usize| matches!(found.states[label], State::Open(_));
        let is_wanted = |label: usize| self.listed > 0 || is_probed[label] || is_open(label);
        let labels = found.labels.iter().zip(0..).filter(|(label, _)| is_wanted(**label as usize));
        let members =
            Members::new(labels.map(|(&label, fragment)| (label, fragment)), is_probed.len());
        let mut values: Vec<Self::Value> = vec![None; is_probed.len()];
        let mut own = Vec::new();
        for (label, value) in values.iter_mut().enumerate().filter(|(label, _)| is_wanted(*label)) {
            let of = |&fragment: &u32| &fragments.all[fragment as usize];
            members.of(label).clone_into(&mut own);
            own.sort_by_key(|it| of(it).output);
            let layers = own.chunk_by(|a, b| of(a).output == of(b).output);
            let areas = layers.map(|same| {
                Ok((of(&same[0]).output, fragments.area(same, &found.lone, &self.method)?))
            });
            let areas = areas.collect::<Result<SmallVec<[_; 16]>, AnalysisError>>()?[..].into();
            let bounds = own.iter().map(|it| of(it).bounds).fold(of(&own[0]).bounds, Rect::hull);
            let key = if is_open(label) { 0 } else { fragments.key_of(&own) };
            *value = Some(Extent { bounds, areas, is_probed: is_probed[label], key });
        }
        let mut note = Note::default();
        for (&probe, label) in probes.iter().zip(under) {
            let Some((label, net)) = label.and_then(|it| Some((it, values[it as usize].as_ref()?)))
            else {
                continue;
            };
            let net = match found.states[label as usize] {
                State::Open(number) => Found::Open(number),
                State::Closed(_) => {
                    note.closed.entry(net.key).or_insert_with(|| net.clone());
                    Found::Closed(net.key)
                }
            };
            note.under.insert(probe, net);
        }
        self.notes[tile.window].get_or_init(|| note);
        Ok(values)
    }

    fn add(value: &mut Self::Value, other: Self::Value) {
        value.iter_mut().zip(other).for_each(|(own, other)| own.add(other));
    }

    fn keep_of_tile(
        &self,
        found: &Labelling<'_, '_>,
        values: &[Self::Value],
    ) -> Result<Complete, AnalysisError> {
        let closed = values.iter().zip(&found.states).filter(|it| matches!(it.1, State::Closed(_)));
        let listed = closed.filter_map(|(net, _)| net.as_ref().filter(|_| self.listed > 0));
        let largest = listed.map(|net| (net.clone(), vec![net.key])).collect();
        Complete { count: found.components.closed, largest }.trimmed(self.listed)
    }

    fn keep_of_join(
        &self,
        join: Join,
        parts: Vec<(Complete, &[State])>,
        closed: &[Option<Self::Value>],
    ) -> Result<Complete, AnalysisError> {
        let (mut whole, mut note) = (Complete::default(), Note::default());
        for ((mut part, states), index) in parts.into_iter().zip(0..) {
            note.states.push(states.into());
            part.largest.iter_mut().for_each(|(_, address)| address.push(index));
            whole.largest.append(&mut part.largest);
            whole.count += part.count;
        }
        for (net, label) in closed.iter().zip(0..) {
            let Some(Some(net)) = net else { continue };
            whole.count += 1;
            whole.largest.extend((self.listed > 0).then(|| (net.clone(), vec![label])));
            note.closed.extend(net.is_probed.then(|| (label, net.clone())));
        }
        self.notes[join.window].get_or_init(|| note);
        whole.trimmed(self.listed)
    }

    fn shift(complete: &mut Complete, open: &mut [Self::Value], by: Point) {
        let open = open.iter_mut().flatten();
        let nets = open.chain(complete.largest.iter_mut().map(|(net, _)| net));
        nets.for_each(|net| net.bounds = net.bounds.shifted(by));
    }
}

impl<'a> Nets<'a> {
    /// Counts the nets, and finds those under some probes and the `listed` largest. The nets must not be
    /// clipped to a region.
    pub(crate) fn trace<'n>(
        &'n self,
        probes: &[Probe],
        listed: usize,
        sweep: &'n Sweep,
    ) -> Result<Trace<'n, 'a>, AnalysisError> {
        let workload = &self.material.workload;
        sweep.run(|| {
            let walk =
                Walk::new(workload, Connectivity::detail(&workload.plan, sweep))?.for_polygons()?;
            let points = Vec::from_iter((0..).zip(probes.iter().map(|probe| probe.at)));
            let mut of_tiles = vec![Vec::new(); walk.window_count()];
            send_down(&walk, walk.whole(), &points, probes, &mut of_tiles)?;
            for own in &mut of_tiles {
                own.sort_unstable();
                own.dedup();
            }
            let measuring = Sweep::new();
            let tracing = Tracing {
                probes: of_tiles,
                listed,
                method: Method::new(&workload.plan, None, &workload.tuning, &measuring)
                    .without_perimeter(),
                notes: (0..walk.window_count()).map(|_| OnceLock::new()).collect(),
            };
            let Complete { count, largest } = gather_in(&walk, &self.links, &tracing, sweep, 1.0)?;
            let nets = largest.into_iter().map(|(net, address)| net.of_net(address, [0, 0]));
            let nets = Vec::from_iter(nets);
            let mut climb = Climb {
                known: nets.iter().map(|net| net.address.clone()).zip(0..).collect(),
                under: vec![None; probes.len()],
                walk: &walk,
                notes: &tracing.notes,
                probes,
                nets,
                path: Vec::new(),
            };
            let largest = (0..climb.nets.len()).collect();
            climb.up_to(walk.whole(), [0, 0], &points)?;
            let Climb { nets, under, .. } = climb;
            let connectivity = Connectivity::new(&walk, &self.links, sweep);
            Ok(Trace {
                count,
                nets,
                under,
                largest,
                of: self,
                walk,
                connectivity,
                notes: tracing.notes,
            })
        })
    }
}

fn send_down(
    walk: &Walk<'_, '_>,
    window: usize,
    points: &Points,
    probes: &[Probe],
    of_tiles: &mut [Vec<Probe>],
) -> Result<(), AnalysisError> {
    if walk.parts_of(window).len() == 0 {
        of_tiles[window]
            .extend(points.iter().map(|&(probe, at)| Probe { at, ..probes[probe as usize] }));
    }
    let shares = walk.parts_of(window).zip(walk.share(window, points)?);
    let mut shares = shares.filter(|(_, own)| !own.is_empty());
    shares.try_for_each(|(part, own)| send_down(walk, part.window, &own, probes, of_tiles))
}

/// The way of the probes from their tiles up to the windows that complete their nets.
struct Climb<'c> {
    walk: &'c Walk<'c, 'c>,
    notes: &'c [OnceLock<Note>],
    probes: &'c [Probe],
    nets: Vec<TracedNet>,
    known: HashMap<Address, usize>,
    under: Vec<Option<usize>>,
    /// The parts that lead from the outermost window to the present one.
    path: Vec<u64>,
}

impl Climb<'_> {
    /// Returns the probes whose nets are still open in a window, each with that net's number there.
    /// `shift` is how far the window lies from where it first occurred.
    fn up_to(
        &mut self,
        window: usize,
        shift: Point,
        points: &Points,
    ) -> Result<Vec<(u32, u32)>, AnalysisError> {
        let note = self.notes[window].get().expect("the fold has been through every window");
        let in_tile = |&(probe, at): &(u32, Point)| {
            Some((probe, *note.under.get(&Probe { at, ..self.probes[probe as usize] })?))
        };
        let mut found = Vec::from_iter(points.iter().filter_map(in_tile));
        let shares = self.walk.parts_of(window).zip(self.walk.share(window, points)?).enumerate();
        for (index, (part, own)) in shares.filter(|(_, (_, own))| !own.is_empty()) {
            self.path.push(index as u64);
            let shift = [0, 1].map(|axis| shift[axis].wrapping_add(part.shift[axis]));
            for (probe, number) in self.up_to(part.window, shift, &own)? {
                found.push(match note.states[index][number as usize] {
                    State::Open(number) => (probe, Found::Open(number)),
                    State::Closed(label) => (probe, Found::Closed(label.into())),
                });
            }
            self.path.pop();
        }
        let mut open = Vec::new();
        for (probe, net) in found {
            match net {
                Found::Open(number) => open.push((probe, number)),
                Found::Closed(key) => {
                    let address =
                        Vec::from_iter([key].into_iter().chain(self.path.iter().rev().copied()));
                    let net = *self.known.entry(address).or_insert_with_key(|address| {
                        self.nets.push(note.closed[&key].of_net(address.clone(), shift));
                        self.nets.len() - 1
                    });
                    self.under[probe as usize] = Some(net);
                }
            }
        }
        Ok(open)
    }
}
