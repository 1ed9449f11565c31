//! Which shapes that reach out of their tiles belong together in the whole material.
//!
//! A count can join the components of tiles afterwards. What has to know within a tile whether two
//! of its components are one, by way of other tiles, needs this pass beforehand.

use foldhash::HashMap;

use super::join;
use crate::analysis::tile::Tile;
use crate::analysis::{AnalysisError, Material};
use crate::sweep::{Sweep, UnionFind};

/// For each shape that leaves a tile, a shape that stands for its whole component.
#[derive(Debug, Default)]
pub(in crate::analysis) struct Seams(HashMap<u64, u64>);

impl Seams {
    pub(in crate::analysis) fn of(
        material: &Material<'_>,
        links: &[[u8; 2]],
        sweep: &Sweep,
    ) -> Result<Self, AnalysisError> {
        // Each shape that leaves, with the first that does from its component in that tile.
        let ties_in = |window| {
            let tile = material.tile(window, true)?;
            let ((labels, count), bounds) =
                (join::label(&tile, links, sweep)?, tile.bounds_of_shapes(material.scope()));
            let mut firsts = vec![None; count];
            let leaving = (0..labels.len()).filter(|&shape| !window.encloses(bounds[shape]));
            Ok(leaving
                .map(|shape| {
                    [
                        tile.ids[shape],
                        *firsts[labels[shape] as usize].get_or_insert(tile.ids[shape]),
                    ]
                })
                .collect())
        };
        let ties: Vec<[u64; 2]> = material.gather_quietly(ties_in)?;
        let mut ids: Vec<u64> = ties.iter().map(|tie| tie[0]).collect();
        ids.sort_unstable();
        ids.dedup();
        let sets = UnionFind::new(ids.len());
        for [a, b] in ties
            .into_iter()
            .map(|tie| tie.map(|id| ids.partition_point(|&other| other < id) as u32))
        {
            sets.join(a, b);
        }
        let (labels, count) = sets.labels();
        let mut firsts = vec![None; count];
        Ok(Self(
            ids.into_iter()
                .zip(labels)
                .map(|(id, label)| (id, *firsts[label as usize].get_or_insert(id)))
                .collect(),
        ))
    }

    /// For each of a tile's components, a shape that stands for it in every tile.
    pub(in crate::analysis) fn representatives(
        &self,
        tile: &Tile<'_>,
        labels: &[u32],
        count: usize,
    ) -> Vec<u64> {
        let mut chosen = vec![(true, u64::MAX); count];
        for (&id, &label) in tile.ids.iter().zip(labels) {
            let candidate = self.0.get(&id).map_or((true, id), |&outside| (false, outside));
            chosen[label as usize] = chosen[label as usize].min(candidate);
        }
        chosen.into_iter().map(|(_, id)| id).collect()
    }

    /// Makes those of a tile's components one that are so in the whole material.
    pub(super) fn relabel(
        &self,
        tile: &Tile<'_>,
        (labels, count): (Vec<u32>, usize),
    ) -> (Vec<u32>, usize) {
        if self.0.is_empty() {
            return (labels, count);
        }
        let (representatives, mut renumbered) =
            (self.representatives(tile, &labels, count), HashMap::default());
        let relabel = |label: u32| {
            let next = renumbered.len() as u32;
            *renumbered.entry(representatives[label as usize]).or_insert(next)
        };
        (labels.into_iter().map(relabel).collect(), renumbered.len())
    }
}
