//! An instance that nothing else touches has the figures of its cell, and need not be flattened.

use foldhash::HashMap;

use super::drawing::{Measured, Method};
use crate::geometry::Rect;
use crate::layout::stamp::Imprint;
use crate::sweep::{Sweep, SweepError, UnionFind};

/// Finding the loners takes a sweep of all else, which a stamp must be this much larger to repay.
const LEAST_LEVERAGE: usize = 6;

/// Takes the loners out of the imprints, and gives their figures. `others` is all else near.
pub(super) fn take(
    imprints: &mut Vec<Imprint<'_>>,
    others: &[&[Rect<i64>]],
    window: Rect<i64>,
    method: &Method<'_>,
) -> Result<Measured, SweepError> {
    let (mut measured, count) = (
        Measured::default(),
        imprints.len() + others.iter().map(|rects| rects.len()).sum::<usize>(),
    );
    if imprints.iter().map(|imprint| imprint.rects.len()).sum::<usize>() <= LEAST_LEVERAGE * count {
        return Ok(measured);
    }
    let mut boxes: Vec<_> = imprints.iter().map(|imprint| imprint.bounds).collect();
    others.iter().for_each(|rects| boxes.extend(*rects));
    let sets = UnionFind::new(count);
    Sweep::new().join_meeting(&boxes, &|index| index as u32, Rect::plane(), &sets)?;
    let (labels, groups) = sets.labels();
    let mut members = vec![0; groups];
    labels.iter().for_each(|&label| members[label as usize] += 1);

    let mut labels = labels.into_iter();
    let is_loner = |imprint: &mut Imprint<'_>| {
        let is_alone = labels.next().is_some_and(|label| members[label as usize] == 1);
        is_alone && window.encloses(imprint.bounds) && method.lines.count_in(imprint.bounds) == 1
    };
    let mut known = HashMap::default();
    for Imprint { rects, bounds, .. } in imprints.extract_if(.., is_loner) {
        let sums = match known.get(&rects.as_ptr()) {
            Some(&sums) => sums,
            None => *known.entry(rects.as_ptr()).or_insert(method.measure_alone(rects)?),
        };
        measured.add(sums, bounds, method.lines);
    }
    Ok(measured)
}
