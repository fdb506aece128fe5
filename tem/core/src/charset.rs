//! The character sets of ISO 2022, as DEC's terminals have them.

use crate::soft_font::SOFT_FONT_BASE;

enum Table {
    /// ASCII, with a run of other characters from the given code on.
    From(u8, &'static str),
    /// ASCII, with other characters at [`NATIONAL_CODES`].
    National(&'static str),
    /// The upper half of Latin-1, with these differences.
    Latin1(&'static [(u8, char)]),
    /// What DECDLD loaded.
    Soft,
}

struct Definition {
    /// What follows `ESC (`, or `ESC -` for a set of 96. The first is the one reported.
    names: &'static [&'static str],
    has_96: bool,
    table: Table,
}

const NATIONAL_CODES: &[u8; 12] = b"#@[\\]^_`{|}~";

const DEC_GRAPHICS: &str = " ◆▒␉␌␍␊°±␤␋┘┐┌└┼⎺⎻─⎼⎽├┤┴┬│≤≥π≠£·";
const VT52_GRAPHICS: &str = "  ▮⅟³⁵⁷°±→…÷↓⎺⎺⎻⎻⎼⎼⎽⎽₀₁₂₃₄₅₆₇₈₉¶";
const DEC_TECHNICAL: &str = "⎷┌─⌠⌡│⎡⎣⎤⎦⎛⎝⎞⎠⎨⎬⎲⎳╲╱⌝⌟⟩␦␦␦␦≤≠≥∫∴∝∞÷Δ∇ΦΓ∼≃Θ×Λ⇔⇒≡\
                             ΠΨ␦Σ␦␦√ΩΞΥ⊂⊃∩∪∧∨¬αβχδεφγηιθκλ␦ν∂πψρστ␦ƒωξυζ←↑→↓";
#[rustfmt::skip]
const DEC_SUPPLEMENTAL: &[(u8, char)] = &[
    (0x24, '␦'), (0x26, '␦'), (0x28, '¤'), (0x2c, '␦'), (0x2d, '␦'), (0x2e, '␦'), (0x2f, '␦'), (0x34, '␦'),
    (0x38, '␦'), (0x3e, '␦'), (0x50, '␦'), (0x57, 'Œ'), (0x5d, 'Ÿ'), (0x5e, '␦'), (0x70, '␦'), (0x77, 'œ'),
    (0x7d, 'ÿ'), (0x7e, '␦'),
];

const fn set_of_94(names: &'static [&'static str], table: Table) -> Definition {
    Definition { names, has_96: false, table }
}

/// Saved screens hold indexes into this, so new sets go at the end.
static SETS: [Definition; 21] = [
    // 1 and 2 are the VT100's optional ROM, which was seldom fitted.
    set_of_94(&["B", "1", "2"], Table::From(0x7f, "")),
    set_of_94(&["0"], Table::From(0x5f, DEC_GRAPHICS)),
    set_of_94(&[], Table::From(0x5f, VT52_GRAPHICS)),
    set_of_94(&[], Table::Soft),
    Definition { names: &[], has_96: true, table: Table::Soft },
    Definition { names: &["A"], has_96: true, table: Table::Latin1(&[]) },
    set_of_94(&["%5"], Table::Latin1(DEC_SUPPLEMENTAL)),
    set_of_94(&[">"], Table::From(0x21, DEC_TECHNICAL)),
    set_of_94(&["A"], Table::National("£@[\\]^_`{|}~")), // British
    set_of_94(&["4"], Table::National("£¾ĳ½|^_`¨ƒ¼´")),  // Dutch
    set_of_94(&["5", "C"], Table::National("#@ÄÖÅÜ_éäöåü")), // Finnish
    set_of_94(&["R", "f"], Table::National("£à°ç§^_`éùè¨")), // French
    set_of_94(&["Q", "9"], Table::National("#àâçêî_ôéùèû")), // French Canadian
    set_of_94(&["K"], Table::National("#§ÄÖÜ^_`äöüß")),  // German
    set_of_94(&["Y"], Table::National("£§°çé^_ùàòèì")),  // Italian
    set_of_94(&["`", "E", "6"], Table::National("#ÄÆØÅÜ_äæøåü")), // Norwegian and Danish
    set_of_94(&["%6"], Table::National("#@ÃÇÕ^_`ãçõ~")), // Portuguese
    set_of_94(&["Z"], Table::National("£§¡Ñ¿^_`°ñç~")),  // Spanish
    set_of_94(&["7", "H"], Table::National("#ÉÄÖÅÜ_éäöåü")), // Swedish
    set_of_94(&["="], Table::National("ùàéçêîèôäöüû")),  // Swiss
    // The preferred supplemental set, which is always DEC's.
    set_of_94(&["<"], Table::Latin1(DEC_SUPPLEMENTAL)),
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Charset(pub(crate) u8);

impl Charset {
    pub(crate) const ASCII: Self = Self(0);
    pub(crate) const VT52_GRAPHICS: Self = Self(2);

    pub(crate) const fn soft(has_96: bool) -> Self {
        Self(3 + has_96 as u8)
    }

    pub(crate) fn named(name: &[u8], has_96: bool) -> Option<Self> {
        let matches =
            |set: &Definition| set.has_96 == has_96 && set.names.iter().any(|n| n.as_bytes() == name);
        SETS.iter().position(matches).map(|index| Self(index as u8))
    }

    fn definition(self) -> &'static Definition {
        &SETS[usize::from(self.0)]
    }

    /// The name for reports. A soft font's is the program's own text, so a fixed one stands for it.
    pub(crate) fn name(self) -> &'static str {
        self.definition().names.first().unwrap_or(&" @")
    }

    pub(crate) fn has_96(self) -> bool {
        self.definition().has_96
    }

    /// The character at `code`, from 0x20 to 0x7f. A set of 94 has none at 0x7f.
    pub(crate) fn get(self, code: u8) -> Option<char> {
        let set = self.definition();
        let other = match set.table {
            _ if !set.has_96 && code == 0x7f => return None,
            _ if !set.has_96 && code == b' ' => None,
            Table::From(first, run) => code.checked_sub(first).and_then(|at| run.chars().nth(at.into())),
            Table::National(run) => {
                NATIONAL_CODES.iter().zip(run.chars()).find(|c| *c.0 == code).map(|c| c.1)
            }
            Table::Latin1(differences) => {
                Some(differences.iter().find(|c| c.0 == code).map_or((code | 0x80).into(), |c| c.1))
            }
            Table::Soft => char::from_u32(SOFT_FONT_BASE + u32::from(code)),
        };
        Some(other.unwrap_or(code.into()))
    }

    /// The code that a national keyboard sends for `ch`.
    pub(crate) fn national_code(self, ch: char) -> Option<u8> {
        let Table::National(run) = self.definition().table else { return None };
        run.chars().position(|other| other == ch).map(|at| NATIONAL_CODES[at])
    }
}

/// G0 to G3, and which of them the two halves of the code table show.
#[derive(Clone, Copy)]
pub(crate) struct Charsets {
    pub(crate) slots: [Charset; 4],
    pub(crate) left: u8,
    pub(crate) right: u8,
    /// The slot for the next character alone, or 0.
    pub(crate) single_shift: u8,
}

impl Charsets {
    pub(crate) const INITIAL: Self = Self { slots: [Charset::ASCII; 4], left: 0, right: 2, single_shift: 0 };

    /// Whether ASCII stands for itself.
    pub(crate) fn is_transparent(&self) -> bool {
        self.single_shift == 0 && self.slots[usize::from(self.left)] == Charset::ASCII
    }

    /// Whether a program has chosen a set for the bytes from 0xa0.
    pub(crate) fn has_right_half(&self) -> bool {
        self.slots[usize::from(self.right)] != Charset::ASCII
    }

    /// The character for a byte that is not a control.
    pub(crate) fn translate(&mut self, byte: u8) -> Option<char> {
        let locked = if byte < 0x80 { self.left } else { self.right };
        let slot = if self.single_shift == 0 { locked } else { core::mem::take(&mut self.single_shift) };
        match self.slots[usize::from(slot)] {
            Charset::ASCII if byte >= 0x80 => Some(byte.into()),
            set => set.get(byte & 0x7f),
        }
    }

    pub(crate) fn is_sound(&self) -> bool {
        self.slots.iter().all(|set| usize::from(set.0) < SETS.len())
            && self.left.max(self.right).max(self.single_shift) < 4
    }
}

#[test]
fn each_table_has_a_character_for_each_of_its_codes() {
    for set in &SETS {
        match set.table {
            Table::From(first, run) => assert_eq!(usize::from(first) + run.chars().count(), 0x7f, "{run}"),
            Table::National(run) => assert_eq!(run.chars().count(), NATIONAL_CODES.len(), "{run}"),
            Table::Latin1(_) | Table::Soft => {}
        }
    }
}
