//! What a window holds, at whatever level of the hierarchy has been opened so far.

use crate::geometry::{Interval, Rect, Touch};
use crate::layout::Layer;
use crate::layout::layer::{Child, LayerCell};
use crate::layout::transform::{Orientation, Rigid, Transform};

/// Other repetitions than grids are spelled out if no more copies than this meet the window.
const MOST_SPELLED_OUT: u64 = 1 << 12;

/// A layer, by its position in the material, and a cell of it.
type Cell = (u32, u32);

/// With its bounds, an item tells exactly what it draws, unless it is opaque.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Kind {
    /// A rectangle of a group. Its bounds are clipped to the window's surroundings.
    Rect(u8),
    /// A slanted polygon of a cell, by its index.
    Polygon(Cell, u32, Orientation),
    /// Copies of a cell in columns and rows, with the count and pitch along each axis.
    Grid(Cell, Orientation, [(u64, i64); 2]),
    /// Instances that are not looked into, with their work.
    Opaque(u64),
    /// The box that everything is clipped to. Its bounds are clipped as a rectangle's.
    Clip,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Item {
    pub kind: Kind,
    pub bounds: Rect<i64>,
}

impl Item {
    #[inline]
    fn share_in(&self, window: Rect<i64>) -> f64 {
        if window.encloses(self.bounds) {
            return 1.0;
        }
        self.bounds.intersection(window).map_or(0.0, Rect::point_count) / self.bounds.point_count()
    }
}

/// The layers of a material, with their groups.
pub(super) struct Layers<'m, 'a>(pub Vec<(&'m Layer<'a>, u8)>);

impl<'m, 'a> Layers<'m, 'a> {
    fn node(&self, (layer, node): Cell) -> &'m LayerCell<'a> {
        &self.0[layer as usize].0.nodes[node as usize]
    }

    /// The top cell of each layer.
    pub(super) fn tops(&self) -> impl Iterator<Item = Item> {
        self.0.iter().zip(0..).filter_map(|((layer, _), index)| {
            let top = (index, layer.nodes.len().checked_sub(1)? as u32);
            Some(Item {
                kind: Kind::Grid(top, Orientation::default(), [(1, 0); 2]),
                bounds: self.node(top).bounds,
            })
        })
    }

    /// The work of one copy of a grid's cell, and the box of the first.
    pub(super) fn element(&self, item: &Item) -> Option<(f64, Rect<i64>)> {
        let Kind::Grid(cell, _, axes) = item.kind else { return None };
        let [x0, y0, x1, y1] = item.bounds.corners();
        let [x_reach, y_reach] = axes.map(|(count, pitch)| (count as i64 - 1) * pitch);
        Some((self.node(cell).work as f64, Rect::new(x0, y0, x1 - x_reach, y1 - y_reach)))
    }

    /// About how many rectangles it takes to flatten the part of an item in the window.
    pub(super) fn work(&self, item: &Item, window: Rect<i64>) -> f64 {
        let share = || item.share_in(window);
        match item.kind {
            Kind::Rect(_) | Kind::Clip => 1.0,
            Kind::Polygon(cell, index, _) => {
                self.node(cell).shapes.polygons[index as usize].work() as f64
            }
            Kind::Opaque(work) => work as f64 * share(),
            Kind::Grid(cell, _, [(columns, _), (rows, _)]) => {
                self.node(cell).work as f64 * columns as f64 * rows as f64 * share()
            }
        }
    }

    /// The most items that opening a grid can give.
    pub(super) fn held(&self, item: &Item) -> f64 {
        let Kind::Grid(cell, _, [(columns, _), (rows, _)]) = item.kind else { return 0.0 };
        self.node(cell).stored_work() as f64 * columns as f64 * rows as f64
    }

    /// About how many items one copy of a grid's cell has within the window.
    pub(super) fn held_by_a_copy(&self, item: &Item, window: Rect<i64>) -> f64 {
        let Kind::Grid(cell, ..) = item.kind else { return 0.0 };
        (self.held(item) * item.share_in(window)).min(self.node(cell).stored_work() as f64)
    }

    pub(super) fn is_rigid(&self, item: &Item) -> bool {
        !matches!(item.kind, Kind::Grid(cell, ..) if !self.node(cell).is_rigid)
    }

    /// The part of an item that bears on the window, if any.
    pub(super) fn trimmed(&self, item: &Item, window: Rect<i64>) -> Option<Item> {
        let Item { mut kind, mut bounds } = *item;
        if window.encloses(bounds) {
            return Some(*item);
        }
        bounds.intersection(window)?;
        match &mut kind {
            Kind::Rect(_) | Kind::Clip => bounds = bounds.intersection(window.grown(1))?,
            Kind::Grid(_, _, axes) => {
                let (_, first) = self.element(item)?;
                for (axis, (count, pitch)) in
                    axes.iter_mut().enumerate().filter(|(_, (count, _))| *count > 1)
                {
                    let (own, wanted) =
                        (first.along(axis), bounds.intersection(window)?.along(axis));
                    let from = (-(own.high() - wanted.low()).div_euclid(*pitch)).max(0);
                    let to = (wanted.high() - own.low()).div_euclid(*pitch).min(*count as i64 - 1);
                    *count = u64::try_from(to - from).ok()? + 1;
                    bounds = bounds.with(
                        axis,
                        Interval::new(own.low() + from * *pitch, own.high() + to * *pitch),
                    );
                    *pitch *= i64::from(*count > 1);
                }
            }
            Kind::Polygon(..) | Kind::Opaque(_) => {}
        }
        Some(Item { kind, bounds })
    }

    /// Replaces a grid by what its copies hold within the window.
    pub(super) fn open(&self, item: &Item, window: Rect<i64>, items: &mut Vec<Item>) {
        let (
            Kind::Grid(cell, orientation, [(columns, x_pitch), (rows, y_pitch)]),
            Some((_, first)),
        ) = (item.kind, self.element(item))
        else {
            return;
        };
        let [left, bottom, ..] =
            Rigid { orientation, shift: [0, 0] }.rect(self.node(cell).bounds).corners();
        for (column, row) in
            (0..columns as i64).flat_map(|column| (0..rows as i64).map(move |row| (column, row)))
        {
            let shift = [
                first.x().low() - left + column * x_pitch,
                first.y().low() - bottom + row * y_pitch,
            ];
            self.open_copy(cell, Rigid { orientation, shift }, window, &mut |item| {
                items.extend(self.trimmed(&item, window))
            });
        }
    }

    fn open_copy(&self, cell: Cell, rigid: Rigid, window: Rect<i64>, add: &mut impl FnMut(Item)) {
        let (node, group) = (self.node(cell), self.0[cell.0 as usize].1);
        let Some(local) =
            window.intersection(rigid.rect(node.bounds)).map(|seen| rigid.inverse().rect(seen))
        else {
            return;
        };
        node.search_shapes(local, |shape| {
            let polygon = shape
                .checked_sub(node.shapes.boxes.len())
                .map(|index| (index, &node.shapes.polygons[index]));
            let rect = |rect| Item { kind: Kind::Rect(group), bounds: rigid.rect(rect) };
            match polygon {
                None => add(rect(node.shapes.boxes[shape])),
                Some((index, polygon)) if polygon.is_slanted() => add(Item {
                    kind: Kind::Polygon(cell, index as u32, rigid.orientation),
                    ..rect(polygon.bounds)
                }),
                Some((_, polygon)) => {
                    polygon.parts.rects.iter().copied().map(rect).for_each(&mut *add)
                }
            }
        });
        node.search_children(local, |child| {
            self.add_child((cell.0, child.node as u32), child, rigid, local, add)
        });
    }

    fn add_child(
        &self,
        cell: Cell,
        child: &Child<'_>,
        parent: Rigid,
        local: Rect<i64>,
        add: &mut impl FnMut(Item),
    ) {
        let (node, repetition, bounds) =
            (self.node(cell), &child.instance.repetition, parent.rect(child.bounds));
        let copies = repetition.count().unwrap_or(u64::MAX);
        let is_few = copies <= MOST_SPELLED_OUT;
        match (child.instance.transform, repetition.as_grid()) {
            (Transform::Rigid(own), Some(mut axes)) => {
                if parent.orientation.swaps {
                    axes.reverse();
                }
                add(Item { kind: Kind::Grid(cell, parent.after(own).orientation, axes), bounds });
            }
            (Transform::Rigid(own), None) if is_few => {
                let first = own.rect(node.bounds);
                let copies = (0..copies)
                    .map(|copy| repetition.offset(copy))
                    .map(|[x, y]| first.plus(Rect::new(x, y, x, y)));
                let kind = Kind::Grid(cell, parent.after(own).orientation, [(1, 0); 2]);
                copies
                    .filter(|copy| copy.meets(local, Touch::Corner))
                    .for_each(|copy| add(Item { kind, bounds: parent.rect(copy) }));
            }
            _ => add(Item { kind: Kind::Opaque(child.work), bounds }),
        }
    }
}
