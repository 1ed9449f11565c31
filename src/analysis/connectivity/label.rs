//! Finding which fragments of one tile are connected.

use std::collections::BTreeMap;

use super::fragments::Fragments;
use crate::analysis::AnalysisError;
use crate::analysis::flat::slanted::{join_wedges, patches};
use crate::analysis::plan::OutputId;
use crate::geometry::{Rect, Touch};
use crate::sweep::{Sweep, UnionFind};

/// Returns the component of each fragment, and the number of components. `clips` are the rectangles
/// of the region.
///
/// Within an output, fragments join by the sweep's touch rule. Two linked outputs are swept
/// together and join where they overlap. That also joins overlapping fragments of one output, as
/// every rule does.
pub(crate) fn label(
    fragments: &Fragments<'_, '_>,
    links: &[[OutputId; 2]],
    clips: Option<&[Rect<i64>]>,
    sweep: &Sweep,
) -> Result<(Vec<u32>, usize), AnalysisError> {
    let sets = UnionFind::new(fragments.all.len());
    let join =
        |rects: &[Rect<i64>], owners: &[u32], outputs: Option<[OutputId; 2]>, touch: Touch| {
            sweep.touch(touch).join_meeting(rects, &|piece| owners[piece], &sets)?;
            let slanted = fragments.slanted.iter().filter(|slanted| {
                outputs.is_none_or(|outputs| {
                    outputs.contains(&fragments.all[slanted.fragment as usize].output)
                })
            });
            let wedges = slanted
                .flat_map(|slanted| slanted.wedges.iter().map(|&wedge| (wedge, slanted.fragment)));
            let owned = rects.iter().copied().zip(owners.iter().copied());
            // Rectangles that are equal within a patch overlap, and the sweep has joined them.
            for patch in patches(fragments.window, wedges.collect(), owned, |_| 0)? {
                join_wedges(patch, clips, touch, &sets);
            }
            Ok::<_, AnalysisError>(())
        };
    let touch = sweep.touch.unwrap_or(Touch::Corner);
    if links.is_empty() {
        join(&fragments.rects, &fragments.owners, None, touch)?;
        return Ok(sets.labels());
    }
    let mut by_output: BTreeMap<OutputId, (Vec<Rect<i64>>, Vec<u32>)> = BTreeMap::new();
    for same in fragments.all.chunk_by(|a, b| a.output == b.output) {
        let range = same[0].rects.start as usize..same[same.len() - 1].rects.end as usize;
        let (rects, owners) = by_output.entry(same[0].output).or_default();
        rects.extend(&fragments.rects[range.clone()]);
        owners.extend(&fragments.owners[range]);
    }
    for (&output, (rects, owners)) in &by_output {
        join(rects, owners, Some([output; 2]), touch)?;
    }
    for &link in links.iter().filter(|[a, b]| a != b) {
        if let [Some(a), Some(b)] = link.map(|output| by_output.get(&output)) {
            join(
                &[&a.0[..], &b.0].concat(),
                &[&a.1[..], &b.1].concat(),
                Some(link),
                Touch::Overlap,
            )?;
        }
    }
    Ok(sets.labels())
}
