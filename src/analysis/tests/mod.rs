//! The walk through a hierarchy must give the figures of its flat shapes.

mod against_cells;
mod against_flat;
mod against_model;
mod hierarchy;
mod locality;
mod model;
mod nets;
mod operators;
mod reuse;
mod rules;
mod squares;

use fastrand::Rng;

use self::hierarchy::{Design, point};
use super::Material;
use crate::geometry::{Point, Polygon, Rect, Touch};
use crate::sweep::Sweep;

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
        material.workload.tuning.rects_per_tile = random.u64(1..40);
        let sweep = Sweep::new().strips(random.usize(..4));

        assert_eq!(material.shape_count(), flat.len() as u64);
        assert_eq!(material.extent(), flat.iter().map(bounds).reduce(Rect::hull));
        let size = material.size(&sweep).unwrap();
        let expected = sweep.union_area(&flat).unwrap();
        assert_eq!(
            [size.area(), size.perimeter()],
            [expected.area(), expected.perimeter()],
            "seed {seed}"
        );
        for sweep in [Touch::Overlap, Touch::Corner].map(|touch| sweep.touch(touch)) {
            let found = material.max_clique(&sweep).unwrap();
            let expected = sweep.max_clique(&flat).unwrap();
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
