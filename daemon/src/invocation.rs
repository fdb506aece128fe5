//! What a program was started with.

use alloc::string::String;
use alloc::vec::Vec;

/// A program's name, arguments and environment.
#[derive(Clone, Debug, Default)]
pub struct Invocation {
    /// The name that the program was started by.
    pub program: String,
    /// The arguments after the name.
    pub args: Vec<String>,
    /// The environment, as names and values.
    pub env: Vec<(String, String)>,
}

impl Invocation {
    /// The value of an environment variable. Of several with one name, the last counts.
    pub fn var(&self, name: &str) -> Option<&str> {
        self.env.iter().rev().find(|(key, _)| key == name).map(|(_, value)| value.as_str())
    }
}
