//! Console fonts: the built-in ones and the format that tem loads.
#![no_std]
