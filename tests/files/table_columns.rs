//! Columns that flags or presets name, and what is said of all that a table's reader leaves out.

use rectsweep::format::{ReadErrorKind, ReadOptions, read_bytes};

use crate::support::*;

#[test]
fn columns_can_be_named_and_a_preamble_passed() {
    for (text, flags) in [
        (
            "0 0 99 99; die\n1 0 0 10 10 7 m\n2 5 5 15 15 8 m\n",
            "--skip-lines 1 --columns name,x0,y0,x1,y1,_,layer",
        ),
        ("a;b;c;d;e\nm;5;5;10;10\na;b;c;d;e\nm;10;10;10;10\n", "--columns layer,cx,cy,w,h"),
        ("x0,y0,x1,y1,z\n0,0,10,10,m\n5,5,10,10,m\n", "--columns Left,Bottom,Width,Height,layer"),
        ("m 0,0 10,0 10,10 0,10\nm 5,5 15,5 15,15 5,15\n", "--columns layer,x0,y0,_,_,x1,y1,_,_"),
        ("1 2 3 4\nlayer x y w h\nm 0 0 10 10\nm 5 5 10 10\n", "--skip-lines 1"),
    ] {
        let found = run(&format!("area - --json --strict {flags}"), text).json();
        assert_eq!(
            (&found["layers"][0]["layer"], &found["layers"][0]["area"]),
            (&"m".into(), &175.into())
        );
    }
    for (list, cause) in [
        ("x0,y0,x1,yy", "unknown word \"yy\""),
        ("x0,y0,x1,_", "does not name a rectangle"),
        ("name,x0,y0,x1,y1", "line 1: \"0 0 4 4\" does not fit --columns"),
    ] {
        run(&format!("area - --columns {list}"), "0 0 4 4\n").assert_fails(&[cause]);
    }
}

#[test]
fn the_flags_that_an_error_proposes_read_the_table() {
    for (text, proposed) in [
        (
            "71.5\n1204 1078\na 0 0 10 10\nb 5 5 15 15\n",
            "--skip-lines 2 --columns name,x0,y0,x1,y1",
        ),
        ("1 0 0 10 10 ok\n20 5 5 15 15 ok\n", "--columns _,x0,y0,x1,y1,_"),
        ("x y dx dy\n0 0 10 10\n5 5 10 10\n", "--skip-lines 1 --columns x,y,width,height"),
        (",0,1,2,3\n9,0,0,10,10\n10,5,5,15,15\n", "--skip-lines 1 --columns _,x0,y0,x1,y1"),
    ] {
        run("area -", text).assert_fails(&[", line ", proposed]);
        assert_eq!(
            run(&format!("area - --json --strict {proposed}"), text).json()["layers"][0]["area"],
            175
        );
    }
    assert_mentions(refusal("0 0 1 1\nb 0 0 1 1 x\n"), &["\"b 0 0 1 1 x\"", "name,x0,y0,x1,y1,_"]);
}

#[test]
fn whatever_is_left_out_and_could_matter_is_named() {
    for (text, area, phrases) in [
        ("width,height,x,y,w,h\n99,99,0,0,2,3\n", 6.0, &["column width", "column height"][..]),
        ("x0,y0,x1,y1,w,h\n0,0,2,3,2,4\n", 6.0, &["column h is"]),
        ("x,y,w,h,cx,cy\n0,0,2,3,7,7\n", 6.0, &["column cx"]),
        ("x,y,w,h,orient\n0,0,2,3,R0\n0,0,1,1,R90\n", 6.0, &["column orient", "line 3"]),
        ("x,y,w,h,Drehung\n0,0,2,3,45\n", 6.0, &["column Drehung", "`columns=x,y,width,height,_`"]),
        ("x,y,w,h,o\n0,0,2,3,FS\n", 6.0, &["column o is"]),
        ("x,y,w,h,metal\n0,0,2,3,m1\n", 6.0, &["column metal"]),
        ("x,y,w,h,datatype\n0,0,2,3,20\n", 6.0, &["column datatype"]),
        ("x,y,w (half),h (half)\n0,0,2,3\n", 6.0, &["brackets of w (half)"]),
        ("x,y,w,h\n0,0,-2,3\n", 6.0, &["negative sizes"]),
        ("0,1,2,3\n0,0,2,3\n", 6.0, &["numbers the columns", "line 1"]),
        ("0.0um 0.0um 9.0um 9.0um\n0 0 2 3\n", 6.0, &["may be a row", "line 1"]),
        ("NaN NaN 9 9\nA title\n0 0 2 3\n", 6.0, &["may be a row", "line 1"]),
        ("net x0 y0 x1 y1\n# 0 0 9 9\na 0 0 2 3\n", 6.0, &["comment sign", "line 2"]),
        ("#a 0 0 9 9\nb 0 0 2 3\n", 6.0, &["may be a row", "line 1"]),
        ("# x y dx dy\n0 0 2 3\n", 6.0, &["may name the columns", "`columns=x0,y0,x1,y1`"]),
        ("links unten breite hoehe\n0 0 2 3\n", 6.0, &["may name the columns"]),
        ("# w h come before x y\n2 3 9 9\n", 6.0, &["taken to mean `columns=width,height,x,y`"]),
        ("# places are centres\nx y w h\n0 0 2 3\n", 6.0, &["is not understood"]),
        ("scale 10\n0 0 2 3\n", 6.0, &["\"scale 10\" is not understood"]),
        ("0 0 2 3\n# x y w h\n1 1 2 2\n", 6.0, &["names other columns", "line 2"]),
        ("0,5 0,5 2,5 3,5\n", 6.0, &["four vertices"]),
    ] {
        let layout = read(text);
        assert_eq!(size(&layout, "default")[0], area, "{text}");
        assert_warns(&layout, phrases);
    }
}

#[test]
fn whatever_cannot_matter_is_passed_in_silence() {
    for text in [
        "image_id,image_width,x,y,w,h,score,owner\n7,640,0,0,2,3,0.9,me\n",
        "x,y,w,h,angle,orient\n0,0,2,3,0.0,N\n",
        "# made by my script\n# x0 y0 x1 y1\n0 0 2 3\n",
        "Run of 5 Jan 2026 12:30:01\n0 0 2 3\n",
        "name x0 y0 x1 y1\n# b 0 0 9 9\na 0 0 2 3\n",
        "0,00;0,00;2,00;3,00\n",
    ] {
        let layout = read(text);
        assert_eq!((size(&layout, "default")[0], layout.warnings()), (6.0, &[][..]), "{text}");
    }
}

#[test]
fn datatypes_part_a_layer_whose_name_is_still_their_union() {
    let layout =
        read("layer_id,datatype,x0,y0,x1,y1\n68,20,0,0,10,10\n68,44,5,5,15,15\n69,20,0,0,1,1\n");
    assert!(layout.layer_names().eq(["68/20", "68/44", "69/20"]) && layout.warnings().is_empty());
    for (expression, area) in [("68/44", 100), ("68", 175), ("68 - 69", 174), ("*/20", 100)] {
        assert_eq!(measures(&layout, expression)[0], area, "{expression}");
    }
    assert_eq!(material(&layout, "68 + 68/20").shape_count(), 2);
    assert_eq!(boxes(&layout, "68"), [[0, 0, 10, 10], [5, 5, 15, 15]]);
}

#[test]
fn act_rectangles_have_nets_a_box_and_lambda() {
    let area = run("area testdata/inverter.rect --lambda 0.5 --json --strict", "").json();
    let layers = area["layers"].as_array().unwrap();
    let names: Vec<_> = layers.iter().map(|layer| layer["layer"].as_str().unwrap()).collect();
    assert_eq!(names, ["m1", "ndiff", "pdiff", "poly"]);
    assert_eq!((&layers[0]["area"], &layers[0]["area_um2"]), (&300.into(), &75.into()));
    let density = run("density testdata/inverter.rect --layer m1 --json", "").json();
    assert_eq!(density["layers"][0]["density"], 0.375);

    let layout = read("rect # m1 0 0 2 2\ninrect #3 m1 0 0 1 1 left\n");
    let layer = layout.top(None).unwrap().layer("m1").unwrap();
    let shapes = layer.shapes_in(layer.extent().unwrap());
    assert!(shapes.iter().map(|shape| shape.name()).eq([None, Some("#3")]));
}

#[test]
fn a_hotspot_floorplan_has_its_sizes_first() {
    let layout = rectsweep::format::read("testdata/processor.flp", &ReadOptions::new()).unwrap();
    assert_eq!((size(&layout, "default"), layout.warnings()), ([24e-6, 0.02], &[][..]));
    // These would also be corners in order.
    let rows = "a 1 1 5 5\n";
    let by_ending = read_bytes("chip.flp", rows.as_bytes(), &ReadOptions::new()).unwrap();
    let by_comment = read(format!("# <unit-name> <width> <height> <left-x> <bottom-y>\n{rows}"));
    for layout in [by_ending, by_comment] {
        assert_boxes(&layout, "default", &[[5, 5, 6, 6]]);
    }
}

#[test]
fn huge_lines_are_refused() {
    for start in ["", "x,y,w,h\n", "0,0,1,1\n"] {
        let error = refusal(format!("{start}{}", "1,".repeat(1 << 20)));
        assert_eq!(error.kind(), ReadErrorKind::Limit, "{error}");
    }
}
