//! The texts of TEXT records, which may be known by a number that is defined only later.

use std::sync::Arc;

use foldhash::HashMap;

use crate::layout::builder::Builder;
use crate::layout::cell::CellId;
use crate::layout::label::Label;

#[derive(Clone, Debug)]
pub(super) enum Text {
    Stated(Arc<str>),
    Numbered(u64),
}

#[derive(Debug, Default)]
pub(super) struct Texts {
    by_number: HashMap<u64, Arc<str>>,
    /// The labels whose texts have not been defined yet: the cell, the position in it, and the number.
    waiting: Vec<(CellId, usize, u64)>,
}

impl Texts {
    pub(super) fn declare(&mut self, text: &str, number: Option<u64>) {
        self.by_number.insert(number.unwrap_or(self.by_number.len() as u64), text.into());
    }

    /// The text of the label that comes next in a cell. It is empty if it is not known yet.
    pub(super) fn of_next(
        &mut self,
        text: Option<&Text>,
        cell: CellId,
        labels: &[Label],
    ) -> Arc<str> {
        match text {
            Some(Text::Stated(text)) => Arc::clone(text),
            Some(&Text::Numbered(number)) => {
                self.by_number.get(&number).cloned().unwrap_or_else(|| {
                    self.waiting.push((cell, labels.len(), number));
                    Arc::default()
                })
            }
            None => Arc::default(),
        }
    }

    pub(super) fn resolve(&self, layout: &mut Builder) {
        for (cell, position, number) in &self.waiting {
            layout.labels(*cell)[*position].text =
                self.by_number.get(number).cloned().unwrap_or_default();
        }
    }
}
