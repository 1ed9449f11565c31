//! One suite for both dynamic segment trees, over every base.

use std::ops::Bound::{Excluded, Included};

use fastrand::Rng;

use super::*;
use crate::geometry::Segment;
use crate::tree::{Base, Handle, TreeError, steps};

const SIDE: i32 = 24;

/// Ends lie on even numbers, so that odd ones stand for the open stretches between.
fn segment(random: &mut Rng, longest: i32) -> Segment<i32> {
    loop {
        let low = 2 * random.i32(0..SIDE / 2);
        let high = SIDE.min(low + 2 * random.i32(0..=longest));
        let [low, high] =
            [low, high].map(|at| if random.bool() { Included(at) } else { Excluded(at) });
        if let Ok(segment) = Segment::new((low, high)) {
            return segment;
        }
    }
}

fn points(segment: Segment<i32>) -> impl Iterator<Item = i32> {
    (0..=SIDE).filter(move |&point| segment.contains(point))
}

type Held = Vec<(Handle, Segment<i32>)>;

fn check_forest<B: Base>(forest: &SegmentForest<i32, (), B>, model: &[(TreeHandle, Held)]) {
    forest.arena.scheme.graph.check();
    let mut nodes = 0;
    for (tree, held) in model {
        let links = forest.arena.check(forest.roots[*tree].to);
        assert!(links.is_sorted_by(|&a, &b| {
            forest.arena.node(a).key.order(&forest.arena.node(b).key).is_lt()
        }));
        nodes += links.len();
        assert_eq!(forest.len(*tree), Ok(held.len()));
        for point in -1..=SIDE + 1 {
            let mut found: Held = forest
                .stab(*tree, point)
                .unwrap()
                .map(|(handle, segment, ())| (handle, segment))
                .collect();
            let mut expected: Held =
                held.iter().copied().filter(|entry| entry.1.contains(point)).collect();
            found.sort_by_key(|entry| entry.0);
            expected.sort_by_key(|entry| entry.0);
            assert_eq!(found, expected);
        }
    }
    assert_eq!(nodes, forest.arena.node_count());
}

fn a_forest_agrees_with_lists<B: Base>() {
    let mut random = Rng::with_seed(13);
    let mut forest = SegmentForest::<i32, (), B>::default();
    let mut model: Vec<(TreeHandle, Held)> = Vec::new();
    let mut splits = 0;
    let mut concatenations = 0;
    for step in 0..6000 {
        if model.is_empty() {
            model.push((forest.create_tree(), Vec::new()));
        }
        let [one, other] = [(); 2].map(|()| random.usize(..model.len()));
        let tree = model[one].0;
        let other_tree = model[other].0;
        match random.u8(..40) {
            0 => forest.rebuild(),
            1 if model.len() == 1 && step % 8 > 0 => {
                forest.build(tree, model[0].1.iter().map(|entry| (entry.1, ())).collect());
                model[0].1 = forest.iter().map(|(handle, segment, ())| (handle, segment)).collect();
            }
            1 if step % 8 == 0 => {
                assert_eq!(forest.destroy_tree(tree).unwrap().len(), model.swap_remove(one).1.len())
            }
            2..8 if model.len() < 4 => {
                let at = 2 * random.i32(0..=SIDE / 2);
                let is_included = random.bool();
                let moves = |point: i32| point > at || (point == at && is_included);
                let crosses = model[one]
                    .1
                    .iter()
                    .any(|entry| points(entry.1).any(moves) && !points(entry.1).all(moves));
                match forest.split(tree, if is_included { Included(at) } else { Excluded(at) }) {
                    Ok(new) if !crosses => {
                        let moved = model[one]
                            .1
                            .extract_if(.., |entry| points(entry.1).all(moves))
                            .collect();
                        model.push((new, moved));
                        splits += 1;
                    }
                    refused => {
                        assert_eq!((crosses, refused), (true, Err(TreeError::SplitsSegment)))
                    }
                }
            }
            8..20 => {
                let all_points =
                    |index: usize| model[index].1.iter().flat_map(|entry| points(entry.1));
                if one != other
                    && all_points(one).max().unwrap_or(-1) < all_points(other).min().unwrap_or(99)
                {
                    assert_eq!(forest.concatenate(tree, other_tree), Ok(()));
                    assert_eq!(forest.len(other_tree), Err(TreeError::StaleHandle));
                    let moved = model[other].1.clone();
                    model[one].1.extend(moved);
                    model.swap_remove(other);
                    concatenations += 1;
                } else {
                    assert_eq!(forest.concatenate(tree, other_tree), Err(TreeError::OutOfOrder));
                }
            }
            _ if model[one].1.len() > random.usize(..if step % 2000 < 1000 { 8 } else { 60 }) => {
                let index = random.usize(..model[one].1.len());
                let (handle, segment) = model[one].1.swap_remove(index);
                if one != other {
                    assert_eq!(forest.remove(other_tree, handle), Err(TreeError::WrongTree));
                }
                assert_eq!(forest.remove(tree, handle), Ok((segment, ())));
                assert_eq!(forest.remove(tree, handle), Err(TreeError::StaleHandle));
            }
            _ => {
                // Trees can be concatenated only if they mostly keep to a part of the line each.
                let own = || model[one].1.iter().flat_map(|entry| points(entry.1));
                let home = own().min().unwrap_or(0)..=own().max().unwrap_or(SIDE);
                let is_at_home = |&new: &Segment<i32>| {
                    model.len() == 1 || points(new).all(|point| home.contains(&point))
                };
                let mut draw = || segment(&mut random, if step % 1000 < 700 { 1 } else { SIDE });
                let segment = (0..30).map(|_| draw()).find(is_at_home).unwrap_or_else(draw);
                model[one].1.push((forest.insert(tree, segment, ()).unwrap(), segment));
            }
        }
        check_forest(&forest, &model);
    }
    assert!(
        splits > 50 && concatenations > 50,
        "{splits} splits and {concatenations} concatenations"
    );
}

fn weights_agree_with_a_list<B: Base>() {
    let mut random = Rng::with_seed(14);
    let mut tree = WeightedSegmentTree::<i32, i64, B>::default();
    let mut model: Vec<(Handle, Segment<i32>, i64)> = Vec::new();
    for step in 0..5000 {
        let new = segment(&mut random, if step % 1000 < 500 { 2 } else { SIDE });
        let index = random.usize(..if step % 2000 < 1000 { 8 } else { 60 });
        if index >= model.len() {
            let weight = random.i64(-3..6);
            model.push((tree.insert(new, weight), new, weight));
        } else if random.u8(..4) == 0 {
            assert_eq!(
                tree.move_to(model[index].0, new),
                Ok(std::mem::replace(&mut model[index].1, new))
            );
        } else {
            let (handle, segment, weight) = model.swap_remove(index);
            assert_eq!(tree.remove(handle), Ok((segment, weight)));
            assert_eq!(tree.move_to(handle, new), Err(TreeError::StaleHandle));
        }
        if step % 7 == 0 && !model.is_empty() {
            let (weight, index) = (random.i64(-3..6), random.usize(..model.len()));
            let old = std::mem::replace(&mut model[index].2, weight);
            assert_eq!(tree.set_weight(model[index].0, weight), Ok(old));
        }
        if step % 500 == 250 {
            tree = model.iter().map(|&(_, segment, weight)| (segment, weight)).collect();
            model = tree.iter().collect();
        }
        // A huge weight, even one that is removed again, makes the tree keep general summaries.
        if step % 1000 == 400 {
            let huge = tree.insert(new, 1 << 61);
            tree.remove(huge).unwrap();
        }
        assert_eq!((tree.len(), tree.blocks.check()), (model.len(), 2 * model.len()));

        let over = |point| model.iter().filter(move |entry| entry.1.contains(point));
        let weight = |point| over(point).map(|entry| entry.2).sum::<i64>();
        assert!((-1..=SIDE + 1).all(|point| tree.weight_at(point) == weight(point)));
        let check = |profile: Profile<i32, i64>, part: Vec<i32>| {
            let best = part.iter().copied().min_by_key(|&point| -weight(point)).unwrap();
            let spot = profile.heaviest().spot();
            assert_eq!(
                (profile.heaviest().weight(), points(spot).next()),
                (weight(best), Some(best))
            );
            assert!(
                points(spot).all(|point| weight(point) == weight(best) && part.contains(&point))
            );
            let covered =
                part.iter().filter(|&&point| point % 2 == 1 && over(point).next().is_some());
            assert_eq!(profile.measure(), 2 * covered.count() as u64);
        };
        let part = segment(&mut random, SIDE);
        check(tree.aggregate_in(part), points(part).collect());
        let (from, length, capacity) = (random.i32(-2..SIDE), random.i32(1..8), random.i64(-1..12));
        // Doubling makes whole numbers of the halves, which stand for the open stretches between.
        let half = |at: i32| if at % 2 == 0 { at / 2 } else { at.div_euclid(2) | 1 };
        let fits =
            |&start: &i32| (2 * start..2 * (start + length)).all(|at| weight(half(at)) <= capacity);
        let slot =
            (from..SIDE + 2).find(fits).map(|start| Segment::new(start..start + length).unwrap());
        assert_eq!(tree.first_fit(from, length, capacity), Ok(slot));
        let all = || model.iter().flat_map(|entry| points(entry.1));
        match all().min().zip(all().max()) {
            Some((first, last)) => check(tree.aggregate().unwrap(), (first..=last).collect()),
            None => assert_eq!((tree.heaviest(), tree.measure()), (None, 0)),
        }
    }
}

/// Clusters of 64 nested segments, inserted in order, with a gap at every multiple of 1000.
fn clusters<B: Base>(count: i32) -> (SegmentForest<i32, (), B>, TreeHandle) {
    let mut forest = SegmentForest::default();
    let tree = forest.create_tree();
    for (start, inset) in (0..count).map(|index| (index / 64 * 1000, index % 64)) {
        forest
            .insert(tree, Segment::new(start + 1 + inset..start + 999 - inset).unwrap(), ())
            .unwrap();
    }
    (forest, tree)
}

fn split_concatenate_and_stab_take_logarithmic_steps<B: Base>() {
    let [few, many] = [1 << 8, 1 << 16].map(|count| {
        let (mut forest, tree) = clusters::<B>(count);
        let mut random = Rng::with_seed(15);
        let mut each: Vec<u64> = (0..50)
            .map(|_| {
                let gap = 1000 * random.i32(1..count / 64);
                steps::taken_by(|| {
                    let high = forest.split(tree, Included(gap)).unwrap();
                    forest.concatenate(tree, high).unwrap();
                    assert_eq!(forest.stab(tree, gap + 2).unwrap().count(), 2);
                })
            })
            .collect();
        each.sort_unstable();
        each[each.len() / 2]
    });
    assert!(many < 5 * few && many < 300, "{few} steps for 256 segments, {many} for 65,536");
}

fn space_stays_bounded_under_churn<B: Base>() {
    let count = 512;
    let mut random = Rng::with_seed(16);
    let mut forest = SegmentForest::<i32, (), B>::default();
    let tree = forest.create_tree();
    // The long segments stay, and the short ones that come and go scatter their marks.
    (0..count).for_each(|i| {
        _ = forest.insert(tree, Segment::new(1000 * i..1000 * (i + count)).unwrap(), ())
    });
    let mut passing = Vec::new();
    let mut most_edges = 0;
    for _ in 0..40_000 {
        let low = random.i32(0..2000 * count);
        passing.push(forest.insert(tree, Segment::new(low..=low).unwrap(), ()).unwrap());
        if passing.len() > count as usize {
            forest.remove(tree, passing.swap_remove(random.usize(..passing.len()))).unwrap();
        }
        most_edges = most_edges.max(forest.arena.scheme.graph.edge_count());
    }
    assert!(most_edges < 2 * 1024 * 10, "{most_edges} edges for 1024 segments");
    let scattered = forest.arena.scheme.graph.edge_count();
    forest.rebuild();
    assert!(forest.arena.scheme.graph.edge_count() < scattered, "a rebuild gathers the marks");
    assert!(forest.arena.node_count() <= 2 * 1024);
}

fn equal_segments_share_their_nodes<B: Base>() {
    let same = Segment::new(3..=3).unwrap();
    let mut forest = SegmentForest::<i32, usize, B>::default();
    let tree = forest.create_tree();
    let handles: Vec<_> =
        (0..10_000).map(|index| forest.insert(tree, same, index).unwrap()).collect();
    assert_eq!(forest.arena.node_count(), 2);
    handles[1..].iter().for_each(|&handle| _ = forest.remove(tree, handle).unwrap());
    assert!(forest.stab(tree, 3).unwrap().eq([(handles[0], same, &0)]));
}

fn equal_ends_cost_a_weighted_tree_logarithmic_steps<B: Base>() {
    let same = Segment::new(3..=3).unwrap();
    let mut tree: WeightedSegmentTree<i32, i64, B> = (0..10_000).map(|_| (same, 2)).collect();
    let taken = steps::taken_by(|| {
        let handle = tree.insert(same, 1);
        assert_eq!(tree.heaviest_in(same).weight(), 20_001);
        tree.remove(handle).unwrap();
    });
    assert!(taken < 500, "{taken} steps");
}

macro_rules! suite {
    ($($module:ident: $base:ident),*) => {$(
        mod $module {
            suite!(@ $base: a_forest_agrees_with_lists, weights_agree_with_a_list,
                split_concatenate_and_stab_take_logarithmic_steps, space_stays_bounded_under_churn,
                equal_segments_share_their_nodes, equal_ends_cost_a_weighted_tree_logarithmic_steps);
        }
    )*};
    (@ $base:ident: $($test:ident),*) => {$(
        #[test]
        fn $test() {
            super::$test::<crate::tree::$base>();
        }
    )*};
}

suite!(red_black: RedBlack, weight_balanced: WeightBalanced, zip: Zip, hashed_zip: HashedZip);
