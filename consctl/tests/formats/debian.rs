//! Every console font and screen map that Debian ships. `make test` fetches the packages.

use std::fs;
use std::path::{Path, PathBuf};

use consctl::format::font::{Options, convert};
use consctl::format::screen_map;
use tem_font::{FontBuf, Map};

use crate::rows;

const CONSOLE_FONTS: &str = "/usr/share/consolefonts";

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
    convert(&fs::read(path).unwrap(), &options).unwrap_or_else(|error| panic!("{path:?}: {error}"))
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
        let name = path.with_extension("psf.gz").file_name().unwrap().to_owned();
        let (font, twin) =
            (load(&path, Options::default()), load(&Path::new(CONSOLE_FONTS).join(name), Options::default()));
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
}

#[test]
fn a_code_page_file_gives_the_size_asked_for() {
    let path = Path::new(CONSOLE_FONTS).join("737.cp");
    assert_eq!(load(&path, Options::default()).font().height(), 16);
    let font = load(&path, Options { size: Some("8x14".parse().unwrap()), ..Options::default() });
    assert_eq!((font.font().height(), font.font().lookup('Ω', Map::Normal)), (14, Some(0x97)));
}
