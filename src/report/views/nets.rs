//! Nets: the largest in colours of their own, over all others in grey.

use super::components::how_joined;
use crate::analysis::{AnalysisError, Component, Nets};
use crate::report::dimensions::MAP_SIDE;
use crate::report::figure::{Illustration, Panel};
use crate::report::key::{KeyEntry, swatch};
use crate::report::map::Map;
use crate::report::palette::{GREY, SERIES};
use crate::report::raster::{Raster, strengthened};
use crate::report::scene::Scene;
use crate::report::table::{Cell, Table};
use crate::report::units::{count, counted};

pub(crate) fn figure(scene: &Scene<'_>, nets: &Nets<'_>) -> Result<Illustration, AnalysisError> {
    let map = Map::fitting(scene.frame, MAP_SIDE);
    let raster = Raster::over(map);
    let (found, areas) = nets.survey(SERIES.len(), raster.bins(), &scene.sweep)?;
    let largest = found.largest();
    let shares: Vec<_> = areas.iter().map(|areas| strengthened(&raster.shares(areas))).collect();
    // The supplies reach everywhere, so they are paler, and lie below the others.
    let opacity = |shares: &[u8]| {
        let reached = shares.iter().filter(|&&share| share > 0).count();
        if 20 * reached > shares.len() && found.count() > 100 { 0.5 } else { 1.0 }
    };
    let coloured = SERIES.into_iter().zip(&shares[..largest.len()]);
    let coats = coloured.map(|(colour, shares)| (colour, opacity(shares), &shares[..]));
    let content =
        raster.painted([(GREY, 0.4, &shares[largest.len()][..])].into_iter().chain(coats));

    let others = found.count() - largest.len() as u64;
    let signs = SERIES.into_iter().zip(1..=largest.len());
    let signs = signs.map(|(colour, rank)| (swatch(colour), format!("net {rank}")));
    let grey = (others > 0).then(|| (swatch(GREY), counted(others, "other net")));
    let names: Vec<_> = nets
        .layer_names()
        .iter()
        .map(|layer| scene.layout.name_of(layer).unwrap_or(layer))
        .collect();
    Ok(Illustration {
        heading: format!(
            "{} on {}",
            counted(found.count(), "net"),
            counted(names.len() as u64, "layer")
        ),
        caption: "The largest nets have colours of their own, on whichever layer they run.".into(),
        panels: vec![Panel::new(map, content)],
        key: vec![
            KeyEntry::Signs(signs.chain(grey).collect()),
            KeyEntry::Heading("Layers".into()),
            KeyEntry::Note(names.join(", ")),
            KeyEntry::Note(how_joined(scene) + " Connected layers are joined where they overlap."),
        ],
        tables: vec![table(scene, largest, &names)],
        ..Illustration::default()
    })
}

fn table(scene: &Scene<'_>, largest: &[Component], layers: &[&str]) -> Table {
    let areas = scene.units.areas_in_line(largest.iter().map(|net| net.size().area().to_f64()));
    let row = |(index, (net, area)): (usize, (&Component, String))| {
        let mostly = net.sizes_by_layer().iter().max_by_key(|(_, size)| size.area());
        vec![
            Cell::Swatch(SERIES[index], format!("net {}", index + 1)),
            Cell::Text(count(net.shape_count())),
            Cell::Text(area),
            Cell::Text(count(net.sizes_by_layer().len() as u64)),
            Cell::Text(mostly.map_or("", |&(layer, _)| layers[layer]).into()),
            Cell::Text(scene.units.place(net.bounds())),
        ]
    };
    let area = scene.units.named("Area".into(), " (µm²)");
    Table {
        heading: "The largest nets",
        columns: ["Net", "Shapes", &area, "Layers", "Most on", "Box"].map(String::from).into(),
        rows: largest.iter().zip(areas).enumerate().map(row).collect(),
        note: "The area of a net is summed over its layers.".into(),
        is_folded: false,
    }
}
