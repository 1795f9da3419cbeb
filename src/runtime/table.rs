//! An array that the workers of a team read and write together.
//!
//! Its words are atomics in relaxed order, which cost what plain ones do. An exchange separates the
//! phase that writes an entry from those that read it, so nobody sees half an entry.

use std::marker::PhantomData;
use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU8, AtomicU32, AtomicU64};

use bytemuck::{Pod, Zeroable};
use prefetch_index::prefetch_index;

use super::memory;

pub(crate) trait Word: Zeroable + Send + Sync + 'static {
    type Plain: Pod;

    fn get(&self) -> Self::Plain;
    fn set(&self, value: Self::Plain);
}

macro_rules! words {
    ($($atomic:ty: $plain:ty),*) => {$(
        impl Word for $atomic {
            type Plain = $plain;

            #[inline(always)]
            fn get(&self) -> $plain {
                self.load(Relaxed)
            }

            #[inline(always)]
            fn set(&self, value: $plain) {
                self.store(value, Relaxed);
            }
        }
    )*};
}

words!(AtomicU8: u8, AtomicU32: u32, AtomicU64: u64);

/// Entries of type `T`, each of a whole number of words `W`.
pub(crate) struct Table<T, W = AtomicU64> {
    words: Vec<W>,
    entries: PhantomData<T>,
}

pub(crate) type Table32 = Table<u32, AtomicU32>;
pub(crate) type Table8 = Table<u8, AtomicU8>;

impl<T: Pod, W: Word> Table<T, W> {
    const WIDTH: usize = {
        assert!(size_of::<T>().is_multiple_of(size_of::<W>()));
        size_of::<T>() / size_of::<W>()
    };

    /// A large one takes no time until its pages are touched.
    pub fn zeroed(len: usize) -> Self {
        Self {
            words: memory::zeroed(len * Self::WIDTH),
            entries: PhantomData,
        }
    }

    pub fn len(&self) -> usize {
        self.words.len() / Self::WIDTH
    }

    /// The words of all entries. A loop that writes would read their address again for each.
    #[inline(always)]
    pub fn all(&self) -> &[W] {
        &self.words
    }

    /// The words of an entry, for updates that several workers may make at once.
    #[inline(always)]
    pub fn words(&self, index: u32) -> &[W] {
        &self.words[index as usize * Self::WIDTH..][..Self::WIDTH]
    }

    #[inline(always)]
    pub fn get(&self, index: u32) -> T {
        let mut value = T::zeroed();
        let pieces = bytemuck::bytes_of_mut(&mut value).chunks_exact_mut(size_of::<W>());
        for (piece, word) in pieces.zip(self.words(index)) {
            piece.copy_from_slice(bytemuck::bytes_of(&word.get()));
        }
        value
    }

    #[inline(always)]
    pub fn set(&self, index: u32, value: T) {
        let pieces = bytemuck::bytes_of(&value).chunks_exact(size_of::<W>());
        for (piece, word) in pieces.zip(self.words(index)) {
            word.set(bytemuck::pod_read_unaligned(piece));
        }
    }

    #[inline(always)]
    pub fn prefetch(&self, index: u32) {
        prefetch_index(&self.words, index as usize * Self::WIDTH);
    }

    pub fn read(&self, range: Range<u32>) -> Vec<T> {
        memory::collect(range.map(|index| self.get(index)))
    }

    pub fn write(&self, range: Range<u32>, values: impl IntoIterator<Item = T>) {
        (range.zip(values)).for_each(|(index, value)| self.set(index, value));
    }
}

impl From<Vec<u64>> for Table<u64> {
    fn from(values: Vec<u64>) -> Self {
        Self {
            words: values.into_iter().map(AtomicU64::new).collect(),
            entries: PhantomData,
        }
    }
}

/// Raises a word to `value`, and returns whether it was no higher. Most calls need not write.
#[inline(always)]
pub(crate) fn raise(word: &AtomicU64, value: u64) -> bool {
    let seen = word.load(Relaxed);
    value == seen || value > seen && value >= word.fetch_max(value, Relaxed)
}
