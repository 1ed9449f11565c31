slotmap::new_key_type! {
    /// The ticket for one entry of a tree.
    ///
    /// It is good for the tree that issued it and for later clones of that tree. Once its entry is
    /// removed it is stale, and does not come to mean the entry that takes over the slot. Every
    /// other tree refuses it as stale, and all refuse the default handle.
    ///
    /// Handles are told apart by a stamp of 31 bits. That is certain among any 2<sup>31</sup> that
    /// one thread issues in a row. Any other two are confused with a chance of 2<sup>-31</sup>.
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
    ///
    /// let foreign = MeasureTree::new().insert(Interval::new(0, 5));
    /// assert_eq!(tree.remove(foreign), Err(TreeError::StaleHandle));
    /// # Ok::<(), TreeError>(())
    /// ```
    pub struct Handle;
}
