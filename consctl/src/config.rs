//! The configuration: our own TOML file, or the file in which another system keeps its console's settings.

mod beside;
mod document;
mod form;
mod linux;
mod loader_conf;
mod palette;
mod rc_conf;
mod reader;
mod script;
mod shell;
mod show;
mod toml_file;
mod wscons;

use alloc::format;
use alloc::string::String;

use tem_input::text;

use self::beside::Beside;
use self::form::Form;
pub(crate) use self::reader::Configuration;
use self::reader::Reader;
pub(crate) use self::show::show;
use crate::console::Console;
use crate::error::{Context, Error, Result};
use crate::search::{self, Found};

/// `FILE.copied-from` says that `FILE` is a copy, and holds the name of the original. Messages then give that name, and
/// the files that lay beside it are looked for in `/scheme/initfs/files`. The launcher's `--config` makes one.
pub const ORIGIN_SUFFIX: &str = ".copied-from";

const MAX_ORIGIN_BYTES: usize = 4096;

/// Reads a configuration and checks it against the console, if there is one. Nothing is changed.
pub(crate) fn read(console: &mut Console, file: &Found, as_rc_conf: bool) -> Result<Configuration> {
    let origin = console.system.read(&format!("{}{ORIGIN_SUFFIX}", file.path), MAX_ORIGIN_BYTES);
    let (name, folder) = match &origin {
        Ok(name) => (String::from_utf8_lossy(name.trim_ascii()), search::BOOT_FILES),
        Err(_) => (file.path.as_str().into(), file.path.trim_end_matches(|c| c != '/')),
    };
    let mut system = Beside { system: console.system, folder };
    let mut console = Console { system: &mut system, chosen_screen: console.chosen_screen };
    let mut reader = Reader::new(&mut console, &name);
    read_into(&mut reader, &name, &file.content, as_rc_conf).within(&name)?;
    Ok(reader.finish())
}

fn read_into(reader: &mut Reader, name: &str, content: &[u8], as_rc_conf: bool) -> Result<()> {
    let text = text::decode(content).map_err(Error::new)?;
    let commands = shell::commands(&text);
    match if as_rc_conf { Form::Script } else { form::of(name, &text, &commands)? } {
        Form::Toml => toml_file::read(reader, &text),
        Form::Script => script::read(reader, &commands),
        Form::WsconsConf => wscons::read_statements(reader, &commands),
        Form::Palette => palette::read(reader, &text),
    }
}
