//! Building cells for the vias and macros that a design uses.

use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

use super::grid::{Grid, Scale};
use super::layer::Purpose;
use super::library::{Drawing, LefId, Library, Macro, Primitive, PrimitiveKind};
use super::masks::{self, Masks};
use crate::format::ReadError;
use crate::format::reading::Reading;
use crate::geometry::path::{Ends, Path};
use crate::geometry::{Point, Rect};
use crate::layout::cell::{CellId, Instance, LayerId, Tag};
use crate::layout::figure::Figure;
use crate::layout::repetition::Repetition;
use crate::layout::slanted::{counter_clockwise, linked};
use crate::layout::transform::Transform;

pub(super) struct Cells<'l> {
    pub library: &'l Library,
    pub grid: Grid,
    /// The vias by the names that the DEF knows.
    vias: HashMap<String, Rc<Via>>,
    /// The vias by their name and the LEF file that defines them, if any does.
    lef_vias: HashMap<(String, Option<LefId>), Rc<Via>>,
    macros: HashMap<String, Footprint>,
    /// The layers of `COMPONENTMASKSHIFT`.
    pub shifted_layers: Vec<String>,
    /// The copies of vias and macros that have other masks.
    twins: HashMap<(CellId, Masks), CellId>,
}

#[derive(Debug, Default)]
pub(super) struct Via {
    cell: CellId,
    /// The layers on which a wire may enter and leave. Without a LEF they may include the cut.
    metals: Vec<String>,
    drawing: Drawing,
    /// `None` for a via of the DEF.
    lef: Option<LefId>,
}

/// A macro, as a component places it.
#[derive(Clone, Debug)]
pub(super) struct Footprint {
    pub cell: CellId,
    /// The box of its SIZE, by whose corner it is placed. `None` if no LEF defines the macro.
    pub size: Option<Rect<i64>>,
    pub outline: Vec<Point>,
}

impl Via {
    /// The layer on which a wire leaves the via, if unambiguous. A one-layer via is a corner.
    pub(super) fn exit(&self, entry: &str) -> Option<&str> {
        match &self.metals[..] {
            [only] if only == entry => Some(only),
            [first, other] | [other, first] if first == entry => Some(other),
            _ => None,
        }
    }
}

impl<'l> Cells<'l> {
    pub(super) fn new(library: &'l Library, grid: Grid) -> Self {
        Self {
            library,
            grid,
            vias: HashMap::new(),
            lef_vias: HashMap::new(),
            macros: HashMap::new(),
            shifted_layers: Vec::new(),
            twins: HashMap::new(),
        }
    }

    fn scale(&self, lef: Option<LefId>) -> Scale {
        if lef.is_some() { self.grid.lef } else { self.grid.def }
    }

    /// Looks a via up as the LEF file `user` sees it, or the DEF if that is `None`. An unknown via
    /// becomes a missing cell, and so is named in a warning.
    pub(super) fn via(
        &mut self,
        name: &str,
        user: Option<LefId>,
        reading: &mut Reading,
    ) -> Result<Rc<Via>, ReadError> {
        if let (None, Some(via)) = (user, self.vias.get(name)) {
            return Ok(Rc::clone(via));
        }
        let found = self.library.via(name, user);
        if let Some((_, true)) = found {
            reading.warn(format!(
                "several LEF files generate a via {name}, and differently; the last definition holds"
            ));
        }
        let key = (name.to_string(), found.map(|(via, _)| via.lef));
        let via = match (self.lef_vias.get(&key), found) {
            (Some(via), _) => Rc::clone(via),
            (None, Some((via, _))) => self.new_via(name, via.drawing.clone(), key.1, reading)?,
            (None, None) => {
                Rc::new(Via { cell: reading.layout.new_cell(Some(name)), ..Via::default() })
            }
        };
        self.lef_vias.insert(key, Rc::clone(&via));
        self.vias.extend(user.is_none().then(|| (name.into(), Rc::clone(&via))));
        Ok(via)
    }

    /// Adds a via of the DEF, which no macro sees.
    pub(super) fn define_via(
        &mut self,
        name: &str,
        drawing: Drawing,
        reading: &mut Reading,
    ) -> Result<(), ReadError> {
        let in_lef = self.library.via(name, None).filter(|(via, _)| !via.is_local);
        let in_lef = in_lef.map(|(via, _)| (&via.drawing, Some(via.lef)));
        if let Some((earlier, lef)) = self.vias.get(name).map(|it| (&it.drawing, it.lef)).or(in_lef)
            && on_grid(earlier, self.scale(lef), reading)?
                != on_grid(&drawing, self.grid.def, reading)?
        {
            reading.warn(defined_again("via", name));
        }
        let via = self.new_via(name, drawing, None, reading)?;
        self.vias.insert(name.into(), via);
        Ok(())
    }

    fn new_via(
        &mut self,
        name: &str,
        drawing: Drawing,
        lef: Option<LefId>,
        reading: &mut Reading,
    ) -> Result<Rc<Via>, ReadError> {
        if drawing.items.iter().any(|item| matches!(item.kind, PrimitiveKind::Via)) {
            return Err(ReadError::malformed(format!("the via {name} holds another via")));
        }
        let metals = self.metals(&drawing, self.scale(lef), reading)?;
        let cell = self.draw(Some(name), &drawing, lef, reading)?;
        Ok(Rc::new(Via { cell, metals, drawing, lef }))
    }

    pub(super) fn place_via(
        &mut self,
        parent: CellId,
        via: &Via,
        (transform, repetition): (Transform, Repetition),
        masks: Masks,
        reading: &mut Reading,
    ) -> Result<(), ReadError> {
        reading.layout.place(parent, Instance { cell: via.cell, transform, repetition });
        self.add_twin(parent, (via.cell, masks), &via.drawing, via.lef, reading)
    }

    /// Notes the masks of the instance that was placed last, if it has any.
    pub(super) fn add_twin(
        &mut self,
        parent: CellId,
        key @ (_, masks): (CellId, Masks),
        drawing: &Drawing,
        lef: Option<LefId>,
        reading: &mut Reading,
    ) -> Result<(), ReadError> {
        if masks == Masks::default() {
            return Ok(());
        }
        if !self.twins.contains_key(&key) {
            let drawing = masks::applied(drawing, masks, self.library, &self.shifted_layers);
            let twin = self.draw(None, &drawing, lef, reading)?;
            self.twins.insert(key, twin);
        }
        reading.layout.add_masked_twin(parent, self.twins[&key]);
        Ok(())
    }

    fn metals(
        &self,
        via: &Drawing,
        scale: Scale,
        reading: &mut Reading,
    ) -> Result<Vec<String>, ReadError> {
        if let Some([lower, _, upper]) = via.generated.as_ref().and_then(|via| via.layers.clone()) {
            return Ok(vec![lower, upper]);
        }
        let mut extents: BTreeMap<&str, Rect<i64>> = BTreeMap::new();
        for item in &via.items {
            let Some(bounds) = Rect::around(&scale.points(&item.points, reading)?) else {
                continue;
            };
            let extent = extents.entry(&item.name).or_insert(bounds);
            *extent = extent.hull(bounds);
        }
        let purpose = |name: &str| self.library.layers.get(name).map(|layer| layer.purpose);
        extents.retain(|name, _| matches!(purpose(name), None | Some(Purpose::Conductor)));
        // If no LEF identifies the cut, it is the one layer that both of the others cover.
        let is_covered = |name: &&str| extents.values().all(|other| other.encloses(extents[name]));
        if extents.len() == 3
            && let [cut] = extents
                .keys()
                .copied()
                .filter(is_covered)
                .filter(|name| purpose(name).is_none())
                .collect::<Vec<_>>()[..]
        {
            extents.remove(cut);
        }
        Ok(extents.into_keys().map(String::from).collect())
    }

    /// An unknown macro is a missing cell, and so is named in a warning.
    pub(super) fn footprint(
        &mut self,
        name: &str,
        reading: &mut Reading,
    ) -> Result<&Footprint, ReadError> {
        if !self.macros.contains_key(name) {
            let footprint = match self.library.macros.get(name) {
                Some((lef, defined)) => self.define_macro(name, *lef, defined, reading)?,
                None => Footprint {
                    cell: reading.layout.new_cell(Some(name)),
                    size: None,
                    outline: Vec::new(),
                },
            };
            reading.layout.mark_as_macro(footprint.cell, footprint.size);
            self.macros.insert(name.into(), footprint);
        }
        Ok(&self.macros[name])
    }

    fn define_macro(
        &mut self,
        name: &str,
        lef: LefId,
        defined: &Macro,
        reading: &mut Reading,
    ) -> Result<Footprint, ReadError> {
        let scale = self.grid.lef;
        let [x, y] = scale.point(defined.origin, reading)?;
        let [width, height] = scale.point(defined.size, reading)?;
        if width == 0 && height == 0 {
            reading.warn(format!("the macro {name} has no SIZE, so it is turned about its corner"));
        }
        if defined.has_density {
            let user = reading.cell_name.replace(name.into());
            reading.warn(
                "the DENSITY of macros is not used; their pins and obstructions count instead",
            );
            reading.cell_name = user;
        }
        let size = Rect::new(-x, -y, width - x, height - y);
        let outline = self.overlap_outline(name, &defined.drawing, reading)?;
        Ok(Footprint {
            cell: self.draw(Some(name), &defined.drawing, Some(lef), reading)?,
            size: Some(size),
            outline: outline.unwrap_or_else(|| size.vertices().into()),
        })
    }

    /// One outline for all of a macro's shapes on overlap layers, if it has any.
    fn overlap_outline(
        &self,
        name: &str,
        drawing: &Drawing,
        reading: &mut Reading,
    ) -> Result<Option<Vec<Point>>, ReadError> {
        let mut rings = Vec::new();
        for item in &drawing.items {
            if item.kind == PrimitiveKind::Via || !self.library.is_overlap(&item.name) {
                continue;
            }
            let points = self.grid.lef.points(&item.points, reading)?;
            rings.push(counter_clockwise(match (item.kind, item.array) {
                (PrimitiveKind::Rect, None) => {
                    Rect::around(&points).into_iter().flat_map(Rect::vertices).collect()
                }
                (PrimitiveKind::Polygon, None) => points,
                _ => {
                    reading.warn(format!(
                        "the macro {name} has paths or arrays on {}, so its outline is its SIZE",
                        item.name
                    ));
                    return Ok(None);
                }
            }));
        }
        Ok((!rings.is_empty()).then(|| linked(rings)))
    }

    fn draw(
        &mut self,
        name: Option<&str>,
        drawing: &Drawing,
        lef: Option<LefId>,
        reading: &mut Reading,
    ) -> Result<CellId, ReadError> {
        let scale = self.scale(lef);
        let cell = reading.layout.define_unnamed();
        name.into_iter().for_each(|name| reading.layout.rename(cell, name));
        let user = std::mem::replace(&mut reading.cell_name, name.map(String::from));
        drawing.generated.iter().try_for_each(|generated| generated.draw(cell, scale, reading))?;
        drawing
            .items
            .iter()
            .try_for_each(|item| self.draw_item(item, cell, lef, Transform::default(), reading))?;
        reading.cell_name = user;
        Ok(cell)
    }

    /// Draws an item of a LEF file, or else of the DEF. Only an item without an array may be turned.
    pub(super) fn draw_item(
        &mut self,
        item: &Primitive,
        cell: CellId,
        lef: Option<LefId>,
        placing: Transform,
        reading: &mut Reading,
    ) -> Result<(), ReadError> {
        let scale = self.scale(lef);
        let local = scale.points(&item.points, reading)?;
        let points: Vec<Point> = local.iter().map(|&point| placing.point(point)).collect();
        let repetition = match item.array {
            Some((counts, pitch)) => Repetition::grid(counts, scale.point(pitch, reading)?),
            None => Repetition::Once,
        };
        let figure = match item.kind {
            PrimitiveKind::Via => {
                let via = self.via(&item.name, lef, reading)?;
                let copies = (placing.after(Transform::shift(local[0])), repetition);
                return self.place_via(cell, &via, copies, item.masks, reading);
            }
            PrimitiveKind::Rect => {
                reading.rect([points[0][0], points[0][1], points[1][0], points[1][1]])?
            }
            PrimitiveKind::Polygon => reading.polygon(&points)?,
            PrimitiveKind::Path(width) => {
                let width =
                    width.or(self.library.layers.get(&item.name).and_then(|layer| layer.width));
                let half_width =
                    scale.length(width.ok_or_else(|| no_width(&item.name))?, reading)? / 2;
                reading.path(&Path {
                    points: &points,
                    half_width,
                    extensions: [half_width; 2],
                    ends: Ends::Square,
                })?
            }
        };
        let layer = reading.layout.layer(&item.name);
        let tag = Tag { object: item.object, mask: item.masks.single() };
        add_array(cell, layer, tag, figure, repetition, reading);
        Ok(())
    }
}

pub(super) fn add(
    cell: CellId,
    layer: LayerId,
    tag: Tag,
    figure: Option<Figure>,
    reading: &mut Reading,
) {
    if let Some(figure) = figure {
        let shapes = reading.layout.shapes(cell, layer);
        shapes.push(figure, None);
        shapes.tag(tag);
    }
}

/// Adds a tagged shape, or an array of it.
pub(super) fn add_array(
    cell: CellId,
    layer: LayerId,
    tag: Tag,
    figure: Option<Figure>,
    repetition: Repetition,
    reading: &mut Reading,
) {
    match (figure, repetition) {
        (figure, Repetition::Once) | (figure @ None, _) => add(cell, layer, tag, figure, reading),
        (Some(figure), repetition) => {
            let part = reading.layout.define_part(cell, layer, figure);
            reading.layout.shapes(part, layer).tag(tag);
            let transform = Transform::default();
            reading.layout.place(cell, Instance { cell: part, transform, repetition });
        }
    }
}

/// A via's shapes in a canonical form, for comparing definitions in LEF and DEF.
fn on_grid(
    via: &Drawing,
    scale: Scale,
    reading: &mut Reading,
) -> Result<Vec<(String, Vec<i64>)>, ReadError> {
    let mut shapes = Vec::new();
    for item in &via.items {
        let mut points = scale.points(&item.points, reading)?;
        if let (PrimitiveKind::Rect, Some(rect)) = (item.kind, Rect::around(&points)) {
            points = rect.vertices().into();
        }
        shapes.push((item.name.clone(), points.concat()));
    }
    if let Some(generated) = &via.generated {
        let lengths = generated.lengths().map(|length| scale.length(length, reading));
        shapes.push((generated.description(), lengths.collect::<Result<_, _>>()?));
    }
    shapes.sort_unstable();
    Ok(shapes)
}

pub(super) fn defined_again(kind: &str, name: &str) -> String {
    format!("the DEF defines the {kind} {name} again, and differently; the last definition holds")
}

pub(super) fn no_width(layer: &str) -> ReadError {
    ReadError::incomplete(format!(
        "wires on {layer} take their width from the technology LEF; pass it with `lef`"
    ))
}
