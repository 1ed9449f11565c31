//! The shapes of geo, of rstar and of a user.

use geo::{Area, LineString, MultiPolygon, polygon};
use proptest::prelude::*;
use rectsweep::geometry::GeometryError;
use rectsweep::{Rect, Shape, SweepError, connected_components, max_clique, union_area};
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, Envelope, RTree, RTreeObject};

use crate::grid::{self, DYADIC};
use crate::model;

fn ring(outline: &[[usize; 2]]) -> LineString<i32> {
    outline.iter().map(|at| at.map(|line| line as i32)).collect()
}

struct Part {
    boxes: Vec<[usize; 4]>,
}

impl Shape for Part {
    type Coord = usize;

    fn geometry(&self) -> impl Shape<Coord = usize> {
        &self.boxes[..]
    }
}

proptest! {
    #![proptest_config(grid::seeded(300))]

    #[test]
    fn holes_are_taken_out_and_parts_united(parts in prop::collection::vec(prop::collection::vec(grid::outline(4), 1..4), 1..4)) {
        let cells_of = |rings: &Vec<Vec<[usize; 2]>>| {
            let rings: Vec<_> = rings.iter().map(|outline| model::of_outline(outline)).collect();
            &rings[0] - &model::union(&rings[1..])
        };
        let cells = model::union(&parts.iter().map(cells_of).collect::<Vec<_>>());
        let polygon = |rings: &Vec<Vec<[usize; 2]>>| geo::Polygon::new(ring(&rings[0]), rings[1..].iter().map(|hole| ring(hole)).collect());
        let all = MultiPolygon::new(parts.iter().map(polygon).collect());
        for union in [union_area(&all).unwrap(), union_area([&all]).unwrap()] {
            prop_assert_eq!([union.area(), union.perimeter()], [cells.len() as u128, model::boundary(&cells).len() as u128]);
        }
        let is_something = usize::from(!cells.is_empty());
        prop_assert_eq!([max_clique([&all]).unwrap().depth(), connected_components([&all]).unwrap().count()], [is_something; 2]);
    }

    #[test]
    fn a_users_shape_of_many_boxes_counts_once(parts in prop::collection::vec(grid::boxes(), 0..4)) {
        let cells_of = |boxes: &Vec<_>| model::union(&Vec::from_iter(boxes.iter().copied().map(model::of_box)));
        let cells: Vec<_> = parts.iter().map(cells_of).collect();
        let parts: Vec<_> = parts.into_iter().map(|boxes| Part { boxes }).collect();
        prop_assert_eq!(union_area(&parts).unwrap().area(), model::union(&cells).len() as u128);
        prop_assert_eq!(max_clique(&parts).unwrap().members().to_vec(), model::clique(&cells, rectsweep::Touch::Overlap));
    }

    #[test]
    fn every_kind_of_box_gives_the_area_that_geo_finds(boxes in grid::boxes()) {
        let rects = DYADIC.rects(&boxes);
        let expected = union_area(&rects).unwrap();
        let polygons: Vec<geo::Polygon> = rects.iter().map(|&rect| rect.into()).collect();
        prop_assert_eq!(geo::unary_union(polygons.iter().filter(|polygon| polygon.unsigned_area() > 0.0)).unsigned_area(), expected.area());
        prop_assert_eq!(union_area(&polygons).unwrap(), expected);
        prop_assert_eq!(union_area(rects.iter().map(|&rect| geo::Rect::from(rect))).unwrap(), expected);
        let swapped = rects.iter().map(|rect| rect.corners()).map(|[x0, y0, x1, y1]| [x1, y0, x0, y1]);
        prop_assert_eq!(union_area(swapped).unwrap(), expected);
        prop_assert_eq!(union_area(rects.iter().map(Rect::envelope)).unwrap(), expected);
        let tagged = rects.iter().map(|rect| GeomWithData::new(Rectangle::from_aabb(rect.envelope()), "tag"));
        prop_assert_eq!(union_area(&RTree::bulk_load(tagged.collect())).unwrap(), expected);
    }
}

/// Disjoint pieces of this mesh would be more than a sweep takes.
#[test]
fn crossing_parts_are_not_cut_apart_for_area_and_components() {
    let bars = 40_000;
    let mesh = (0..bars).flat_map(|i| {
        [Rect::new(0, 2 * i, 2 * bars, 2 * i + 1), Rect::new(2 * i, 0, 2 * i + 1, 2 * bars)]
    });
    let mesh: MultiPolygon<i32> = mesh.map(geo::Polygon::from).collect();
    assert_eq!(union_area([&mesh]).unwrap().area(), 3 * (bars as u128).pow(2));
    assert_eq!(connected_components([&mesh]).unwrap().count(), 1);
}

#[test]
fn rectangles_go_into_an_r_tree() {
    let tree = RTree::bulk_load(vec![Rect::new(0, 0, 4, 4), Rect::new(10, 0, 14, 4)]);
    assert_eq!(tree.nearest_neighbor([9, 9]), Some(&Rect::new(10, 0, 14, 4)));
    assert!(tree.locate_all_at_point([4, 4]).eq([&Rect::new(0, 0, 4, 4)]));
}

#[test]
fn what_is_no_rectilinear_shape_is_a_typed_error() {
    let square = geo::Polygon::from(Rect::try_new(0.0, 0.0, 1.0, 1.0).unwrap());
    let triangle = polygon![(x: 0.0, y: 0.0), (x: 1.0, y: 0.0), (x: 0.0, y: 1.0)];
    let slanted = union_area([square, triangle]);
    assert!(matches!(
        slanted,
        Err(SweepError::InvalidShape { index: 1, fault: GeometryError::Slanted, .. })
    ));
    let unbounded = union_area([geo::Rect::new((0.0, 0.0), (f64::INFINITY, 1.0))]);
    assert!(matches!(
        unbounded,
        Err(SweepError::InvalidShape { fault: GeometryError::NotFinite, .. })
    ));
    assert!(matches!(
        union_area([[0.0, 0.0, 1.0, 1.0], [0.0, 0.0, 1.0, f32::NAN]]),
        Err(SweepError::InvalidShape { index: 1, fault: GeometryError::NotFinite, .. })
    ));
    let made = rectsweep::Polygon::new([[0, 0], [1, 0], [0, 1]]);
    assert!(matches!(
        union_area([vec![made]]),
        Err(SweepError::InvalidShape { index: 0, fault: GeometryError::Slanted, .. })
    ));
    assert_eq!(union_area([AABB::<[i32; 2]>::new_empty()]).unwrap().area(), 0);
}
