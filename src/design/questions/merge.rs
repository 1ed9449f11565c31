use std::collections::HashSet;
use std::io::Write;
use std::path::Path;

use anyhow::{Context, bail, ensure};
use geo_types::{LineString, MultiPolygon, Polygon};

use super::LayerCounts;
use crate::analysis::{Material, MergedForm};
use crate::design::job::{Job, total_shapes};
use crate::design::saving::geometry_format;
use crate::design::words::{layer_number, renumbering};
use crate::design::write::geometry::{GeometryWriter, Host, Output, Target};
use crate::design::{Error, Findings, GeometryFormat, Query};
use crate::format::gdsii::Library;
use crate::layout::scale::Scale;

record! {
    /// A layer whose merged polygons were written.
    LayerMerge: LayerCounts {
        /// How many polygons, or in CSV rectangles, were written.
        polygons: u64,
        /// The layer and datatype in GDSII or OASIS.
        written_as: Option<String> => optional(),
    }
}

/// The materials to write, each with its number if the format is GDSII or OASIS.
type Numbered<'a> = Vec<(Material<'a>, Option<[u16; 2]>)>;

impl Query {
    /// The merged polygons of each layer with their holes, in steps of the [grid](Findings::unit).
    pub fn polygons(&self) -> Result<Findings<MultiPolygon<i64>>, Error> {
        self.streamed_out().ask(&[], |job| {
            let materials = job.materials()?;
            let rows = job.measure_each(materials, |material, _| {
                let mut polygons = Vec::new();
                material.merge(MergedForm::Rings, &self.sweep, |rings| {
                    let ring = |ring: &&[[i64; 2]]| ring.iter().copied().collect::<LineString<_>>();
                    polygons
                        .push(Polygon::new(ring(&rings[0]), rings[1..].iter().map(ring).collect()));
                    anyhow::Ok(())
                })?;
                Ok(MultiPolygon(polygons))
            })?;
            Ok(job.findings(job.top()?.name(), rows))
        })
    }

    /// Saves the merged polygons of each layer, in the format that the file's extension tells.
    /// A further `.gz` compresses the file.
    ///
    /// `numbers`, which messages call `as`, are for GDSII and OASIS. One such as `100/0` goes to the next layer
    /// that has none of its own, or to the next of all if each is given one. `met1=100/0` names its layer.
    pub fn merge(
        &self,
        output: impl AsRef<Path>,
        numbers: &[&str],
    ) -> Result<Findings<LayerMerge>, Error> {
        self.streamed_out().ask(&[], |job| save(job, output.as_ref(), numbers, None))
    }

    /// Does what [`merge`](Self::merge) does, but saves a copy of the GDSII file `into` that has the
    /// polygons in a new cell. Every record of that file is carried over. The new cell is placed in
    /// the cell that is named like the query's top cell, or else in the only top cell.
    pub fn merge_into(
        &self,
        into: impl AsRef<Path>,
        output: impl AsRef<Path>,
        numbers: &[&str],
    ) -> Result<Findings<LayerMerge>, Error> {
        let (into, mut query) = (into.as_ref(), self.streamed_out());
        query.design.inputs.push(into.into());
        query.ask(&[], |job| {
            ensure!(
                geometry_format(output.as_ref())? == GeometryFormat::Gdsii,
                "`into` carries a GDSII file over, so the output must be .gds or .gds.gz"
            );
            let (top, scale) = (job.top()?.name(), Scale::new(job.layout.unit()));
            let library = Library::read(into, &self.design.options)?;
            let library = library.context("only GDSII can be carried over whole");
            let host = library.and_then(|library| Host::new(library, top, &scale));
            let host = host.with_context(|| format!("`into` names {}", into.display()))?;
            save(job, output.as_ref(), numbers, Some(&host))
        })
    }

    /// Does what [`merge`](Self::merge) does, into any writer.
    pub fn write_polygons(
        &self,
        format: GeometryFormat,
        numbers: &[&str],
        mut out: impl Write,
    ) -> Result<Findings<LayerMerge>, Error> {
        self.streamed_out().ask(&[], |job| {
            let layers = numbered(job, format, numbers, None)?;
            job.warn_if_unitless(format);
            job.check_warnings()?;
            let (cell, scale) = (job.top()?.name(), Scale::new(job.layout.unit()));
            let output = Output { format, cell, host: None };
            let rows = output.write(&mut out, &scale, |writer| write(job, layers, writer))?;
            Ok(job.findings(cell, rows))
        })
    }

    pub(super) fn streamed_out(&self) -> Self {
        let mut query = self.clone();
        query.design.stream_out();
        query
    }
}

fn save(
    job: &mut Job<'_>,
    path: &Path,
    numbers: &[&str],
    host: Option<&Host>,
) -> anyhow::Result<Findings<LayerMerge>> {
    let (format, top) = (geometry_format(path)?, job.top()?.name());
    let layers = numbered(job, format, numbers, host)?;
    let new_cell = host.map(|host| host.unused_name("MERGED"));
    let output = Output { format, cell: new_cell.as_deref().or(top), host };
    let rows = job.save_geometry(path, &output, |job, writer| write(job, layers, writer))?;
    Ok(job.findings(top, rows.unwrap_or_default()))
}

/// Saves materials that have been measured already, each under its own number.
pub(super) fn save_materials(
    job: &mut Job<'_>,
    path: &Path,
    cell: Option<&str>,
    materials: &[&Material<'_>],
) -> anyhow::Result<()> {
    let output = Output { format: geometry_format(path)?, cell, host: None };
    let numbers = numbers(materials, &[], job, None)?;
    let saved = job.save_geometry(path, &output, |job, writer| {
        let mut layers = materials.iter().zip(numbers);
        layers
            .try_for_each(|(material, number)| write_layer(job, material, number, writer).map(drop))
    });
    saved.map(drop)
}

fn numbered<'a>(
    job: &mut Job<'a>,
    format: GeometryFormat,
    chosen: &[&str],
    host: Option<&Host>,
) -> anyhow::Result<Numbered<'a>> {
    let mut materials = job.materials()?;
    let mut names = HashSet::new();
    materials.retain(|material| names.insert(material.name().to_string()));
    if !format.is_layout() {
        ensure!(
            chosen.is_empty(),
            "`as` numbers the layers of GDSII and OASIS; other formats have their names"
        );
        return Ok(materials.into_iter().map(|material| (material, None)).collect());
    }
    let chosen = chosen.iter().map(|text| renumbering(text)).collect::<Result<Vec<_>, _>>();
    let chosen = chosen.map_err(anyhow::Error::msg)?;
    let numbers = numbers(&Vec::from_iter(&materials), &chosen, job, host)?;
    Ok(materials.into_iter().zip(numbers.into_iter().map(Some)).collect())
}

fn write(
    job: &Job<'_>,
    layers: Numbered<'_>,
    writer: &mut dyn GeometryWriter,
) -> anyhow::Result<Vec<LayerMerge>> {
    let total = total_shapes(layers.iter().map(|layer| &layer.0));
    let mut rows = Vec::new();
    for (material, number) in layers {
        let base = job.counts(&material);
        let polygons = job.with_progress(material, total, |material| {
            write_layer(job, material, number.unwrap_or_default(), writer)
        })?;
        let written_as = number.map(|[layer, datatype]| format!("{layer}/{datatype}"));
        rows.push(LayerMerge { base, polygons, written_as });
    }
    Ok(rows)
}

/// Returns the number of polygons.
fn write_layer(
    job: &Job<'_>,
    material: &Material<'_>,
    number: [u16; 2],
    writer: &mut dyn GeometryWriter,
) -> anyhow::Result<u64> {
    let mut polygons = 0;
    writer.begin_layer(Target { name: material.name(), number });
    material.merge(writer.form(), &job.query.sweep, |rings| {
        polygons += 1;
        writer.polygon(rings)
    })?;
    Ok(polygons)
}

/// The number in GDSII of each material. A chosen number without a layer goes to the next material
/// that has none of its own, or to the next of all if there is one for each. The rest keep their own,
/// or get the first that are unused, also by any `host`.
fn numbers(
    materials: &[&Material<'_>],
    chosen: &[(Option<String>, [u16; 2])],
    job: &Job<'_>,
    host: Option<&Host>,
) -> anyhow::Result<Vec<[u16; 2]>> {
    const FIRST_UNUSED: u16 = 1000;
    let number_of = |name: &str| {
        let [layer, datatype] = job.layout.number_of(name)?.map(u16::try_from);
        Some([layer.ok()?, datatype.ok()?])
    };
    let number_of = |name: &str| layer_number(name).ok().or_else(|| number_of(name));
    let mut given = vec![None; materials.len()];
    for (layer, number) in chosen.iter().filter_map(|(layer, it)| Some((layer.as_deref()?, *it))) {
        let is_named = |it: &&Material<'_>| it.name() == layer;
        let is_same =
            |it: &&Material<'_>| number_of(layer).is_some_and(|n| number_of(it.name()) == Some(n));
        let place =
            materials.iter().position(is_named).or_else(|| materials.iter().position(is_same));
        let place = place.with_context(|| format!("`as` names {layer}, which is not merged"))?;
        ensure!(given[place].replace(number).is_none(), "`as` names {layer} twice");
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
        bail!("`as={layer}/{datatype}` would put two layers on one number; merge their union");
    }
    let lacking = own.iter().filter(|number| number.is_none()).count();
    ensure!(
        in_turn.len() <= lacking,
        "`as` is given {} times, but {lacking} of {} layers have no number of their own; give it \
         once for each layer, or as OLD=NEW",
        in_turn.len(),
        materials.len()
    );
    let in_layout = job.layout.layer_names().filter_map(number_of);
    let used: HashSet<u32> = in_layout
        .chain(own.iter().flatten().chain(&in_turn).copied())
        .map(|[layer, _]| layer.into())
        .chain(host.iter().flat_map(|host| host.library.layers.iter().copied()))
        .collect();
    let unused = (FIRST_UNUSED..=u16::MAX)
        .filter(|&layer| !used.contains(&layer.into()))
        .map(|layer| [layer, 0]);
    let mut others = in_turn.into_iter().chain(unused);
    let numbers = own.into_iter().map(|number| number.or_else(|| others.next()));
    numbers.collect::<Option<_>>().context("GDSII has too few layer numbers for all layers")
}
