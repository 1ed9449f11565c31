//! The area, perimeter, box and shape count of single components, which add up over windows.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::fragments::Fragments;
use super::port::State;
use crate::analysis::flat::method::Method;
use crate::analysis::plan::OutputId;
use crate::analysis::sums::Sums;
use crate::analysis::{Amount, AnalysisError};
use crate::geometry::Rect;

#[derive(Clone, Debug)]
pub(crate) struct Figures {
    pub shapes: u64,
    pub bounds: Rect<i64>,
    /// The sums for each output that the component has shapes in, in ascending order.
    pub sums: Vec<(OutputId, Sums)>,
    /// For a net, the total of `sums`. For any other component, the sums of its union.
    pub total: Sums,
    /// Locates a closed component, if few are listed. The first entry is its key in the window that
    /// closes it. Each further entry tells which part a window is of the next larger one.
    pub address: Vec<u64>,
}

/// The most components that a picture singles out. Longer lists get no addresses, to save memory.
pub(crate) const MOST_ADDRESSED: usize = 16;

/// Sorts the largest area first, and of equal ones the leftmost and then the lowest.
type Rank = (Reverse<Amount>, [i64; 4]);

impl Figures {
    pub(crate) fn add(&mut self, other: Self) {
        self.shapes += other.shapes;
        self.total = self.total + other.total;
        self.bounds = self.bounds.hull(other.bounds);
        for (output, more) in other.sums {
            match self.sums.binary_search_by_key(&output, |&(output, _)| output) {
                Ok(known) => self.sums[known].1 = self.sums[known].1 + more,
                Err(place) => self.sums.insert(place, (output, more)),
            }
        }
    }

    /// The key by which components are listed. It does not depend on how the plane was cut.
    pub(crate) fn rank(&self) -> (Rank, Amount, u64) {
        let total = self.total.rounded();
        ((Reverse(total.area()), self.bounds.corners()), total.perimeter(), self.shapes)
    }

    /// The figures of a tile's open components, and of enough closed ones to include the `listed`
    /// largest.
    pub(crate) fn of_tile(
        fragments: &Fragments<'_, '_>,
        labels: &[u32],
        states: &[State],
        listed: usize,
        method: &Method<'_>,
        is_net: bool,
    ) -> Result<Vec<(Self, State)>, AnalysisError> {
        // The fragments of each component form a linked list.
        let mut first = vec![None; states.len()];
        let mut next = vec![None; labels.len()];
        for (fragment, &label) in labels.iter().enumerate().rev() {
            next[fragment] = first[label as usize].replace(fragment as u32);
        }
        let members = |label: usize| std::iter::successors(first[label], |&at| next[at as usize]);
        let measure = |label| Self::of(fragments, members(label).collect(), method, is_net);

        let mut found = Vec::new();
        let mut closed = Vec::new();
        for (label, &state) in states.iter().enumerate() {
            match state {
                State::Open(_) => found.push((measure(label)?, state)),
                State::Closed(_) => {
                    closed.push(Reverse((best_rank(fragments, members(label)), label)))
                }
            }
        }
        // Most components are too small to be listed, which an upper bound shows without a sweep.
        let mut closed = BinaryHeap::from(closed);
        let mut leading: BinaryHeap<Rank> = BinaryHeap::new();
        while let Some(Reverse((at_best, label))) = closed.pop()
            && (leading.len() < listed || leading.peek().is_some_and(|&last| at_best <= last))
        {
            let mut figures = measure(label)?;
            if listed <= MOST_ADDRESSED {
                figures.address.push(fragments.key_of(&Vec::from_iter(members(label))));
            }
            leading.push(figures.rank().0);
            if leading.len() > listed {
                leading.pop();
            }
            found.push((figures, states[label]));
        }
        Ok(found)
    }

    fn of(
        fragments: &Fragments<'_, '_>,
        mut members: Vec<u32>,
        method: &Method<'_>,
        is_net: bool,
    ) -> Result<Self, AnalysisError> {
        let fragment = |member: &u32| &fragments.all[*member as usize];
        members.sort_by_key(|member| fragment(member).output);
        let measure = |some: &[u32]| fragments.sums(some, method);
        let outputs = members.chunk_by(|a, b| fragment(a).output == fragment(b).output);
        let sums = outputs.map(|same| Ok((fragment(&same[0]).output, measure(same)?)));
        let sums = sums.collect::<Result<Vec<_>, AnalysisError>>()?;
        let is_sum = is_net || sums.len() == 1;
        let bounds = members.iter().map(|member| fragment(member).bounds);
        Ok(Self {
            shapes: members.iter().filter(|member| fragment(member).is_counted).count() as u64,
            bounds: bounds.fold(fragment(&members[0]).bounds, Rect::hull),
            total: if is_sum {
                sums.iter().map(|&(_, sums)| sums).sum()
            } else {
                measure(&members)?
            },
            sums,
            address: Vec::new(),
        })
    }
}

/// The best rank that a component could have. Its area is at most the sum of its pieces' areas, and
/// at most the area of its box on each of its layers.
fn best_rank(fragments: &Fragments<'_, '_>, members: impl Iterator<Item = u32>) -> Rank {
    let mut added = 0_u128;
    let mut bounds: Option<Rect<i64>> = None;
    let mut outputs = [u8::MAX, 0];
    for member in members {
        let fragment = &fragments.all[member as usize];
        let areas = fragments.rects_of(fragment).iter().map(|rect| rect.area());
        // The rectangles of a slanted shape are only a part of it.
        let slanted = fragments.wedges_of(member).map(|_| fragment.bounds.area());
        added = added.saturating_add(slanted.unwrap_or_else(|| areas.sum()));
        bounds = Some(bounds.unwrap_or(fragment.bounds).hull(fragment.bounds));
        outputs = [outputs[0].min(fragment.output.0), outputs[1].max(fragment.output.0)];
    }
    let bounds = bounds.expect("a component has a fragment");
    let boxes = bounds.area().saturating_mul(u128::from(outputs[1] - outputs[0]) + 1);
    (Reverse(added.min(boxes).into()), bounds.corners())
}
