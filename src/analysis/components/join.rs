//! Which shapes of one tile hang together.

use crate::analysis::AnalysisError;
use crate::analysis::slanted::patches::{Patch, patches};
use crate::analysis::tile::Tile;
use crate::geometry::{Rect, Touch};
use crate::layout::trapezoid::Trapezoid;
use crate::sweep::strips::bins::Bins;
use crate::sweep::{Sweep, UnionFind};

/// The component of each shape, and their number.
///
/// Within a group, shapes join by the sweep's touch rule. Those of two linked groups join where
/// they overlap, and so then do any two of one group, which that rule joins anyway.
pub(in crate::analysis) fn label(
    tile: &Tile<'_>,
    links: &[[u8; 2]],
    sweep: &Sweep,
) -> Result<(Vec<u32>, usize), AnalysisError> {
    let sets = UnionFind::new(tile.ids.len());
    let touch = sweep.touch.unwrap_or(Touch::Corner);
    if links.is_empty() {
        join(
            tile,
            tile.pieces.rects(),
            |piece| tile.pieces.owner(piece) as u32,
            |_| true,
            &sweep.touch(touch),
            &sets,
        )?;
    }
    let mut groups = links.concat();
    groups.sort_unstable();
    groups.dedup();
    let rounds = groups
        .into_iter()
        .map(|group| ([group; 2], touch))
        .chain(links.iter().map(|&link| (link, Touch::Overlap)));
    for (groups, touch) in rounds {
        let takes_part = |shape: u32| groups.contains(&tile.groups[shape as usize]);
        let owned = tile
            .pieces
            .rects()
            .iter()
            .enumerate()
            .map(|(piece, &rect)| (rect, tile.pieces.owner(piece) as u32));
        let (rects, owners): (Vec<_>, Vec<_>) =
            owned.filter(|&(_, owner)| takes_part(owner)).unzip();
        join(tile, &rects, |piece| owners[piece], takes_part, &sweep.touch(touch), &sets)?;
    }
    Ok(sets.labels())
}

fn join(
    tile: &Tile<'_>,
    rects: &[Rect<i64>],
    owner: impl Fn(usize) -> u32 + Sync,
    takes_part: impl Fn(u32) -> bool,
    sweep: &Sweep,
    sets: &UnionFind,
) -> Result<(), AnalysisError> {
    sweep.join_meeting(rects, &owner, tile.window, sets)?;
    let slanted = tile.slanted.iter().filter(|slanted| takes_part(slanted.index));
    let wedges = slanted
        .flat_map(|slanted| slanted.wedges.iter().map(|&wedge| (wedge, slanted.index)))
        .collect();
    // Rectangles that are equal within a patch overlap, and the sweep has joined them.
    for patch in patches(
        tile.window,
        wedges,
        rects.iter().enumerate().map(|(piece, &rect)| (rect, owner(piece))),
        Bins::NONE,
        |_| 0,
    )? {
        join_wedges(patch, tile.clips.as_deref(), sweep.touch.unwrap_or(Touch::Corner), sets);
    }
    Ok(())
}

/// Tries each wedge against all else in its patch.
fn join_wedges(mut patch: Patch, clips: Option<&[Rect<i64>]>, touch: Touch, sets: &UnionFind) {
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

/// Whether two that meet still do once each is clipped to a region of rectangles.
fn meet_within(a: Trapezoid, b: Trapezoid, clips: &[Rect<i64>], touch: Touch) -> bool {
    let holding = |part: Trapezoid| {
        clips.iter().filter(move |&&clip| part.meets(clip.into(), Touch::Overlap))
    };
    let mut shared =
        holding(a).flat_map(|own| holding(b).filter_map(|other| own.intersection(*other)));
    shared.any(|clip| clip.encloses(a.bounds().hull(b.bounds())) || a.meets_within(b, clip, touch))
}
