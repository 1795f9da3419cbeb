//! The command's allocator on Linux: one heap for all threads, in huge pages.
//!
//! A run touches each page of its edges once and then reads labels at random. With small pages, up
//! to a third of its time goes to faults and to misses in the address cache. Most systems give huge
//! pages only to memory that asks for them, and the C library's allocator does not ask.
//!
//! This is the project's only `unsafe` code, as no allocator can be written without it.

#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::ptr::null_mut;
use std::sync::atomic::AtomicPtr;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, OnceLock};
use std::time::Instant;

use dlmalloc::Dlmalloc;
use rustix::mm::{self, Advice, MapFlags, MremapFlags, ProtFlags};

use super::page_size::PageSize;
use crate::runtime::team::lock;

const PAGE: usize = 4 << 10;
const HUGE_PAGE: usize = 2 << 20;
/// The heap grows by so much address space at a time.
const SEGMENT: usize = 32 * HUGE_PAGE;
/// Blocks below this are too many to wait for the heap's lock.
const SMALL: usize = 1 << 10;
/// Blocks from this size on leave holes in the heap that raise its peak, and from the next on badly so.
const MIDDLING: usize = 256 << 10;
const LARGE: usize = 2 * HUGE_PAGE;

static HEAP: Mutex<Dlmalloc<Segments>> = Mutex::new({
    let mut heap = Dlmalloc::new_with_allocator(Segments);
    assert!(heap.set_granularity(SEGMENT));
    heap.set_max_release_check_rate(0);
    heap
});
static LATEST_SEGMENT: AtomicPtr<u8> = AtomicPtr::new(null_mut());
static PAGE_SIZE: PageSize = PageSize::new();
/// Each is settled for good by the first block whose home depends on it.
static IS_USED: OnceLock<bool> = OnceLock::new();
static KEEPS_MIDDLING: OnceLock<bool> = OnceLock::new();

/// Leaves all blocks to the C library, if it is not too late. That suits a long-lived process.
pub(super) fn stand_aside() {
    IS_USED.get_or_init(|| false);
}

/// Takes huge pages from now on. A process that is not `alone` still gives middling blocks back to
/// the system: network buffers are of that size, and a cluster is there to spare each one's memory.
pub(super) fn prepare_for_run(alone: bool) {
    KEEPS_MIDDLING.get_or_init(|| alone);
    // The C library would ask the kernel for each page of small blocks, and wait for `clear_the_way`.
    #[cfg(target_env = "gnu")]
    if alone {
        // SAFETY: it takes no pointer.
        unsafe { libc::mallopt(libc::M_TOP_PAD, LARGE as i32) };
    }
    let _heap = lock(&HEAP);
    PAGE_SIZE.begin_run();
    advise_segment(LATEST_SEGMENT.load(Relaxed), SEGMENT);
}

/// Where a block is from.
enum Home {
    System,
    Heap,
    /// One of its own, which grows without a copy.
    Mapping,
}

#[inline]
fn home(layout: Layout) -> Home {
    match layout.size() {
        ..SMALL => Home::System,
        _ if layout.align() > PAGE || !IS_USED.get_or_init(|| true) => Home::System,
        SMALL..MIDDLING => Home::Heap,
        MIDDLING..LARGE if *KEEPS_MIDDLING.get_or_init(|| false) => Home::Heap,
        _ => Home::Mapping,
    }
}

/// The length of a block's mapping. Linux aligns whole numbers of huge pages.
fn mapped(size: usize) -> usize {
    size.next_multiple_of(if size < LARGE { PAGE } else { HUGE_PAGE })
}

/// New zeros, or null.
fn map(length: usize) -> *mut u8 {
    let access = ProtFlags::READ | ProtFlags::WRITE;
    // SAFETY: the kernel chooses the address, so nothing is replaced.
    unsafe { mm::mmap_anonymous(null_mut(), length, access, MapFlags::PRIVATE) }
        .map_or(null_mut(), <*mut _>::cast)
}

fn advise(start: *mut u8, length: usize, advice: Advice) {
    // SAFETY: no advice that is given changes a byte. A kernel that lacks one refuses it.
    let _ = unsafe { mm::madvise(start.cast(), length, advice) };
}

/// Asks for huge pages, if they are wanted.
fn want_huge_pages(start: *mut u8, length: usize) {
    if !start.is_null() && PAGE_SIZE.is_huge() {
        advise(start, length, Advice::LinuxHugepage);
    }
}

/// The heap marks a segment's end at once, which is not worth a huge page.
fn advise_segment(start: *mut u8, length: usize) {
    want_huge_pages(start, length - HUGE_PAGE);
}

/// If a block enters a huge page of the latest segment, has the kernel clear the next but
/// one. The heap would otherwise be the first to touch it, while all other threads wait for
/// its lock. They would reach the very next before it is cleared.
#[inline]
fn clear_the_way(block: *mut u8, size: usize) {
    let next = (block.addr() + size).next_multiple_of(HUGE_PAGE);
    let later = next + HUGE_PAGE;
    let offset = later.wrapping_sub(LATEST_SEGMENT.load(Relaxed).addr());
    if next - block.addr() > HUGE_PAGE
        && offset < SEGMENT - HUGE_PAGE
        && KEEPS_MIDDLING.get() == Some(&true)
    {
        clear(block.with_addr(later), SEGMENT - offset);
    }
}

/// Clears the first huge page of the rest of a segment, which may change the size of its pages.
#[cold]
fn clear(rest: *mut u8, length: usize) {
    let began = Instant::now();
    advise(rest, HUGE_PAGE, Advice::LinuxPopulateWrite);
    if PAGE_SIZE.learn(began.elapsed()) {
        match PAGE_SIZE.is_huge() {
            true => advise_segment(rest, length),
            false => advise(rest, length, Advice::LinuxNoHugepage),
        }
    }
}

/// The program's allocator. It holds a lock that a `fork` would inherit, so it is not for libraries.
pub struct Heap;

// SAFETY: a block's layout always leads to the same home, which gets the caller's promises unchanged.
// A mapping is aligned to a page. Nothing here allocates or unwinds.
unsafe impl GlobalAlloc for Heap {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let size = layout.size();
        match home(layout) {
            Home::System => unsafe { System.alloc(layout) },
            Home::Heap => {
                let block = unsafe { lock(&HEAP).malloc(size, layout.align()) };
                clear_the_way(block, size);
                block
            }
            Home::Mapping => {
                let block = map(mapped(size));
                if size >= LARGE {
                    want_huge_pages(block, mapped(size));
                }
                block
            }
        }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        match home(layout) {
            Home::System => unsafe { System.alloc_zeroed(layout) },
            Home::Heap => unsafe {
                let block = self.alloc(layout);
                if !block.is_null() {
                    block.write_bytes(0, layout.size());
                }
                block
            },
            Home::Mapping => unsafe { self.alloc(layout) },
        }
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        match home(layout) {
            Home::System => unsafe { System.dealloc(block, layout) },
            Home::Heap => unsafe { lock(&HEAP).free(block, layout.size(), layout.align()) },
            Home::Mapping => _ = unsafe { mm::munmap(block.cast(), mapped(layout.size())) },
        }
    }

    unsafe fn realloc(&self, block: *mut u8, old: Layout, size: usize) -> *mut u8 {
        let new = unsafe { Layout::from_size_align_unchecked(size, old.align()) };
        match (home(old), home(new)) {
            (Home::System, Home::System) => unsafe { System.realloc(block, old, size) },
            (Home::Heap, Home::Heap) => unsafe {
                lock(&HEAP).realloc(block, old.size(), old.align(), size)
            },
            (Home::Mapping, Home::Mapping) => unsafe {
                let [from, to] = [old.size(), size].map(mapped);
                mm::mremap(block.cast(), from, to, MremapFlags::MAYMOVE)
                    .map_or(null_mut(), <*mut _>::cast)
            },
            _ => unsafe {
                let moved = self.alloc(new);
                if !moved.is_null() {
                    moved.copy_from_nonoverlapping(block, size.min(old.size()));
                    self.dealloc(block, old);
                }
                moved
            },
        }
    }
}

/// Where the heap gets its memory. It keeps all of it until the process ends.
struct Segments;

// SAFETY: each segment is a new mapping that can be read and written, and is never taken back.
unsafe impl dlmalloc::Allocator for Segments {
    fn alloc(&self, size: usize) -> (*mut u8, usize, u32) {
        let start = map(size);
        advise_segment(start, size);
        LATEST_SEGMENT.store(start, Relaxed);
        (start, size, 0)
    }

    fn remap(&self, _: *mut u8, _: usize, _: usize, _: bool) -> *mut u8 {
        null_mut()
    }

    fn free_part(&self, _: *mut u8, _: usize, _: usize) -> bool {
        false
    }

    fn free(&self, _: *mut u8, _: usize) -> bool {
        false
    }

    fn can_release_part(&self, _: u32) -> bool {
        false
    }

    fn allocates_zeros(&self) -> bool {
        true
    }

    fn page_size(&self) -> usize {
        PAGE
    }
}

#[cfg(test)]
mod tests {
    use rand::prelude::*;

    use super::*;

    fn holds(block: *mut u8, size: usize, byte: u8) -> bool {
        let bytes = unsafe { std::slice::from_raw_parts(block, size) };
        bytes.iter().rev().step_by(509).all(|&found| found == byte)
    }

    fn churn(seed: u8) {
        let mut rng = StdRng::seed_from_u64(seed.into());
        let mut size = || 2f64.powf(rng.random_range(0.0..23.5)) as usize;
        for turn in 0..60 {
            let align = [1, 8, 64, PAGE, 4 * PAGE][turn % 5];
            let mut layout = Layout::from_size_align(size(), align).unwrap();
            let mut block = unsafe { Heap.alloc_zeroed(layout) };
            assert!(holds(block, layout.size(), 0));
            for mark in seed..seed + 4 {
                let size = size();
                unsafe { block.write_bytes(mark, layout.size()) };
                block = unsafe { Heap.realloc(block, layout, size) };
                assert!(block.addr().is_multiple_of(align));
                assert!(holds(block, layout.size().min(size), mark));
                layout = Layout::from_size_align(size, align).unwrap();
            }
            unsafe { Heap.dealloc(block, layout) };
        }
    }

    #[test]
    fn blocks_keep_their_bytes_as_they_move_between_homes() {
        std::thread::scope(|scope| {
            for seed in [10, 20, 30] {
                scope.spawn(move || churn(seed));
            }
            prepare_for_run(true);
        });
    }

    #[test]
    fn a_block_that_cannot_be_had_is_refused() {
        for size in [SMALL, LARGE] {
            let layout = Layout::from_size_align(size, 8).unwrap();
            let block = unsafe { Heap.alloc_zeroed(layout) };
            assert!(unsafe { Heap.realloc(block, layout, 1 << 60) }.is_null());
            assert!(holds(block, size, 0));
            unsafe { Heap.dealloc(block, layout) };
        }
    }
}
