//! `IntoIterator` for references to the trees.

use std::fmt;

/// The iterator of a `for` loop over a reference to a tree. It yields the items of the tree's
/// `iter`.
pub struct Iter<'a, T>(Box<dyn Iterator<Item = T> + 'a>);

impl<'a, T> Iter<'a, T> {
    pub(crate) fn new(items: impl Iterator<Item = T> + 'a) -> Self {
        Self(Box::new(items))
    }
}

impl<T> Iterator for Iter<'_, T> {
    type Item = T;

    fn next(&mut self) -> Option<T> {
        self.0.next()
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.0.size_hint()
    }
}

impl<T> fmt::Debug for Iter<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Iter").finish_non_exhaustive()
    }
}

/// Implements `IntoIterator` for a reference to a collection, through its `iter`.
macro_rules! by_iter {
    (impl[$life:lifetime, $($generics:tt)*] $collection:ty, $item:ty) => {
        impl<$life, $($generics)*> IntoIterator for &$life $collection {
            type Item = $item;
            type IntoIter = $crate::tree::Iter<$life, $item>;

            fn into_iter(self) -> Self::IntoIter {
                $crate::tree::Iter::new(self.iter())
            }
        }
    };
}

pub(crate) use by_iter;
