//! Dense vertex ids, with a type for each numbering, so that mixing two of them does not compile.

use std::fmt::Debug;
use std::hash::Hash;
use std::marker::PhantomData;
use std::ops::{Deref, Index, IndexMut};

use bytemuck::Pod;

use crate::runtime::memory;

/// One of `0..n` in some numbering of n vertices.
pub(crate) trait Id: Pod + Ord + Hash + Default + Debug + Send + Sync {
    fn new(index: usize) -> Self;

    fn index(self) -> usize;

    /// The first `count` ids, in order.
    fn all(count: usize) -> impl DoubleEndedIterator<Item = Self> + ExactSizeIterator + Clone {
        (0..count).map(Self::new)
    }
}

/// For code that has only one numbering, of its own making.
impl Id for u32 {
    #[inline(always)]
    fn new(index: usize) -> Self {
        index as u32
    }

    #[inline(always)]
    fn index(self) -> usize {
        self as usize
    }
}

macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident;)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[derive(bytemuck::Pod, bytemuck::Zeroable)]
        #[repr(transparent)]
        pub(crate) struct $name(u32);

        impl Id for $name {
            #[inline(always)]
            fn new(index: usize) -> Self {
                Self(index as u32)
            }

            #[inline(always)]
            fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}

ids! {
    /// A vertex's rank among the labels of the whole graph. It is the same on every worker.
    VertexId;
    /// Where a vertex lies in greedy's arrays. Vertices that are near each other in the graph tend
    /// to have near positions, so a search touches little memory.
    Position;
    /// A connected component of a union–find forest, by the index of its root.
    ComponentId;
    /// A ball of vertices that a cluster graph treats as one.
    ClusterId;
}

/// A value for each id of one numbering. As a slice, it is in the order of the ids.
#[derive(Clone)]
pub(crate) struct IdVec<V, T>(Vec<T>, PhantomData<V>);

impl<V: Id, T> IdVec<V, T> {
    pub fn filled(value: T, len: usize) -> Self
    where
        T: Clone,
    {
        memory::filled(value, len).into()
    }

    /// Asks the cache for a value that will soon be needed.
    #[inline(always)]
    pub fn prefetch(&self, id: V) {
        prefetch_index::prefetch_index(&self.0, id.index());
    }
}

impl<V, T> From<Vec<T>> for IdVec<V, T> {
    fn from(values: Vec<T>) -> Self {
        Self(values, PhantomData)
    }
}

impl<V, T> FromIterator<T> for IdVec<V, T> {
    fn from_iter<I: IntoIterator<Item = T>>(values: I) -> Self {
        memory::collect(values).into()
    }
}

impl<V, T> Deref for IdVec<V, T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<V: Id, T> Index<V> for IdVec<V, T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, id: V) -> &T {
        &self.0[id.index()]
    }
}

impl<V: Id, T> IndexMut<V> for IdVec<V, T> {
    #[inline(always)]
    fn index_mut(&mut self, id: V) -> &mut T {
        &mut self.0[id.index()]
    }
}
