//! The scheme, over a frame in memory.
