//! Counting components across tiles. Only shapes that reach out of a window can join its
//! components to others, so only those are kept.

use super::figures::Figures;
use crate::geometry::Rect;
use crate::sweep::UnionFind;

/// The components within a window.
pub(super) struct Census {
    pub count: u64,
    /// Their components are numbered as `open` is.
    leaving: Vec<Leaving>,
    /// The figures so far of the components that may go on outside, if figures are wanted.
    open: Vec<Option<Figures>>,
    /// The largest of those that are complete.
    closed: Vec<Figures>,
}

pub(super) struct Leaving {
    pub id: u64,
    pub bounds: Rect<i64>,
    pub component: u32,
}

impl Census {
    /// `shapes` may be any of the window's that include all that leave it. `most` is the number of
    /// complete components to keep.
    pub(super) fn new(
        shapes: impl Iterator<Item = Leaving>,
        mut figures: Vec<Option<Figures>>,
        window: Rect<i64>,
        most: usize,
    ) -> Self {
        let (mut renumbered, mut open) = (vec![None; figures.len()], Vec::new());
        let leaving = shapes.filter(|shape| !window.encloses(shape.bounds)).map(|shape| {
            let component = *renumbered[shape.component as usize].get_or_insert_with(|| {
                open.push(figures[shape.component as usize].take());
                open.len() as u32 - 1
            });
            Leaving { component, ..shape }
        });
        let leaving = leaving.collect();
        Self {
            count: figures.len() as u64,
            leaving,
            open,
            closed: Figures::largest(figures.into_iter().flatten().collect(), most),
        }
    }

    /// A shape that both halves have seen makes its two components one.
    pub(super) fn join(self, other: Self, window: Rect<i64>, most: usize) -> Self {
        let (first_of_other, open) = (self.open.len() as u32, self.open.len() + other.open.len());
        let mut shapes = self.leaving;
        shapes.extend(
            other
                .leaving
                .into_iter()
                .map(|shape| Leaving { component: shape.component + first_of_other, ..shape }),
        );
        shapes.sort_unstable_by_key(|shape| shape.id);
        let sets = UnionFind::new(open);
        shapes.dedup_by(|second, first| {
            (first.id == second.id).then(|| sets.join(first.component, second.component)).is_some()
        });

        let (labels, count) = sets.labels();
        let mut figures: Vec<Option<Figures>> = vec![None; count];
        for (part, &label) in self.open.into_iter().chain(other.open).zip(&labels) {
            let whole = &mut figures[label as usize];
            *whole = whole.take().into_iter().chain(part).reduce(Figures::plus);
        }
        let shapes = shapes
            .into_iter()
            .map(|shape| Leaving { component: labels[shape.component as usize], ..shape });
        let joined = Self::new(shapes, figures, window, most);
        let closed = Figures::largest(
            [self.closed, other.closed, joined.closed].into_iter().flatten().collect(),
            most,
        );
        Self { count: self.count + other.count - open as u64 + joined.count, closed, ..joined }
    }

    /// The largest components, once the window is all that there is.
    pub(super) fn largest(self, most: usize) -> Vec<Figures> {
        Figures::largest(
            self.closed.into_iter().chain(self.open.into_iter().flatten()).collect(),
            most,
        )
    }
}
