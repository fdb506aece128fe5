//! The PS/2 keyboard and mouse server.
#![no_std]
