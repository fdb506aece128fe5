//! Every console font and screen map that Debian ships. `make test` fetches the packages.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use consctl::format::font::{Options, convert_named};
use consctl::format::screen_map;
use tem_font::{FontBuf, Map};

use crate::rows;

const CONSOLE_FONTS: &str = "/usr/share/consolefonts";
const X11_FONTS: &str = "/usr/share/fonts/X11/misc";

/// console-setup-freebsd cannot be installed beside its Linux twin, so it is only unpacked.
fn syscons(path: &str) -> PathBuf {
    let unpacked = Path::new(env!("CARGO_MANIFEST_DIR")).join("../target/debian/usr/share/syscons");
    if unpacked.exists() { unpacked } else { "/usr/share/syscons".into() }.join(path)
}

fn files(directory: impl AsRef<Path>, at_least: usize) -> Vec<PathBuf> {
    let entries = fs::read_dir(&directory).into_iter().flatten();
    let files: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    assert!(
        files.len() >= at_least,
        "{:?} has {} files; 'make test' installs them",
        directory.as_ref(),
        files.len()
    );
    files
}

fn load(path: &Path, options: Options) -> FontBuf {
    try_load(path, options).unwrap_or_else(|error| panic!("{path:?}: {error}"))
}

fn try_load(path: &Path, options: Options) -> Result<FontBuf, consctl::Error> {
    Ok(convert_named(&fs::read(path).unwrap(), path.to_str().unwrap(), &options)?.font)
}

/// The Linux font that was made from the same source as a syscons font.
fn twin_of(path: &Path) -> FontBuf {
    let name = path.with_extension("psf.gz");
    load(&Path::new(CONSOLE_FONTS).join(name.file_name().unwrap()), Options::default())
}

fn has_ink(font: &FontBuf, character: char) -> bool {
    font.font().glyph_of(character, Map::Normal).is_some_and(|rows| rows.iter().any(|&row| row != 0))
}

#[test]
fn all_linux_console_fonts_load() {
    for path in files(CONSOLE_FONTS, 600) {
        let font = load(&path, Options::default());
        assert!(has_ink(&font, '1') || has_ink(&font, '\u{f031}'), "{path:?} has no digits");
    }
}

/// Both sets are made from the same sources, so the size and each letter must agree.
#[test]
fn all_syscons_fonts_load_and_match_their_linux_twins() {
    for path in files(syscons("fonts"), 141) {
        let (font, twin) = (load(&path, Options::default()), twin_of(&path));
        assert_eq!(font.font().height(), twin.font().height(), "{path:?}");
        let first_bytes = |font: &FontBuf| -> Vec<u8> {
            rows(font, 'g', Map::Normal).into_iter().step_by(font.font().width().div_ceil(8)).collect()
        };
        assert_eq!(first_bytes(&font), first_bytes(&twin), "{path:?}");
    }
}

#[test]
fn all_screen_maps_load_and_leave_ascii_letters_alone() {
    for path in files(syscons("scrnmaps"), 351) {
        let map =
            screen_map::parse(&fs::read(&path).unwrap()).unwrap_or_else(|error| panic!("{path:?}: {error}"));
        assert!((b'a'..=b'z').all(|letter| map[usize::from(letter)] == letter), "{path:?}");
    }
}

#[test]
fn a_screen_map_leads_to_the_right_glyph() {
    let map = screen_map::parse(&fs::read(syscons("scrnmaps/ISO-8859-1_Lat15.scm")).unwrap()).unwrap();
    let font = load(&syscons("fonts/Lat15-VGA16.fnt"), Options::default());
    let twin = load(&Path::new(CONSOLE_FONTS).join("Lat15-VGA16.psf.gz"), Options::default());
    let glyph = char::from_u32(0xf000 + u32::from(map[0xe9])).unwrap();
    assert_eq!(rows(&font, glyph, Map::Normal), rows(&twin, 'é', Map::Normal));
    assert_eq!(rows(&font, 'Þ', Map::Normal), rows(&twin, 'Þ', Map::Normal));
}

#[test]
fn a_code_page_file_gives_the_size_asked_for() {
    let path = Path::new(CONSOLE_FONTS).join("737.cp");
    assert_eq!(load(&path, Options::default()).font().height(), 16);
    let font = load(&path, Options { size: Some("8x14".parse().unwrap()), ..Options::default() });
    assert_eq!((font.font().height(), font.font().lookup('Ω', Map::Normal)), (14, Some(0x97)));
}

/// A glyph of a codeset shows the characters that have its picture in the Linux twin of each of its fonts.
/// With `REMAKE=1` in the environment this writes the table anew.
#[test]
fn the_table_of_codesets_is_what_debian_s_fonts_show() {
    let mut codesets: BTreeMap<String, Vec<BTreeSet<char>>> = BTreeMap::new();
    for path in files(syscons("fonts"), 141).iter().filter(|path| path.to_str().unwrap().ends_with("16.fnt"))
    {
        let (font, twin) = (load(path, Options::default()), twin_of(path));
        let mut owners: BTreeMap<_, BTreeSet<char>> = BTreeMap::new();
        for (character, glyph) in twin.font().mappings(Map::Normal).filter(|&(c, _)| c < '\u{e000}') {
            owners.entry(twin.font().glyph(glyph)).or_default().insert(character);
        }
        let shown = (0..256).map(|glyph| owners.get(&font.font().glyph(glyph)).cloned().unwrap_or_default());
        let name = path.file_name().unwrap().to_str().unwrap().split('-').next().unwrap();
        let agreed = codesets.entry(name.into()).or_insert_with(|| shown.clone().collect());
        agreed.iter_mut().zip(shown).for_each(|(agreed, shown)| agreed.retain(|c| shown.contains(c)));
    }
    let mut table = String::new();
    for (name, glyphs) in codesets {
        table += &name;
        for characters in glyphs {
            // Further characters are twins among the letters, but mere look-alikes among the symbols.
            let kept = characters
                .iter()
                .enumerate()
                .filter(|&(at, &c)| at == 0 || c.is_alphabetic() && c < '\u{2100}');
            table.extend(['\t'].into_iter().chain(kept.map(|(_, &c)| c)));
        }
        table.push('\n');
    }
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("src/format/font/codesets.tsv");
    if std::env::var_os("REMAKE").is_some() {
        fs::write(&path, &table).unwrap();
    }
    assert_eq!(fs::read_to_string(path).unwrap(), table);
}

#[test]
fn kbd_s_screen_maps_load_or_say_why_not() {
    let read = |name| screen_map::parse(&fs::read(Path::new("/usr/share/consoletrans").join(name)).unwrap());
    assert_eq!(read("cp437_to_iso01.trans").map(|map| [map[0x41], map[0xe4]]), Ok([0x41, 0x84]));
    assert!(read("KOI8-R.acm.gz").unwrap_err().to_string().contains("--encoding"));
}

fn x11(name: &str) -> FontBuf {
    load(&Path::new(X11_FONTS).join(format!("{name}.pcf.gz")), Options::default())
}

/// Each is cut from a Unicode font, so every character must have that font's picture.
#[test]
fn pcf_fonts_in_every_character_set_match_their_unicode_twins() {
    let parts = [1, 2, 3, 4, 5, 7, 8, 9, 10, 11, 13, 14, 15, 16].map(|part| format!("7x14-ISO8859-{part}"));
    let terminus = ["cp1251", "koi8-r", "koi8-u", "iso-8859-2"].map(|set| format!("ter-u24n_{set}"));
    for (twin, names) in [(x11("7x14"), &parts[..]), (x11("ter-u24n_unicode"), &terminus)] {
        for name in names {
            let font = x11(name);
            let characters: Vec<_> = font.font().mappings(Map::Normal).map(|(c, _)| c).collect();
            assert!(characters.len() > 150, "{name}");
            for c in characters {
                assert_eq!(rows(&font, c, Map::Normal), rows(&twin, c, Map::Normal), "{name}: {c}");
            }
        }
    }
    let psf = load(&Path::new(CONSOLE_FONTS).join("Uni2-Terminus24x12.psf.gz"), Options::default());
    assert_eq!(rows(&x11("ter-u24n_unicode"), 'g', Map::Normal), rows(&psf, 'g', Map::Normal));
}

#[test]
fn an_otb_font_gives_the_size_asked_for() {
    let path = Path::new("/usr/share/fonts/opentype/terminus/terminus-normal.otb");
    let sized = |size: &str| Options { size: size.parse().ok(), ..Options::default() };
    for (size, twin) in [("", "ter-u16n_unicode"), ("12x24", "ter-u24n_unicode")] {
        let (font, twin) = (load(path, sized(size)), x11(twin));
        "gÄЖ€"
            .chars()
            .for_each(|c| assert_eq!(rows(&font, c, Map::Normal), rows(&twin, c, Map::Normal), "{c}"));
    }
    assert!(try_load(path, sized("9x9")).unwrap_err().to_string().contains("it holds [6x12, 8x14, 8x16,"));
}

#[test]
fn pcf_fonts_of_china_japan_and_korea_take_two_cells() {
    for (name, character) in [("k14", '語'), ("gb16st", '语'), ("hanglm16", '한')] {
        let font = x11(name);
        assert!(font.font().width() <= 8 && has_ink(&font, character), "{name}");
        assert!(rows(&font, character, Map::NormalRight).iter().any(|&row| row != 0), "{name}");
    }
}

#[test]
fn a_pcf_font_that_is_cut_short_or_in_an_unknown_character_set_is_refused() {
    let unknown = try_load(&Path::new(X11_FONTS).join("ter-u16n_pt154.pcf.gz"), Options::default());
    assert!(unknown.unwrap_err().to_string().starts_with("unknown encoding 'Paratype-PT154'"));
    let zipped = Path::new(X11_FONTS).join("4x6-ISO8859-1.pcf.gz");
    let file = std::process::Command::new("zcat").arg(zipped).output().unwrap().stdout;
    let read =
        |length: usize| convert_named(&file[..length], "", &Options::default()).ok().map(|read| read.font);
    let whole = read(file.len()).unwrap();
    assert_eq!(read(file.len() / 3), None);
    // The last tables are not needed.
    assert!((4..file.len()).step_by(97).filter_map(read).all(|font| font == whole));
}
