//! The server against a simulated machine.
