//! The files that a command writes. All are put in place together, once it has succeeded.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::io::Write;
use std::path::Path;

use crate::layout::{Layout, WarningKind};
use crate::report::Picture;
use anyhow::{bail, ensure};

use super::job::Job;
use crate::cli::args::{Common, MarkerFlags, Question};
use crate::cli::input;
use crate::cli::output::{Column, Console, Row};
use crate::design::write::markers::{Category, Markers};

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

    /// Keeps the outputs from replacing any file that is read.
    pub fn protect_inputs(&mut self, question: &Question, layouts: &[Cow<'_, Layout>]) {
        let Common { input, tech, .. } = self.common;
        let new = if let Question::Diff(args) = question { Some(&args.new) } else { None };
        let rules = question.density_flags().and_then(|flags| flags.rules.as_ref());
        let further = layouts.iter().flat_map(|layout| &layout.further_files);
        let named =
            [&input.file].into_iter().chain(new).chain(tech).chain(rules).chain(&input.lefs);
        for file in named.chain(further).filter(|file| input::is_standard(file) || file.exists()) {
            self.drafts.protect(if input::is_standard(file) {
                "/dev/stdin".as_ref()
            } else {
                file
            });
        }
    }

    /// The shell may have sent standard output to one of the run's other files.
    pub fn check_standard_output(&self) -> anyhow::Result<()> {
        let is_used = matches!(self.console, Console::Streams);
        if is_used { self.drafts.check_is_free("/dev/stdout".as_ref()) } else { Ok(()) }
    }

    /// `-` is standard output, which then has no figures.
    pub fn save(
        &mut self,
        path: &'a Path,
        write: impl FnOnce(&mut dyn Write) -> anyhow::Result<()>,
    ) -> anyhow::Result<()> {
        // A stream cannot take back what it was given.
        self.tell_warnings()?;
        if input::is_standard(path) {
            ensure!(self.prints_figures, "only one output can go to standard output");
            self.check_standard_output()?;
            self.prints_figures = false;
            return self.console.print(write);
        }
        self.drafts.write(path, write)
    }

    pub fn save_picture(&mut self, path: &'a Path, picture: &Picture) -> anyhow::Result<()> {
        require_ending(path, "svg", "SVG")?;
        if has_ending(path, "png jpg pdf") {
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
        require_ending(path, "lyrdb", "markers")?;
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

/// `endings` have spaces between them.
fn has_ending(path: &Path, endings: &str) -> bool {
    let is_gzipped = path.extension().is_some_and(|ending| ending == "gz");
    let path = if is_gzipped { path.with_extension("") } else { path.into() };
    let own = path.extension().unwrap_or_default();
    endings.split(' ').any(|ending| own.eq_ignore_ascii_case(ending))
}

/// Refuses a name that promises a layout, or another output than the `content` that it would get.
fn require_ending(path: &Path, ending: &str, content: &str) -> anyhow::Result<()> {
    const OF_OTHERS: &str = "gds gds2 gdsii oas oasis cif mag def lef geojson json csv svg lyrdb";
    ensure!(
        has_ending(path, ending) || !has_ending(path, OF_OTHERS),
        "{} would hold {content}, whatever its name says; name it .{ending}",
        path.display()
    );
    Ok(())
}
