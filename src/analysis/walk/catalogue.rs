//! The cells that items refer to, and what comes out when an instance is opened.

use foldhash::HashMap;

use super::item::{Contents, Item, Kind, MOST_ITEMS_COMPARED, Sight};
use super::window::Detail;
use crate::analysis::plan::{Family, InputId, Plan};
use crate::geometry::Rect;
use crate::layout::cell::Instance;
use crate::layout::figure::StoredPolygon;
use crate::layout::transform::{Orientation, Rigid, Transform};

/// A cell on all inputs of one family. An instance of it is one item, however many layers it has.
pub(super) struct JointCell {
    /// Each input on which the cell has shapes, and the cell's position in that input's layer.
    on_layers: Vec<(InputId, u32)>,
    bounds: Rect<i64>,
    /// The number of rectangles that the cell flattens to.
    pub work: f64,
    /// The number of rectangles and instances that the cell itself stores.
    pub stored: f64,
    /// An upper bound on the items that opening the cell gives.
    pub most_items: f64,
    is_rigid: bool,
}

pub(super) struct Catalogue<'m, 'a> {
    plan: &'m Plan<'a>,
    pub sight: Sight,
    /// The cells met so far. `positions` finds one by its rank in the layout and its family.
    cells: Vec<JointCell>,
    positions: HashMap<(usize, Family), u32>,
}

/// The transform that orients a box and then moves it onto an item's first copy.
fn placing(bounds: Rect<i64>, orientation: Orientation, item: &Item) -> Rigid {
    let turned = Rigid { orientation, shift: [0, 0] }.rect(bounds);
    Rigid { orientation, shift: turned.way_to(item.first_copy()) }
}

/// Whether a window can leave out a slanted shape, given the shape's box and its rectangles around
/// the window. The window with the box's lower left corner cannot, since it may count the shape.
pub(crate) fn is_absent(bounds: Rect<i64>, rects: &[Rect<i64>], window: Rect<i64>) -> bool {
    rects.is_empty() && !window.grown(2).contains(bounds.vertices()[0])
}

/// The number of an instance's copies, if they form no grid but are few enough to be an item each.
fn listed(Instance { repetition, .. }: &Instance) -> Option<u64> {
    let count = repetition.count().filter(|_| repetition.as_grid().is_none());
    count.filter(|&count| count <= MOST_ITEMS_COMPARED as u64)
}

impl<'m, 'a> Catalogue<'m, 'a> {
    pub(super) fn new(plan: &'m Plan<'a>, detail: Detail) -> Self {
        let sight = Sight { detail, halo: plan.halo(), period: plan.period };
        Self { plan, sight, cells: Vec::new(), positions: HashMap::default() }
    }

    /// The position in the catalogue of a cell of one input. Adds the cell if it is new.
    fn joint(&mut self, input: InputId, cell: usize) -> u32 {
        let plan = self.plan;
        let family = plan[input].family;
        let (rank, bounds) =
            (plan[input].layer.cells[cell].rank, plan[input].layer.cells[cell].bounds);
        *self.positions.entry((rank, family)).or_insert_with(|| {
            let mut joint = JointCell {
                on_layers: Vec::new(),
                bounds,
                work: 0.0,
                stored: 0.0,
                most_items: 0.0,
                is_rigid: true,
            };
            for (input, layer) in plan.layers().filter(|&(input, _)| plan[input].family == family) {
                let cells = &layer.cells;
                let Ok(cell) = cells.binary_search_by_key(&rank, |cell| cell.rank) else {
                    continue;
                };
                joint.on_layers.push((input, cell as u32));
                joint.bounds = joint.bounds.hull(cells[cell].bounds);
                joint.work += cells[cell].work as f64;
                joint.stored += cells[cell].stored_work() as f64;
                let lists = cells[cell].children.iter().filter_map(|child| listed(child.instance));
                joint.most_items += cells[cell].stored_work() as f64 + lists.sum::<u64>() as f64;
                joint.is_rigid &= cells[cell].is_rigid;
            }
            self.cells.push(joint);
            self.cells.len() as u32 - 1
        })
    }

    fn polygon(&self, input: InputId, cell: u32, index: u32) -> &'a StoredPolygon {
        &self.plan[input].layer.cells[cell as usize].shapes.polygons[index as usize]
    }

    /// The cell of an array.
    pub(super) fn cell_of(&self, item: &Item) -> Option<&JointCell> {
        if let Kind::Array { cell, .. } = item.kind {
            Some(&self.cells[cell as usize])
        } else {
            None
        }
    }

    /// The top cell of each family.
    pub(super) fn tops(&mut self) -> Vec<Item> {
        for (input, layer) in self.plan.layers() {
            layer.top().map(|top| self.joint(input, top.cell));
        }
        let once = |(joint, cell): (&JointCell, u32)| Item {
            kind: Kind::Array { cell, orientation: Orientation::default(), axes: [(1, 0); 2] },
            bounds: joint.bounds,
        };
        self.cells.iter().zip(0..).map(once).collect()
    }

    /// About how many rectangles it takes to flatten the part of an item in the window.
    #[inline]
    pub(super) fn work(&self, item: &Item, window: Rect<i64>) -> f64 {
        match item.kind {
            Kind::Rect { .. } | Kind::Clip => 1.0,
            Kind::Polygon { input, cell, index, .. } => {
                self.polygon(input, cell, index).work() as f64
            }
            Kind::Opaque(work) => work as f64 * item.share_in(window),
            Kind::Array { cell, .. } => {
                self.cells[cell as usize].work * item.copies() * item.share_in(window)
            }
        }
    }

    /// The key by which a window is compared with others, or `None` if it cannot be compared.
    pub(super) fn contents(&self, window: Rect<i64>, items: &[Item]) -> Option<Contents> {
        // How vertices are rounded below a turned instance depends on where it is.
        let is_rigid = |item| self.cell_of(item).is_none_or(|cell| cell.is_rigid);
        Contents::new(window, items, self.sight).filter(|_| items.iter().all(is_rigid))
    }

    /// Adds the parts of an item that bear on the window.
    #[inline]
    pub(super) fn add_trimmed(&self, item: &Item, window: Rect<i64>, items: &mut Vec<Item>) {
        match item.kind {
            _ if window.encloses(item.bounds) => items.push(*item),
            _ if !window.meets_at_all(item.bounds) => {}
            Kind::Array { .. } => items.extend(item.copies_within(window)),
            Kind::Polygon { input, cell, index, orientation } => {
                let polygon = self.polygon(input, cell, index);
                let rigid = placing(polygon.bounds, orientation, item);
                let node = self.plan[input].node;
                let piece = |bounds: Rect<i64>, is_first| {
                    let kind = Kind::Rect { node, is_first };
                    bounds.meets_at_all(window).then_some(Item { kind, bounds })
                };
                if self.sight.detail <= Detail::Pieces && polygon.is_its_pieces() {
                    let rects = polygon.parts(false).rects.iter().zip(0..);
                    items.extend(rects.filter_map(|(&rect, at)| piece(rigid.rect(rect), at == 0)));
                } else if polygon.is_slanted()
                    && let Some(rects) = polygon.rects_around(rigid, window)
                    && (self.sight.detail == Detail::Cover
                        || self.plan.clip().is_none() && is_absent(item.bounds, &rects, window))
                {
                    items.extend(rects.into_iter().filter_map(|rect| piece(rect, false)));
                } else {
                    items.push(*item);
                }
            }
            _ => items.push(*item),
        }
    }

    /// Adds what the copies of an array hold within the window.
    pub(super) fn open(&mut self, item: &Item, window: Rect<i64>, items: &mut Vec<Item>) {
        let Kind::Array { cell, orientation, axes: [(columns, x_pitch), (rows, y_pitch)] } =
            item.kind
        else {
            return;
        };
        let first = placing(self.cells[cell as usize].bounds, orientation, item);
        for column in 0..columns as i64 {
            for row in 0..rows as i64 {
                let shift = [first.shift[0] + column * x_pitch, first.shift[1] + row * y_pitch];
                self.open_copy(cell, Rigid { orientation, shift }, window, items);
            }
        }
    }

    fn open_copy(&mut self, joint: u32, rigid: Rigid, window: Rect<i64>, items: &mut Vec<Item>) {
        let joint = &self.cells[joint as usize];
        let Some(seen) = window.intersection(rigid.rect(joint.bounds)) else { return };
        let local = rigid.inverse().rect(seen);
        let mut children = Vec::new();
        for &(input, cell) in &joint.on_layers {
            let node = self.plan[input].node;
            let on_layer = &self.plan[input].layer.cells[cell as usize];
            on_layer.search_shapes(local, |shape| {
                let kind = match shape.checked_sub(on_layer.shapes.boxes.len()) {
                    None => Kind::Rect { node, is_first: true },
                    Some(index) => Kind::Polygon {
                        input,
                        cell,
                        index: index as u32,
                        orientation: rigid.orientation,
                    },
                };
                self.add_trimmed(
                    &Item { kind, bounds: rigid.rect(on_layer.shapes.bounds_of(shape)) },
                    window,
                    items,
                );
            });
            on_layer.search_children(local, |child| {
                let Instance { transform, repetition, .. } = child.instance;
                let is_short = listed(child.instance).is_some();
                match *transform {
                    Transform::Rigid(own) if is_short || repetition.as_grid().is_some() => {
                        children.push((child, own, input))
                    }
                    _ => items.push(Item {
                        kind: Kind::Opaque(child.work),
                        bounds: rigid.rect(child.bounds),
                    }),
                }
            });
        }
        // An instance was found once for each of its layers.
        children.sort_unstable_by_key(|(child, ..)| std::ptr::from_ref(child.instance));
        children.dedup_by_key(|(child, ..)| std::ptr::from_ref(child.instance));
        for (child, own, input) in children {
            let cell = self.joint(input, child.cell);
            let first = own.rect(self.cells[cell as usize].bounds);
            let mut add = |mut axes: [(u64, i64); 2], bounds| {
                axes.rotate_left(rigid.orientation.swaps.into());
                let kind = Kind::Array { cell, orientation: rigid.after(own).orientation, axes };
                self.add_trimmed(&Item { kind, bounds: rigid.rect(bounds) }, window, items);
            };
            let repetition = &child.instance.repetition;
            match repetition.as_grid() {
                Some(axes) => add(axes, first.plus(repetition.hull())),
                None => repetition.meeting(first, local, &mut |_, offset| {
                    add([(1, 0); 2], first.shifted(offset))
                }),
            }
        }
    }
}
