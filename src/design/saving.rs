//! The files that a question writes. All are put in place together, once it has succeeded.

use std::collections::BTreeSet;
use std::io::{BufWriter, Write};
use std::path::Path;

use anyhow::Context;
use flate2::Compression;
use flate2::write::GzEncoder;

use super::GeometryFormat;
use super::error::Stopped;
use super::job::Job;
use super::words::{GEOMETRY_FORMATS, choice};
use super::write::file::{ending_of, is_gzipped};
use super::write::geometry::{GeometryWriter, Output};
use super::write::markers::{Category, DEFAULT_CAP, Marked, write_markers};
use crate::layout::WarningKind;
use crate::layout::scale::Scale;

/// On GDSII, gzip's default level of 6 is much slower than this one, and gains little.
const GZIP_LEVEL: u32 = 3;

/// The format of geometry that a file's name asks for.
pub(super) fn geometry_format(path: &Path) -> anyhow::Result<GeometryFormat> {
    let format = choice(GEOMETRY_FORMATS, &ending_of(path)).map_err(anyhow::Error::msg);
    format.context("the output's extension tells its format")
}

impl Job<'_> {
    /// Stops a strict query that has a warning of a kind that it does not allow.
    pub fn check_warnings(&self) -> anyhow::Result<()> {
        let Some(allowed) = &self.query.allowed else { return Ok(()) };
        let refused = self.warnings.iter().filter(|(kind, _)| !allowed.contains(kind));
        let refused: BTreeSet<_> = refused.map(|(kind, _)| kind.to_string()).collect();
        if refused.is_empty() {
            return Ok(());
        }
        let kinds = Vec::from_iter(refused).join(",");
        Err(Stopped::Strict { kinds, warnings: self.warnings.clone() }.into())
    }

    pub fn save<T>(
        &mut self,
        path: &Path,
        write: impl FnOnce(&Self, &mut dyn Write) -> anyhow::Result<T>,
    ) -> anyhow::Result<Option<T>> {
        // A pipe cannot take back what it was given, so the warnings are judged first.
        self.check_warnings()?;
        let (mut drafts, mut written) = (std::mem::take(&mut self.drafts), None);
        drafts.write(path, |out| write(self, out).map(|it| written = Some(it)))?;
        self.drafts = drafts;
        Ok(written)
    }

    /// Saves the geometry that `add` gives to the writer, with gzip if the file's name ends in `.gz`.
    pub fn save_geometry<T>(
        &mut self,
        path: &Path,
        output: &Output<'_>,
        add: impl FnOnce(&Self, &mut dyn GeometryWriter) -> anyhow::Result<T>,
    ) -> anyhow::Result<Option<T>> {
        self.warn_if_unitless(output.format);
        let scale = Scale::new(self.layout.unit());
        self.save(path, |job, out| {
            if !is_gzipped(path) {
                return output.write(out, &scale, |writer| add(job, writer));
            }
            let mut gzip = BufWriter::new(GzEncoder::new(out, Compression::new(GZIP_LEVEL)));
            let added = output.write(&mut gzip, &scale, |writer| add(job, writer))?;
            gzip.into_inner().map_err(|error| error.into_error())?.finish()?;
            Ok(added)
        })
    }

    /// A layout file must have a unit.
    pub fn warn_if_unitless(&mut self, format: GeometryFormat) {
        if format.is_layout() && self.layout.unit().microns_per_file_unit().is_none() {
            let assumed = "the file has no unit, so its numbers are written as µm";
            self.warnings.add(WarningKind::Unit, assumed);
        }
    }

    #[cfg(feature = "report")]
    pub fn save_picture(
        &mut self,
        path: &Path,
        picture: &crate::report::Picture,
    ) -> anyhow::Result<()> {
        self.drafts.require_ending(path, "svg", "SVG")?;
        if super::write::file::has_ending(path, "png jpg pdf") {
            let misleading = format!("{} will hold SVG, whatever its name says", path.display());
            self.warnings.add(WarningKind::Output, misleading);
        }
        self.save(path, |_, out| Ok(out.write_all(picture.svg().as_bytes())?)).map(drop)
    }

    /// How many markers a layer may have, which is none unless they are to be saved.
    pub fn markers_wanted(&self) -> usize {
        let most =
            self.query.max_markers.map_or(DEFAULT_CAP, |it| it.try_into().unwrap_or(usize::MAX));
        self.query.markers.as_ref().map_or(0, |_| most)
    }

    /// Saves the markers of the rows, if the query asks for that.
    pub fn mark(&mut self, top: Option<&str>, rows: &[impl Marked]) -> anyhow::Result<()> {
        self.save_markers(top, self.categories(rows)?)
    }

    /// The category of each row, or none unless markers are to be saved.
    pub fn categories(&self, rows: &[impl Marked]) -> anyhow::Result<Vec<Category>> {
        let rows = rows.iter().filter(|_| self.query.markers.is_some());
        rows.map(|row| row.category(self.markers_wanted())).collect()
    }

    pub fn save_markers(
        &mut self,
        top: Option<&str>,
        categories: Vec<Category>,
    ) -> anyhow::Result<()> {
        let Some(path) = &self.query.markers else { return Ok(()) };
        self.drafts.require_ending(path, "lyrdb", "markers")?;
        let capped = categories.iter().filter(|category| category.is_capped());
        let capped: Vec<_> = capped
            .map(|Category { name, total, sheet, .. }| {
                format!("{} of {total} on {name}", sheet.rows.len())
            })
            .collect();
        if !capped.is_empty() {
            let warning =
                format!("the markers reach their cap (`max_markers`): {}", capped.join(", "));
            self.warnings.add(WarningKind::Output, warning);
        }
        self.save(path, |_, out| Ok(write_markers(top, &categories, out)?)).map(drop)
    }
}
