//! Command lines and configurations against a console that is only a set of files.

mod config;
mod machine;
mod subcommands;
mod vidcontrol;
