//! One design in every format that can hold it: a row of three tiles with a cut corner, and a bar.

use rectsweep::Sweep;
use rectsweep::format::ReadOptions;

use crate::gds::Gds;
use crate::support::*;
use crate::{def, oasis};

const TILE: [[i32; 2]; 5] = [[0, 0], [20, 0], [20, 10], [10, 20], [0, 20]];

/// A file's name, its bytes and its layer.
pub fn files() -> Vec<(&'static str, Vec<u8>, &'static str)> {
    let mut gds = Gds::library("row");
    gds.cell("tile", |cell| cell.polygon([1, 0], &TILE)).cell("top", |cell| {
        cell.array("tile", [0, 0], [3, 1], [30, 0]);
        cell.path([1, 0], 0, 10, &[[10, 15], [40, 15]]);
    });
    let tile =
        oasis::record(21, 0x23, &[1, 0, 3, 4, 20 << 3, 10 << 3 | 1, 10 << 3 | 5, 10 << 3 | 2]);
    let top = [oasis::place("tile", 8, [0, 0], &[2, 1, 30]), oasis::rect([10, 10], [30, 10])];
    let oas = oasis::file(&[
        oasis::cell("tile"),
        oasis::compressed(&tile),
        oasis::cell("top"),
        top.concat(),
    ]);

    let moved = |x: i32| TILE.map(|[dx, y]| [x + dx, y]);
    let points = |x| moved(x).map(|[x, y]| format!("( {x} {y} )")).join(" ");
    let fills = [0, 30, 60].map(|x| format!("- LAYER m1 POLYGON {} ;\n", points(x))).concat();
    let def = def::design(&format!(
        "FILLS 3 ;\n{fills}END FILLS\nSPECIALNETS 1 ;\n- bar + ROUTED m1 10 ( 10 15 ) ( 40 * ) ;\nEND SPECIALNETS"
    ));
    let rings = [0, 30, 60]
        .map(|x| format!("[{:?}]", [&moved(x)[..], &moved(x)[..1]].concat()))
        .join(",\n");
    let json = format!(
        r#"{{"type": "MultiPolygon", "coordinates": [{rings}, [[[10, 10], [40, 10], [40, 20], [10, 20], [10, 10]]]]}}"#
    );
    let cif = "DS 1;\nL M;\nP 0 0 20 0 20 10 10 20 0 20;\nDF;\nC 1;\nC 1 T 30 0;\nC 1 T 60 0;\nL M;\nB 30 10 25 15;\nE";
    let paint = [0, 30, 60]
        .map(|x| {
            format!("rect {x} 0 {1} 10\nrect {x} 10 {0} 20\ntri {0} 10 {1} 20 sw\n", x + 10, x + 20)
        })
        .concat();
    let mag = format!("magic\n<< m >>\n{paint}rect 10 10 40 20\n<< end >>");
    let texts = [
        ("row.def", def, "m1"),
        ("row.json", json, "default"),
        ("row.cif", cif.into(), "M"),
        ("row.mag", mag, "m"),
    ];
    let binaries = [("row.gds", gds.finish(), "1/0"), ("row.oas", oas, "1/0")];
    binaries
        .into_iter()
        .chain(texts.map(|(name, text, layer)| (name, text.into(), layer)))
        .collect()
}

#[test]
fn all_give_the_same_figures_plain_gzipped_and_with_windows_text() {
    let folder = Folder::with(&[]);
    for (name, bytes, layer) in files() {
        let text = String::from_utf8(bytes.clone()).ok().filter(|_| layer != "1/0");
        let utf16 = text.map(|text| {
            format!("\u{feff}{}", text.replace('\n', "\r\n"))
                .encode_utf16()
                .flat_map(u16::to_le_bytes)
                .collect()
        });
        for bytes in [crate::gdsii::gzipped(&bytes), bytes].into_iter().chain(utf16) {
            folder.write("unnamed", bytes);
            let layout = folder.read("unnamed", &ReadOptions::new()).unwrap();
            let [area, perimeter] = size(&layout, layer);
            assert!(
                area == 1200.0 && (perimeter - 200.0 - 20.0 * 2_f64.sqrt()).abs() < 1e-3,
                "{name}: {area}, {perimeter}"
            );
            assert_eq!(
                material(&layout, layer).components(0, &Sweep::new()).unwrap().count(),
                2,
                "{name}"
            );
            assert_eq!(layout.warnings(), [""; 0], "{name}");
        }
    }
}

#[test]
fn every_truncation_is_refused_with_its_place() {
    for (name, bytes, _) in files() {
        // A few bytes may be the start of anything.
        for length in 30..bytes.trim_ascii_end().len() {
            assert!(refusal(&bytes[..length]).position().is_some(), "{name}, {length} bytes");
        }
    }
}
