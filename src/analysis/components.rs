//! Components of a layer: counted tile by tile, or listed with their figures.

use std::cmp::Reverse;

use rayon::prelude::*;

use super::tiles::Tile;
use super::{AnalysisError, Material};
use crate::geometry::Rect;
use crate::sweep::{Engine, Forest, Sweep, SweepError, UnionArea};

/// One connected component of a [`Material`].
#[derive(Clone, Debug, PartialEq)]
pub struct Component {
    shapes: u64,
    union: UnionArea<i64>,
    bounds: Rect<i64>,
}

impl Component {
    /// The number of shapes in it.
    pub fn shape_count(&self) -> u64 {
        self.shapes
    }

    /// The area and perimeter of its union.
    pub fn union_area(&self) -> UnionArea<i64> {
        self.union
    }

    /// The least rectangle that holds it.
    pub fn bounds(&self) -> Rect<i64> {
        self.bounds
    }
}

impl Material<'_> {
    /// The number of connected components.
    ///
    /// # Errors
    /// As [`Sweep::connected_components`].
    pub fn component_count(&self, sweep: &Sweep) -> Result<u64, AnalysisError> {
        Ok(sweep.run(|| self.fold_tiles(|tile| Census::of(&tile, sweep), Census::join))?.count)
    }

    /// All connected components, the largest in area first. Unlike the count, this holds the
    /// flattened layer in memory.
    ///
    /// # Errors
    /// As [`Sweep::connected_components`].
    pub fn components(&self, sweep: &Sweep) -> Result<Vec<Component>, AnalysisError> {
        Ok(sweep.run(|| {
            let pieces = self.tile(Rect::plane())?.pieces;
            let labels = sweep.components_of(&pieces)?.labels;
            let label_of = |&piece: &usize| labels[pieces.owner(piece)];
            let mut by_label: Vec<usize> = (0..pieces.rects().len()).collect();
            by_label.par_sort_by_key(label_of);
            let measure = |members: &[usize]| {
                let rects: Vec<_> = members.iter().map(|&piece| pieces.rects()[piece]).collect();
                Ok(Component {
                    shapes: members.chunk_by(|&a, &b| pieces.owner(a) == pieces.owner(b)).count()
                        as u64,
                    union: sweep.engine(Engine::Auto).tally(&rects, Rect::plane())?.scaled([0, 0]),
                    bounds: rects.iter().copied().fold(rects[0], Rect::hull),
                })
            };
            let groups = by_label.par_chunk_by(|a, b| label_of(a) == label_of(b));
            let mut components = groups.map(measure).collect::<Result<Vec<_>, SweepError>>()?;
            components.par_sort_unstable_by_key(|component| {
                let Component { shapes, union, bounds } = component;
                (Reverse(union.area()), bounds.corners(), union.perimeter(), *shapes)
            });
            Ok(components)
        })?)
    }
}

/// The components within a window. Only shapes that reach out of it can join them to others.
struct Census {
    count: u64,
    /// Their components are numbered from 0 without gaps.
    leaving: Vec<Leaving>,
}

struct Leaving {
    id: u64,
    bounds: Rect<i64>,
    component: u32,
}

impl Census {
    fn of(tile: &Tile, sweep: &Sweep) -> Result<Self, SweepError> {
        let forest = Forest::new(tile.ids.len());
        sweep.join_meeting(&tile.pieces, tile.window, &forest)?;
        let (labels, count) = forest.into_labels(|_| true);
        let shapes = tile.pieces.by_shape().zip(&tile.ids).zip(labels).filter_map(
            |((pieces, &id), component)| {
                let bounds = tile.pieces.rects()[pieces].iter().copied().reduce(Rect::hull)?;
                Some(Leaving { id, bounds, component })
            },
        );
        Ok(Self::new(count as u64, shapes, count, tile.window))
    }

    /// Keeps those of `shapes`, whose components are numbered below `labels`, that leave the window.
    fn new(
        count: u64,
        shapes: impl Iterator<Item = Leaving>,
        labels: usize,
        window: Rect<i64>,
    ) -> Self {
        let (mut renumbered, mut next) = (vec![None; labels], 0..);
        let leaving = shapes.filter(|shape| !window.encloses(shape.bounds)).map(|shape| {
            let component = *renumbered[shape.component as usize]
                .get_or_insert_with(|| next.next().unwrap_or_default());
            Leaving { component, ..shape }
        });
        Self { count, leaving: leaving.collect() }
    }

    fn open_components(&self) -> u32 {
        self.leaving.iter().map(|shape| shape.component + 1).max().unwrap_or(0)
    }

    /// A shape that both halves have seen makes its two components one.
    fn join(self, other: Self, window: Rect<i64>) -> Self {
        let (first_of_other, open) =
            (self.open_components(), self.open_components() + other.open_components());
        let mut shapes = self.leaving;
        shapes.extend(
            other
                .leaving
                .into_iter()
                .map(|shape| Leaving { component: shape.component + first_of_other, ..shape }),
        );
        shapes.sort_unstable_by_key(|shape| shape.id);
        let forest = Forest::new(open as usize);
        shapes.dedup_by(|second, first| {
            let is_same = first.id == second.id;
            if is_same {
                forest.join(first.component, second.component);
            }
            is_same
        });
        let (labels, joined) = forest.into_labels(|_| true);
        let shapes = shapes
            .into_iter()
            .map(|shape| Leaving { component: labels[shape.component as usize], ..shape });
        Self::new(
            self.count + other.count - u64::from(open) + joined as u64,
            shapes,
            joined,
            window,
        )
    }
}
