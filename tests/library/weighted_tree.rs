//! The weighted tree under long churn at large weights, on every base.

use std::fmt::Debug;
use std::ops::{Add, Range, Sub};

use fastrand::Rng;
use num_rational::BigRational;
use rectsweep::Segment;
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
