//! The default engine has short cuts for sparse strips and for deep piles, which the heap has not.
//! They need more shapes than the brute-force model can take, so the heap stands in for it.

use fastrand::Rng;
use rectsweep::{Engine, Polygon, Rect, Shape, Sweep};

use crate::sweeps::TOUCHES;

fn assert_same_as_the_heap<S: Shape>(shapes: &[S], seed: u64) {
    let auto = Sweep::new().touch(TOUCHES[seed as usize % 3]).strips(seed as usize % 7);
    let heap = auto.engine(Engine::Heap).strips(0);
    assert_eq!(auto.union_area(shapes), heap.union_area(shapes), "seed {seed}");
    assert_eq!(auto.max_clique(shapes), heap.max_clique(shapes), "seed {seed}");
    assert_eq!(auto.connected_components(shapes), heap.connected_components(shapes), "seed {seed}");
}

#[test]
fn small_and_large_rectangles() {
    for seed in 0..300 {
        let mut random = Rng::with_seed(seed);
        let (side, share_of_large) =
            (1 << random.u32(3..12), [0.0, 0.02, 0.7, 1.0][seed as usize % 4]);
        let rect = |_| {
            let longest = if random.f64() < share_of_large { side } else { 1 + side / 30 };
            let [x, y] = [(); 2].map(|()| random.i32(0..side));
            Rect::new(x, y, x + random.i32(1..=longest), y + random.i32(1..=longest))
        };
        assert_same_as_the_heap(&(0..200 + 9 * seed).map(rect).collect::<Vec<_>>(), seed);
    }
}

/// A few piles that overlap, abut, meet at a corner or lie apart, with specks between them. Some
/// rectangles have no area.
fn piles(random: &mut Rng) -> Vec<[i32; 4]> {
    let (unit, jitter) = (random.i32(1..20), random.i32(0..3));
    let places: Vec<_> =
        (0..random.usize(1..7)).map(|_| [random.i32(-2..2), random.i32(-2..2)]).collect();
    let corners = |_| {
        if random.u8(..40) == 0 {
            let [x, y] = [(); 2].map(|()| random.i32(-3 * unit..3 * unit));
            return [x, y, x + random.i32(0..3), y + random.i32(0..3)];
        }
        let [x, y] = places[random.usize(..places.len())];
        let mut inset = || random.i32(0..=jitter.min(unit / 3));
        [x * unit + inset(), y * unit + inset(), (x + 1) * unit - inset(), (y + 1) * unit - inset()]
    };
    (0..1200).map(corners).collect()
}

#[test]
fn separate_piles_of_every_kind_of_shape() {
    for seed in 0..150 {
        let piles = piles(&mut Rng::with_seed(seed));
        let rects: Vec<_> =
            piles.iter().map(|&[x0, y0, x1, y1]| Rect::new(x0, y0, x1, y1)).collect();
        assert_same_as_the_heap(&rects, seed);

        let float = |corners: &[i32; 4]| {
            let [x0, y0, x1, y1] = corners.map(|at| 100.0 + f64::from(at) / 7.0);
            Rect::try_new(x0, y0, x1, y1).unwrap()
        };
        assert_same_as_the_heap(&piles.iter().map(float).collect::<Vec<_>>(), seed);

        let notched = |&[x0, y0, x1, y1]: &[i32; 4]| {
            let (x, y) = (x0.midpoint(x1), y0.midpoint(y1));
            Polygon::new([[x0, y0], [x1, y0], [x1, y], [x, y], [x, y1], [x0, y1]]).unwrap()
        };
        assert_same_as_the_heap(&piles.iter().map(notched).collect::<Vec<_>>(), seed);
    }
}

#[test]
fn a_pile_of_the_whole_plane() {
    let plane = vec![Rect::new(i64::MIN, i64::MIN, i64::MAX, i64::MAX); 500];
    (0..3).for_each(|seed| assert_same_as_the_heap(&plane, seed));
    assert_eq!(rectsweep::max_clique(&plane).unwrap().depth(), 500);
}

/// Too many bars for a list, some of which span whole strips, and many of which begin at one x.
#[test]
fn meshes() {
    for seed in 0..60 {
        let mut random = Rng::with_seed(seed);
        let bar = |_| {
            let at = random.i32(0..900);
            let [from, to] =
                [[0, 900], [0, 900], [0, random.i32(1..900)], [random.i32(0..900), 900]]
                    [random.usize(..4)];
            let across = at + random.i32(1..3);
            if random.bool() {
                Rect::new(from, at, to, across)
            } else {
                Rect::new(at, from, across, to)
            }
        };
        let bars: Vec<_> = (0..400).map(bar).collect();
        let by_measure_tree = Sweep::new().engine(Engine::Measure).union_area(&bars);
        assert_eq!(
            Sweep::new().engine(Engine::Heap).union_area(&bars),
            by_measure_tree,
            "seed {seed}"
        );
        assert_eq!(
            Sweep::new().strips(seed as usize % 4).union_area(&bars),
            by_measure_tree,
            "seed {seed}"
        );
    }
}

#[test]
fn a_few_rectangles_have_the_pairs_of_the_sweep_in_its_order() {
    for seed in 0..140 {
        let mut random = Rng::with_seed(seed);
        let rect = |_| {
            let [x, y] = [(); 2].map(|()| random.i32(0..12));
            Rect::new(x, y, x + random.i32(0..4), y + random.i32(1..4))
        };
        let rects: Vec<_> = (0..2 * seed).map(rect).collect();
        let sweep = Sweep::new().touch(TOUCHES[seed as usize % 3]);
        let swept: Vec<_> = sweep.engine(Engine::Interval).meeting_pairs(&rects).unwrap().collect();
        assert_eq!(sweep.pair_count(&rects), Ok(swept.len() as u64), "seed {seed}");
        assert!(sweep.meeting_pairs(&rects).unwrap().eq(swept), "seed {seed}");
    }
}

/// From this size on, strips get copies of their rectangles, in 32 bits or in 64.
#[test]
fn a_large_input_has_the_area_of_its_parts() {
    for far in [0, 1 << 40] {
        let square = |at: i64| {
            Rect::new(at % 600 * 3, at / 600 * 3 - far, at % 600 * 3 + 4, at / 600 * 3 + 2 - far)
        };
        let union = rectsweep::union_area((0..600 * 500).map(square)).unwrap();
        assert_eq!((union.area(), union.perimeter()), (500 * 1801 * 2, 500 * 2 * 1803));
    }
}
