mod layered;

use std::ops::Range;

use self::layered::{Layered, Run};
use crate::geometry::{Coord, GeometryError, Interval};

/// A subtree of this many points is scanned, which saves the lowest and largest layers of trees.
const MOST_SCANNED: usize = 8;

/// Which of a fixed set of points in `D` dimensions lie in a box.
///
/// | `D` | Structure | Space and building | Count | Report k |
/// |---|---|---|---|---|
/// | 1 | a sorted array | O(n), O(n log n) | O(log n) | O(log n + k) |
/// | 2 | a layered tree with fractional cascading | O(n log n) | O(log n) | O(log n + k) |
/// | more | a tree of trees of one dimension less | O(n log<sup>D−1</sup> n) | O(log<sup>D−1</sup> n) | that + k |
///
/// The space soon matters: beyond three dimensions an R-tree is usually the better choice. For
/// points on a line that come and go, take an [`OrderStatisticTree`](super::OrderStatisticTree).
///
/// ```
/// use rectsweep::{Interval, tree::RangeTree};
///
/// let tree = RangeTree::new([[1, 1], [2, 5], [3, 2], [3, 2]])?;
/// let window = [Interval::new(2, 9), Interval::new(0, 4)];
/// assert_eq!(tree.count_in(window), 2);
/// assert!(tree.points_in(window).all(|index| tree.points()[index] == [3, 2]));
/// # Ok::<(), rectsweep::geometry::GeometryError>(())
/// ```
#[derive(Clone, Debug)]
pub struct RangeTree<C: Coord, const D: usize> {
    points: Vec<[C; D]>,
    top: Level,
}

/// Some of the points, searchable on one axis and all after it.
#[derive(Clone, Debug)]
struct Level {
    /// The points, sorted on the level's axis.
    sorted: Vec<u32>,
    rest: Rest,
}

#[derive(Clone, Debug)]
enum Rest {
    /// This is the last axis.
    Nothing,
    /// The points sorted on the one axis that follows, and the layers between the two orders.
    Layers(Vec<u32>, Layered),
    Trees(Option<Box<Node>>),
}

/// A node of the tree that halves a level's order. `None` where the points are few.
#[derive(Clone, Debug)]
struct Node {
    next_axis: Level,
    halves: [Option<Box<Node>>; 2],
}

/// Points that are known to lie in the box.
enum Found<'a> {
    Listed(&'a [u32]),
    Cascaded(Run<'a>),
}

impl<C: Coord, const D: usize> RangeTree<C, D> {
    /// Builds the tree. Points may repeat. O(n log n), or O(n log<sup>D−1</sup> n) for `D` > 2.
    ///
    /// ```
    /// # use rectsweep::{Interval, tree::RangeTree};
    /// let tree = RangeTree::new([[1, 1], [2, 5], [3, 2]])?;
    /// assert_eq!(tree.points()[1], [2, 5]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If a float is not a valid [`Coord`].
    ///
    /// # Panics
    /// If there are 2<sup>32</sup> points or more.
    pub fn new(points: impl IntoIterator<Item = [C; D]>) -> Result<Self, GeometryError> {
        let points: Vec<[C; D]> = points.into_iter().collect();
        points.as_flattened().iter().try_for_each(|coordinate| coordinate.checked().map(drop))?;
        Ok(Self::of_valid(points))
    }

    fn of_valid(points: Vec<[C; D]>) -> Self {
        const { assert!(D > 0, "a range tree needs at least one dimension") };
        let count = u32::try_from(points.len()).expect("a range tree holds fewer than 2^32 points");
        let sorted_on = |axis: usize| {
            let mut order: Vec<u32> = (0..count).collect();
            order.sort_by(|&a, &b| points[a as usize][axis].order(points[b as usize][axis]));
            order
        };
        let top = Level::new((0..D).map(sorted_on).collect(), &mut vec![0; points.len()]);
        Self { points, top }
    }

    /// The points, in the order in which they were given.
    pub fn points(&self) -> &[[C; D]] {
        &self.points
    }

    /// The number of points in a closed box. O(log n), or O(log<sup>D−1</sup> n) for `D` > 2.
    ///
    /// ```
    /// # use rectsweep::{Interval, tree::RangeTree};
    /// let tree = RangeTree::new([[1, 1], [2, 5], [3, 2]])?;
    /// assert_eq!(tree.count_in([Interval::new(0, 3), Interval::new(0, 2)]), 2);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn count_in(&self, window: [Interval<C>; D]) -> usize {
        let mut count = 0;
        self.search(&self.top, 0, &window, &mut |found| {
            count += match found {
                Found::Listed(points) => points.len(),
                Found::Cascaded(run) => run.points().len(),
            };
        });
        count
    }

    /// The positions in [`points`](Self::points) of the points in a closed box, lazily and in no
    /// particular order. The time of a count, and O(k) for k points.
    ///
    /// ```
    /// # use rectsweep::{Interval, tree::RangeTree};
    /// let tree = RangeTree::new([[1, 1], [2, 5], [3, 2]])?;
    /// assert!(tree.points_in([Interval::new(2, 2), Interval::new(0, 9)]).eq([1]));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn points_in(&self, window: [Interval<C>; D]) -> impl Iterator<Item = usize> {
        let mut listed = Vec::new();
        let mut cascaded = Vec::new();
        self.search(&self.top, 0, &window, &mut |found| match found {
            Found::Listed(points) => listed.push(points),
            Found::Cascaded(run) => cascaded.push(run),
        });
        let listed = listed.into_iter().flatten().copied();
        listed.chain(cascaded.into_iter().flat_map(Run::points)).map(|point| point as usize)
    }

    fn positions(&self, sorted: &[u32], axis: usize, window: &[Interval<C>; D]) -> Range<usize> {
        let at = |&point: &u32| self.points[point as usize][axis];
        sorted.partition_point(|point| at(point) < window[axis].low())
            ..sorted.partition_point(|point| at(point) <= window[axis].high())
    }

    fn search<'a>(
        &self,
        level: &'a Level,
        axis: usize,
        window: &[Interval<C>; D],
        report: &mut impl FnMut(Found<'a>),
    ) {
        let wanted = self.positions(&level.sorted, axis, window);
        match &level.rest {
            Rest::Nothing => report(Found::Listed(&level.sorted[wanted])),
            Rest::Layers(by_next, layers) => {
                layers.runs(&wanted, self.positions(by_next, axis + 1, window), &mut |run| {
                    report(Found::Cascaded(run))
                });
            }
            Rest::Trees(root) => {
                let mut pending = vec![(root, 0..level.sorted.len())];
                while let Some((node, span)) = pending.pop() {
                    let shared = span.start.max(wanted.start)..span.end.min(wanted.end);
                    match node {
                        _ if shared.is_empty() => {}
                        Some(node) if shared == span => {
                            self.search(&node.next_axis, axis + 1, window, report)
                        }
                        Some(node) => {
                            let middle = span.start + span.len() / 2;
                            pending.extend(
                                node.halves.iter().zip([span.start..middle, middle..span.end]),
                            );
                        }
                        None => {
                            let is_inside = |point: &&[u32]| {
                                (axis..D).all(|on| {
                                    window[on].contains(self.points[point[0] as usize][on])
                                })
                            };
                            level.sorted[shared]
                                .chunks(1)
                                .filter(is_inside)
                                .for_each(|point| report(Found::Listed(point)));
                        }
                    }
                }
            }
        }
    }
}

impl Level {
    /// `orders` has the same points sorted on the level's axis and on each after it. Partitioning
    /// them stably saves every sort but the first. `positions` is scratch space for all points.
    fn new(mut orders: Vec<Vec<u32>>, positions: &mut [u32]) -> Self {
        let sorted = orders.remove(0);
        let rest = match &mut orders[..] {
            [] => Rest::Nothing,
            [by_next] => {
                sorted
                    .iter()
                    .zip(0..)
                    .for_each(|(&point, position)| positions[point as usize] = position);
                let layers = Layered::new(
                    by_next.iter().map(|&point| (point, positions[point as usize])).collect(),
                );
                Rest::Layers(std::mem::take(by_next), layers)
            }
            _ => Rest::Trees(Node::new(&sorted, orders, positions)),
        };
        Self { sorted, rest }
    }
}

impl Node {
    fn new(
        sorted: &[u32],
        later_orders: Vec<Vec<u32>>,
        positions: &mut [u32],
    ) -> Option<Box<Self>> {
        if sorted.len() <= MOST_SCANNED {
            return None;
        }
        let half = sorted.len() / 2;
        sorted.iter().zip(0..).for_each(|(&point, position)| positions[point as usize] = position);
        let share_out = |order: &Vec<u32>| {
            order.iter().partition(|&&point| (positions[point as usize] as usize) < half)
        };
        let (low, high) = later_orders.iter().map(share_out).unzip();
        let halves = [
            Self::new(&sorted[..half], low, positions),
            Self::new(&sorted[half..], high, positions),
        ];
        Some(Box::new(Self { next_axis: Level::new(later_orders, positions), halves }))
    }
}

/// Gives the [`points`](RangeTree::points).
impl<'a, C: Coord, const D: usize> IntoIterator for &'a RangeTree<C, D> {
    type Item = &'a [C; D];
    type IntoIter = std::slice::Iter<'a, [C; D]>;

    fn into_iter(self) -> Self::IntoIter {
        self.points.iter()
    }
}

impl<C: Coord, const D: usize> Default for RangeTree<C, D> {
    fn default() -> Self {
        Self::of_valid(Vec::new())
    }
}

impl<C: crate::geometry::Integer, const D: usize> FromIterator<[C; D]> for RangeTree<C, D> {
    fn from_iter<I: IntoIterator<Item = [C; D]>>(points: I) -> Self {
        Self::of_valid(points.into_iter().collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tree::steps;

    fn agrees_with_a_scan<const D: usize>() {
        let mut random = fastrand::Rng::with_seed(12);
        for count in (0..40).chain([127, 128, 129, 600]) {
            let side = [1, 4, 30][count % 3];
            let points: Vec<[f64; D]> =
                (0..count).map(|_| [(); D].map(|()| f64::from(random.i32(0..side)))).collect();
            let tree = RangeTree::new(points.clone()).unwrap();
            for _ in 0..100 {
                let mut end = || f64::from(random.i32(-1..=2 * side)) / 2.0;
                let window = [(); D].map(|()| Interval::try_new(end(), end()).unwrap());
                let expected = (0..count)
                    .filter(|&point| (0..D).all(|axis| window[axis].contains(points[point][axis])));
                let mut found: Vec<_> = tree.points_in(window).collect();
                found.sort_unstable();
                assert_eq!(tree.count_in(window), found.len());
                assert!(expected.eq(found));
            }
        }
    }

    #[test]
    fn every_dimension_agrees_with_a_scan() {
        agrees_with_a_scan::<1>();
        agrees_with_a_scan::<2>();
        agrees_with_a_scan::<3>();
        agrees_with_a_scan::<4>();
        assert_eq!(RangeTree::new([[f64::NAN]]).unwrap_err(), GeometryError::NotFinite);
    }

    #[test]
    fn counting_in_the_plane_visits_two_paths() {
        let tree: RangeTree<i32, 2> = (0..1 << 16).map(|i| [i % 256, i / 256]).collect();
        let visited =
            steps::taken_by(|| assert_eq!(tree.count_in([Interval::new(1, 254); 2]), 254 * 254));
        assert!(visited <= 4 * 17);
    }
}
