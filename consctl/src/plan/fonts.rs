//! Loading and choosing fonts.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::font_files::StyleFiles;
use super::{Plan, check_name};
use crate::console::{FontInfo, choices, console_file, screen_file};
use crate::error::{Context, Quoted, Result, bail, error};
use crate::format::bytes::copy;
use crate::format::font::{Options, Size};
use crate::search;
use crate::transaction::{Undo, Write};

pub(super) struct Known {
    name: String,
    size: Option<Size>,
    built_in: bool,
}

impl From<FontInfo> for Known {
    fn from(font: FontInfo) -> Self {
        Self { name: font.name, size: font.size.parse().ok(), built_in: font.built_in }
    }
}

/// A font that the console will have.
pub(crate) struct Loaded {
    pub name: String,
    pub size: Option<Size>,
}

impl Plan<'_, '_> {
    fn known_font(&self, name: &str) -> Option<&Known> {
        let fonts = self.fonts.as_deref().unwrap_or_default();
        let exact = fonts.iter().find(|font| font.name == name);
        exact.or_else(|| fonts.iter().find(|font| font.name.eq_ignore_ascii_case(name)))
    }

    fn font_choices(&self) -> String {
        choices(self.fonts.iter().flatten().map(|font| &font.name))
    }

    /// The console's name for a font that it has.
    pub(crate) fn existing_font(&self, name: &str) -> Result<String> {
        let font = self.known_font(name).map(|font| font.name.clone());
        font.ok_or_else(|| error!("there is no font {}; choose {}", Quoted(name), self.font_choices()))
    }

    /// The value of a screen's `font` for `name`: a font that the console has, or else a file to load.
    pub(super) fn font(&mut self, name: &str) -> Result<String> {
        if name.eq_ignore_ascii_case("auto") || name.eq_ignore_ascii_case("next") {
            return Ok(name.to_ascii_lowercase());
        }
        match self.known_font(name) {
            Some(font) => Ok(font.name.clone()),
            None => Ok(self.load_font_file(name, None, &Options::default())?.name),
        }
    }

    /// The value of a screen's `fallback`: `none`, or a list of fonts that the console has and of files to load.
    pub(super) fn fonts(&mut self, names: &str) -> Result<String> {
        if names.eq_ignore_ascii_case("none") {
            return Ok("none".into());
        }
        let names = names.split([' ', '\t', '\n', ',']).filter(|name| !name.is_empty());
        let resolve = |name| match self.known_font(name) {
            Some(font) => Ok(font.name.clone()),
            None => Ok(self.load_font_file(name, None, &Options::default()).within(name)?.name),
        };
        Ok(names.map(resolve).collect::<Result<Vec<_>>>()?.join(" "))
    }

    /// Loads the font in the file that `file` abbreviates. With no such file, a font of that name will do.
    pub(crate) fn load_font_file(
        &mut self,
        file: &str,
        name: Option<&str>,
        options: &Options,
    ) -> Result<Loaded> {
        self.load_font_files(file, name, options, [None; 3])
    }

    /// The same, with the files of its other styles.
    pub(crate) fn load_font_files(
        &mut self,
        file: &str,
        name: Option<&str>,
        options: &Options,
        styles: StyleFiles,
    ) -> Result<Loaded> {
        let suffix = options.size.or_else(|| self.font_size_in_use()).map(|size| format!("{size}"));
        let size_in_name = file.strip_prefix("smooth-").unwrap_or(file).parse().ok();
        match (search::FONT.find(self.console.system, file, suffix.as_deref())?, self.known_font(file)) {
            (Some(found), _) => {
                let name = name.map_or_else(|| self.name_for(&found.path), String::from);
                self.load_font_from(&name, &found.path, &found.content, options, styles)
            }
            (None, Some(font)) if name.is_none() => match options.size.zip(font.size) {
                Some((stated, found)) if stated != found => bail!("this font is {found}, not {stated}"),
                _ => Ok(Loaded { name: font.name.clone(), size: font.size }),
            },
            (None, _) if name.is_none() && self.screens.is_some() => {
                bail!("{}; the console has {}", search::FONT.not_found(), self.font_choices())
            }
            // With no console to ask, take it for a built-in font: those are named by their size.
            (None, _) if name.is_none() && size_in_name.is_some() => {
                Ok(Loaded { name: file.to_ascii_lowercase(), size: size_in_name })
            }
            (None, _) => Err(search::FONT.not_found()),
        }
    }

    pub(crate) fn load_font(
        &mut self,
        name: &str,
        file: &[u8],
        options: &Options,
        styles: StyleFiles,
    ) -> Result<Loaded> {
        self.load_font_from(name, name, file, options, styles)
    }

    fn load_font_from(
        &mut self,
        name: &str,
        path: &str,
        file: &[u8],
        options: &Options,
        styles: StyleFiles,
    ) -> Result<Loaded> {
        check_name(name)?;
        if self.is_reserved(name) {
            bail!("the name {} is taken; choose another", Quoted(name));
        }
        let font = self.convert_font(path, file, options, styles)?;
        let size = Some(font.size());
        let fonts = self.fonts.get_or_insert_default();
        let undo = match fonts.iter().position(|font| font.name == name).map(|at| fonts.remove(at)) {
            Some(_) => Undo::WriteBack,
            None => Undo::Write(Write::set(console_file("font-edit"), format!("delete {name}"))),
        };
        fonts.push(Known { name: name.into(), size, built_in: false });
        let path = console_file(format_args!("fonts/{name}"));
        self.push(Write::Store { path, content: copy(font.bytes())? }, undo);
        Ok(Loaded { name: name.into(), size })
    }

    fn is_reserved(&self, name: &str) -> bool {
        ["auto", "next"].contains(&name) || self.known_font(name).is_some_and(|font| font.built_in)
    }

    fn name_for(&self, path: &str) -> String {
        let name = search::FONT.name_of(path);
        if self.is_reserved(&name) { format!("{name}.fnt") } else { name }
    }

    /// The size of the font on the screen that consctl acts on, before any magnification.
    pub(crate) fn font_size_in_use(&mut self) -> Option<Size> {
        let screen = self.console.screen().ok()?;
        let status = self.console.report(&screen_file(screen, "status")).ok()?;
        self.known_font(status.get("font"))?.size
    }
}
