//! The system calls between the embedded kernel and its runtime.
#![no_std]
