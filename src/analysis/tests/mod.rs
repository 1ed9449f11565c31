//! Tiles and repeats of a hierarchy must give the figures of its flat shapes.

mod against_model;
mod hierarchy;
mod model;

use fastrand::Rng;

use self::hierarchy::{Design, point};
use super::repeats::Scheme;
use super::{DensityRule, Material, Windows};
use crate::geometry::transform::Transform;
use crate::geometry::{Point, Polygon, Rect, Touch};
use crate::layout::Unit;
use crate::layout::builder::Builder;
use crate::layout::cell::Instance;
use crate::layout::figure::Figure;
use crate::layout::repetition::Repetition;
use crate::sweep::Sweep;
use crate::sweep::lines::Lines;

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
        let design = Design::new(&mut random, false);
        let flat = with_area(design.flat[0].clone());
        let mut material = Material::new(&design.top(), "a").unwrap();
        material.rects_per_tile = random.u64(1..40);
        let sweep = Sweep::new().strips(random.usize(..4));

        assert_eq!(material.shape_count(), flat.len() as u64);
        assert_eq!(material.extent(), flat.iter().map(bounds).reduce(Rect::hull));
        let (size, expected) = (material.size(&sweep).unwrap(), sweep.union_area(&flat).unwrap());
        assert_eq!(
            [size.area(), size.perimeter()],
            [expected.area(), expected.perimeter()],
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
            assert_eq!(
                material.components(0, &sweep).unwrap().count(),
                expected as u64,
                "seed {seed}"
            );
            let pairs = sweep.meeting_pairs(&flat).unwrap().count();
            assert_eq!(material.pair_count(&sweep).unwrap(), pairs as u64, "seed {seed}");
            assert_eq!(material.meeting_pairs(&sweep).map(Result::unwrap).count(), pairs);
        }
    }
}

#[test]
fn a_window_yields_the_shapes_that_a_scan_finds() {
    for seed in 0..300 {
        let mut random = Rng::with_seed(seed);
        let design = Design::new(&mut random, false);
        let layer = design.top().layer("a").unwrap();
        let window = Rect::around(&[point(&mut random, 30), point(&mut random, 30)]).unwrap();
        let flat = with_area(design.flat[0].clone());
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

#[test]
fn an_array_under_a_wire_is_not_swept_copy_by_copy() {
    let mut builder = Builder::default();
    let (layer, [tooth, top]) = (builder.layer("M"), [(); 2].map(|()| builder.define_unnamed()));
    for (cell, [x0, y0, x1, y1]) in
        [(tooth, [0, 0, 6, 2]), (tooth, [0, 0, 2, 6]), (top, [0, 6002, 15_000, 6004])]
    {
        builder.add(cell, layer, Figure::Box(Rect::new(x0, y0, x1, y1)));
    }
    builder.place(
        top,
        Instance {
            cell: tooth,
            transform: Transform::default(),
            repetition: Repetition::grid([3000, 2000], [5, 6]),
        },
    );
    let layout = builder.finish("test", Unit::unitless(1), Vec::new()).unwrap();
    let material = Material::new(&layout.top(None).unwrap(), "M").unwrap();
    assert_eq!(material.shape_count(), 12_000_001);
    assert!(Scheme::plan(&material, Lines::NONE).unwrap().work < 100_000.0);
    // Each row is a bar with teeth. The wire fills two units of the gaps between those of one row.
    let (bar, teeth, gaps) = (15_001 * 2, 3000 * 2 * 4, 3000 * 3 * 2);
    assert_eq!(material.size(&Sweep::new()).unwrap().area(), 2000 * (bar + teeth) + gaps);
}

#[test]
fn instances_that_nothing_touches_count_as_those_that_something_does() {
    for seed in 0..100 {
        let (mut random, mut builder, mut flat) =
            (Rng::with_seed(seed), Builder::default(), Vec::new());
        let (layer, [leaf, top]) = (builder.layer("M"), [(); 2].map(|()| builder.define_unnamed()));
        let dots: Vec<_> = (0..16)
            .map(|dot| Rect::new(dot % 4 * 2, dot / 4 * 2, dot % 4 * 2 + 1, dot / 4 * 2 + 1))
            .collect();
        dots.iter().for_each(|&dot| builder.add(leaf, layer, Figure::Box(dot)));
        for _ in 0..40 {
            let transform = Transform::new(
                random.bool(),
                1.0,
                90.0 * f64::from(random.u8(..4)),
                point(&mut random, 50),
            );
            builder.place(top, Instance::once(leaf, transform));
            flat.extend(dots.iter().map(|&dot| transform.bounds(dot)));
        }
        let [x, y] = point(&mut random, 50);
        flat.push(Rect::new(x, y, x + 60, y + 1));
        builder.add(top, layer, Figure::Box(flat[flat.len() - 1]));

        let layout = builder.finish("test", Unit::unitless(1), Vec::new()).unwrap();
        let mut material = Material::new(&layout.top(None).unwrap(), "M").unwrap();
        material.rects_per_tile = [200, 1 << 17][seed as usize % 2];
        let (size, expected) =
            (material.size(&Sweep::new()).unwrap(), Sweep::new().union_area(&flat).unwrap());
        assert_eq!(
            [size.area(), size.perimeter()],
            [expected.area(), expected.perimeter()],
            "seed {seed}"
        );
        let density =
            material.density(&DensityRule::new().windows(Windows::new(25)), &Sweep::new()).unwrap();
        for window in density.windows() {
            let inside = flat.iter().filter_map(|rect| rect.intersection(window.bounds()));
            assert_eq!(
                window.area(),
                Sweep::new().union_area(inside).unwrap().area(),
                "seed {seed}"
            );
        }
    }
}
