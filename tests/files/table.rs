use rectsweep::format::{DecimalMark, Position, ReadErrorKind, ReadOptions, read_bytes};

use crate::support::*;

/// Every spelling of the rectangles (0, 0, 1.5, 2) and (1, 1, 3, 2.25).
#[track_caller]
fn assert_reads_the_pair(text: impl AsRef<[u8]>) {
    let layout = read(&text);
    let layer = layout.layer_names().next().unwrap();
    let shown = String::from_utf8_lossy(text.as_ref());
    assert_eq!(layout.unit().steps_per_file_unit(), 100, "{shown}");
    assert_eq!(boxes(&layout, layer), [[0, 0, 150, 200], [100, 100, 300, 225]], "{shown}");
    assert_eq!(layout.warnings(), [] as [String; 0], "{shown}");
}

#[test]
fn delimiters_and_numbers() {
    for text in [
        "0 0 1.5 2\n1 1 3 2.25",
        "  0\t 0   1.5\t\t2  \n1 1 3 2.25\n\n",
        "0,0,1.5,2\r\n1,1,3,2.25\r\n",
        "0, 0, 1.5, 2,\r1, 1, 3, 2.25,\r",
        "0;0;1,5;2\n1;1;3;2,25\n",
        "0;0;1.5;2\n1;1;3;2.25\n",
        "0 0 1,5 2\n1 1 3 2,25\n",
        "0\t0\t1,5\t2\n1\t1\t3\t2,25\n",
        "\"0\",\"0\",\"1,5\",\"2\"\n1,1,3,\"2,25\"\n",
        "-0 +0 15E-1 2.\n1.000000000000000000e+00 .1e1 3 2.2500\n",
        "1.5 2 0 0\n1 2.25 3 1\n",
    ] {
        assert_reads_the_pair(text);
    }
}

#[test]
fn headers_in_any_order_and_case() {
    for text in [
        "x0 y0 x1 y1\n0 0 1.5 2\n1 1 3 2.25\n",
        "X1,X2,Y1,Y2\n0,1.5,0,2\n1,3,1,2.25\n",
        "Y Max;x_min;Y-Min;X Max\n2;0;0;1,5\n2,25;1;1;3\n",
        "llx (µm)\tlly (µm)\turx (µm)\tury (µm)\n0\t0\t1.5\t2\n1\t1\t3\t2.25\n",
        "top,left,bottom,right,note\n2,0,0,1.5,\"a, \"\"b\"\"\nc\"\n2.25,1,1,3\n",
        ",name,x,y,width,height\n0,a,0,0,1.5,2\n1,b,1,1,2,1.25\n",
        "#,x_um,y_um,w_um,h_um\n1,0,0,1.5,2\n2,1,1,2,1.25\n",
        "layer x0 y0 x1 y1 width height\n\"metal 1\" 0 0 1.5 2 1.5 2\n\"metal 1\" 1 1 3 2.25 2 1.25\n",
        "# x y width height\n0,0,1.5,2\n1,1,2,1.25\n",
        "# each row is x y w h\n0 0 1.5 2\n1 1 2 1.25\n",
        "x0\t\ty0\tx1\ty1\n0\t0\t\t1.5\t2\n1\t1\t3\t2.25\n",
    ] {
        assert_reads_the_pair(text);
    }
}

#[test]
fn titles_comments_counts_and_blank_rows() {
    for text in [
        "Floor plan, rev. B\n\n0 0 1.5 2\n1 1 3 2.25\n",
        "Exported 2026-01-05 12:30\nsep=;\n;;;\nx0;y0;x1;y1\n;;;\n0;0;1,5;2\n;;;\n1;1;3;2,25\n",
        "2\n0 0 1.5 2\n1 1 3 2.25\n",
        "# a \"note\n0 0 1.5 2 # first\n// 5 5 6 6\n#5 5 6 6\n  % more\n1 1 3 2.25\n",
        "x0,y0,x1,y1\n0,0,1.5,2\nx0,y0,x1,y1\n1,1,3,2.25\n\x1a",
    ] {
        assert_reads_the_pair(text);
    }
}

#[test]
fn centres_units_and_headers_in_comments() {
    for text in [
        "cx,cy,w,h\nunits um\n0.75,1,1.5,2\n2,1.625,2,1.25\n",
        "x (center) y (center) width height\n0.75 1 1.5 2\n2 1.625 2 1.25\n",
        "w;h;Center X;Center Y\nmm;mm;mm;mm\n1,5;2;0,75;1\n2;1,25;2;1,625\n",
    ] {
        let layout = read(text);
        assert_eq!(file_boxes(&layout, "default"), [[0.0, 0.0, 1.5, 2.0], [1.0, 1.0, 3.0, 2.25]]);
        assert_eq!(layout.warnings(), [] as [String; 0], "{text}");
    }
    assert_eq!(file_boxes(&read("cx cy w h\n0 0 3 1\n"), "default"), [[-1.5, -0.5, 1.5, 0.5]]);
    for comment in ["# [x, y, w, h]", "// box = (x, y, w, h)", "% <x> <y> <width> <height>"] {
        assert_reads_the_pair(format!("{comment}\n0 0 1.5 2\n1 1 2 1.25\n"));
    }
}

#[test]
fn rows_as_tools_print_them() {
    for row in [
        "(A,B;C,D)",
        "{A B C D}",
        "{{A B} {C D}}",
        "[A, B, C, D],",
        "((A, B), (C, D))",
        "( A B ) ( C D )",
        "Box(A, B, C, D)",
        "pad A B C D",
        "pad 1,A,B,C,D",
    ] {
        let fill = |numbers: [&str; 4]| {
            "ABCD".chars().zip(numbers).fold(row.replace("Box", "box"), |row, (letter, number)| {
                row.replace(letter, number)
            })
        };
        let rows = [["0", "0", "1.5", "2"], ["1", "1", "3", "2.25"]].map(fill);
        assert_reads_the_pair(rows.join("\n"));
    }
}

#[test]
fn a_late_row_may_need_another_grid() {
    let whole = "a 0 0 1 1\n".repeat(3000);
    let finer = read(format!("{whole}b 0 0 2.25 1\n"));
    assert_eq!((size(&finer, "default")[0], finer.warnings().len()), (2.25, 0));
    let coarser = read(format!("b 0 0 0.000001 1\n{whole}c 0 0 1e15 1\n"));
    assert_eq!(coarser.unit().steps_per_file_unit(), 1000);
    assert_warns(&coarser, &["rounded to 3 decimal places (once at line 1)"]);
}

#[test]
fn encodings() {
    let text = "Layer;x0;y0;x1;y1\r\nMétal €;0;0;1,5;2\r\nMétal €;1;1;3;2,25\r\n";
    let marked = format!("\u{feff}{text}");
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<_>>()
    };
    let windows: Vec<u8> =
        text.chars().map(|sign| if sign == '€' { 0x80 } else { sign as u8 }).collect();
    let [little, big] = [u16::to_le_bytes, u16::to_be_bytes];
    for bytes in [
        text.into(),
        marked.clone().into(),
        utf16(&marked, little),
        utf16(&marked, big),
        utf16(text, little),
    ] {
        assert!(read(&bytes).layer_names().eq(["Métal €"]));
        assert_reads_the_pair(bytes);
    }
    let guessed = read(windows);
    assert_eq!(boxes(&guessed, "Métal €").len(), 2);
    assert_warns(&guessed, &["Windows-1252"]);
    assert_reads_the_pair(b"# in \xb5m\n0 0 1.5 2\n1 1 3 2.25\n");
    let stray_byte = ["layer x y w h\né 0 0 1 1\n".as_bytes(), b"\xe9 2 2 1 1\n"].concat();
    assert_eq!(boxes(&read(stray_byte), "é").len(), 2);
}

#[test]
fn decimals_are_exact() {
    let layout = read("x,y,width,height\n0.1,0,0.2,0.7\n0.3,0,0.3,0.7\n");
    assert_eq!(measures(&layout, "default"), [35, 24]);
    let whole_range = read(format!("{0} {0} {1} {1}", -i64::MAX, i64::MAX));
    assert_eq!(measures(&whole_range, "default")[0], u128::from(u64::MAX - 1).pow(2));
}

#[test]
fn digits_that_no_grid_holds_are_rounded_with_a_warning() {
    let layout = read("0 0 0.30000000000000004 1\n0 0 1000 0.5\n");
    assert_eq!(layout.unit().steps_per_file_unit(), 10_u128.pow(15));
    assert_warns(&layout, &["rounded to 15 decimal places", "line 1"]);
}

#[test]
fn grouped_digits_need_to_be_unambiguous() {
    for text in ["0;0;1.234,5;1", "0;0;1 234,5;1", "0,0,\"1,234.5\",1", "0\t0\t1'234.5\t1"] {
        assert_eq!(boxes(&read(text), "default"), [[0, 0, 12_345, 10]], "{text}");
    }
    for (text, point, comma) in [("0;0;1,250;1", 1250, 125), ("0;0;1.250;1", 125, 1250)] {
        assert_eq!(refusal(text).kind(), ReadErrorKind::Ambiguous);
        for (mark, right) in [(DecimalMark::Point, point), (DecimalMark::Comma, comma)] {
            let layout =
                read_bytes("test", text.as_bytes(), &ReadOptions::new().decimal_mark(mark))
                    .unwrap();
            assert_eq!(boxes(&layout, "default")[0][2], right);
        }
    }
}

#[test]
fn names_and_lines_stay_with_their_rows() {
    let layout = read(
        "name,layer,x0,y0,x1,y1\nflat,m10,0,0,0,5\nu1,m10,0,0,1,1\n\n\"#2\",m2,0,0,1,1\nu3,,0,0,1,1\n",
    );
    assert!(layout.layer_names().eq(["default", "m2", "m10"]));
    for (layer, name, line) in [("m10", "u1", 3), ("m2", "#2", 5), ("default", "u3", 6)] {
        let layer = layout.top(None).unwrap().layer(layer).unwrap();
        let shapes = layer.shapes_in(layer.extent().unwrap());
        assert_eq!((shapes.len(), shapes[0].name(), shapes[0].line()), (1, Some(name), Some(line)));
    }
    assert_warns(&layout, &["without area", "line 2"]);
    assert_warns(&read("name,x0,y0,x1,y1\n#2,0,0,1,1\n"), &["comment sign", "line 2"]);
    assert_warns(&read("name,x,y,w,h\na,0,0,1,1\nTotal,0,0,1,1\n"), &["totals", "line 3"]);
}

#[test]
fn tables_without_rows_are_empty() {
    for text in ["", "\n \n", "# nothing\n", "0\n", "x0,y0,x1,y1\n"] {
        assert_eq!(read(text).layer_names().count(), 0, "{text}");
    }
}

#[test]
fn what_is_broken_or_ambiguous_is_refused_with_line_and_cause() {
    for (text, line, cause) in [
        ("0 0 5 5\n2 2 7\n", 2, "3 fields"),
        ("2 2 7\n0 0 5 5\n", 1, "not four numbers"),
        ("0 0 1O 5\n0 0 5 5\n", 1, "not four numbers"),
        ("#DIV/0!,0,5,5\n0,0,5,5\n", 1, "not four numbers"),
        ("0,0,5,5\n#N/A,0,5,5\n", 2, "x0 is \"#N/A\""),
        ("0 0 5 5 1\n", 1, "no header"),
        ("a 0 0 5 5\nb 9 0 5 5\n", 2, "`columns=name,x,y,width,height`"),
        ("x1,y1,x2,y2,x3,y3,x4,y4\n0,0,9,1,8,9,0,8\n", 1, "`columns=x0,y0,_,_,x1,y1,_,_`"),
        ("1,2 9,2 9,7 1,7\n", 1, "four vertices"),
        ("x (um) y (um) w (nm) h (nm)\n", 1, "mixes the units"),
        ("x,y,w,h\num,um,nm,nm\n", 2, "mixes the units"),
        ("rect # m1 0 0 1 1\ncell inv u1 0 0\n", 2, "none of ACT's"),
        ("0 0 5 5\r\n\r\n0 0 five 5\r\n", 3, "x1 is \"five\""),
        ("0 0 5 5\n0 0 NaN 5\n", 2, "not a number"),
        ("0 0 5 5\n0 0 1e30 5\n", 2, "beyond"),
        ("x,y,w,h\n9e18,0,9e18,1\n", 2, "beyond"),
        ("x0,y0,x1,y1\n0,,5,5\n", 2, "y0 is empty"),
        ("x0,y0,x1,y1\n0,0,1,5,2\n", 2, "5 fields"),
        ("0;0;1,5;2\n0;0;1.5;2\n", 2, "decimal mark is a comma"),
        ("3\n0 0 5 5\n", 1, "announces 3 rows, but 1"),
        ("x y dx dy\n5 5 2 2\n", 1, "does not name a rectangle"),
        ("x0,y0,x1,y1,x1\n", 1, "two columns named x1"),
        ("x0,y0,x1,y1,x2,y2\n", 1, "more than one pair"),
        ("x [um],y [um],w [nm],h [nm]\n", 1, "mixes the units"),
        ("x0,y0,x1,y1,note\n0,0,1,1,\"open\n0,0,2,2,b\n", 2, "never closed"),
        ("Dear reader,\n", 1, "neither a layout nor a table"),
    ] {
        let error = refusal(text);
        assert_eq!(error.position(), Some(Position::Line(line)), "{error}");
        assert_mentions(error, &[cause]);
    }
    assert_mentions(refusal(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR"), &["binary"]);
}

#[test]
fn a_plain_table_is_read_as_the_same_table_with_a_comment_in_it() {
    for seed in 0..40 {
        let mut random = fastrand::Rng::with_seed(seed);
        let (header, delimiter) = (
            ["", "x,y,w,h\n", "y0,y1,x0,x1\n"][seed as usize % 3],
            if seed % 3 == 0 { " " } else { [",", ", "][seed as usize % 2] },
        );
        let count = if seed < 3 { 30_000 } else { 5 };
        let mut row = |line: usize| {
            let fraction = if line + 2 < count {
                ""
            } else {
                ["", ".50", ".125", ".0", "."][random.usize(..5)]
            };
            [-900, 1000, 2000, 3000]
                .map(|from| format!("{}{fraction}", from + random.i32(0..800)))
                .join(delimiter)
                + "\n"
        };
        let text = header.to_string() + &(0..count).map(&mut row).collect::<String>();
        let [plain, general] = [text.clone(), text + "# the end\n"].map(|text| {
            let layout = read(text);
            let layer = layout.top(None).unwrap().layer("default").unwrap();
            let shapes = layer.shapes_in(layer.extent().unwrap());
            (
                layout.unit(),
                shapes.iter().map(|shape| (shape.bounds(), shape.line())).collect::<Vec<_>>(),
            )
        });
        assert!(plain == general && plain.1.len() == count, "seed {seed}");
    }
}

#[test]
fn an_empty_export_and_layers_that_differ_in_case_get_a_warning() {
    assert_warns(&read(""), &["no shapes"]);
    assert_warns(
        &read("layer x y w h\ncore 0 0 1 1\nCORE 0 0 1 1"),
        &["CORE and core differ only in case"],
    );
}

#[test]
fn a_line_of_units_under_the_header_is_passed_or_named() {
    let table = |units: &str| format!("name,x0,y0,x1,y1,score\n{units}\npad,0,0,4,2,1\n");
    for units in [",-,-,-,-,", "text,um,µm,[um],(UM),%", "---,---,---,---,---,---"] {
        let layout = read(table(units));
        assert_boxes(&layout, "default", &[[0, 0, 4, 2]]);
        assert!(layout.warnings().is_empty());
    }
    assert_mentions(refusal(table(",um,um,nm,nm,")), &["line 2", "mixes the units um and nm"]);
    for units in ["str,float,float,float,float,int", "pad,-,-,-,-,1"] {
        assert_mentions(refusal(table(units)), &["line 2", "units", "`skip_lines=2` `columns="]);
    }
    assert!(!refusal(table("pad,0,0,4,nan,1")).to_string().contains("units"));
}

#[test]
fn too_many_fields_are_named_wherever_they_stand() {
    for delimiter in [",", "\t", " ", ";"] {
        let wide = |start: &str, field: &str| {
            (start.to_string() + &format!(" {field}").repeat(17_000) + "\n").replace(' ', delimiter)
        };
        let [header, row] = [wide("x0 y0 x1 y1", "a"), wide("0 0 1 1", "7")];
        for text in [header.clone() + &row, header, row] {
            assert_mentions(refusal(text), &["line 1", "more than 16384 fields"]);
        }
    }
}
