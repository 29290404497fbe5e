//! The processor time that this thread has used, where the system tells.

use std::time::Duration;

#[cfg(all(unix, not(target_family = "wasm")))]
pub(super) fn thread_time() -> Option<Duration> {
    let mut time = std::mem::MaybeUninit::<libc::timespec>::uninit();
    // SAFETY: the call fills `time` if it returns zero.
    let time = unsafe {
        (libc::clock_gettime(libc::CLOCK_THREAD_CPUTIME_ID, time.as_mut_ptr()) == 0).then(|| time.assume_init())?
    };
    Some(Duration::new(time.tv_sec.try_into().ok()?, time.tv_nsec.try_into().ok()?))
}

#[cfg(windows)]
pub(super) fn thread_time() -> Option<Duration> {
    #[link(name = "kernel32")]
    unsafe extern "system" {
        safe fn GetCurrentThread() -> isize;
        safe fn GetThreadTimes(thread: isize, start: &mut u64, end: &mut u64, kernel: &mut u64, user: &mut u64) -> i32;
    }
    let [mut start, mut end, mut kernel, mut user] = [0; 4];
    let is_known = GetThreadTimes(GetCurrentThread(), &mut start, &mut end, &mut kernel, &mut user) != 0;
    is_known.then(|| Duration::from_nanos(100 * (kernel + user)))
}

#[cfg(target_family = "wasm")]
pub(super) fn thread_time() -> Option<Duration> {
    None
}
