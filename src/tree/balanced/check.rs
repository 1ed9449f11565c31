//! The invariants of the core, and one suite that every base must pass.

use super::*;

impl<S: Scheme<Summary: PartialEq + Debug>, B: Balancing> Arena<S, B> {
    /// Checks the balance and the summary of every node, and returns the nodes in order.
    pub(in crate::tree) fn check(&self, root: Link) -> Vec<Link> {
        let links: Vec<Link> = self.in_order(root, |_| false, |_| true).collect();
        for &link in &links {
            assert!(B::is_balanced(self, link));
            assert_eq!(self.summary(link), Some(&self.fresh_summary(link)));
        }
        links
    }

    pub(in crate::tree) fn node_count(&self) -> usize {
        self.nodes.len()
    }

    fn height(&self, link: Link) -> usize {
        self.get(link)
            .map_or(0, |node| 1 + node.edges.iter().map(|edge| self.height(edge.to)).max().unwrap())
    }
}

/// Marks are numbers that add up along a path, and a summary is the greatest sum below.
#[derive(Default)]
struct Sums;

impl Scheme for Sums {
    type Key = u32;
    type Mark = i64;
    type Summary = i64;

    fn summarise(_: &u32, sides: [(&i64, Option<&i64>); 2]) -> i64 {
        sides.into_iter().map(|(mark, below)| mark + below.unwrap_or(&0)).max().unwrap()
    }

    fn spread(&mut self, mark: i64, onto: [&mut i64; 2]) {
        onto.into_iter().for_each(|below| *below += mark);
    }
}

fn leaf_sums<B: Balancing>(arena: &Arena<Sums, B>, edge: &Edge<i64>) -> Vec<i64> {
    let below = arena.get(edge.to).map_or(vec![0], |node| {
        node.edges.iter().flat_map(|edge| leaf_sums(arena, edge)).collect()
    });
    below.into_iter().map(|sum| sum + edge.mark).collect()
}

/// Shifts marks between a random node and the edge above it, which changes no leaf's sum.
fn scatter_marks<B: Balancing>(
    arena: &mut Arena<Sums, B>,
    edge: &mut Edge<i64>,
    random: &mut fastrand::Rng,
) {
    if edge.to != NONE {
        let shift = random.i64(-9..9);
        let mut edges = arena.node(edge.to).edges;
        edge.mark += shift;
        edges.iter_mut().for_each(|below| below.mark -= shift);
        scatter_marks(arena, &mut edges[random.usize(..2)], random);
        arena.node_mut(edge.to).edges = edges;
        arena.reconstruct(edge.to);
    }
}

fn restructuring_keeps_keys_balance_and_marks<B: Balancing>() {
    let mut random = fastrand::Rng::with_seed(9);
    let mut arena = Arena::<Sums, B>::default();
    let mut root = Edge { to: NONE, mark: 7 };
    let mut model: Vec<u32> = Vec::new();
    for step in 0..6000 {
        let key = random.u32(..if step < 3000 { 200 } else { 12 });
        scatter_marks(&mut arena, &mut root, &mut random);
        if random.u8(..4) == 0 {
            let [left, right] = arena.split(root, &|&other| other < key);
            assert_eq!(arena.check(left.to).len(), model.partition_point(|&other| other < key));
            assert_eq!(arena.check(right.to).len() + 1, leaf_sums(&arena, &right).len());
            root = arena.concatenate(left, right);
        } else if model.len() < random.usize(..300) {
            arena.insert(&mut root, key, Ord::cmp);
            model.insert(model.partition_point(|&other| other < key), key);
        } else {
            let expected = model.binary_search(&key).ok().map(|index| model.remove(index));
            assert_eq!(arena.remove(&mut root, &|other| key.cmp(other)), expected);
        }
        assert!(arena.check(root.to).into_iter().map(|link| &arena.node(link).key).eq(&model));
        assert_eq!(leaf_sums(&arena, &root), vec![7; model.len() + 1]);
        assert_eq!(arena.node_count(), model.len());
    }
}

fn a_tree_built_in_bulk_is_balanced<B: Balancing>() {
    let mut arena = Arena::<Sums, B>::default();
    for count in 0..300 {
        let root = arena.build(0..count);
        assert!(arena.check(root.to).into_iter().map(|link| arena.node(link).key).eq(0..count));
    }
}

fn sorted_and_equal_keys_stay_shallow<B: Balancing>() {
    for key in [|i| i, |i| u32::MAX - i, |_| 0] {
        let mut arena = Arena::<Sums, B>::default();
        let mut root = Edge::default();
        (0..1 << 14).for_each(|i| _ = arena.insert(&mut root, key(i), Ord::cmp));
        assert!(arena.height(root.to) <= 4 * 14);
        (0..1 << 13).for_each(|i| _ = arena.remove(&mut root, &|other| key(i).cmp(other)));
        assert_eq!(arena.check(root.to).len(), 1 << 13);
    }
}

/// If ranks were predictable, keys ordered by their rank in one zip tree would make another a path.
fn keys_chosen_against_one_tree_leave_another_shallow<B: Balancing>() {
    let mut studied = Arena::<Sums, B>::default();
    let mut root = Edge::default();
    (0..1 << 12).for_each(|key| _ = studied.insert(&mut root, key, Ord::cmp));
    let mut by_height: Vec<Link> = (0..1 << 12).collect();
    // Under sorted keys, the height of a node's left subtree goes with its rank.
    by_height.sort_by_key(|&link| studied.height(studied.child(link, LEFT)));
    let mut keys = vec![0; by_height.len()];
    by_height.into_iter().zip(0..).for_each(|(link, key)| keys[link as usize] = key);

    let mut attacked = Arena::<Sums, B>::default();
    let mut root = Edge::default();
    keys.into_iter().for_each(|key| _ = attacked.insert(&mut root, key, Ord::cmp));
    assert!(attacked.height(root.to) <= 4 * 12);
}

macro_rules! suite {
    ($($module:ident: $base:ty),*) => {$(
        mod $module {
            #[test]
            fn restructuring_keeps_keys_balance_and_marks() {
                super::restructuring_keeps_keys_balance_and_marks::<$base>();
            }

            #[test]
            fn keys_chosen_against_one_tree_leave_another_shallow() {
                super::keys_chosen_against_one_tree_leave_another_shallow::<$base>();
            }

            #[test]
            fn a_tree_built_in_bulk_is_balanced() {
                super::a_tree_built_in_bulk_is_balanced::<$base>();
            }

            #[test]
            fn sorted_and_equal_keys_stay_shallow() {
                super::sorted_and_equal_keys_stay_shallow::<$base>();
            }
        }
    )*};
}

suite!(avl: super::Avl, red_black: super::RedBlack, weight: super::WeightBalanced, zip: super::Zip, hashed_zip: super::HashedZip);
