//! The `redox_*` functions that `libredox` calls, as relibc has them on Redox.
//!
//! Each is unsafe in the same way: its pointers must be valid for the lengths that come with them.

use libredox::data;
use mk_abi::Syscall;
use syscall::dirent::DirentHeader;
use syscall::{CallFlags, EINVAL, Error, Stat, StdFsCallKind};

use super::syscall;

/// Defines the functions that are one system call with the same arguments.
macro_rules! forward {
    ($($name:ident($($parameter:ident: $type:ty),*) => $call:ident($($argument:expr),*);)*) => {$(
        #[unsafe(no_mangle)]
        unsafe extern "C" fn $name($($parameter: $type),*) -> usize {
            // SAFETY: the caller's promise covers every address.
            unsafe { syscall(Syscall::$call, [$($argument as usize),*]) }
        }
    )*};
}

forward! {
    redox_open_v1(path: *const u8, length: usize, flags: u32, _mode: u16) => Open(path, length, flags);
    redox_openat_v1(fd: usize, path: *const u8, length: usize, flags: u32, fcntl_flags: u32)
        => OpenAt(fd, path, length, flags | fcntl_flags);
    redox_dup_v1(fd: usize, name: *const u8, length: usize) => Dup(fd, name, length);
    redox_close_v1(fd: usize) => Close(fd);
    redox_read_v1(fd: usize, buffer: *mut u8, length: usize) => Read(fd, buffer, length);
    redox_write_v1(fd: usize, buffer: *const u8, length: usize) => Write(fd, buffer, length);
    redox_fsync_v1(fd: usize) => Sync(fd);
    redox_fpath_v1(fd: usize, buffer: *mut u8, length: usize) => Path(fd, buffer, length);
    redox_fcntl_v0(fd: usize, command: usize, argument: usize) => Fcntl(fd, command, argument);
    redox_mmap_v1(address: *mut (), length: usize, protection: u32, flags: u32, fd: usize, offset: u64)
        => Map(fd, offset, length, protection << 16 | flags, address);
    redox_munmap_v1(address: *mut (), length: usize) => Unmap(address, length);
    redox_register_scheme_to_ns_v0(_namespace: usize, name: *const u8, length: usize, root: usize)
        => Register(name, length, root);
    redox_cur_thrfd_v0() => Thread();
    redox_kill_v1(pid: usize, signal: u32) => Kill(pid, signal);
    redox_get_pid_v1() => Pid();
    redox_get_euid_v1() => Uid();
    redox_get_ruid_v1() => Uid();
}

fn failure(errno: i32) -> usize {
    Error::mux(Err(Error::new(errno)))
}

/// There is one namespace, which needs no descriptor.
#[unsafe(no_mangle)]
extern "C" fn redox_get_ns_v0() -> usize {
    0
}

#[unsafe(no_mangle)]
extern "C" fn redox_setrens_v1(_real: usize, effective: usize) -> usize {
    // SAFETY: no address is passed.
    if effective == 0 { unsafe { syscall(Syscall::Confine, []) } } else { failure(EINVAL) }
}

#[inline(always)]
unsafe fn call(fd: usize, payload: *mut u8, length: usize, flags: usize, metadata: [u64; 3]) -> usize {
    // SAFETY: the caller's promise covers the payload, and the metadata outlives the call.
    unsafe { syscall(Syscall::Call, [fd, payload as usize, length, flags, metadata.as_ptr() as usize]) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn redox_sys_call_v0(
    fd: usize,
    payload: *mut u8,
    length: usize,
    flags: usize,
    metadata: *const u64,
    words: usize,
) -> usize {
    // SAFETY: the caller's promise covers the payload and `words` words of metadata.
    unsafe {
        let metadata = core::array::from_fn(|index| if index < words { *metadata.add(index) } else { 0 });
        call(fd, payload, length, flags, metadata)
    }
}

const STANDARD_QUERY: usize = CallFlags::STD_FS.union(CallFlags::READ).bits();

#[unsafe(no_mangle)]
unsafe extern "C" fn redox_getdents_v0(fd: usize, buffer: *mut u8, length: usize, cookie: u64) -> usize {
    let metadata = [StdFsCallKind::Getdents as u64, cookie, size_of::<DirentHeader>() as u64];
    // SAFETY: the caller's promise.
    unsafe { call(fd, buffer, length, STANDARD_QUERY, metadata) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn redox_fstat_v1(fd: usize, out: *mut data::Stat) -> usize {
    let mut stat = Stat::default();
    // SAFETY: `stat` is valid for its length, and `out` by the caller's promise. Zeroes are a valid `stat`.
    unsafe {
        let result =
            call(fd, stat.as_mut_ptr(), stat.len(), STANDARD_QUERY, [StdFsCallKind::Fstat as u64, 0, 0]);
        out.write_bytes(0, 1);
        ((*out).st_dev, (*out).st_mode, (*out).st_size) =
            (stat.st_dev, stat.st_mode.into(), stat.st_size as i64);
        (*out).st_uid = stat.st_uid;
        result
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn redox_waitpid_v1(pid: usize, status: *mut i32, options: u32) -> usize {
    // SAFETY: the call takes no address, and `status` is valid by the caller's promise.
    unsafe {
        let result = Error::demux(syscall(Syscall::Wait, [pid, options as usize]));
        Error::mux(result.inspect(|&both| status.write(both as i32)).map(|both| both >> 32))
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn redox_clock_gettime_v1(clock: usize, time: *mut data::TimeSpec) -> usize {
    const NANOSECONDS: i64 = 1_000_000_000;
    if clock != syscall::CLOCK_MONOTONIC {
        return failure(EINVAL);
    }
    // SAFETY: the call takes no address, and `time` is valid by the caller's promise.
    unsafe {
        let now = syscall(Syscall::Clock, []) as i64;
        time.write(data::TimeSpec { tv_sec: now / NANOSECONDS, tv_nsec: now % NANOSECONDS });
    }
    0
}

#[unsafe(no_mangle)]
unsafe extern "C" fn redox_strerror_v1(buffer: *mut u8, length: *mut usize, errno: u32) -> usize {
    let text = Error::new(errno as i32).text();
    // SAFETY: the caller promises room for `*length` bytes. The texts are ASCII, so any cut is UTF-8.
    unsafe {
        let count = length.replace(text.len()).min(text.len());
        buffer.copy_from_nonoverlapping(text.as_ptr(), count);
        count
    }
}
