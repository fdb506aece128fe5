//! The terminal emulator: bytes in, cells out, no I/O.
#![no_std]
