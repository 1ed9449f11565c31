//! Finding which fragments of one tile are connected.

use std::collections::BTreeMap;

use super::fragments::Fragments;
use crate::analysis::AnalysisError;
use crate::analysis::flat::slanted::{join_wedges, patches};
use crate::analysis::plan::OutputId;
use crate::geometry::{Rect, Touch};
use crate::sweep::{Sweep, UnionFind};

/// Returns the component of each fragment and the number of components, and for nets which fragments
/// are [lone](Joiner::lone). `clips` are the rectangles of the region.
pub(crate) fn label(
    fragments: &Fragments<'_, '_>,
    links: &[[OutputId; 2]],
    clips: Option<&[Rect<i64>]>,
    sweep: &Sweep,
) -> Result<(Vec<u32>, usize, Vec<bool>), AnalysisError> {
    if links.is_empty() {
        let joiner = Joiner::without_outputs(fragments, clips, sweep);
        joiner.join(&fragments.rects, &fragments.owners, None, joiner.touch())?;
        let (labels, count) = joiner.sets.labels();
        return Ok((labels, count, Vec::new()));
    }
    let mut joiner = Joiner::new(fragments, clips, sweep);
    let outputs = Vec::from_iter(joiner.by_output.keys().copied());
    outputs.into_iter().try_for_each(|output| joiner.join_within(output))?;
    links.iter().try_for_each(|&link| joiner.join_across(link))?;
    let (labels, count) = joiner.sets.labels();
    Ok((labels, count, joiner.lone))
}

/// Joins the fragments of a tile, one output or one pair of outputs at a time.
pub(crate) struct Joiner<'j, 's, 'a> {
    pub sets: UnionFind,
    /// Whether each fragment meets no other of its output, once that output has been joined within itself.
    pub lone: Vec<bool>,
    fragments: &'j Fragments<'s, 'a>,
    clips: Option<&'j [Rect<i64>]>,
    sweep: &'j Sweep,
    by_output: BTreeMap<OutputId, OfOutput>,
}

#[derive(Default)]
struct OfOutput {
    fragments: Vec<u32>,
    rects: Vec<Rect<i64>>,
    /// The fragment of each rectangle.
    owners: Vec<u32>,
}

impl<'j, 's, 'a> Joiner<'j, 's, 'a> {
    fn without_outputs(
        fragments: &'j Fragments<'s, 'a>,
        clips: Option<&'j [Rect<i64>]>,
        sweep: &'j Sweep,
    ) -> Self {
        Self {
            sets: UnionFind::new(fragments.all.len()),
            lone: Vec::new(),
            fragments,
            clips,
            sweep,
            by_output: BTreeMap::new(),
        }
    }

    pub(crate) fn new(
        fragments: &'j Fragments<'s, 'a>,
        clips: Option<&'j [Rect<i64>]>,
        sweep: &'j Sweep,
    ) -> Self {
        let (mut joiner, mut first) = (Self::without_outputs(fragments, clips, sweep), 0);
        for same in fragments.all.chunk_by(|a, b| a.output == b.output) {
            let range = same[0].rects.start as usize..same[same.len() - 1].rects.end as usize;
            let own = joiner.by_output.entry(same[0].output).or_default();
            own.fragments.extend(first..first + same.len() as u32);
            own.rects.extend(&fragments.rects[range.clone()]);
            own.owners.extend(&fragments.owners[range]);
            first += same.len() as u32;
        }
        Self { lone: vec![true; fragments.all.len()], ..joiner }
    }

    pub(crate) fn fragments_of(&self, output: OutputId) -> &[u32] {
        self.by_output.get(&output).map_or(&[], |own| &own.fragments)
    }

    fn touch(&self) -> Touch {
        self.sweep.touch.unwrap_or(Touch::Corner)
    }

    /// Joins the fragments of one output by the sweep's touch rule. This comes before any link to it.
    pub(crate) fn join_within(&mut self, output: OutputId) -> Result<(), AnalysisError> {
        let Some(own) = self.by_output.get(&output).filter(|own| own.fragments.len() > 1) else {
            return Ok(());
        };
        self.join(&own.rects, &own.owners, Some([output; 2]), self.touch())?;
        for &fragment in &own.fragments {
            let root = self.sets.root(fragment);
            if root != fragment {
                [self.lone[fragment as usize], self.lone[root as usize]] = [false; 2];
            }
        }
        Ok(())
    }

    /// Sweeps two outputs together, and joins their fragments where they overlap. That also joins
    /// overlapping fragments of one output, as every touch rule does.
    pub(crate) fn join_across(&self, link: [OutputId; 2]) -> Result<(), AnalysisError> {
        match link.map(|output| self.by_output.get(&output)) {
            [Some(a), Some(b)] if link[0] != link[1] => {
                let (rects, owners) =
                    ([&a.rects[..], &b.rects].concat(), [&a.owners[..], &b.owners].concat());
                self.join(&rects, &owners, Some(link), Touch::Overlap)
            }
            _ => Ok(()),
        }
    }

    fn join(
        &self,
        rects: &[Rect<i64>],
        owners: &[u32],
        outputs: Option<[OutputId; 2]>,
        touch: Touch,
    ) -> Result<(), AnalysisError> {
        let Self { sets, fragments, .. } = self;
        self.sweep.touch(touch).join_meeting(rects, &|piece| owners[piece], sets)?;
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
            join_wedges(patch, self.clips, touch, sets);
        }
        Ok(())
    }
}
