//! The answer to a question: its rows, its verdict and its warnings.

use std::any::Any;
use std::fmt::Debug;
use std::io::Write;
use std::ops::Deref;
use std::path::PathBuf;

use super::record::{Field, Record};
use super::sheet::{Column, Sheet};
use super::write::file::Drafts;
use super::write::{Document, csv, json};
use super::{Error, Tree};
use crate::layout::scale::Scale;
use crate::layout::{Unit, WarningKind, Warnings};

/// The answer to a [`Query`](super::Query). It dereferences to its [rows](super::rows), and
/// serializes with the keys of the command line's JSON.
#[derive(Debug)]
pub struct Findings<R> {
    pub(super) rows: Vec<R>,
    pub(super) unit: Unit,
    pub(super) top: Option<String>,
    pub(super) warnings: Warnings,
    /// One row of what holds for the whole run.
    pub(super) facts: Sheet,
    pub(super) annex: Option<Box<dyn Annex>>,
    pub(super) passes: bool,
    pub(super) verdict: Vec<String>,
    pub(super) advice: Option<String>,
    pub(super) has_technology: bool,
    /// The key of the rows in JSON.
    pub(super) key: &'static str,
    /// False if only the first column of the rows is known.
    pub(super) has_figures: bool,
    pub(super) inputs: Vec<PathBuf>,
    /// The files that are written but not yet in place.
    pub(crate) drafts: Drafts,
}

/// What one question has found beside its rows. Each of its sheets is a further list in JSON.
pub(super) trait Annex: Any + Debug + Send + Sync {
    fn sheets(&self) -> Vec<Sheet>;
}

impl<R> Findings<R> {
    pub(super) fn annex<A: Annex>(&self) -> Option<&A> {
        (self.annex.as_deref()? as &dyn Any).downcast_ref()
    }

    /// False if a limit is violated, nets have a short or an open, or two layouts differ.
    pub fn passes(&self) -> bool {
        self.passes
    }

    /// Sentences that give the verdict and what it leaves out. There are none if nothing was judged.
    pub fn verdict(&self) -> &[String] {
        &self.verdict
    }

    /// What reading and the question had to assume, round or leave out.
    pub fn warnings(&self) -> impl Iterator<Item = (WarningKind, &str)> {
        self.warnings.iter()
    }

    /// A hint at an option that may serve better.
    pub fn advice(&self) -> Option<&str> {
        self.advice.as_deref()
    }

    /// The cell that was flattened.
    pub fn top(&self) -> Option<&str> {
        self.top.as_deref()
    }

    /// The grid of the figures. It is finer than the design's if the question needed that.
    pub fn unit(&self) -> Unit {
        self.unit
    }

    /// The files that were read for the answer, which no output may replace.
    pub fn inputs(&self) -> &[PathBuf] {
        &self.inputs
    }

    /// Puts the files of a [`staged`](super::Query::staged) query in place.
    #[doc(hidden)]
    pub fn commit(&mut self) -> Result<(), Error> {
        Error::catch(|| self.drafts.put_in_place())
    }

    pub(super) fn add_fact(&mut self, column: Column, value: impl Field) {
        self.facts.add(column, [value]);
    }

    /// Judges one figure of each layer, such as "pairs", if the user has set a limit to it.
    pub(super) fn judge(&mut self, what: &str, figures: &[u64], most: Option<u64>) {
        let Some(most) = most else { return };
        let failing = figures.iter().filter(|&&figure| figure > most).count();
        self.passes = failing == 0;
        self.add_fact(Column::new("max").for_programs(), most);
        self.add_fact(Column::new("passes").for_programs(), self.passes);
        self.verdict.push(match failing {
            0 => format!("PASS: no layer has more than {most} {what}."),
            _ => format!("FAIL: more than {most} {what} on {failing} of {} layers.", figures.len()),
        });
    }
}

impl<R: Record> Findings<R> {
    /// Writes one JSON object. Unlike serializing, this keeps every digit and holds no
    /// [`Stream`](super::Stream) in memory.
    ///
    /// # Errors
    /// If writing or a stream fails.
    pub fn write_json(&self, mut out: impl Write) -> Result<(), Error> {
        Error::catch(|| json::write(&self.document(), &mut out))
    }

    /// Writes a line for each row, or for each of the things that the rows list.
    ///
    /// # Errors
    /// If writing or a stream fails.
    pub fn write_csv(&self, mut out: impl Write) -> Result<(), Error> {
        Error::catch(|| csv::write(&self.document(), &mut out))
    }

    /// The findings as nested values, for the bindings of other languages.
    #[doc(hidden)]
    pub fn tree(&self) -> Result<Tree, Error> {
        Error::catch(|| Tree::of(|sink| self.document().emit(sink)))
    }

    pub(crate) fn document(&self) -> Document {
        let mut sheet = R::sheet(Column::new(self.key), &self.rows);
        if !self.has_figures {
            sheet.columns.truncate(1);
        }
        Document {
            scale: Scale::new(self.unit),
            top: self.top.clone(),
            warnings: self.warnings.texts().into(),
            facts: self.facts.clone(),
            sheet,
            annex: self.annex.as_ref().map(|it| it.sheets()).unwrap_or_default(),
            has_technology: self.has_technology,
        }
    }
}

impl<R> Deref for Findings<R> {
    type Target = [R];

    fn deref(&self) -> &[R] {
        &self.rows
    }
}

impl<R: Record> serde::Serialize for Findings<R> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.tree().map_err(serde::ser::Error::custom)?.serialize(serializer)
    }
}
