//! Deciding where to cut the plane, so that equal windows turn up.
//!
//! A window is a list of items: shapes, and instances that have not been opened. It is cut along
//! the edge of an instance, and an instance is opened only when it is large for its window. The
//! inside of an array, or an instance that nothing else comes near, thus turns up again and again.
//! Nothing is assumed: windows are compared whole, with the wires that run over their instances.
//!
//! If the plan has a halo, a window's items are those of its *view*: the window and the halo around it.
//!
//! Results are the same wherever the cuts lie. The cuts decide only the speed, and whether the
//! limit on shapes is passed. The constants were tuned on the SRAM and the routed block of the
//! benchmarks.

use foldhash::{HashMap, HashSet};

use super::catalogue::Catalogue;
use super::halving::add_tiles;
use super::item::{Contents, Item, Kind, MOST_ITEMS_COMPARED};
use super::small_cells;
use super::window::{Cut, Detail, Occurrence, Window};
use super::workload::Workload;
use crate::analysis::AnalysisError;
use crate::analysis::tuning::RECTS_PER_TILE;
use crate::geometry::{Interval, Rect};
use crate::parallel;

/// While windows repeat, they are halved down to this share of a full tile. On the SRAM, a share
/// eight times larger doubles the time for nets.
const SMALLEST_SHARE_OF_TILE: f64 = 1.0 / 512.0;
/// Small windows are tried while there is credit. Each new window takes one from it, and each
/// repeat adds to it, up to a limit, so that an SRAM's repeats do not pay for all that lies beside
/// it. A first credit of 48 runs out on some layers of the SRAM before they repeat.
const FIRST_CREDIT: u64 = 400;
const CREDIT_PER_REPEAT: u64 = 8;
const MOST_CREDIT: u64 = 2000;
/// An item costs about as much to handle as this many rectangles cost to sweep. A window is
/// flattened if its items average fewer rectangles. On the SRAM both 2 and 8 are slower.
const RECTS_PER_ITEM: f64 = 4.0;
/// Instances count as small if they average fewer rectangles than this, as the standard cells of
/// the routed block do on every layer. Splitting many small instances is slow, and helps only if
/// their placement repeats.
const RECTS_PER_SMALL_ITEM: f64 = 64.0;
/// An instance that has more than this share of a window's work is opened. On the SRAM a fiftieth
/// is three times slower, and two fifths are no faster.
const MOST_SHARE_UNOPENED: f64 = 1.0 / 6.0;
/// These keep the remembered windows within 30 MB, and one window's items within 400 MB.
const MOST_ITEMS_REMEMBERED: usize = 1 << 19;
const MOST_ITEMS_OPENED: f64 = (1 << 22) as f64;
/// Halving recurses, and this keeps it within a thread's stack.
const MOST_DEPTH: usize = 200;

/// A window is not cut across a side that is shorter than this many halos, since each half would
/// see most of what the whole does.
const LEAST_HALOS_CUT: u64 = 4;
/// A cell is parted from its rim only if it has this many rectangles, and is this many rims wide.
const LEAST_WORK_RIMMED: f64 = (1 << 15) as f64;
const LEAST_RIMS: u64 = 16;

/// A window with more boxes of a focus than this is not split around them, since the parts would be
/// too small to repeat.
const MOST_BOXES_PARTED: usize = 1 << 12;
/// A window with fewer rectangles than this is not split around the boxes of a focus.
const LEAST_WORK_PARTED: f64 = 4096.0;

/// The distinct windows of a material within some bounds, each after its halves.
pub(super) fn windows_of(
    workload: &Workload<'_>,
    detail: Option<Detail>,
    bounds: Rect<i64>,
) -> Result<Vec<Window>, AnalysisError> {
    let mut catalogue = Catalogue::new(&workload.plan, detail.unwrap_or(Detail::Shapes));
    let clip = workload.plan.clip().map(|clip| Item { kind: Kind::Clip, bounds: clip.bounds });
    let items: Vec<Item> = catalogue.tops().into_iter().chain(clip).collect();
    let mut partitioner = Partitioner::new(workload, &mut catalogue);
    let stored: u64 = workload.plan.layers().map(|(_, layer)| layer.stored_work()).sum();
    partitioner.may_repeat =
        detail.is_some() && workload.plan.work() as f64 > RECTS_PER_ITEM * stored as f64;
    match workload.focus() {
        None => _ = partitioner.whole(bounds, &items, workload.plan.work() as f64)?,
        Some(boxes) if partitioner.around(boxes, bounds, &items, 0)?.is_some() => {}
        Some(_) => {
            let [x, y, ..] = bounds.corners();
            partitioner.windows.push(Window::tile(Rect::new(x, y, x, y), 1.0));
        }
    }
    Ok(partitioner.windows)
}

fn copies_of(cell: u32, items: &[Item]) -> f64 {
    let is_own = |item: &&Item| matches!(item.kind, Kind::Array { cell: own, .. } if own == cell);
    items.iter().filter(is_own).map(Item::copies).sum()
}

struct Partitioner<'c, 'm, 'a> {
    workload: &'m Workload<'a>,
    catalogue: &'c mut Catalogue<'m, 'a>,
    windows: Vec<Window>,
    /// The rectangles in all tiles so far.
    work: f64,
    /// For each key: the window that it led to, and the bounds at which the key first occurred.
    known: HashMap<Contents, (Option<Occurrence>, Rect<i64>)>,
    items_remembered: usize,
    may_repeat: bool,
    has_repeats: bool,
    credit: u64,
    /// For each cell of many small instances that has been tried: whether their placement repeats.
    has_order: HashMap<u32, bool>,
    /// If there is a halo, the large cells that have been seen to occur more than once.
    has_copies: HashSet<u32>,
    /// A cell that is far longer than a window is opened if it has more rectangles than this.
    most_work_unopened: f64,
}

impl<'c, 'm, 'a> Partitioner<'c, 'm, 'a> {
    fn new(workload: &'m Workload<'a>, catalogue: &'c mut Catalogue<'m, 'a>) -> Self {
        Self {
            workload,
            catalogue,
            windows: Vec::new(),
            work: 0.0,
            known: HashMap::default(),
            items_remembered: 0,
            may_repeat: true,
            has_repeats: false,
            credit: FIRST_CREDIT,
            has_order: HashMap::default(),
            has_copies: HashSet::default(),
            // A frame, or a plate of a derived layer, is a few rectangles that lie over everything.
            most_work_unopened: if workload.plan.looks_around() {
                0.0
            } else {
                RECTS_PER_ITEM.powi(2)
            },
        }
    }

    /// How many times the work of flattening a window its repeating parts may take. Only halos make
    /// parts that add up to more than their whole.
    fn most_overhead(&self) -> f64 {
        if self.catalogue.sight.halo == 0 { f64::INFINITY } else { 1.0 }
    }

    fn view(&self, window: Rect<i64>) -> Rect<i64> {
        window.grown(self.catalogue.sight.halo)
    }

    /// Divides a window into parts that repeat, or else into plain tiles. `flat_work` is the cost
    /// of flattening it whole.
    fn whole(
        &mut self,
        bounds: Rect<i64>,
        items: &[Item],
        flat_work: f64,
    ) -> Result<Occurrence, AnalysisError> {
        let windows_before = self.windows.len();
        let work_before = self.work;
        self.has_repeats = false;
        if self.may_repeat
            && let Some(found) = self.find(bounds, items, 0)?
            && (self.has_repeats && self.work - work_before < flat_work * self.most_overhead()
                || 2.0 * (self.work - work_before) < flat_work)
        {
            return Ok(found);
        }
        // Where nothing is saved, tiles of even size are better than the windows that were tried.
        self.windows.truncate(windows_before);
        self.known.clear();
        self.work = work_before;
        self.flatten(bounds, items)
    }

    /// Makes windows around the parts of `boxes` within `bounds`. `None` if there are no such
    /// parts.
    fn around(
        &mut self,
        boxes: &[Rect<i64>],
        bounds: Rect<i64>,
        items: &[Item],
        depth: usize,
    ) -> Result<Option<Occurrence>, AnalysisError> {
        let boxes: Vec<_> = boxes.iter().filter_map(|rect| rect.intersection(bounds)).collect();
        let Some(hull) = boxes.iter().copied().reduce(Rect::hull) else { return Ok(None) };
        let work = self.work_in(hull, items);
        let is_dense =
            4.0 * boxes.iter().map(|rect| rect.point_count()).sum::<f64>() > hull.point_count();
        if is_dense
            || boxes.len() > MOST_BOXES_PARTED
            || work < LEAST_WORK_PARTED
            || depth == MOST_DEPTH / 10
        {
            let is_small = work < self.workload.tuning.rects_per_tile.min(RECTS_PER_TILE) as f64;
            return Ok(Some(if is_small {
                self.flatten(hull, items)?
            } else {
                self.whole(hull, items, work)?
            }));
        }
        let axis = hull.longer_axis();
        let extent = hull.along(axis);
        let cut = Cut {
            axis,
            at: extent.low() + extent.length().div_ceil(2).min(i64::MAX as u64) as i64,
        };
        let [low, high] =
            hull.halves(axis, cut.at).map(|half| self.around(&boxes, half, items, depth + 1));
        Ok(self.joined(hull, cut, [low?, high?]))
    }

    /// Makes the window of two halves, either of which may be empty.
    fn joined(
        &mut self,
        bounds: Rect<i64>,
        cut: Cut,
        halves: [Option<Occurrence>; 2],
    ) -> Option<Occurrence> {
        let [Some(low), Some(high)] = halves else { return halves[0].or(halves[1]) };
        self.windows.push(Window::halved(bounds, cut, [low, high]));
        Some(self.last())
    }

    /// Finds or makes the window for what the items draw within `bounds`. `None` if they draw
    /// nothing there.
    fn find(
        &mut self,
        bounds: Rect<i64>,
        around: &[Item],
        depth: usize,
    ) -> Result<Option<Occurrence>, AnalysisError> {
        parallel::checkpoint();
        let mut items = Vec::new();
        let view = self.view(bounds);
        around.iter().for_each(|item| self.catalogue.add_trimmed(item, view, &mut items));
        // More windows are equal once their empty margins are trimmed.
        let drawn = items.iter().filter(|item| !matches!(item.kind, Kind::Clip));
        let reached = drawn.filter_map(|item| self.view(item.bounds).intersection(bounds));
        let hull = reached.reduce(Rect::hull);
        let Some(bounds) = hull else { return Ok(None) };

        let contents = self.catalogue.contents(bounds, &items);
        if let Some(&(found, there)) = contents.as_ref().and_then(|key| self.known.get(key)) {
            self.has_repeats = true;
            self.credit = MOST_CREDIT.min(self.credit + CREDIT_PER_REPEAT);
            return Ok(found.map(|found| {
                let first = self.windows[found.window].bounds;
                let here = first.shifted(found.shift).shifted(there.way_to(bounds));
                Occurrence { shift: first.way_to(here), ..found }
            }));
        }
        self.credit = self.credit.saturating_sub(1);
        let is_large = depth < MOST_DEPTH && self.work_in(bounds, &items) > self.smallest_work();
        let found = match is_large.then(|| self.next_cut(bounds, &mut items)).flatten() {
            None => Some(self.flatten(bounds, &items)?),
            Some(cut) => {
                let [low, high] = bounds.halves(cut.axis, cut.at);
                let halves =
                    [self.find(low, &items, depth + 1)?, self.find(high, &items, depth + 1)?];
                self.joined(bounds, cut, halves)
            }
        };
        if let Some(contents) = contents.filter(|_| self.items_remembered < MOST_ITEMS_REMEMBERED) {
            self.items_remembered += contents.items.len();
            self.known.insert(contents, (found, bounds));
        }
        Ok(found)
    }

    fn last(&self) -> Occurrence {
        Occurrence { window: self.windows.len() - 1, shift: [0, 0] }
    }

    /// Makes a window a tile, or several if it is large.
    fn flatten(&mut self, bounds: Rect<i64>, items: &[Item]) -> Result<Occurrence, AnalysisError> {
        let allowed = self.workload.plan.max_shapes as f64;
        if self.work > allowed {
            return Err(self.workload.plan.too_many_shapes());
        }
        let work = self.work_in(bounds, items).max(1.0);
        self.work += work;
        let mut most_work = self.work_in(Rect::plane(), items);
        // A small window into a vast cell must not be refused because the whole cell is too large.
        if work <= allowed && most_work > allowed {
            let mut opened = items.to_vec();
            self.open_large(bounds, &mut opened);
            most_work = self.work_in(Rect::plane(), &opened);
        }
        add_tiles(self.workload, bounds, work, most_work, &mut self.windows)?;
        Ok(self.last())
    }

    fn work_in(&self, window: Rect<i64>, items: &[Item]) -> f64 {
        let view = self.view(window);
        items.iter().map(|item| self.catalogue.work(item, view)).sum()
    }

    fn smallest_work(&self) -> f64 {
        let share = if self.credit > 0 { SMALLEST_SHARE_OF_TILE } else { 1.0 };
        share * self.workload.tuning.rects_per_tile.min(RECTS_PER_TILE) as f64
    }

    /// Where to cut a large window, if that promises repeats.
    fn next_cut(&mut self, window: Rect<i64>, items: &mut Vec<Item>) -> Option<Cut> {
        if !self.is_worth_cutting(window, window.longer_axis()) {
            return None;
        }
        let work = self.work_in(window, items);
        let are_many_and_small =
            |items: f64| items > MOST_ITEMS_COMPARED as f64 && work < RECTS_PER_SMALL_ITEM * items;
        let large = items.iter().filter(|item| self.is_large(item, window, work));
        let seen = large.filter_map(|item| {
            let share_of_a_copy = (item.copies() * item.share_in(self.view(window))).min(1.0);
            let cell = self.catalogue.cell_of(item)?;
            Some((*item, cell.work * share_of_a_copy, cell.stored * share_of_a_copy))
        });
        if let Some((item, its_work, its_items)) = seen.max_by(|a, b| a.1.total_cmp(&b.1)) {
            // The copies of a large cell are separated before any is opened, since they may be
            // equal.
            let is_slow_to_open = its_work > small_cells::MOST_RECTS as f64;
            if let Kind::Array { cell, .. } = item.kind
                && self.catalogue.sight.halo > 0
                && copies_of(cell, items) > 1.0
            {
                self.has_copies.insert(cell);
            }
            if let Some(cut) =
                is_slow_to_open.then(|| self.cut_along_instances(window, items)).flatten()
            {
                return Some(cut);
            }
            if its_work > LEAST_WORK_RIMMED
                && let Some(cut) = self.cut_off_rim(window, &item)
            {
                return Some(cut);
            }
            if are_many_and_small(its_items) && !self.has_order(&item) {
                return None;
            }
        }
        let is_promising = self.credit > 0 || !are_many_and_small(items.len() as f64);
        (is_promising && self.open_large(window, items))
            .then(|| self.cut_along_instances(window, items))?
    }

    /// The next cut that parts a copy of a large cell from its rim. Only the rim sees the neighbours
    /// through the halo, so the rest is equal in all copies.
    fn cut_off_rim(&self, window: Rect<i64>, item: &Item) -> Option<Cut> {
        let Kind::Array { cell, axes, .. } = item.kind else { return None };
        let rim = self.catalogue.sight.halo + 2;
        let first = item.first_copy();
        let cores = [0, 1].map(|axis| {
            let (own, seen, (count, pitch)) = (first.along(axis), window.along(axis), axes[axis]);
            let way = seen.low().midpoint(seen.high()).saturating_sub(own.low());
            let copy = way.checked_div(pitch).unwrap_or(0).max(0).unsigned_abs().min(count - 1);
            let shift = copy as i64 * pitch;
            let is_wide = own.length() > LEAST_RIMS * rim.unsigned_abs();
            is_wide.then(|| Interval::new(own.low() + shift + rim, own.high() + shift - rim))
        });
        let core = Rect::from_intervals(cores[0]?, cores[1]?);
        let is_mostly_seen = 2.0 * core.intersection(window)?.point_count() > core.point_count();
        (is_mostly_seen && self.has_copies.contains(&cell)).then_some(())?;
        let ends = |axis: usize| {
            [core.along(axis).low(), core.along(axis).high() + 1].map(|at| Cut { axis, at })
        };
        let divides = |cut: &Cut| {
            window.along(cut.axis).low() < cut.at && cut.at <= window.along(cut.axis).high()
        };
        (0..2).flat_map(ends).find(divides)
    }

    /// Whether the placement in a cell of many small instances repeats, judged by a trial on its
    /// middle.
    fn has_order(&mut self, array: &Item) -> bool {
        let (Kind::Array { cell, orientation, .. }, Some(joint)) =
            (array.kind, self.catalogue.cell_of(array))
        else {
            return false;
        };
        if joint.most_items > MOST_ITEMS_OPENED {
            return false;
        }
        let share = (MOST_ITEMS_COMPARED as f64 / 2.0 / joint.stored).sqrt();
        *self.has_order.entry(cell).or_insert_with(|| {
            let bounds = array.first_copy();
            let copy = Item { kind: Kind::Array { cell, orientation, axes: [(1, 0); 2] }, bounds };
            let [x, y] = [bounds.x(), bounds.y()].map(|side| {
                let middle = side.low().midpoint(side.high());
                let reach = (side.length() as f64 * share / 2.0) as i64;
                Interval::new(middle - reach, middle + reach)
            });
            let middle = Rect::from_intervals(x, y);
            let mut items = Vec::new();
            self.catalogue.open(&copy, middle.grown(self.catalogue.sight.halo), &mut items);
            let mut trial = Partitioner::new(self.workload, self.catalogue);
            let flat_work = trial.work_in(middle, &items);
            trial.find(middle, &items, MOST_DEPTH / 2).is_ok() && 2.0 * trial.work < flat_work
        })
    }

    /// Whether one copy of an instance has much of a window's `work`, or is far longer than it.
    fn is_large(&self, item: &Item, window: Rect<i64>, work: f64) -> bool {
        self.catalogue.cell_of(item).is_some_and(|cell| {
            let view = self.view(window);
            let is_longer =
                |axis| item.first_copy().along(axis).length() / 3 > view.along(axis).length() / 2;
            cell.work > work * MOST_SHARE_UNOPENED
                || (cell.work > self.most_work_unopened && (0..2).any(is_longer))
        })
    }

    /// Opens the instances that are large for the window. Returns false if halving the window no
    /// longer pays.
    fn open_large(&mut self, window: Rect<i64>, items: &mut Vec<Item>) -> bool {
        loop {
            let work = self.work_in(window, items);
            let large: Vec<Item> =
                items.extract_if(.., |item| self.is_large(item, window, work)).collect();
            let held = |item| {
                self.catalogue.cell_of(item).map_or(0.0, |cell| cell.most_items * item.copies())
            };
            let held: f64 = large.iter().map(held).sum();
            if items.len() as f64 + held > MOST_ITEMS_OPENED {
                items.extend(large);
                return false;
            }
            let view = self.view(window);
            large.iter().for_each(|item| self.catalogue.open(item, view, items));
            // Both halves would get the whole polygon, so it weighs as much as all of its pieces.
            let weight = |item: &Item| match item.kind {
                Kind::Polygon { .. } => self.catalogue.work(item, window).max(RECTS_PER_ITEM),
                _ => RECTS_PER_ITEM,
            };
            let pays = self.work_in(window, items) > items.iter().map(weight).sum();
            if large.is_empty() || !pays {
                return pays;
            }
        }
    }

    fn is_worth_cutting(&self, window: Rect<i64>, axis: usize) -> bool {
        window.along(axis).length() >= LEAST_HALOS_CUT * self.catalogue.sight.halo.unsigned_abs()
    }

    /// The edge of an instance that best halves the work, across the longer side if there is one.
    fn cut_along_instances(&self, window: Rect<i64>, items: &[Item]) -> Option<Cut> {
        /// The most columns or rows of one array at which a cut is tried.
        const MOST_EDGES_PER_ARRAY: u64 = 8;
        /// A cut that leaves less than this share of the work on one side gains too little.
        const LEAST_SHARE: f64 = 0.05;
        let axes = [window.longer_axis(), 1 - window.longer_axis()].into_iter();
        axes.filter(|&axis| self.is_worth_cutting(window, axis)).find_map(|axis| {
            let mut edges: Vec<(i64, f64)> = Vec::new();
            for item in items {
                let Kind::Array { axes, .. } = item.kind else { continue };
                let (count, pitch) = axes[axis];
                let tried = count.min(MOST_EDGES_PER_ARRAY);
                let work = self.catalogue.work(item, window) / tried as f64;
                let copies =
                    (0..tried).map(|part| u128::from(count) * u128::from(part) / u128::from(tried));
                edges.extend(
                    copies.map(|copy| (item.bounds.along(axis).low() + copy as i64 * pitch, work)),
                );
            }
            edges.sort_unstable_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
            let total: f64 = edges.iter().map(|edge| edge.1).sum();
            let mut before = 0.0;
            let imbalances = edges.chunk_by(|a, b| a.0 == b.0).map(|same| {
                let imbalance = (before / total - 0.5_f64).abs();
                before += same.iter().map(|edge| edge.1).sum::<f64>();
                (same[0].0, imbalance)
            });
            let range = window.along(axis);
            let useful = imbalances.filter(|&(at, imbalance)| {
                range.low() < at && at <= range.high() && imbalance < 0.5 - LEAST_SHARE
            });
            useful.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(at, _)| Cut { axis, at })
        })
    }
}
