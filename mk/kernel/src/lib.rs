//! A small Redox-like microkernel that runs the console in QEMU.
#![no_std]
