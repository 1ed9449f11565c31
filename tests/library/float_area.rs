//! The area and perimeter of floats against exact fractions.

use fastrand::Rng;
use num_rational::BigRational;
use rectsweep::{Rect, Sweep, intersection_over_union, union_area};

use crate::overlays::{holds, overlays};
use crate::sweeps::{AREA_ENGINES, for_each_sweep};

fn exact(value: f64) -> BigRational {
    BigRational::from_float(value).unwrap()
}

fn rect([x0, y0, x1, y1]: [f64; 4]) -> Rect<f64> {
    Rect::try_new(x0, y0, x1, y1).unwrap()
}

/// Area and perimeter, by looking at each cell between the distinct coordinates.
fn exact_figures(sets: [&[Rect<f64>]; 2], overlay: usize) -> [BigRational; 2] {
    let rects = sets.concat();
    let [xs, ys] = [0, 1].map(|axis| {
        let ends = rects.iter().flat_map(|rect| [rect.corners()[axis], rect.corners()[axis + 2]]);
        let mut ends: Vec<f64> = ends.collect();
        ends.sort_by(f64::total_cmp);
        ends.dedup();
        ends
    });
    let is_covered = |column: usize, row: usize| {
        let holds = |x: f64, y: f64| {
            let covers = |rect: &&Rect<f64>| {
                let [x0, y0, x1, y1] = rect.corners();
                (x0..x1).contains(&x) && (y0..y1).contains(&y)
            };
            holds(overlay, sets.map(|set| set.iter().filter(covers).count()))
        };
        xs.get(column).zip(ys.get(row)).is_some_and(|(&x, &y)| holds(x, y))
    };
    // In units of the least float all lengths are integers, which add up faster than fractions.
    let unit = exact(5e-324);
    let [widths, heights] = [&xs, &ys].map(|ends| {
        let steps: Vec<_> = ends.iter().map(|&end| (exact(end) / &unit).to_integer()).collect();
        steps.windows(2).map(|pair| &pair[1] - &pair[0]).collect::<Vec<_>>()
    });
    let mut area = exact(0.0).to_integer();
    let mut perimeter = area.clone();
    for (column, width) in widths.iter().enumerate() {
        for (row, height) in heights.iter().enumerate().filter(|&(row, _)| is_covered(column, row))
        {
            area += width * height;
            for beside in [usize::MAX, 1] {
                perimeter += height * u8::from(!is_covered(column.wrapping_add(beside), row));
                perimeter += width * u8::from(!is_covered(column, row.wrapping_add(beside)));
            }
        }
    }
    [&unit * &unit * area, unit * perimeter]
}

fn assert_close(found: f64, expected: &BigRational, rects: &[Rect<f64>]) {
    let allowed = expected * exact(1e-12) + exact(5e-324);
    let is_close = (expected - &allowed..=expected + &allowed).contains(&exact(found));
    assert!(is_close, "{found:e} for {rects:?}");
}

fn check(mut rects: Vec<Rect<f64>>, random: &mut Rng) {
    let union = union_area(&rects).unwrap();
    let (first, second) = rects.split_at(rects.len() / 2);
    let sizes = overlays(first, second).into_iter().map(|overlay| overlay.size().unwrap());
    // Of those, the first is the union.
    for (overlay, size) in sizes.enumerate().take(6).chain([(0, union)]) {
        let [area, perimeter] = exact_figures([first, second], overlay);
        assert_close(size.area(), &area, &rects);
        assert_close(size.perimeter(), &perimeter, &rects);
    }
    let [either, both] = [0, 1].map(|overlay| exact_figures([first, second], overlay)[0].clone());
    let share = if both == exact(0.0) { both } else { both / either };
    assert_close(intersection_over_union(first, second).unwrap(), &share, &rects);
    random.shuffle(&mut rects);
    for_each_sweep(&AREA_ENGINES, |sweep| assert_eq!(sweep.union_area(&rects), Ok(union)));
}

#[test]
fn thin_crossed_bars_keep_their_area() {
    let mut random = Rng::with_seed(19);
    for a in (0..=150).step_by(3).chain([4, 5, 20]).map(|power| 10_f64.powi(power).min(1e150)) {
        check(vec![rect([0.0, 0.0, a, 1.0 / a]), rect([0.0, 0.0, 1.0 / a, a])], &mut random);
    }
}

#[test]
fn wild_exponents_stay_within_the_stated_error() {
    let mut random = Rng::with_seed(20);
    for round in 0..240 {
        let top = random.i32(-600..490);
        let spread = [8, 20, 30, 45, 70, 1500][round % 6];
        let draw = |random: &mut Rng| {
            let exponent = (top - random.i32(0..spread)).max(-1074);
            libm::ldexp(random.f64() * 2.0 - 1.0, exponent)
        };
        let shared = [0.0, draw(&mut random), draw(&mut random)];
        let rects = (0..random.usize(1..8)).map(|_| {
            let [x, y] = [(); 2].map(|()| match random.bool() {
                true => shared[random.usize(..shared.len())],
                false => draw(&mut random),
            });
            rect([x, y, x + draw(&mut random), y + draw(&mut random)])
        });
        check(rects.collect(), &mut random);
    }
}

/// The grid would widen each hole of the mesh to a step, and there are many holes.
#[test]
fn a_fine_mesh_beside_a_long_bar_keeps_its_perimeter() {
    let bars = 2000;
    let pitch = 2_f64.powi(-100);
    let side = f64::from(2 * bars - 1) * pitch;
    let mut rects = vec![rect([0.5, 0.5, 1.0, 1.0])];
    for low in (0..bars).map(|bar| f64::from(2 * bar) * pitch) {
        rects.extend([rect([0.0, low, side, low + pitch]), rect([low, 0.0, low + pitch, side])]);
    }
    let holes = f64::from(bars - 1).powi(2);
    let perimeter = exact(2.0) + exact(4.0 * side) + exact(4.0 * pitch * holes);
    assert_close(union_area(&rects).unwrap().perimeter(), &perimeter, &[]);
}

#[test]
fn areas_that_underflow_alone_still_add_up() {
    let tiny = 2_f64.powi(-540);
    let squares = (0..4096).map(|at| f64::from(at) * tiny);
    let mut rects: Vec<_> = squares.map(|x| rect([x, 0.0, x + tiny, tiny])).collect();
    // This sliver makes the grid far too coarse for the squares.
    rects.push(rect([-1.0, 0.0, 0.0, 5e-324]));
    let area = exact(tiny) * exact(tiny) * exact(4096.0) + exact(5e-324);
    assert_close(union_area(&rects).unwrap().area(), &area, &[]);
}

#[test]
fn the_weight_of_a_shape_without_area_rounds_no_other() {
    let weighted = [(Rect::new(0, 0, 0, 5), 1e30), (Rect::new(0, 0, 2, 2), 0.1)];
    let heaviest = Sweep::new().max_weight_clique(weighted).unwrap();
    assert_eq!((heaviest.weight(), heaviest.clique().members()), (0.1, &[1][..]));
}
