//! The files that a command writes. All are put in place together, once it has succeeded.

use std::collections::BTreeSet;
use std::io::Write;
use std::path::Path;

use crate::layout::WarningKind;
use crate::report::Picture;
use anyhow::{bail, ensure};

use super::job::Job;
use crate::cli::args::MarkerFlags;
use crate::cli::input;
use crate::cli::output::markers::{Category, Markers};
use crate::cli::output::{Column, Row};

impl<'a> Job<'a> {
    /// Tells the warnings that have not been told, and stops a strict run that has any.
    pub fn tell_warnings(&mut self) -> anyhow::Result<()> {
        let is_allowed = |kind| self.common.allow.contains(&kind);
        for (kind, warning) in self.warnings.iter().skip(self.warnings_told) {
            self.console.warn(warning, is_allowed(kind));
        }
        self.warnings_told = self.warnings.texts().len();
        let refused = self.warnings.iter().map(|(kind, _)| kind).filter(|&kind| !is_allowed(kind));
        let refused: BTreeSet<_> = refused.map(|kind| kind.to_string()).collect();
        if self.common.strict && !refused.is_empty() {
            let kinds = Vec::from_iter(refused).join(",");
            bail!("--strict makes the warnings above errors; --allow {kinds} accepts them");
        }
        Ok(())
    }

    /// `-` is standard output, which then has no figures.
    pub fn save(
        &mut self,
        path: &'a Path,
        write: impl FnOnce(&mut dyn Write) -> anyhow::Result<()>,
    ) -> anyhow::Result<()> {
        let is_input = |output| {
            self.inputs.iter().any(|input| input.canonicalize().is_ok_and(|input| input == output))
        };
        ensure!(
            !path.canonicalize().is_ok_and(is_input),
            "{} would overwrite its own input",
            path.display()
        );
        // A stream cannot take back what it was given.
        self.tell_warnings()?;
        if input::is_standard(path) {
            self.prints_figures = false;
            return self.console.print(write);
        }
        self.drafts.write(path, write)
    }

    pub fn save_picture(&mut self, path: &'a Path, picture: &Picture) -> anyhow::Result<()> {
        let is_other = |ending: &std::ffi::OsStr| {
            ["png", "jpg", "pdf"].iter().any(|other| ending.eq_ignore_ascii_case(other))
        };
        if path.extension().is_some_and(is_other) {
            self.warnings.add(
                WarningKind::Output,
                format!("{} will hold SVG, whatever its name says", path.display()),
            );
        }
        self.save(path, |out| Ok(out.write_all(picture.svg().as_bytes())?))
    }

    /// Saves markers, if they are asked for. Each category has a name, a count and its first rows.
    pub fn mark<'n>(
        &mut self,
        flags: &'a MarkerFlags,
        top: Option<&str>,
        columns: &[Column],
        categories: impl IntoIterator<Item = (&'n str, u64, impl IntoIterator<Item = Row>)>,
    ) -> anyhow::Result<()> {
        let Some(path) = &flags.markers else { return Ok(()) };
        let categories = categories.into_iter().map(|(name, total, rows)| Category {
            name: self.label_of(name),
            total,
            rows: rows.into_iter().take(flags.wanted()).collect(),
        });
        let categories: Vec<_> = categories.collect();
        let capped: Vec<_> = categories
            .iter()
            .filter(|category| category.is_capped())
            .map(|category| {
                format!("{} of {} on {}", category.rows.len(), category.total, category.name)
            })
            .collect();
        if !capped.is_empty() {
            self.warnings.add(
                WarningKind::Output,
                format!("the markers reach their cap (--max-markers): {}", capped.join(", ")),
            );
        }
        let scale = self.scale.clone();
        self.save(path, |out| Ok(Markers { scale: &scale, top, columns, categories }.write(out)?))
    }
}
