//! The reporting tree with enough segments to fill many leaves of the size that a release has.

use std::ops::Bound::Included;

use fastrand::Rng;
use rectsweep::Segment;
use rectsweep::tree::{DynamicSegmentTree, Handle, TreeError};

const WIDTH: i32 = 3000;
/// No segment crosses this point.
const MIDDLE: i32 = WIDTH / 2;

/// Most segments are short, and many begin at one of a few places.
fn any_segment(random: &mut Rng) -> Segment<i32> {
    let low = if random.u8(..4) == 0 { 500 * random.i32(0..6) } else { random.i32(0..WIDTH) };
    let longest = if random.u8(..20) == 0 { WIDTH } else { 30 };
    let limit = if low < MIDDLE { MIDDLE } else { WIDTH };
    Segment::new(low..limit.min(low + random.i32(1..longest))).unwrap()
}

fn sorted(handles: impl Iterator<Item = Handle>) -> Vec<Handle> {
    let mut handles = Vec::from_iter(handles);
    handles.sort();
    handles
}

#[test]
fn a_tree_that_grows_and_shrinks_agrees_with_a_list() {
    let mut random = Rng::with_seed(23);
    let mut tree =
        DynamicSegmentTree::<i32>::from_iter((0..900).map(|_| (any_segment(&mut random), ())));
    let mut model = Vec::from_iter(tree.iter().map(|(handle, segment, ())| (handle, segment)));
    assert_eq!(model.len(), 900);
    for step in 0..12_000 {
        let index = random.usize(..if step % 4000 < 1500 { 10 } else { 2000 });
        if index < model.len() {
            let (handle, segment) = model.swap_remove(index);
            assert_eq!(tree.remove(handle), Ok((segment, ())));
        } else {
            let segment = any_segment(&mut random);
            model.push((tree.insert(segment, ()), segment));
        }
        let point = random.i32(-1..=WIDTH);
        let expected = sorted(model.iter().filter(|own| own.1.contains(point)).map(|own| own.0));
        assert_eq!(sorted(tree.stab(point).map(|found| found.0)), expected);

        if step % 100 == 0 {
            let (mut forest, low) = tree.clone().into_forest();
            if model.iter().any(|own| own.1.contains(point - 1) && own.1.contains(point)) {
                assert_eq!(forest.split(low, Included(point)), Err(TreeError::SplitsSegment));
            }
            let high = forest.split(low, Included(MIDDLE)).unwrap();
            let below = model.iter().filter(|own| own.1.closure().low() < MIDDLE).count();
            assert_eq!(
                [low, high].map(|half| forest.len(half)),
                [Ok(below), Ok(model.len() - below)]
            );
            let half = if point < MIDDLE { low } else { high };
            assert_eq!(sorted(forest.stab(half, point).unwrap().map(|found| found.0)), expected);
            forest.concatenate(low, high).unwrap();
            assert_eq!(forest.destroy_tree(low).unwrap().len(), model.len());
        }
    }
}
