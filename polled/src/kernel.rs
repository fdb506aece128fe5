//! The hook: all that the polled console asks of the kernel that links it.

use core::fmt::{self, Write};

/// A stopped kernel. No method may allocate, wait for a lock or need an interrupt.
pub trait Kernel {
    /// The log, oldest byte first, in the two parts of a ring. It may hold any bytes.
    fn log(&self) -> [&[u8]; 2];

    /// Writes a line for each process, or why they cannot be listed.
    fn processes(&self, out: &mut dyn Write) -> fmt::Result;

    /// Writes the processor's registers as they were at the stop.
    fn registers(&self, out: &mut dyn Write) -> fmt::Result;

    /// The name of the function that holds `address`, and how far into it that is.
    fn symbol(&self, _address: usize) -> Option<(&str, usize)> {
        None
    }

    /// Writes a name that [`symbol`](Self::symbol) gave. A kernel whose names are mangled demangles them here.
    fn write_name(&self, name: &str, out: &mut dyn Write) -> fmt::Result {
        out.write_str(name)
    }

    /// The word at `address`, if that is the kernel's own memory and mapped. A backtrace ends where it is not.
    fn peek(&self, _address: usize) -> Option<usize> {
        None
    }

    /// Called once, when every display shows the cause and the keyboard is being read.
    fn shown(&mut self) {}

    /// Restarts the machine; returns only if that fails.
    fn reboot(&mut self);
}

/// Writes a numbered line for each call, with its name where the kernel knows it.
pub fn write_backtrace(kernel: &dyn Kernel, frames: &[usize], out: &mut dyn Write) -> fmt::Result {
    frames.iter().enumerate().try_for_each(|(depth, &address)| {
        // A return address may be the first byte after a function that ends in a call.
        match kernel.symbol(address.saturating_sub(1)) {
            Some((name, offset)) => {
                write!(out, "{depth:2} ")?;
                kernel.write_name(name, out)?;
                writeln!(out, "+{:#x} ({address:x})", offset + 1)
            }
            None => writeln!(out, "{depth:2} {address:x}"),
        }
    })
}

/// Writes the whole lines among the last `most` bytes of the log, as text. A character may straddle the log's
/// two parts; other faults become U+FFFD.
pub(crate) fn write_log(kernel: &dyn Kernel, most: usize, out: &mut dyn Write) -> fmt::Result {
    let [older, newer] = kernel.log();
    let mut bytes = older.iter().chain(newer);
    let excess = (older.len() + newer.len()).saturating_sub(most);
    if excess > 0 && bytes.nth(excess - 1) != Some(&b'\n') {
        bytes.find(|&&byte| byte == b'\n');
    }
    let (mut pending, mut length) = ([0; 4], 0);
    for &byte in bytes {
        let continues = byte & 0xc0 == 0x80;
        if length > 0 && !continues {
            out.write_char(char::REPLACEMENT_CHARACTER)?;
            length = 0;
        }
        if byte.is_ascii() {
            out.write_char(byte.into())?;
            continue;
        }
        pending[length] = byte;
        length += 1;
        match str::from_utf8(&pending[..length]) {
            Ok(text) => out.write_str(text)?,
            Err(error) if error.error_len().is_none() => continue,
            Err(_) => out.write_char(char::REPLACEMENT_CHARACTER)?,
        }
        length = 0;
    }
    Ok(())
}
