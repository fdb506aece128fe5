//! The orders in which Debian's console-setup arranges its syscons fonts, such as `Lat15-VGA16.fnt`.

/// A line for each: its name, then for each glyph its characters, or nothing; all separated by tabs.
const CODESETS: &str = include_str!("codesets.tsv");

/// The characters of each glyph in the font with this file name.
pub(super) fn in_name(path: &str) -> Option<impl DoubleEndedIterator<Item = &'static str>> {
    let (wanted, _) = path.rsplit('/').next()?.split_once('-')?;
    let mut lines = CODESETS.lines().filter_map(|line| line.split_once('\t'));
    lines.find(|(name, _)| *name == wanted).map(|(_, glyphs)| glyphs.split('\t'))
}
