//! Hashing that gives the same bits on every platform and in every release.

/// Scrambles 64 bits; the finaliser of SplitMix64.
pub(crate) fn mix(bits: u64) -> u64 {
    let bits = bits.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ (bits >> 31)
}

/// A stable number for a name.
pub(crate) fn mix_text(text: &str) -> u64 {
    mix_bytes(text.as_bytes())
}

pub(crate) fn mix_bytes(bytes: &[u8]) -> u64 {
    bytes.iter().fold(0, |hash, &byte| mix(hash ^ u64::from(byte)))
}
