//! Whether a material has shapes that its region leaves out.

use crate::analysis::material::region::Origin;
use crate::analysis::{AnalysisError, Material, Region, Size};
use crate::layout::Top;
use crate::sweep::Sweep;

/// Slanted edges cross within this share of their shapes' size of where they should.
const CROSSING_ERROR: f64 = 1.0 / (1 << 27) as f64;

/// `clipped` is the material of `expression` within its region. This takes a sweep only where the
/// region is not a box.
pub(super) fn has_shapes_outside(
    top: &Top<'_>,
    expression: &str,
    clipped: &Material<'_>,
) -> Result<bool, AnalysisError> {
    if clipped.leaves_region() {
        return Ok(true);
    }
    let Some(region @ Region { origin: Origin::Layer(boundary), .. }) = clipped.region() else {
        return Ok(false);
    };
    let bounds = region.bounds();
    let sweep = Sweep::new();
    let outline = Material::new(top, boundary)?;
    if clipped.shape_count() == 0 || outline.size(&sweep)?.area() == bounds.area() {
        return Ok(false);
    }
    // A shape that lies along a slanted border may leave a sliver of this width beyond it.
    let [x0, y0, x1, y1] = bounds.corners().map(|corner| corner as f64);
    let is_slanted = outline.slanted_count() > 0 || clipped.slanted_count() > 0;
    let sliver = if is_slanted { CROSSING_ERROR * (x1 - x0).max(y1 - y0) } else { 0.0 };
    let noise = |size: Size| sliver * size.perimeter().to_f64();

    let difference = format!("{} - {}", operand(top, expression), operand(top, boundary));
    if let Ok(outside) = Material::new(top, &difference) {
        let outside = outside.size(&sweep)?;
        return Ok(outside.area().to_f64() > noise(outside));
    }
    // The expression has no room for another operand, so the two areas are compared.
    let whole = Material::new(top, expression)?.size(&sweep)?;
    Ok(whole.area().to_f64() - clipped.size(&sweep)?.area().to_f64() > noise(whole))
}

/// An expression as a part of another. A layer's name may hold signs, and then needs quotes.
fn operand(top: &Top<'_>, expression: &str) -> String {
    if !top.layout().knows_layer(expression) {
        format!("({expression})")
    } else if expression.contains('"') {
        format!("'{expression}'")
    } else {
        format!("\"{expression}\"")
    }
}
