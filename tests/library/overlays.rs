//! Booleans, depths and their geometry against the model, and against geo.

use std::collections::BTreeSet;

use fastrand::Rng;
use geo::{Area, BooleanOps, MapCoords, MultiPolygon, OpType, Validation};
use proptest::prelude::*;
use rectsweep::geometry::GeometryError;
use rectsweep::sweep::Polygons;
use rectsweep::{
    Coord, Engine, Overlay, Rect, Shape, Sweep, SweepError, Touch, intersection_over_union,
};

use crate::grid::{self, AWKWARD, GridBox, Lines, SIDE, SINGLE, TIGHT, WIDE_U64};
use crate::model::{self, Cells};
use crate::sweeps::{expected_measures, for_each_sweep, polygons};

const ENGINES: [Engine; 2] = [Engine::Auto, Engine::Heap];
/// Every depth that the tests ask for.
const DEPTHS: [usize; 4] = [1, 2, 3, 5];

/// The four booleans of two sets, and then what both together cover at each depth.
pub fn overlays<S: Shape>(first: &[S], second: &[S]) -> Vec<Overlay<S::Coord>> {
    let booleans = [
        Overlay::union(first, second),
        Overlay::intersection(first, second),
        Overlay::difference(first, second),
        Overlay::xor(first, second),
    ];
    let depths = DEPTHS.map(|times| Overlay::covered(first.iter().chain(second), times));
    booleans.into_iter().chain(depths).map(Result::unwrap).collect()
}

/// Whether each of those holds a point that so many shapes of each set cover.
pub fn holds(overlay: usize, [first, second]: [usize; 2]) -> bool {
    let [a, b] = [first > 0, second > 0];
    let booleans = [a | b, a & b, a & !b, a ^ b];
    booleans.get(overlay).copied().unwrap_or_else(|| first + second >= DEPTHS[overlay - 4])
}

fn region(overlay: usize, sets: [&[Cells]; 2]) -> Cells {
    let depths = |cell| sets.map(|set| set.iter().filter(|shape| shape.contains(&cell)).count());
    model::of_box([0, 0, SIDE, SIDE])
        .into_iter()
        .filter(|&cell| holds(overlay, depths(cell)))
        .collect()
}

fn lowest(vertex: &[usize; 2]) -> [usize; 2] {
    [vertex[1], vertex[0]]
}

/// Gives the cells within the ring.
fn check_ring(ring: &[[usize; 2]], is_exterior: bool) -> Cells {
    assert_eq!(ring.iter().collect::<BTreeSet<_>>().len(), ring.len(), "a vertex repeats");
    assert_eq!(ring.iter().min_by_key(|vertex| lowest(vertex)), ring.first());
    // From its lowest vertex a counter-clockwise ring runs to the right, and then turns each time.
    for (at, vertex) in ring.iter().enumerate() {
        let kept = usize::from(is_exterior == at.is_multiple_of(2));
        assert_eq!(vertex[kept], ring[(at + 1) % ring.len()][kept], "{ring:?}");
    }
    model::of_outline(ring)
}

fn check_polygons<C: Coord>(lines: Lines<C>, found: &Polygons<C>, cells: &Cells) {
    let on_grid =
        |ring: &[[C; 2]]| Vec::from_iter(ring.iter().map(|at| at.map(|at| lines.line_at(at))));
    let mut filled = Vec::new();
    for polygon in found {
        let holes: Vec<_> = polygon.holes().map(on_grid).collect();
        assert!(holes.is_sorted_by_key(|hole| lowest(&hole[0])));
        let mut inside = check_ring(&on_grid(polygon.exterior()), true);
        for cell in holes.iter().flat_map(|hole| check_ring(hole, false)) {
            assert!(inside.remove(&cell), "a hole leaves its exterior or overlaps another");
        }
        filled.push(inside);
    }
    assert_eq!(filled, model::connected_parts(cells));
}

fn check<C: Coord, S: Shape<Coord = C>>(
    lines: Lines<C>,
    shapes: [&[S]; 2],
    cells: [&[Cells]; 2],
    is_close: impl Fn(C::Measure, C::Measure) -> bool,
    widen: fn(C::Length) -> C::Measure,
) {
    for (number, overlay) in overlays(shapes[0], shapes[1]).into_iter().enumerate() {
        let region = region(number, cells);
        let size = overlay.size().unwrap();
        let [area, perimeter] = expected_measures(lines, std::slice::from_ref(&region), widen);
        assert!(
            is_close(size.area(), area) && is_close(size.perimeter(), perimeter),
            "overlay {number}"
        );
        let polygons = overlay.polygons().unwrap();
        check_polygons(lines, &polygons, &region);
        let rects = overlay.rects().unwrap();
        let boxes = rects.iter().map(|rect| rect.corners().map(|at| lines.line_at(at)));
        let mut covered: Vec<_> = boxes.flat_map(model::of_box).collect();
        covered.sort_unstable();
        assert!(covered.iter().eq(&region), "overlay {number}");
        for_each_sweep(&ENGINES, |sweep| {
            let overlay = overlay.clone().sweep(sweep);
            assert_eq!(overlay.size().unwrap(), size, "overlay {number}, {sweep:?}");
            assert_eq!(overlay.polygons().unwrap(), polygons, "overlay {number}, {sweep:?}");
        });
    }
}

fn check_boxes<C: Coord>(
    lines: Lines<C>,
    sets: [&[GridBox]; 2],
    is_close: impl Fn(C::Measure, C::Measure) -> bool,
    widen: fn(C::Length) -> C::Measure,
) {
    let rects = sets.map(|boxes| lines.rects(boxes));
    let cells = sets.map(|boxes| Vec::from_iter(boxes.iter().copied().map(model::of_box)));
    check(lines, [&rects[0], &rects[1]], [&cells[0], &cells[1]], is_close, widen);
}

/// Single cells, so that corners touch everywhere and holes have islands.
fn speckles() -> impl Strategy<Value = Vec<GridBox>> {
    prop::collection::vec([0..SIDE, 0..SIDE].prop_map(|[x, y]| [x, y, x + 1, y + 1]), 0..130)
}

fn in_floats(polygons: Polygons<i32>) -> MultiPolygon {
    MultiPolygon::from(polygons).map_coords(|at| (f64::from(at.x), f64::from(at.y)).into())
}

proptest! {
    #![proptest_config(grid::seeded(150))]

    #[test]
    fn boxes_in_every_kind_of_coordinate(first in grid::boxes(), second in grid::boxes()) {
        let sets = [&first[..], &second];
        check_boxes(TIGHT, sets, |a, b| a == b, u128::from);
        check_boxes(WIDE_U64, sets, |a, b| a == b, u128::from);
        check_boxes(SINGLE, sets, |a, b| a == b, f64::from);
        check_boxes(AWKWARD, sets, |a, b| (a - b).abs() <= 1e-12 * b + 1e-320, f64::from);
    }

    #[test]
    fn cells_that_touch_at_corners(first in speckles(), second in speckles()) {
        check_boxes(TIGHT, [&first, &second], |a, b| a == b, u128::from);
    }

    #[test]
    fn a_polygon_counts_once(outlines in prop::collection::vec(grid::outline(5), 2..7)) {
        let cells: Vec<_> = outlines.iter().map(|outline| model::of_outline(outline)).collect();
        let shapes = polygons(TIGHT, &outlines);
        check(TIGHT, shapes.split_at(2).into(), cells.split_at(2).into(), |a, b| a == b, u128::from);
    }

    #[test]
    fn geo_finds_the_polygons_valid_and_the_same(first in speckles(), second in grid::boxes()) {
        let [first, second] = [first, second].map(|boxes| TIGHT.rects(&boxes));
        let [a, b] = [&first, &second].map(|rects| {
            let with_area = rects.iter().filter(|rect| rect.area() > 0).map(|rect| rect.corners().map(f64::from));
            geo::unary_union(&Vec::from_iter(with_area.map(|[x0, y0, x1, y1]| geo::Rect::new((x0, y0), (x1, y1)).to_polygon())))
        });
        let operations = [OpType::Union, OpType::Intersection, OpType::Difference, OpType::Xor];
        for (overlay, operation) in overlays(&first, &second).into_iter().zip(operations) {
            let polygons = overlay.polygons().unwrap();
            prop_assert_eq!(&Overlay::of(&polygons).unwrap().polygons().unwrap(), &polygons);
            let ours = in_floats(polygons);
            prop_assert_eq!(ours.check_validation(), Ok(()));
            prop_assert_eq!(ours.signed_area(), overlay.size().unwrap().area() as f64);
            prop_assert_eq!(ours.xor(&a.boolean_op(&b, operation)).unsigned_area(), 0.0);
        }
        let [both, either] = [a.intersection(&b), a.union(&b)].map(|region| region.unsigned_area());
        prop_assert_eq!(intersection_over_union(&first, &second), Ok(both / either.max(1.0)));
    }
}

/// Enough rectangles for planned strips along either axis, for threads, and for thinning.
#[test]
fn many_rectangles_agree_with_a_raster() {
    const SIDE: usize = 400;
    for (seed, count, longest) in
        [(1, 9000, [6, 6]), (2, 6000, [2, 90]), (3, 6000, [90, 2]), (4, 600, [300, 300])]
    {
        let mut random = Rng::with_seed(seed);
        let mut depths = vec![[0; 2]; SIDE * SIDE];
        let cells = |[x0, y0, x1, y1]: [usize; 4]| {
            (x0..x1).flat_map(move |x| (y0..y1).map(move |y| x * SIDE + y))
        };
        let [first, second] = [0, 1].map(|set| {
            let rect = |_| {
                let [width, height] = longest.map(|most| random.usize(1..=most));
                let [x, y] = [width, height].map(|side| random.usize(..=SIDE - side));
                cells([x, y, x + width, y + height]).for_each(|cell| depths[cell][set] += 1);
                [x, y, x + width, y + height].map(|at| at as i32)
            };
            Vec::from_iter((0..count).map(rect))
        });
        for (number, overlay) in overlays(&first, &second).into_iter().enumerate() {
            let rects = overlay.rects().unwrap();
            let mut covered: Vec<_> =
                rects.iter().flat_map(|rect| cells(rect.corners().map(|at| at as usize))).collect();
            covered.sort_unstable();
            assert!(
                covered
                    .into_iter()
                    .eq((0..SIDE * SIDE).filter(|&cell| holds(number, depths[cell])))
            );
            assert_eq!(overlay.size(), rectsweep::union_area(&rects));

            let polygons = overlay.polygons().unwrap();
            assert_eq!(
                polygons.len(),
                Sweep::new().touch(Touch::Edge).connected_components(&rects).unwrap().count()
            );
            for sweep in
                [Sweep::new().threads(1).strips(1), Sweep::new().engine(Engine::Heap).threads(3)]
            {
                assert!(
                    overlay.clone().sweep(sweep).polygons().unwrap() == polygons,
                    "seed {seed}, {sweep:?}"
                );
            }
        }
    }
}

/// A sweep that reported each event's own changes, or each crossing, would not finish.
#[test]
fn what_cancels_out_costs_nothing() {
    let bars = 20_000;
    let rows = Vec::from_iter((0..bars).map(|bar| Rect::new(0, 2 * bar, 2 * bars, 2 * bar + 1)));
    let columns =
        |width| (0..bars).map(move |bar| Rect::new(2 * bar, 0, 2 * bar + width, 2 * bars));
    let mesh = Vec::from_iter(rows.iter().copied().chain(columns(1)));
    let heap = Sweep::new().engine(Engine::Heap);
    assert!(Overlay::xor(&mesh, &mesh).unwrap().polygons().unwrap().is_empty());
    assert_eq!(
        Overlay::intersection(&rows, columns(2)).unwrap().sweep(heap).rects().unwrap(),
        rows
    );
    let woven = rows.iter().copied().chain(columns(2));
    assert_eq!(Overlay::covered(woven, 2).unwrap().sweep(heap).rects().unwrap(), rows);
    let crossings = Overlay::covered(&mesh, 2).unwrap().size().unwrap();
    assert_eq!(
        [crossings.area(), crossings.perimeter()],
        [1, 4].map(|each| each * (bars as u128).pow(2))
    );
}

#[test]
fn any_depth_can_be_asked_for() {
    let nested = Vec::from_iter((1..=3000).map(|half| Rect::new(-half, -half, half, half)));
    for times in [1, 48, 49, 300, 3000] {
        let overlay = Overlay::covered(&nested, times).unwrap();
        assert_eq!(overlay.rects().unwrap(), [nested[3000 - times]]);
        assert_eq!(overlay.size().unwrap().area(), nested[3000 - times].area());
    }
    for (count, times) in [(3000, 3001), (3000, usize::MAX), (9, usize::MAX)] {
        assert_eq!(Overlay::covered(&nested[..count], times).unwrap().size().unwrap().area(), 0);
    }
    assert_eq!(Overlay::covered(&nested, 0).err(), Some(SweepError::Unbounded));
}

#[test]
fn a_share_is_right_where_its_areas_underflow() {
    let side = 2_f64.powi(-600);
    assert_eq!(
        intersection_over_union([[0.0, 0.0, side, side]], [[0.0, 0.0, 4.0 * side, side]]),
        Ok(0.25)
    );
}

#[test]
fn errors_name_the_shape_or_the_engine() {
    let [good, bad] = [1.0, f64::NAN].map(|top| [0.0, 0.0, 1.0, top]);
    assert!(matches!(
        Overlay::xor([good, good], [good, bad]),
        Err(SweepError::InvalidShape { index: 3, fault: GeometryError::NotFinite, .. })
    ));
    let overlay = Overlay::xor([good], [good]).unwrap().sweep(Sweep::new().engine(Engine::Zip));
    let refusal = Some(SweepError::UnsupportedEngine(Engine::Zip));
    assert_eq!([overlay.size().err(), overlay.polygons().err()], [refusal.clone(), refusal]);
}
