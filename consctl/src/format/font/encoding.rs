//! Which character each glyph shows, in fonts that do not say.

use core::str::FromStr;

use oem_cp::code_table::DECODING_TABLE_CP_MAP;

use crate::error::{Error, Quoted, error};

/// The character set that a font's glyph numbers follow.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Encoding {
    /// ISO 8859-1, and Unicode beyond it.
    Iso,
    /// An IBM PC code page.
    CodePage(u16),
}

impl Encoding {
    /// Code page 437.
    pub const IBM: Self = Self::CodePage(437);

    pub(super) fn code_page(number: u16) -> Option<Self> {
        DECODING_TABLE_CP_MAP.contains_key(&number).then_some(Self::CodePage(number))
    }

    pub(super) fn character(self, code: u32) -> Option<char> {
        let character = match (self, u8::try_from(code)) {
            (Self::Iso, _) => char::from_u32(code),
            (Self::CodePage(_), Ok(byte @ ..0x80)) => Some(tem_font::cp437::decode(byte)),
            (Self::CodePage(page), Ok(byte)) => DECODING_TABLE_CP_MAP.get(&page)?.decode_char_checked(byte),
            (Self::CodePage(_), Err(_)) => None,
        };
        character.filter(|c| !c.is_control())
    }
}

impl FromStr for Encoding {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        match name.to_ascii_lowercase().as_str() {
            "iso" | "latin1" | "iso-8859-1" | "iso8859-1" | "iso10646-1" | "unicode" => Some(Self::Iso),
            "ibm" => Some(Self::IBM),
            other => (other.strip_prefix("ibm-").unwrap_or(other).strip_prefix("cp"))
                .and_then(|number| Self::code_page(number.parse().ok()?)),
        }
        .ok_or_else(|| {
            error!(
                "unknown encoding {}; choose iso, ibm or a PC code page such as cp850 or cp866",
                Quoted(name)
            )
        })
    }
}
