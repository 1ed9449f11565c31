//! From the rows of a check to its picture.

use super::rows::{RuleCheck, RuleViolation};
use crate::analysis::expr::split_pair;
use crate::design::job::Job;
use crate::layout::Top;
use crate::report::{Picture, PicturedRule, Spot};

pub(super) fn draw(
    job: &Job<'_>,
    top: &Top<'_>,
    rows: &[RuleCheck],
    verdict: &[String],
) -> anyhow::Result<Picture> {
    let rules = Vec::from_iter(rows.iter().filter(|row| row.checked).map(pictured));
    let title = job.query.design.short_name();
    let region = job.region_bounds;
    Ok(Picture::of_check(&title, top, region, &rules, verdict, job.warnings.texts())?)
}

fn pictured(row: &RuleCheck) -> PicturedRule<'_> {
    let unit = match row.unit() {
        Some(sign @ ("%" | "°")) => sign.into(),
        other => other.map(|unit| format!(" {unit}")).unwrap_or_default(),
    };
    let spot = |it: &'_ RuleViolation| Spot {
        bounds: it.bounds.steps(),
        edges: it.edges.map(|pair| pair.0),
        value: format!("{}{unit}", (it.value * 1e4).round() / 1e4)
            + &it.net().map(|net| format!(" on {net}")).unwrap_or_default(),
        cell: it.cell.clone(),
    };
    PicturedRule {
        name: &row.rule,
        asks: &row.asks,
        layers: split_pair(&row.layers).map_or_else(|_| vec![&*row.layers], Vec::from),
        count: row.violations,
        spots: row.list().iter().take(super::VIOLATIONS_PICTURED).map(spot).collect(),
    }
}
