//! Edges at any angle. Those at 45° are tested against a model beside the analysis.

use geo::{Area, BooleanOps, Euclidean, Length, MultiPolygon};
use rectsweep::{Rect, Sweep, Touch};

use crate::gdsii::flat;
use crate::support::*;

#[test]
fn triangles_at_any_angle_agree_with_whole_polygon_booleans() {
    for seed in 0..60 {
        let mut random = fastrand::Rng::with_seed(seed);
        let outline = |index: usize| {
            let [x, y] = [(); 2].map(|()| random.i32(0..40_000));
            let mut corner = || [x + random.i32(0..9000), y + random.i32(0..9000)];
            let [a, b, c] = [corner(), corner(), corner()];
            if index.is_multiple_of(3) {
                vec![a, [b[0], a[1]], b, [a[0], b[1]]]
            } else {
                vec![a, b, c]
            }
        };
        let outlines: Vec<_> = (0..60).map(outline).collect();
        let layout =
            read(flat(|cell| outlines.iter().for_each(|outline| cell.polygon([1, 0], outline))));
        let polygon = |outline: &Vec<[i32; 2]>| {
            geo::Polygon::new(outline.iter().map(|point| point.map(f64::from)).collect(), vec![])
        };
        let union = outlines
            .iter()
            .fold(MultiPolygon::empty(), |union, outline| union.union(&polygon(outline)));
        let boundary: f64 = union.rings().map(|ring| Euclidean.length(ring)).sum();

        let [area, perimeter] = size(&layout, "1/0");
        assert!((area - union.unsigned_area()).abs() < 1e-3 * boundary, "seed {seed}: {area}");
        assert!((perimeter - boundary).abs() < 1e-5 * boundary, "seed {seed}: {perimeter}");
        let components =
            material(&layout, "1/0").components(0, &Sweep::new().touch(Touch::Overlap));
        assert_eq!(components.unwrap().count(), union.0.len() as u64, "seed {seed}");
    }
}

#[test]
fn a_gap_narrower_than_the_grid_stays_open() {
    let layout = read(flat(|cell| {
        cell.polygon([1, 0], &[[0, 0], [3000, 0], [3000, 4000]]);
        cell.polygon([1, 0], &[[1, 2], [2998, 3998], [1, 3998]]);
    }));
    assert_eq!(size(&layout, "1/0")[1], 12_000.0 + 11_988.0);
    assert_eq!(material(&layout, "1/0").components(0, &Sweep::new()).unwrap().count(), 2);
}

#[test]
fn an_instance_may_be_turned_by_any_angle() {
    let layout = read("DS 1; L M; B 1000 500 500 250; DF; C 1 R 4 3; C 1 R 4 3 T 800 600; E");
    assert_eq!((size(&layout, "M"), material(&layout, "M").slanted_count()), ([1e6, 5000.0], 2));
}

#[test]
fn the_way_to_a_hole_or_a_lobe_may_cross_slanted_edges() {
    let rings = "[[0, 0], [90, 90], [0, 100], [0, 0]], [[50, 70], [60, 80], [50, 80], [50, 70]], [[10, 65], [20, 75], [10, 75], [10, 65]]";
    assert_eq!(
        size(&read(format!(r#"{{"type": "Polygon", "coordinates": [{rings}]}}"#)), "default")[0],
        4400.0
    );
    let [area, _] = size(&read("L M; P 100 -500 -600 -400 -400 100 200 -200 -500 200; E"), "M");
    assert!((area - 196_550.0).abs() < 100.0, "{area}");
}

#[test]
fn only_a_short_outline_has_its_crossings_rounded() {
    // Its lobes wind in opposite ways, and meet at (1.5, 0.5).
    let bow_tie = [[0, 0], [3, 1], [3, 0], [0, 1]];
    let mut long = vec![[0, 0]; 600];
    long.extend(bow_tie);
    let alone =
        |outline: &[[i32; 2]]| size(&read(flat(|cell| cell.polygon([1, 0], outline))), "1/0");
    assert_eq!(alone(&long), [1.5, 8.325]);
    assert_ne!(alone(&bow_tie), alone(&long));
    // The clockwise lobe must not cancel a box, whether edges or patches are swept.
    for dots in [0, 3000] {
        let layout = read(flat(|cell| {
            cell.polygon([1, 0], &long);
            cell.polygon([1, 0], &[[0, 0], [3, 0], [3, 1], [0, 1]]);
            (0..dots).for_each(|y| {
                cell.polygon([1, 0], &[[5, 2 * y], [6, 2 * y], [6, 2 * y + 1], [5, 2 * y + 1]])
            });
        }));
        assert_eq!(size(&layout, "1/0"), [3 + dots, 8 + 4 * dots].map(f64::from));
        let shapes =
            layout.top(None).unwrap().layer("1/0").unwrap().shapes_in(Rect::new(0, 0, 1, 1));
        assert!(shapes.iter().all(|shape| shape.outline().len() < 20), "drawn untangled");
    }
}

#[test]
fn a_sliver_one_step_wide_stays_open_beside_vast_shapes() {
    let [x, y] = [1_000_000_000, 750_000_000];
    let layout = read(flat(|cell| {
        cell.polygon([1, 0], &[[0, 0], [x, 0], [x, y]]);
        cell.polygon([1, 0], &[[0, 1], [x, y + 1], [0, y + 1]]);
    }));
    assert_eq!(size(&layout, "1/0"), [7.5e17, 6e9]);
}

#[test]
fn slanted_edges_that_enclose_nothing_leave_a_manhattan_shape() {
    let spiked = [[0, 0], [4, 0], [4, 2], [2, 2], [2, 4], [0, 4], [0, 0], [7, 3]];
    let layout = read(flat(|cell| cell.polygon([1, 0], &spiked)));
    let spiked = material(&layout, "1/0");
    assert_eq!((size(&layout, "1/0"), spiked.slanted_count()), ([12.0, 16.0], 0));
    assert_eq!(spiked.extent(), Some(Rect::new(0, 0, 4, 4)));
}
