//! GeoJSON polygons, as plane coordinates. Nothing is projected.

mod empty;

use geojson::feature::Id;
use geojson::{Feature, GeoJson, Geometry, GeometryValue, JsonValue, PolygonType};

use super::decimal::{self, Decimal, MOST_PLACES};
use super::reading::{DEFAULT_LAYER, Reading, in_reach};
use super::{Position, ReadError, ReadErrorKind, ReadOptions};
use crate::layout::slanted::{linked, wound};
use crate::layout::{Layout, Unit};

/// What separates the texts of a GeoJSON sequence.
const RECORD_SEPARATOR: char = '\x1e';

/// Slanted edges cross between the file's numbers, so a drawing of few digits is put on a finer
/// grid, of up to this many steps.
const FINE_GRID: u64 = 1 << 24;

/// Comment markers that people put in JSON by mistake, and Markdown's code fence.
const COMMENT_SIGNS: [&str; 5] = ["//", "/*", "#", "%", "```"];
/// The JavaScript keywords with which a web map's script assigns an object to a variable.
const DECLARATIONS: [&str; 3] = ["var ", "let ", "const "];

/// Whether the text is a JSON object, perhaps after a comment or declaration for an error to name.
pub(super) fn begins(text: &str) -> bool {
    let start = text.trim_start_matches(|it: char| it.is_whitespace() || it == RECORD_SEPARATOR);
    let mut rest = start;
    while let Some((_, after)) = foreign_text(rest).and_then(|(_, end)| rest.split_once(end)) {
        rest = after.trim_start();
    }
    start.starts_with('{')
        || rest.strip_prefix('{').is_some_and(|object| object.trim_start().starts_with('"'))
}

/// If the text begins with a comment or a declaration: its description, and its terminator.
fn foreign_text(text: &str) -> Option<(&'static str, &'static str)> {
    if COMMENT_SIGNS.iter().any(|sign| text.starts_with(sign)) {
        return Some(("a comment", if text.starts_with("/*") { "*/" } else { "\n" }));
    }
    DECLARATIONS.iter().any(|word| text.starts_with(word)).then_some(("JavaScript", "="))
}

/// One polygon: its outer ring, and then its holes.
struct Found {
    rings: Vec<Vec<[Decimal; 2]>>,
    layer: Option<String>,
    name: Option<String>,
}

pub(super) fn read(text: &str, options: &ReadOptions) -> Result<Layout, ReadError> {
    let text = text.replace(RECORD_SEPARATOR, " ");
    let mut reading = Reading::new(options);
    let mut found = Vec::new();
    let objects = serde_json::Deserializer::from_str(&text).into_iter();
    if let Err(error) = collect_all(&text, objects, &mut found, &mut reading) {
        // The parser refuses some empty geometries. Rewriting them is slow, so is the fallback.
        let Some(objects) = empty::rewritten(&text) else { return Err(error) };
        reading = Reading::new(options);
        found.clear();
        collect_all(&text, objects.into_iter(), &mut found, &mut reading)?;
    }

    let cell = reading.layout.define_unnamed();
    let numbers =
        found.iter().flat_map(|polygon| polygon.rings.iter().flatten().flatten().copied());
    let is_slanted = |ring: &Vec<[Decimal; 2]>| {
        ring.windows(2).any(|edge| (0..2).all(|axis| edge[0][axis] != edge[1][axis]))
    };
    let has_slants = found.iter().flat_map(|polygon| &polygon.rings).any(is_slanted);
    let fits = |&places: &u32| {
        numbers.clone().all(|number| {
            number.in_steps(places).is_some_and(|steps| steps.unsigned_abs() < FINE_GRID)
        })
    };
    let fine = (0..MOST_PLACES).take_while(|places| has_slants && fits(places)).last().unwrap_or(0);
    let places = decimal::common_places(numbers, fine.max(options.decimal_places), &mut reading);
    for Found { rings, layer, name } in found {
        let on_grid = |[x, y]: [Decimal; 2]| {
            Ok([in_reach(x.in_steps(places))?, in_reach(y.in_steps(places))?])
        };
        let rings = rings.into_iter().map(|ring| ring.into_iter().map(on_grid).collect());
        let outline = linked(wound(rings.collect::<Result<_, ReadError>>()?));
        let layer = reading.layout.layer(layer.as_deref().unwrap_or(DEFAULT_LAYER));
        if let Some(figure) = reading.polygon(&outline)? {
            reading.layout.shapes(cell, layer).push(figure, name.as_deref());
        }
    }
    reading.finish("GeoJSON", Unit::unitless(10_u128.pow(places)))
}

fn refusal(error: &serde_json::Error, text: &str) -> ReadError {
    let kind = if error.is_eof() { ReadErrorKind::Truncated } else { ReadErrorKind::Malformed };
    let message = error.to_string();
    let cause = message.split(" at line ").next().unwrap_or(&message);
    let line = text.lines().nth(error.line().saturating_sub(1));
    let at_fault = line.and_then(|line| line.get(error.column().checked_sub(1)?..));
    let cause = match at_fault.filter(|_| error.is_syntax()).and_then(foreign_text) {
        Some((what, _)) => &format!("JSON cannot hold {what}; remove it"),
        None => cause,
    };
    match error.line() {
        0 => ReadError::new(kind, format!("this is not valid GeoJSON: {cause}")),
        line => ReadError::new(
            kind,
            format!("this is not valid GeoJSON at column {}: {cause}", error.column()),
        )
        .at(Position::Line(line as u64)),
    }
}

/// A property that is text or a number, whatever the case of its key.
fn property(feature: &Feature, key: &str) -> Option<String> {
    match feature.properties.as_ref()?.iter().find(|(known, _)| known.eq_ignore_ascii_case(key))?.1
    {
        JsonValue::String(text) if !text.is_empty() => Some(text.clone()),
        JsonValue::Number(number) => Some(number.to_string()),
        _ => None,
    }
}

fn collect_all(
    text: &str,
    objects: impl Iterator<Item = serde_json::Result<GeoJson>>,
    found: &mut Vec<Found>,
    reading: &mut Reading,
) -> Result<(), ReadError> {
    for object in objects {
        let features = match object.map_err(|error| refusal(&error, text))? {
            GeoJson::FeatureCollection(collection) => collection.features,
            GeoJson::Feature(feature) => vec![feature],
            GeoJson::Geometry(geometry) => vec![geometry.into()],
        };
        for feature in &features {
            if let Some(geometry) = &feature.geometry {
                collect(geometry, feature, found, reading)?;
            }
        }
    }
    Ok(())
}

fn collect(
    geometry: &Geometry,
    feature: &Feature,
    found: &mut Vec<Found>,
    reading: &mut Reading,
) -> Result<(), ReadError> {
    let polygons: &[PolygonType] = match &geometry.value {
        GeometryValue::Polygon { coordinates } => std::slice::from_ref(coordinates),
        GeometryValue::MultiPolygon { coordinates } => coordinates,
        GeometryValue::GeometryCollection { geometries } => {
            return geometries.iter().try_for_each(|inner| collect(inner, feature, found, reading));
        }
        _ => {
            reading.warn_as(
                crate::layout::WarningKind::NoArea,
                "points and lines have no area, and are ignored",
            );
            &[]
        }
    };

    let vertex = |position: &geojson::Position| match *position.as_slice() {
        [x, y, ..] => Ok([x, y].map(Decimal::of_float)),
        _ => Err(ReadError::malformed("a position has fewer than two coordinates")),
    };
    let id = feature.id.as_ref().map(|id| match id {
        Id::String(text) => text.clone(),
        Id::Number(number) => number.to_string(),
    });
    for polygon in polygons {
        let rings = polygon
            .iter()
            .map(|ring| ring.iter().map(vertex).collect())
            .collect::<Result<_, _>>()?;
        found.push(Found {
            rings,
            layer: property(feature, "layer"),
            name: property(feature, "name").or(id.clone()),
        });
    }
    Ok(())
}
