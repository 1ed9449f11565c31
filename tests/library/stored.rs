//! What the `serde` feature writes, which must stay readable.

use std::fmt::Debug;

use rectsweep::sweep::{Components, Polygons};
use rectsweep::{
    Interval, Overlay, Polygon, Rect, Segment, Sweep, Touch, connected_components, max_clique,
    measure_components, union_area,
};
use serde::Serialize;
use serde::de::DeserializeOwned;

fn check<T: Serialize + DeserializeOwned + PartialEq + Debug>(value: T, json: &str) {
    assert_eq!(serde_json::to_string(&value).unwrap(), json);
    assert_eq!(serde_json::from_str::<T>(json).unwrap(), value);
}

#[test]
fn geometry_and_results_are_read_back() {
    check(Interval::new(1_u8, 2), "[1,2]");
    check(Rect::try_new(0.5_f32, 0.0, 1.0, 2.0).unwrap(), "[0.5,0.0,1.0,2.0]");
    check(Segment::new(0..5).unwrap(), r#"[{"Included":0},{"Excluded":5}]"#);
    check(Touch::Edge, r#""edge""#);
    let ell = Polygon::new([[0, 0], [4, 0], [4, 1], [1, 1], [1, 3], [0, 3]]).unwrap();
    check(ell, "[[0,0,1,3],[1,0,4,1]]");

    let boxes = [[0, 0, 3, 3], [7, 7, 7, 9], [1, 1, 2, 2], [5, 0, 6, 1]];
    check(union_area(boxes).unwrap(), r#"{"area":10,"perimeter":16}"#);
    check(max_clique(boxes).unwrap(), r#"{"members":[0,2],"spot":[1,1,2,2]}"#);
    let heaviest = Sweep::new().max_weight_clique([(boxes[0], 1.5)]).unwrap();
    check(heaviest, r#"{"weight":1.5,"clique":{"members":[0],"spot":[0,0,3,3]}}"#);
    check(connected_components(boxes).unwrap(), "[0,null,0,1]");
    check(
        measure_components(&boxes[..3]).unwrap(),
        r#"[{"members":[0,2],"bounds":[0,0,3,3],"area":9,"perimeter":12}]"#,
    );
    check(
        Overlay::difference([boxes[0]], [boxes[2]]).unwrap().polygons().unwrap(),
        "[[[[0,0],[3,0],[3,3],[0,3]],[[1,1],[1,2],[2,2],[2,1]]]]",
    );
}

#[test]
fn what_is_read_is_valid() {
    assert!(serde_json::from_str::<Rect<f64>>("[0,0,1,1e200]").is_err());
    assert!(serde_json::from_str::<Segment<i32>>(r#"[{"Included":5},{"Excluded":5}]"#).is_err());
    assert!(serde_json::from_str::<Components>("[0,2]").is_err());
    assert!(serde_json::from_str::<Polygons<i32>>("[[[[0,0],[1,0],[0,1]]]]").is_err());
    let overlapping: Polygon<i32> =
        serde_json::from_str("[[0,0,2,1],[3,1,1,0],[5,5,5,9]]").unwrap();
    assert_eq!(overlapping.pieces(), [Rect::new(0, 0, 3, 1)]);
}
