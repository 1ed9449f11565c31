use crate::Sweep;

use super::{SIZE, size_values};
use crate::cli::args::AreaArgs;
use crate::cli::output::{Findings, Row};
use crate::design::job::{Job, measure_each};

pub fn run(args: &AreaArgs, job: &mut Job<'_>) -> anyhow::Result<Findings<'static>> {
    let sweep = Sweep::new().engine(args.engine);
    let rows = measure_each(job.materials()?, |material, _| {
        Ok(Row::new(size_values(material.size(&sweep)?)))
    })?;
    job.findings(&SIZE, rows)
}
