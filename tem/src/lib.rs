//! The terminal emulator server.
#![no_std]
