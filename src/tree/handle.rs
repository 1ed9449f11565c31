slotmap::new_key_type! {
    /// The ticket for one entry of a tree.
    ///
    /// A handle carries a generation. Once its entry is removed it is stale, and does not come to
    /// mean the entry that takes over the slot. It is good for the tree that issued it and for
    /// later clones of that tree; the default handle is good for none.
    ///
    /// ```
    /// use rectsweep::Interval;
    /// use rectsweep::tree::{MeasureTree, TreeError};
    ///
    /// let mut tree = MeasureTree::new();
    /// let first = tree.insert(Interval::new(0, 5));
    /// tree.remove(first)?;
    /// tree.insert(Interval::new(0, 5));
    /// assert_eq!(tree.remove(first), Err(TreeError::StaleHandle));
    /// # Ok::<(), TreeError>(())
    /// ```
    pub struct Handle;
}
