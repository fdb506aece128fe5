//! A system that has nothing, for tests on the host.

/// Lets a test program link on the host, which has no `redox_*` functions. In this system anonymous memory
/// can be mapped, standard error takes everything, and all else fails with `ENODEV`.
///
/// Use it once per test program, and not beside `mk-runtime`, which has the real ones.
#[macro_export]
macro_rules! absent_system {
    () => {
        #[allow(unsafe_code)]
        mod absent_system {
            extern crate alloc;

            const ENODEV: usize = 19usize.wrapping_neg();

            $crate::absent_functions! {
                redox_open_v1 redox_openat_v1 redox_dup_v1 redox_read_v1 redox_close_v1 redox_fsync_v1
                redox_fpath_v1 redox_fcntl_v0 redox_getdents_v0 redox_sys_call_v0 redox_munmap_v1
                redox_setrens_v1 redox_get_ns_v0 redox_register_scheme_to_ns_v0 redox_cur_thrfd_v0
                redox_clock_gettime_v1 redox_strerror_v1 redox_kill_v1 redox_waitpid_v1 redox_get_euid_v1
                redox_fstat_v1 redox_get_pid_v1
            }

            #[unsafe(no_mangle)]
            extern "C" fn redox_write_v1(fd: usize, _: *const u8, length: usize) -> usize {
                if fd == 2 { length } else { ENODEV }
            }

            #[unsafe(no_mangle)]
            extern "C" fn redox_mmap_v1(_: usize, length: usize, _: u32, _: u32, fd: usize, _: u64) -> usize {
                if fd != usize::MAX {
                    return ENODEV;
                }
                let memory = alloc::vec![0u8; length + $crate::Pages::SIZE].leak();
                (memory.as_mut_ptr() as usize).next_multiple_of($crate::Pages::SIZE)
            }
        }
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! absent_functions {
    ($($name:ident)*) => {$(
        #[unsafe(no_mangle)]
        extern "C" fn $name() -> usize {
            ENODEV
        }
    )*};
}
