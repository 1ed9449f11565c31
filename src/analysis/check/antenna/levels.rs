//! The nets of every level of a stack, from one walk.
//!
//! A tile joins its fragments in one union-find, level by level. A window keeps the open nets of each
//! level, and for each the net of the next level that it is a part of. A net is judged in the window that
//! completes it, and then hands its gates and its diodes up to that next net.

use super::gates::{Gate, Group};
use super::{DIODE, FIRST_LEVEL, GATE, IN_REGION, Judge};
use crate::analysis::AnalysisError;
use crate::analysis::check::tally::Tally;
use crate::analysis::connectivity::{
    ComponentSet, Connectivity, Fragments, Joiner, Members, Port, State, drop_copies,
};
use crate::analysis::flat::method::Method;
use crate::analysis::plan::{OutputId, Plan};
use crate::analysis::sums::{Fixed, Sums};
use crate::analysis::walk::{Detail, Join, Question, Tile};
use crate::geometry::Point;
use crate::sweep::Sweep;

/// An open net gathers its groups of gates into one once it has more than this many.
const MOST_GROUPS: usize = 8;
const NO_NET: u32 = u32::MAX;

/// What is known of a net of one level. The first step of a walk has the gates alone, each as a net, and
/// each further step adds a level.
#[derive(Clone, Debug, Default)]
pub(super) struct Net {
    pub gate_area: Fixed,
    pub diode_area: Fixed,
    pub gates: Vec<Group>,
    /// The area of the net on its own level, and its sums if the perimeter is needed too.
    pub exposed_area: Fixed,
    pub exposed: Option<Box<Sums>>,
    /// In the first step: the gate so far, and whether it meets the region.
    gate: Option<Box<Gate>>,
    is_in_region: bool,
}

impl Net {
    fn add(&mut self, mut other: Self) {
        self.gate_area = self.gate_area + other.gate_area;
        self.diode_area = self.diode_area + other.diode_area;
        self.exposed_area = self.exposed_area + other.exposed_area;
        if self.gates.is_empty() {
            self.gates = other.gates;
        } else {
            self.gates.append(&mut other.gates);
        }
        self.exposed = [self.exposed.take(), other.exposed]
            .into_iter()
            .flatten()
            .reduce(|a, b| (*a + *b).into());
        self.gate =
            [self.gate.take(), other.gate].into_iter().flatten().reduce(|a, b| a.joined(*b).into());
        self.is_in_region |= other.is_in_region;
    }

    fn group_beyond(&mut self, most: usize) {
        if self.gates.len() > most {
            self.gates = vec![Group::of_groups(std::mem::take(&mut self.gates))];
        }
    }
}

#[derive(Clone, Default)]
struct Step {
    set: ComponentSet,
    open: Vec<Net>,
    /// For each open net, the open net of the next step that it is a part of.
    next: Vec<u32>,
}

#[derive(Clone)]
pub(super) struct Levels {
    steps: Vec<Step>,
    /// The violations of each rule.
    pub tallies: Vec<Tally>,
}

pub(super) struct Climbing<'q, 'a> {
    pub plan: &'q Plan<'a>,
    pub judge: &'q Judge<'q>,
    /// The methods that measure without the perimeter, and with it.
    pub methods: [Method<'q>; 2],
    pub has_region: bool,
}

/// The step at which an output joins. Diodes join with the contacts.
fn step_of(output: OutputId) -> usize {
    match output {
        GATE | IN_REGION => 0,
        DIODE => 2,
        level => usize::from(level.0 - FIRST_LEVEL.0) + 1,
    }
}

/// The output that a step measures, and a second one that joins it there.
fn outputs_of(step: usize) -> (OutputId, Option<OutputId>) {
    match step {
        0 => (GATE, Some(IN_REGION)),
        _ => (OutputId(FIRST_LEVEL.0 + step as u8 - 1), (step == step_of(DIODE)).then_some(DIODE)),
    }
}

/// The nets of one step in a tile. Only those with gates, diodes or ports are kept.
struct TileNets {
    nets: Vec<Net>,
    /// The root fragment of each net, and the net of each root fragment.
    roots: Vec<u32>,
    of_root: Vec<u32>,
}

impl TileNets {
    fn find_or_add(&mut self, root: u32) -> u32 {
        if self.of_root[root as usize] == NO_NET {
            self.of_root[root as usize] = self.nets.len() as u32;
            self.nets.push(Net::default());
            self.roots.push(root);
        }
        self.of_root[root as usize]
    }

    fn take(&mut self) -> impl Iterator<Item = (Net, u32)> + use<> {
        self.roots.iter().for_each(|&root| self.of_root[root as usize] = NO_NET);
        std::mem::take(&mut self.nets).into_iter().zip(std::mem::take(&mut self.roots))
    }
}

fn number_of(state: State) -> u32 {
    let State::Open(number) = state else { unreachable!("a net has the ports of all its parts") };
    number
}

impl Climbing<'_, '_> {
    fn step_count(&self) -> usize {
        self.plan.outputs.len() - usize::from(FIRST_LEVEL.0) + 1
    }

    /// Judges a net that is complete, and returns what it hands up, if anything.
    fn complete(
        &self,
        step: usize,
        mut net: Net,
        tallies: &mut [Tally],
    ) -> Result<Option<Net>, AnalysisError> {
        let gate = net.gate.take().filter(|_| net.is_in_region || !self.has_region);
        net.gates.extend(gate.map(|gate| Group::of_gate(*gate)));
        net.group_beyond(1);
        // The levels above the last step join nothing to the net, which keeps its sums there.
        let end = if step + 1 == self.step_count() { self.judge.levels.len() } else { step };
        for level in step.saturating_sub(1)..end {
            self.judge.judge(level, &mut net, tallies)?;
            (net.exposed_area, net.exposed) = Default::default();
        }
        let is_empty =
            [net.gate_area, net.diode_area] == [Fixed::default(); 2] && net.gates.is_empty();
        Ok((!is_empty).then_some(net))
    }

    /// Adds what the fragments of an output give to their nets.
    fn measure(
        &self,
        output: OutputId,
        fragments: &Fragments<'_, '_>,
        joiner: &Joiner<'_, '_, '_>,
        nets: &mut TileNets,
    ) -> Result<(), AnalysisError> {
        let level = output.0.checked_sub(FIRST_LEVEL.0).map(usize::from);
        let needs_perimeter = match level.map(|level| self.judge.needs_perimeter(level)) {
            Some(None) => return Ok(()),
            needs => needs.flatten() == Some(true),
        };
        let mut pairs = Vec::new();
        for &fragment in joiner.fragments_of(output) {
            let root = joiner.sets.root(fragment);
            let net =
                if level.is_some() { nets.of_root[root as usize] } else { nets.find_or_add(root) };
            pairs.extend((net != NO_NET).then_some((net, fragment)));
        }
        let members = Members::new(pairs.iter().copied(), nets.nets.len());
        for (at, net) in
            nets.nets.iter_mut().enumerate().filter(|(at, _)| !members.of(*at).is_empty())
        {
            let own = members.of(at);
            let area = || fragments.area(own, &joiner.lone, &self.methods[0]);
            match output {
                IN_REGION => net.is_in_region = true,
                DIODE => net.diode_area = net.diode_area + area()?,
                GATE => {
                    net.gate_area = area()?;
                    net.gate = own
                        .iter()
                        .filter_map(|&it| gate_of(fragments, it))
                        .reduce(Gate::joined)
                        .map(Box::new);
                }
                _ if needs_perimeter => {
                    let sums = fragments.sums(own, &self.methods[1])?;
                    (net.exposed_area, net.exposed) = (sums.area, Some(sums.into()));
                }
                _ => net.exposed_area = area()?,
            }
        }
        Ok(())
    }
}

fn gate_of(fragments: &Fragments<'_, '_>, index: u32) -> Option<Gate> {
    let fragment = &fragments.all[index as usize];
    let corner = match fragments.wedges_of(index) {
        Some(slanted) => slanted.shape.vertices().min(),
        None => fragments.rects_of(fragment).iter().map(|rect| rect.vertices()[0]).min(),
    };
    corner.map(|corner| Gate { bounds: fragment.bounds, corner })
}

impl Question for Climbing<'_, '_> {
    type Summary = Levels;

    fn summarise(&self, tile: &Tile<'_, '_>) -> Result<Levels, AnalysisError> {
        let sweep = Sweep::new();
        let detail = Connectivity::detail(self.plan, &sweep).unwrap_or(Detail::Shapes);
        let mut fragments = Fragments::new(self.plan, tile.shapes()?, tile.bounds, detail);
        drop_copies(&mut fragments.ports);
        let mut joiner = Joiner::new(&fragments, None, &sweep);
        let mut nets = TileNets {
            nets: Vec::new(),
            roots: Vec::new(),
            of_root: vec![NO_NET; fragments.all.len()],
        };
        let mut levels = Levels { steps: Vec::new(), tallies: self.judge.no_violations() };
        // A fragment of each net of the step before: of those that were completed, and of the open ones.
        let (mut handed_up, mut open_roots) = (Vec::<(Net, u32)>::new(), Vec::new());
        for step in 0..self.step_count() {
            let (own, second) = outputs_of(step);
            for output in [own].into_iter().chain(second) {
                joiner.join_within(output)?;
            }
            for other in
                second.into_iter().chain(step.checked_sub(1).map(|below| outputs_of(below).0))
            {
                joiner.join_across([own, other])?;
            }
            for (net, fragment) in handed_up.drain(..) {
                let whole = nets.find_or_add(joiner.sets.root(fragment));
                nets.nets[whole as usize].add(net);
            }
            let ports = fragments.ports.iter().filter(|port| step_of(port.output) <= step);
            let ports = ports.map(|port| Port {
                component: nets.find_or_add(joiner.sets.root(port.component)),
                ..port.clone()
            });
            let ports = Vec::from_iter(ports);
            for output in second.into_iter().chain([own]) {
                self.measure(output, &fragments, &joiner, &mut nets)?;
            }
            let (set, states) = ComponentSet::new(ports, nets.nets.len(), tile.bounds);
            if let Some(before) = levels.steps.last_mut() {
                let next = |&root: &u32| {
                    number_of(states[nets.of_root[joiner.sets.root(root) as usize] as usize])
                };
                before.next = open_roots.iter().map(next).collect();
            }
            let mut open = vec![Net::default(); set.open];
            open_roots = vec![0; set.open];
            for ((mut net, root), state) in nets.take().zip(states) {
                if let State::Open(number) = state {
                    net.group_beyond(MOST_GROUPS);
                    (open[number as usize], open_roots[number as usize]) = (net, root);
                } else {
                    handed_up
                        .extend(self.complete(step, net, &mut levels.tallies)?.zip(Some(root)));
                }
            }
            levels.steps.push(Step { set, open, next: Vec::new() });
        }
        Ok(Levels { tallies: self.judge.trimmed(levels.tallies)?, ..levels })
    }

    fn join(&self, mut parts: Vec<Levels>, join: Join) -> Result<Levels, AnalysisError> {
        let mut whole = Levels { steps: Vec::new(), tallies: self.judge.no_violations() };
        for part in &mut parts {
            whole
                .tallies
                .iter_mut()
                .zip(part.tallies.drain(..))
                .for_each(|(all, own)| all.add(own));
        }
        // The open nets of a step are numbered through all parts.
        let mut handed_up: Vec<(Net, u32)> = Vec::new();
        for step in 0..self.step_count() {
            let (mut sets, mut nets, mut next, mut above) = (Vec::new(), Vec::new(), Vec::new(), 0);
            for part in &mut parts {
                let mut own = std::mem::take(&mut part.steps[step]);
                sets.push(own.set);
                nets.append(&mut own.open);
                next.extend(own.next.iter().map(|number| above + number));
                above += part.steps.get(step + 1).map_or(0, |it| it.open.len() as u32);
            }
            handed_up.drain(..).for_each(|(net, number)| nets[number as usize].add(net));
            let (set, states) = ComponentSet::join(sets, join, 0);
            if set.ports.len() as u64 > Connectivity::most_kept_for(self.plan) {
                return Err(self.plan.too_many_shapes());
            }
            let before = whole.steps.last_mut().into_iter().flat_map(|it| &mut it.next);
            before.for_each(|number| *number = number_of(states[*number as usize]));
            let mut joined =
                Step { open: vec![Net::default(); set.open], next: vec![0; set.open], set };
            let mut closed: Vec<Option<(Net, u32)>> = vec![None; states.len()];
            for (at, (net, state)) in nets.into_iter().zip(states).enumerate() {
                let next = next.get(at).copied().unwrap_or_default();
                match state {
                    State::Open(number) => {
                        joined.open[number as usize].add(net);
                        joined.next[number as usize] = next;
                    }
                    State::Closed(label) => closed[label as usize]
                        .get_or_insert_with(|| (Net::default(), next))
                        .0
                        .add(net),
                }
            }
            joined.open.iter_mut().for_each(|net| net.group_beyond(MOST_GROUPS));
            for (net, next) in closed.into_iter().flatten() {
                handed_up.extend(self.complete(step, net, &mut whole.tallies)?.zip(Some(next)));
            }
            whole.steps.push(joined);
        }
        Ok(Levels { tallies: self.judge.trimmed(whole.tallies)?, ..whole })
    }

    fn shift(levels: &mut Levels, by: Point) {
        levels.tallies.iter_mut().for_each(|tally| tally.shift(by));
        for step in &mut levels.steps {
            step.set.shift(by);
            for net in &mut step.open {
                net.gates.iter_mut().for_each(|group| group.shift(by));
                net.gate.iter_mut().for_each(|gate| **gate = gate.shifted(by));
            }
        }
    }
}
