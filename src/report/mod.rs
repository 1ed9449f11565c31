//! One self-contained SVG picture of a layout, with its figures.
//!
//! Small inputs are drawn shape by shape, with tooltips. Large ones are drawn as the exact share of
//! each pixel that is covered, so the picture stays small whatever the layout.
//!
//! ```
//! use rectsweep::Rect;
//! use rectsweep::format::from_rects;
//! use rectsweep::report::{Report, View};
//!
//! let layout = from_rects([("plate", Rect::new(0, 0, 10, 10)), ("plate", Rect::new(5, 5, 15, 15))])?;
//! let picture = Report::new(&layout.top(None)?).title("Two plates").view(View::Clique).draw()?;
//! assert!(picture.svg().contains("2 shapes lie over one spot"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod axes;
mod check;
mod close_up;
mod diff;
mod dimensions;
mod figure;
mod key;
mod map;
mod markup;
mod named_nets;
mod page;
mod palette;
mod raster;
mod scene;
mod selection;
mod subject;
mod table;
mod units;
mod views;

use std::fmt;

pub(crate) use self::check::{PicturedRule, Spot};
pub(crate) use self::named_nets::PicturedNets;
use self::page::Page;
use self::scene::Scene;
use self::subject::Entry;
use self::units::Units;
pub use self::views::View;
use crate::analysis::{AnalysisError, DensityRule, Material, Nets, Region};
use crate::geometry::Rect;
use crate::layout::Top;
use crate::sweep::Sweep;
use crate::tech::DensityChecks;

/// What to draw. See the [module](self) for an example.
#[must_use]
pub struct Report<'a> {
    top: Top<'a>,
    title: Option<String>,
    view: View,
    sweep: Sweep,
    entries: Vec<Entry<'a>>,
    /// Whether the user has picked the entries, and so wants to see them all.
    is_chosen: bool,
    region: Option<Region<'a>>,
    nets: Option<Nets<'a>>,
    /// The name of the rule file.
    rules: Option<String>,
    warnings: Vec<String>,
    progress: &'a (dyn Fn(f64) + Sync),
}

/// A finished [`Report`], or a picture [of diffs](Self::of_diffs).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Picture {
    svg: String,
    passes: bool,
}

impl Picture {
    /// The text of the SVG file.
    pub fn svg(&self) -> &str {
        &self.svg
    }

    /// False if the picture shows a density that breaks its rule, or a difference.
    pub fn passes(&self) -> bool {
        self.passes
    }
}

impl<'a> Report<'a> {
    /// A report of every layer below a top cell. The maps show the layers of the circuit: the stack
    /// of the layout's [technology](crate::tech), or else the layers with the most detail.
    pub fn new(top: &Top<'a>) -> Self {
        Self {
            top: top.clone(),
            title: None,
            view: View::default(),
            sweep: Sweep::new(),
            entries: Vec::new(),
            is_chosen: false,
            region: None,
            nets: None,
            rules: None,
            warnings: top.layout().warnings().into(),
            progress: &|_| {},
        }
    }

    /// The first line of the header, such as the name of the file.
    pub fn title(self, title: &str) -> Self {
        Self { title: Some(title.into()), ..self }
    }

    /// What the map shows.
    pub fn view(self, view: View) -> Self {
        Self { view, ..self }
    }

    /// The touch rule and the threads. Depth counts overlaps unless the rule is
    /// [`Touch::Corner`](crate::Touch::Corner).
    pub fn sweep(self, sweep: Sweep) -> Self {
        Self { sweep, ..self }
    }

    /// Adds a material. Once there is one, the other layers are left out. The map spans the
    /// materials' regions, or the whole chip where they have none.
    pub fn material(self, material: Material<'a>) -> Self {
        self.material_with_rule(material, DensityRule::new())
    }

    /// Adds a material with the windows and limits for [`View::Density`].
    pub fn material_with_rule(mut self, material: Material<'a>, rule: DensityRule) -> Self {
        let label = self.top.layout().label_of(material.name());
        self.entries.push(Entry { material, label, rule });
        Self { is_chosen: true, ..self }
    }

    /// Chooses [`View::Density`], and adds the checks' materials and warnings.
    pub fn density_checks(mut self, checks: DensityChecks<'a>) -> Self {
        self = checks.warnings().iter().map(String::as_str).fold(self, Self::warning);
        self.rules = checks.source.clone();
        for (material, rule) in checks.into_materials() {
            // The material of a rule may be called after a layer and hold more than that.
            if self.rules.is_some() {
                self.entries.push(Entry { label: material.name().into(), material, rule });
            } else {
                self = self.material_with_rule(material, rule);
            }
        }
        let names = self.entries.iter().map(|entry| entry.material.name());
        let is_chosen = self.rules.is_some() || !names.eq(self.top.layer_names());
        Self { is_chosen, view: View::Density, ..self }
    }

    /// Shows nets, the largest in colours of their own, in place of any view and materials.
    pub fn nets(self, nets: Nets<'a>) -> Self {
        Self { nets: Some(nets), ..self }
    }

    /// The region of all materials and nets that have none of their own.
    pub fn within(self, region: &Region<'a>) -> Self {
        Self { region: Some(region.clone()), ..self }
    }

    /// Adds a warning to those of the layout, which the report ends with.
    pub fn warning(mut self, warning: &str) -> Self {
        if !self.warnings.iter().any(|known| known == warning) {
            self.warnings.push(warning.into());
        }
        self
    }

    /// Reports progress as [`Material::on_progress`] does.
    pub fn on_progress(self, report: &'a (dyn Fn(f64) + Sync)) -> Self {
        Self { progress: report, ..self }
    }

    /// Measures the materials and draws the picture. Takes one walk through each for all its
    /// figures, and another for some pixel maps.
    ///
    /// # Errors
    /// As [`Material::density`], and for the views of components and cliques as
    /// [`Material::components`].
    pub fn draw(mut self) -> Result<Picture, AnalysisError> {
        let is_chosen = self.is_chosen;
        let nets = self.nets.take().map(|nets| match (nets.material().region(), &self.region) {
            (None, Some(region)) => nets.within(region),
            _ => nets,
        });
        if self.entries.is_empty() && nets.is_none() {
            for name in self.top.layer_names() {
                let material = Material::new(&self.top, name)?;
                self = self.material(material);
            }
        }
        let Self { top, title, view, sweep, entries, region, rules, warnings, progress, .. } = self;
        let chip = match Region::of_chip(&top) {
            Err(AnalysisError::EmptyRegion) => Region::of_rect(Rect::new(0, 0, 1, 1))?,
            chip => chip?,
        };
        // Only the view of density is clipped to the chip by default, so no other view hides a
        // shape.
        let region = region.as_ref().or((view == View::Density).then_some(&chip));
        let entries: Vec<_> = entries.into_iter().map(|entry| entry.within(region)).collect();
        let materials = match &nets {
            Some(nets) => vec![nets.material()],
            None => entries.iter().map(|entry| &entry.material).collect(),
        };
        let spans = materials.iter().flat_map(|material| match material.region() {
            Some(region) => [Some(region.bounds()), None],
            None => [Some(chip.bounds()), material.extent()],
        });
        let frame = spans.flatten().reduce(Rect::hull).unwrap_or(chip.bounds());
        let is_clipped = materials.iter().any(|material| material.region().is_some());
        let place = (!materials.is_empty()).then_some(frame);

        let layout = top.layout();
        let units = Units::of(layout.unit());
        let scene = Scene { layout, frame, units, sweep: sweep.threads(0), is_clipped, is_chosen };
        let (illustration, passes) = sweep.run(|| match nets {
            Some(nets) => Ok((views::nets(&scene, &nets.on_progress(progress))?, true)),
            None => scene.illustrate(view, entries, rules.as_deref(), progress),
        })?;
        let title = title.as_deref().or(top.name()).unwrap_or("Rectangles");
        let svg = Page::new(title, &top, place, is_clipped).finish(illustration, &warnings);
        Ok(Picture { svg, passes })
    }
}

impl fmt::Debug for Report<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Report")
            .field("title", &self.title)
            .field("view", &self.view)
            .finish_non_exhaustive()
    }
}
