use proptest::prelude::*;
use rectsweep::geometry::GeometryError;
use rectsweep::{Polygon, Rect, union_area};

use crate::grid::{self, AWKWARD, WIDE_I64};
use crate::model;

proptest! {
    #![proptest_config(grid::seeded(2000))]

    #[test]
    fn pieces_are_disjoint_and_fill_where_the_winding_is_not_zero(outline in grid::outline(10)) {
        let line = |value: i64| WIDE_I64.0.iter().position(|&line| line == value).unwrap();
        let polygon = Polygon::new(outline.iter().map(|at| at.map(|line| WIDE_I64.0[line]))).unwrap();
        let boxes: Vec<_> = polygon.pieces().iter().map(|piece| piece.corners().map(line)).collect();
        let pieces: Vec<_> = boxes.iter().copied().map(model::of_box).collect();
        let expected = model::of_outline(&outline);
        prop_assert!(pieces.iter().all(|piece| !piece.is_empty()));
        prop_assert_eq!(pieces.iter().map(|piece| piece.len()).sum::<usize>(), expected.len());
        prop_assert_eq!(model::union(&pieces), expected);

        let floats = Polygon::new(outline.iter().map(|at| at.map(|line| AWKWARD.0[line]))).unwrap();
        prop_assert_eq!(floats.pieces(), AWKWARD.rects(&boxes));
    }

    #[test]
    fn polygons_are_equal_if_they_cover_the_same(outline in grid::outline(6), other in grid::outline(3)) {
        let polygon = |outline: &[[usize; 2]]| Polygon::new(outline.iter().copied()).unwrap();
        let cells = model::of_outline(&outline);
        // Each cell is walked round on its own, from the origin and back.
        let round = |&[x, y]: &[usize; 2]| [[0, 0], [x, 0], [x, y], [x + 1, y], [x + 1, y + 1], [x, y + 1], [x, 0]];
        prop_assert_eq!(polygon(&Vec::from_iter(cells.iter().flat_map(round))), polygon(&outline));
        prop_assert_eq!(polygon(&outline) == polygon(&other), cells == model::of_outline(&other));
    }
}

#[test]
fn a_comb_gives_one_piece_for_each_tooth_whichever_way_it_points() {
    let teeth = 20_000;
    let tooth = |i: i32| [[2 * i, 1], [2 * i, 10 + i], [2 * i + 1, 10 + i], [2 * i + 1, 1]];
    let comb: Vec<_> = (0..teeth).flat_map(tooth).chain([[2 * teeth - 1, 0], [0, 0]]).collect();
    let area = (0..teeth).map(|i| 9 + i as u128).sum::<u128>() + 2 * teeth as u128 - 1;
    for outline in [comb.clone(), comb.iter().map(|&[x, y]| [y, x]).collect()] {
        let polygon = Polygon::new(outline).unwrap();
        assert!(polygon.pieces().len() <= 2 * teeth as usize);
        assert_eq!(polygon.pieces().iter().map(|piece| piece.area()).sum::<u128>(), area);
    }
}

#[test]
fn an_outline_that_winds_many_times_is_not_cut_at_each_turn() {
    let turn = |i: i32| [[i, i], [-i, i], [-i, -i], [i + 1, -i], [i + 1, i + 1]];
    let spiral = (1..=10_000).flat_map(turn).chain([[10_001, 1], [1, 1]]);
    let spiral: Vec<_> = spiral.collect();
    assert!(Polygon::new(spiral).unwrap().pieces().len() <= 4);
}

#[test]
fn paths_have_square_corners_and_extended_ends() {
    let area = |points: &[[i32; 2]], extensions| {
        union_area([Polygon::from_path(points.iter().copied(), 5, extensions).unwrap()])
            .unwrap()
            .area()
    };
    assert_eq!(area(&[[0, 0], [100, 0]], [0, 0]), 1000);
    assert_eq!(area(&[[0, 0], [40, 0], [40, 0], [100, 0]], [5, 5]), 1100);
    assert_eq!(area(&[[0, 0], [100, 0], [100, 100]], [0, 0]), 2000);
    assert_eq!(
        area(&[[0, 0], [2, 0], [2, 100]], [0, 0]),
        1020,
        "a first segment shorter than the width"
    );
    assert_eq!(area(&[[0, 0], [100, 0], [50, 0]], [0, 0]), 1050, "a U-turn");
    assert_eq!(area(&[[7, 7]], [5, 5]), 100, "a single point");
}

#[test]
fn what_is_no_manhattan_polygon_is_refused() {
    assert_eq!(Polygon::new([[0, 0], [4, 0], [0, 4]]).unwrap_err(), GeometryError::Slanted);
    assert_eq!(Polygon::new([[0.0, f64::NAN]]).unwrap_err(), GeometryError::NotFinite);
    assert_eq!(
        Polygon::from_path([[0, 0], [4, 4]], 1, [0, 0]).unwrap_err(),
        GeometryError::Slanted
    );
    assert_eq!(
        Polygon::from_path([[0, 0], [i32::MAX, 0]], 1, [0, 1]).unwrap_err(),
        GeometryError::OutOfRange
    );
    assert_eq!(
        Polygon::from_path([[0, 0], [i64::MAX, 0]], 1, [0, 1]).unwrap_err(),
        GeometryError::OutOfRange
    );
    assert_eq!(Rect::try_new(0.0, 0.0, f64::INFINITY, 1.0), Err(GeometryError::NotFinite));
}
