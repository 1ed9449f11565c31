//! What to tell a user who asks for a layer or a region that is not there.

use std::collections::HashSet;

use super::Technology;
use crate::analysis::{AnalysisError, Material, Region, extent_of};
use crate::geometry::Rect;
use crate::layout::error::listed;
use crate::layout::naming::numbers_in;
use crate::layout::scale::{Scale, plain};
use crate::layout::{Layout, Top};

/// A longer text is no misspelled name, and would take long to compare.
const LONGEST_NAME: usize = 100;

/// The first of the most similar names, if at most a third of its letters differ.
pub(crate) fn closest<'n>(
    typed: &str,
    names: impl IntoIterator<Item = &'n str>,
) -> Option<&'n str> {
    let typed = typed.to_lowercase();
    let distance = |name: &'n str| {
        let longer = typed.len().max(name.len());
        let edits = || strsim::osa_distance(&typed, &name.to_lowercase());
        let edits = (longer <= LONGEST_NAME).then(edits)?;
        (3 * edits <= longer).then_some((edits, name))
    };
    names.into_iter().filter_map(distance).min_by_key(|&(edits, _)| edits).map(|(_, name)| name)
}

/// A sentence that names the materials' [missing layers](Material::missing_layers), with what may
/// have been meant, and the layers that there are. `None` if none is missing.
///
/// ```
/// use rectsweep::{Rect, analysis::Material, format::from_rects, tech::explain_missing};
///
/// let layout = from_rects([("metal", Rect::new(0, 0, 4, 4))])?;
/// let top = layout.top(None)?;
/// let warning = explain_missing(&top, [&Material::new(&top, "mteal")?]);
/// assert!(warning.unwrap().contains("did you mean metal?"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn explain_missing<'m>(
    top: &Top<'_>,
    materials: impl IntoIterator<Item = &'m Material<'m>>,
) -> Option<String> {
    let missing = materials.into_iter().flat_map(Material::missing_layers);
    missing_among(top, missing.map(String::as_str))
}

pub(crate) fn missing_among<'n>(
    top: &Top<'_>,
    missing: impl Iterator<Item = &'n str>,
) -> Option<String> {
    let mut seen = HashSet::new();
    let missing: Vec<_> = missing.filter(|&name| seen.insert(name)).collect();
    if missing.is_empty() {
        return None;
    }
    let layout = top.layout();
    let fitting = Technology::fitting(layout).filter(|fitting| !fitting.is_applied_to(layout));
    let explained = |&name: &&str| match &fitting {
        _ if layout.knows_layer(name) || numbers_in(name).is_some() => layout.label_of(name),
        Some(fitting) if fitting.naming.knows(name) => {
            format!("{name} (`tech={}` has that name)", fitting.name)
        }
        _ => match closest(name, names_to_offer(top)) {
            Some(meant) => format!("{name} (did you mean {meant}?)"),
            None => name.into(),
        },
    };
    let missing: Vec<_> = missing.iter().map(explained).collect();
    Some(format!("there are no shapes on layer {}; {}", missing.join(", "), layers_of(top)))
}

/// The names to suggest for a misspelled one. Layers that have shapes come first.
fn names_to_offer<'a>(top: &Top<'a>) -> impl Iterator<Item = &'a str> {
    let layout = top.layout();
    let present = top.layer_names().into_iter().chain(layout.auxiliary_layer_names());
    let named = layout.namings().flat_map(|naming| naming.layers()).map(|layer| &*layer.name);
    let present = present.map(|layer| layout.name_of(layer).unwrap_or(layer));
    present.filter(|name| numbers_in(name).is_none()).chain(named)
}

pub(crate) fn layers_of(top: &Top<'_>) -> String {
    let layout = top.layout();
    let layers = top.layer_names().into_iter().chain(layout.auxiliary_layer_names());
    match &layers.map(|layer| layout.label_of(layer)).collect::<Vec<_>>()[..] {
        [] => "there are no layers".into(),
        labels => format!("the layers are {}", listed(labels)),
    }
}

/// A clause to end a message with, if the layout fits a built-in technology that it has not got.
pub(crate) fn process_hint(layout: &Layout) -> String {
    let fitting = Technology::fitting(layout).filter(|fitting| !fitting.is_applied_to(layout));
    fitting.map_or(String::new(), |fitting| format!("; they fit `tech={}`", fitting.name))
}

/// A sentence that says where the layouts lie, if the region holds no shape of any of them.
pub(crate) fn explain_miss(
    tops: &[&Top<'_>],
    region: &Region<'_>,
) -> Result<Option<String>, AnalysisError> {
    let mut extent = None::<Rect<i64>>;
    for top in tops {
        for layer in top.layer_names().into_iter().chain(top.layout().auxiliary_layer_names()) {
            if top.layer(layer)?.has_shapes_in(region.bounds(), true) {
                return Ok(None);
            }
        }
        extent = extent.into_iter().chain(extent_of(top, |_| true)?).reduce(Rect::hull);
    }
    let place = extent.map(|extent| format!("; {}", where_shapes_lie(tops[0], extent)));
    Ok(Some(format!("the region misses all shapes{}", place.unwrap_or_default())))
}

/// A sentence on a region that is so much larger than the layout that it may be in database units.
pub(crate) fn explain_excess(top: &Top<'_>, region: &Region<'_>) -> Option<String> {
    const SUSPECT_RATIO: u64 = 100;
    let side = |rect: Rect<i64>| rect.along(rect.longer_axis()).length();
    let is_small = |extent| side(extent) <= side(region.bounds()) / SUSPECT_RATIO;
    top.layout().unit().microns_per_file_unit()?;
    let mut extent = None::<Rect<i64>>;
    for layer in top.layer_names() {
        let own = Material::new(top, layer).ok()?.extent();
        extent = Some(extent.into_iter().chain(own).reduce(Rect::hull).filter(|&it| is_small(it))?);
    }
    let place = where_shapes_lie(top, extent?);
    Some(format!("the region is over {SUSPECT_RATIO} times as wide as the layout; {place}"))
}

/// A clause with the extent's corners, in the unit in which a region is given.
fn where_shapes_lie(top: &Top<'_>, extent: Rect<i64>) -> String {
    let scale = Scale::new(top.layout().unit());
    let corners = scale.corners_for_people(extent).each_ref().map(plain);
    let unit = if scale.microns.is_some() { ", in µm as a region is" } else { "" };
    format!("the shapes lie within {}{unit}", corners.join(","))
}
