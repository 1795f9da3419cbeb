//! Hashes that are the same on every machine and in every release, as coins depend on them.

/// A bijection that scrambles all bits: the output function of SplitMix64.
#[inline]
pub(crate) fn mix(x: u64) -> u64 {
    let x = x.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let x = (x ^ (x >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let x = (x ^ (x >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    x ^ (x >> 31)
}

/// One of `0..parts`, evenly over keys.
#[inline]
pub(crate) fn spread(key: u64, parts: usize) -> usize {
    (((mix(key) >> 32) * parts as u64) >> 32) as usize
}

/// An unordered pair of ids as one word, which orders by the smaller id and then the larger.
#[inline]
pub(crate) fn pair(a: u32, b: u32) -> u64 {
    u64::from(a.min(b)) << 32 | u64::from(a.max(b))
}

/// The team that holds the edge between two keys, in either order.
#[inline]
pub(crate) fn home_of_pair(a: u64, b: u64, teams: usize) -> usize {
    spread(
        a.min(b).wrapping_mul(0xd6e8_feb8_6659_fd93) ^ a.max(b),
        teams,
    )
}
