//! `Extend` and `FromIterator` for the trees that grow by one insertion at a time.

macro_rules! by_insertion {
    (impl[$($generics:tt)*] $tree:ty, $item:ty, |$this:ident, $pattern:pat_param| $insert:expr) => {
        impl<$($generics)*> Extend<$item> for $tree {
            fn extend<I: IntoIterator<Item = $item>>(&mut self, items: I) {
                let $this = self;
                for $pattern in items {
                    $insert;
                }
            }
        }

        impl<$($generics)*> FromIterator<$item> for $tree {
            fn from_iter<I: IntoIterator<Item = $item>>(items: I) -> Self {
                let mut tree = Self::default();
                tree.extend(items);
                tree
            }
        }
    };
}

pub(super) use by_insertion;
