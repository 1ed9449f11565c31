//! Telling windows what lies around them, for a second fold that depends on the first.

use std::hash::Hash;

use foldhash::HashMap;

use super::{Division, SmallCells, Walk, Window};
use crate::analysis::AnalysisError;

impl Walk<'_, '_> {
    /// Makes a walk in which windows are equal only if their contexts are equal too. Also returns
    /// the context of each of its windows.
    ///
    /// The outermost window has the default context. `inherit` gives the contexts of a window's
    /// parts, from the window's number in this walk and its own context.
    pub(crate) fn in_context<C: Clone + Default + Eq + Hash>(
        &self,
        inherit: impl Fn(usize, &C) -> Vec<C>,
    ) -> Result<(Self, Vec<C>), AnalysisError> {
        let mut variants = Variants {
            of: &self.windows,
            inherit,
            known: HashMap::default(),
            windows: Vec::new(),
            contexts: Vec::new(),
            work_left: self.work().max(self.workload.plan.max_shapes as f64),
        };
        let whole = variants.find(self.windows.len() - 1, C::default());
        whole.ok_or_else(|| self.workload.plan.too_many_shapes())?;
        let small = SmallCells::new(&self.workload.plan);
        Ok((Self { workload: self.workload, windows: variants.windows, small }, variants.contexts))
    }
}

struct Variants<'w, C, I> {
    of: &'w [Window],
    inherit: I,
    known: HashMap<(usize, C), usize>,
    windows: Vec<Window>,
    contexts: Vec<C>,
    work_left: f64,
}

impl<C: Clone + Eq + Hash, I: Fn(usize, &C) -> Vec<C>> Variants<'_, C, I> {
    /// The new number of a window in a context, or `None` if there would be too much to flatten.
    fn find(&mut self, original: usize, context: C) -> Option<usize> {
        let key = (original, context);
        if let Some(&known) = self.known.get(&key) {
            return Some(known);
        }
        let mut window = self.of[original].clone();
        if let Division::Parts { parts, .. } = &mut window.division {
            for (part, context) in parts.iter_mut().zip((self.inherit)(original, &key.1)) {
                part.window = self.find(part.window, context)?;
            }
        }
        self.work_left -= window.work();
        self.windows.push(window);
        self.contexts.push(key.1.clone());
        self.known.insert(key, self.windows.len() - 1);
        (self.work_left > -1.0).then_some(self.windows.len() - 1)
    }
}
