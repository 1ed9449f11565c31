use std::path::PathBuf;

use anyhow::ensure;

use super::density::{DensityOptions, Rules};
use crate::design::{Error, Findings, Query};
use crate::geometry::Touch;
use crate::report::{Picture, Report, View};

options! {
    /// What a [report](Query::report) shows, and where it is saved.
    ReportOptions {
        /// The default is density if that has options, components if there are nets, and otherwise layers.
        view: Option<View>,
        /// Shows the nets of the technology.
        nets: bool,
        /// Shows the [nets](Query::nets) of these connections.
        connect: Vec<String>,
        /// The windows and limits of the view of density.
        density: DensityOptions,
        /// The SVG file to write.
        output: Option<PathBuf>,
    }
}

impl Query {
    /// One SVG picture of the layout with its figures, as the only row.
    pub fn report(&self, options: &ReportOptions) -> Result<Findings<Picture>, Error> {
        let (rules, query) = Error::catch(|| Rules::read(&options.density, self))?;
        query.refined_for(&options.connect).ask(&[], |job| {
            ensure!(!options.nets || options.connect.is_empty(), "`connect` replaces `nets`");
            let has_nets = options.nets || !options.connect.is_empty();
            let nets = has_nets.then(|| job.nets(&options.connect)).transpose()?;
            let view = options.view.unwrap_or(match nets {
                Some(_) => View::Components,
                None if rules.are_given() => View::Density,
                None => View::Layers,
            });
            ensure!(
                view == View::Density || !rules.are_given(),
                "windows, limits and rules need `view=density`"
            );
            ensure!(view == View::Components || nets.is_none(), "nets need `view=components`");
            ensure!(
                view != View::Clique || self.sweep.touch != Some(Touch::Edge),
                "a clique's touch rule is overlap or corner, not edge"
            );
            let top = job.top()?;
            let report = Report::new(&top).title(&self.design.short_name()).view(view);
            let report = report.sweep(self.sweep).on_progress(&*self.progress.0);
            let report = match (nets, view) {
                (Some(nets), _) => report.nets(nets),
                (None, View::Density) => report.density_checks(rules.checks(job)?),
                // Of all layers the report picks those that show the circuit.
                (None, View::Layers | View::Components) if self.layers.is_empty() => {
                    job.region(&[&top])?.iter().fold(report, Report::within)
                }
                (None, View::Clique) => {
                    job.manhattan_materials()?.into_iter().fold(report, Report::material)
                }
                (None, _) => job.materials()?.into_iter().fold(report, Report::material),
            };
            let picture =
                job.warnings.iter().map(|(_, text)| text).fold(report, Report::warning).draw()?;
            options.output.iter().try_for_each(|path| job.save_picture(path, &picture))?;
            Ok(Findings { passes: picture.passes(), ..job.findings(top.name(), vec![picture]) })
        })
    }
}
