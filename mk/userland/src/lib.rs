//! The embedded system's init, shell and link to the host.
#![no_std]
