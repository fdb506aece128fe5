//! Loading and choosing keyboard layouts.

mod names;

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use tem_input::{Keymap, text};

use super::{Plan, check_name};
use crate::console::console_file;
use crate::error::{Error, Result, bail, error};
use crate::format::encoding::Encoding;
use crate::format::{gzip, screen_map};
use crate::search::{self, Found};
use crate::transaction::{Undo, Write};

/// FreeBSD's keymaps. Those of vt(4) are in Unicode.
const VT_KEYMAPS: &str = "/usr/share/vt/keymaps/";
const SYSCONS_KEYMAPS: &str = "/usr/share/syscons/keymaps/";

impl Plan<'_, '_> {
    /// The name of the layout that `name` stands for, loading its file if the console does not have it.
    pub(super) fn keymap(&mut self, name: &str) -> Result<String> {
        let known = self.known_keymaps().clone();
        if let Some(known) = known.iter().find(|known| known.eq_ignore_ascii_case(name)) {
            return Ok(known.clone());
        }
        if is_list(name) {
            return names::list(name);
        }
        if let Some(file) = search::KEYMAP.find(self.console.system, name, None)? {
            return self.load_keymap_file(&keymap_name(&file.path), &file, None);
        }
        let bare =
            [VT_KEYMAPS, SYSCONS_KEYMAPS].iter().find_map(|folder| name.strip_prefix(folder)).unwrap_or(name);
        match names::like(bare) {
            // kbd has the language's code where XKB has the country's.
            Some(layout) if layout == "et" => {
                self.note("this is the Ethiopian layout; Estonian is ee");
                Ok(layout)
            }
            Some(layout) if names::is_same(bare, &layout) => Ok(layout),
            Some(layout) => {
                self.note(format_args!("there is no such file, so the built-in layout {layout} is used"));
                Ok(layout)
            }
            None if bare.contains('/') => Err(search::KEYMAP.not_found()),
            None => {
                bail!("{}, and no such layout; {}", search::KEYMAP.not_found(), names::advice(bare, &known))
            }
        }
    }

    /// The end of a message about a name that is no layout's. `loaded` are further layouts to offer.
    pub(crate) fn nearest_layout(name: &str, loaded: &[String]) -> String {
        names::advice(name, loaded)
    }

    fn known_keymaps(&mut self) -> &mut Vec<String> {
        self.keymaps.get_or_insert_with(|| Keymap::builtin_names().map(String::from).collect())
    }

    /// Reads a `.kbd` file in the character set that is given, or else in that of its name.
    pub(crate) fn read_keymap(&mut self, file: &Found, encoding: Option<Encoding>) -> Result<Keymap> {
        let content = gzip::unwrap(&file.content)?;
        let is_unicode = file.path.starts_with(VT_KEYMAPS).then_some(Encoding::Iso);
        let encoding = encoding.or(Encoding::in_name(&file.path)).or(is_unicode);
        let keymap = parse(&content, encoding.unwrap_or(Encoding::Iso)).map_err(|error| {
            let is_linux = text::decode(&content).is_ok_and(|text| screen_map::is_linux_keymap(&text));
            if is_linux { instead_of_linux_keymap(&file.path) } else { error }
        })?;
        if encoding.is_none() && depends_on_encoding(&content, &keymap) {
            self.note("its name gives no character set, so it is read as ISO 8859-1; 'keymap load --encoding' takes another");
        }
        Ok(keymap)
    }

    pub(crate) fn load_keymap_file(
        &mut self,
        name: &str,
        file: &Found,
        encoding: Option<Encoding>,
    ) -> Result<String> {
        check_name(name)?;
        let keymap = self.read_keymap(file, encoding)?;
        Ok(self.store_keymap(name, &keymap))
    }

    /// Loads `.kbd` text whose numbers are Unicode.
    pub(crate) fn load_keymap(&mut self, name: &str, text: &[u8]) -> Result<String> {
        check_name(name)?;
        Ok(self.store_keymap(name, &parse(text, Encoding::Iso)?))
    }

    fn store_keymap(&mut self, name: &str, keymap: &Keymap) -> String {
        let known = self.known_keymaps();
        let path = console_file(format_args!("keymaps/{name}"));
        let undo = match known.iter().any(|known| known == name) {
            true => Undo::WriteBack,
            false => {
                known.push(name.into());
                Undo::Write(Write::set(path.clone(), "delete"))
            }
        };
        self.push(Write::Store { path, content: keymap.to_string().into() }, undo);
        name.into()
    }
}

/// Whether it is in XKB's syntax, and so no file's name.
fn is_list(name: &str) -> bool {
    name.contains([',', '(', ':', ' ']) && !name.contains(['/', '.'])
}

fn parse(content: &[u8], encoding: Encoding) -> Result<Keymap> {
    // Characters in quotes are in the character set too, unless the file is UTF-8, UTF-16 or UTF-32.
    let is_eight_bit = str::from_utf8(content).is_err() && !content.contains(&0);
    let recoded: Option<String> = (is_eight_bit && encoding != Encoding::Iso).then(|| {
        content.iter().map(|&byte| encoding.decode(byte).unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
    });
    let content = recoded.as_ref().map_or(content, String::as_bytes);
    Keymap::parse_with(content, &|code| encoding.decode(code)).map_err(Error::new)
}

/// Whether another character set would have made another keymap of the file.
fn depends_on_encoding(content: &[u8], keymap: &Keymap) -> bool {
    // This one differs from ISO 8859-1 in every letter above ASCII.
    "iso-8859-5".parse().and_then(|other| parse(content, other)).as_ref() != Ok(keymap)
}

fn instead_of_linux_keymap(path: &str) -> Error {
    let layout = names::like(path.rsplit('/').next().unwrap_or(path));
    let layout = layout.map_or_else(|| "NAME".into(), |layout| format!("'{layout}'"));
    error!(
        "this is a keymap for Linux's loadkeys; choose a built-in layout with: consctl keymap use {layout}"
    )
}

/// What a layout from this file is called. It keeps its extension where a built-in one has the bare name.
pub(crate) fn keymap_name(path: &str) -> String {
    let name = search::KEYMAP.name_of(path);
    match Keymap::builtin_names().any(|built_in| built_in.eq_ignore_ascii_case(&name)) {
        true => format!("{name}.kbd"),
        false => name,
    }
}
