//! Allocations that end the call, and not the process, when memory runs out.
//!
//! The standard collections abort when the allocator fails, which would take a Python interpreter with
//! them. A batch build's arrays that grow with the graph are made here instead. A failure unwinds to
//! [`Monitor::supervise`](super::monitor::Monitor::supervise), as a cancellation does, so kernels need
//! no error path for it. That is for the library's callers: the command's allocator ends the process itself.

use std::hash::Hash;
use std::hint::black_box;
use std::panic::resume_unwind;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};

use bytemuck::Zeroable;
use foldhash::HashMap;

use crate::error::Error;

/// Room that must be left for all other allocations, which still abort if they fail.
const HEADROOM: usize = 48 << 20;
/// The headroom is looked for each time that so many more bytes have been asked of this module.
const BYTES_PER_LOOK: usize = HEADROOM / 4;

static EXITS_WHEN_FULL: AtomicBool = AtomicBool::new(false);

/// From now on a failed allocation ends the process, by the command's allocator, which must be the global one.
#[cfg(feature = "cli")]
pub(crate) fn exit_when_full() {
    EXITS_WHEN_FULL.store(true, Relaxed);
}

/// Whether the allocator exits in good order when it fails. Then no headroom is needed, and allocations look for none.
/// With mimalloc a look is dear: freeing the probe returns pages of its pool to the kernel, which clears them anew.
#[inline]
pub(crate) fn exits_when_full() -> bool {
    EXITS_WHEN_FULL.load(Relaxed)
}

/// What a thread unwinds with.
pub(super) struct OutOfMemory;

fn give_up() -> ! {
    resume_unwind(Box::new(OutOfMemory))
}

/// Whether the allocator could still give [`HEADROOM`] bytes. It allocates and frees them, untouched.
pub(crate) fn has_headroom() -> bool {
    can_allocate(HEADROOM)
}

fn can_allocate(bytes: usize) -> bool {
    let mut probe = Vec::<u8>::new();
    let is_given = probe.try_reserve_exact(bytes).is_ok();
    black_box(probe);
    is_given
}

/// Announces `len` items that a sort, a clone or a map is about to allocate. While headroom is needed, this gives
/// up unless a large request fits beside it. A small one is only counted.
pub(crate) fn make_room<T>(len: usize) {
    match len.saturating_mul(size_of::<T>()) {
        ..BYTES_PER_LOOK => account_for::<T>(len),
        _ if exits_when_full() => {}
        bytes if can_allocate(bytes.saturating_add(HEADROOM)) => {}
        _ => give_up(),
    }
}

/// Counts an allocation of `len` items, and now and then checks that headroom is left.
fn account_for<T>(len: usize) {
    static TAKEN: AtomicUsize = AtomicUsize::new(0);
    let bytes = len * size_of::<T>();
    if !exits_when_full()
        && TAKEN.fetch_add(bytes, Relaxed) % BYTES_PER_LOOK + bytes >= BYTES_PER_LOOK
        && !has_headroom()
    {
        give_up();
    }
}

/// As `Vec::reserve`.
#[inline]
pub(crate) fn reserve<T>(items: &mut Vec<T>, additional: usize) {
    #[cold]
    fn grow<T>(items: &mut Vec<T>, additional: usize) {
        items.try_reserve(additional).unwrap_or_else(|_| give_up());
        account_for::<T>(items.capacity());
    }
    if items.capacity() - items.len() < additional {
        grow(items, additional);
    }
}

/// As `Vec::with_capacity`.
pub(crate) fn with_capacity<T>(capacity: usize) -> Vec<T> {
    let mut items = Vec::new();
    (items.try_reserve_exact(capacity)).unwrap_or_else(|_| give_up());
    account_for::<T>(capacity);
    items
}

/// As `Vec::push`.
#[inline]
pub(crate) fn push<T>(items: &mut Vec<T>, item: T) {
    reserve(items, 1);
    items.push(item);
}

/// As `vec![value; len]`.
pub(crate) fn filled<T: Clone>(value: T, len: usize) -> Vec<T> {
    let mut items = with_capacity(len);
    items.resize(len, value);
    items
}

/// As `vec![0; len]`. A large one takes no time until its pages are touched.
pub(crate) fn zeroed<T: Zeroable>(len: usize) -> Vec<T> {
    let items = bytemuck::try_zeroed_vec(len).unwrap_or_else(|()| give_up());
    account_for::<T>(len);
    items
}

/// As `to_vec`.
pub(crate) fn copied<T: Clone>(items: &[T]) -> Vec<T> {
    let mut copy = with_capacity(items.len());
    copy.extend_from_slice(items);
    copy
}

/// As `concat`.
pub(crate) fn concat<T: Clone>(parts: &[impl AsRef<[T]>]) -> Vec<T> {
    let mut all = with_capacity(parts.iter().map(|part| part.as_ref().len()).sum());
    parts
        .iter()
        .for_each(|part| all.extend_from_slice(part.as_ref()));
    all
}

/// As `Vec::extend`.
pub(crate) fn extend<T>(items: &mut Vec<T>, more: impl IntoIterator<Item = T>) {
    let more = more.into_iter();
    let (least, most) = more.size_hint();
    reserve(items, least);
    match most == Some(least) {
        true => items.extend(more),
        false => more.for_each(|item| push(items, item)),
    }
}

/// As `Iterator::collect`.
pub(crate) fn collect<T>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut collected = Vec::new();
    extend(&mut collected, items);
    collected
}

/// As `HashMap::reserve`.
#[inline]
pub(crate) fn reserve_map<K: Eq + Hash, V>(map: &mut HashMap<K, V>, additional: usize) {
    if map.capacity() - map.len() < additional {
        map.try_reserve(additional).unwrap_or_else(|_| give_up());
        account_for::<(K, V)>(map.capacity());
    }
}

/// At most the bytes that this process could still fill before the system ends it, where Linux tells. An
/// allocation of more may well succeed, as pages are only found when they are touched.
pub(crate) fn available() -> Option<u64> {
    let read = |path: &str| std::fs::read_to_string(path).ok();
    let info = read("/proc/meminfo")?;
    let kibibytes = |name: &str| {
        let line = info.lines().find_map(|line| line.strip_prefix(name))?;
        line.split_whitespace().next()?.parse::<u64>().ok()
    };
    let container = read("/sys/fs/cgroup/memory.max").and_then(|limit| limit.trim().parse().ok());
    let memory = (kibibytes("MemAvailable:")? << 10).min(container.unwrap_or(u64::MAX));
    Some(memory + (kibibytes("SwapFree:").unwrap_or(0) << 10))
}

/// The error for a thread that could not be started: out of memory, if there is no headroom. Otherwise memory is
/// still named as a cause, as a stack does not come from the allocator's pool.
pub(crate) fn cannot_start(cause: &std::io::Error) -> Error {
    match has_headroom() {
        true => Error::run(format!(
            "cannot start a thread, so the system is out of memory or at its limit of threads: {cause}"
        )),
        false => Error::out_of_memory(),
    }
}
