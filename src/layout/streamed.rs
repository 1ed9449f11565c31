//! Moving the shapes of a DEF to the layers that a stream-out would write them to.
//!
//! The reader puts all objects on their LEF layer, and tags each shape with its kind and its mask.
//! A layer map, or a technology's fill purposes, then give each tag its numbers.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::builder::{bottom_up, natural_order};
use super::cell::{CellId, LayerId, Object, Shapes, Tag};
use super::error::listed;
use super::figure::Figure;
use super::naming::Naming;
use super::{Layout, WarningKind};

/// What technologies call the purpose of fill.
const FILL_PURPOSES: [&str; 3] = ["fill", "filler", "dummy"];
/// The µm by which the size of a via may differ from that in a map.
const SIDE_TOLERANCE: f64 = 1e-7;

/// Where a layer map sends some objects of one LEF layer.
#[derive(Clone, Debug)]
pub(crate) struct Route {
    /// `None` for all kinds.
    pub object: Option<Object>,
    /// The mask that the route applies to. 0 is the fallback for masks without a route.
    pub mask: u8,
    /// The width and height in µm, if the route applies only to via shapes of that size.
    pub sides: Option<[f64; 2]>,
    pub numbers: [u64; 2],
}

/// The layer numbers for a shape. A route for its exact mask wins, then one for its exact size.
fn numbers_for(routes: &[Route], tag: Tag, sides: [f64; 2]) -> BTreeSet<[u64; 2]> {
    let has_sides =
        |own: [f64; 2]| (0..2).all(|axis| (own[axis] - sides[axis]).abs() < SIDE_TOLERANCE);
    let fitting = routes.iter().filter(|route| {
        route.object.is_none_or(|object| object == tag.object)
            && [0, tag.mask].contains(&route.mask)
            && route.sides.is_none_or(has_sides)
    });
    let rank = |route: &Route| (route.mask, route.sides.is_some());
    let best = fitting.clone().map(rank).max();
    fitting.filter(|route| Some(rank(route)) == best).map(|route| route.numbers).collect()
}

/// The layer and datatype of the fill of a layer.
fn fill_numbers(naming: &Naming, layer: &str) -> Option<[u64; 2]> {
    let layer = naming.position(layer).map_or(layer, |position| &naming.layers()[position].name);
    let position = FILL_PURPOSES.iter().find_map(|it| naming.position(&format!("{layer}.{it}")))?;
    Some(naming.layers()[position].numbers?.map(|[least, _]| least))
}

impl Layout {
    /// A DEF with each object on the numbers that its technology has for it. `None` for other
    /// formats, and if the technology moves nothing.
    ///
    /// A layer that a map does not mention stays as it is. On a layer that it does mention, objects
    /// without a route are left out, with a warning.
    pub(crate) fn streamed(&self) -> Option<Self> {
        let naming = self.namings().next().filter(|_| self.format == "DEF")?;
        let routes = |layer: LayerId| naming.routes.get(&self.layer_names[layer].to_lowercase());
        let fills: Vec<_> = self.layer_names.iter().map(|it| fill_numbers(naming, it)).collect();
        let is_fill = |tag: &Tag| matches!(tag.object, Object::Fill | Object::OpcFill);
        let moves = |(&layer, shapes): (&LayerId, &Shapes)| {
            routes(layer).is_some()
                || fills[layer].is_some() && shapes.tags().any(|it| is_fill(&it))
        };
        self.cells.iter().flat_map(|cell| &cell.shapes).any(moves).then_some(())?;

        let mut streamed = self.clone();
        for cell in Arc::make_mut(&mut streamed.cells) {
            cell.shapes.clear();
            for (instance, twin) in std::mem::take(&mut cell.masked_twins) {
                cell.instances[instance].cell = twin;
            }
        }
        streamed.bottom_up = bottom_up(&streamed.cells).ok()?;
        let step = self.unit.microns_per_file_unit()? / self.unit.steps_per_file_unit() as f64;
        let mut numbered = BTreeMap::new();
        let mut left_out = BTreeSet::new();
        for id in streamed.top(None).ok()?.bottom_up {
            for (&layer, shapes) in &self.cells[id].shapes {
                if shapes.tags.is_none() {
                    Arc::make_mut(&mut streamed.cells)[id].shapes.insert(layer, shapes.clone());
                    continue;
                }
                let routes = routes(layer);
                let boxes = shapes.boxes.iter().map(|&rect| Figure::Box(rect));
                let figures = boxes.chain(shapes.polygons.iter().cloned().map(Figure::Polygon));
                for (shape, (figure, tag)) in figures.zip(shapes.tags()).enumerate() {
                    let [x0, y0, x1, y1] = shapes.bounds_of(shape).corners();
                    let sides = [x1 - x0, y1 - y0].map(|steps| steps as f64 * step);
                    let numbers = match (routes, fills[layer].filter(|_| is_fill(&tag))) {
                        (Some(routes), _) => numbers_for(routes, tag, sides),
                        (None, Some(fill)) => [fill].into(),
                        (None, None) => {
                            streamed.shapes_mut(id, layer).push(figure, None);
                            continue;
                        }
                    };
                    left_out.extend(numbers.is_empty().then_some((layer, tag)));
                    for number in numbers {
                        let target =
                            *numbered.entry(number).or_insert_with(|| streamed.layer_for(number));
                        streamed.shapes_mut(id, target).push(figure.clone(), None);
                    }
                }
            }
        }
        streamed.auxiliary.retain(|&layer| routes(layer).is_none());
        streamed.index_layers(self, naming);
        if !left_out.is_empty() {
            let lines =
                left_out.iter().map(|(layer, tag)| format!("{} {tag}", self.layer_names[*layer]));
            let lines = listed(&lines.collect::<Vec<_>>());
            streamed.warnings.add(
                WarningKind::Technology,
                format!("objects that the layer map has no line for are left out: {lines}"),
            );
        }
        Some(streamed)
    }

    fn shapes_mut(&mut self, cell: CellId, layer: LayerId) -> &mut Shapes {
        Arc::make_mut(&mut self.cells)[cell].shapes.entry(layer).or_default()
    }

    /// Finds or adds the layer for some numbers, under their name if that name is theirs alone.
    fn layer_for(&mut self, numbers: [u64; 2]) -> LayerId {
        let plain = format!("{}/{}", numbers[0], numbers[1]);
        let name = self.name_of(&plain).filter(|name| self.number_of(name) == Some(numbers));
        let name = name.unwrap_or(&plain).to_string();
        *self.layer_ids.entry(name).or_insert_with_key(|name| {
            self.layer_names.push(name.clone());
            self.layer_names.len() - 1
        })
    }

    /// Lists the layers that now have shapes, and lets each name find all numbers that it stands for.
    fn index_layers(&mut self, unstreamed: &Self, naming: &Naming) {
        let used: BTreeSet<_> =
            self.cells.iter().flat_map(|it| it.shapes.keys()).copied().collect();
        for &layer in &used {
            let Some([number, datatype]) = self.number_of(&self.layer_names[layer]) else {
                continue;
            };
            let plain = format!("{number}/{datatype}");
            for named in naming.layers().iter().filter(|named| named.covers(&plain)) {
                // A DEF may spell the name in another way.
                let spellings = unstreamed.layer_names().filter(|name| named.covers(name));
                for name in spellings.chain([&*named.name]) {
                    let union = self.layer_unions.entry(name.into()).or_default();
                    union.extend((!union.contains(&layer)).then_some(layer));
                }
            }
        }
        self.layer_ids.retain(|_, layer| used.contains(layer));
        self.boundary = self.boundary.filter(|layer| used.contains(layer));
        self.layer_order = used.into_iter().filter(|it| !self.auxiliary.contains(it)).collect();
        self.layer_order
            .sort_by(|&a, &b| natural_order(&self.layer_names[a], &self.layer_names[b]));
    }
}
