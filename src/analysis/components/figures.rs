//! The figures of single components, which add up over tiles as those of a layer do.

use std::cmp::Reverse;

use rayon::prelude::*;

use crate::analysis::AnalysisError;
use crate::analysis::drawing::Method;
use crate::analysis::sums::Sums;
use crate::analysis::tile::Tile;
use crate::geometry::Rect;

#[derive(Clone, Debug)]
pub(super) struct Figures {
    pub shapes: u64,
    pub bounds: Rect<i64>,
    /// For each group that the component has shapes in, ascending.
    pub sums: Vec<(u8, Sums)>,
}

impl Figures {
    pub(super) fn plus(self, other: Self) -> Self {
        let mut sums = [self.sums, other.sums].concat();
        sums.sort_by_key(|&(group, _)| group);
        sums.dedup_by(|second, first| {
            (first.0 == second.0).then(|| first.1 = first.1 + second.1).is_some()
        });
        Self { shapes: self.shapes + other.shapes, bounds: self.bounds.hull(other.bounds), sums }
    }

    pub(super) fn total(&self) -> Sums {
        self.sums.iter().map(|&(_, sums)| sums).sum()
    }

    /// By area, and then by place, so that the order does not depend on the tiles.
    pub(super) fn largest(mut all: Vec<Self>, most: usize) -> Vec<Self> {
        all.sort_by_cached_key(|figures| {
            let size = figures.total().size();
            (Reverse(size.area()), figures.bounds.corners(), size.perimeter(), figures.shapes)
        });
        all.truncate(most);
        all.shrink_to_fit();
        all
    }

    /// The share of each component in the tile's window. `bounds` has the box of each shape.
    pub(super) fn of_tile(
        tile: &Tile<'_>,
        labels: &[u32],
        bounds: &[Rect<i64>],
        method: &Method<'_>,
    ) -> Result<Vec<Option<Self>>, AnalysisError> {
        let pieces: Vec<_> = tile.pieces.by_shape().collect();
        let measure_group = |shapes: &[usize]| {
            // A shape is counted by the tile that holds one chosen point of it.
            let is_counted = |&&shape: &&usize| {
                let [x, y, ..] = tile.pieces.rects()[pieces[shape].clone()]
                    .first()
                    .unwrap_or(&bounds[shape])
                    .corners();
                tile.window.contains([x, y])
            };
            let (drawing, counted) =
                (tile.drawing(shapes, &pieces), shapes.iter().filter(is_counted).count() as u64);
            let hull =
                shapes.iter().map(|&shape| bounds[shape]).fold(bounds[shapes[0]], Rect::hull);
            Ok(Self {
                shapes: counted,
                bounds: hull,
                sums: vec![(tile.groups[shapes[0]], method.measure(drawing, tile.window)?.sums)],
            })
        };
        let measure = |shapes: &[usize]| {
            let groups =
                shapes.chunk_by(|&a, &b| tile.groups[a] == tile.groups[b]).map(measure_group);
            Ok(groups.collect::<Result<Vec<_>, AnalysisError>>()?.into_iter().reduce(Self::plus))
        };
        let mut shapes: Vec<usize> = (0..labels.len()).collect();
        shapes.sort_by_key(|&shape| (labels[shape], tile.groups[shape]));
        shapes.par_chunk_by(|&a, &b| labels[a] == labels[b]).map(measure).collect()
    }
}
