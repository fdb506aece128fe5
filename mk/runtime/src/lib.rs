//! Entry point, heap and processes, on Redox and on the embedded system.
#![no_std]
