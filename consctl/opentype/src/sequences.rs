//! Emoji of several characters, which fonts have as ligatures.

use alloc::collections::BTreeMap;
use alloc::string::String;
use alloc::vec::Vec;

use skrifa::GlyphId;
use skrifa::raw::TableProvider;
use skrifa::raw::tables::gsub::{LigatureSubstFormat1, SubstitutionSubtables};

use crate::Source;

/// More ligatures than this are not looked at. Unicode has about 4,000 such emoji.
const MAX_LIGATURES: usize = 1 << 16;
const MAX_SUBTABLES: usize = 1 << 10;
const MAX_CHARACTERS: usize = 16;

/// A joiner, a keycap, a regional indicator, a skin tone or a tag: what tells an emoji from `fi`.
fn is_link(ch: char) -> bool {
    matches!(u32::from(ch), 0x200d | 0x20e3 | 0x1_f1e6..=0x1_f1ff | 0x1_f3fb..=0x1_f3ff | 0xe_0020..=0xe_007f)
}

/// Each such emoji of the font, without variation selectors, with its glyph.
pub(crate) fn joined(source: &Source) -> Vec<(String, GlyphId)> {
    let mut characters = BTreeMap::new();
    for (ch, glyph) in source.characters() {
        characters.entry(glyph).or_insert(ch);
    }
    let (mut sequences, mut budget) = (Vec::new(), MAX_LIGATURES);
    for table in ligature_tables(source) {
        let Ok(coverage) = table.coverage() else { continue };
        for (first, set) in coverage.iter().zip(table.ligature_sets().iter()) {
            budget = budget.saturating_sub(1);
            for ligature in set.iter().flat_map(|set| set.ligatures().iter()).take(budget) {
                budget -= 1;
                let Ok(ligature) = ligature else { continue };
                let rest = ligature.component_glyph_ids().iter().map(|glyph| glyph.get());
                let parts = [first].into_iter().chain(rest).take(MAX_CHARACTERS);
                let text: Option<String> = parts.map(|glyph| characters.get(&glyph.into())).collect();
                if let Some(text) = text.filter(|text| text.contains(is_link)) {
                    sequences.push((text.replace('\u{fe0f}', ""), ligature.ligature_glyph().into()));
                }
            }
            if budget == 0 {
                return sequences;
            }
        }
    }
    sequences
}

fn ligature_tables<'a>(source: &Source<'a>) -> Vec<LigatureSubstFormat1<'a>> {
    let Ok(lookups) = source.font.gsub().and_then(|gsub| gsub.lookup_list()) else { return Vec::new() };
    let mut tables = Vec::new();
    for lookup in lookups.lookups().iter().take(MAX_SUBTABLES).flatten() {
        if let Ok(SubstitutionSubtables::Ligature(subtables)) = lookup.subtables() {
            tables.extend(subtables.iter().take(MAX_SUBTABLES - tables.len()).flatten());
        }
    }
    tables
}
