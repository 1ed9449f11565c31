//! Which structure a handle is good for, and what is left of removed entries.

use rectsweep::Interval;
use rectsweep::tree::{
    DynamicSegmentTree, HashedZip, HeapSegmentTree, IntervalTree, MeasureTree, OrderStatisticTree,
    RangeTree, SegmentForest, StabbingTree, TreeError, UnionCopy, WeightedSegmentTree, Zip,
};

macro_rules! check_structure {
    ($new:expr, |$tree:ident| $insert:expr, $remove:ident) => {{
        let [mut one, mut other] = [$new, $new];
        let [own, foreign] = [&mut one, &mut other].map(|$tree| $insert);
        assert_eq!(one.$remove(foreign).err(), Some(TreeError::StaleHandle));

        let mut clone = one.clone();
        let [later, clones_later] = [&mut one, &mut clone].map(|$tree| $insert);
        assert_eq!(one.$remove(clones_later).err(), Some(TreeError::StaleHandle));
        assert!(clone.$remove(own).is_ok() && one.$remove(own).is_ok());

        let passing: Vec<_> = (0..2000).flat_map(|_| [&mut one].map(|$tree| $insert)).collect();
        assert!(passing.into_iter().all(|handle| one.$remove(handle).is_ok()));
        assert!(format!("{one:#?}").lines().count() < 200, "only live entries are shown");
        assert!(one.$remove(later).is_ok());
    }};
}

#[test]
fn a_handle_is_good_only_for_its_structure_and_later_clones() {
    let unit = Interval::new(0, 1);
    check_structure!(MeasureTree::new(), |tree| tree.insert(unit), remove);
    check_structure!(StabbingTree::new(), |tree| tree.insert(unit), remove);
    check_structure!(IntervalTree::new(), |tree| tree.insert(unit, ()), remove);
    check_structure!(DynamicSegmentTree::new(), |tree| tree.insert(unit, ()), remove);
    check_structure!(WeightedSegmentTree::new(), |tree| tree.insert(unit, 1), remove);
    let heap = || HeapSegmentTree::with_endpoints([0, 1]).unwrap();
    check_structure!(heap(), |tree| tree.insert(unit).unwrap(), remove);
    check_structure!(SegmentForest::<i32>::new(), |forest| forest.create_tree(), destroy_tree);
    check_structure!(UnionCopy::new(), |sets| sets.create_set(), destroy_set);
    check_structure!(UnionCopy::new(), |sets| sets.create_element(), destroy_element);
}

#[test]
fn no_two_zip_trees_share_a_seed() {
    assert_ne!(format!("{:?}", Zip::default()), format!("{:?}", Zip::default()));
    assert_ne!(format!("{:?}", HashedZip::default()), format!("{:?}", HashedZip::default()));
}

#[test]
fn a_value_can_be_changed_while_its_handle_is_good() {
    let unit = Interval::new(0, 1);
    let mut intervals = IntervalTree::new();
    let handle = intervals.insert(unit, 1);
    *intervals.get_mut(handle).unwrap().1 += 1;
    assert_eq!(intervals.remove(handle), Ok((unit, 2)));
    assert_eq!(intervals.get_mut(handle), None);

    let mut segments = DynamicSegmentTree::new();
    let handle = segments.insert(unit, 1);
    *segments.get_mut(handle).unwrap().1 += 1;
    let (mut forest, tree) = segments.into_forest();
    *forest.get_mut(handle).unwrap().1 += 1;
    assert_eq!(forest.remove(tree, handle), Ok((unit.into(), 3)));
    assert_eq!(forest.get_mut(handle), None);
}

#[test]
fn a_reference_to_a_tree_gives_its_entries() {
    macro_rules! check {
        ($($tree:expr),*) => {$({
            let tree = $tree;
            assert_eq!(Vec::from_iter(&tree).len(), 2);
            assert!(tree.iter().eq(&tree));
        })*};
    }
    let intervals = [Interval::new(4, 6), Interval::new(0, 5)];
    let valued = intervals.map(|interval| (interval, 7));
    check!(
        MeasureTree::from_iter(intervals),
        StabbingTree::from_iter(intervals),
        HeapSegmentTree::from_iter(intervals),
        IntervalTree::from_iter(valued),
        DynamicSegmentTree::<i32, i32>::from_iter(valued),
        DynamicSegmentTree::<i32, i32>::from_iter(valued).into_forest().0,
        WeightedSegmentTree::<i32, i32>::from_iter(valued),
        OrderStatisticTree::from_iter([2, 1])
    );
    assert_eq!(Vec::from_iter(&RangeTree::from_iter([[3, 4], [1, 2]])), [&[3, 4], &[1, 2]]);
}
