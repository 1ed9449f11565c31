//! What a window holds, at whatever level of the hierarchy has been opened so far.

use super::Detail;
use crate::analysis::Material;
use crate::geometry::{Interval, Point, Rect};
use crate::layout::Layer;
use crate::layout::figure::Polygon;
use crate::layout::layer::{Child, LayerCell};
use crate::layout::transform::{Orientation, Rigid, Transform};

/// The copies of an irregular array become items if there are no more than can be compared.
pub(super) const MOST_ITEMS_COMPARED: usize = 1 << 12;

/// A layer by its position in the material, and a cell of that layer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct CellKey {
    layer: u32,
    cell: u32,
}

/// With its bounds, an item tells exactly what it draws, unless it is opaque.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Kind {
    /// A box, or a piece of a polygon. Of a shape's pieces only the first counts as a shape.
    Rect { group: u8, is_first: bool },
    /// A polygon of a cell, by its index.
    Polygon(CellKey, u32, Orientation),
    /// Copies of a cell in columns and rows, with the count and pitch along each axis.
    Array(CellKey, Orientation, [(u64, i64); 2]),
    /// Instances that are not looked into, with their work.
    Opaque(u64),
    /// The box that everything is clipped to.
    Clip,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Item {
    pub kind: Kind,
    pub bounds: Rect<i64>,
}

/// A window's size, and its items as seen from its corner. Equal windows have equal contents.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Contents {
    size: [u64; 2],
    pub items: Vec<(Kind, [i64; 4])>,
}

impl Item {
    #[inline]
    fn share_in(&self, window: Rect<i64>) -> f64 {
        if window.encloses(self.bounds) {
            return 1.0;
        }
        self.bounds.intersection(window).map_or(0.0, Rect::point_count) / self.bounds.point_count()
    }

    /// The box of an array's lower left copy.
    pub(super) fn first_copy(&self) -> Rect<i64> {
        let Kind::Array(_, _, axes) = self.kind else { return self.bounds };
        let [x0, y0, x1, y1] = self.bounds.corners();
        let [x_reach, y_reach] = axes.map(|(count, pitch)| (count as i64 - 1) * pitch);
        Rect::new(x0, y0, x1 - x_reach, y1 - y_reach)
    }

    fn copies(&self) -> f64 {
        let Kind::Array(_, _, [(columns, _), (rows, _)]) = self.kind else { return 1.0 };
        columns as f64 * rows as f64
    }
}

/// What turns something with these bounds, and then moves it onto an item's first copy.
fn placing(bounds: Rect<i64>, orientation: Orientation, item: &Item) -> Rigid {
    let turned = Rigid { orientation, shift: [0, 0] }.rect(bounds);
    Rigid { orientation, shift: turned.way_to(item.first_copy()) }
}

/// The layers that items refer to, each with its group.
pub(super) struct Catalogue<'m, 'a> {
    layers: Vec<(&'m Layer<'a>, u8)>,
    detail: Detail,
}

impl<'m, 'a> Catalogue<'m, 'a> {
    pub(super) fn new(material: &'m Material<'a>, detail: Detail) -> Self {
        Self { layers: material.layers_and_region().collect(), detail }
    }

    fn cell(&self, key: CellKey) -> &'m LayerCell<'a> {
        &self.layers[key.layer as usize].0.cells[key.cell as usize]
    }

    fn polygon(&self, key: CellKey, index: u32) -> &'a Polygon {
        &self.cell(key).shapes.polygons[index as usize]
    }

    /// The cell of an array.
    pub(super) fn cell_of(&self, item: &Item) -> Option<&'m LayerCell<'a>> {
        if let Kind::Array(key, ..) = item.kind { Some(self.cell(key)) } else { None }
    }

    /// The top cell of each layer.
    pub(super) fn tops(&self) -> impl Iterator<Item = Item> {
        self.layers.iter().zip(0..).filter_map(|((layer, _), index)| {
            let top = CellKey { layer: index, cell: layer.cells.len().checked_sub(1)? as u32 };
            let kind = Kind::Array(top, Orientation::default(), [(1, 0); 2]);
            Some(Item { kind, bounds: self.cell(top).bounds })
        })
    }

    /// About how many rectangles it takes to flatten the part of an item in the window.
    pub(super) fn work(&self, item: &Item, window: Rect<i64>) -> f64 {
        match item.kind {
            Kind::Rect { .. } | Kind::Clip => 1.0,
            Kind::Polygon(key, index, _) => self.polygon(key, index).work() as f64,
            Kind::Opaque(work) => work as f64 * item.share_in(window),
            Kind::Array(key, ..) => {
                self.cell(key).work as f64 * item.copies() * item.share_in(window)
            }
        }
    }

    /// About how many items the copies of an array would give within the window, if opened.
    pub(super) fn held(&self, item: &Item, window: Rect<i64>) -> f64 {
        let stored = self.cell_of(item).map_or(0, LayerCell::stored_work);
        stored as f64 * item.copies() * item.share_in(window)
    }

    /// `None` if the window cannot be compared with others.
    pub(super) fn contents(&self, window: Rect<i64>, items: &[Item]) -> Option<Contents> {
        // How vertices are rounded below a turned instance depends on where it is.
        let is_comparable = |item: &Item| {
            !matches!(item.kind, Kind::Opaque(_))
                && self.cell_of(item).is_none_or(|cell| cell.is_rigid)
        };
        if items.len() > MOST_ITEMS_COMPARED || !items.iter().all(is_comparable) {
            return None;
        }
        let is_whole = |item: &&Item| !matches!(item.kind, Kind::Rect { .. } | Kind::Clip);
        let polygons = items.iter().filter(is_whole).filter(|_| self.detail == Detail::Shapes);
        let horizon = polygons.map(|item| item.bounds).fold(window, Rect::hull).grown(1);
        let [left, bottom, ..] = window.corners();
        let seen = items.iter().map(|item| {
            let clipped = item.bounds.intersection(horizon).filter(|_| !is_whole(&item));
            let [x0, y0, x1, y1] = clipped.unwrap_or(item.bounds).corners();
            let corners = [(x0, left), (y0, bottom), (x1, left), (y1, bottom)];
            (item.kind, corners.map(|(at, origin)| at.wrapping_sub(origin)))
        });
        let mut items: Vec<_> = seen.collect();
        items.sort_unstable();
        Some(Contents { size: [window.x().length(), window.y().length()], items })
    }

    /// Adds the parts of an item that bear on the window.
    #[inline]
    pub(super) fn add_trimmed(&self, item: &Item, window: Rect<i64>, items: &mut Vec<Item>) {
        match item.kind {
            _ if window.encloses(item.bounds) => items.push(*item),
            _ if !window.meets_at_all(item.bounds) => {}
            Kind::Array(..) => items.extend(copies_within(item, window)),
            Kind::Polygon(key, index, orientation)
                if self.detail == Detail::Pieces && self.polygon(key, index).is_its_pieces() =>
            {
                let polygon = self.polygon(key, index);
                let rigid = placing(polygon.bounds, orientation, item);
                let group = self.layers[key.layer as usize].1;
                let pieces = polygon.parts.rects.iter().enumerate().map(|(piece, &rect)| Item {
                    kind: Kind::Rect { group, is_first: piece == 0 },
                    bounds: rigid.rect(rect),
                });
                items.extend(pieces.filter(|piece| piece.bounds.meets_at_all(window)));
            }
            _ => items.push(*item),
        }
    }

    /// Adds what the copies of an array hold within the window.
    pub(super) fn open(&self, item: &Item, window: Rect<i64>, items: &mut Vec<Item>) {
        let Kind::Array(key, orientation, [(columns, x_pitch), (rows, y_pitch)]) = item.kind else {
            return;
        };
        let first = placing(self.cell(key).bounds, orientation, item);
        let mut add = |item| self.add_trimmed(&item, window, items);
        for column in 0..columns as i64 {
            for row in 0..rows as i64 {
                let shift = [first.shift[0] + column * x_pitch, first.shift[1] + row * y_pitch];
                self.open_copy(key, Rigid { orientation, shift }, window, &mut add);
            }
        }
    }

    fn open_copy(&self, key: CellKey, rigid: Rigid, window: Rect<i64>, add: &mut impl FnMut(Item)) {
        let cell = self.cell(key);
        let Some(seen) = window.intersection(rigid.rect(cell.bounds)) else { return };
        let local = rigid.inverse().rect(seen);
        cell.search_shapes(local, |shape| {
            let kind = match shape.checked_sub(cell.shapes.boxes.len()) {
                None => Kind::Rect { group: self.layers[key.layer as usize].1, is_first: true },
                Some(polygon) => Kind::Polygon(key, polygon as u32, rigid.orientation),
            };
            add(Item { kind, bounds: rigid.rect(cell.shapes.bounds_of(shape)) });
        });
        cell.search_children(local, |child| {
            self.add_child(CellKey { cell: child.cell as u32, ..key }, child, rigid, local, add)
        });
    }

    /// `local` is the window in the coordinates of the child's parent, which `parent` places.
    fn add_child(
        &self,
        key: CellKey,
        child: &Child<'_>,
        parent: Rigid,
        local: Rect<i64>,
        add: &mut impl FnMut(Item),
    ) {
        let repetition = &child.instance.repetition;
        let bounds = parent.rect(child.bounds);
        let is_short = repetition.count().is_some_and(|count| count <= MOST_ITEMS_COMPARED as u64);
        match (child.instance.transform, repetition.as_grid()) {
            (Transform::Rigid(own), Some(mut axes)) => {
                if parent.orientation.swaps {
                    axes.reverse();
                }
                add(Item { kind: Kind::Array(key, parent.after(own).orientation, axes), bounds });
            }
            (Transform::Rigid(own), None) if is_short => {
                let kind = Kind::Array(key, parent.after(own).orientation, [(1, 0); 2]);
                let first = own.rect(self.cell(key).bounds);
                repetition.meeting(first, local, &mut |_, offset: Point| {
                    add(Item { kind, bounds: parent.rect(first.shifted(offset)) })
                });
            }
            _ => add(Item { kind: Kind::Opaque(child.work), bounds }),
        }
    }
}

/// The columns and rows of an array that meet a window, if any.
fn copies_within(array: &Item, window: Rect<i64>) -> Option<Item> {
    let Item { kind: Kind::Array(key, orientation, mut axes), mut bounds } = *array else {
        return None;
    };
    let seen = bounds.intersection(window)?;
    for (axis, (count, pitch)) in axes.iter_mut().enumerate().filter(|(_, (count, _))| *count > 1) {
        let own = array.first_copy().along(axis);
        let wanted = seen.along(axis);
        let from = (-(own.high() - wanted.low()).div_euclid(*pitch)).max(0);
        let to = (wanted.high() - own.low()).div_euclid(*pitch).min(*count as i64 - 1);
        *count = u64::try_from(to - from).ok()? + 1;
        bounds =
            bounds.with(axis, Interval::new(own.low() + from * *pitch, own.high() + to * *pitch));
        *pitch *= i64::from(*count > 1);
    }
    Some(Item { kind: Kind::Array(key, orientation, axes), bounds })
}
