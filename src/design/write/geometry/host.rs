//! A GDSII file that geometry is added to. All of its bytes are carried over.

use std::ops::Range;

use anyhow::{Context, bail};
use bigdecimal::ToPrimitive;

use crate::format::gdsii::Library;
use crate::layout::error::listed;
use crate::layout::scale::{Scale, plain};

pub struct Host {
    pub library: Library,
    /// The bytes of the cell that gets the reference to the new geometry, without its ENDSTR.
    pub top: Range<usize>,
    /// The host's database units in one step of the new geometry's grid.
    pub factor: i64,
}

impl Host {
    /// The new geometry has this `scale`. It goes into the cell called `top`, or else into the only
    /// top cell.
    pub fn new(library: Library, top: Option<&str>, scale: &Scale) -> anyhow::Result<Self> {
        let named = library.cells.iter().find(|(name, _)| Some(&**name) == top);
        let tops = Vec::from_iter(library.tops());
        let top = match (named, &tops[..]) {
            (Some(cell), _) | (None, &[cell]) => cell.1.clone(),
            _ => bail!(
                "it has no cell {} and no single top cell to add to; its top cells are {}",
                top.unwrap_or("of that name"),
                listed(&Vec::from_iter(tops.iter().map(|(name, _)| name)))
            ),
        };
        let (step, own) = (scale.for_people(&1.into(), 1), Scale::new(library.unit));
        let factor = Some(own.exact_steps(&step, 1)).filter(|it| it.is_integer());
        let factor = factor.and_then(|it| it.to_i64()).filter(|&it| it > 0).with_context(|| {
            let unit = plain(&own.for_people(&1.into(), 1));
            format!("its unit of {unit} µm cannot hold geometry on a grid of {} µm", plain(&step))
        })?;
        Ok(Self { library, top, factor })
    }

    /// See [`unused_name`].
    pub fn unused_name(&self, stem: &str) -> String {
        let Library { cells, placed, .. } = &self.library;
        unused_name(stem, cells.iter().map(|(name, _)| name).chain(placed).map(String::as_str))
    }
}

/// A name for a new cell: the `stem`, in capitals, with a number if need be. No name that is `taken`
/// equals it or begins with it and an underscore, in any case, so the cells below it are safe too.
pub fn unused_name<'n>(stem: &str, taken: impl Iterator<Item = &'n str>) -> String {
    let heads = taken.map(|name| name.split('_').next().unwrap_or_default().to_ascii_uppercase());
    let heads = std::collections::HashSet::<String>::from_iter(heads);
    let numbered = (2_u64..).map(|number| format!("{stem}{number}"));
    let mut names = [stem.to_string()].into_iter().chain(numbered);
    names.find(|name| !heads.contains(name)).expect("there are more numbers than cells")
}
