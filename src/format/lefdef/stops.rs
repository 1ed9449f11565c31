//! The points of a route, and how far each of its segments goes past its two points.

use crate::geometry::Point;

/// A point of a route, and how far wires go past it if the file says.
#[derive(Clone, Copy)]
pub(super) struct Stop {
    pub at: Point,
    pub extension: Option<i64>,
    /// The mask of the segment that ends here.
    pub mask: u8,
}

/// Adds a stop to a route. A repeated point draws nothing, but may set the extension.
pub(super) fn push(stops: &mut Vec<Stop>, stop: Stop) {
    match stops.last_mut() {
        Some(last) if last.at == stop.at => last.extension = stop.extension.or(last.extension),
        _ => stops.push(stop),
    }
}

/// The two extensions of each segment of a regular wire.
pub(super) fn regular_extensions(stops: &[Stop], half_width: i64) -> Vec<[i64; 2]> {
    let extension = |stop: Stop| stop.extension.unwrap_or(half_width);
    stops.windows(2).map(|ends| [ends[0], ends[1]].map(extension)).collect()
}

/// The two extensions of each segment of a special wire: corners are filled, and ends are flush.
pub(super) fn special_extensions(stops: &[Stop], half_width: i64) -> Vec<[i64; 2]> {
    let last = stops.len() - 1;
    let first_stub = stub(stops.iter(), half_width);
    let last_stub = stub(stops.iter().rev(), half_width).map(|segments| last - segments);
    let extensions = |index: usize| {
        let meets_stub = [first_stub == Some(index), last_stub == Some(index + 1)];
        let stubs = meets_stub.into_iter().filter(|&meets| meets).count() as i64;
        let has_room = distance(&stops[index], &stops[index + 1]) > stubs * half_width;
        let extension = |from: &Stop, to: &Stop, next: Option<&Stop>, meets_stub: bool| {
            let Some(next) = next else { return 0 };
            let [x, y] = heading(from, to);
            match heading(to, next) {
                onward if onward == [x, y] => half_width.min(distance(to, next)),
                // The pen of a diagonal segment fills the joint.
                [-1 | 1, -1 | 1] => 0,
                onward if onward == [-x, -y] || !meets_stub => half_width,
                // The stub takes the whole corner, as in a mitred path.
                _ if has_room => -half_width,
                _ => 0,
            }
        };
        let [start, end] = [&stops[index], &stops[index + 1]];
        let before = index.checked_sub(1).map(|before| &stops[before]);
        [
            start.extension.unwrap_or_else(|| extension(end, start, before, meets_stub[0])),
            end.extension
                .unwrap_or_else(|| extension(start, end, stops.get(index + 2), meets_stub[1])),
        ]
    };
    (0..last).map(extensions).collect()
}

/// The number of segments before the first turn, if that turn is within half a width of the end.
fn stub<'s>(mut stops: impl Iterator<Item = &'s Stop>, half_width: i64) -> Option<usize> {
    let end = stops.next()?;
    let mut reached = stops.next()?;
    let direction = heading(end, reached);
    for (passed, next) in stops.enumerate() {
        if heading(reached, next) != direction {
            let length = distance(end, reached) + end.extension.unwrap_or(0);
            return (length < half_width).then_some(passed + 1);
        }
        reached = next;
    }
    None
}

fn heading(from: &Stop, to: &Stop) -> [i64; 2] {
    [0, 1].map(|axis| (to.at[axis] - from.at[axis]).signum())
}

fn distance(from: &Stop, to: &Stop) -> i64 {
    (to.at[0] - from.at[0]).abs().max((to.at[1] - from.at[1]).abs())
}
