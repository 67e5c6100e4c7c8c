//! Hints to the processor and the kernel, for the loops that outrun memory.
#![allow(unsafe_code)]

/// Starts loading `items[index]`. An index out of range is harmless.
#[inline(always)]
pub fn prefetch<T>(items: &[T], index: usize) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch reads nothing and cannot fault, and every x86-64 has SSE.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(items.as_ptr().wrapping_add(index).cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = (items, index);
}

/// Asks for huge pages under a large, fresh array: random access to it is otherwise bound by
/// address translation. The kernel is free to decline.
#[inline]
pub fn prefer_huge_pages<T>(room: &[T]) {
    #[cfg(target_os = "linux")]
    {
        const HUGE_PAGE: usize = 2 << 20;
        let (start, bytes) = (room.as_ptr().cast::<u8>(), size_of_val(room));
        if bytes >= 2 * HUGE_PAGE {
            let lead = start.addr().next_multiple_of(HUGE_PAGE) - start.addr();
            let whole_pages = (bytes - lead) / HUGE_PAGE * HUGE_PAGE;
            // SAFETY: the range lies inside `room`, and this advice changes no contents.
            unsafe { libc::madvise(start.add(lead).cast_mut().cast(), whole_pages, libc::MADV_HUGEPAGE) };
        }
    }
    #[cfg(not(target_os = "linux"))]
    let _ = room;
}
