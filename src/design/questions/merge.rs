//! Writing the merged geometry of layers and expressions.

use std::collections::HashSet;
use std::io::Write;

use crate::Sweep;
use crate::analysis::Material;
use crate::layout::WarningKind;
use crate::tech::values::choice;
use anyhow::{Context, bail, ensure};

use crate::cli::args::MergeArgs;
use crate::cli::args::values::{GEOMETRY_FORMATS, layer_number};
use crate::cli::output::{Column, Findings, Row};
use crate::cli::progress::Progress;
use crate::design::job::{Job, LayerFigures, identity};
use crate::design::write::geometry::{Csv, Gdsii, GeoJson, GeometryFormat, GeometryWriter, Target};

pub fn run<'a>(args: &'a MergeArgs, job: &mut Job<'a>) -> anyhow::Result<Findings<'static>> {
    let ending = args.output.extension().unwrap_or_default().to_string_lossy();
    let format = choice(GEOMETRY_FORMATS, &ending)
        .map_err(anyhow::Error::msg)
        .context("the output's extension tells its format")?;
    let top = job.top()?;
    let mut materials = job.materials()?;
    let mut names = HashSet::new();
    materials.retain(|material| names.insert(material.name().to_string()));
    let is_gdsii = format == GeometryFormat::Gdsii;
    ensure!(
        is_gdsii || args.numbers.is_empty(),
        "--as numbers the layers of GDSII; other formats have their names"
    );
    let numbers = if is_gdsii {
        numbers(&materials, &args.numbers, job)?
    } else {
        vec![[0; 2]; materials.len()]
    };
    if is_gdsii && job.scale.microns.is_none() {
        job.warnings
            .add(WarningKind::Unit, "the file has no unit, so its numbers are written as µm");
    }

    let scale = job.scale.clone();
    let mut rows = Vec::new();
    job.save(&args.output, |out: &mut dyn Write| {
        let mut writer: Box<dyn GeometryWriter> = match format {
            GeometryFormat::Gdsii => Box::new(Gdsii::begin(out, top.name(), &scale)?),
            GeometryFormat::GeoJson => Box::new(GeoJson::begin(out, &scale)?),
            GeometryFormat::Csv => Box::new(Csv::begin(out, &scale)?),
        };
        rows = write_all(materials, &numbers, &mut *writer)?;
        writer.finish()
    })?;
    let numbered = rows.into_iter().zip(numbers).map(|((identity, count), [layer, datatype])| {
        let number = is_gdsii.then(|| format!("{layer}/{datatype}"));
        (identity, Row::new([count.into(), number.as_deref().into()]))
    });
    job.findings(&[Column::count("polygons"), Column::text("written_as").optional()], numbered)
}

/// Gives the number of polygons that each material has.
fn write_all(
    materials: Vec<Material<'_>>,
    numbers: &[[u16; 2]],
    writer: &mut dyn GeometryWriter,
) -> anyhow::Result<Vec<LayerFigures<u64>>> {
    let progress = Progress::new();
    let total = materials.iter().map(|material| material.shape_count() as f64).sum::<f64>();
    let mut rows = Vec::new();
    for (material, &number) in materials.into_iter().zip(numbers) {
        let weight = material.shape_count() as f64 / total.max(1.0);
        let advance = |share| progress.advance(share * weight);
        let material = material.on_progress(&advance);
        writer.begin_layer(Target { name: material.name(), number });
        let mut count = 0;
        material.merge(writer.form(), &Sweep::new(), |rings| {
            count += 1;
            writer.polygon(rings)
        })?;
        rows.push((identity(&material), count));
    }
    Ok(rows)
}

/// The number in GDSII of each material. A chosen number without a layer goes to the next material
/// that has none of its own, or to the next of all if there is one for each. The rest keep their own,
/// or get the first that are unused.
fn numbers(
    materials: &[Material<'_>],
    chosen: &[(Option<String>, [u16; 2])],
    job: &Job<'_>,
) -> anyhow::Result<Vec<[u16; 2]>> {
    const FIRST_UNUSED: u16 = 1000;
    let number_of = |name: &str| {
        let [layer, datatype] = job.layout.number_of(name)?.map(u16::try_from);
        Some([layer.ok()?, datatype.ok()?])
    };
    let number_of = |name: &str| layer_number(name).ok().or_else(|| number_of(name));
    let mut given = vec![None; materials.len()];
    for (layer, number) in chosen.iter().filter_map(|(layer, it)| Some((layer.as_deref()?, *it))) {
        let is_named = |it: &Material<'_>| it.name() == layer;
        let is_same =
            |it: &Material<'_>| number_of(layer).is_some_and(|n| number_of(it.name()) == Some(n));
        let place =
            materials.iter().position(is_named).or_else(|| materials.iter().position(is_same));
        let place = place.with_context(|| format!("--as names {layer}, which is not merged"))?;
        ensure!(given[place].replace(number).is_none(), "--as names {layer} twice");
    }
    let in_turn: Vec<_> = chosen.iter().filter(|it| it.0.is_none()).map(|it| it.1).collect();
    let is_for_all = in_turn.len() == given.iter().filter(|number| number.is_none()).count();
    // A table may have layers named both 1 and 1/0.
    let mut taken = HashSet::new();
    let own = materials.iter().zip(&given).map(|(material, given)| {
        number_of(material.name())
            .filter(|&own| given.is_none() && !is_for_all && taken.insert(own))
    });
    let own: Vec<_> = own.zip(&given).map(|(own, given)| given.or(own)).collect();
    if let Some((_, [layer, datatype])) = chosen.iter().find(|it| !taken.insert(it.1)) {
        bail!("--as {layer}/{datatype} would put two layers on one number; merge their union");
    }
    let lacking = own.iter().filter(|number| number.is_none()).count();
    ensure!(
        in_turn.len() <= lacking,
        "--as is given {} times, but {lacking} of {} layers have no number of their own; give it \
         once for each layer, or as OLD=NEW",
        in_turn.len(),
        materials.len()
    );
    let in_layout = job.layout.layer_names().filter_map(number_of);
    let used: HashSet<u16> = in_layout
        .chain(own.iter().flatten().chain(&in_turn).copied())
        .map(|[layer, _]| layer)
        .collect();
    let unused =
        (FIRST_UNUSED..=u16::MAX).filter(|layer| !used.contains(layer)).map(|layer| [layer, 0]);
    let mut others = in_turn.into_iter().chain(unused);
    let numbers = own.into_iter().map(|number| number.or_else(|| others.next()));
    numbers.collect::<Option<_>>().context("GDSII has too few layer numbers for all layers")
}
