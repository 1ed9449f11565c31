slotmap::new_key_type! {
    /// Identifies one entry of a tree.
    ///
    /// A handle is valid for the tree that issued it and for later clones of that tree. Once its
    /// entry is removed it is stale, and does not come to mean the entry that takes over the slot.
    /// Every other tree refuses it as stale, and all refuse the default handle.
    ///
    /// Handles are distinguished by a stamp of 31 bits. Any 2<sup>31</sup> handles that one thread
    /// issues in a row are distinct. Any other two are confused with a chance of 2<sup>-31</sup>.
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
