//! Asking the processor for memory that will soon be read.

pub(crate) const CACHE_LINE: usize = 64;

/// The byte need not be within the list.
#[inline(always)]
pub(crate) fn prefetch<T>(_list: &[T], _byte: usize) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 processor has this instruction, and it cannot fault.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(_list.as_ptr().cast::<i8>().wrapping_add(_byte));
    }
}

#[inline(always)]
pub(crate) fn prefetch_nth<T>(column: &[T], index: usize) {
    prefetch(column, index * size_of::<T>());
}

/// All of a list.
#[inline(always)]
pub(crate) fn prefetch_all<T>(list: &[T]) {
    (0..size_of_val(list)).step_by(CACHE_LINE).for_each(|byte| prefetch(list, byte));
}
