//! The i8042 and its devices' protocols, without I/O or allocation.
#![no_std]
