//! Which wedges of a patch meet each other, or its rectangles.

use super::Patch;
use crate::geometry::{Rect, Touch};
use crate::layout::trapezoid::Trapezoid;
use crate::sweep::UnionFind;

/// Tries each wedge against all else in its patch, and joins the tags of those that meet.
pub(crate) fn join_wedges(
    mut patch: Patch,
    clips: Option<&[Rect<i64>]>,
    touch: Touch,
    sets: &UnionFind,
) {
    let meet = |a: Trapezoid, b: Trapezoid| {
        a.meets(b, touch) && clips.is_none_or(|clips| meet_within(a, b, clips, touch))
    };
    patch.wedges.sort_unstable();
    patch.wedges.dedup_by(|second, first| {
        (first.0 == second.0).then(|| sets.join(first.1, second.1)).is_some()
    });
    let wedges = patch.wedges.iter().map(|&(wedge, owner)| (wedge.bounds(), wedge, owner));
    let all: Vec<(Rect<i64>, Trapezoid, u32)> =
        wedges.chain(patch.rects.iter().map(|&(rect, owner)| (rect, rect.into(), owner))).collect();
    for (index, &(bounds, wedge, owner)) in all[..patch.wedges.len()].iter().enumerate() {
        for &(other_bounds, other, other_owner) in &all[index + 1..] {
            if owner != other_owner && bounds.meets(other_bounds, touch) && meet(wedge, other) {
                sets.join(owner, other_owner);
            }
        }
    }
}

/// Whether two trapezoids that meet still do so once each is clipped to a region of rectangles.
fn meet_within(a: Trapezoid, b: Trapezoid, clips: &[Rect<i64>], touch: Touch) -> bool {
    let holding = |part: Trapezoid| {
        clips.iter().filter(move |&&clip| part.meets(clip.into(), Touch::Overlap))
    };
    let mut shared =
        holding(a).flat_map(|own| holding(b).filter_map(|other| own.intersection(*other)));
    shared.any(|clip| clip.encloses(a.bounds().hull(b.bounds())) || a.meets_within(b, clip, touch))
}
