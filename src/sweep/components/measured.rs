//! The members, bounds and size of every component.
//!
//! Each component is measured on its own, so that floats get a grid that suits it, and components
//! that abut each other keep their edges. Most are so small that this needs neither strips nor a
//! tree.

use std::fmt;
use std::ops::Range;

use super::Components;
use crate::geometry::{Coord, Rect, Shape};
use crate::parallel;
use crate::sweep::area::measurer::Measurer;
use crate::sweep::pieces::Pieces;
use crate::sweep::{Engine, Sweep, SweepError, UnionArea};

/// A thread measures this many components at a time. Its results are kept without copying.
const PER_CHUNK: usize = 4096;

type Chunk<C> = Vec<(Rect<C>, UnionArea<C>)>;

/// All components, with their members, bounds, area and perimeter. See
/// [`measure_components`](crate::measure_components).
///
/// They come in the order of their first members, as the labels of [`Components`] do.
#[derive(Clone, Default, PartialEq)]
pub struct MeasuredComponents<C: Coord> {
    /// The members of all components, grouped by component.
    members: Vec<usize>,
    /// Where each component's members end.
    ends: Vec<u32>,
    chunks: Vec<Chunk<C>>,
}

/// One component of a [`MeasuredComponents`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct MeasuredComponent<'a, C: Coord> {
    members: &'a [usize],
    bounds: Rect<C>,
    union: UnionArea<C>,
}

impl<'a, C: Coord> MeasuredComponent<'a, C> {
    /// The input positions of the component's shapes, ascending.
    pub fn members(&self) -> &'a [usize] {
        self.members
    }

    /// The component's bounding box.
    #[doc(alias = "envelope", alias = "bounding_box")]
    pub fn bounds(&self) -> Rect<C> {
        self.bounds
    }

    /// The area of the union of its shapes.
    pub fn area(&self) -> C::Measure {
        self.union.area()
    }

    /// The length of the component's boundary, including the boundaries of its holes.
    pub fn perimeter(&self) -> C::Measure {
        self.union.perimeter()
    }
}

impl<C: Coord> MeasuredComponents<C> {
    /// The number of components.
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// Whether no shape has area.
    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    /// The component with this label, or `None` if the label is out of range.
    pub fn get(&self, label: usize) -> Option<MeasuredComponent<'_, C>> {
        (label < self.len()).then(|| self.at(label))
    }

    /// The components in their order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = MeasuredComponent<'_, C>> {
        (0..self.len()).map(|label| self.at(label))
    }

    fn at(&self, label: usize) -> MeasuredComponent<'_, C> {
        let (bounds, union) = self.chunks[label / PER_CHUNK][label % PER_CHUNK];
        MeasuredComponent { members: &self.members[self.places(label)], bounds, union }
    }

    #[cfg(feature = "serde")]
    pub(in crate::sweep) fn push(
        &mut self,
        members: &[usize],
        bounds: Rect<C>,
        union: UnionArea<C>,
    ) -> Result<(), SweepError> {
        crate::sweep::pieces::check_count(self.members.len() + members.len())?;
        let chunk = self.len() / PER_CHUNK;
        self.chunks.resize(chunk + 1, Vec::new());
        self.chunks[chunk].push((bounds, union));
        self.members.extend(members);
        self.ends.push(self.members.len() as u32);
        Ok(())
    }

    #[inline]
    fn places(&self, label: usize) -> Range<usize> {
        let start = label.checked_sub(1).map_or(0, |before| self.ends[before]);
        start as usize..self.ends[label] as usize
    }

    /// Groups the shapes by component with a counting sort, and measures nothing yet.
    fn grouped(Components { labels, count }: Components) -> Self {
        let labelled = || labels.iter().enumerate().filter(|&(_, &label)| label != u32::MAX);
        let mut ends = vec![0; count];
        labelled().for_each(|(_, &label)| ends[label as usize] += 1);
        let mut total = 0;
        ends.iter_mut().for_each(|count| total += std::mem::replace(count, total));
        let mut members = vec![0; total as usize];
        for (shape, &label) in labelled() {
            members[ends[label as usize] as usize] = shape;
            ends[label as usize] += 1;
        }
        Self { members, ends, chunks: Vec::new() }
    }

    fn measure_chunk(
        &self,
        chunk: usize,
        pieces: &Pieces<C>,
        sweep: Sweep,
    ) -> Result<Chunk<C>, SweepError> {
        let labels = chunk * PER_CHUNK..self.len().min((chunk + 1) * PER_CHUNK);
        let first = self.places(labels.start).start;
        let members = &self.members[first..self.places(labels.end - 1).end];
        // The members are scattered over the input. A separate loop overlaps their cache misses.
        let gathered = pieces.select(members);
        let mut measurer = Measurer::new(sweep);
        let mut figures = Vec::with_capacity(labels.len());
        for places in labels.map(|label| self.places(label)) {
            let rects = gathered.of_shapes(places.start - first..places.end - first);
            let bounds = rects.iter().copied().fold(rects[0], Rect::hull);
            let union = match rects {
                [only] => UnionArea::of_rect(*only),
                _ => measurer.measure(rects.into(), None)?.rounded(),
            };
            figures.push((bounds, union));
        }
        Ok(figures)
    }
}

crate::tree::iter::by_iter!(impl['a, C: Coord] MeasuredComponents<C>, MeasuredComponent<'a, C>);

impl<C: Coord> fmt::Debug for MeasuredComponents<C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}

impl Sweep {
    /// The [connected components](Self::connected_components), each with its members, bounds, area
    /// and perimeter. O(n log n), and each as exact as [`union_area`](Self::union_area).
    ///
    /// ```
    /// # use rectsweep::*;
    /// let abutting = [Rect::new(0, 0, 2, 2), Rect::new(2, 0, 5, 2)];
    /// let apart = Sweep::new().touch(Touch::Overlap).measure_components(&abutting)?;
    /// assert!(apart.iter().map(|component| component.perimeter()).eq([8, 10]));
    /// # Ok::<(), SweepError>(())
    /// ```
    ///
    /// # Errors
    /// As [`connected_components`](Self::connected_components).
    pub fn measure_components<S: Shape>(
        &self,
        shapes: impl IntoIterator<Item = S>,
    ) -> Result<MeasuredComponents<S::Coord>, SweepError> {
        let pieces = Pieces::cover(shapes)?;
        self.run_on(pieces.rects().len(), || {
            let grouped = MeasuredComponents::grouped(self.components_of(&pieces)?);
            let chunks = parallel::map(0..grouped.len().div_ceil(PER_CHUNK), |chunk| {
                grouped.measure_chunk(chunk, &pieces, self.engine(Engine::Auto))
            });
            Ok(MeasuredComponents {
                chunks: chunks.into_iter().collect::<Result<_, _>>()?,
                ..grouped
            })
        })
    }
}
