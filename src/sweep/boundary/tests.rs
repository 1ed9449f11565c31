//! The boundary against a model in exact fractions, on grids so tiny that edges often coincide,
//! pass through vertices and cross many at one point.

use num_rational::Ratio;

use super::{Outlines, Stretch};
use crate::geometry::line::Mixed;
use crate::geometry::{Interval, Point, decompose};

type Exact = Ratio<i64>;
type Edge = (Point, Point, usize);

fn float(value: Exact) -> f64 {
    *value.numer() as f64 / *value.denom() as f64
}

fn height(&(from, to, _): &Edge, x: Exact) -> Exact {
    (x - from[0]) * Exact::new(to[1] - from[1], to[0] - from[0]) + from[1]
}

/// Cuts the plane at every vertex and crossing, and adds up trapezoids. Gives area and perimeter.
fn model(shapes: &[(Vec<Point>, u8)], truth: &[bool], [left, right]: [i64; 2]) -> [f64; 2] {
    let of_shape = |(index, (outline, _)): (usize, &(Vec<Point>, u8))| {
        decompose::edges(outline).map(|(from, to)| (from, to, index)).collect::<Vec<_>>()
    };
    let edges = shapes.iter().enumerate().flat_map(of_shape);
    let edges: Vec<Edge> = edges.filter(|edge| edge.0[0] != edge.1[0]).collect();
    let mut stops: Vec<Exact> = (left - 1..=right).map(Exact::from).collect();
    for (a, b) in edges.iter().flat_map(|a| edges.iter().map(move |b| (a, b))) {
        let [at_0, at_1] = [0, 1].map(|x| height(a, x.into()) - height(b, x.into()));
        stops.extend((at_0 != at_1).then(|| at_0 / (at_0 - at_1)));
    }
    stops.retain(|&x| Exact::from(left - 1) <= x && x <= right.into());
    stops.sort();
    stops.dedup();

    let [mut area, mut perimeter] = [0.0; 2];
    let mut ends_before: Vec<Exact> = Vec::new();
    for &[from, to] in stops.array_windows() {
        let middle = (from + to) / 2;
        let mut cut: Vec<_> = edges
            .iter()
            .filter(|edge| (middle < edge.0[0].into()) != (middle < edge.1[0].into()))
            .collect();
        cut.sort_by_key(|edge| height(edge, middle));
        let mut windings = vec![0; shapes.len()];
        let mut boundary = Vec::new();
        for same in cut.chunk_by(|a, b| height(a, middle) == height(b, middle)) {
            same.iter().for_each(|edge| windings[edge.2] += (edge.1[0] - edge.0[0]).signum());
            let covering = shapes.iter().zip(&windings).filter(|(_, winding)| **winding != 0);
            if truth[covering.fold(0, |groups, (shape, _)| groups | 1 << shape.1)]
                != (boundary.len() % 2 == 1)
            {
                boundary.push([from, to].map(|x| height(same[0], x)));
            }
        }
        let mut changes =
            std::mem::replace(&mut ends_before, boundary.iter().map(|ends| ends[1]).collect());
        if from >= left.into() {
            let width = float(to - from);
            area += boundary
                .chunks(2)
                .map(|run| float(run[1][0] + run[1][1] - run[0][0] - run[0][1]) * width / 2.0)
                .sum::<f64>();
            perimeter +=
                boundary.iter().map(|ends| width.hypot(float(ends[1] - ends[0]))).sum::<f64>();
            changes.extend(boundary.iter().map(|ends| ends[0]));
            changes.sort();
            perimeter += changes.chunks(2).map(|edge| float(edge[1] - edge[0])).sum::<f64>();
        }
    }
    [area, perimeter]
}

#[test]
fn any_boolean_of_any_outlines_has_the_size_of_the_model() {
    let mut random = fastrand::Rng::with_seed(4);
    for round in 0..1500 {
        let side = [3, 4, 7][round % 3];
        let shapes: Vec<(Vec<Point>, u8)> = (0..random.usize(1..5))
            .map(|_| {
                let outline =
                    (0..random.usize(3..7)).map(|_| [random.i64(0..side), random.i64(0..side)]);
                (outline.collect(), random.u8(..2))
            })
            .collect();
        let truth = [false, random.bool(), random.bool(), random.bool()];
        let columns = Interval::new(random.i64(-1..side / 2 + 1), random.i64(side / 2..side + 1));
        let expected = model(&shapes, &truth, [columns.low(), columns.high() + 1]);

        // At the larger scale, products of three coordinates pass 128 bits.
        for scale in [1, (1 << 57) + 1] {
            let mut outlines = Outlines::default();
            for (outline, group) in &shapes {
                outlines.push(
                    outline.iter().map(|vertex| vertex.map(|at| at * scale)),
                    *group,
                    true,
                );
            }
            let float = |value: Mixed| (value.whole as f64 + value.fraction()) / scale as f64;
            let mut found = [0.0; 2];
            let add = |stretch| match stretch {
                Stretch::Vertical { y } => found[1] += float(y[1]) - float(y[0]),
                Stretch::Along { line, x, is_top } => {
                    let [from, to] = x.map(float);
                    let slope = line.rise() as f64 / line.run() as f64;
                    let middle = float(line.0[1].into())
                        + slope * (from.midpoint(to) - float(line.0[0].into()));
                    found[0] += (to - from) * if is_top { middle } else { -middle };
                    found[1] += (to - from) * slope.hypot(1.0);
                }
            };
            let scaled = Interval::new(columns.low() * scale, (columns.high() + 1) * scale - 1);
            outlines.boundary(scaled, u64::MAX, |groups| truth[groups], add).unwrap();
            let is_close = (0..2).all(|figure| (found[figure] - expected[figure]).abs() < 1e-9);
            assert!(
                is_close,
                "{found:?}, not {expected:?}: {shapes:?} {truth:?} {columns:?} {scale}"
            );
        }
    }
}

#[test]
fn more_crossings_than_allowed_are_refused() {
    let mut star = Outlines::default();
    star.push([[0, 30], [100, 31], [19, -30], [50, 70], [81, -31]], 0, false);
    let crossings = |most| star.boundary(Interval::new(0, 100), most, |groups| groups != 0, drop);
    assert_eq!(crossings(5).unwrap().crossings, 5);
    assert!(crossings(4).is_err());
}
