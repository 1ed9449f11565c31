//! Empty geometries, which GIS tools write in more ways than the parser accepts.

use geojson::GeoJson;
use serde_json::{Value, json};

/// The objects of a text, with each empty geometry made an empty polygon. `None` if it has none.
pub(super) fn rewritten(text: &str) -> Option<Vec<serde_json::Result<GeoJson>>> {
    let mut has_empty = false;
    let mut objects = Vec::new();
    for object in serde_json::Deserializer::from_str(text).into_iter() {
        objects.push(object.and_then(|mut object| {
            has_empty |= rewrite(&mut object);
            serde_json::from_value(object)
        }));
    }
    has_empty.then_some(objects)
}

/// Rewrites empty geometries, and returns whether there were any. The parser bounds the recursion.
fn rewrite(object: &mut Value) -> bool {
    let is_multiple = object["type"].as_str().is_some_and(|kind| kind.starts_with("Multi"));
    let is_single = matches!(object["type"].as_str(), Some("Point" | "LineString" | "Polygon"));
    match object.get_mut("coordinates") {
        Some(coordinates) if (is_single || is_multiple) && is_empty(coordinates) => {
            *object = json!({ "type": "Polygon", "coordinates": [] });
            return true;
        }
        Some(Value::Array(members)) if is_multiple => {
            let count = members.len();
            members.retain(|member| !is_empty(member));
            return members.len() < count;
        }
        _ => {}
    }
    let mut has_empty = false;
    for key in ["features", "geometries", "geometry"] {
        match object.get_mut(key) {
            Some(Value::Array(inner)) => {
                inner.iter_mut().for_each(|inner| has_empty |= rewrite(inner))
            }
            Some(inner) => has_empty |= rewrite(inner),
            None => {}
        }
    }
    has_empty
}

fn is_empty(coordinates: &Value) -> bool {
    coordinates.is_null() || coordinates.as_array().is_some_and(|all| all.iter().all(is_empty))
}
