//! Ending the command in good order when memory runs out.
//!
//! Rust aborts the process when an allocation fails, which would leave unfinished files behind, and stable
//! Rust has no hook for that. So the command wraps its allocator. This is the project's only `unsafe` code,
//! and all that it does is to pass calls on and to exit if one fails.

#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout};
use std::io::Write;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use crate::api::jobs::process::{discard_unfinished, exits_when_full};
use crate::error::OUT_OF_MEMORY;

/// The exit status of a run that failed for a reason outside its input.
pub(crate) const FAILED_RUN: u8 = 3;

/// The allocator `A`, but for one thing: once the command runs, a failure ends the process with a message.
/// Python's module has the command in it too. Until the command starts, a failure is `A`'s own.
pub struct ExitWhenFull<A>(pub A);

#[inline]
fn checked(block: *mut u8) -> *mut u8 {
    if block.is_null() && exits_when_full() {
        out_of_memory();
    }
    block
}

/// It allocates nothing. Processes that this one launched end by themselves once it has.
#[cold]
fn out_of_memory() -> ! {
    static IS_LEAVING: AtomicBool = AtomicBool::new(false);
    if IS_LEAVING.swap(true, Relaxed) {
        // Another thread is cleaning up and will exit. It might wait for a lock held here, so the wait has an end.
        std::thread::sleep(std::time::Duration::from_secs(2));
    } else {
        let _ = writeln!(std::io::stderr(), "spanflow: error: {OUT_OF_MEMORY}");
        discard_unfinished();
    }
    std::process::exit(FAILED_RUN.into())
}

// SAFETY: each method gives its arguments to that of `A`, and returns its result or never returns.
unsafe impl<A: GlobalAlloc> GlobalAlloc for ExitWhenFull<A> {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        checked(unsafe { self.0.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        checked(unsafe { self.0.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        checked(unsafe { self.0.realloc(block, layout, size) })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { self.0.dealloc(block, layout) }
    }
}
