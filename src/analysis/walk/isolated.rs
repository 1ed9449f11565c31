//! Taking out of tiles the instances that nothing else touches.
//!
//! Standard cells stand in no order that cuts could find. But on some layers, such as that of the
//! contacts, a cell's shapes come near no others. Each such instance is a window of its own, and
//! is equal to all others of its cell and orientation.

use super::small_cells::SmallCells;
use super::window::{Division, Occurrence, Selection, Window};
use crate::analysis::AnalysisError;
use crate::analysis::plan::{InputId, Plan};
use crate::geometry::{Interval, Rect};
use crate::layout::CellCopy;
use crate::layout::transform::Transform;
use crate::parallel;
use crate::sweep::{Sweep, UnionFind};
use foldhash::HashMap;

/// Finding isolated instances takes a sweep of their boxes and of all other shapes. It pays only if
/// small cells hold this many times more rectangles than that sweep has.
const LEAST_GAIN: f64 = 6.0;
/// A tile with less work than this has too few instances to be worth searching.
const LEAST_WORK: f64 = 512.0;
/// In a tile with more work than this, the middle is searched first, a quarter as wide and high. On
/// the routed block of the benchmarks few cells are isolated, and searching everywhere costs a
/// tenth of the time.
const LEAST_WORK_TRIED: f64 = 32_768.0;
/// The whole tile is searched only if isolated instances have this share of the middle's work.
const LEAST_SHARE: f64 = 0.25;

/// A copy of a small cell on one input.
struct SmallCopy {
    input: InputId,
    copy: CellCopy,
    bounds: Rect<i64>,
}

/// Divides each tile into its isolated instances and the rest, and returns the new list of windows.
pub(super) fn take_out(
    plan: &Plan<'_>,
    small: &SmallCells,
    old: Vec<Window>,
) -> Result<Vec<Window>, AnalysisError> {
    let in_tile = |window: &Window| match window.division {
        Division::Tile { work, .. }
            if work > LEAST_WORK && is_promising(plan, small, window.bounds, work)? =>
        {
            isolated_in(plan, small, window.bounds)
        }
        _ => Ok(Vec::new()),
    };
    if small.work <= LEAST_GAIN * (small.copies + plan.work() as f64 - small.work) {
        return Ok(old);
    }
    let isolated: Vec<_> = parallel::map(&old, in_tile).into_iter().collect::<Result<_, _>>()?;
    let mut windows: Vec<Window> = Vec::new();
    let mut numbers = Vec::new();
    let mut known = HashMap::default();
    for (mut window, instances) in old.into_iter().zip(isolated) {
        if let Division::Parts { parts, .. } = &mut window.division {
            parts.iter_mut().for_each(|part| part.window = numbers[part.window]);
        }
        if !instances.is_empty() {
            let mut parts = Vec::with_capacity(instances.len() + 1);
            let mut rest = window.work();
            for &SmallCopy { input, copy, bounds } in &instances {
                let Transform::Rigid(rigid) = copy.transform else { unreachable!("it is small") };
                let work = plan[input].layer.cells[copy.cell].work as f64;
                let first =
                    *known.entry((input, copy.cell, rigid.orientation)).or_insert_with(|| {
                        let selection = Selection::Only { input, copy };
                        windows
                            .push(Window { bounds, division: Division::Tile { work, selection } });
                        windows.len() - 1
                    });
                parts.push(Occurrence {
                    window: first,
                    shift: windows[first].bounds.way_to(bounds),
                });
                rest -= work;
            }
            let taken =
                instances.iter().map(|instance| (instance.input, instance.copy.first_shape));
            let selection = Selection::AllBut(taken.collect());
            parts.push(Occurrence { window: windows.len(), shift: [0, 0] });
            let division = Division::Tile { work: rest.max(1.0), selection };
            windows.push(Window { bounds: window.bounds, division });
            window.division = Division::Parts { cut: None, parts };
        }
        numbers.push(windows.len());
        windows.push(window);
    }
    Ok(windows)
}

fn is_promising(
    plan: &Plan<'_>,
    small: &SmallCells,
    tile: Rect<i64>,
    work: f64,
) -> Result<bool, AnalysisError> {
    let extent =
        plan.layers().filter_map(|(_, layer)| Some(layer.cells.last()?.bounds)).reduce(Rect::hull);
    let Some(drawn) =
        extent.and_then(|extent| extent.intersection(tile)).filter(|_| work >= LEAST_WORK_TRIED)
    else {
        return Ok(true);
    };
    let [x, y] = [drawn.x(), drawn.y()].map(|side| {
        let middle = side.low().midpoint(side.high());
        let reach = (side.length() / 8) as i64;
        Interval::new(middle - reach, middle + reach)
    });
    let found = isolated_in(plan, small, Rect::from_intervals(x, y))?;
    let saved: u64 =
        found.iter().map(|found| plan[found.input].layer.cells[found.copy.cell].work).sum();
    Ok(saved as f64 >= LEAST_SHARE * work / 16.0)
}

fn isolated_in(
    plan: &Plan<'_>,
    small: &SmallCells,
    tile: Rect<i64>,
) -> Result<Vec<SmallCopy>, AnalysisError> {
    let mut instances = Vec::new();
    let mut boxes = Vec::new();
    for (input, layer) in plan.layers() {
        let enters = |copy: CellCopy| {
            let is_small = small.holds(input, copy);
            let cell = &layer.cells[copy.cell];
            // A via is swept in less time than it takes to list it.
            let is_listed = is_small && cell.work as f64 >= LEAST_GAIN;
            let bounds = copy.transform.bounds(cell.bounds);
            instances.extend(is_listed.then_some(SmallCopy { input, copy, bounds }));
            !is_listed
        };
        layer.visit_below(layer.top(), tile, enters, |shape| match shape.rects_around(tile) {
            Some(rects) => boxes.extend(rects),
            None => boxes.push(shape.bounds()),
        });
    }
    let first_instance = boxes.len();
    boxes.extend(instances.iter().map(|instance| instance.bounds));
    let sets = UnionFind::new(boxes.len());
    Sweep::new().join_meeting(&boxes, &|index| index as u32, &sets)?;
    let (labels, count) = sets.labels();
    let mut members = vec![0_u32; count];
    labels.iter().for_each(|&label| members[label as usize] += 1);
    let mut is_alone = labels[first_instance..].iter().map(|&label| members[label as usize] == 1);
    instances.retain(|instance| is_alone.next() == Some(true) && tile.encloses(instance.bounds));
    instances.shrink_to_fit();
    // Instances are found in no set order, and a walk must be the same on every run.
    instances.sort_unstable_by_key(|instance| (instance.input, instance.copy.first_shape));
    Ok(instances)
}
