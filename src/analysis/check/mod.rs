//! Checking design rules.
//!
//! Each rule becomes one or two tests (`test`). Tests of the same layers run in one walk (`batch`,
//! `question`), whose tiles trace each layer's contours once (`view`, `contours`), apart
//! from those of vias that are plainly right (`vias`). A rule of distance sweeps
//! those for edges that face each other (`distance`, `near`), and a violation that runs through
//! several tiles is joined from their stretches (`stretch`). Whole polygons are judged in `polygons`.
//! The rules of `antenna` are about nets, and have walks of their own.

mod antenna;
mod batch;
mod contours;
mod distance;
mod near;
mod polygons;
mod question;
pub(crate) mod rule;
mod stretch;
mod tally;
mod test;
mod vias;
mod view;

use self::antenna::{Antennas, Settings};
use self::batch::{Batch, Planned};
use self::distance::Allowance;
use self::polygons::{Judging, PolygonTest};
use self::question::{Checking, Found};
use self::rule::{Form, Rule};
pub(crate) use self::tally::Violation;
use self::tally::{Listing, Tally};
use self::test::{Kind, Test};
use super::plan::{MOST_CLIP_RECTS, Operand, Plan, Resolver, Source, parse_for};
use super::select::{boxes, select};
use super::tuning::RECTS_PER_CHECKED_TILE;
use super::walk::{Detail, Walk, Workload};
use super::{AnalysisError, Region};
use crate::geometry::Rect;
use crate::layout::scale::Scale;
use crate::layout::{Top, Warnings, holder};
use crate::parallel;

/// The most violations of one rule that may be listed, which take about 150 MB. It rises to this
/// share of the limit on shapes, if that is more.
const MOST_LISTED: u64 = 1 << 20;
const SHAPES_PER_LISTED: u64 = 64;

/// Some rules, with their layers found in a layout.
pub(crate) struct Check<'r, 'a> {
    rules: &'r [&'r Rule],
    tests: Vec<Test<'a>>,
    antennas: Vec<Antennas<'r, 'a>>,
    scale: Scale,
    /// The layers with shapes that each rule reads.
    layers: Vec<Vec<Source<'a>>>,
    /// The region's box, and the region.
    region: Option<(Rect<i64>, Operand<'a>)>,
    max_shapes: u64,
    pub(super) rects_per_tile: u64,
    /// The names and patterns that match no layer with shapes.
    pub missing: Vec<String>,
    /// The lengths of sizings that were rounded to the grid.
    pub warnings: Warnings,
}

/// What one rule has found.
#[derive(Debug, PartialEq)]
pub(crate) struct Outcome<'a> {
    /// False if the rule had nothing to look at.
    pub is_checked: bool,
    pub count: u64,
    /// The violations with the least values, each with the cell that holds it.
    pub listed: Vec<(Violation, Option<&'a str>)>,
}

impl<'r, 'a> Check<'r, 'a> {
    /// Layers are not clipped to the region. It only chooses the violations that meet it.
    pub(crate) fn new(
        top: &Top<'a>,
        rules: &'r [&'r Rule],
        region: Option<&Region<'a>>,
    ) -> Result<Self, AnalysisError> {
        let parse = |rule: &&Rule| rule.layers.iter().map(|text| parse_for(&[top], text)).collect();
        let written: Vec<Vec<_>> = rules.iter().map(parse).collect::<Result<_, _>>()?;
        let mut resolver = Resolver::new(top, select);
        resolver.load(written.iter().flatten());
        let (mut tests, mut layers) = (Vec::new(), Vec::new());
        let mut antennas: Vec<Antennas<'r, 'a>> = Vec::new();
        for (position, (&rule, written)) in rules.iter().zip(&written).enumerate() {
            let resolve = |expr| Ok(resolver.resolve(expr, &rule.name)?.without_missing());
            let resolved: Vec<_> =
                written.iter().map(resolve).collect::<Result<_, AnalysisError>>()?;
            tests.extend(test::tests_of(top, (position, rule), &resolved)?);
            layers.push(resolver.take_layers());
            let (Form::Antenna(antenna), [_, Some(gate)]) = (&rule.form, &resolved[..]) else {
                continue;
            };
            let known = antennas.iter().position(|it| it.gate == *gate);
            if known.is_none() {
                let mut resolve = |text: &String| {
                    Ok::<_, AnalysisError>(
                        resolver.resolve(&parse_for(&[top], text)?, &rule.name)?.without_missing(),
                    )
                };
                let levels =
                    antenna.stack.levels.iter().map(&mut resolve).collect::<Result<_, _>>()?;
                let diode = antenna.stack.diode.as_ref().map(resolve).transpose()?.flatten();
                antennas.push(Antennas { rules: Vec::new(), gate: gate.clone(), diode, levels });
                resolver.take_layers();
            }
            // A violation is a gate, and lies in the cell that draws it.
            resolver.resolve(&written[1], &rule.name)?;
            layers[position] = resolver.take_layers();
            let at = known.unwrap_or(antennas.len() - 1);
            if antenna.levels().any(|level| antennas[at].levels[level].is_some()) {
                antennas[at].rules.push((position, antenna));
            }
        }
        let as_layer = |region: &Region<'a>| {
            let rects = region.clip.rects.as_ref();
            let rects = rects.ok_or(AnalysisError::IntricateRegion { most: MOST_CLIP_RECTS })?;
            Ok::<_, AnalysisError>((region.bounds(), boxes(top, rects)?))
        };
        if let Some(region) = region {
            let has_shapes = |source: &Source<'_>| {
                let mut rects = region.clip.rects.iter().flat_map(|rects| rects.iter());
                rects.any(|&rect| source.layer.has_shapes_in(rect, true))
            };
            tests.retain(|test| layers[test.rule].iter().any(has_shapes));
            for same_gate in &mut antennas {
                same_gate.rules.retain(|&(rule, _)| layers[rule].iter().any(has_shapes));
            }
        }
        antennas.retain(|it| !it.rules.is_empty());
        Ok(Self {
            rules,
            tests,
            antennas,
            scale: Scale::new(top.layout().unit()),
            layers,
            region: region.map(as_layer).transpose()?,
            max_shapes: top.shape_limit(),
            rects_per_tile: RECTS_PER_CHECKED_TILE,
            missing: resolver.missing,
            warnings: resolver.warnings,
        })
    }

    /// Counts the violations of each rule, and lists so many of them. `progress` gets shares that add
    /// up to 1.
    pub(crate) fn run(
        &self,
        listed: usize,
        progress: &(dyn Fn(f64) + Sync),
    ) -> Result<Vec<Outcome<'a>>, AnalysisError> {
        let most = MOST_LISTED.max(self.max_shapes / SHAPES_PER_LISTED);
        let listing = Listing { wanted: listed, most: most.try_into().unwrap_or(usize::MAX) };
        let batches = batch::batches(&self.tests, |rule| &self.rules[rule].name)?;
        let advance = |share: f64| progress(share / (batches.len() + self.antennas.len()) as f64);
        let mut tallies = vec![Tally::default(); self.rules.len()];
        let found = parallel::map(&batches, |batch| self.run_batch(batch, listing, &advance));
        for (batch, found) in batches.iter().zip(found) {
            batch.tests.iter().zip(found?).for_each(|(test, tally)| tallies[test.rule].add(tally));
        }
        for antennas in &self.antennas {
            let settings = Settings {
                name: &format!("rule {}", self.rules[antennas.rules[0].0].name),
                scale: &self.scale,
                region: self.region.as_ref().map(|(_, region)| region),
                max_shapes: self.max_shapes,
                rects_per_tile: self.rects_per_tile,
                listing,
            };
            let found = antennas.rules.iter().zip(antennas.run(&settings, &advance)?);
            found.for_each(|(&(rule, _), tally)| tallies[rule].add(tally));
        }
        let outcome = |(rule, tally): (usize, Tally)| {
            let Tally { count, mut listed } = tally.trimmed(listing)?;
            listed.sort_unstable_by_key(Violation::rank);
            let layers = Vec::from_iter(self.layers[rule].iter().map(|source| &*source.layer));
            let listed = parallel::map(listed.chunks(1 << 10), |some| {
                Vec::from_iter(some.iter().map(|&it| (it, holder(&layers, it.bounds))))
            });
            let is_checked = self.tests.iter().any(|test| test.rule == rule)
                || self.antennas.iter().flat_map(|it| &it.rules).any(|it| it.0 == rule);
            Ok(Outcome { is_checked, count, listed: listed.concat() })
        };
        tallies.into_iter().enumerate().map(outcome).collect()
    }

    fn plan(&self, tests: &[&Test<'a>]) -> Result<Planned<'a>, AnalysisError> {
        let name = format!("rule {}", self.rules[tests[0].rule].name);
        batch::plan(tests, self.region.as_ref().map(|(_, region)| region), &name, self.max_shapes)
    }

    fn workload(&self, plan: Plan<'a>) -> Workload<'a> {
        let mut workload = Workload::in_tiles(plan);
        workload.tuning.rects_per_tile = self.rects_per_tile;
        workload
    }

    /// The violations of each test of a batch.
    fn run_batch(
        &self,
        batch: &Batch<'_, 'a>,
        listing: Listing,
        progress: &(dyn Fn(f64) + Sync),
    ) -> Result<Vec<Tally>, AnalysisError> {
        let Planned { plan, nodes, region, reach } = self.plan(&batch.tests)?;
        let checking = Checking {
            tests: batch.tests.iter().map(|test| &test.kind).zip(nodes).collect(),
            region,
            reach,
            node_count: plan.node_count(),
            allowance: Allowance::new(&plan.name, self.max_shapes),
            listing,
        };
        let mut workload: Workload<'_> = self.workload(plan);
        workload.progress = Some(progress);
        let window = self.region.as_ref().map_or(Rect::plane(), |(bounds, _)| bounds.grown(reach));
        let found = Walk::within(&workload, Some(Detail::Cover), window)?.fold(&checking, 1.0)?;
        let conclude = |(test, mut found): (&&Test<'a>, Found)| match &test.kind {
            Kind::Polygons(polygons) if found.is_suspected => self.judge(test, polygons, listing),
            _ => {
                // A violation that leaves the region's box is cut off there.
                let open = std::mem::take(&mut found.open);
                found.count(&open, listing);
                Ok(found.tally)
            }
        };
        parallel::map(batch.tests.iter().zip(found), conclude).into_iter().collect()
    }

    /// The violations of a test of polygons, from a walk of its own.
    fn judge(
        &self,
        test: &Test<'a>,
        polygons: &PolygonTest,
        listing: Listing,
    ) -> Result<Tally, AnalysisError> {
        let Planned { mut plan, nodes, mut reach, .. } = self.plan(&[test])?;
        if !matches!(polygons, PolygonTest::OppositeSides(..)) {
            reach = 0;
            plan.set_reach(reach);
        }
        let allowance = Allowance::new(&plan.name, self.max_shapes);
        let workload = &self.workload(plan);
        Judging { workload, test: polygons, nodes: nodes[0], reach, allowance, listing }.run()
    }
}
