//! The display server.
#![no_std]
