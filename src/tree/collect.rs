//! `Extend` and `FromIterator` for the trees.

/// `$extend` adds all of `$items` to the tree, and builds it in bulk if it is empty.
macro_rules! by_extending {
    (impl[$($generics:tt)*] $tree:ty, $item:ty, |$this:ident, $items:ident| $extend:expr) => {
        /// Adds the items. An empty tree is built in bulk, which is much faster than insertions.
        impl<$($generics)*> Extend<$item> for $tree {
            fn extend<I: IntoIterator<Item = $item>>(&mut self, items: I) {
                let ($this, $items) = (self, items.into_iter());
                $extend
            }
        }

        /// Builds the tree in bulk.
        impl<$($generics)*> FromIterator<$item> for $tree {
            fn from_iter<I: IntoIterator<Item = $item>>(items: I) -> Self {
                let mut tree = Self::default();
                tree.extend(items);
                tree
            }
        }
    };
}

pub(super) use by_extending;
