mod fans;
pub(super) mod graph;
#[cfg(test)]
mod tests;

use std::fmt;

use slotmap::Key;

pub use self::fans::Find;
use self::graph::{ELEMENTS, Graph, SETS, Terminal};
use super::TreeError;
use super::entries::Entries;

slotmap::new_key_type! {
    /// A set of a [`UnionCopy`]. It becomes stale like a [`Handle`](super::Handle).
    pub struct SetHandle;
    /// An element of a [`UnionCopy`]. It becomes stale like a [`Handle`](super::Handle).
    pub struct ElementHandle;
}

/// Sets of elements, which may overlap, that are copied and united without touching their members.
///
/// This is the structure of van Kreveld and Overmars, *Union-Copy Structures and Dynamic Segment
/// Trees*. It is a graph in which a copy shares its original's nodes. Sets and elements are dual:
/// an element too can be copied into all the sets of another, or take them over. The one thing
/// that cannot be done is to take an element out of just one set.
///
/// The graph's normal nodes are in one union-find structure, with costs F<sub>N</sub> and
/// U<sub>N</sub>, and its reversed nodes in another, with F<sub>R</sub> and U<sub>R</sub>. [`Find`]
/// gives their values. With k the number of memberships concerned:
///
/// | | Sets | Elements |
/// |---|---|---|
/// | create, insert | O(1) | O(1) |
/// | union | O(U<sub>N</sub>) | O(U<sub>R</sub>) |
/// | copy | O(F<sub>R</sub>) | O(F<sub>N</sub>) |
/// | find | O(1 + k F<sub>R</sub>) | O(1 + k F<sub>N</sub>) |
/// | destroy, amortised | O(1 + k (F<sub>N</sub> + F<sub>R</sub>)) | the same |
///
/// Space is linear in the sets, elements and memberships, and far less where copies share.
///
/// # Preconditions
/// An element must not come into a set twice, by an insertion or by a union of sets or elements
/// that overlap. To check that would cost a find. If it happens, the set holds the element twice,
/// as a multiset would: finds report it twice, and all else goes on working. Stale handles are
/// always caught.
///
/// ```
/// use rectsweep::tree::UnionCopy;
///
/// let mut sets = UnionCopy::new();
/// let (old, extra) = (sets.create_set(), sets.create_set());
/// let (a, b) = (sets.create_element(), sets.create_element());
/// sets.insert(old, a)?;
/// sets.insert(extra, b)?;
///
/// let new = sets.copy_set(old)?;
/// sets.unite_sets(new, extra)?;
/// assert_eq!(sets.elements_of(new)?.count(), 2);
/// assert!(sets.elements_of(old)?.eq([a]));
///
/// sets.destroy_element(a)?;
/// assert!(sets.elements_of(new)?.eq([b]) && sets.sets_of(b)?.eq([new]));
/// # Ok::<(), rectsweep::tree::TreeError>(())
/// ```
#[derive(Clone, Default)]
pub struct UnionCopy {
    graph: Graph,
    sets: Names<SetHandle, SETS>,
    elements: Names<ElementHandle, ELEMENTS>,
}

impl fmt::Debug for UnionCopy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("UnionCopy")
            .field("sets", &self.sets.terminals.len())
            .field("elements", &self.elements.terminals.len())
            .finish_non_exhaustive()
    }
}

/// The handles of the terminals of one side.
#[derive(Clone, Default)]
struct Names<H: Key, const SIDE: usize> {
    terminals: Entries<H, Terminal>,
    handles: Vec<H>,
}

impl<H: Key, const SIDE: usize> Names<H, SIDE> {
    fn name(&mut self, terminal: Terminal) -> H {
        let handle = self.terminals.insert(terminal);
        self.handles.resize(self.handles.len().max(terminal as usize + 1), H::null());
        self.handles[terminal as usize] = handle;
        handle
    }

    fn terminal(&self, handle: H) -> Result<Terminal, TreeError> {
        self.terminals.get(handle).copied().ok_or(TreeError::StaleHandle)
    }

    fn destroy(&mut self, graph: &mut Graph, handle: H) -> Result<(), TreeError> {
        graph.destroy(SIDE, self.terminals.remove(handle).ok_or(TreeError::StaleHandle)?);
        Ok(())
    }

    fn unite(&self, graph: &mut Graph, into: H, from: H) -> Result<(), TreeError> {
        graph.union(SIDE, self.terminal(into)?, self.terminal(from)?);
        Ok(())
    }

    fn copy(&mut self, graph: &mut Graph, original: H) -> Result<H, TreeError> {
        Ok(self.name(graph.copy(SIDE, self.terminal(original)?)))
    }

    /// The terminals of this side that a terminal of the other side reaches.
    fn reached_from(&self, graph: &Graph, start: Terminal) -> impl Iterator<Item = H> {
        graph
            .reached(1 - SIDE, std::iter::once(start))
            .map(|terminal| self.handles[terminal as usize])
    }
}

/// Every method that takes a handle fails with [`TreeError::StaleHandle`] if that was destroyed,
/// or is from another structure.
impl UnionCopy {
    /// An empty structure with path compression on both sides.
    pub fn new() -> Self {
        Self::default()
    }

    /// An empty structure with a choice of trade-off for the normal and for the reversed nodes.
    ///
    /// `(Compressing, Constant)` makes union and copy of sets O(1) and their find O(1 + k), at the
    /// expense of the elements. The opposite choice favours the elements.
    pub fn with_finds(normal: Find, reversed: Find) -> Self {
        Self { graph: Graph::new([normal, reversed]), ..Self::default() }
    }

    /// A new, empty set. O(1).
    pub fn create_set(&mut self) -> SetHandle {
        self.sets.name(self.graph.create(SETS))
    }

    /// A new element, which is in no set. O(1).
    pub fn create_element(&mut self) -> ElementHandle {
        self.elements.name(self.graph.create(ELEMENTS))
    }

    /// Puts an element in a set that does not hold it. This is both SET-INSERT and ELEMENT-INSERT,
    /// which are one operation. O(1).
    ///
    /// ```
    /// # let mut sets = rectsweep::tree::UnionCopy::new();
    /// let (set, element) = (sets.create_set(), sets.create_element());
    /// sets.insert(set, element)?;
    /// assert!(sets.elements_of(set)?.eq([element]));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn insert(&mut self, set: SetHandle, element: ElementHandle) -> Result<(), TreeError> {
        self.graph.insert(self.sets.terminal(set)?, self.elements.terminal(element)?);
        Ok(())
    }

    /// Removes a set. Its elements stay. O(1 + k) finds.
    ///
    /// ```
    /// # let mut sets = rectsweep::tree::UnionCopy::new();
    /// let (set, element) = (sets.create_set(), sets.create_element());
    /// sets.insert(set, element)?;
    /// sets.destroy_set(set)?;
    /// assert_eq!(sets.sets_of(element)?.count(), 0);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn destroy_set(&mut self, set: SetHandle) -> Result<(), TreeError> {
        self.sets.destroy(&mut self.graph, set)
    }

    /// Removes an element, from every set that holds it. O(1 + k) finds.
    ///
    /// ```
    /// # let mut sets = rectsweep::tree::UnionCopy::new();
    /// let (set, element) = (sets.create_set(), sets.create_element());
    /// sets.insert(set, element)?;
    /// sets.destroy_element(element)?;
    /// assert_eq!(sets.elements_of(set)?.count(), 0);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn destroy_element(&mut self, element: ElementHandle) -> Result<(), TreeError> {
        self.elements.destroy(&mut self.graph, element)
    }

    /// The elements of a set, lazily and in no particular order. O(1 + k F<sub>R</sub>).
    ///
    /// ```
    /// # let mut sets = rectsweep::tree::UnionCopy::new();
    /// let (set, element) = (sets.create_set(), sets.create_element());
    /// sets.insert(set, element)?;
    /// assert!(sets.elements_of(set)?.eq([element]));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn elements_of(
        &self,
        set: SetHandle,
    ) -> Result<impl Iterator<Item = ElementHandle>, TreeError> {
        Ok(self.elements.reached_from(&self.graph, self.sets.terminal(set)?))
    }

    /// The sets that hold an element, lazily and in no particular order. O(1 + k F<sub>N</sub>).
    ///
    /// ```
    /// # let mut sets = rectsweep::tree::UnionCopy::new();
    /// let (set, element) = (sets.create_set(), sets.create_element());
    /// sets.insert(set, element)?;
    /// assert!(sets.sets_of(element)?.eq([set]));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn sets_of(
        &self,
        element: ElementHandle,
    ) -> Result<impl Iterator<Item = SetHandle>, TreeError> {
        Ok(self.sets.reached_from(&self.graph, self.elements.terminal(element)?))
    }

    /// Moves the elements of `from` to `into`, which must hold none of them. `from` is left empty,
    /// unless it is `into`. O(U<sub>N</sub>).
    ///
    /// ```
    /// # let mut sets = rectsweep::tree::UnionCopy::new();
    /// let (set, element) = (sets.create_set(), sets.create_element());
    /// sets.insert(set, element)?;
    /// let other = sets.create_set();
    /// sets.unite_sets(other, set)?;
    /// assert!(sets.sets_of(element)?.eq([other]));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn unite_sets(&mut self, into: SetHandle, from: SetHandle) -> Result<(), TreeError> {
        self.sets.unite(&mut self.graph, into, from)
    }

    /// Puts `into` in the place of `from` in every set, none of which may hold both. `from` is left
    /// in no set, unless it is `into`. O(U<sub>R</sub>).
    ///
    /// ```
    /// # let mut sets = rectsweep::tree::UnionCopy::new();
    /// let (set, element) = (sets.create_set(), sets.create_element());
    /// sets.insert(set, element)?;
    /// let other = sets.create_element();
    /// sets.unite_elements(other, element)?;
    /// assert!(sets.elements_of(set)?.eq([other]));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn unite_elements(
        &mut self,
        into: ElementHandle,
        from: ElementHandle,
    ) -> Result<(), TreeError> {
        self.elements.unite(&mut self.graph, into, from)
    }

    /// A new set with the same elements. O(F<sub>R</sub>).
    ///
    /// ```
    /// # let mut sets = rectsweep::tree::UnionCopy::new();
    /// let (set, element) = (sets.create_set(), sets.create_element());
    /// sets.insert(set, element)?;
    /// let copy = sets.copy_set(set)?;
    /// assert!(sets.elements_of(copy)?.eq([element]));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn copy_set(&mut self, set: SetHandle) -> Result<SetHandle, TreeError> {
        self.sets.copy(&mut self.graph, set)
    }

    /// A new element in the same sets. O(F<sub>N</sub>).
    ///
    /// ```
    /// # let mut sets = rectsweep::tree::UnionCopy::new();
    /// let (set, element) = (sets.create_set(), sets.create_element());
    /// sets.insert(set, element)?;
    /// let copy = sets.copy_element(element)?;
    /// assert!(sets.sets_of(copy)?.eq([set]));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn copy_element(&mut self, element: ElementHandle) -> Result<ElementHandle, TreeError> {
        self.elements.copy(&mut self.graph, element)
    }
}
