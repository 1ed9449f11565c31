use crate::support::*;

const SQUARE: &str = "[[[0,0],[2,0],[2,2],[0,2],[0,0]]]";

fn geometry(kind: &str, coordinates: &str) -> String {
    format!(r#"{{"type":"{kind}","coordinates":{coordinates}}}"#)
}

fn features(geometries: &[String]) -> String {
    let feature =
        |geometry| format!(r#"{{"type":"Feature","properties":{{}},"geometry":{geometry}}}"#);
    let features: Vec<String> = geometries.iter().map(feature).collect();
    format!(r#"{{"type":"FeatureCollection","features":[{}]}}"#, features.join(","))
}

#[test]
fn empty_geometries_have_no_area() {
    let kinds = ["Point", "MultiPoint", "LineString", "MultiLineString", "Polygon", "MultiPolygon"];
    for kind in kinds {
        for coordinates in ["[]", "[[]]", "[[[]]]", "null"] {
            let both = [geometry(kind, coordinates), geometry("Polygon", SQUARE)];
            let collection =
                format!(r#"{{"type":"GeometryCollection","geometries":[{}]}}"#, both.join(","));
            for text in [features(&both), both.join("\n"), collection] {
                assert_boxes(&read(text), "default", &[[0, 0, 2, 2]]);
            }
        }
    }
}

#[test]
fn a_multipolygon_may_have_empty_members() {
    for members in
        [format!("[[],{SQUARE}]"), format!("[[[]],{SQUARE}]"), format!("[{SQUARE},[],[[]]]")]
    {
        assert_boxes(&read(geometry("MultiPolygon", &members)), "default", &[[0, 0, 2, 2]]);
    }
}

#[test]
fn an_empty_geometry_hides_no_fault() {
    let gap = geometry("Polygon", "[[[0,0],[],[2,2],[0,2]]]");
    assert_mentions(refusal(features(&[geometry("Point", "[]"), gap])), &["position"]);
    assert_mentions(refusal(geometry("Point", "[]") + "\n{\"type\" 1}"), &["line 2"]);
}

#[test]
fn a_comment_or_a_script_is_named() {
    let object = geometry("Polygon", SQUARE);
    for comment in ["// from QGIS\n", "# one\n\n# two\n", "/* one\ntwo */ ", "```json\n"] {
        assert_mentions(refusal(format!("\n{comment}{object}")), &["line 2", "a comment"]);
        assert_mentions(refusal(format!("{object}\n{comment}")), &["line 2", "a comment"]);
        let within = object.replacen(',', &format!(",\n{comment}"), 1);
        assert_mentions(refusal(within), &["line 2", "a comment"]);
    }
    assert_mentions(refusal(format!("var pads = {object};")), &["line 1", "JavaScript"]);
    assert_boxes(&read("# from Tcl\n{0 0 2 2}\n"), "default", &[[0, 0, 2, 2]]);
}
