//! From a font's files to what tem loads.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use tem_font::FontBuf;
use tem_outline::{Style, Typeface};

use super::Plan;
use crate::error::{Context, Result, bail};
use crate::format::font::{self, Options, Size};
use crate::format::gzip;
use crate::search::{self, Found};

/// The options and keys that name a font's other files, with how those files' names usually end.
pub(crate) const STYLES: [(&str, Style, &[&str]); 3] = [
    ("bold", Style::Bold, &["-Bold"]),
    ("italic", Style::Italic, &["-Italic", "-Oblique"]),
    ("bold-italic", Style::BoldItalic, &["-BoldItalic", "-BoldOblique"]),
];

/// The file that the user gave for each of [`STYLES`].
pub(crate) type StyleFiles<'a> = [Option<&'a str>; 3];

/// A font in one of tem's two formats.
pub(crate) enum Converted {
    Bitmaps(FontBuf),
    Outlines(Typeface),
}

impl Converted {
    pub(crate) fn size(&self) -> Size {
        match self {
            Self::Bitmaps(font) => Size::of(font),
            Self::Outlines(typeface) => Size::of_cell(typeface),
        }
    }

    pub(crate) fn bytes(&self) -> &[u8] {
        match self {
            Self::Bitmaps(font) => font.font().bytes(),
            Self::Outlines(typeface) => typeface.bytes(),
        }
    }
}

impl Plan<'_, '_> {
    /// Converts the font in a file, and tells the user of any guess.
    pub(crate) fn convert_font(
        &mut self,
        path: &str,
        file: &[u8],
        options: &Options,
        styles: StyleFiles,
    ) -> Result<Converted> {
        let file = gzip::unwrap(file)?;
        if font::has_outlines(&file) {
            return self.convert_outlines(path, &file, options, styles).map(Converted::Outlines);
        }
        let regular = self.convert_bitmaps(path, &file, options)?;
        match styles {
            [None, None, None] => Ok(regular),
            [Some(bold), None, None] => {
                let Found { path, content } =
                    search::FONT.read(self.console.system, bold, None).within(bold)?;
                let options = Options { size: Some(Size::of(&regular)), ..*options };
                font::with_bold(&regular, &self.convert_bitmaps(&path, &content, &options).within(path)?)
            }
            _ => bail!("a bitmap font takes a bold file, but is slanted for italics"),
        }
        .map(Converted::Bitmaps)
    }

    fn convert_bitmaps(&mut self, path: &str, file: &[u8], options: &Options) -> Result<FontBuf> {
        let converted = font::convert_named(file, path, options)?;
        if let Some(guess) = converted.guess {
            self.tell(
                path,
                format!("taking this font to be in {guess}; 'font load --encoding' sets another"),
            );
        }
        Ok(converted.font)
    }

    fn convert_outlines(
        &mut self,
        path: &str,
        file: &[u8],
        options: &Options,
        styles: StyleFiles,
    ) -> Result<Typeface> {
        if *options != (Options { size: options.size, ..Options::default() }) {
            bail!("an outline font takes a size, but no encoding or layout");
        }
        let size = match options.size {
            Some(size) => size,
            None if file.starts_with(tem_outline::MAGIC) => Size::of_cell(&font::read_vout(file)?),
            None => self.font_size_in_use().unwrap_or(Size::SMOOTH),
        };
        let mut others = Vec::new();
        for ((name, style, endings), given) in STYLES.into_iter().zip(styles) {
            let found = match given {
                Some(given) => Some(search::FONT.read(self.console.system, given, None).within(given)?),
                None => self
                    .sibling(path, endings)
                    .inspect(|found| self.tell(&found.path, format!("taking this for {name}"))),
            };
            if let Some(found) = found {
                others.push((style, gzip::unwrap(&found.content).within(&found.path)?.into_owned()));
            }
        }
        font::convert_outlines(
            file,
            &Vec::from_iter(others.iter().map(|(style, file)| (*style, &file[..]))),
            size,
        )
    }

    /// The file beside `Mono.ttf` or `Mono-Regular.ttf` that is named like `Mono-Bold.ttf`.
    fn sibling(&mut self, path: &str, endings: &[&str]) -> Option<Found> {
        let (stem, extension) =
            path.rsplit_once('.').filter(|(_, extension)| ["ttf", "otf"].contains(extension))?;
        let family = stem.strip_suffix("-Regular").unwrap_or(stem);
        endings.iter().find_map(|ending| {
            let path = format!("{family}{ending}.{extension}");
            Some(Found {
                content: self.console.system.read(&path, crate::format::MAX_FILE_BYTES).ok()?,
                path,
            })
        })
    }

    fn tell(&mut self, path: &str, message: String) {
        self.console.warn(&crate::error::Error::new(message).within(path));
    }
}
