//! The configuration: one TOML file, or the console's variables in an `rc.conf`.

mod document;
mod rc_conf;
mod reader;
mod show;
mod toml_file;

use tem_input::text;

pub(crate) use self::reader::Configuration;
use self::reader::Reader;
pub(crate) use self::show::show;
use crate::console::Console;
use crate::error::{Context, Error, Result};
use crate::search::Found;

/// Reads a configuration and checks it against the console, if there is one. Nothing is changed.
pub(crate) fn read(console: &mut Console, file: &Found, as_rc_conf: bool) -> Result<Configuration> {
    let text = text::decode(&file.content).map_err(Error::new).within(&file.path)?;
    let mut reader = Reader::new(console, &file.path);
    if as_rc_conf || rc_conf::recognise(&file.path, &text) {
        rc_conf::read(&mut reader, &text);
    } else {
        toml_file::read(&mut reader, &text).within(&file.path)?;
    }
    Ok(reader.finish())
}
