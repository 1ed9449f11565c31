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
            "3 of 4",
            "squares of 2.",
            "2 × 2 at (48, 48): 100.00%",
            "2 × 2 at (50, 48): 0.00%",
        ],
    );
    let without_windows = texts(&folder.run("report t.txt --layer m --min 30 -o -").out);
    assert!(without_windows.contains("add 500") && !without_windows.contains("Windows"));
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
