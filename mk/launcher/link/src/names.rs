//! The names under which the launcher installs the one executable of `mk-userland`.

/// That executable.
pub const EXECUTABLE: &str = "userland";

/// What it can be: it acts by the name that it is started under.
pub const NAMES: &[&str] = &[
    "bench",
    "bridge",
    "cat",
    "clear",
    "dmesg",
    "echo",
    "false",
    "getty",
    "grep",
    "head",
    "help",
    "hex",
    "hostd",
    "init",
    "kill",
    "logins",
    "logrelay",
    "ls",
    "misbehave",
    "panic",
    "poke",
    "poweroff",
    "ps",
    "reboot",
    "repeat",
    "seq",
    "sh",
    "sleep",
    "stat",
    "su",
    "sync",
    "tail",
    "tmpd",
    "true",
];
