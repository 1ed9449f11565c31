use std::collections::HashSet;
use std::io::Write;
use std::path::Path;

use anyhow::{Context, bail, ensure};
use geo_types::{LineString, MultiPolygon, Polygon};

use super::LayerCounts;
use crate::analysis::{Material, MergedForm};
use crate::design::job::{Job, total_shapes};
use crate::design::words::{GEOMETRY_FORMATS, choice, layer_number, renumbering};
use crate::design::write::geometry::Target;
use crate::design::{Error, Findings, GeometryFormat, Query};
use crate::layout::WarningKind;
use crate::layout::scale::Scale;

record! {
    /// A layer whose merged polygons were written.
    LayerMerge: LayerCounts {
        /// How many polygons, or in CSV rectangles, were written.
        polygons: u64,
        /// The layer and datatype in GDSII.
        written_as: Option<String> => optional(),
    }
}

/// The materials to write, each with its number if the format is GDSII.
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
    ///
    /// `numbers`, which messages call `as`, are for GDSII. One such as `100/0` goes to the next layer
    /// that has none of its own, or to the next of all if each is given one. `met1=100/0` names its layer.
    pub fn merge(
        &self,
        output: impl AsRef<Path>,
        numbers: &[&str],
    ) -> Result<Findings<LayerMerge>, Error> {
        let output = output.as_ref();
        self.streamed_out().ask(&[], |job| {
            let ending = output.extension().unwrap_or_default().to_string_lossy();
            let format = choice(GEOMETRY_FORMATS, &ending).map_err(anyhow::Error::msg);
            let format = format.context("the output's extension tells its format")?;
            let layers = numbered(job, format, numbers)?;
            let rows = job.save(output, |job, out| write(job, format, layers, out))?;
            Ok(job.findings(job.top()?.name(), rows.unwrap_or_default()))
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
            let layers = numbered(job, format, numbers)?;
            job.check_warnings()?;
            Ok(job.findings(job.top()?.name(), write(job, format, layers, &mut out)?))
        })
    }

    fn streamed_out(&self) -> Self {
        let mut query = self.clone();
        query.design.stream_out();
        query
    }
}

fn numbered<'a>(
    job: &mut Job<'a>,
    format: GeometryFormat,
    chosen: &[&str],
) -> anyhow::Result<Numbered<'a>> {
    let mut materials = job.materials()?;
    let mut names = HashSet::new();
    materials.retain(|material| names.insert(material.name().to_string()));
    if format != GeometryFormat::Gdsii {
        ensure!(
            chosen.is_empty(),
            "`as` numbers the layers of GDSII; other formats have their names"
        );
        return Ok(materials.into_iter().map(|material| (material, None)).collect());
    }
    let chosen = chosen.iter().map(|text| renumbering(text)).collect::<Result<Vec<_>, _>>();
    let numbers = numbers(&materials, &chosen.map_err(anyhow::Error::msg)?, job)?;
    if job.layout.unit().microns_per_file_unit().is_none() {
        job.warnings
            .add(WarningKind::Unit, "the file has no unit, so its numbers are written as µm");
    }
    Ok(materials.into_iter().zip(numbers.into_iter().map(Some)).collect())
}

fn write(
    job: &Job<'_>,
    format: GeometryFormat,
    layers: Numbered<'_>,
    out: &mut dyn Write,
) -> anyhow::Result<Vec<LayerMerge>> {
    let scale = Scale::new(job.layout.unit());
    let mut writer = format.begin(out, job.top()?.name(), &scale)?;
    let total = total_shapes(layers.iter().map(|layer| &layer.0));
    let mut rows = Vec::new();
    for (material, number) in layers {
        let (base, mut polygons) = (job.counts(&material), 0);
        writer.begin_layer(Target { name: material.name(), number: number.unwrap_or_default() });
        job.with_progress(material, total, |material| {
            material.merge(writer.form(), &job.query.sweep, |rings| {
                polygons += 1;
                writer.polygon(rings)
            })
        })?;
        let written_as = number.map(|[layer, datatype]| format!("{layer}/{datatype}"));
        rows.push(LayerMerge { base, polygons, written_as });
    }
    writer.finish()?;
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
