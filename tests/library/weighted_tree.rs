//! The weighted tree under long churn at large weights, on every base.

use std::fmt::Debug;
use std::ops::{Add, Range, Sub};
use std::panic::{RefUnwindSafe, catch_unwind};

use fastrand::Rng;
use num_rational::BigRational;
use rectsweep::Segment;
use rectsweep::geometry::GeometryError;
use rectsweep::tree::{Base, Handle, RedBlack, Weight, WeightedSegmentTree};

const SIDE: i32 = 16;

fn segment(range: Range<i32>) -> Segment<i32> {
    Segment::new(range).unwrap()
}

fn any_range(random: &mut Rng) -> Range<i32> {
    let low = random.i32(0..SIDE);
    let longest = if random.bool() { 2 } else { SIDE };
    low..SIDE.min(low + random.i32(1..=longest))
}

/// Updates at random, but only so that the weights over each point are `allowed`. After each
/// update `check` gets the tree, those weights, and a part of the line.
fn churn<W: Weight + PartialOrd, B: Base>(
    rounds: usize,
    draw: impl Fn(&mut Rng) -> W,
    allowed: impl Fn(&[W]) -> bool,
    check: impl Fn(&WeightedSegmentTree<i32, W, B>, &[Vec<W>], Range<i32>),
) {
    let mut random = Rng::with_seed(21);
    let mut tree = WeightedSegmentTree::default();
    let mut live: Vec<(Handle, Range<i32>, W)> = Vec::new();
    for _ in 0..rounds {
        let mut next = live.clone();
        let index = random.usize(..12);
        let range = any_range(&mut random);
        if index >= live.len() {
            next.push((Handle::default(), range.clone(), draw(&mut random)));
        } else if random.bool() {
            next[index].1 = range.clone();
        } else {
            next.swap_remove(index);
        }
        let over = |point| next.iter().filter(move |entry| entry.1.contains(&point));
        let stacks: Vec<Vec<W>> =
            (0..SIDE).map(|point| over(point).map(|entry| entry.2).collect()).collect();
        if !stacks.iter().all(|stack| allowed(stack)) {
            continue;
        }
        if let Some(new) = next.get_mut(live.len()) {
            new.0 = tree.insert(segment(range), new.2);
        } else if next.len() == live.len() {
            tree.move_to(live[index].0, segment(range)).unwrap();
        } else {
            tree.remove(live[index].0).unwrap();
        }
        live = next;
        check(&tree, &stacks, any_range(&mut random));
    }
}

/// The true sums take up the whole range of the type.
fn churn_integers<W, B: Base>(draw: impl Fn(&mut Rng) -> W)
where
    W: Weight + PartialOrd + Debug + Into<i128> + TryFrom<i128>,
{
    let sum = |stack: &[W]| stack.iter().map(|&weight| weight.into()).sum::<i128>();
    let fits = |stack: &[W]| W::try_from(sum(stack)).is_ok();
    churn::<W, B>(8000, draw, fits, |tree, stacks, part| {
        let expected = |point: i32| sum(&stacks[point as usize]);
        assert!((0..SIDE).all(|point| tree.weight_at(point).into() == expected(point)));
        let best = part.clone().min_by_key(|&point| -expected(point)).unwrap();
        let heaviest = tree.heaviest_in(segment(part));
        assert_eq!(heaviest.weight().into(), expected(best));
        assert_eq!(heaviest.spot().closure().low(), best);
    });
}

fn integers_are_exact_wherever_the_true_sums_fit<B: Base>() {
    churn_integers::<i32, B>(|random| random.i32(..));
}

#[test]
fn so_are_the_widest_and_the_unsigned_integers() {
    let extreme = |random: &mut Rng| [i64::MIN, i64::MAX, 1, random.i64(..)][random.usize(..4)];
    churn_integers::<i64, RedBlack>(extreme);
    churn_integers::<u8, RedBlack>(|random| random.u8(..) >> random.u32(..4));
}

#[test]
fn integers_of_128_bits_are_exact_up_to_their_extremes() {
    let mut unsigned = WeightedSegmentTree::new();
    unsigned.extend([
        (segment(0..4), u128::MAX - 1),
        (segment(3..6), 1),
        (segment(4..9), u128::MAX - 2),
    ]);
    assert_eq!([3, 4].map(|point| unsigned.weight_at(point)), [u128::MAX, u128::MAX - 1]);
    assert_eq!(unsigned.heaviest().unwrap().spot(), segment(3..4));
    let mut signed = WeightedSegmentTree::new();
    signed.extend([(segment(0..4), i128::MIN), (segment(3..6), i128::MAX)]);
    assert_eq!([0, 3, 4].map(|point| signed.weight_at(point)), [i128::MIN, -1, i128::MAX]);
    assert_eq!(signed.heaviest_in(segment(0..4)).weight(), -1);
}

/// A build with overflow checks may panic as early as in the update.
fn overflow_panics<W: Weight + PartialOrd + Debug + RefUnwindSafe>(large: W) {
    let tree =
        || WeightedSegmentTree::<i32, W>::from_iter([0..4, 3..6].map(|at| (segment(at), large)));
    let queries: [fn(&WeightedSegmentTree<i32, W>); 4] = [
        |tree| _ = tree.weight_at(3),
        |tree| _ = tree.heaviest(),
        |tree| _ = tree.heaviest_in(segment(2..5)),
        |tree| _ = tree.first_fit(2, 2, tree.weight_at(0)),
    ];
    for query in queries {
        assert!(catch_unwind(|| query(&tree())).is_err(), "{large:?}");
    }
}

#[test]
fn an_integer_sum_that_overflows_is_never_wrapped() {
    overflow_panics(200_u8);
    overflow_panics(i32::MAX);
    overflow_panics(i64::MAX);
    overflow_panics(i128::MAX);
    overflow_panics(u128::MAX);

    let mut tree = WeightedSegmentTree::<i32, i8>::new();
    let [first, _] = [0..4, 3..6].map(|at| tree.insert(segment(at), -100));
    assert!(catch_unwind(|| tree.weight_at(3)).is_err());
    assert_eq!((tree.weight_at(2), tree.measure()), (-100, 6));
    tree.set_weight(first, -28).unwrap();
    assert_eq!(tree.weight_at(3), i8::MIN);
}

#[test]
fn a_slot_stays_within_the_coordinates() {
    let mut bytes = WeightedSegmentTree::<u8, u32>::new();
    bytes.insert(Segment::new(..=249).unwrap(), 1);
    assert_eq!(bytes.first_fit(0, 5, 0), Ok(Segment::new(250..255).ok()));
    assert_eq!(bytes.first_fit(0, 6, 0), Ok(None));
    assert_eq!(bytes.first_fit(0, 0, 0), Err(GeometryError::Empty));
    let widest = WeightedSegmentTree::<u64, u32>::new().first_fit(0, u64::MAX, 0);
    assert_eq!(widest, Ok(Segment::new(0..u64::MAX).ok()));

    let mut hours = WeightedSegmentTree::<f64, f64>::new();
    hours.extend([
        (Segment::new(0.0..=1.0).unwrap(), 0.5),
        (Segment::new(3.0..).unwrap(), f64::NAN),
    ]);
    let start = 1.0_f64.next_up();
    assert_eq!(hours.first_fit(0.5, 1.5, 0.25), Ok(Segment::new(start..start + 1.5).ok()));
    assert_eq!(hours.first_fit(0.5, 2.5, 0.25), Ok(None));
    assert_eq!(hours.first_fit(f64::NAN, 1.0, 0.0), Err(GeometryError::NotFinite));
}

/// Enough segments to fill many blocks of the size that a release has.
#[test]
fn a_tree_that_grows_and_shrinks_agrees_with_an_array() {
    const WIDTH: usize = 400;
    let mut random = Rng::with_seed(22);
    let mut tree = WeightedSegmentTree::<usize, i64>::new();
    let mut live: Vec<Handle> = Vec::new();
    let (mut sums, mut counts) = ([0; WIDTH], [0; WIDTH]);
    for step in 0..12_000 {
        let low = random.usize(..WIDTH);
        let longest = if random.u8(..50) == 0 { WIDTH } else { 3 };
        let new = Segment::new(low..WIDTH.min(low + random.usize(1..=longest))).unwrap();
        let mut tally = |(segment, weight): (Segment<usize>, i64), sign: i64| {
            for at in segment.closure().low()..segment.closure().high() {
                (sums[at], counts[at]) = (sums[at] + sign * weight, counts[at] + sign);
            }
        };
        let index = random.usize(..if step % 4000 < 2500 { 1500 } else { 10 });
        if index >= live.len() {
            let weight = random.i64(-5..9);
            live.push(tree.insert(new, weight));
            tally((new, weight), 1);
        } else if step % 4 == 0 {
            tally(tree.get(live[index]).unwrap(), -1);
            tree.move_to(live[index], new).unwrap();
            tally(tree.get(live[index]).unwrap(), 1);
        } else {
            tally(tree.remove(live.swap_remove(index)).unwrap(), -1);
        }
        let best = (low..WIDTH).min_by_key(|&at| -sums[at]).unwrap();
        let heaviest = tree.heaviest_in(Segment::new(low..WIDTH).unwrap());
        assert_eq!((heaviest.weight(), heaviest.spot().closure().low()), (sums[best], best));
        assert_eq!(tree.weight_at(low), sums[low]);
        assert_eq!(tree.measure(), counts.iter().filter(|&&count| count > 0).count() as u64);
    }
}

/// A weight of one's own, which panics on overflow.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
struct Checked(i8);

impl Add for Checked {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0.checked_add(other.0).unwrap())
    }
}

impl Sub for Checked {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(self.0.checked_sub(other.0).unwrap())
    }
}

#[test]
fn other_weights_need_room_only_for_differences_of_true_sums() {
    let sum = |stack: &[Checked]| stack.iter().try_fold(0, |sum, next| next.0.checked_add(sum));
    let draw = |random: &mut Rng| Checked(random.i8(0..));
    churn::<_, RedBlack>(
        8000,
        draw,
        |stack| sum(stack).is_some(),
        |tree, stacks, part| {
            let expected = |point: i32| sum(&stacks[point as usize]).unwrap();
            assert!((0..SIDE).all(|point| tree.weight_at(point).0 == expected(point)));
            let heaviest = tree.heaviest_in(segment(part.clone()));
            assert_eq!(Some(heaviest.weight().0), part.map(expected).max());
        },
    );
}

fn removed_weights_leave_no_trace<B: Base>() {
    let mut tree = WeightedSegmentTree::<i32, i32, B>::default();
    tree.extend([(segment(2..6), 1), (segment(14..15), 1)]);
    for _ in 0..10_000 {
        let passing = [0..11, 1..8].map(|range| tree.insert(segment(range), 1_000_000));
        assert_eq!(tree.heaviest().unwrap().weight(), 2_000_001);
        passing.into_iter().for_each(|handle| _ = tree.remove(handle).unwrap());
        assert_eq!(tree.heaviest().unwrap().weight(), 1);
    }
}

#[test]
fn a_float_counts_only_where_and_while_its_segment_lies() {
    let mut tree = WeightedSegmentTree::<i32, f32>::default();
    tree.insert(segment(0..10), 1.0);
    for large in [1e17, -1e17, f32::MAX, f32::INFINITY, f32::NEG_INFINITY, f32::NAN] {
        let handle = tree.insert(segment(0..1), large);
        assert_eq!([tree.weight_at(5), tree.heaviest_in(segment(1..20)).weight()], [1.0; 2]);
        let heaviest = tree.heaviest().unwrap().weight();
        assert!(if large.is_nan() { heaviest.is_nan() } else { heaviest == large.max(1.0) });
        tree.remove(handle).unwrap();
        assert_eq!([tree.weight_at(0), tree.heaviest().unwrap().weight()], [1.0; 2]);
    }
}

fn floats_of_any_size_are_summed_as_stated<B: Base>() {
    let draw = |random: &mut Rng| match random.u8(..40) {
        0 => [f64::INFINITY, f64::NEG_INFINITY, f64::NAN][random.usize(..3)],
        1..20 => random.f64() - 0.3,
        _ => (random.f64() - 0.3) * [1e-60, 1e17, 1e34, 1e300][random.usize(..4)],
    };
    let exact = |weight: f64| BigRational::from_float(weight).unwrap();
    churn::<f64, B>(
        1200,
        draw,
        |_| true,
        |tree, stacks, part| {
            // Fractions are slow, so one point is checked in each round.
            let stack = &stacks[part.start as usize];
            let found = tree.weight_at(part.start);
            if stack.iter().all(|weight| weight.is_finite()) {
                let sum: BigRational = stack.iter().copied().map(exact).sum();
                assert!(exact(found.next_down()) < sum && sum < exact(found.next_up()));
            } else {
                let sum: f64 = stack.iter().sum();
                assert!(found == sum || (found.is_nan() && sum.is_nan()));
            }

            let heaviest = tree.heaviest_in(segment(part.clone()));
            let weight = heaviest.weight();
            if part.clone().any(|point| tree.weight_at(point).is_nan()) {
                assert!(!weight.is_finite());
                return;
            }
            let slack = |point: i32| {
                let finite = stacks[point as usize].iter().filter(|weight| weight.is_finite());
                1e-14 * finite.map(|weight| weight.abs()).sum::<f64>()
            };
            let spot = heaviest.spot().closure().low();
            let at_spot = tree.weight_at(spot);
            assert!(weight == at_spot || (weight - at_spot).abs() <= slack(spot));
            assert!(part.into_iter().all(|point| tree.weight_at(point) - slack(point) <= weight));
        },
    );
}

macro_rules! suite {
    ($($module:ident: $base:ident),*) => {$(
        mod $module {
            suite!(@ $base: integers_are_exact_wherever_the_true_sums_fit,
                removed_weights_leave_no_trace, floats_of_any_size_are_summed_as_stated);
        }
    )*};
    (@ $base:ident: $($test:ident),*) => {$(
        #[test]
        fn $test() {
            super::$test::<rectsweep::tree::$base>();
        }
    )*};
}

suite!(red_black: RedBlack, weight_balanced: WeightBalanced, zip: Zip, hashed_zip: HashedZip);
