//! Which structure a handle is good for, and what is left of removed entries.

use rectsweep::Interval;
use rectsweep::tree::{
    DynamicSegmentTree, HashedZip, HeapSegmentTree, IntervalTree, MeasureTree, SegmentForest,
    StabbingTree, TreeError, UnionCopy, WeightedSegmentTree, Zip,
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
