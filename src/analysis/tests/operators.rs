//! Sizing and selection give what a model of unit squares does, and the same in any tiles.

use fastrand::Rng;

use super::hierarchy::Design;
use super::squares::{Squares, around, gaps, perimeter, polygons, sized, squares_of};
use crate::analysis::Material;
use crate::layout::Top;
use crate::sweep::Sweep;

/// A random expression, and what it covers of some Manhattan layers.
fn expression(random: &mut Rng, layers: &[Squares; 3], depth: u32) -> (String, Squares) {
    if depth == 0 {
        let layer = [0, 0, 1, 2][random.usize(..4)];
        return (super::hierarchy::LAYERS[layer].into(), layers[layer].clone());
    }
    let (a, first) = expression(random, layers, depth - 1);
    let shallower = random.u32(..depth);
    let (b, second) = expression(random, layers, shallower);
    let picked = |test: &dyn Fn(&Squares) -> bool| {
        polygons(&first).into_iter().filter(test).flatten().collect()
    };
    let touches = |&square: &[i64; 2]| around(square, 1).any(|near| second.contains(&near));
    let (by, least) = (random.i64(-2..=3), random.usize(..9));
    match random.u8(..10) {
        0..3 => (format!("sized({a}, {by})"), sized(&first, by)),
        3 => (format!("interacting({a}, {b})"), picked(&|it| it.iter().any(touches))),
        4 => (format!("inside({a}, {b})"), picked(&|it| it.is_subset(&second))),
        5 => (format!("outside({a}, {b})"), picked(&|it| it.is_disjoint(&second))),
        6 => {
            let areas = least..4 * least + 4;
            (
                format!("with_area({a}, {least}, {})", areas.end),
                picked(&|it| areas.contains(&it.len())),
            )
        }
        7 => (format!("holes({a})"), polygons(&first).iter().flat_map(gaps).flatten().collect()),
        8 => (format!("({a} - {b})"), &first - &second),
        _ => (format!("({a} + {b})"), &first | &second),
    }
}

/// The area and the perimeter.
fn measured(top: &Top<'_>, text: &str, rects_per_tile: u64) -> [f64; 2] {
    let mut material = Material::new(top, text).unwrap();
    material.workload.tuning.rects_per_tile = rects_per_tile;
    let size = material.size(&Sweep::new()).unwrap();
    [size.area().to_f64(), size.perimeter().to_f64()]
}

#[test]
fn operators_cover_the_squares_of_the_model() {
    let mut with_area = 0;
    for seed in 0..250 {
        let mut random = Rng::with_seed(seed);
        let design = Design::new(&mut random, false);
        let layers = design.flat.each_ref().map(|outlines| squares_of(outlines));
        let (text, squares) = expression(&mut random, &layers, 1 + seed as u32 % 3);
        let expected = [squares.len(), perimeter(&squares)].map(|it| it as f64);
        let found = measured(&design.top(), &text, random.u64(4..200));
        assert_eq!(found, expected, "seed {seed}: {text}");
        with_area += usize::from(!squares.is_empty());
    }
    assert!(with_area > 100, "only {with_area} expressions cover anything");
}

#[test]
fn diagonal_shapes_give_the_same_in_a_hierarchy_as_flat() {
    for seed in 0..150 {
        let mut random = Rng::with_seed(seed);
        let design = Design::new(&mut random, true);
        let flat = design.flattened();
        let (text, _) = expression(&mut random, &Default::default(), 1 + seed as u32 % 2);
        let [area, _] = measured(&design.top(), &text, random.u64(8..200));
        assert_eq!(
            area,
            measured(&flat.top(None).unwrap(), &text, u64::MAX)[0],
            "seed {seed}: {text}"
        );
    }
}
