//! The files that root can write in `/scheme/sys`.

use core::arch::asm;
use core::fmt;

use syscall::{EAGAIN, EINVAL, Error, Result};

use super::keyboard;
use crate::sync::CleanLockToken;

fn text(bytes: &[u8]) -> Result<&str> {
    str::from_utf8(bytes).map(str::trim).or(Err(Error::new(EINVAL)))
}

/// `monitor`.
pub(crate) fn monitor(bytes: &[u8], token: &mut CleanLockToken) -> Result<usize> {
    match text(bytes)? {
        "enter" => super::pause("entered through /scheme/sys/monitor", token),
        "chord on" => keyboard::allow_chord(true),
        "chord off" => keyboard::allow_chord(false),
        // Some shells write a line's end by itself.
        "" => {}
        _ => return Err(Error::new(EINVAL)),
    }
    Ok(bytes.len())
}

/// `panic`.
pub(crate) fn panic(bytes: &[u8], _token: &mut CleanLockToken) -> Result<usize> {
    panic!("{}", text(bytes)?)
}

/// `fault`: stops the kernel in the ways that are hardest to show, so that each can be tried.
pub(crate) fn fault(bytes: &[u8], _token: &mut CleanLockToken) -> Result<usize> {
    let fault = text(bytes)?;
    match fault.split_once(' ').unwrap_or((fault, "")) {
        // SAFETY: the first page is never mapped, so this does not return.
        ("page", "") => unsafe { asm!("mov rax, [8]", "ud2", options(noreturn)) },
        // SAFETY: nor can the page fault be delivered, since its frame has nowhere to go.
        ("double", "") => unsafe { asm!("mov rsp, 0x100", "push rax", "ud2", options(noreturn)) },
        ("lock", "") => {
            let _held = crate::log::Writer::new();
            panic!("provoked with the locks of the log and the serial port held")
        }
        ("nested", "") => panic!("provoked with a message that fails{Failing}"),
        ("processor", number) => match number.parse::<u32>() {
            Ok(number) if number == crate::cpu_id().get() => panic!("provoked on one processor"),
            Ok(number) if number < crate::cpu_count() => Err(Error::new(EAGAIN)),
            _ => Err(Error::new(EINVAL)),
        },
        _ => Err(Error::new(EINVAL)),
    }
}

struct Failing;

impl fmt::Display for Failing {
    fn fmt(&self, _: &mut fmt::Formatter) -> fmt::Result {
        panic!("provoked inside the first")
    }
}
