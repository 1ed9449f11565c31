//! The markers and the picture of named nets.

use std::ops::ControlFlow;

use super::rows::Open;
use super::{Bridged, Named, NetOptions};
use crate::analysis::mended;
use crate::design::job::Job;
use crate::design::write::markers::Category;
use crate::geometry::Rect;
use crate::layout::Top;

/// What markers and pictures show.
pub(super) struct Shown<'s, 'a> {
    pub top: &'s Top<'a>,
    pub named: &'s Named<'s, 'a>,
    pub picked: &'s [usize],
    pub shorts: &'s [Bridged],
    pub opens: &'s [(Open, Vec<usize>)],
}

impl Shown<'_, '_> {
    /// Writes the files that are asked for. `listed` are the nets that have a row.
    pub(super) fn save(
        &self,
        job: &mut Job<'_>,
        options: &NetOptions,
        listed: &[usize],
        verdict: &[String],
    ) -> anyhow::Result<()> {
        if job.query.markers.is_some() {
            let categories = job.query.sweep.run(|| self.categories(job))?;
            job.save_markers(self.top.name(), categories)?;
        }
        let Some(path) = &options.output else { return Ok(()) };
        #[cfg(feature = "report")]
        return job
            .save_picture(path, &job.query.sweep.run(|| self.picture(job, listed, verdict))?);
        #[cfg(not(feature = "report"))]
        {
            _ = (path, listed, verdict);
            anyhow::bail!("a picture needs the feature \"report\"")
        }
    }

    fn real_shorts(&self) -> impl Iterator<Item = &Bridged> {
        self.shorts.iter().filter(|it| !it.row.allowed)
    }

    fn real_opens(&self) -> impl Iterator<Item = &(Open, Vec<usize>)> {
        self.opens.iter().filter(|it| !it.0.allowed)
    }

    /// A category for each short, each open and each picked net.
    fn categories(&self, job: &Job<'_>) -> anyhow::Result<Vec<Category>> {
        let (most, Named { trace, titles, .. }) = (job.markers_wanted(), self.named);
        let mut categories = Vec::new();
        for Bridged { row, net, .. } in self.real_shorts() {
            categories.push(Category::new(
                &format!("short {}", titles[*net]),
                row.path().len() as u64,
                row.path(),
                most,
            ));
        }
        for (row, _) in self.real_opens() {
            categories.push(Category::new(
                &format!("open {}", row.open),
                row.parts,
                row.places(),
                most,
            ));
        }
        let mut found = vec![(Vec::new(), 0); self.picked.len()];
        _ = trace.for_each_piece(self.picked, Rect::plane(), |net, piece| {
            // Tiles have cut some rectangles, so more pieces are kept than there will be markers.
            let (kept, others) = &mut found[net];
            if kept.len() < most.saturating_mul(4) {
                kept.push(piece)
            } else {
                *others += 1
            }
            ControlFlow::Continue(())
        })?;
        for (&net, (kept, others)) in self.picked.iter().zip(found) {
            let rows =
                Vec::from_iter(mended(kept).iter().map(|piece| self.named.shape(job, piece)));
            categories.push(Category::new(
                &format!("net {}", titles[net]),
                rows.len() as u64 + others,
                &rows,
                most,
            ));
        }
        // KLayout takes categories of one name for one.
        let mut counts = std::collections::HashMap::new();
        for Category { name, .. } in &mut categories {
            let count = counts.entry(name.clone()).and_modify(|it| *it += 1).or_insert(1);
            name.extend((*count > 1).then(|| format!(" ({count})")));
        }
        Ok(categories)
    }

    /// Without picked nets the picture shows those of the faults, and without faults all that are `listed`.
    #[cfg(feature = "report")]
    fn picture(
        &self,
        job: &Job<'_>,
        listed: &[usize],
        verdict: &[String],
    ) -> anyhow::Result<crate::report::Picture> {
        use crate::report::{Picture, PicturedNets};

        let Named { trace, titles, layers, .. } = self.named;
        let of_opens = self.real_opens().flat_map(|(_, nets)| nets.iter().copied());
        let mut faulty = Vec::from_iter(self.real_shorts().map(|it| it.net).chain(of_opens));
        let mut seen = std::collections::HashSet::new();
        faulty.retain(|&net| seen.insert(net));
        let shown = [self.picked, &faulty, listed]
            .into_iter()
            .find(|it| !it.is_empty())
            .unwrap_or_default();
        let places = |row: &Open| row.places().iter().map(|it| it.label_box().steps()).collect();
        let pictured = PicturedNets {
            trace,
            layers: layers.iter().map(|it| (it.layer(), it.name().unwrap_or(it.layer()))).collect(),
            nets: shown.iter().map(|&net| (net, &*titles[net])).collect(),
            shorts: self.real_shorts().map(|it| (it.row.short(), &it.chain[..])).collect(),
            opens: self.real_opens().map(|(row, _)| (row.open(), places(row))).collect(),
        };
        let title = job.query.design.short_name();
        Ok(Picture::of_nets(
            &title,
            self.top,
            job.region_bounds,
            &pictured,
            verdict,
            job.warnings.texts(),
        )?)
    }
}
