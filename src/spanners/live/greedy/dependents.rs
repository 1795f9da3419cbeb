//! Lists of the dropped edges whose witnesses rely on something: a kept edge, or a vertex's distances.
//!
//! Deletion is lazy. An entry stays when its edge gets another witness, and a list is rid of such
//! entries when it is full. So a list's size follows its current entries, at a constant amortised cost.

use super::edge_table::{Dependent, EdgeTable};
use crate::runtime::memory;

#[derive(Default)]
pub(super) struct DependentLists {
    lists: Vec<Vec<Dependent>>,
    /// The room in all lists, in entries.
    capacity: usize,
}

impl DependentLists {
    pub fn push(&mut self, list: u32, dependent: Dependent, edges: &EdgeTable) {
        let missing = (list as usize + 1).saturating_sub(self.lists.len());
        memory::extend(&mut self.lists, std::iter::repeat_n(Vec::new(), missing));
        let entries = &mut self.lists[list as usize];
        if entries.len() == entries.capacity() {
            entries.retain(|&entry| edges.is_current(entry));
            let room = entries.len() + entries.len() / 2 + 3;
            memory::make_room::<Dependent>(room);
            self.capacity -= entries.capacity();
            entries.shrink_to(room);
            entries.reserve_exact(room - entries.len());
            self.capacity += entries.capacity();
        }
        entries.push(dependent);
    }

    /// A list's entries, outdated ones included.
    pub fn get(&self, list: u32) -> &[Dependent] {
        self.lists.get(list as usize).map_or(&[], Vec::as_slice)
    }

    /// As [`Self::get`], and empties the list.
    pub fn take(&mut self, list: u32) -> Vec<Dependent> {
        let entries = self.lists.get_mut(list as usize).map(std::mem::take);
        let entries = entries.unwrap_or_default();
        self.capacity -= entries.capacity();
        entries
    }

    /// The entries that it has room for, which is a measure of its memory.
    pub fn capacity(&self) -> usize {
        self.capacity
    }
}
