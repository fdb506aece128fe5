use std::io::Write;
use std::process::{Command, Stdio};

use consctl::format::font::{Encoding, Layout, Options, Order, convert, convert_named};
use consctl::format::{MAX_FILE_BYTES, screen_map};
use tem_font::{FontBuf, Map};

use crate::rows;

fn load(file: &[u8]) -> FontBuf {
    convert(file, &Options::default()).unwrap()
}

fn refusal(file: &[u8], options: Options) -> String {
    convert(file, &options).unwrap_err().to_string()
}

fn sized(size: &str) -> Options {
    Options { size: Some(size.parse().unwrap()), ..Options::default() }
}

/// 256 glyphs, each of which has its own number in every row.
fn numbered(height: usize) -> Vec<u8> {
    (0..=255).flat_map(|number| vec![number; height]).collect()
}

fn gzip(content: &[u8]) -> Vec<u8> {
    let mut child =
        Command::new("gzip").arg("-1").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    std::thread::scope(|scope| {
        scope.spawn(move || input.write_all(content).unwrap());
        child.wait_with_output().unwrap().stdout
    })
}

fn uuencode(data: &[u8]) -> String {
    let digit = |value: u32| char::from(if value & 63 == 0 { b'`' } else { b' ' + (value & 63) as u8 });
    let group = |bytes: &[u8]| {
        let bits = (0..3).fold(0, |bits, at| bits << 8 | u32::from(bytes.get(at).copied().unwrap_or(0)));
        [18, 12, 6, 0].map(|shift| digit(bits >> shift))
    };
    let line = |bytes: &[u8]| {
        format!("{}{}\n", digit(bytes.len() as u32), String::from_iter(bytes.chunks(3).flat_map(group)))
    };
    format!("begin 644 font\n{}`\nend\n", String::from_iter(data.chunks(45).map(line)))
}

fn psf2(header: [u32; 7], rest: &[u8]) -> Vec<u8> {
    [0x864a_b572].into_iter().chain(header).flat_map(u32::to_le_bytes).chain(rest.iter().copied()).collect()
}

const BDF: &str = "STARTFONT 2.1\nCOMMENT Größe\nFONTBOUNDINGBOX 8 4 0 -1\nCHARSET_REGISTRY \"ISO10646\"\n\
    CHARSET_ENCODING \"1\"\nCHARS 3\n\
    STARTCHAR j\nENCODING 106\nDWIDTH 4 0\nBBX 2 3 1 -1\nBITMAP\n40\n40\nC0\nENDCHAR\n\
    STARTCHAR unencoded\nENCODING -1\nDWIDTH 4 0\nBBX 0 0 0 0\nBITMAP\nENDCHAR\n\
    STARTCHAR middle\nENCODING 20013\nDWIDTH 8 0\nBBX 8 2 0 1\nBITMAP\n18\nA5\nENDCHAR\nENDFONT\n";

#[test]
fn psf1_maps_its_characters_and_skips_its_sequences() {
    let table = [0x41, 0x391, 0xfffe, 0x42, 0x301, 0xffff, 0xe9].into_iter().chain([0xffff; 255]);
    let file: Vec<u8> =
        [0x36, 4, 2, 2].into_iter().chain(numbered(2)).chain(table.flat_map(u16::to_le_bytes)).collect();
    let font = load(&file);
    let glyph = |character| font.font().lookup(character, Map::Normal);
    assert_eq!(['A', 'Α', 'é', 'B', '\u{f0c8}'].map(glyph), [Some(0), Some(0), Some(1), None, Some(200)]);
    assert!(refusal(&file[..file.len() - 2], Options::default()).contains("of its Unicode table"));
}

#[test]
fn psf2_has_wide_rows_a_longer_header_and_a_utf8_table() {
    let rest =
        [&b"more"[..], &[1, 0x80, 2, 0x40, 3, 0xc0, 4, 0], b"a\xff", "😀".as_bytes(), b"\xfexy\xff"].concat();
    let font = load(&psf2([0, 36, 1, 2, 4, 2, 10], &rest));
    assert_eq!((font.font().width(), font.font().height()), (10, 2));
    assert_eq!(rows(&font, '😀', Map::Normal), [3, 0xc0, 4, 0]);
    assert_eq!(font.font().lookup('x', Map::Normal), None);
}

#[test]
fn false_psf2_headers_are_refused() {
    for (header, cause) in [
        ([1, 32, 0, 1, 1, 1, 8], "version 1"),
        ([0, 8, 0, 1, 1, 1, 8], "not at least 32"),
        ([0, 32, 0, u32::MAX, 1, 1, 8], "cut short"),
        ([0, 32, 0, 1, 2, 1, 8], "2 bytes a glyph"),
        ([0, 32, 0, 1, 0, 0, 8], "each side must be"),
        ([0, 32, 0, 0, 1, 1, 8], "no glyphs"),
    ] {
        let message = refusal(&psf2(header, &[0]), Options::default());
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn wrappers_change_nothing() {
    let raw = numbered(14);
    let font = load(&raw);
    assert_eq!(rows(&font, 'A', Map::Normal), [65; 14]);
    let vfnt = font.clone().into_bytes();
    let two_members = [gzip(&raw[..100]), gzip(&raw[100..])].concat();
    let [text, text_vfnt, text_zipped] = [&raw, &vfnt, &gzip(&raw)].map(|data| uuencode(data).into_bytes());
    for file in [gzip(&raw), two_members, gzip(&text), text, text_vfnt, text_zipped, vfnt] {
        assert_eq!(load(&file), font);
    }
}

#[test]
fn text_fonts_load_however_they_were_saved() {
    for clean in [BDF.into(), uuencode(&numbered(8))] {
        let windows = format!("\u{feff}{}", clean.trim_end().replace('\n', "\r\n"));
        let utf16 = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let latin1 = clean.chars().map(|c| c as u8).collect();
        for file in [windows.into_bytes(), utf16, latin1, clean.replace('\n', " \t\n").into_bytes()] {
            assert_eq!(load(&file), load(clean.as_bytes()));
        }
    }
    assert_eq!(load(BDF.to_lowercase().replace(' ', "\t").as_bytes()), load(BDF.as_bytes()));
}

#[test]
fn gzip_is_checked_and_limited() {
    let mut file = gzip(&numbered(8));
    assert!(refusal(&file[..40], Options::default()).contains("cut short"));
    let checksum = file.len() - 8;
    file[checksum] ^= 1;
    assert!(refusal(&file, Options::default()).contains("checksum"));
    let bomb = gzip(&vec![0; 1 << 20]).repeat((MAX_FILE_BYTES >> 20) + 1);
    assert_eq!(refusal(&bomb, Options::default()), "once unzipped it is over the limit of 16 MiB");
}

#[test]
fn a_raw_font_must_have_the_size_stated() {
    assert_eq!(refusal(&numbered(16), sized("8x14")), "this font is 8x16, not 8x14");
    assert_eq!(refusal(&numbered(16), sized("8x8")), "this font is 8x16, not 8x8");
    assert_eq!(refusal(BDF.as_bytes(), sized("8x16")), "this font is 4x4, not 8x16");
    assert!(refusal(b"hello\n", Options::default()).starts_with("not a PSF, VFNT, BDF"));
}

#[test]
fn a_raw_font_s_encoding_is_seen_in_its_glyphs_or_stated() {
    let iso = numbered(8);
    let mut ibm = iso.clone();
    ibm[0xc4 * 8..][..8].copy_from_slice(&[0, 0, 0, 0, 0xff, 0, 0, 0]);
    assert_eq!(rows(&load(&iso), 'é', Map::Normal), [0xe9; 8]);
    assert_eq!(rows(&load(&ibm), 'é', Map::Normal), [0x82; 8]);
    let stated = |name: &str| Options { encoding: Some(name.parse().unwrap()), ..Options::default() };
    assert_eq!(rows(&convert(&iso, &stated("IBM")).unwrap(), '☺', Map::Normal), [1; 8]);
    assert_eq!(rows(&convert(&ibm, &stated("cp866")).unwrap(), 'Я', Map::Normal), [0x9f; 8]);
}

#[test]
fn a_raw_font_s_name_gives_its_encoding_and_a_guess_is_told() {
    let named = |name, options| convert_named(&numbered(8), name, &options).unwrap();
    let koi8 = named("koi8-r-8x8.fnt", Options::default());
    assert_eq!((rows(&koi8.font, 'Д', Map::Normal), koi8.guess), (vec![0xe4; 8], None));
    assert_eq!(koi8.font.font().lookup('ä', Map::Normal), None);
    let stated = named("koi8-r-8x8.fnt", Options { encoding: "cp1251".parse().ok(), ..Options::default() });
    assert_eq!(rows(&stated.font, 'Д', Map::Normal), [0xc4; 8]);
    assert_eq!(named("armscii8-8x8.fnt", Options::default()).guess, Some(Encoding::Iso));
}

#[test]
fn bdf_comes_in_any_known_character_set() {
    for (registry, variant, code, character) in [
        ("IBM", "437", 0x84, 'ä'),
        ("ISO8859", "2", 0xb9, 'š'),
        ("ISO8859", "15", 0xa4, '€'),
        ("KOI8", "R", 0xc6, 'ф'),
    ] {
        let file =
            BDF.replace("ISO10646", registry).replace("\"1\"", variant).replace("20013", &code.to_string());
        assert_eq!(rows(&load(file.as_bytes()), character, Map::Normal), [0x10, 0xa0, 0, 0]);
    }
}

#[test]
fn hex_fonts_are_8x16_unless_they_say() {
    let font = load(format!("0041:{}\n04E2D:{}\n", "18".repeat(16), "a55a".repeat(16)).as_bytes());
    assert_eq!(rows(&font, 'A', Map::Normal), [0x18; 16]);
    assert_eq!([Map::Normal, Map::NormalRight].map(|map| rows(&font, '中', map)), [[0xa5; 16], [0x5a; 16]]);
    let font = load(b"# Height: 2\n# Width: 12\n0041:FFF08010\n4e2d:123456ABCDEF\n");
    assert_eq!(rows(&font, 'A', Map::Normal), [0xff, 0xf0, 0x80, 0x10]);
    assert_eq!(rows(&font, '中', Map::NormalRight), [0x45, 0x60, 0xde, 0xf0]);
    let message = refusal(b"0041:0011223344556677\n", Options::default());
    assert!(message.starts_with("line 1: 16 digits are no glyph of 8x16"), "{message}");
}

#[test]
fn a_linux_keymap_is_told_what_to_use_instead() {
    let file = b"# de\nkeymaps 0-2\ninclude \"qwertz-layout\"\nkeycode 2 = one exclam\n";
    assert!(refusal(file, Options::default()).contains("consctl keymap use"));
    assert!(screen_map::parse(file).unwrap_err().to_string().contains("consctl keymap use"));
}

#[test]
fn wsdisplay_s_orders_give_the_same_pixels() {
    use Order::{LeftToRight, RightToLeft};
    for (bit_order, byte_order, row) in [
        (LeftToRight, LeftToRight, [0xc1, 0x20, 0]),
        (RightToLeft, LeftToRight, [0x83, 0x04, 0]),
        (LeftToRight, RightToLeft, [0, 0x20, 0xc1]),
        (RightToLeft, RightToLeft, [0, 0x04, 0x83]),
    ] {
        let layout = Layout { first: 65, count: Some(2), stride: Some(3), bit_order, byte_order };
        let options = Options { layout, encoding: Some(Encoding::Iso), ..sized("12x1") };
        let font = convert(&[[0; 3], row].concat(), &options).unwrap();
        assert_eq!(rows(&font, 'B', Map::Normal), [0xc1, 0x20]);
    }
}

#[test]
fn bdf_glyphs_sit_on_the_baseline_and_wide_ones_are_halved() {
    let font = load(BDF.as_bytes());
    assert_eq!(rows(&font, 'j', Map::Normal), [0, 0x20, 0x20, 0x60]);
    assert_eq!(rows(&font, '中', Map::Normal), [0x10, 0xa0, 0, 0]);
    assert_eq!(rows(&font, '中', Map::NormalRight), [0x80, 0x50, 0, 0]);
}

#[test]
fn bdf_mistakes_are_named() {
    let message = |from, to| refusal(BDF.replace(from, to).as_bytes(), Options::default());
    assert_eq!(message("C0", "G0"), "line 14: 'G0' is not a row of 2 hex digits");
    assert!(message("BBX 2 3", "BBX 2 2").starts_with("line 11: the bitmap does not end"));
    assert!(message("BBX 2 3", "BBX 2 99999").starts_with("line 10: BBX needs"));
    assert!(message("ENDFONT", "").contains("no ENDFONT"));
    assert!(message("ISO10646", "KOI8").starts_with("unknown encoding 'KOI8-1'"));
}

#[test]
fn screen_maps_are_raw_or_uuencoded() {
    let map: Vec<u8> = (0..=255).rev().collect();
    assert_eq!(screen_map::parse(&map).unwrap()[..], map);
    assert_eq!(screen_map::parse(uuencode(&map).as_bytes()).unwrap()[..], map);
    assert!(screen_map::parse(&map[1..]).unwrap_err().to_string().ends_with("this has 255"));
}
