//! Giving traced nets the names of the labels that lie on them.

use std::collections::BTreeMap;

use crate::analysis::{Probe, Trace};
use crate::design::job::Job;
use crate::layout::label::{LabelScope, PlacedLabel};
use crate::layout::scale::{Scale, plain};
use crate::layout::{Top, WarningKind};
use crate::tech::labels::{Conductors, Places};

/// A warning names this many of the labels that lie on no conductor.
const MOST_STRAYS_NAMED: usize = 5;

/// The labels that may name nets. Each is the place with its own position.
pub(in crate::design) struct Labels<'a> {
    all: Vec<PlacedLabel<'a>>,
    /// The places of the labels, to which a caller may add its own.
    pub places: Places,
}

/// The names of one net.
#[derive(Clone, Default)]
pub(in crate::design) struct Names<'a> {
    /// Each name from the top cell, with the places of its labels on this net.
    pub own: BTreeMap<&'a str, Vec<Probe>>,
    /// The names from placed cells, with their paths, in order.
    pub placed: Vec<String>,
}

impl Names<'_> {
    /// What people call the net, unless it has no name.
    pub fn title(&self) -> Option<String> {
        let own =
            (!self.own.is_empty()).then(|| Vec::from_iter(self.own.keys().copied()).join(", "));
        own.or_else(|| {
            self.placed.iter().min_by_key(|it| (it.matches('/').count(), it.len())).cloned()
        })
    }

    pub fn all(&self) -> impl Iterator<Item = &str> {
        self.own.keys().copied().chain(self.placed.iter().map(String::as_str))
    }
}

impl<'a> Labels<'a> {
    pub fn new(
        job: &mut Job<'_>,
        top: &Top<'a>,
        conductors: &mut Conductors<'_, 'a>,
        scope: LabelScope,
    ) -> anyhow::Result<Self> {
        let mut incomplete = 0;
        let all = top.labels(scope, |label| {
            let is_meant = conductors.named_on(&label.layer).is_some();
            incomplete += u64::from(label.is_incomplete() && (is_meant || label.layer.is_empty()));
            is_meant && !label.is_incomplete()
        })?;
        if incomplete > 0 {
            let warning =
                format!("labels without a text, a layer or a point are ignored: {incomplete}");
            job.warnings.add(WarningKind::Label, warning);
        }
        let mut places = Places::default();
        for PlacedLabel { label, at, .. } in &all {
            places.add(conductors.named_on(&label.layer).unwrap_or_default(), *at);
        }
        Ok(Self { all, places })
    }

    pub fn is_empty(&self) -> bool {
        self.all.is_empty()
    }

    /// The names of each net of a trace of these places.
    pub fn names(&self, trace: &Trace<'_, '_>) -> Vec<Names<'a>> {
        let mut names = vec![Names::default(); trace.nets.len()];
        for (place, PlacedLabel { label, path, .. }) in self.all.iter().enumerate() {
            match (self.places.found(place, &trace.under), path) {
                (Some((probe, net)), None) => {
                    names[net].own.entry(&label.text).or_default().push(probe)
                }
                (Some((_, net)), Some(path)) => {
                    names[net].placed.push(format!("{path}{}", label.text))
                }
                (None, _) => {}
            }
        }
        for Names { placed, .. } in &mut names {
            placed.sort_unstable();
            placed.dedup();
        }
        names
    }

    /// Warns of the labels that lie on no conductor.
    pub fn warn_of_strays(&self, job: &mut Job<'_>, trace: &Trace<'_, '_>) {
        let scale = Scale::new(job.layout.unit());
        let strays = self
            .all
            .iter()
            .enumerate()
            .filter(|&(at, _)| self.places.found(at, &trace.under).is_none());
        let described =
            strays.clone().take(MOST_STRAYS_NAMED).map(|(_, PlacedLabel { label, at, path })| {
                let [x, y] = at.map(|it| plain(&scale.for_people(&it.into(), 1)));
                let (path, layer) =
                    (path.as_deref().unwrap_or_default(), job.layout.label_of(&label.layer));
                format!("{path}{} at ({x}, {y}) on {layer}", label.text)
            });
        let described = Vec::from_iter(described).join("; ");
        let warning = match strays.count() {
            0 => return,
            1 => format!("a label lies on no conductor: {described}"),
            count @ ..=MOST_STRAYS_NAMED => {
                format!("{count} labels lie on no conductor: {described}")
            }
            count => format!("{count} labels lie on no conductor, among them: {described}"),
        };
        job.warnings.add(WarningKind::Label, warning);
    }
}
