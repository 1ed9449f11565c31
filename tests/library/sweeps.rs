//! Every engine against the model, for every coordinate type, touch rule, strip and thread count.

use std::sync::LazyLock;

use proptest::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};
use rectsweep::{Coord, Engine, Polygon, Rect, Shape, Sweep, SweepError, Touch};

use crate::grid::{
    self, AWKWARD, DYADIC, Lines, SINGLE, TIGHT, WIDE_I32, WIDE_I64, WIDE_U8, WIDE_U64,
};
use crate::model::{self, Cells};

pub const AREA_ENGINES: [Engine; 5] =
    [Engine::Auto, Engine::Heap, Engine::Measure, Engine::RedBlack, Engine::Zip];
const CLIQUE_ENGINES: [Engine; 5] =
    [Engine::Auto, Engine::Heap, Engine::Stabbing, Engine::RedBlack, Engine::Zip];
const WEIGHT_ENGINES: [Engine; 4] = [Engine::Auto, Engine::Heap, Engine::RedBlack, Engine::Zip];
pub const PAIR_ENGINES: [Engine; 4] =
    [Engine::Auto, Engine::Interval, Engine::RedBlack, Engine::Zip];
const COMPONENT_ENGINES: [Engine; 3] = [Engine::Auto, Engine::Heap, Engine::Stabbing];
pub const TOUCHES: [Touch; 3] = [Touch::Overlap, Touch::Edge, Touch::Corner];

/// Checks each engine with few and many strips, on one thread and on several.
pub fn for_each_sweep(engines: &[Engine], check: impl Fn(Sweep) + Sync) {
    static POOLS: LazyLock<[ThreadPool; 2]> = LazyLock::new(|| {
        [1, 3].map(|threads| ThreadPoolBuilder::new().num_threads(threads).build().unwrap())
    });
    for pool in &*POOLS {
        pool.install(|| {
            for &engine in engines {
                [0, 2, 3, 50]
                    .into_iter()
                    .for_each(|strips| check(Sweep::new().engine(engine).strips(strips)));
            }
        });
    }
}

pub fn expected_measures<C: Coord>(
    lines: Lines<C>,
    cells: &[Cells],
    widen: fn(C::Length) -> C::Measure,
) -> [C::Measure; 2] {
    let union = model::union(cells);
    let areas = union.iter().map(|&[x, y]| lines.rect([x, y, x + 1, y + 1]).area());
    let lengths = model::boundary(&union)
        .into_iter()
        .map(|lane| widen(lines.interval([lane, lane + 1]).length()));
    let sum = |sum, term| sum + term;
    [areas.fold(Default::default(), sum), lengths.fold(Default::default(), sum)]
}

fn check_area<S: Shape + Sync>(shapes: &[S], expected: [<S::Coord as Coord>::Measure; 2]) {
    for_each_sweep(&AREA_ENGINES, |sweep| {
        let union = sweep.union_area(shapes).unwrap();
        assert_eq!([union.area(), union.perimeter()], expected, "{sweep:?}");
    });
}

fn check_topology<C: Coord, S: Shape<Coord = C> + Sync>(
    lines: Lines<C>,
    shapes: &[S],
    cells: &[Cells],
) {
    for touch in [Touch::Overlap, Touch::Corner] {
        let members = model::clique(cells, touch);
        for_each_sweep(&CLIQUE_ENGINES, |sweep| {
            let clique = sweep.touch(touch).max_clique(shapes).unwrap();
            assert_eq!(clique.members(), members, "{sweep:?} {touch}");
            assert_eq!(clique.spot().is_some(), !members.is_empty());
            if let Some(spot) = clique.spot() {
                let spot = spot.corners().map(|at| lines.line_at(at));
                assert!(touch == Touch::Corner || !model::of_box(spot).is_empty());
                assert!(
                    members.iter().all(|&member| cells[member].is_superset(&model::of_box(spot)))
                );
            }
        });
    }
    for touch in TOUCHES {
        let all_pairs = (0..cells.len()).flat_map(|a| (a + 1..cells.len()).map(move |b| [a, b]));
        let pairs: Vec<_> =
            all_pairs.filter(|&[a, b]| model::meet(&cells[a], &cells[b], touch)).collect();
        for_each_sweep(&PAIR_ENGINES, |sweep| {
            let mut found: Vec<_> = sweep.touch(touch).meeting_pairs(shapes).unwrap().collect();
            assert!(
                sweep
                    .touch(touch)
                    .engine(Engine::Auto)
                    .meeting_pairs(shapes)
                    .unwrap()
                    .eq(found.clone())
            );
            found.sort_unstable();
            assert_eq!(found, pairs, "{sweep:?} {touch}");
            assert_eq!(sweep.touch(touch).pair_count(shapes), Ok(pairs.len() as u64));
        });
        let labels = model::labels(cells, touch);
        for_each_sweep(&COMPONENT_ENGINES, |sweep| {
            let components = sweep.touch(touch).connected_components(shapes).unwrap();
            assert_eq!(components.labels().collect::<Vec<_>>(), labels, "{sweep:?} {touch}");
            assert_eq!(
                components.count(),
                labels.iter().flatten().max().map_or(0, |last| last + 1)
            );
        });
    }
}

fn check_exact<C: Coord, S: Shape<Coord = C> + Sync>(
    lines: Lines<C>,
    shapes: &[S],
    cells: &[Cells],
    widen: fn(C::Length) -> C::Measure,
) {
    check_area(shapes, expected_measures(lines, cells, widen));
    check_topology(lines, shapes, cells);
    for touch in TOUCHES {
        let labels = model::labels(cells, touch);
        let found = Sweep::new().touch(touch).measure_components(shapes).unwrap();
        assert_eq!(found.len(), labels.iter().flatten().max().map_or(0, |last| last + 1));
        for (label, component) in found.iter().enumerate() {
            let members = (0..cells.len()).filter(|&shape| labels[shape] == Some(label));
            assert!(members.eq(component.members().iter().copied()));
            let own: Vec<_> =
                component.members().iter().map(|&shape| cells[shape].clone()).collect();
            assert_eq!(
                [component.area(), component.perimeter()],
                expected_measures(lines, &own, widen)
            );
            let boxes = own.iter().flatten().map(|&[x, y]| lines.rect([x, y, x + 1, y + 1]));
            assert_eq!(Some(component.bounds()), boxes.reduce(Rect::hull));
        }
    }
}

pub fn polygons<C: Coord>(lines: Lines<C>, outlines: &[Vec<[usize; 2]>]) -> Vec<Polygon<C>> {
    let polygon = |outline: &Vec<[usize; 2]>| {
        Polygon::new(outline.iter().map(|at| at.map(|line| lines.0[line]))).unwrap()
    };
    outlines.iter().map(polygon).collect()
}

proptest! {
    #![proptest_config(grid::seeded(250))]

    #[test]
    fn rectangles(boxes in grid::boxes()) {
        let cells: Vec<_> = boxes.iter().copied().map(model::of_box).collect();
        check_exact(TIGHT, &TIGHT.rects(&boxes), &cells, u128::from);
        check_exact(WIDE_I32, &WIDE_I32.rects(&boxes), &cells, u128::from);
        check_exact(WIDE_I64, &WIDE_I64.rects(&boxes), &cells, u128::from);
        check_exact(DYADIC, &DYADIC.rects(&boxes), &cells, f64::from);
    }

    #[test]
    fn unsigned_integers_and_single_floats(outlines in prop::collection::vec(grid::outline(3), 0..7)) {
        let cells: Vec<_> = outlines.iter().map(|outline| model::of_outline(outline)).collect();
        check_area(&polygons(WIDE_U8, &outlines), expected_measures(WIDE_U8, &cells, u128::from));
        check_exact(WIDE_U64, &polygons(WIDE_U64, &outlines), &cells, u128::from);
        check_exact(SINGLE, &polygons(SINGLE, &outlines), &cells, f64::from);
    }

    #[test]
    fn polygons_count_once_and_stay_in_one_piece(outlines in prop::collection::vec(grid::outline(4), 0..7)) {
        let cells: Vec<_> = outlines.iter().map(|outline| model::of_outline(outline)).collect();
        check_exact(TIGHT, &polygons(TIGHT, &outlines), &cells, u128::from);
        check_exact(WIDE_I64, &polygons(WIDE_I64, &outlines), &cells, u128::from);
        check_exact(DYADIC, &polygons(DYADIC, &outlines), &cells, f64::from);
    }

    #[test]
    fn floats_that_round_give_one_result_and_keep_every_gap(boxes in grid::boxes()) {
        let cells: Vec<_> = boxes.iter().copied().map(model::of_box).collect();
        let rects = AWKWARD.rects(&boxes);
        check_topology(AWKWARD, &rects, &cells);
        let reversed = rectsweep::union_area(rects.iter().rev()).unwrap();
        check_area(&rects, [reversed.area(), reversed.perimeter()]);
        let [area, perimeter] = expected_measures(AWKWARD, &cells, f64::from);
        prop_assert!((reversed.area() - area).abs() <= 1e-12 * area + 1e-320);
        prop_assert!((reversed.perimeter() - perimeter).abs() <= 1e-12 * perimeter);
    }

    #[test]
    fn weighted_cliques(weighted in prop::collection::vec((grid::outline(3), 0..5_i64), 0..9)) {
        let (outlines, weights): (Vec<_>, Vec<_>) = weighted.into_iter().unzip();
        let cells: Vec<_> = outlines.iter().map(|outline| model::of_outline(outline)).collect();
        let shapes = polygons(TIGHT, &outlines);
        let weight = |stack: &[usize]| stack.iter().map(|&shape| weights[shape] as u128).sum::<u128>();
        for touch in [Touch::Overlap, Touch::Corner] {
            let heavier = |best: Vec<usize>, stack: Vec<usize>| if weight(&stack) > weight(&best) { stack } else { best };
            let members = model::stacks(&cells, touch).fold(Vec::new(), heavier);
            for_each_sweep(&WEIGHT_ENGINES, |sweep| {
                let huge = weights.iter().map(|weight| weight << 60);
                let found = sweep.touch(touch).max_weight_clique(shapes.iter().zip(huge)).unwrap();
                assert_eq!((found.weight(), found.clique().members()), (weight(&members) << 60, &members[..]));
                let quarters = weights.iter().map(|&weight| weight as f64 / 4.0);
                let found = sweep.touch(touch).max_weight_clique(shapes.iter().zip(quarters)).unwrap();
                assert_eq!(found.weight(), weight(&members) as f64 / 4.0);
            });
        }
    }

    #[test]
    fn the_spot_of_rectangles_is_their_whole_intersection(boxes in grid::boxes()) {
        let rects = TIGHT.rects(&boxes);
        for touch in [Touch::Overlap, Touch::Corner] {
            let clique = Sweep::new().touch(touch).max_clique(&rects).unwrap();
            let members = clique.members().iter().map(|&member| rects[member]);
            prop_assert_eq!(clique.spot(), members.reduce(|a, b| a.intersection(b).unwrap()));
        }
    }
}

/// Enough rectangles for radix sorts, planned strips and threads, against a raster.
#[test]
fn many_rectangles_agree_with_a_raster() {
    const SIDE: usize = 700;
    let mut random = fastrand::Rng::with_seed(8);
    let mut depths = vec![[0_usize; SIDE + 2]; SIDE + 2];
    let rects: Vec<_> = (0..40_000)
        .map(|_| {
            let [x, y, width, height] =
                [SIDE - 6, SIDE - 6, 5, 5].map(|most| random.usize(1..=most));
            depths[x..x + width]
                .iter_mut()
                .flat_map(|column| &mut column[y..y + height])
                .for_each(|depth| *depth += 1);
            Rect::new(x as i32, y as i32, (x + width) as i32, (y + height) as i32)
        })
        .collect();
    let cells = || (0..=SIDE).flat_map(|x| (0..=SIDE).map(move |y| (x, y)));
    let covered = |x: usize, y: usize| depths[x][y] > 0;
    let area = cells().filter(|&(x, y)| covered(x, y)).count();
    let edges = |(x, y)| {
        usize::from(covered(x, y) != covered(x + 1, y))
            + usize::from(covered(x, y) != covered(x, y + 1))
    };
    let perimeter: usize = cells().map(edges).sum();
    let one_strip =
        Sweep::new().strips(1).engine(Engine::Stabbing).connected_components(&rects).unwrap();
    for sweep in [Sweep::new().threads(1), Sweep::new().threads(4), Sweep::new().strips(1)] {
        let union = sweep.union_area(&rects).unwrap();
        assert_eq!([union.area(), union.perimeter()], [area as u128, perimeter as u128]);
        assert_eq!(Some(&sweep.max_clique(&rects).unwrap().depth()), depths.iter().flatten().max());
        assert_eq!(sweep.connected_components(&rects).unwrap(), one_strip);
        // Under this rule there are components for several threads, and some are large.
        let measured = sweep.touch(Touch::Overlap).measure_components(&rects).unwrap();
        assert!(measured.len() > 4096);
        assert_eq!(measured.iter().map(|component| component.area()).sum::<u128>(), area as u128);
        for component in &measured {
            let own = component.members().iter().map(|&member| rects[member]);
            assert_eq!(
                component.perimeter(),
                Sweep::new().engine(Engine::Heap).union_area(own).unwrap().perimeter()
            );
        }
    }
}

/// 2.5 billion pairs meet, so a sweep that looked at each would not finish.
#[test]
fn crossing_bars_are_one_component() {
    let bars = 50_000;
    let mesh: Vec<_> = (0..bars)
        .flat_map(|i| {
            [Rect::new(0, 2 * i, 2 * bars, 2 * i + 1), Rect::new(2 * i, 0, 2 * i + 1, 2 * bars)]
        })
        .collect();
    for engine in COMPONENT_ENGINES {
        assert_eq!(Sweep::new().engine(engine).connected_components(&mesh).unwrap().count(), 1);
    }
    assert_eq!(rectsweep::union_area(&mesh).unwrap().area(), 3 * (bars as u128).pow(2));
    assert_eq!(rectsweep::max_clique(&mesh).unwrap().depth(), 2);
    assert_eq!(Sweep::new().pair_count(&mesh), Ok((bars as u64).pow(2)));
    assert_eq!(rectsweep::meeting_pairs(&mesh).unwrap().take(10).count(), 10);
}

/// Piles that are thinned out before the sweep, in which all, few or no rectangles have weight.
#[test]
fn the_heaviest_spot_of_a_pile_agrees_with_a_raster() {
    const SIDE: usize = 24;
    for seed in 0..60 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut weighted = Vec::new();
        for _ in 0..500 {
            let [x, y] = [(); 2].map(|()| random.usize(..SIDE / 2));
            let [right, top] = [x, y].map(|low| random.usize(low + 1..SIDE));
            let weight = match seed % 5 {
                0 => random.u64(..),
                1 => random.u64(..3),
                2 => u64::from(random.u8(..100) == 0),
                3 => u64::from((right - x) * (top - y) > 300),
                _ => 0,
            };
            weighted.push((Rect::new(x, y, right, top), weight));
        }
        for (touch, inset) in [(Touch::Overlap, 1), (Touch::Corner, 0)] {
            let mut best = (0, Vec::new());
            for [x, y] in model::of_box([0, 0, SIDE, SIDE]) {
                let holds =
                    |&at: &usize| weighted[at].0.encloses(Rect::new(x, y, x + inset, y + inset));
                let stack: Vec<_> = (0..weighted.len()).filter(holds).collect();
                let weight: u128 = stack.iter().map(|&at| u128::from(weighted[at].1)).sum();
                if weight > best.0 {
                    best = (weight, stack);
                }
            }
            for_each_sweep(&[Engine::Auto], |sweep| {
                let found = sweep.touch(touch).max_weight_clique(weighted.iter().copied()).unwrap();
                assert_eq!((found.weight(), found.clique().members()), (best.0, &best.1[..]));
            });
        }
    }
}

#[test]
fn weights_must_be_valid() {
    for weight in [-1.0, f64::NAN, f64::INFINITY] {
        let refused = Sweep::new()
            .max_weight_clique([1.0, weight].map(|weight| (Rect::new(0, 0, 1, 1), weight)));
        assert!(matches!(refused, Err(SweepError::InvalidWeight { index: 1, .. })));
    }
}

#[test]
fn the_extremes_of_floats_are_measured() {
    for side in [1e150, 1e-150] {
        let union =
            rectsweep::union_area([Rect::try_new(-side, 0.0, side, side).unwrap()]).unwrap();
        assert_eq!([union.area(), union.perimeter()], [2.0 * side * side, 6.0 * side]);
    }
}

#[test]
fn an_engine_that_cannot_answer_is_refused_even_for_no_shapes() {
    let none: [Rect<i32>; 0] = [];
    let [measure, stabbing] =
        [Engine::Measure, Engine::Stabbing].map(|engine| Sweep::new().engine(engine));
    assert_eq!(stabbing.union_area(none), Err(SweepError::UnsupportedEngine(Engine::Stabbing)));
    assert_eq!(measure.max_clique(none), Err(SweepError::UnsupportedEngine(Engine::Measure)));
    assert_eq!(
        measure.connected_components(none),
        Err(SweepError::UnsupportedEngine(Engine::Measure))
    );
}
