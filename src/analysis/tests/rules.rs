//! Checks of rules find what a model of unit squares does, and the same in any tiles.

use std::collections::BTreeMap;

use fastrand::Rng;

use super::hierarchy::Design;
use super::squares::{Squares, bounds, gaps, polygons, squares_of};
use crate::analysis::check::{Check, Violation};
use crate::geometry::{Interval, Rect};
use crate::layout::Top;
use crate::tech::Technology;

/// All violations of a rule, given by its keys. `None` if the layout lacks its layers.
fn violations(top: &Top<'_>, keys: &str, rects_per_tile: u64) -> Option<Vec<Violation>> {
    violations_in(top, &format!("version = 1\nrule = [{{ name = 'r', {keys} }}]"), rects_per_tile)
}

/// All violations of the only rule of a file.
pub fn violations_in(top: &Top<'_>, file: &str, rects_per_tile: u64) -> Option<Vec<Violation>> {
    let rules = Technology::read_bytes("rules", file.as_bytes()).unwrap().rules();
    let rules = Vec::from_iter(&rules);
    let mut check = Check::new(top, &rules, None).unwrap();
    check.rects_per_tile = rects_per_tile;
    let outcome = check.run(usize::MAX, &|_| ()).unwrap().remove(0);
    assert_eq!(outcome.count, outcome.listed.len() as u64);
    assert_eq!(outcome.count, check.run(0, &|_| ()).unwrap()[0].count);
    outcome.is_checked.then(|| outcome.listed.iter().map(|listed| listed.0).collect())
}

/// A whole edge of a layer, which lies across `axis`.
#[derive(Clone, Copy, Debug)]
struct Side {
    axis: usize,
    at: i64,
    span: Interval<i64>,
    /// Whether the layer lies after the edge.
    enters: bool,
}

impl Side {
    fn bounds(self) -> Rect<i64> {
        let at = Interval::new(self.at, self.at);
        let [x, y] = if self.axis == 0 { [at, self.span] } else { [self.span, at] };
        Rect::from_intervals(x, y)
    }
}

fn sides(squares: &Squares) -> Vec<Side> {
    let mut lines: BTreeMap<_, Vec<i64>> = BTreeMap::new();
    for &square in squares {
        for (axis, enters) in [(0, true), (0, false), (1, true), (1, false)] {
            let mut beside = square;
            beside[axis] += if enters { -1 } else { 1 };
            if !squares.contains(&beside) {
                let at = square[axis] + i64::from(!enters);
                lines.entry((axis, at, enters)).or_default().push(square[1 - axis]);
            }
        }
    }
    let mut sides = Vec::new();
    for ((axis, at, enters), units) in lines {
        let spans =
            units.chunk_by(|a, b| a + 1 == *b).map(|it| Interval::new(it[0], it[it.len() - 1] + 1));
        sides.extend(spans.map(|span| Side { axis, at, span, enters }));
    }
    sides
}

/// The gap from one edge to another that it faces, and the length over which they run side by side,
/// which is negative if they lie apart. Each edge looks into its layer, or away from it.
fn facing([a, b]: [Side; 2], look_in: [bool; 2]) -> Option<[i64; 2]> {
    let ahead = a.enters == look_in[0];
    let gap = if ahead { b.at - a.at } else { a.at - b.at };
    let run = a.span.high().min(b.span.high()) - a.span.low().max(b.span.low());
    (a.axis == b.axis && ahead != (b.enters == look_in[1]) && gap >= 0).then_some([gap, run])
}

/// Each violation must be a pair of edges that are too near. Each such pair must be a violation,
/// unless a third edge comes between the two and may shield them.
#[test]
fn distances_are_those_between_the_edges_of_the_model() {
    let (mut required, mut allowed) = (0, 0);
    for seed in 0..400 {
        let mut random = Rng::with_seed(seed);
        let design = Design::new(&mut random, false);
        let [a, b] = [0, 1].map(|layer| squares_of(&design.flat[layer]));
        let (form, layers, look_in) = [
            ("width = 'a'", [&a, &a], [true, true]),
            ("space = 'a'", [&a, &a], [false, false]),
            ("separation = ['a', 'b']", [&a, &b], [false, false]),
            ("enclosure = ['b', 'a']", [&b, &a], [false, true]),
        ][seed as usize % 4];
        let (min, is_euclidean) = (random.i64(1..6), random.bool());
        let min_run = if random.u8(..4) == 0 { random.i64(1..4) } else { 0 };
        let metric = if is_euclidean { "euclidean" } else { "projection" };
        let keys = format!("{form}, min = {min}, metric = '{metric}', min_run = {min_run}");
        let Some(found) = violations(&design.top(), &keys, random.u64(4..200)) else { continue };

        let [first, second] = layers.map(sides);
        let mut pairs = Vec::new();
        for pair in first.iter().flat_map(|&a| second.iter().map(move |&b| [a, b])) {
            let Some([gap, run]) = facing(pair, look_in) else { continue };
            let squared = gap.pow(2) + run.min(0).pow(2);
            let is_seen = run > 0 || (is_euclidean && min_run == 0 && (gap > 0 || run == 0));
            if is_seen && squared < min * min && (min_run == 0 || run >= min_run) {
                pairs.push((pair.map(Side::bounds), (squared as f64).sqrt()));
            }
        }
        let is_part = |violation: &Violation, (sides, distance): &([Rect<i64>; 2], f64)| {
            let holds = |[a, b]: [_; 2]| sides[0].encloses(a) && sides[1].encloses(b);
            let parts = violation.edges.map(|edges| edges.map(|edge| edge.bounds()));
            parts.is_some_and(|[a, b]| holds([a, b]) || holds([b, a]))
                && (violation.value.to_f64() - distance).abs() < 1e-3
        };
        for violation in found.iter().filter(|it| it.edges.is_some()) {
            assert!(
                pairs.iter().any(|pair| is_part(violation, pair)),
                "seed {seed}: {violation:?}"
            );
            allowed += 1;
        }
        for pair @ ([one, other], _) in &pairs {
            let between = one.hull(*other);
            // An edge at right angles to the pair can come between them only if they lie corner to corner.
            let axis = usize::from(one.y().length() == 0);
            let spans = [one, other].map(|it| it.along(1 - axis));
            let is_aside =
                spans[0].high().min(spans[1].high()) <= spans[0].low().max(spans[1].low());
            let mut others =
                first.iter().chain(&second).filter(|side| is_aside || side.axis == axis);
            let may_shield = |side: &Side| {
                let edge = side.bounds();
                between.meets_at_all(edge) && !(one.encloses(edge) || other.encloses(edge))
            };
            let is_coincident = !std::ptr::eq(layers[0], layers[1])
                && second
                    .iter()
                    .any(|side| side.bounds().meets_at_all(*one) && side.bounds() != *other);
            if !others.any(may_shield) && !is_coincident {
                assert!(found.iter().any(|it| is_part(it, pair)), "seed {seed}, {keys}: {pair:?}");
                required += 1;
            }
        }
    }
    assert!(required > 1000 && allowed > required, "{required} of {allowed}");
}

/// Whether a polygon has an edge across each axis that `outer` encloses by less than `min`.
fn is_scantly_enclosed(polygon: &Squares, outer: &[Side], min: i64) -> bool {
    let is_scant = |own: Side| {
        let faced = outer.iter().filter_map(|&other| facing([own, other], [false, true]));
        faced.into_iter().any(|[gap, run]| gap < min && run > 0)
    };
    let own = sides(polygon);
    (0..2).all(|axis| own.iter().any(|&side| side.axis == axis && is_scant(side)))
}

/// Whether a polygon has, in one of the four directions, an end of an edge across each axis that `outer`
/// encloses by less than `min`.
fn has_scant_corner(polygon: &Squares, outer: &[Side], min: i64) -> bool {
    let own = sides(polygon);
    let is_scant = |axis: usize, is_high: [bool; 2]| {
        own.iter().filter(|side| side.axis == axis && side.enters != is_high[axis]).any(|side| {
            let low = if is_high[1 - axis] { side.span.high() - 1 } else { side.span.low() };
            let end = Side { span: Interval::new(low, low + 1), ..*side };
            let mut faced = outer.iter().filter_map(|&other| facing([end, other], [false, true]));
            faced.any(|[gap, run]| gap < min && run > 0)
        })
    };
    (0..4).any(|corner| (0..2).all(|axis| is_scant(axis, [corner & 1 > 0, corner & 2 > 0])))
}

#[test]
fn the_polygons_that_break_a_rule_are_those_of_the_model() {
    let mut broken = [0; 9];
    for seed in 0..450 {
        let mut random = Rng::with_seed(seed);
        let design = Design::new(&mut random, false);
        let [a, b] = [0, 1].map(|layer| squares_of(&design.flat[layer]));
        let limit = random.u64(1..6);
        let lengths = |it: &Squares| [0, 1].map(|axis| bounds(it).unwrap().along(axis).length());
        let those = |of: Vec<Squares>, test: &dyn Fn(&Squares) -> bool| {
            Vec::from_iter(of.into_iter().filter(test))
        };
        let kind = seed as usize % broken.len();
        let (keys, expected) = match kind {
            0 => (
                format!("area = 'a', min = {}", 4 * limit),
                those(polygons(&a), &|it| it.len() < 4 * limit as usize),
            ),
            1 => (
                format!("hole_area = 'a', min = {limit}"),
                those(gaps(&a), &|it| it.len() < limit as usize),
            ),
            2 => (
                format!("size = 'a', min = 2, max = {}", limit + 2),
                those(polygons(&a), &|it| {
                    lengths(it).iter().any(|side| !(2..=limit + 2).contains(side))
                }),
            ),
            3 => (
                format!("size = 'b', exact = {limit}"),
                those(polygons(&b), &|it| {
                    lengths(it) != [limit; 2] || it.len() as u64 != limit * limit
                }),
            ),
            4 => ("forbid = 'a & b'".into(), polygons(&(&a & &b))),
            5 => ("enclosure = ['b', 'a'], min = 0".into(), polygons(&(&b - &a))),
            6 => (
                "separation = ['b', 'a'], min = 1, forbid_overlap = true".into(),
                polygons(&(&a & &b)),
            ),
            7 => {
                let outer = sides(&a);
                let scant = those(polygons(&b), &|it| has_scant_corner(it, &outer, limit as i64));
                (
                    format!("enclosure = ['b', 'a'], sides = 'corners', min = {limit}"),
                    [scant, polygons(&(&b - &a))].concat(),
                )
            }
            _ => {
                let outer = sides(&a);
                let scant =
                    those(polygons(&b), &|it| is_scantly_enclosed(it, &outer, limit as i64));
                (
                    format!("enclosure = ['b', 'a'], sides = 'opposite', min = {limit}"),
                    [scant, polygons(&(&b - &a))].concat(),
                )
            }
        };
        let found = violations(&design.top(), &keys, random.u64(4..200)).unwrap_or_default();
        let found = found.iter().filter(|it| it.edges.is_none());
        let mut found = Vec::from_iter(found.map(|it| it.bounds.corners()));
        let mut expected = Vec::from_iter(expected.iter().filter_map(bounds).map(Rect::corners));
        found.sort_unstable();
        expected.sort_unstable();
        assert_eq!(found, expected, "seed {seed}: {keys}");
        broken[kind] += found.len();
    }
    assert!(broken.iter().all(|&count| count > 20), "{broken:?}");
}

#[test]
fn the_vertices_off_a_grid_are_those_of_the_model() {
    for seed in 0..60 {
        let mut random = Rng::with_seed(seed);
        let design = Design::new(&mut random, false);
        let step = random.i64(2..5);
        let ends = sides(&squares_of(&design.flat[0]))
            .into_iter()
            .flat_map(|side| side.bounds().vertices());
        let expected = Squares::from_iter(ends.filter(|end| end.iter().any(|at| at % step != 0)));
        let found =
            violations(&design.top(), &format!("grid = 'a', step = {step}"), random.u64(4..200));
        let mut found = Vec::from_iter(found.iter().flatten().map(|it| it.bounds.vertices()[0]));
        found.sort_unstable();
        assert_eq!(found, Vec::from_iter(expected), "seed {seed}");
    }
}

#[test]
fn a_hierarchy_in_tiles_has_the_violations_of_its_flat_shapes() {
    const RULES: [&str; 11] = [
        "width = 'a', min = 3",
        "space = 'a', min = 3.5",
        "space = 'a + b', min = 4, metric = 'projection', min_run = 2",
        "space = 'a', min = 4, diagonal = 'either', min_length = 2",
        "separation = ['a', 'b'], min = 3",
        "separation = ['a', 'sized(sized(a, -1), 1)'], min = 4",
        "enclosure = ['b', 'a'], min = 2",
        "enclosure = ['b', 'a'], min = 3, line_width = 4, line_length = 2",
        "area = 'a', min = 9",
        "size = 'a', max = 5",
        "angle = 'a', step = 90",
    ];
    for seed in 0..440 {
        let mut random = Rng::with_seed(seed);
        let design = Design::new(&mut random, seed % 2 == 1);
        let (flat, keys) = (design.flattened(), RULES[seed as usize % RULES.len()]);
        let walked = violations(&design.top(), keys, random.u64(4..200));
        let flat = violations(&flat.top(None).unwrap(), keys, u64::MAX);
        assert_eq!(walked, flat, "seed {seed}: {keys}");
    }
}
