//! Nets with names: which are picked, their shorts and opens, and the verdict on those.

pub(super) mod naming;
mod output;
pub mod rows;

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::path::PathBuf;

use anyhow::{Context, ensure};
use thousands::Separable;
use wildmatch::WildMatch;

use self::naming::{Labels, Names};
use self::rows::{Faults, NamedNet, NetArea, NetShape, Open, OpenPart, Short};
use crate::analysis::{Piece, Trace};
use crate::design::job::Job;
use crate::design::record::Nested;
use crate::design::rows::LayerName;
use crate::design::sheet::Column;
use crate::design::{Error, Findings, Query};
use crate::geometry::Rect;
use crate::layout::WarningKind;
use crate::layout::builder::natural_order;
use crate::layout::label::LabelScope;
use crate::layout::scale::Scale;
use crate::tech::advice::closest;
use crate::tech::labels::Conductors;
use crate::tech::values::point_on_layer;

/// Each chain takes a search of its whole net, so only this many shorts get one.
const MOST_CHAINS: usize = 100;

options! {
    /// How [named nets](Query::named_nets) are joined, named and picked, and which faults are meant.
    NetOptions {
        /// Pairs of layers or expressions, each with a comma between the two, in place of the
        /// technology's connections.
        connect: Vec<String>,
        /// Picks the nets with a name that matches one of these patterns, with `*` and `?`.
        net: Vec<String>,
        /// Picks the net at each of these places, written `x,y,layer`.
        at: Vec<String>,
        /// Also takes the labels of placed cells as names, with their paths. They make no short or open.
        cell_labels: bool,
        /// Lists of patterns, with commas between them. A net may have any names that one list matches.
        allow_short: Vec<String>,
        /// Patterns of the names that may be on several nets.
        allow_open: Vec<String>,
        /// An SVG file to draw the picked nets and the faults in, which needs the feature `report`.
        output: Option<PathBuf>,
    }
}

impl Query {
    /// The nets that labels name, or else those that the options pick, and as many of the largest as the
    /// query lists. The findings pass unless there is a [short](Findings::shorts) or an
    /// [open](Findings::opens) anywhere. A region only crops the picture.
    ///
    /// ```
    /// use rectsweep::design::{Design, NetOptions};
    ///
    /// let wire = b"DS 1; L M; B 100 10 50 5; 94 in 0 5; 94 out 100 5; DF; C 1; E";
    /// let design = Design::open("wire.cif").read_bytes(wire)?;
    /// let found = design.query().named_nets(&NetOptions::new().connect(["M,M"]))?;
    /// assert!(found.count() == 1 && !found.passes());
    /// assert_eq!(found.shorts()[0].names(), ["in", "out"]);
    /// # Ok::<(), rectsweep::design::Error>(())
    /// ```
    pub fn named_nets(&self, options: &NetOptions) -> Result<Findings<NamedNet>, Error> {
        self.refined_for(&options.connect).ask(&["list", "markers"], |job| answer(job, options))
    }
}

/// The traced nets with their names.
struct Named<'n, 'a> {
    trace: Trace<'n, 'a>,
    names: Vec<Names<'a>>,
    /// What the rows call each net.
    titles: Vec<String>,
    layers: Vec<LayerName>,
}

/// A short with its net and its chain.
struct Bridged {
    row: Short,
    net: usize,
    #[cfg_attr(not(feature = "report"), expect(dead_code))]
    chain: Vec<Piece>,
}

fn answer(job: &mut Job<'_>, options: &NetOptions) -> anyhow::Result<Findings<NamedNet>> {
    let (query, top) = (job.query, job.top()?);
    let nets = job.whole_nets(&options.connect)?.on_progress(&*query.progress.0);
    job.require_shapes([nets.material()])?;
    job.region(&[&top])?;
    if query.region.is_some() && options.output.is_none() {
        job.warnings
            .add(WarningKind::UnusedOption, "`region` only crops the picture of nets (`output`)");
    }
    let mut conductors =
        Conductors::new(&top, &nets, query.design.technology(), options.connect.is_empty())?;
    let scope =
        if options.cell_labels { LabelScope::AllCellsWithPaths } else { LabelScope::TopCell };
    let mut labels = Labels::new(job, &top, &mut conductors, scope)?;
    let mut pointed = Vec::new();
    for text in &options.at {
        let (point, layer) = point_on_layer(text).map_err(anyhow::Error::msg)?;
        let [x, y] = point.each_ref().map(|it| Scale::new(job.layout.unit()).steps(it));
        let (on, all) = (conductors.called(layer), nets.layer_names().join(", "));
        ensure!(!on.is_empty(), "{layer} is not among the layers of the nets, which are {all}");
        let at = x.zip(y).with_context(|| format!("{text} is beyond the layout's grid"))?;
        pointed.push((text, labels.places.add(&on, at.into())));
    }
    let trace = nets.trace(&labels.places.probes, job.listed().unwrap_or(0), &query.sweep)?;
    labels.warn_of_strays(job, &trace);
    let net_at = |&(text, place): &(&String, usize)| {
        Ok(labels
            .places
            .found(place, &trace.under)
            .with_context(|| format!("no net lies at {text}"))?
            .1)
    };
    let pointed = pointed.iter().map(net_at).collect::<anyhow::Result<Vec<_>>>()?;
    let layers = nets.layer_names().iter().map(|layer| job.name(layer)).collect();
    let mut named = Named { names: labels.names(&trace), trace, titles: Vec::new(), layers };
    let (listed, picked) = named.choose(options, &pointed)?;

    let name_count = named.own_names().len();
    let is_browsing = !listed.is_empty() || query.list.is_some();
    ensure!(
        name_count > 0 || is_browsing,
        "nothing was checked: no label of the top cell lies on any of the {} nets{}; pick nets with `at` or `list`",
        named.trace.count.separate_with_commas(),
        if labels.is_empty() { "" } else { ", since its labels miss their conductors" }
    );
    let shorts = named.shorts(job, options)?;
    let opens = named.opens(job, options);
    let verdict = verdict(&named, &shorts, &opens);
    let shown =
        output::Shown { top: &top, named: &named, picked: &picked, shorts: &shorts, opens: &opens };
    shown.save(job, options, &listed, &verdict)?;

    let faults = Faults {
        count: named.trace.count,
        shorts: shorts.into_iter().map(|it| it.row).collect(),
        opens: opens.into_iter().map(|it| it.0).collect(),
    };
    let passes = faults.shorts.iter().all(Short::allowed) && faults.opens.iter().all(Open::allowed);
    let rows = listed.iter().map(|&net| named.row(job, net)).collect();
    let mut findings = Findings { key: "nets", passes, verdict, ..job.findings(top.name(), rows) };
    findings.add_fact(Column::new("count").for_programs(), faults.count);
    findings.add_fact(Column::new("passes").for_programs(), (name_count > 0).then_some(passes));
    findings.annex = Some(Box::new(faults));
    Ok(findings)
}

fn matches(pattern: &str, name: &str) -> bool {
    WildMatch::new(pattern).matches(name)
}

impl<'a> Named<'_, 'a> {
    /// The nets that get a row, and those of them that were picked. Also gives every net its title.
    fn choose(
        &mut self,
        options: &NetOptions,
        pointed: &[usize],
    ) -> anyhow::Result<(Vec<usize>, Vec<usize>)> {
        let mut is_picked = vec![false; self.names.len()];
        pointed.iter().chain(&self.trace.largest).for_each(|&net| is_picked[net] = true);
        for pattern in &options.net {
            let glob = WildMatch::new(pattern);
            let mut has_match = false;
            for (names, is_picked) in self.names.iter().zip(&mut is_picked) {
                let is_match = names.all().any(|name| glob.matches(name));
                (*is_picked, has_match) = (*is_picked || is_match, has_match || is_match);
            }
            let meant = || closest(pattern, self.names.iter().flat_map(Names::all));
            let hint = || meant().map(|it| format!("; did you mean {it}?")).unwrap_or_default();
            ensure!(has_match, "no net's name matches \"{pattern}\"{}", hint());
        }
        let titles = Vec::from_iter(self.names.iter().map(Names::title));
        let lists_all = options.net.is_empty() && options.at.is_empty();
        let mut order = Vec::from_iter(0..titles.len());
        order.sort_by(|&a, &b| match (&titles[a], &titles[b]) {
            (Some(first), Some(second)) if first != second => natural_order(first, second),
            (first, second) => {
                (first.is_none(), self.rank(a)).cmp(&(second.is_none(), self.rank(b)))
            }
        });
        self.titles = vec![String::new(); titles.len()];
        order.retain(|&net| is_picked[net] || titles[net].is_some());
        let mut unnamed = (1..).map(|number| format!("${number}"));
        for &net in &order {
            self.titles[net] = titles[net].clone().or_else(|| unnamed.next()).unwrap_or_default();
        }
        let picked = Vec::from_iter(order.iter().copied().filter(|&net| is_picked[net]));
        Ok((if lists_all { order } else { picked.clone() }, picked))
    }

    /// Sorts the largest net first.
    fn rank(&self, net: usize) -> impl Ord + use<> {
        (Reverse(self.trace.nets[net].area), self.trace.nets[net].bounds.corners())
    }

    /// The nets of each name from the top cell.
    fn own_names(&self) -> BTreeMap<&'a str, Vec<usize>> {
        let mut nets = BTreeMap::<_, Vec<_>>::new();
        for (net, names) in self.names.iter().enumerate() {
            names.own.keys().for_each(|&name| nets.entry(name).or_default().push(net));
        }
        nets
    }

    fn row(&self, job: &Job<'_>, net: usize) -> NamedNet {
        let traced = &self.trace.nets[net];
        let areas = traced.areas.iter().map(|&(layer, area)| NetArea {
            base: self.layers[layer].clone(),
            area: job.area(area),
        });
        NamedNet {
            net: self.titles[net].clone(),
            names: self.names[net].all().map(String::from).collect(),
            area: job.area(traced.area),
            bounds: job.bounds(traced.bounds),
            layers: Nested(Some(areas.collect())),
        }
    }

    fn shape(&self, job: &Job<'_>, piece: &Piece) -> NetShape {
        NetShape {
            base: self.layers[usize::from(piece.layer)].clone(),
            bounds: job.bounds(piece.bounds),
        }
    }

    fn shorts(&self, job: &mut Job<'_>, options: &NetOptions) -> anyhow::Result<Vec<Bridged>> {
        let mut nets =
            Vec::from_iter((0..self.names.len()).filter(|&net| self.names[net].own.len() > 1));
        nets.sort_by_key(|&net| (&self.titles[net], self.rank(net)));
        let (mut shorts, mut searched, mut lacking) = (Vec::new(), 0, 0);
        for net in nets {
            let own = &self.names[net].own;
            let covers = |list: &String| {
                own.keys().all(|name| list.split(',').any(|it| matches(it.trim(), name)))
            };
            let allowed = options.allow_short.iter().any(covers);
            searched += usize::from(!allowed);
            let mut chain = None;
            if !allowed && searched <= MOST_CHAINS {
                let mut labels = own.values();
                let (first, others) = (
                    labels.next().cloned().unwrap_or_default(),
                    Vec::from_iter(labels.flatten().copied()),
                );
                chain = job.query.sweep.run(|| self.trace.chain(net, [&first, &others]))?;
            }
            lacking += usize::from(!allowed && chain.is_none());
            let chain = chain.unwrap_or_default();
            let row = Short {
                short: self.titles[net].clone(),
                names: own.keys().map(|name| name.to_string()).collect(),
                allowed,
                path: Nested(Some(chain.iter().map(|piece| self.shape(job, piece)).collect())),
            };
            shorts.push(Bridged { row, net, chain });
        }
        if lacking > 0 {
            let reasons = format!(
                "only the first {MOST_CHAINS} get one, and none in a net of over eight million shapes"
            );
            job.warnings.add(
                WarningKind::Output,
                format!("{lacking} of the shorts have no chain of shapes: {reasons}"),
            );
        }
        Ok(shorts)
    }

    /// Each open with its nets.
    fn opens(&self, job: &Job<'_>, options: &NetOptions) -> Vec<(Open, Vec<usize>)> {
        let open = |(name, mut nets): (&str, Vec<usize>)| {
            nets.sort_by_key(|&net| self.rank(net));
            let places = nets.iter().map(|&net| {
                let (traced, label) = (&self.trace.nets[net], self.names[net].own[name][0]);
                let [x, y] = label.at;
                OpenPart {
                    base: self.layers[usize::from(label.layer)].clone(),
                    area: job.area(traced.area),
                    bounds: job.bounds(traced.bounds),
                    label_box: job.bounds(Rect::new(x, y, x, y)),
                }
            });
            let allowed = options.allow_open.iter().any(|pattern| matches(pattern, name));
            (
                Open {
                    open: name.into(),
                    parts: nets.len() as u64,
                    allowed,
                    places: Nested(Some(places.collect())),
                },
                nets,
            )
        };
        self.own_names().into_iter().filter(|(_, nets)| nets.len() > 1).map(open).collect()
    }
}

/// What was allowed, the verdict, and last what labels cannot show.
fn verdict(named: &Named<'_, '_>, shorts: &[Bridged], opens: &[(Open, Vec<usize>)]) -> Vec<String> {
    let counted = |count: u64, noun: &str| {
        format!("{} {noun}{}", count.separate_with_commas(), if count == 1 { "" } else { "s" })
    };
    let nets = counted(named.trace.count, "net");
    let names = match named.own_names().len() {
        0 => {
            return vec![format!(
                "Shorts and opens were not checked: the top cell names none of the {nets}."
            )];
        }
        count => counted(count as u64, "name"),
    };
    let faults = |allowed: bool| {
        let shorts = shorts.iter().filter(|it| it.row.allowed == allowed).count();
        let opens = opens.iter().filter(|it| it.0.allowed == allowed).count();
        let both = [(shorts, "short"), (opens, "open")].into_iter().filter(|it| it.0 > 0);
        both.map(|(count, noun)| counted(count as u64, noun)).reduce(|a, b| format!("{a} and {b}"))
    };
    let with_names =
        named.names.iter().filter(|it| !it.own.is_empty()).count().separate_with_commas();
    let mut lines = Vec::from_iter(faults(true).map(|it| format!("Allowed: {it}.")));
    lines.push(match faults(false) {
        Some(faults) => format!("FAIL: {faults} among {names}."),
        None if lines.is_empty() => format!("PASS: no short and no open among {names}."),
        None => format!("PASS: no other short or open among {names}."),
    });
    lines.push(format!(
        "The top cell's labels name {with_names} of {nets}. The others are not checked, and no netlist is compared."
    ));
    lines
}
