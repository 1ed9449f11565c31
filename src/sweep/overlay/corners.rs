//! Sums over the vertices to the lower left of a point, in logarithmic time.
//!
//! This is a wavelet tree. The vertices are numbered by y. A node has a range of those numbers,
//! lists them by x, and divides them evenly among its children. It stores sums only after each
//! block of its list, so the index stays small, and a query reads at most a block at each level.

use crate::geometry::Coord;
use crate::parallel;
use crate::sweep::Polygons;

const CHILDREN: usize = 16;
/// The number of vertices in a block, and in a leaf.
const BLOCK: usize = 128;

/// A value that can be summed over vertices. The default is zero.
pub(super) trait Sum: Clone + Default + Send + Sync {
    fn plus(&self, other: &Self) -> Self;
}

#[derive(Clone, Copy)]
pub(super) struct Corner {
    /// In ordinals.
    pub at: [i64; 2],
    /// 1 or -1, in turns along a ring. The lower left vertex of a rectangle has 1.
    pub sign: i32,
    /// The position among all vertices by x.
    place: u32,
}

pub(super) struct Corners {
    by_y: Vec<Corner>,
    /// The x of all vertices, ascending.
    xs: Vec<i64>,
    /// From the root down, without the leaves.
    levels: Vec<Level>,
}

struct Level {
    /// A child of one of these nodes has 2^`shift` vertices, unless it is the last.
    shift: u32,
    /// The lists of the nodes, one after another.
    numbers: Vec<u32>,
    /// For each block and child: the child's vertices in the node's list, up to the block's end.
    counts: Vec<[u32; CHILDREN]>,
}

impl Level {
    fn node_length(&self) -> usize {
        CHILDREN << self.shift
    }

    fn child_of(&self, number: usize) -> usize {
        (number >> self.shift) % CHILDREN
    }

    /// For each whole block, a `row` of the sums over each child's vertices in the node's list, up
    /// to the block's end.
    fn running_sums<T: Sum>(
        &self,
        value: impl Fn(usize) -> T,
        row: impl Fn(&[T; CHILDREN]) -> [T; CHILDREN],
    ) -> Vec<[T; CHILDREN]> {
        let mut rows = Vec::with_capacity(self.numbers.len() / BLOCK);
        for node in self.numbers.chunks(self.node_length()) {
            let mut sums = <[T; CHILDREN]>::default();
            for block in node.as_chunks::<BLOCK>().0 {
                parallel::checkpoint();
                for &number in block {
                    let sum = &mut sums[self.child_of(number as usize)];
                    *sum = sum.plus(&value(number as usize));
                }
                rows.push(row(&sums));
            }
        }
        rows
    }
}

/// For each level, block and child: the sum over all children before that one, in the node's list
/// up to the block's end.
pub(super) struct Table<T>(Vec<Vec<[T; CHILDREN]>>);

impl Sum for u32 {
    fn plus(&self, other: &Self) -> Self {
        self + other
    }
}

impl Corners {
    pub(super) fn of<C: Coord>(polygons: &Polygons<C>) -> Self {
        let mut corners = Vec::new();
        for polygon in polygons.iter() {
            for (number, ring) in polygon.rings().enumerate() {
                let signs = if number == 0 { [1, -1] } else { [-1, 1] };
                let corner =
                    |(at, sign): (&[C; 2], _)| Corner { at: at.map(C::ordinal), sign, place: 0 };
                corners.extend(ring.iter().zip(signs.into_iter().cycle()).map(corner));
            }
        }
        Self::new(corners)
    }

    fn new(mut by_y: Vec<Corner>) -> Self {
        parallel::sort_by_key(&mut by_y, |corner| corner.at[1]);
        let mut by_x = Vec::from_iter(by_y.iter().map(|corner| corner.at[0]).zip(0_u32..));
        parallel::sort_by_key(&mut by_x, |&(x, _)| x);
        let (xs, by_x): (Vec<_>, Vec<_>) = by_x.into_iter().unzip();
        by_x.iter().zip(0..).for_each(|(&number, place)| by_y[number as usize].place = place);

        // The root also has room for the number after the last, with which a query may come.
        let shifts = (BLOCK.ilog2()..usize::BITS).step_by(CHILDREN.ilog2() as usize);
        let shifts = Vec::from_iter(shifts.take_while(|shift| by_y.len() >> shift > 0));
        let levels = parallel::map(shifts.into_iter().rev(), |shift| {
            let mut level = Level { shift, numbers: vec![0; by_x.len()], counts: Vec::new() };
            let mut next = Vec::from_iter((0..by_x.len()).step_by(level.node_length()));
            for &number in &by_x {
                let place = &mut next[(number as usize >> shift) / CHILDREN];
                level.numbers[*place] = number;
                *place += 1;
            }
            level.counts = level.running_sums(|_| 1, |counts| *counts);
            level
        });
        Self { by_y, xs, levels }
    }

    pub(super) fn table<T: Sum>(&self, value: impl Fn(&Corner) -> T + Sync) -> Table<T> {
        let sums_before = |sums: &[T; CHILDREN]| {
            let mut row = <[T; CHILDREN]>::default();
            (1..CHILDREN).for_each(|child| row[child] = row[child - 1].plus(&sums[child - 1]));
            row
        };
        Table(parallel::map(&self.levels, |level| {
            level.running_sums(|number| value(&self.by_y[number]), sums_before)
        }))
    }

    /// The number of vertices before a coordinate along an axis, or up to it if it `is_included`.
    pub(super) fn count(&self, axis: usize, at: i64, is_included: bool) -> usize {
        let counts = |own: i64| own < at || (is_included && own == at);
        match axis {
            0 => self.xs.partition_point(|&x| counts(x)),
            _ => self.by_y.partition_point(|corner| counts(corner.at[1])),
        }
    }

    /// Of the vertices that are among the first `by_x` along x and the first `by_y` along y, most
    /// are in the sum that is returned. The O(log p) others are passed to `visit`.
    pub(super) fn sum_of<T: Sum>(
        &self,
        table: &Table<T>,
        [by_x, by_y]: [usize; 2],
        mut visit: impl FnMut(&Corner),
    ) -> T {
        let mut sum = T::default();
        // The first number of the current node, and how many of its list are far enough left.
        let (mut first, mut listed) = (0, by_x);
        for (level, rows) in self.levels.iter().zip(&table.0) {
            let child = level.child_of(by_y);
            let (blocks, end) = (listed / BLOCK, first + listed);
            listed = 0;
            if blocks > 0 {
                let block = first / BLOCK + blocks - 1;
                sum = sum.plus(&rows[block][child]);
                listed = level.counts[block][child] as usize;
            }
            for &number in &level.numbers[first + blocks * BLOCK..end] {
                let own = level.child_of(number as usize);
                listed += usize::from(own == child);
                if own < child {
                    visit(&self.by_y[number as usize]);
                }
            }
            first += child << level.shift;
        }
        let leaf = self.by_y[first..by_y].iter();
        leaf.filter(|corner| (corner.place as usize) < by_x).for_each(visit);
        sum
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sums_are_those_of_a_plain_loop_at_every_depth_of_the_tree() {
        let mut random = fastrand::Rng::with_seed(24);
        let full = BLOCK * CHILDREN;
        for count in [0, 1, BLOCK - 1, BLOCK, BLOCK + 1, full, full + 1, full * CHILDREN + 700] {
            let corner = |_| {
                let at = [random.i64(0..300), random.i64(0..300)];
                Corner { at, sign: random.i32(-99..99), place: 0 }
            };
            let all: Vec<_> = (0..count).map(corner).collect();
            let corners = Corners::new(all.clone());
            let table = corners.table(|corner| corner.sign);
            for _ in 0..200 {
                let point = [(); 2].map(|()| random.i64(-20..340));
                let counts = [0, 1].map(|axis| corners.count(axis, point[axis], true));
                let mut visited = 0;
                let sum = corners.sum_of(&table, counts, |corner| visited += corner.sign);
                let wanted = all.iter().filter(|it| it.at[0] <= point[0] && it.at[1] <= point[1]);
                assert_eq!(sum + visited, wanted.map(|corner| corner.sign).sum::<i32>());
            }
        }
    }
}
