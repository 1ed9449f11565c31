//! The shapes of some traced nets, from a second visit to the tiles that they run through.

use std::collections::BTreeMap;
use std::ops::ControlFlow;

use foldhash::{HashMap, HashSet};

use super::trace::Trace;
use crate::analysis::AnalysisError;
use crate::analysis::connectivity::{Members, State};
use crate::analysis::walk::Tile;
use crate::geometry::{Interval, Point, Rect, Touch};
use crate::layout::transform::Rigid;
use crate::layout::trapezoid::Trapezoid;
use crate::parallel;

/// The pieces of visited tiles are kept for their other occurrences, up to about 300 MB.
const MOST_PIECES_KEPT: usize = 1 << 22;
/// The most pieces that one visit passes on, which takes a few seconds.
const MOST_PIECES_VISITED: u64 = 1 << 28;
/// Finding an occurrence of a tile takes about as long as passing on this many pieces.
const PIECES_PER_STOP: u64 = 64;
const STOPS_PER_THREAD: usize = 4;

/// A rectangle or a wedge of a net.
#[derive(Clone, Debug)]
pub(crate) struct Piece {
    pub layer: u8,
    pub bounds: Rect<i64>,
    wedge: Option<Box<Trapezoid>>,
    /// Whether the rectangle may go on in another tile.
    is_cut: bool,
}

impl Piece {
    fn shape(&self) -> Trapezoid {
        self.wedge.as_deref().copied().unwrap_or_else(|| self.bounds.into())
    }

    pub(crate) fn meets(&self, other: &Self, touch: Touch) -> bool {
        self.bounds.meets(other.bounds, touch)
            && (self.wedge.is_none() && other.wedge.is_none()
                || self.shape().meets(other.shape(), touch))
    }

    /// Whether the piece shares area with a box that overlaps its own.
    pub(crate) fn covers_some_of(&self, rect: Rect<i64>) -> bool {
        self.wedge.as_deref().is_none_or(|wedge| wedge.meets(rect.into(), Touch::Overlap))
    }

    fn shifted(&self, shift: Point) -> Self {
        let wedge =
            self.wedge.as_deref().map(|it| it.placed(Rigid { shift, ..Rigid::default() }).into());
        Self { bounds: self.bounds.shifted(shift), wedge, ..*self }
    }
}

/// Puts together again the rectangles that tiles have cut, and sorts all pieces.
pub(crate) fn mended(mut pieces: Vec<Piece>) -> Vec<Piece> {
    let mut cut = Vec::from_iter(pieces.extract_if(.., |piece| piece.is_cut));
    let mut before = [usize::MAX; 2];
    for axis in (0..2).cycle() {
        if std::mem::replace(&mut before[axis], cut.len()) == cut.len() {
            break;
        }
        let across = |it: &Piece| {
            (it.layer, it.bounds.along(1 - axis).low(), it.bounds.along(1 - axis).high())
        };
        cut.sort_unstable_by_key(|piece| (across(piece), piece.bounds.along(axis).low()));
        cut.dedup_by(|next, whole| {
            let [own, more] = [whole.bounds, next.bounds].map(|it| it.along(axis));
            let goes_on = across(whole) == across(next) && more.low() < own.high();
            if goes_on {
                whole.bounds =
                    whole.bounds.with(axis, Interval::new(own.low(), own.high().max(more.high())));
            }
            goes_on
        });
    }
    pieces.append(&mut cut);
    pieces.sort_unstable_by_key(|piece| (piece.layer, piece.bounds.corners()));
    pieces.dedup_by(|a, b| (a.layer, a.bounds, &a.wedge) == (b.layer, b.bounds, &b.wedge));
    pieces
}

/// The pieces of a tile's nets.
struct TilePieces {
    open: Vec<Vec<Piece>>,
    /// Those of the wanted nets that the tile completes, by key.
    closed: HashMap<u64, Vec<Piece>>,
    /// The number of the pieces in `open`.
    count: usize,
}

/// A net that is looked for in a window: its position among the wanted, and what is left of its address.
type Sought<'s> = (usize, &'s [u64]);

/// One occurrence of a tile, with the wanted net that each of some of its nets is a part of.
struct Stop {
    window: usize,
    shift: Point,
    /// By the numbers of open nets, and by the keys of closed ones.
    open: HashMap<u32, usize>,
    closed: HashMap<u64, usize>,
}

struct Visit<'v> {
    trace: &'v Trace<'v, 'v>,
    within: Rect<i64>,
    /// The stops whose pieces have not been passed on yet. Their tiles are flattened in parallel.
    waiting: Vec<Stop>,
    tiles: HashMap<usize, TilePieces>,
    visited: u64,
    take: &'v mut dyn FnMut(usize, Piece) -> ControlFlow<()>,
}

type Flow = Result<ControlFlow<()>, AnalysisError>;

impl Trace<'_, '_> {
    /// Passes on the pieces of some nets that meet a box, each with its net's position among the
    /// `wanted`, until `take` breaks off. The time follows the flattened pieces.
    pub(crate) fn for_each_piece(
        &self,
        wanted: &[usize],
        within: Rect<i64>,
        mut take: impl FnMut(usize, Piece) -> ControlFlow<()>,
    ) -> Flow {
        let (waiting, tiles) = Default::default();
        let mut visit = Visit { trace: self, within, waiting, tiles, visited: 0, take: &mut take };
        let sought = wanted.iter().map(|&net| &self.nets[net].address[..]).enumerate();
        match visit.window(self.walk.whole(), [0, 0], HashMap::default(), sought.collect())? {
            ControlFlow::Continue(()) => visit.pass_on(),
            stopped => Ok(stopped),
        }
    }
}

impl Visit<'_> {
    /// `open` gives the wanted net that each of some open nets of the window is a part of.
    fn window(
        &mut self,
        window: usize,
        shift: Point,
        open: HashMap<u32, usize>,
        sought: Vec<Sought<'_>>,
    ) -> Flow {
        parallel::checkpoint();
        let (mut closed, mut below) =
            (HashMap::default(), HashMap::<u64, Vec<Sought<'_>>>::default());
        for (net, address) in sought {
            match address {
                [key] => _ = closed.insert(*key, net),
                [rest @ .., part] => below.entry(*part).or_default().push((net, rest)),
                [] => {}
            }
        }
        let Trace { walk, notes, .. } = self.trace;
        if walk.parts_of(window).len() == 0 {
            self.waiting.push(Stop { window, shift, open, closed });
            let is_full = self.waiting.len() >= STOPS_PER_THREAD * parallel::threads();
            return if is_full { self.pass_on() } else { Ok(ControlFlow::Continue(())) };
        }
        let states = notes[window].get().map_or(&[][..], |note| &note.states);
        for ((part, states), index) in walk.parts_of(window).zip(states).zip(0..) {
            let net_of = |state: &State| match *state {
                State::Open(number) => open.get(&number).copied(),
                State::Closed(label) => closed.get(&label.into()).copied(),
            };
            let own = HashMap::from_iter(
                (0..).zip(states).filter_map(|(at, it)| Some((at, net_of(it)?))),
            );
            let sought = below.remove(&index).unwrap_or_default();
            if !(own.is_empty() && sought.is_empty())
                && part.bounds.shifted(shift).meets_at_all(self.within)
            {
                let shift = [0, 1].map(|axis| shift[axis].wrapping_add(part.shift[axis]));
                if self.window(part.window, shift, own, sought)?.is_break() {
                    return Ok(ControlFlow::Break(()));
                }
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    /// Flattens the tiles of the waiting stops, unless all that they want is known.
    fn flatten(&mut self) -> Result<(), AnalysisError> {
        let is_known = |stop: &Stop| {
            self.tiles
                .get(&stop.window)
                .is_some_and(|it| stop.closed.keys().all(|key| it.closed.contains_key(key)))
        };
        let mut wanted: BTreeMap<usize, HashSet<u64>> = BTreeMap::new();
        for stop in self.waiting.iter().filter(|stop| !is_known(stop)) {
            wanted.entry(stop.window).or_default().extend(stop.closed.keys());
        }
        if !wanted.is_empty()
            && self.tiles.values().map(|it| it.count).sum::<usize>() > MOST_PIECES_KEPT
        {
            self.tiles.retain(|&window, _| self.waiting.iter().any(|stop| stop.window == window));
        }
        let trace = self.trace;
        let found = parallel::map(&wanted, |(&window, keys)| {
            trace.walk.with_tile(window, |tile| trace.pieces_of(tile, keys))
        });
        for (window, found) in wanted.into_keys().zip(found) {
            let mut found = found.expect("a window without parts is a tile")?;
            found
                .closed
                .extend(self.tiles.remove(&window).into_iter().flat_map(|known| known.closed));
            self.tiles.insert(window, found);
        }
        Ok(())
    }

    fn pass_on(&mut self) -> Flow {
        self.flatten()?;
        for Stop { window, shift, open, closed } in std::mem::take(&mut self.waiting) {
            let pieces = &self.tiles[&window];
            let of_open = open
                .iter()
                .map(|(&number, &net)| (net, (0, number.into()), &pieces.open[number as usize]));
            let of_closed = closed
                .iter()
                .filter_map(|(key, &net)| Some((net, (1, *key), pieces.closed.get(key)?)));
            let mut all = Vec::from_iter(of_open.chain(of_closed));
            all.sort_unstable_by_key(|&(net, key, _)| (net, key));
            self.visited += PIECES_PER_STOP + all.iter().map(|it| it.2.len() as u64).sum::<u64>();
            if self.visited > MOST_PIECES_VISITED {
                let reason =
                    format!("the nets have too many shapes to show: at most {MOST_PIECES_VISITED}");
                return Err(AnalysisError::Inapplicable { reason });
            }
            let placed = all
                .into_iter()
                .flat_map(|(net, _, own)| own.iter().map(move |it| (net, it.shifted(shift))));
            let mut seen = placed.filter(|(_, piece)| piece.bounds.meets_at_all(self.within));
            if seen.try_for_each(|(net, piece)| (self.take)(net, piece)).is_break() {
                return Ok(ControlFlow::Break(()));
            }
        }
        Ok(ControlFlow::Continue(()))
    }
}

impl Trace<'_, '_> {
    fn pieces_of(
        &self,
        tile: &Tile<'_, '_>,
        wanted: &HashSet<u64>,
    ) -> Result<TilePieces, AnalysisError> {
        let found = self.connectivity.label(tile.shapes()?, tile.bounds)?;
        let fragments = &found.fragments;
        let members = Members::new(found.labels.iter().copied().zip(0..), found.states.len());
        let pieces_of = |&index: &u32| {
            let fragment = &fragments.all[index as usize];
            let layer = fragment.output.0;
            let rects = fragments.rects_of(fragment).iter().filter(|it| it.has_area());
            let rects = rects.map(move |&bounds| Piece {
                layer,
                bounds,
                wedge: None,
                is_cut: !tile.bounds.encloses(bounds),
            });
            let wedges = fragments.wedges_of(index).into_iter().flat_map(|own| &own.wedges);
            let wedges = wedges.filter(|it| it.bounds().meets_at_all(tile.bounds));
            rects.chain(wedges.map(move |&it| Piece {
                layer,
                bounds: it.bounds(),
                wedge: Some(it.into()),
                is_cut: false,
            }))
        };
        let mut pieces = TilePieces {
            open: vec![Vec::new(); found.components.open],
            closed: HashMap::default(),
            count: 0,
        };
        for (label, state) in found.states.iter().enumerate() {
            let own = || members.of(label).iter().flat_map(pieces_of).collect();
            match *state {
                State::Open(number) => pieces.open[number as usize] = own(),
                State::Closed(_) if wanted.is_empty() => {}
                State::Closed(_) => {
                    let key = fragments.key_of(members.of(label));
                    pieces.closed.extend(wanted.contains(&key).then(|| (key, own())));
                }
            }
        }
        Ok(TilePieces { count: pieces.open.iter().map(Vec::len).sum(), ..pieces })
    }
}
