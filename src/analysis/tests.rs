//! Tiles of a hierarchy must give the figures of its flat shapes.

use fastrand::Rng;

use super::Material;
use crate::geometry::transform::Transform;
use crate::geometry::{Point, Polygon, Rect, Touch};
use crate::layout::builder::Builder;
use crate::layout::cell::{Figure, Instance};
use crate::layout::repetition::{Axis, Repetition};
use crate::layout::{Layout, Unit};
use crate::sweep::Sweep;

fn point(random: &mut Rng, reach: i64) -> Point {
    [random.i64(-reach..=reach), random.i64(-reach..=reach)]
}

/// A box, a long wire, or a Manhattan outline that may cross itself.
fn outline(random: &mut Rng, reach: i64) -> Vec<Point> {
    let [x, y] = point(random, reach);
    let mut turns: Vec<Point> = (0..random.usize(2..5)).map(|_| point(random, 3)).collect();
    if random.u8(..8) == 0 {
        turns = vec![[0, 0], if random.bool() { [3 * reach, 1] } else { [1, 3 * reach] }];
    }
    let steps = turns.iter().zip(turns.iter().cycle().skip(1));
    steps.flat_map(|(from, to)| [[x + from[0], y + from[1]], [x + to[0], y + from[1]]]).collect()
}

/// A random hierarchy on layer "a", and the outlines of its top cell, flattened here by hand.
fn hierarchy(random: &mut Rng) -> (Layout, Vec<Vec<Point>>) {
    let mut builder = Builder::default();
    let layer = builder.layer("a");
    let mut flat: Vec<Vec<Vec<Point>>> = Vec::new();
    for level in 0..3 {
        let cell = builder.define(&level.to_string()).unwrap();
        let reach = 4 << level;
        let mut outlines: Vec<_> =
            (0..random.usize(1..4)).map(|_| outline(random, reach)).collect();
        outlines
            .iter()
            .filter_map(|outline| Figure::from_outline(outline))
            .for_each(|figure| builder.add(cell, layer, figure));
        for _ in 0..if level == 0 { 0 } else { random.usize(1..4) } {
            let (child, shift) = (random.usize(..level), point(random, reach));
            let (mirrored, turns, scale) =
                (random.bool(), random.u8(..4), if random.u8(..8) == 0 { 2 } else { 1 });
            let pitches = [[random.i64(1..12), random.i64(0..2)], [0, -random.i64(1..12)]];
            let counts = [random.i64(1..5), random.i64(1..4)];
            let [columns, rows] =
                [0, 1].map(|axis| Axis::with_pitch(counts[axis] as u64, pitches[axis]));
            let transform = Transform::new(mirrored, scale as f64, 90.0 * f64::from(turns), shift);
            builder.place(
                cell,
                Instance { cell: child, transform, repetition: Repetition::lattice(columns, rows) },
            );
            for (column, row) in
                (0..counts[0]).flat_map(|column| (0..counts[1]).map(move |row| (column, row)))
            {
                let place = |&[x, y]: &Point| {
                    let turned =
                        (0..turns).fold([x, if mirrored { -y } else { y }], |[x, y], _| [-y, x]);
                    [0, 1].map(|i| {
                        scale * turned[i] + shift[i] + column * pitches[0][i] + row * pitches[1][i]
                    })
                };
                outlines
                    .extend(flat[child].iter().map(|outline| outline.iter().map(place).collect()));
            }
        }
        flat.push(outlines);
    }
    (builder.finish("test", Unit::unitless(1), Vec::new()).unwrap(), flat.pop().unwrap())
}

fn with_area(outlines: Vec<Vec<Point>>) -> Vec<Polygon<i64>> {
    let polygons = outlines.into_iter().map(|outline| Polygon::new(outline).unwrap());
    polygons.filter(|polygon| !polygon.pieces().is_empty()).collect()
}

fn bounds(polygon: &Polygon<i64>) -> Rect<i64> {
    polygon.pieces().iter().copied().reduce(Rect::hull).unwrap()
}

#[test]
fn tiles_give_the_figures_of_the_flat_sweep() {
    for seed in 0..300 {
        let mut random = Rng::with_seed(seed);
        let (layout, outlines) = hierarchy(&mut random);
        let flat = with_area(outlines);
        let mut material = Material::new(&layout.top(Some("2")).unwrap(), "a").unwrap();
        material.shapes_per_tile = random.u64(1..40);
        let sweep = Sweep::new().strips(random.usize(..4));

        assert_eq!(material.shape_count(), flat.len() as u64);
        assert_eq!(material.extent(), flat.iter().map(bounds).reduce(Rect::hull));
        assert_eq!(
            material.union_area(&sweep).unwrap(),
            sweep.union_area(&flat).unwrap(),
            "seed {seed}"
        );
        for sweep in [Touch::Overlap, Touch::Corner].map(|touch| sweep.touch(touch)) {
            let (found, expected) =
                (material.max_clique(&sweep).unwrap(), sweep.max_clique(&flat).unwrap());
            let mut found: Vec<_> =
                found.members().iter().map(|member| member.bounds().corners()).collect();
            let mut expected: Vec<_> =
                expected.members().iter().map(|&member| bounds(&flat[member]).corners()).collect();
            found.sort_unstable();
            expected.sort_unstable();
            assert_eq!(found, expected, "seed {seed}");
        }
        for sweep in [Touch::Overlap, Touch::Edge, Touch::Corner].map(|touch| sweep.touch(touch)) {
            let expected = sweep.connected_components(&flat).unwrap().count();
            assert_eq!(material.component_count(&sweep).unwrap(), expected as u64, "seed {seed}");
            let pairs = sweep.meeting_pairs(&flat).unwrap().count();
            assert_eq!(material.pair_count(&sweep).unwrap(), pairs as u64, "seed {seed}");
            assert_eq!(material.meeting_pairs(&sweep).map(Result::unwrap).count(), pairs);
            let listed = material.components(&sweep).unwrap();
            assert_eq!(listed.len(), expected);
            let area: u128 = listed.iter().map(|component| component.union_area().area()).sum();
            assert_eq!(area, sweep.union_area(&flat).unwrap().area());
        }
    }
}

#[test]
fn a_window_yields_the_shapes_that_a_scan_finds() {
    for seed in 0..300 {
        let mut random = Rng::with_seed(seed);
        let (layout, outlines) = hierarchy(&mut random);
        let layer = layout.top(Some("2")).unwrap().layer("a").unwrap();
        let window = Rect::around(&[point(&mut random, 30), point(&mut random, 30)]).unwrap();
        let flat = with_area(outlines);
        let meeting = flat.iter().map(bounds).filter(|bounds| bounds.meets(window, Touch::Corner));
        let mut expected: Vec<_> = meeting.map(Rect::corners).collect();
        let found = layer.shapes_in(window);
        assert!(
            found.iter().all(|shape| layer.shape(shape.id).unwrap().pieces() == shape.pieces())
        );
        let mut found: Vec<_> = found.iter().map(|shape| shape.bounds().corners()).collect();
        found.sort_unstable();
        expected.sort_unstable();
        assert_eq!(found, expected, "seed {seed}");
    }
}
