//! Which layers a report shows, and what its views of density and nets say.

use std::collections::HashSet;

use roxmltree::Document;

use crate::support::*;

/// The colour and the text of each sign in the key, from the top.
fn legend(svg: &str) -> Vec<(String, String)> {
    let document = Document::parse(svg).unwrap();
    let is_placed = |node: &roxmltree::Node| {
        node.attribute("transform").is_some_and(|it| it.starts_with("translate"))
    };
    let sign = |node: roxmltree::Node| {
        let colour = node.first_element_child()?.attribute("fill")?;
        Some((colour.into(), node.next_sibling_element()?.text()?.trim().into()))
    };
    document.descendants().filter(is_placed).filter_map(sign).collect()
}

fn names(legend: &[(String, String)]) -> Vec<&str> {
    legend.iter().map(|(_, name)| &**name).collect()
}

/// Wires on two metals, with their pins, a marker around the first, a boundary and a well.
fn routed() -> String {
    let wires = (0..40).map(|track| {
        let at = 10 * track;
        format!(
            "68/20 0 {at} 400 2\n68/16 0 {at} 400 2\n69/20 {at} 0 2 400\n122/16 {at} {at} 1 1\n"
        )
    });
    let rest = "235/4 0 0 400 500\n81/4 0 0 400 400\n64/20 0 0 400 100\n";
    format!("layer x y w h\n{}{rest}", wires.collect::<String>())
}

#[test]
fn the_map_shows_the_circuit_and_a_table_the_rest() {
    let plain = run("report - -o -", routed()).out;
    assert_eq!(names(&legend(&plain)), ["69/20", "68/20"]);
    assert_mentions(texts(&plain), &["Other layers", "235/4", "68/16"]);

    let named = legend(&run("report - -o - --tech sky130", routed()).out);
    assert_eq!(names(&named), ["met2 (69/20)", "met1 (68/20)", "nwell (64/20)"]);
    assert_eq!(named[1].0, "#2257e0");

    let chosen = legend(&run("report - -o - --layer 235/4 --layer 68/16", routed()).out);
    assert_eq!(names(&chosen), ["68/16", "235/4"]);
}

#[test]
fn fill_is_drawn_in_a_paler_shade_of_its_layer() {
    let table = "layer x y w h\n65/20 0 0 1 9\n68/20 2 0 1 9\n69/20 4 0 1 9\n\
        23/28 5 0 1 1\n36/28 6 0 2 2\n59/28 9 9 1 1\n";
    let svg = run("report - -o - --tech sky130", table).out;
    let key = legend(&svg);
    let fills = ["met5.fill (59/28)", "met1.fill (36/28)", "fom.fill (23/28)"];
    assert_eq!(names(&key)[3..], fills);
    assert_eq!([&key[1].0, &key[4].0], ["#2257e0", "#b6c7f5"]);
    assert_mentions(texts(&svg), &["9.00% covered, 4.00% fill", "9.00% covered, 1.00% fill"]);
    assert_eq!(legend(&run("report - -o - --tech sky130 --layer met1", table).out).len(), 1);
    let keep_out = "layer x y w h\n8/0 0 0 1 9\n8/22 2 0 1 1\n8/23 4 0 1 1\n";
    let key = legend(&run("report - -o - --tech ihp-sg13g2", keep_out).out);
    assert_eq!(names(&key), ["Metal1 (8/0)", "Metal1.filler (8/22)"]);
}

#[test]
fn maps_have_axes_with_round_coordinates() {
    // CIF counts in hundredths of a µm: the box reaches from (-0.25, 1000) to (0.75, 1000.3).
    let cif = "L M; B 100 30 25 100015; E";
    for view in ["layers", "components", "clique", "density"] {
        let svg = run(&format!("report - -o - --view {view}"), cif).out;
        let document = Document::parse(&svg).unwrap();
        let ticks = |is_turned: bool| {
            let numbers =
                document.descendants().filter(|it| it.attribute("font-size") == Some("11"));
            let numbers = numbers.filter(|it| it.has_attribute("transform") == is_turned);
            numbers.map(|it| it.text().unwrap().trim()).collect::<Vec<_>>().join(" ")
        };
        assert_eq!(ticks(false), "-0.2 -0.1 0.0 0.1 0.2 0.3 0.4 0.5 0.6 0.7 µm");
        assert_eq!(ticks(true), "1000.0 1000.1 1000.2 1000.3");
    }
}

#[test]
fn swapped_cells_do_not_crowd_a_deleted_via_out_of_the_close_ups() {
    let wires = "layer x y w h\nm1 0 5000 9000 10\nm2 4000 0 10 9000\n";
    let cell = |x: u32| {
        (0..9).map(move |at| format!("a {} 0 5 90\nb {x} {} 90 4\n", x + 10 * at, 10 * at))
    };
    for (cells, close_ups) in [(1, 2), (20, 12)] {
        let cells: String = (0..cells).map(|at| 400 * at).flat_map(cell).collect();
        let old = format!("{wires}{cells}via 4003 5003 4 4\n");
        let folder = Folder::with(&[("old.txt", &old), ("new.txt", wires)]);
        let svg = folder.run("diff old.txt new.txt -o -").out;
        assert_eq!(svg.matches("<image").count(), 1 + close_ups);
        let via = "4 × 4 at (4003, 5003); in grey: m1, m2";
        assert_mentions(texts(&svg), &["1. a, b", "90 × 90 at (0, 0)", "2. via: 16", via]);
    }
}

#[test]
fn one_layer_without_a_name_does_not_push_out_the_named() {
    let wires =
        |layer: u32| (0..9).map(move |at| format!("{layer}/0 {} {} 90 1\n", 99 * layer, 3 * at));
    let table = "layer x y w h\n".to_string() + &(1..=9).flat_map(wires).collect::<String>();
    let map: String = (1..=8).map(|layer| format!("m{layer} drawing {layer} 0\n")).collect();
    let folder = Folder::with(&[("wires.txt", &table), ("layers.map", &map)]);
    assert_eq!(legend(&folder.run("report wires.txt --tech layers.map -o -").out).len(), 9);
}

#[test]
fn no_two_layers_of_a_legend_share_a_colour() {
    let layers = || (1..=24).map(|layer| format!("{layer}/0"));
    let table: String =
        layers().zip(0..).map(|(layer, x)| format!("{layer} {x} 0 1 9\n")).collect();
    let entry = |layer: String| {
        format!(
            "<properties><fill-color>#ffffff</fill-color><source>m{} {layer}</source></properties>",
            layer.replace('/', "_")
        )
    };
    let entries: String = layers().map(entry).collect();
    let folder = Folder::with(&[
        ("t.txt", &format!("layer x y w h\n{table}")),
        ("white.lyp", &format!("<layer-properties>{entries}</layer-properties>")),
    ]);
    let chosen: String = layers().map(|layer| format!(" --layer {layer}")).collect();
    for tech in ["", " --tech white.lyp"] {
        let legend = legend(&folder.run(&format!("report t.txt -o -{tech}{chosen}")).out);
        let colours: HashSet<_> = legend.iter().map(|(colour, _)| &**colour).collect();
        assert!(colours.len() == 24 && !colours.contains("#ffffff"), "{legend:?}");
    }
}

#[test]
fn the_density_view_states_its_rules_region_warnings_and_remedy() {
    let rules =
        "version = 1\nregion = 'die'\n[[material]]\nname = 'M'\nlayers = 'm + gone'\nmin = 30
        window = { size = 50, min = 10 }";
    let folder = Folder::with(&[
        ("mine.toml", rules),
        ("t.txt", "layer x y w h\nm 0 0 50 50\ndie 0 0 100 100\n"),
    ]);
    let checked = folder.run("report t.txt --rules mine.toml -o -");
    assert_eq!(checked.code, 1);
    assert_mentions(
        texts(&checked.out),
        &[
            "mine.toml",
            "what die covers",
            "no shapes on layer gone",
            "add 500",
            "add 250",
            "worst window:",
            "3 of 4",
            "squares of 2.",
            "2 × 2 at (48, 48): 100.00%",
            "2 × 2 at (50, 48): 0.00%",
        ],
    );
    let without_windows = texts(&folder.run("report t.txt --layer m --min 30 -o -").out);
    assert!(without_windows.contains("add 500") && !without_windows.contains("Windows"));
    assert!(without_windows.contains("whole region:") && !without_windows.contains("window:"));
}

#[test]
fn a_report_takes_nets() {
    let table = "layer x y w h\n68/20 0 4 10 1\n69/20 4 0 1 10\n68/44 4 4 1 1\n68/20 0 8 2 1\n";
    for flags in ["--tech sky130 --nets", "--connect 68/20,68/44 --connect 68/44,69/20"] {
        let svg = run(&format!("report - -o - {flags}"), table).out;
        assert_eq!(names(&legend(&svg)), ["net 1", "net 2"]);
        assert_mentions(texts(&svg), &["2 nets on 3 layers", "2 × 1 at (0, 8)"]);
    }
    run("report - -o - --tech sky130 --nets --view clique", table)
        .assert_fails(&["--view components"]);
}
