//! The coordinate types at the ends of their ranges.

use rectsweep::geometry::{GeometryError, Integer};
use rectsweep::tree::MeasureTree;
use rectsweep::{Interval, Polygon, Rect, Sweep, union_area};

fn check_whole_range<C: Integer>(least: C, greatest: C, side: u64) {
    let plane = Rect::new(least, least, greatest, greatest);
    let union = union_area([plane, plane]).unwrap();
    assert_eq!([union.area(), union.perimeter()], [u128::from(side).pow(2), 4 * u128::from(side)]);
    assert_eq!(MeasureTree::from_iter([plane.x()]).measure(), side);
}

#[test]
fn no_measure_overflows() {
    check_whole_range(i16::MIN, i16::MAX, u16::MAX.into());
    check_whole_range(0, u8::MAX, u8::MAX.into());
    check_whole_range(0, u16::MAX, u16::MAX.into());
    check_whole_range(0, u32::MAX, u32::MAX.into());
    check_whole_range(0, u64::MAX, u64::MAX);
    check_whole_range(0, usize::MAX, usize::MAX as u64);
    let plane = Rect::try_new(f32::MIN, f32::MIN, f32::MAX, f32::MAX).unwrap();
    assert_eq!(union_area([plane]).unwrap().area(), (2.0 * f64::from(f32::MAX)).powi(2));
    assert_eq!(Interval::try_new(0.0, f32::NAN), Err(GeometryError::NotFinite));
}

#[test]
fn measures_have_their_methods_while_the_type_of_a_literal_is_open() {
    assert_eq!(Rect::new(0, 0, 2, 3).area().pow(2), 36);
    let square = Rect::try_new(0.0, 0.0, 1.5, 1.5).unwrap();
    assert_eq!(union_area([square]).unwrap().area().sqrt(), square.x().length().abs());
}

#[test]
fn unsigned_weights_add_up_beyond_their_type() {
    let square = Rect::new(0, 0, 1, 1);
    let heaviest = Sweep::new().max_weight_clique([u64::MAX, 0, 2].map(|weight| (square, weight)));
    assert_eq!(heaviest.unwrap().weight(), u128::from(u64::MAX) + 2);
}

#[test]
fn a_wire_may_not_pass_below_zero() {
    let wire = |y: u64| Polygon::from_path([[1, y], [9, y]], 2, [1, 1]);
    assert_eq!(wire(2).unwrap().pieces(), [Rect::new(0, 0, 10, 4)]);
    assert_eq!(wire(1).err(), Some(GeometryError::OutOfRange));
    let narrow = Polygon::from_path([[1_u8, 1], [9, 1]], 2, [0, 0]);
    assert_eq!(narrow.err(), Some(GeometryError::OutOfRange));
}

#[cfg(feature = "layout")]
#[test]
fn a_layout_takes_each_type_at_its_value() {
    use rectsweep::format::from_rects;

    let tenths = from_rects([("a", Rect::try_new(0.0_f32, 0.0, 0.1, 0.3).unwrap())]).unwrap();
    assert_eq!(tenths.unit().steps_per_file_unit(), 10);
    let unsigned = from_rects([("a", Rect::new(1_u64, 2, 3, 4))]).unwrap();
    let layer = unsigned.top(None).unwrap().layer("a").unwrap();
    assert_eq!(layer.shapes_in(Rect::new(0, 0, 9, 9))[0].pieces(), [Rect::new(1, 2, 3, 4)]);
    assert!(from_rects([("a", Rect::new(0, 0, 1, u64::MAX))]).is_err());
}
