//! Labels: the texts that a file puts at points of its layers.

use std::sync::Arc;

use foldhash::HashMap;

use super::Top;
use super::cell::CellId;
use super::repetition::Repetition;
use super::transform::Transform;
use crate::geometry::{Point, Rect};
use crate::parallel;

/// A label that the file leaves incomplete has an empty layer or text. Readers keep it, so that only
/// questions about labels warn of it.
#[derive(Clone, Debug)]
pub(crate) struct Label {
    /// The layer's name, which need not be that of a layer with shapes.
    pub layer: Arc<str>,
    pub text: Arc<str>,
    pub at: Point,
    pub repetition: Option<Box<Repetition>>,
}

impl Label {
    pub(crate) fn once(layer: impl Into<Arc<str>>, text: impl Into<Arc<str>>, at: Point) -> Self {
        Self { layer: layer.into(), text: text.into(), at, repetition: None }
    }

    pub(crate) fn is_incomplete(&self) -> bool {
        self.layer.is_empty() || self.text.is_empty()
    }
}

/// One copy of a label, in the coordinates of the top cell.
#[derive(Clone, Debug)]
pub(crate) struct PlacedLabel<'a> {
    pub label: &'a Label,
    pub at: Point,
    /// The copies of cells that lead to the label, such as `alu[0]/inv[12]/`, if paths were asked for.
    pub path: Option<Arc<str>>,
}

/// Which cells' labels are taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LabelScope {
    TopCell,
    AllCells,
    AllCellsWithPaths,
}

/// The most labels that are flattened, which take about 700 MB.
const MOST_LABELS: u64 = 1 << 24;
/// A path counts as one more label for each so many of its bytes.
const PATH_BYTES_PER_LABEL: usize = 8;

/// Why labels cannot be flattened.
#[derive(Clone, Copy, Debug, thiserror::Error)]
pub(crate) enum LabelError {
    #[error(
        "there are too many labels to flatten: at most {MOST_LABELS}, and fewer with their paths"
    )]
    TooMany,
    #[error("a label lies too far from the origin")]
    OutOfRange,
}

/// The offsets of the copies, once it is known that no sum with them overflows.
fn offsets(repetition: &Repetition) -> Result<impl Iterator<Item = Point>, LabelError> {
    let count = repetition.count().filter(|&it| it <= MOST_LABELS).ok_or(LabelError::TooMany)?;
    Transform::default().checked_bounds(repetition.hull()).ok_or(LabelError::OutOfRange)?;
    Ok((0..count).map(|copy| repetition.offset(copy)))
}

fn placed(transform: Transform, [x, y]: Point) -> Result<Point, LabelError> {
    let point = Rect::new(x, y, x, y);
    Transform::default().checked_bounds(point).ok_or(LabelError::OutOfRange)?;
    transform.checked_bounds(point).ok_or(LabelError::OutOfRange)?;
    Ok(transform.point([x, y]))
}

impl<'a> Top<'a> {
    /// The copies of the labels that are wanted, those of the top cell first. A path numbers the copies
    /// of each cell within its parent, from 0 and in the order of the file.
    pub(crate) fn labels(
        &self,
        scope: LabelScope,
        mut is_wanted: impl FnMut(&'a Label) -> bool,
    ) -> Result<Vec<PlacedLabel<'a>>, LabelError> {
        let cells = &self.layout.cells;
        let used = if scope == LabelScope::TopCell { &[self.cell][..] } else { &self.bottom_up };
        let mut wanted: Vec<Vec<&Label>> = vec![Vec::new(); cells.len()];
        let mut counts = vec![0_u64; cells.len()];
        let copies = |repetition: &Repetition| repetition.count().unwrap_or(u64::MAX);
        for &id in used {
            wanted[id].extend(cells[id].labels.iter().filter(|&label| is_wanted(label)));
            let own = wanted[id].iter().map(|it| it.repetition.as_deref().map_or(1, copies));
            let below = cells[id].instances.iter();
            let below = below.map(|it| counts[it.cell].saturating_mul(copies(&it.repetition)));
            counts[id] = own.chain(below).fold(0, u64::saturating_add);
        }
        let mut room = MOST_LABELS.checked_sub(counts[self.cell]).ok_or(LabelError::TooMany)?;
        let mut found = Vec::with_capacity(counts[self.cell] as usize);
        let mut pending = vec![(self.cell, Transform::default(), None::<Arc<str>>)];
        while let Some((id, transform, path)) = pending.pop() {
            parallel::checkpoint();
            for &label in &wanted[id] {
                let [x, y] = placed(Transform::default(), label.at)?;
                for [dx, dy] in offsets(label.repetition.as_deref().unwrap_or(&Repetition::Once))? {
                    let at = placed(transform, [x + dx, y + dy])?;
                    found.push(PlacedLabel { label, at, path: path.clone() });
                }
            }
            let mut numbers: HashMap<CellId, u64> = HashMap::default();
            for instance in cells[id].instances.iter().filter(|it| counts[it.cell] > 0) {
                placed(instance.transform, [0, 0])?;
                for offset in offsets(&instance.repetition)? {
                    placed(transform, instance.copy_at(offset).point([0, 0]))?;
                    let path = (scope == LabelScope::AllCellsWithPaths).then(|| {
                        let number =
                            numbers.entry(instance.cell).and_modify(|it| *it += 1).or_default();
                        let (above, cell) = (path.as_deref(), cells[instance.cell].display_name());
                        Arc::from(format!("{}{cell}[{number}]/", above.unwrap_or_default()))
                    });
                    let cost = path.as_deref().map_or(0, str::len) / PATH_BYTES_PER_LABEL;
                    let cost = cost.max(wanted[instance.cell].is_empty().into()) as u64;
                    room = room.checked_sub(cost).ok_or(LabelError::TooMany)?;
                    pending.push((instance.cell, transform.after(instance.copy_at(offset)), path));
                }
            }
        }
        Ok(found)
    }
}
