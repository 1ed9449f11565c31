//! The geometry that a selection may pick in each window, and the cells that are made of it.

use std::sync::Arc;

use foldhash::HashMap;

use crate::analysis::connectivity::Labelling;
use crate::analysis::plan::OutputId;
use crate::geometry::{Point, Rect};
use crate::layout::Layout;
use crate::layout::builder::Builder;
use crate::layout::cell::{CellId, Instance, LayerId};
use crate::layout::figure::Figure;
use crate::layout::transform::Transform;

/// What a window knows of whether a component is picked.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Verdict {
    Picked(bool),
    /// It is picked if the window's open component with this number is.
    Open(u32),
}

pub(super) enum Picked {
    /// The geometry that is or may be picked.
    Tile { rects: Vec<(Rect<i64>, Verdict)>, slanted: Vec<(Figure, Verdict)> },
    /// Each part, with the verdicts on the components that are open in it.
    Parts(Vec<(Placed, Vec<Verdict>)>),
}

/// A window, and how far it lies from where it first occurred.
#[derive(Clone)]
pub(super) struct Placed {
    pub picked: Arc<Picked>,
    pub shift: Point,
}

impl Picked {
    pub(super) fn of_boxes(rects: &[Rect<i64>]) -> Placed {
        let rects = rects.iter().map(|&rect| (rect, Verdict::Picked(true))).collect();
        Placed { picked: Self::Tile { rects, slanted: Vec::new() }.into(), shift: [0, 0] }
    }

    /// Takes the fragments of the first output. `verdicts` has one for each label.
    pub(super) fn of_tile(
        Labelling { fragments, labels, .. }: &Labelling<'_, '_>,
        verdicts: &[Verdict],
    ) -> Placed {
        let (mut rects, mut slanted) = (Vec::new(), Vec::new());
        for ((fragment, &label), index) in fragments.all.iter().zip(labels).zip(0..) {
            let verdict = verdicts[label as usize];
            if fragment.output != OutputId(0) || verdict == Verdict::Picked(false) {
                continue;
            }
            match fragments.wedges_of(index) {
                Some(it) => {
                    slanted.extend(Figure::from_outline(&it.shape.outline()).zip(Some(verdict)))
                }
                None => rects.extend(fragments.rects_of(fragment).iter().map(|&it| (it, verdict))),
            }
        }
        Placed { picked: Self::Tile { rects, slanted }.into(), shift: [0, 0] }
    }
}

impl Placed {
    /// The derived layer of the outermost window. `None` if it would store more than `most` shapes.
    pub(super) fn into_cells(self, most: u64) -> Option<Builder> {
        let mut builder = Builder::default();
        let layer = builder.layer(Layout::DERIVED_LAYER);
        let top = builder.define_unnamed();
        builder.top = Some(top);
        let mut cells = Cells { builder, layer, known: HashMap::default(), room: most };
        if let Some(whole) = cells.of(&self.picked, Vec::new())? {
            cells.builder.place(top, Instance::once(whole, Transform::shift(self.shift)));
        }
        Some(cells.builder)
    }
}

struct Cells {
    builder: Builder,
    layer: LayerId,
    /// The cell of a window, given which of its open components are picked. `None` if it is empty.
    known: HashMap<(*const Picked, Vec<bool>), Option<CellId>>,
    room: u64,
}

impl Cells {
    /// The outer `None` means that there is no room left.
    fn of(&mut self, picked: &Picked, open: Vec<bool>) -> Option<Option<CellId>> {
        let key = (std::ptr::from_ref(picked), open);
        if let Some(&known) = self.known.get(&key) {
            return Some(known);
        }
        let holds = |verdict: &Verdict| match *verdict {
            Verdict::Picked(is_picked) => is_picked,
            Verdict::Open(number) => key.1[number as usize],
        };
        let mut cell = None;
        let mut own_cell =
            |builder: &mut Builder| *cell.get_or_insert_with(|| builder.define_unnamed());
        match picked {
            Picked::Tile { rects, slanted } => {
                self.room = self.room.checked_sub((rects.len() + slanted.len()) as u64)?;
                let rects = rects.iter().filter(|it| holds(&it.1)).map(|it| Figure::Box(it.0));
                let slanted = slanted.iter().filter(|it| holds(&it.1)).map(|it| it.0.clone());
                for figure in rects.chain(slanted) {
                    let own = own_cell(&mut self.builder);
                    self.builder.add(own, self.layer, figure);
                }
            }
            Picked::Parts(parts) => {
                for (part, verdicts) in parts {
                    if let Some(below) =
                        self.of(&part.picked, verdicts.iter().map(holds).collect())?
                    {
                        let own = own_cell(&mut self.builder);
                        self.builder
                            .place(own, Instance::once(below, Transform::shift(part.shift)));
                    }
                }
            }
        }
        self.known.insert(key, cell);
        Some(cell)
    }
}
