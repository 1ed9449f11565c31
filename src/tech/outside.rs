//! Whether a material has shapes that its region leaves out.

use crate::analysis::{AnalysisError, Material};
use crate::sweep::Sweep;

/// The error of a computed crossing of slanted edges, as a share of their shapes' extent.
const CROSSING_ERROR: f64 = 1.0 / (1 << 27) as f64;

/// Whether a material has shapes outside its region. Only a region that is not a box needs a sweep.
pub(super) fn has_shapes_outside(clipped: &Material<'_>) -> Result<bool, AnalysisError> {
    if clipped.leaves_region() {
        return Ok(true);
    }
    let Some((region, outline)) = clipped.region().and_then(|it| Some((it, it.outline.as_ref()?)))
    else {
        return Ok(false);
    };
    // A shape that lies along a slanted border may leave a sliver of this width beyond it.
    let [x0, y0, x1, y1] = region.bounds().corners().map(|corner| corner as f64);
    let is_slanted = outline.plan.slanted_count() > 0 || clipped.slanted_count() > 0;
    let sliver = if is_slanted { CROSSING_ERROR * (x1 - x0).max(y1 - y0) } else { 0.0 };
    let outside = clipped.measure_beside_region(&Sweep::new())?;
    Ok(outside.area().to_f64() > sliver * outside.perimeter().to_f64())
}
