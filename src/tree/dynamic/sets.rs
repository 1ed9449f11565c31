//! Marks that are sets of segments in a union-copy structure.

use std::marker::PhantomData;

use super::borders::{Ends, Key};
use crate::geometry::Coord;
use crate::tree::balanced::Scheme;
use crate::tree::union_copy::Find;
use crate::tree::union_copy::graph::{Graph, SETS, Terminal};

#[derive(Clone, Debug)]
pub(super) struct Sets<C> {
    pub graph: Graph,
    coordinates: PhantomData<C>,
}

impl<C> Default for Sets<C> {
    /// The paper's choice: sets are united and copied in O(1), and listed in O(1) a member.
    fn default() -> Self {
        Self { graph: Graph::new([Find::Compressing, Find::Constant]), coordinates: PhantomData }
    }
}

/// An edge gets its set when it first needs one.
pub(super) type Mark = Option<Terminal>;

impl<C> Sets<C> {
    pub(super) fn add(&mut self, mark: &mut Mark, segment: Terminal) {
        let set = *mark.get_or_insert_with(|| self.graph.create(SETS));
        self.graph.insert(set, segment);
    }

    fn absorb(&mut self, mark: &mut Mark, set: Terminal) {
        let into = *mark.get_or_insert(set);
        if into != set {
            self.graph.union(SETS, into, set);
            self.graph.destroy(SETS, set);
        }
    }
}

impl<C: Coord> Scheme for Sets<C> {
    type Key = Key<C>;
    type Mark = Mark;
    type Summary = Ends;

    #[inline]
    fn summarise(key: &Key<C>, [(_, left), (_, right)]: [(&Mark, Option<&Ends>); 2]) -> Ends {
        key.ends.plus(left).plus(right)
    }

    fn spread(&mut self, mark: Mark, [left, right]: [&mut Mark; 2]) {
        if let Some(set) = mark {
            let copy = self.graph.copy(SETS, set);
            self.absorb(left, set);
            self.absorb(right, copy);
        }
    }

    fn discard(&mut self, mark: Mark) {
        mark.into_iter().for_each(|set| self.graph.destroy(SETS, set));
    }
}
