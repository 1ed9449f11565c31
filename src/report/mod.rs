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

mod diff;
mod figure;
mod key;
mod map;
mod markup;
mod page;
mod palette;
mod raster;
mod subject;
mod table;
mod units;
mod views;

use std::fmt;

use self::subject::Subject;
use self::units::Units;
use self::views::Scene;
use crate::analysis::{AnalysisError, DensityRule, Material, Region};
use crate::geometry::Rect;
use crate::layout::Top;
use crate::parallel;
use crate::sweep::Sweep;

/// What the map of a [`Report`] shows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum View {
    /// All materials over one another, and each alone.
    #[default]
    Layers,
    /// The connected components of each material, in turns of colours.
    Components,
    /// The deepest overlap on any material, and the shapes in it.
    Clique,
    /// A heat map of each material's density, with the windows that break its rule.
    Density,
}

/// What to draw. See the [module](self) for an example.
#[must_use]
pub struct Report<'a> {
    top: Top<'a>,
    title: Option<String>,
    view: View,
    sweep: Sweep,
    materials: Vec<(Material<'a>, DensityRule)>,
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
    /// A report of every layer below a top cell.
    pub fn new(top: &Top<'a>) -> Self {
        Self {
            top: top.clone(),
            title: None,
            view: View::default(),
            sweep: Sweep::new(),
            materials: Vec::new(),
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

    /// Adds a material with the windows and limits for [`View::Density`]. Without windows, about
    /// twenty fit the longer side of the map.
    pub fn material_with_rule(mut self, material: Material<'a>, rule: DensityRule) -> Self {
        self.materials.push((material, rule));
        self
    }

    /// As [`Material::on_progress`].
    pub fn on_progress(self, report: &'a (dyn Fn(f64) + Sync)) -> Self {
        Self { progress: report, ..self }
    }

    /// Measures the materials and draws the picture. Takes one walk through each for all its
    /// figures, and another for some pixel maps.
    ///
    /// # Errors
    /// As [`Material::density`], and for the views of components and cliques as
    /// [`Material::components`].
    pub fn draw(self) -> Result<Picture, AnalysisError> {
        let Self { top, title, view, sweep, mut materials, progress } = self;
        if materials.is_empty() {
            let every_layer = top
                .layer_names()
                .into_iter()
                .map(|name| Ok((Material::new(&top, name)?, DensityRule::new())));
            materials = every_layer.collect::<Result<_, AnalysisError>>()?;
        }
        let chip = match Region::of_chip(&top) {
            Err(AnalysisError::EmptyRegion) => Region::of_rect(Rect::new(0, 0, 1, 1))?,
            chip => chip?,
        };
        // Only density is clipped unasked, so that no other view hides a shape.
        let spans = materials.iter().flat_map(|(material, _)| match material.region() {
            Some(region) => [Some(region.bounds()), None],
            None => [Some(chip.bounds()), material.extent().filter(|_| view != View::Density)],
        });
        let frame = spans.flatten().reduce(Rect::hull).unwrap_or(chip.bounds());

        let total =
            materials.iter().map(|(material, _)| material.shape_count() as f64).sum::<f64>();
        let advance = |(material, _): &(Material<'_>, _)| {
            let weight = material.shape_count() as f64 / total.max(1.0);
            move |share| progress(share * weight)
        };
        let advances: Vec<_> = materials.iter().map(advance).collect();
        let units = Units::of(top.layout().unit());
        sweep.run(|| {
            let sweep = sweep.threads(0);
            let all: Vec<_> = materials.iter().map(|(material, _)| material).collect();
            let raster = views::raster(view, &all, frame);
            let colours = (view == View::Components).then_some(palette::SERIES.len());
            let measure = |(index, (material, rule)): (usize, (Material<'a>, DensityRule))| {
                let material = if view == View::Density && material.region().is_none() {
                    material.within(&chip)
                } else {
                    material
                };
                Subject::measure(
                    material.on_progress(&advances[index]),
                    (view == View::Density).then_some(rule),
                    raster
                        .as_ref()
                        .filter(|_| index < figure::MOST_PANELS)
                        .map(|raster| (raster, colours)),
                    frame,
                    units,
                    &sweep,
                )
            };
            let subjects =
                parallel::map(Vec::from_iter(materials.into_iter().enumerate()), measure);
            let scene = Scene {
                subjects: subjects.into_iter().collect::<Result<_, _>>()?,
                frame,
                units,
                sweep,
            };
            let title = title.as_deref().or(top.name()).unwrap_or("Rectangles");
            let svg = page::draw(title, top.name(), &scene, scene.figure(view)?);
            Ok(Picture {
                svg,
                passes: scene.subjects.iter().all(|subject| subject.density.passes()),
            })
        })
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
