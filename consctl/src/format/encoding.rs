//! Character sets: which character a number stands for, in a font or a keymap that is not in Unicode.

use core::fmt;
use core::str::FromStr;

use encoding_rs as web;
use oem_cp::code_table::DECODING_TABLE_CP_MAP;

use crate::error::{Error, Quoted, error};

/// The character set that a file's numbers follow.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Encoding {
    /// ISO 8859-1, and Unicode beyond it.
    Iso,
    /// A code page by its number at IBM or Microsoft, who also number KOI8 and the parts of ISO 8859.
    CodePage(u16),
}

const KOI8_R: u16 = 20866;
const KOI8_U: u16 = 21866;
/// Part N of ISO 8859 is this plus N.
const ISO_8859: u16 = 28590;
const JIS_X_0201: u16 = 897;
const JIS_X_0208: u16 = 20932;
const GB_2312: u16 = 20936;
const KS_C_5601: u16 = 20949;

/// Names that have no number in them to parse. Where one starts with another, the longer comes first.
const NAMES: [(&str, Encoding); 14] = [
    ("koi8-u", Encoding::CodePage(KOI8_U)),
    ("koi8u", Encoding::CodePage(KOI8_U)),
    ("koi8-r", Encoding::CodePage(KOI8_R)),
    ("koi8r", Encoding::CodePage(KOI8_R)),
    ("koi8", Encoding::CodePage(KOI8_R)),
    ("jisx0201.1976-0", Encoding::CodePage(JIS_X_0201)),
    ("jisx0208.1983-0", Encoding::CodePage(JIS_X_0208)),
    ("jisx0208.1990-0", Encoding::CodePage(JIS_X_0208)),
    ("gb2312.1980-0", Encoding::CodePage(GB_2312)),
    ("ksc5601.1987-0", Encoding::CodePage(KS_C_5601)),
    ("tis-620", Encoding::CodePage(ISO_8859 + 11)),
    ("iso10646-1", Encoding::Iso),
    ("iso646.1991-irv", Encoding::Iso),
    ("unicode", Encoding::Iso),
];

impl Encoding {
    /// Code page 437.
    pub const IBM: Self = Self::CodePage(437);

    pub(crate) fn code_page(number: u16) -> Option<Self> {
        (DECODING_TABLE_CP_MAP.contains_key(&number) || web_encoding(number).is_some())
            .then_some(Self::CodePage(number))
    }

    /// The character set that a file's name gives, as in `koi8-r-8x16.fnt` or `hu.iso2.101keys.kbd`.
    pub(crate) fn in_name(path: &str) -> Option<Self> {
        let name = path.rsplit('/').next().unwrap_or(path).to_ascii_lowercase();
        let separators = name.match_indices(['-', '_', '.']).map(|(at, _)| at + 1);
        [0].into_iter().chain(separators).find_map(|start| Some(leading(&name[start..])?.0))
    }

    /// The character that `byte` is in text.
    pub(crate) fn decode(self, byte: u8) -> Option<char> {
        match (self, byte) {
            (Self::CodePage(JIS_X_0201), b'\\') => Some('¥'),
            (Self::CodePage(JIS_X_0201), b'~') => Some('‾'),
            // The web's KOI8-U has two Belarusian letters here, and its parts 9 and 11 are Windows's.
            (Self::CodePage(KOI8_U), 0xae | 0xbe) => Self::CodePage(KOI8_R).decode(byte),
            (Self::CodePage(ISO_8859..), ..0xa0) | (Self::Iso, _) | (_, ..0x80) => Some(byte.into()),
            (Self::CodePage(page), _) => match DECODING_TABLE_CP_MAP.get(&page) {
                Some(table) => table.decode_char_checked(byte),
                None => decode_with(web_encoding(page)?, &[byte]),
            },
        }
    }

    /// The character that the glyph with this number shows.
    pub(crate) fn character(self, code: u32) -> Option<char> {
        let character = match (self, u8::try_from(code)) {
            (Self::Iso, _) => char::from_u32(code),
            // These fonts number their glyphs by row and column, which EUC writes with the top bits set.
            (Self::CodePage(page), Err(_)) if self.is_double_byte() => {
                decode_with(web_encoding(page)?, &(u16::try_from(code).ok()? | 0x8080).to_be_bytes())
            }
            (Self::CodePage(page), Ok(byte @ ..0x80)) if DECODING_TABLE_CP_MAP.contains_key(&page) => {
                Some(tem_font::cp437::decode(byte))
            }
            (Self::CodePage(_), byte) => self.decode(byte.ok()?),
        };
        character.filter(|c| !c.is_control())
    }

    /// Whether it is one of the Chinese, Japanese and Korean sets, all of whose characters take two cells.
    pub(crate) fn is_double_byte(self) -> bool {
        matches!(self, Self::CodePage(JIS_X_0208 | GB_2312 | KS_C_5601))
    }
}

fn web_encoding(page: u16) -> Option<&'static web::Encoding> {
    Some(match page {
        1250 => web::WINDOWS_1250,
        1251 => web::WINDOWS_1251,
        1252 => web::WINDOWS_1252,
        1253 => web::WINDOWS_1253,
        1254 | 28599 => web::WINDOWS_1254,
        1255 => web::WINDOWS_1255,
        1256 => web::WINDOWS_1256,
        1257 => web::WINDOWS_1257,
        1258 => web::WINDOWS_1258,
        28592 => web::ISO_8859_2,
        28593 => web::ISO_8859_3,
        28594 => web::ISO_8859_4,
        28595 => web::ISO_8859_5,
        28596 => web::ISO_8859_6,
        28597 => web::ISO_8859_7,
        28598 => web::ISO_8859_8,
        28600 => web::ISO_8859_10,
        28601 => web::WINDOWS_874,
        28603 => web::ISO_8859_13,
        28604 => web::ISO_8859_14,
        28605 => web::ISO_8859_15,
        28606 => web::ISO_8859_16,
        KOI8_R => web::KOI8_R,
        KOI8_U => web::KOI8_U,
        JIS_X_0201 => web::SHIFT_JIS,
        JIS_X_0208 => web::EUC_JP,
        GB_2312 => web::GBK,
        KS_C_5601 => web::EUC_KR,
        _ => return None,
    })
}

fn decode_with(encoding: &'static web::Encoding, bytes: &[u8]) -> Option<char> {
    encoding.decode_without_bom_handling_and_without_replacement(bytes)?.chars().next()
}

/// The character set that a lower-case `text` starts with, and the rest of it.
fn leading(text: &str) -> Option<(Encoding, &str)> {
    let numbered = |prefixes: &[&str]| {
        let rest = prefixes.iter().find_map(|prefix| text.strip_prefix(prefix))?;
        let (digits, rest) = rest.split_at(rest.bytes().take_while(u8::is_ascii_digit).count());
        // In `iso8x16` the number is a size.
        Some((digits.parse::<u16>().ok().filter(|_| !rest.starts_with('x'))?, rest))
    };
    let part = |number: u16| match number {
        1 => Some(Encoding::Iso),
        _ => Encoding::code_page(ISO_8859.checked_add(number)?),
    };
    let word = |word: &str| text.strip_prefix(word).filter(|rest| !rest.starts_with(char::is_alphabetic));
    if let Some(named) = NAMES.iter().find_map(|&(name, set)| Some((set, text.strip_prefix(name)?))) {
        Some(named)
    } else if let Some((number, rest)) = numbered(&["iso-8859-", "iso_8859-", "iso8859-", "8859-", "iso"]) {
        Some((part(number)?, rest))
    } else if let Some((number, rest)) = numbered(&["latin-", "latin"]) {
        const PARTS: [u16; 11] = [15, 1, 2, 3, 4, 9, 10, 13, 14, 15, 16];
        Some((part(*PARTS.get(usize::from(number))?)?, rest))
    } else if let Some((number, rest)) =
        numbered(&["microsoft-cp", "windows-", "win", "ibm-cp", "ibm-", "ibm", "cp-", "cp"])
    {
        Some((Encoding::code_page(number)?, rest))
    } else {
        word("iso").map(|rest| (Encoding::Iso, rest)).or_else(|| Some((Encoding::IBM, word("ibm")?)))
    }
}

impl FromStr for Encoding {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        match leading(&name.to_ascii_lowercase()) {
            Some((encoding, "")) => Ok(encoding),
            _ => Err(error!(
                "unknown encoding {}; choose iso, iso-8859-N, koi8-r, koi8-u, ibm, or a PC or Windows code page \
                 such as cp866 or cp1251",
                Quoted(name)
            )),
        }
    }
}

/// A name that [`FromStr`] takes.
impl fmt::Display for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (*self, NAMES.iter().find(|(_, encoding)| encoding == self)) {
            (Self::Iso, _) => f.write_str("iso-8859-1"),
            (Self::CodePage(page @ ISO_8859..), _) => write!(f, "iso-8859-{}", page - ISO_8859),
            (_, Some((name, _))) => f.write_str(name),
            (Self::CodePage(page), None) => write!(f, "cp{page}"),
        }
    }
}

#[cfg(test)]
mod tests {
    use alloc::string::ToString;

    use super::*;

    #[test]
    fn a_name_gives_its_character_set_or_none() {
        for (name, expected) in [
            ("/usr/share/iso/koi8-r-8x16.fnt", "koi8-r"),
            ("koi8-rb-8x16.fnt", "koi8-r"),
            ("KOI8U_8x14.psf.gz", "koi8-u"),
            ("ua.koi8-u.shift.alt.kbd", "koi8-u"),
            ("iso-8x16.fnt", "iso-8859-1"),
            ("iso8x16", "iso-8859-1"),
            ("german.iso.kbd", "iso-8859-1"),
            ("iso02-8x14.fnt", "iso-8859-2"),
            ("hu.iso2.101keys.kbd", "iso-8859-2"),
            ("cs.latin2.qwertz.kbd", "iso-8859-2"),
            ("pl_PL.ISO8859-2.kbd", "iso-8859-2"),
            ("iso15-thin-8x16.fnt", "iso-8859-15"),
            ("cp866b-8x16.fnt", "cp866"),
            ("ibm-8x16.fnt", "cp437"),
            ("cp1251-8x8.fnt", "cp1251"),
            ("isolde.fnt", ""),
            ("iso12.fnt", ""),
            ("cp1131-8x16.fnt", ""),
            ("/fonts/cp866/gallant", ""),
        ] {
            assert_eq!(
                Encoding::in_name(name).map(|set| set.to_string()).unwrap_or_default(),
                expected,
                "{name}"
            );
        }
    }

    #[test]
    fn each_family_decodes() {
        for (name, byte, expected) in [
            ("koi8-r", 0xc6, 'ф'),
            ("koi8-u", 0xa4, 'є'),
            ("koi8-u", 0xae, '╝'),
            ("ISO-8859-2", 0xb9, 'š'),
            ("latin5", 0xf0, 'ğ'),
            ("latin5", 0x80, '\u{80}'),
            ("iso15", 0xa4, '€'),
            ("windows-1251", 0xf4, 'ф'),
            ("ibm-437", 0x84, 'ä'),
            ("cp866", 0x1b, '\x1b'),
        ] {
            assert_eq!(name.parse::<Encoding>().unwrap().decode(byte), Some(expected), "{name}");
        }
    }
}
