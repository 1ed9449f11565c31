//! Adding the fills of several materials in turn, each of which sees the shapes of those before it.

use crate::analysis::fill::rule::FillRule;
use crate::analysis::fill::{Filled, Filler, Neighbours};
use crate::design::job::Job;
use crate::layout::Layout;
use crate::layout::rect_array::RectArray;

/// How often the fills are added again, with an earlier one sparing the room that a later one lacked.
const RETRIES: usize = 2;

/// The fill of one material.
#[derive(Clone, Copy)]
pub(super) struct Stage<'r> {
    pub rule: &'r FillRule,
    /// The layer number and the datatype of the fill.
    pub numbers: [u16; 2],
    /// Whether to leave whole rows free, for a fill that lies above or under this one and comes later.
    pub keeps_pitch: bool,
}

/// The filled layout, and what each stage has added.
pub(super) struct Outcome {
    pub layout: Layout,
    pub added: Vec<Filled>,
}

impl Outcome {
    fn lack(&self) -> f64 {
        self.added.iter().flat_map(|it| &it.shortfalls).map(|it| it.lack).sum()
    }
}

/// A stage has no filler if the layout cannot hold its material.
pub(super) fn add_fill(
    job: &Job<'_>,
    stages: &[Stage<'_>],
    fillers: &[Option<Filler<'_, '_>>],
) -> anyhow::Result<Outcome> {
    let mut spared = vec![Vec::new(); stages.len()];
    let mut best = attempt(job, stages, fillers, &spared)?;
    for _ in 0..RETRIES {
        let mut has_rivals = false;
        for (at, later) in best.added.iter().enumerate().filter(|(_, it)| !it.needed.is_empty()) {
            let is_in_the_way = |&earlier: &usize| {
                !best.added[earlier].arrays.is_empty()
                    && later.kept_from.contains(&stages[earlier].numbers.map(u64::from))
            };
            for earlier in (0..at).filter(is_in_the_way) {
                spared[earlier].extend_from_slice(&later.needed);
                has_rivals = true;
            }
        }
        match has_rivals.then(|| attempt(job, stages, fillers, &spared)).transpose()? {
            Some(next) if next.lack() < best.lack() => best = next,
            _ => break,
        }
    }
    Ok(best)
}

fn attempt(
    job: &Job<'_>,
    stages: &[Stage<'_>],
    fillers: &[Option<Filler<'_, '_>>],
    spared: &[Vec<RectArray>],
) -> anyhow::Result<Outcome> {
    let name = job.top()?.name().map(String::from);
    let (mut layout, mut added) = (job.layout.clone(), Vec::<Filled>::new());
    for ((stage, filler), spared) in stages.iter().zip(fillers).zip(spared) {
        let above = stages.iter().zip(&added).find(|(above, _)| stage.rule.lies_under(above.rule));
        let above = above.map_or(&[][..], |(_, filled)| &filled.arrays);
        let neighbours = Neighbours { above, keeps_pitch: stage.keeps_pitch, spared };
        let top = job.top_of(&layout, name.as_ref(), "top")?;
        let filled = filler.as_ref().map(|it| it.fill(&top, neighbours)).transpose()?;
        let filled = filled.unwrap_or_default();
        layout.add_arrays(name.as_deref(), stage.numbers, &filled.arrays)?;
        added.push(filled);
    }
    Ok(Outcome { layout, added })
}
