//! Finding where two layers may differ from their hierarchies alone, without a sweep.
//!
//! Shapes and cells are numbered by their content, so an item is a number, an orientation and a
//! box. Items that both sides have cancel out. The remaining instances are opened, those with the
//! deepest hierarchy first, and their contents cancel in turn. Any difference lies in the box of an
//! item that remains at the end.

use std::rc::Rc;

use foldhash::HashMap;

use crate::geometry::{Point, Rect};
use crate::layout::Layer;
use crate::layout::layer::Child;
use crate::layout::repetition::Repetition;
use crate::layout::transform::{Orientation, Rigid, Transform};

/// Opening may produce this many items, plus twice as many as the layer stores. A large array of a
/// changed cell thus stays one item, and the walk finds its repeats.
const ALWAYS_OPENED: u64 = 1 << 16;
/// A cell that flattens to at most this many items is numbered by its flattened content. Different
/// writers group the shapes of one standard cell into different arrays, or into none.
const MOST_ITEMS_FLATTENED: u64 = 1 << 11;
/// The limit on rounds of opening. Each round sorts all remaining items, and a file may nest cells
/// to any depth.
const MOST_ROUNDS: usize = 64;
/// The content number that all boxes share.
const BOX: u32 = 0;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Item {
    corners: [i64; 4],
    number: u32,
    orientation: Orientation,
}

impl Item {
    fn new(number: u32, bounds: Rect<i64>) -> Self {
        Self { corners: bounds.corners(), number, orientation: Orientation::default() }
    }

    fn bounds(&self) -> Rect<i64> {
        let [x0, y0, x1, y1] = self.corners;
        Rect::new(x0, y0, x1, y1)
    }

    fn placed(self, rigid: Rigid) -> Self {
        let turned =
            rigid.after(Rigid { orientation: self.orientation, shift: [0, 0] }).orientation;
        let orientation = if self.number == BOX { self.orientation } else { turned };
        Self { corners: rigid.rect(self.bounds()).corners(), orientation, ..self }
    }
}

/// What a content number stands for. Repetitions are numbered separately.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Content<'a> {
    Box,
    Polygon(&'a [Point]),
    /// The items of a cell, sorted and without duplicates.
    Cell(Rc<[Item]>),
    /// The first copy, and the repetition.
    Array(Item, u32),
    /// Copies of a cell that are not on the grid, and are not opened.
    Turned(u32, Transform, u32),
}

struct Numbered<'a> {
    content: Content<'a>,
    /// The box of the content, before it is placed.
    bounds: Rect<i64>,
    /// The depth of its hierarchy: 0 if it cannot be opened, and otherwise more than that of any
    /// item in it.
    height: u32,
    /// The number of items that it has when all are opened.
    flat_count: u64,
}

#[derive(Default)]
struct Numbers<'a> {
    all: Vec<Numbered<'a>>,
    of_contents: HashMap<Content<'a>, u32>,
    repetitions: Vec<&'a Repetition>,
    of_repetitions: HashMap<&'a Repetition, u32>,
    /// The numbers of lists of offsets, by address. A long list that many instances share is hashed
    /// only once.
    of_lists: HashMap<usize, u32>,
}

impl<'a> Numbers<'a> {
    fn item(&mut self, content: Content<'a>, bounds: Rect<i64>) -> Item {
        let Self { all, repetitions, of_contents, .. } = self;
        let number = *of_contents.entry(content).or_insert_with_key(|content| {
            let above = |item: &Item| all[item.number as usize].height + 1;
            let flat_count = |item: &Item| all[item.number as usize].flat_count;
            let (height, flat_count) = match content {
                Content::Cell(items) => (
                    items.iter().map(above).fold(1, u32::max),
                    items.iter().map(flat_count).fold(0, u64::saturating_add),
                ),
                Content::Array(first, repetition) => {
                    let copies = repetitions[*repetition as usize].count().unwrap_or(u64::MAX);
                    (above(first), flat_count(first).saturating_mul(copies))
                }
                _ => (0, 1),
            };
            all.push(Numbered { content: content.clone(), bounds, height, flat_count });
            all.len() as u32 - 1
        });
        Item::new(number, bounds)
    }

    fn repetition(&mut self, repetition: &'a Repetition) -> u32 {
        let Self { repetitions, of_repetitions, of_lists, .. } = self;
        let mut by_content = || {
            *of_repetitions.entry(repetition).or_insert_with(|| {
                repetitions.push(repetition);
                repetitions.len() as u32 - 1
            })
        };
        match repetition.list_address() {
            Some(address) => *of_lists.entry(address).or_insert_with(by_content),
            None => by_content(),
        }
    }

    /// The item for an instance. `cell` is the item of its cell, before it is placed.
    fn instance(&mut self, child: &Child<'a>, cell: Item) -> Item {
        let repetition = &child.instance.repetition;
        let transform = child.instance.transform;
        let Transform::Rigid(rigid) = transform else {
            let content = Content::Turned(cell.number, transform, self.repetition(repetition));
            return self.item(content, child.bounds);
        };
        if *repetition == Repetition::Once {
            return cell.placed(rigid);
        }
        let first = cell.placed(Rigid { shift: [0, 0], ..rigid });
        let content = Content::Array(first, self.repetition(repetition));
        let array = self.item(content, first.bounds().plus(repetition.hull()));
        Item::new(array.number, child.bounds)
    }

    /// The items of the top cell.
    fn top(&mut self, layer: &Layer<'a>) -> Vec<Item> {
        let mut cells: Vec<Item> = Vec::with_capacity(layer.cells.len());
        let mut room = room_for(layer);
        for cell in &layer.cells {
            let mut items =
                Vec::from_iter(cell.shapes.boxes.iter().map(|&rect| Item::new(BOX, rect)));
            let polygons = cell.shapes.polygons.iter();
            items.extend(
                polygons
                    .map(|polygon| self.item(Content::Polygon(&polygon.outline), polygon.bounds)),
            );
            items.extend(cell.children.iter().map(|child| self.instance(child, cells[child.cell])));
            let is_top = cells.len() + 1 == layer.cells.len();
            if !is_top
                && items.iter().map(|item| self.flat_count(item)).fold(0, u64::saturating_add)
                    <= MOST_ITEMS_FLATTENED
            {
                items = self.flattened(items, &mut room);
            }
            items.sort_unstable();
            items.dedup();
            if is_top {
                return items;
            }
            cells.push(self.item(Content::Cell(items.into()), cell.bounds));
        }
        Vec::new()
    }

    fn flat_count(&self, item: &Item) -> u64 {
        self.all[item.number as usize].flat_count
    }

    /// Opens all items recursively, while `room` lasts.
    fn flattened(&self, mut items: Vec<Item>, room: &mut u64) -> Vec<Item> {
        let mut flat = Vec::new();
        while let Some(item) = items.pop() {
            if !self.open(item, room, &mut items) {
                flat.push(item);
            }
        }
        flat
    }

    /// Adds the contents of an item to `items`. Returns false if it cannot be opened, or `room` is
    /// too small.
    fn open(&self, item: Item, room: &mut u64, items: &mut Vec<Item>) -> bool {
        let Numbered { content, bounds, .. } = &self.all[item.number as usize];
        let turn = Rigid { orientation: item.orientation, shift: [0, 0] };
        let rigid = Rigid { shift: turn.rect(*bounds).way_to(item.bounds()), ..turn };
        let mut fits = |count: u64| room.checked_sub(count).map(|left| *room = left).is_some();
        match content {
            Content::Cell(own) if fits(own.len() as u64) => {
                items.extend(own.iter().map(|item| item.placed(rigid)))
            }
            Content::Array(first, repetition) => {
                let repetition = self.repetitions[*repetition as usize];
                let Some(count) = repetition.count().filter(|&count| fits(count)) else {
                    return false;
                };
                let copy = |copy| Rigid { shift: repetition.offset(copy), ..Rigid::default() };
                items.extend((0..count).map(|number| first.placed(rigid.after(copy(number)))));
            }
            _ => return false,
        }
        true
    }
}

fn room_for(layer: &Layer<'_>) -> u64 {
    ALWAYS_OPENED + 2 * layer.stored_work()
}

/// Takes the items that both sides have out of both.
fn cancel(sides: &mut [Vec<Item>; 2]) {
    for items in sides.iter_mut() {
        // Only the items that were just opened are out of order, so a stable sort is fast.
        items.sort();
        items.dedup();
    }
    let [old, new] = sides;
    let mut unmatched = Vec::new();
    let mut others = new.iter().copied().peekable();
    old.retain(|item| {
        unmatched.extend(std::iter::from_fn(|| others.next_if(|other| other < item)));
        others.next_if_eq(item).is_none()
    });
    unmatched.extend(others);
    *new = unmatched;
}

/// Boxes outside of which the two layers cover the same points.
pub(super) fn changes(layers: [Option<&Layer<'_>>; 2]) -> Vec<Rect<i64>> {
    let [Some(old), Some(new)] = layers else {
        return layers
            .iter()
            .flatten()
            .filter_map(|layer| Some(layer.cells.last()?.bounds))
            .collect();
    };
    let mut numbers = Numbers::default();
    numbers.item(Content::Box, Rect::plane());
    let mut sides = [old, new].map(|layer| numbers.top(layer));
    let mut room = room_for(old) + room_for(new);
    let mut unopened = Vec::new();
    let height = |item: &Item| numbers.all[item.number as usize].height;
    for _ in 0..MOST_ROUNDS {
        cancel(&mut sides);
        let highest = sides.iter().flatten().map(height).max().unwrap_or_default();
        if highest == 0 || sides.iter().any(Vec::is_empty) {
            break;
        }
        for items in &mut sides {
            let opened: Vec<_> = items.extract_if(.., |item| height(item) == highest).collect();
            unopened
                .extend(opened.into_iter().filter(|&item| !numbers.open(item, &mut room, items)));
        }
    }
    sides.iter().flatten().chain(&unopened).map(Item::bounds).collect()
}
