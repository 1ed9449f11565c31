//! The measure, stabbing and heap segment trees against a plain list of intervals.

use proptest::prelude::*;
use proptest::sample::Index;
use rectsweep::tree::{Handle, HeapSegmentTree, MeasureTree, StabbingTree, TreeError};
use rectsweep::{Coord, Interval};

use crate::grid::{self, DYADIC, Lines, SIDE, TIGHT, WIDE_I32, WIDE_I64};

#[derive(Clone, Debug)]
enum Step {
    Insert([usize; 2]),
    Remove(Index),
}

fn steps() -> impl Strategy<Value = Vec<Step>> {
    prop::collection::vec(
        prop_oneof![grid::span().prop_map(Step::Insert), any::<Index>().prop_map(Step::Remove)],
        0..120,
    )
}

fn follow<C: Coord>(lines: Lines<C>, steps: &[Step]) {
    let (mut measure, mut stabbing) = (MeasureTree::new(), StabbingTree::new());
    let mut heap = HeapSegmentTree::with_endpoints(lines.0).unwrap();
    let mut held: Vec<([usize; 2], [Handle; 3])> = Vec::new();
    for step in steps {
        match step {
            Step::Insert(span) => {
                let interval = lines.interval(*span);
                held.push((
                    *span,
                    [
                        measure.insert(interval),
                        stabbing.insert(interval),
                        heap.insert(interval).unwrap(),
                    ],
                ));
            }
            Step::Remove(_) if held.is_empty() => {}
            Step::Remove(index) => {
                let (span, [a, b, c]) = held.swap_remove(index.index(held.len()));
                for expected in [Ok(lines.interval(span)), Err(TreeError::StaleHandle)] {
                    assert_eq!(
                        [measure.remove(a), stabbing.remove(b), heap.remove(c)],
                        [expected; 3]
                    );
                }
            }
        }
        let over =
            |low, high| held.iter().filter(|(span, _)| span[0] <= low && high <= span[1]).count();
        let covered = (0..SIDE).filter(|&line| over(line, line + 1) > 0);
        let length = covered.fold(C::Length::default(), |sum, line| {
            sum + lines.interval([line, line + 1]).length()
        });
        assert_eq!([measure.measure(), heap.measure()], [length; 2]);
        assert_eq!(
            measure.runs(),
            (0..=SIDE).filter(|&line| over(line, line) > 0 && over(line, line + 1) == 0).count()
        );
        assert_eq!([measure.len(), stabbing.len(), heap.len()], [held.len(); 3]);

        for line in 0..=SIDE {
            assert_eq!(
                [stabbing.count_at(lines.0[line]), heap.count_at(lines.0[line])],
                [over(line, line); 2]
            );
            for high in line..=SIDE {
                assert_eq!(stabbing.count_meeting(lines.interval([line, high])), over(high, line));
            }
        }
        let depth = (0..=SIDE).map(|line| over(line, line)).max().unwrap();
        let deepest = (0..=SIDE).find(|&line| depth > 0 && over(line, line) == depth).map(|low| {
            (
                depth,
                lines
                    .interval([low, (low..=SIDE).rfind(|&high| over(low, high) == depth).unwrap()]),
            )
        });
        for found in [stabbing.deepest(), heap.deepest()] {
            assert_eq!(found.map(|found| (found.depth(), found.spot())), deepest);
        }
    }
}

proptest! {
    #![proptest_config(grid::seeded(150))]

    #[test]
    fn every_query_agrees_with_the_list_after_every_update(steps in steps()) {
        follow(TIGHT, &steps);
        follow(WIDE_I32, &steps);
        follow(WIDE_I64, &steps);
        follow(DYADIC, &steps);
    }
}

#[test]
fn points_between_and_beyond_the_endpoints() {
    let intervals = [(0.0, 2.0), (1.0, 2.0), (3.0, 4.0)]
        .map(|(low, high)| Interval::try_new(low, high).unwrap());
    let (stabbing, heap) =
        (StabbingTree::from_iter(intervals), HeapSegmentTree::from_iter(intervals));
    for (point, count) in
        [(-1.0, 0), (-0.0, 1), (0.5, 1), (1.5, 2), (2.5, 0), (4.5, 0), (f64::NAN, 0)]
    {
        assert_eq!([stabbing.count_at(point), heap.count_at(point)], [count; 2], "at {point}");
    }
}

#[test]
fn a_heap_tree_refuses_unknown_endpoints_but_extend_adds_them() {
    let mut tree = HeapSegmentTree::default();
    assert_eq!((tree.measure(), tree.count_at(0), tree.deepest()), (0, 0, None));
    assert_eq!(tree.insert(Interval::new(5, 9)), Err(TreeError::UnknownEndpoint));
    tree.extend([Interval::new(5, 9)]);
    let handle = tree.insert(Interval::new(5, 9)).unwrap();
    tree.extend([Interval::new(0, 6)]);
    assert_eq!((tree.measure(), tree.count_at(6)), (9, 3));
    assert_eq!(tree.remove(handle), Ok(Interval::new(5, 9)));
}

#[test]
fn clearing_makes_handles_stale() {
    let mut tree = MeasureTree::new();
    let handle = tree.insert(Interval::new(0, 1));
    tree.clear();
    tree.insert(Interval::new(0, 2));
    assert_eq!((tree.get(handle), tree.remove(handle)), (None, Err(TreeError::StaleHandle)));
    assert_eq!(tree.measure(), 2);
}

#[test]
fn trees_can_be_shared_and_copied() {
    fn measure_elsewhere<T: Send + Sync + Clone + std::fmt::Debug>(
        tree: &T,
        measure: fn(&T) -> usize,
    ) -> usize {
        std::thread::scope(|scope| scope.spawn(|| measure(&tree.clone())).join().unwrap())
    }
    let intervals = [Interval::new(0, 1); 3];
    assert_eq!(measure_elsewhere(&MeasureTree::from_iter(intervals), MeasureTree::len), 3);
    assert_eq!(measure_elsewhere(&StabbingTree::from_iter(intervals), StabbingTree::len), 3);
    assert_eq!(measure_elsewhere(&HeapSegmentTree::from_iter(intervals), HeapSegmentTree::len), 3);
}
