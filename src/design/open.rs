//! Reading a design: its technology, its layout, and the choice of `auto`.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, ensure};

use super::write::file::is_standard;
use super::{Design, Error, name_of};
use crate::format::{self, ReadOptions};
use crate::layout::Layout;
use crate::tech::Technology;

/// The length of a regular file, and when it was last changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Stamp(u64, std::time::SystemTime);

impl Stamp {
    pub(super) fn of(file: &Path) -> Option<Self> {
        let state = file.metadata().ok().filter(|state| state.is_file() && !is_standard(file))?;
        Some(Self(state.len(), state.modified().ok()?))
    }
}

/// How a [`Design`] is to be read.
#[derive(Clone, Debug)]
#[must_use]
pub struct Opener {
    file: PathBuf,
    tech: Option<PathBuf>,
    top: Option<String>,
    options: ReadOptions,
    max_shapes: Option<u64>,
}

impl Opener {
    pub(super) fn new(file: PathBuf) -> Self {
        Self { file, tech: None, top: None, options: ReadOptions::new(), max_shapes: None }
    }

    setters! {
        /// A [technology](Technology::read) by its name or file, or `auto` for the built-in one that
        /// fits the layers.
        tech: Option<PathBuf>,
        /// The cell to flatten, unless a query names another. The default is the only top cell.
        top: Option<String>,
        /// What the reader cannot tell from the file.
        options: ReadOptions,
        /// The [most rectangles](crate::layout::Top::max_shapes) to sweep for one layer.
        max_shapes: Option<u64>,
    }

    /// Reads the file. Time and memory follow the file, not the flattened layout.
    ///
    /// # Errors
    /// If a file cannot be read or is broken, no technology fits `auto`, or the top cell is unknown.
    pub fn read(&self) -> Result<Design, Error> {
        let [design] = self.read_each([&self.file], |options| Ok([read(&self.file, options)?]))?;
        Ok(design)
    }

    /// Takes the content of the file from memory.
    ///
    /// # Errors
    /// As [`read`](Self::read).
    pub fn read_bytes(&self, bytes: &[u8]) -> Result<Design, Error> {
        let parse = |options: &_| Ok([format::read_bytes(&self.file, bytes, options)?]);
        let [design] = self.read_each([&self.file], parse)?;
        Ok(Design { stamp: None, ..design })
    }

    /// Reads this file and another in parallel, with the same options, as for a [diff](super::Query::diff).
    ///
    /// # Errors
    /// As [`read`](Self::read).
    pub fn read_with(&self, other: impl AsRef<Path>) -> Result<[Design; 2], Error> {
        let files = [&self.file, other.as_ref()];
        self.read_each(files, |options| {
            ensure!(
                !files.into_iter().all(is_standard),
                "only one layout can come from standard input"
            );
            let (old, new) = rayon::join(|| read(files[0], options), || read(files[1], options));
            Ok([old?, new?])
        })
    }

    fn read_each<const N: usize>(
        &self,
        files: [&Path; N],
        read: impl FnOnce(&ReadOptions) -> anyhow::Result<[Layout; N]>,
    ) -> Result<[Design; N], Error> {
        let is_auto = |tech: &PathBuf| tech.as_os_str() == "auto" && !tech.is_file();
        Error::catch(|| {
            let named = self.tech.as_ref().filter(|tech| !is_auto(tech));
            let mut technology = named.map(Technology::read).transpose()?;
            let stamps = files.map(Stamp::of);
            let layouts = read(&self.options)?;
            if self.tech.as_ref().is_some_and(is_auto) {
                technology =
                    Some(Technology::fitting_any(&layouts).map_err(anyhow::Error::msg)?.clone());
            }
            if let Some(top) = &self.top {
                layouts.iter().try_for_each(|layout| layout.top(Some(top)).map(drop))?;
            }
            let technology = technology.map(Arc::new);
            let layouts = layouts.map(Arc::new);
            Ok(std::array::from_fn(|at| Design {
                stamp: stamps[at],
                ..self.design(files[at], &layouts[at], &technology)
            }))
        })
    }

    fn design(
        &self,
        file: &Path,
        layout: &Arc<Layout>,
        technology: &Option<Arc<Technology>>,
    ) -> Design {
        let own = if is_standard(file) { "/dev/stdin".into() } else { file.to_owned() };
        let named = self.tech.iter().chain(&self.options.lefs).chain(&layout.further_files);
        let mut design = Design {
            layout: Arc::clone(layout),
            technology: technology.clone(),
            file: file.into(),
            inputs: named.cloned().chain([own]).filter(|file| file.exists()).collect(),
            stamp: None,
            options: self.options.clone(),
            top: self.top.clone(),
            max_shapes: self.max_shapes,
        };
        if let Some(technology) = technology {
            design.refine(technology.decimal_places());
            design.name_layers(technology);
        }
        design
    }
}

fn read(file: &Path, options: &ReadOptions) -> anyhow::Result<Layout> {
    if !is_standard(file) {
        return Ok(format::read(file, options)?);
    }
    let mut bytes = Vec::new();
    std::io::stdin().lock().read_to_end(&mut bytes).with_context(|| name_of(file))?;
    Ok(format::read_bytes(name_of(file), &bytes, options)?)
}
