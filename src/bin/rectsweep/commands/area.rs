use rectsweep::Sweep;
use rectsweep::layout::Layout;

use super::{Slanted, per_layer};
use crate::args::AreaArgs;
use crate::output::{Column, Report, Row};

pub fn run(args: &AreaArgs, layout: &Layout) -> anyhow::Result<Report<'static>> {
    let sweep = Sweep::new().engine(args.engine);
    let columns = [Column::area("area"), Column::length("perimeter")];
    per_layer(&args.common, layout, Slanted::LeftOut, &columns, |material| {
        let union = material.union_area(&sweep)?;
        Ok(Row::new([union.area().into(), union.perimeter().into()]))
    })
}
