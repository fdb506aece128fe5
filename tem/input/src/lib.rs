//! Keymaps, and the state of keyboards and mice.
#![no_std]
