//! Planning a measurement so that geometry which repeats is swept once.
//!
//! Area and boundary add up exactly over windows, wherever these are cut. The plan halves the
//! plane, mostly along the edges of instances, and opens an instance only when it is large for its
//! window. Two windows that hold the same things in the same places, be they instances or the wires
//! over them, have the same figures. An array's interior, or an instance that nothing else comes
//! near, thus turns up again and again and is measured once. Nothing is assumed: windows are
//! compared whole.

mod item;

use foldhash::HashMap;

use self::item::{Item, Kind, Layers};
use super::tiling::RECTS_PER_TILE;
use super::{AnalysisError, Material};
use crate::geometry::Rect;
use crate::layout::stamp;
use crate::sweep::strips::bins::Bins;

/// A tile is halved further, in the hope of repeats, down to this share of it.
const SMALLEST_SHARE_OF_TILE: f64 = 1.0 / 128.0;
/// That hope ends once there are this many misses, beyond those that the hits pay for.
const PATIENCE: u64 = 48;
const MISSES_PER_HIT: u64 = 8;
/// A window must stand for this many rectangles for each item to be worth halving.
const LEAST_LEVERAGE: f64 = 4.0;
/// From this many on, halving costs so little beside sweeping that it goes on when that hope has
/// ended. That finds an SRAM among standard cells.
const SURE_LEVERAGE: f64 = 64.0;
/// An instance that has more than this share of a window's work is opened.
const MOST_SHARE_UNOPENED: f64 = 1.0 / 6.0;
/// Copies of a cell with more items are parted before they are opened. Smaller cells are stamps.
const FEWEST_ITEMS_PARTED: f64 = stamp::MOST_RECTS as f64;
const MOST_ITEMS_COMPARED: usize = 1 << 12;
const MOST_ITEMS_REMEMBERED: usize = 1 << 20;
const MOST_ITEMS_OPENED: f64 = (1 << 22) as f64;
const MOST_DEPTH: usize = 200;

#[derive(Clone, Copy, Debug)]
pub(super) enum Step {
    /// Flatten and sweep a window, with the work that is likely and the most that is possible.
    Sweep(Rect<i64>, [f64; 2]),
    /// Add up the results of earlier steps.
    Add([Option<usize>; 2]),
}

#[derive(Debug, Default)]
pub(super) struct Scheme {
    pub steps: Vec<Step>,
    /// The steps whose results make the whole, each with its cell if it lies in just one.
    pub wholes: Vec<(usize, Option<usize>)>,
    /// The work of all sweeps.
    pub work: f64,
}

/// A window's size, and its items as seen from its corner.
type Contents = ([u64; 2], Vec<(Kind, [i64; 4])>);

struct Planner<'m, 'a> {
    material: &'m Material<'a>,
    layers: Layers<'m, 'a>,
    lines: Bins<'m>,
    scheme: Scheme,
    known: HashMap<Contents, Option<usize>>,
    items_remembered: usize,
    hits: u64,
    misses: u64,
}

impl Scheme {
    pub(super) fn plan(material: &Material<'_>, lines: Bins<'_>) -> Result<Self, AnalysisError> {
        let layers = Layers(material.layers_and_region().collect());
        let stored: u64 = layers.0.iter().map(|(layer, _)| layer.stored_work()).sum();
        let clip = material
            .region
            .as_ref()
            .map(|region| Item { kind: Kind::Clip, bounds: region.bounds() });
        let items: Vec<Item> = layers.tops().chain(clip).collect();
        let scheme = Self::default();
        let mut planner = Planner {
            material,
            layers,
            lines,
            scheme,
            known: HashMap::default(),
            items_remembered: 0,
            hits: 0,
            misses: 0,
        };
        let work = material.work() as f64;
        if work > LEAST_LEVERAGE * stored as f64 {
            planner.plan_cells(material.scope(), &items, 0)?;
            if planner.hits > 0 || 2.0 * planner.scheme.work < work {
                return Ok(planner.scheme);
            }
        }
        // Where nothing is saved, tiles of even size are better than the windows that were tried.
        planner.scheme = Self::default();
        planner.sweep_whole(material.scope(), &items)?;
        Ok(planner.scheme)
    }
}

impl Planner<'_, '_> {
    fn push(&mut self, step: Step) -> usize {
        self.scheme.steps.push(step);
        self.scheme.steps.len() - 1
    }

    fn sweep(&mut self, window: Rect<i64>, items: &[Item]) -> Result<usize, AnalysisError> {
        let (work, most_allowed) =
            (self.work(window, items).max(1.0), self.material.max_shapes as f64);
        self.scheme.work += work;
        // A larger window is estimated better, and refused if need be, when it is tiled.
        if self.scheme.work - work > most_allowed {
            return Err(self.material.too_many_shapes());
        }
        let mut most_work = self.most_work(items);
        // A small window into a vast cell would be refused for the cell's size.
        if work <= most_allowed && most_work > most_allowed {
            let mut opened = items.to_vec();
            self.open_large(window, &mut opened);
            most_work = self.most_work(&opened);
        }
        Ok(self.push(Step::Sweep(window, [work, most_work])))
    }

    fn sweep_whole(&mut self, window: Rect<i64>, items: &[Item]) -> Result<(), AnalysisError> {
        let step = self.sweep(window, items)?;
        self.scheme.wholes.push((step, None));
        Ok(())
    }

    /// The items that bear on a window, and the window shrunk to them.
    fn narrowed(&self, window: Rect<i64>, items: &[Item]) -> Option<(Rect<i64>, Vec<Item>)> {
        let drawn = items.iter().filter(|item| item.kind != Kind::Clip);
        let window =
            drawn.filter_map(|item| item.bounds.intersection(window)).reduce(Rect::hull)?;
        Some((window, items.iter().filter_map(|item| self.layers.trimmed(item, window)).collect()))
    }

    fn work(&self, window: Rect<i64>, items: &[Item]) -> f64 {
        items.iter().map(|item| self.layers.work(item, window)).sum()
    }

    /// The work of a window at most, whatever share of each item lies in it.
    fn most_work(&self, items: &[Item]) -> f64 {
        items.iter().map(|item| self.layers.work(item, item.bounds)).sum()
    }

    fn is_hopeful(&self) -> bool {
        self.misses < PATIENCE + MISSES_PER_HIT * self.hits
    }

    fn smallest_work(&self) -> f64 {
        self.material.rects_per_tile.min(RECTS_PER_TILE) as f64
            * if self.is_hopeful() { SMALLEST_SHARE_OF_TILE } else { 1.0 }
    }

    /// Cuts along the lines for as long as single cells are worth comparing.
    fn plan_cells(
        &mut self,
        window: Rect<i64>,
        items: &[Item],
        depth: usize,
    ) -> Result<(), AnalysisError> {
        let Some((window, mut items)) = self.narrowed(window, items) else { return Ok(()) };
        let Some((axis, line)) = self.lines.middle_of(window) else {
            let step = self.plan_window(window, &items, depth)?;
            self.scheme.wholes.extend(step.map(|step| (step, Some(self.lines.bin_at(window)))));
            return Ok(());
        };
        let is_worth_it =
            self.work(window, &items) > self.lines.count_in(window) as f64 * self.smallest_work();
        if !is_worth_it || !self.open_large(window, &mut items) {
            return self.sweep_whole(window, &items);
        }
        window
            .halves(axis, line)
            .into_iter()
            .try_for_each(|half| self.plan_cells(half, &items, depth + 1))
    }

    /// The step that gives the figures of a window, unless it is empty.
    fn plan_window(
        &mut self,
        window: Rect<i64>,
        items: &[Item],
        depth: usize,
    ) -> Result<Option<usize>, AnalysisError> {
        let Some((window, mut items)) = self.narrowed(window, items) else { return Ok(None) };
        let contents = self.contents(window, &items);
        if let Some(&step) = contents.as_ref().and_then(|contents| self.known.get(contents)) {
            self.hits += 1;
            return Ok(step);
        }
        self.misses += 1;
        let is_large = depth < MOST_DEPTH && self.work(window, &items) > self.smallest_work();
        let cut = is_large.then(|| self.next_cut(window, &mut items)).flatten();
        let step = match cut {
            Some((axis, at)) => {
                let [low, high] = window.halves(axis, at);
                let parts = [
                    self.plan_window(low, &items, depth + 1)?,
                    self.plan_window(high, &items, depth + 1)?,
                ];
                self.push(Step::Add(parts))
            }
            None => self.sweep(window, &items)?,
        };
        if let Some(contents) = contents.filter(|_| self.items_remembered < MOST_ITEMS_REMEMBERED) {
            self.items_remembered += contents.1.len();
            self.known.insert(contents, Some(step));
        }
        Ok(Some(step))
    }

    /// The axis and the place at which to cut a large window, if that promises repeats.
    fn next_cut(&self, window: Rect<i64>, items: &mut Vec<Item>) -> Option<(usize, i64)> {
        let work = self.work(window, items);
        let are_many =
            |items: f64| items > MOST_ITEMS_COMPARED as f64 && work < SURE_LEVERAGE * items;
        // Opening a crowded cell takes long. Its copies are parted first, as they may be the same.
        let (mut is_dear, mut is_crowded) = (false, false);
        for item in items.iter().filter(|item| self.is_large(item, window, work)) {
            let held = self.layers.held_by_a_copy(item, window);
            is_dear |= held > FEWEST_ITEMS_PARTED;
            is_crowded |= are_many(held);
        }
        if let Some(cut) = is_dear.then(|| self.cut(window, items)).flatten() {
            return Some(cut);
        }
        // And it is opened whole only after a slice of it has shown a repeat.
        if is_crowded && self.hits == 0 {
            let side = window.along(window.longer_axis());
            let at = side.low().saturating_add_unsigned(side.length() / 4);
            return (self.is_hopeful() && at > side.low()).then_some((window.longer_axis(), at));
        }
        // Many items without a repeat so far are a placement with no order in it.
        let is_promising = self.is_hopeful() || !are_many(items.len() as f64);
        (is_promising && self.open_large(window, items)).then(|| self.cut(window, items))?
    }

    /// `None` if the window cannot be compared with others.
    fn contents(&self, window: Rect<i64>, items: &[Item]) -> Option<Contents> {
        let [left, bottom, ..] = window.corners();
        let seen = |item: &Item| {
            let [x0, y0, x1, y1] = item.bounds.corners();
            let corners = [
                x0.wrapping_sub(left),
                y0.wrapping_sub(bottom),
                x1.wrapping_sub(left),
                y1.wrapping_sub(bottom),
            ];
            // Rounding below a turned instance depends on where it is.
            (!matches!(item.kind, Kind::Opaque(_)) && self.layers.is_rigid(item))
                .then_some((item.kind, corners))
        };
        let mut seen = (items.len() <= MOST_ITEMS_COMPARED)
            .then(|| items.iter().map(seen).collect::<Option<Vec<_>>>())??;
        seen.sort_unstable();
        seen.dedup();
        Some(([window.x().length(), window.y().length()], seen))
    }

    /// Whether one copy of an instance is large for a window that has this much work.
    fn is_large(&self, item: &Item, window: Rect<i64>, work: f64) -> bool {
        self.layers.element(item).is_some_and(|(own_work, first)| {
            let is_longer =
                (0..2).any(|axis| first.along(axis).length() / 3 > window.along(axis).length() / 2);
            own_work > work * MOST_SHARE_UNOPENED
                || (is_longer && own_work > LEAST_LEVERAGE * LEAST_LEVERAGE)
        })
    }

    /// Opens the instances that are large for the window. False if halving it no longer pays.
    fn open_large(&self, window: Rect<i64>, items: &mut Vec<Item>) -> bool {
        loop {
            let work = self.work(window, items);
            let large: Vec<Item> =
                items.extract_if(.., |item| self.is_large(item, window, work)).collect();
            if items.len() as f64 + large.iter().map(|item| self.layers.held(item)).sum::<f64>()
                > MOST_ITEMS_OPENED
            {
                items.extend(large);
                return false;
            }
            large.iter().for_each(|item| self.layers.open(item, window, items));
            let pays = self.work(window, items) > LEAST_LEVERAGE * items.len() as f64;
            if large.is_empty() || !pays {
                return pays;
            }
        }
    }

    /// The edge of an instance that best halves the work, across the longer side if there is one.
    fn cut(&self, window: Rect<i64>, items: &[Item]) -> Option<(usize, i64)> {
        const MOST_EDGES_PER_GRID: u64 = 8;
        let longer = window.longer_axis();
        [longer, 1 - longer].into_iter().find_map(|axis| {
            let mut edges: Vec<(i64, f64)> = Vec::new();
            for item in items {
                if let Kind::Grid(_, _, axes) = item.kind {
                    let ((count, pitch), low) = (axes[axis], item.bounds.along(axis).low());
                    let shown = count.min(MOST_EDGES_PER_GRID);
                    let work = self.layers.work(item, window) / shown as f64;
                    edges.extend((0..shown).map(|part| {
                        (
                            low + (u128::from(count) * u128::from(part) / u128::from(shown)) as i64
                                * pitch,
                            work,
                        )
                    }));
                }
            }
            edges.sort_unstable_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
            let (total, mut before) = (edges.iter().map(|edge| edge.1).sum::<f64>(), 0.0);
            let imbalances = edges.chunk_by(|a, b| a.0 == b.0).map(|same| {
                let imbalance = (before / total - 0.5_f64).abs();
                before += same.iter().map(|edge| edge.1).sum::<f64>();
                (same[0].0, imbalance)
            });
            let range = window.along(axis);
            let useful = imbalances.filter(|&(at, imbalance)| {
                range.low() < at && at <= range.high() && imbalance < 0.45
            });
            useful.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(at, _)| (axis, at))
        })
    }
}
