//! Chains, sizing, point and box queries and maximal rectangles, against sets of grid cells.

use std::collections::BTreeSet;
use std::panic::{RefUnwindSafe, UnwindSafe};

use fastrand::Rng;
use num_rational::BigRational;
use rectsweep::geometry::{GeometryError, Offset};
use rectsweep::{
    Coord, Engine, Overlay, Rect, Sweep, SweepError, connected_components, union_area,
};

use crate::grid::{
    AWKWARD, DYADIC, GridBox, Lines, SIDE, SINGLE, TIGHT, WIDE_I64, WIDE_U8, WIDE_U64,
};
use crate::model::{self, Cells};
use crate::sweeps::{expected_measures, for_each_sweep};

const ENGINES: [Engine; 2] = [Engine::Auto, Engine::Heap];

/// It may have no area.
fn random_box(random: &mut Rng) -> GridBox {
    let [x, y] = [(); 2].map(|()| random.usize(0..SIDE));
    let [x1, y1] = [x, y].map(|low| SIDE.min(low + random.usize(0..7)));
    [x, y, x1, y1]
}

fn all_boxes() -> impl Iterator<Item = GridBox> {
    let spans = || (0..SIDE).flat_map(|low| (low + 1..=SIDE).map(move |high| [low, high]));
    spans().flat_map(move |[x0, x1]| spans().map(move |[y0, y1]| [x0, y0, x1, y1]))
}

/// An overlay of this many operators, in a tree of any shape, and its cells.
fn random_region<C: Coord>(
    random: &mut Rng,
    lines: Lines<C>,
    operators: usize,
) -> (Overlay<C>, Cells) {
    if operators == 0 {
        let boxes: Vec<_> = (0..random.usize(0..9)).map(|_| random_box(random)).collect();
        let shapes: Vec<_> = boxes.iter().copied().map(model::of_box).collect();
        let (rects, kind) = (lines.rects(&boxes), random.usize(0..4));
        let mut cells = model::union(&shapes);
        cells.retain(|cell| kind > 0 || shapes.iter().filter(|it| it.contains(cell)).count() > 1);
        let (first, second) = rects.split_at(rects.len() / 2);
        let overlay = match kind {
            0 => Overlay::covered(&rects, 2),
            1 => Overlay::union(first, second),
            _ => Overlay::of(&rects),
        };
        return (overlay.unwrap(), cells);
    }
    let on_left = random.usize(0..operators);
    let (a, in_a) = random_region(random, lines, on_left);
    let (b, in_b) = random_region(random, lines, operators - 1 - on_left);
    // What an operand has kept must not reach the result.
    _ = (a.size(), a.bounds(), b.contains([lines.0[0]; 2]));
    match random.usize(0..4) {
        0 => (a | b, &in_a | &in_b),
        1 => (&a & b, &in_a & &in_b),
        2 => (a - &b, &in_a - &in_b),
        _ => (&a ^ &b, &in_a ^ &in_b),
    }
}

fn for_each_region<C: Coord>(
    lines: Lines<C>,
    count: usize,
    check: impl Fn(Overlay<C>, Cells, &mut Rng),
) {
    let mut random = Rng::with_seed(24);
    for round in 0..count {
        let (overlay, cells) = random_region(&mut random, lines, round % 12);
        check(overlay, cells, &mut random);
    }
}

fn on_grid<C: Coord>(lines: Lines<C>, rect: Rect<C>) -> GridBox {
    rect.corners().map(|at| lines.line_at(at))
}

fn cells_of<C: Coord>(lines: Lines<C>, overlay: &Overlay<C>) -> Cells {
    overlay.into_iter().flat_map(|rect| model::of_box(on_grid(lines, rect.unwrap()))).collect()
}

fn check_queries<C: Coord>(lines: Lines<C>, widen: fn(C::Length) -> C::Measure) {
    for_each_region(lines, 150, |overlay, cells, random| {
        let overlay = overlay.sweep(Sweep::new().strips(random.usize(0..4)));
        assert_eq!(cells_of(lines, &overlay), cells);
        let size = overlay.size().unwrap();
        let expected = expected_measures(lines, std::slice::from_ref(&cells), widen);
        assert_eq!([size.area(), size.perimeter()], expected);
        assert_eq!(union_area(&overlay), Ok(size));
        assert_eq!(overlay.is_empty(), Ok(cells.is_empty()));
        let squares = cells.iter().map(|&[x, y]| lines.rect([x, y, x + 1, y + 1]));
        assert_eq!(overlay.bounds(), Ok(squares.reduce(Rect::hull)));
        for [x, y] in model::of_box([0, 0, SIDE + 1, SIDE + 1]) {
            let around = model::of_box([x.saturating_sub(1), y.saturating_sub(1), x + 1, y + 1]);
            assert_eq!(overlay.contains([lines.0[x], lines.0[y]]), Ok(!around.is_disjoint(&cells)));
        }
        for window in (0..20).map(|_| random_box(random)).chain([[0, 0, SIDE, SIDE]]) {
            let [area, _] = expected_measures(lines, &[&cells & &model::of_box(window)], widen);
            assert_eq!(overlay.area_within(lines.rect(window)), Ok(area));
        }
    });
}

#[test]
fn chains_and_their_queries_match_the_cells() {
    check_queries(TIGHT, u128::from);
    check_queries(WIDE_I64, u128::from);
    check_queries(WIDE_U64, u128::from);
    check_queries(WIDE_U8, u128::from);
    check_queries(DYADIC, f64::from);
    check_queries(SINGLE, f64::from);
}

fn exact(value: f64) -> BigRational {
    BigRational::from_float(value).unwrap()
}

fn exact_area(rect: Rect<f64>) -> BigRational {
    let [x0, y0, x1, y1] = rect.corners().map(exact);
    (x1 - x0) * (y1 - y0)
}

#[test]
fn a_float_area_within_a_box_suffers_no_cancellation() {
    for_each_region(AWKWARD, 40, |overlay, cells, random| {
        assert_eq!(overlay.is_empty(), Ok(cells.is_empty()));
        for window in (0..5).map(|_| random_box(random)) {
            let within = &cells & &model::of_box(window);
            let squares = within.iter().map(|&[x, y]| AWKWARD.rect([x, y, x + 1, y + 1]));
            let area: BigRational = squares.map(exact_area).sum();
            let found = overlay.area_within(AWKWARD.rect(window)).unwrap();
            assert!(exact(found.next_down()) < area && area < exact(found.next_up()));
        }
    });
}

#[test]
fn a_large_region_answers_as_its_rectangles_do() {
    let mut random = Rng::with_seed(1);
    let mut rect = |longest| {
        let [x, y] = [(); 2].map(|()| random.i32(-200..200));
        Rect::new(x, y, x + random.i32(1..longest), y + random.i32(1..longest))
    };
    let [a, b] = [(); 2].map(|()| Vec::from_iter((0..3000).map(|_| rect(9))));
    let overlay = Overlay::xor(a, b).unwrap();
    let pieces = overlay.rects().unwrap();
    let floats = pieces.iter().map(|piece| piece.corners().map(f64::from));
    let floats = Overlay::of(floats).unwrap();
    for window in (0..200).map(|_| rect(300)) {
        let parts = pieces.iter().filter_map(|piece| piece.intersection(window));
        let area: u128 = parts.map(Rect::area).sum();
        assert_eq!(overlay.area_within(window), Ok(area));
        let [x0, y0, x1, y1] = window.corners().map(f64::from);
        assert_eq!(floats.area_within(Rect::try_new(x0, y0, x1, y1).unwrap()), Ok(area as f64));
        let point = [window.x().low(), window.y().low()];
        assert_eq!(overlay.contains(point), Ok(pieces.iter().any(|piece| piece.contains(point))));
    }
    // Shrinking is growing the complement. These are enough rectangles for several strips.
    let frame = Overlay::of([[-300, -300, 300, 300]]).unwrap();
    let by_growing = &frame - (&frame - &overlay).sized(1).unwrap();
    let within = Overlay::of([[-299, -299, 299, 299]]).unwrap();
    let expected = (by_growing & within).polygons();
    // In a single strip the line cuts more bands than a list holds.
    for_each_sweep(&ENGINES, |sweep| {
        for sweep in [sweep, sweep.strips(1)] {
            assert_eq!(overlay.clone().sweep(sweep).sized(-1).unwrap().polygons(), expected);
        }
    });
}

#[test]
fn long_chains_stay_right_and_small() {
    let mut random = Rng::with_seed(2);
    let (mut chain, mut cells) = random_region(&mut random, TIGHT, 0);
    for step in 0..3000 {
        let (next, in_next) = random_region(&mut random, TIGHT, 0);
        (chain, cells) = match random.usize(0..5) {
            0 => (next | chain, &in_next | &cells),
            1 => (chain - next, &cells - &in_next),
            2 => (&chain - (next & &chain), &cells - &in_next),
            _ => (chain ^ next, &cells ^ &in_next),
        };
        if step % 50 == 0 {
            assert_eq!(cells_of(TIGHT, &chain), cells);
        }
    }
    let square = |at: i32| Overlay::of([[at, 0, at + 1, 1]]).unwrap();
    let row = (1..50_000).fold(square(0), |row, at| row | square(at));
    let dashes = (0..25_000).fold(row, |row, at| row - square(2 * at));
    assert_eq!(connected_components(dashes).unwrap().count(), 25_000);
    let doubled = (0..200).fold(square(0), |region, _| &region | &region);
    assert_eq!(doubled.rects().unwrap(), [Rect::new(0, 0, 1, 1)]);
}

#[test]
fn an_operator_that_could_not_sweep_fails_every_query() {
    let square = || Overlay::of([[0, 0, 2, 2]]).unwrap();
    let twice = Overlay::covered([[0, 0, 2, 2]; 2], 2).unwrap();
    assert_eq!(twice.size().unwrap().area(), 4);
    let unfit = twice.sweep(Sweep::new().engine(Engine::Zip));
    let fault = Some(SweepError::UnsupportedEngine(Engine::Zip));
    assert_eq!(unfit.size().err(), fault);
    let chain = square() | (square() | unfit);
    let window = Rect::new(0, 0, 1, 1);
    let faults = [
        chain.size().err(),
        chain.is_empty().err(),
        chain.bounds().err(),
        chain.sized(1).err(),
        chain.contains([0, 0]).err(),
        chain.area_within(window).err(),
        chain.maximal_rects().err(),
        chain.largest_empty_rect(window).err(),
    ];
    assert!(faults.iter().all(|own| *own == fault));
    let refused = union_area(&chain);
    assert!(matches!(refused, Err(SweepError::InvalidShape { fault: GeometryError::Unswept, .. })));
}

#[test]
fn an_overlay_has_the_auto_traits_of_its_coordinates() {
    fn has<T: Clone + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>() {}
    fn of<C: Coord + Unpin + UnwindSafe + RefUnwindSafe>() {
        has::<Overlay<C>>();
    }
    of::<f32>();
}

/// The grid's lines are `at(0)` to `at(SIDE)`, and the type holds the lines in `range`.
fn check_sizing<C: Coord, D: Offset<C> + Sync>(
    at: fn(i32) -> C,
    distance: fn(i32) -> D,
    range: [i32; 2],
) {
    let lines = Lines(std::array::from_fn(|line| at(line as i32)));
    for_each_region(lines, 100, |overlay, cells, random| {
        // The complement has more of the wide parts that survive shrinking.
        let all = [0, 0, SIDE, SIDE];
        let (overlay, cells) = match random.bool() {
            true => {
                (Overlay::of([lines.rect(all)]).unwrap() - overlay, &model::of_box(all) - &cells)
            }
            false => (overlay, cells),
        };
        let by = random.i32(-3..=2);
        let is_inside =
            |[x, y]: [i32; 2]| x >= 0 && y >= 0 && cells.contains(&[x as usize, y as usize]);
        let square = |[x, y]: [i32; 2], reach: i32| {
            (x - reach..=x + reach).flat_map(move |x| (y - reach..=y + reach).map(move |y| [x, y]))
        };
        let holds = |&cell: &[i32; 2]| match by {
            0.. => square(cell, by).any(is_inside),
            _ => square(cell, -by).all(is_inside),
        };
        let sized: Vec<_> = square([4, 4], 8).filter(holds).collect();
        let fits = sized.iter().flatten().all(|line| (range[0]..range[1]).contains(line));
        let expected = if fits {
            Overlay::of(sized.iter().map(|&[x, y]| [x, y, x + 1, y + 1].map(at)))
                .unwrap()
                .polygons()
        } else {
            Err(SweepError::OutOfRange)
        };
        for_each_sweep(&ENGINES, |sweep| {
            let sized = overlay.clone().sweep(sweep).sized(distance(by));
            assert_eq!(sized.and_then(|sized| sized.polygons()), expected, "{by}, {sweep:?}");
        });
    });
}

#[test]
fn sizing_matches_a_square_slid_over_the_cells() {
    check_sizing(|line| line - 4, |by| by, [-99, 99]);
    check_sizing(|line| line as u8, |by| by, [0, 99]);
    check_sizing(|line| (line * 28) as u8, |by| by * 28, [0, 9]);
    check_sizing(|line| i64::MIN + i64::from(line), i64::from, [0, 99]);
    check_sizing(|line| u64::MAX - (9 - line) as u64, |by| by as i8, [-99, 9]);
    check_sizing(
        |line| line as u64 * (u64::MAX / 9),
        |by| i128::from(by) * i128::from(u64::MAX / 9),
        [0, 9],
    );
    check_sizing(|line| (line - 4) as f32 / 4.0, |by| by as f32 / 4.0, [-99, 99]);
    check_sizing(|line| f64::from(line - 4) * 5e-324, |by| f64::from(by) * 5e-324, [-99, 99]);
}

#[test]
fn extreme_distances_and_points_give_an_answer_or_an_error() {
    let plane = Overlay::of([[i64::MIN, i64::MIN, i64::MAX, i64::MAX]]).unwrap();
    assert_eq!(plane.sized(-i64::MAX).unwrap().rects().unwrap(), [Rect::new(-1, -1, 0, 0)]);
    assert_eq!(plane.sized(i128::MIN).unwrap().is_empty(), Ok(true));
    assert_eq!(plane.sized(u128::MAX).err(), Some(SweepError::OutOfRange));
    assert_eq!((&plane - &plane).sized(u128::MAX).unwrap().is_empty(), Ok(true));

    let floats = Overlay::of([[0.1, 0.2, 0.7, 0.9]]).unwrap();
    let shrunk = Rect::try_new(0.1 + 0.2, 0.2 + 0.2, 0.7 - 0.2, 0.9 - 0.2).ok();
    assert_eq!(floats.sized(-0.2).unwrap().bounds(), Ok(shrunk));
    assert_eq!(floats.sized(-0.0).unwrap().polygons(), floats.polygons());
    assert_eq!(floats.sized(f64::MIN).unwrap().is_empty(), Ok(true));
    assert_eq!(floats.sized(1e151).err(), Some(SweepError::OutOfRange));
    assert_eq!(floats.contains([f64::MAX, 0.5]), Ok(false));
    for bad in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY] {
        assert_eq!(floats.sized(bad).err(), Some(SweepError::NotFinite));
        assert_eq!(floats.contains([0.5, bad]), Err(SweepError::NotFinite));
    }
    let wide = Overlay::of([[0.0, 0.0, f32::MAX, 1.0]]).unwrap();
    assert_eq!(wide.sized(1e38).err(), Some(SweepError::OutOfRange));
}

fn boxes_within(cells: &Cells) -> BTreeSet<GridBox> {
    let is_within =
        |&[x0, y0, x1, y1]: &GridBox| (x0..x1).all(|x| (y0..y1).all(|y| cells.contains(&[x, y])));
    all_boxes().filter(is_within).collect()
}

fn check_maximal<C: Coord, A: Ord>(lines: Lines<C>, count: usize, area: fn(Rect<C>) -> A) {
    for_each_region(lines, count, |overlay, cells, random| {
        let all = [0, 0, SIDE, SIDE];
        let outside = &model::of_box(all) - &cells;
        let complement = Overlay::of([lines.rect(all)]).unwrap() - &overlay;
        for (overlay, cells) in [(&overlay, &cells), (&complement, &outside)] {
            let within = boxes_within(cells);
            let is_maximal = |own: &&GridBox| {
                (0..4).all(|side| {
                    let mut larger = **own;
                    larger[side] = own[side].wrapping_add_signed(if side < 2 { -1 } else { 1 });
                    !within.contains(&larger)
                })
            };
            let found = overlay.maximal_rects().unwrap();
            let mut found: Vec<_> = found.into_iter().map(|rect| on_grid(lines, rect)).collect();
            found.sort_unstable();
            assert!(found.iter().eq(within.iter().filter(is_maximal)), "{cells:?}");
        }
        let frame = if random.bool() { all } else { random_box(random) };
        let empty = boxes_within(&(&outside & &model::of_box(frame)));
        let largest =
            empty.into_iter().rev().map(|own| lines.rect(own)).max_by_key(|&rect| area(rect));
        assert_eq!(overlay.largest_empty_rect(lines.rect(frame)), Ok(largest));
    });
}

#[test]
fn maximal_and_largest_empty_rectangles_match_a_search_of_all_boxes() {
    check_maximal(TIGHT, 300, Rect::area);
    check_maximal(WIDE_U64, 50, Rect::area);
    check_maximal(AWKWARD, 24, exact_area);
    // The sides differ by less than a float area can show.
    let nearly_even = Lines([0.0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9]);
    check_maximal(nearly_even, 48, exact_area);
}
