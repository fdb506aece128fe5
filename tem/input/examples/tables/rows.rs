//! A compiled XKB keymap as rows of the table.

use std::collections::BTreeMap;

use xkbcommon::xkb::{KeyDirection, Keycode, Keymap, STATE_MODS_LOCKED, State, keysym_get_name};

use xkb_reference::{self as xkb, CAPS, Compose, LEVEL3, LEVEL5, NUM, SHIFT};

pub(crate) type Rows = BTreeMap<u8, Vec<String>>;
type Levels = [String; 4];

const CONDITIONS: [(&str, u32); 3] = [("+caps", CAPS), ("+num", NUM), ("+level5", LEVEL5)];

/// The keysyms that are no characters, and their actions. `KP_` in front makes no difference.
const ACTIONS: &str = "Tab=ht ISO_Left_Tab=btab Return=cr Enter=cr Escape=esc BackSpace=backspace Multi_key=compose \
    Home=fkey49 Up=fkey50 Prior=fkey51 Left=fkey53 Begin=fkey54 Right=fkey55 End=fkey57 Down=fkey58 Next=fkey59 \
    Insert=fkey60 Delete=fkey61 Super_L=fkey62 Hyper_L=fkey62 Super_R=fkey63 Hyper_R=fkey63 Menu=fkey64 \
    Shift_L=lshift Shift_R=rshift Control_L=lctrl Control_R=rctrl Alt_L=lalt Meta_L=lalt Alt_R=ralt Meta_R=ralt \
    Caps_Lock=clock Num_Lock=nlock Scroll_Lock=slock Pause=slock Shift_Lock=lshift-lock ISO_Level2_Latch=lshift-latch \
    ISO_Level3_Shift=alt ISO_Level3_Latch=alt-latch ISO_Level3_Lock=alt-lock \
    ISO_Level5_Shift=level5 ISO_Level5_Latch=level5-latch ISO_Level5_Lock=level5-lock \
    Mode_switch=ashift ISO_Group_Latch=ashift-latch ISO_Next_Group=alock ISO_Prev_Group=alock";

pub(crate) fn of(keymap: &Keymap, compose: &mut Compose) -> Rows {
    let mut probe = Probe { keymap, state: State::new(keymap), compose };
    xkb::keys().map(|(key, code)| (key, probe.rows(key, code))).collect()
}

struct Probe<'a> {
    keymap: &'a Keymap,
    state: State,
    compose: &'a mut Compose,
}

impl Probe<'_> {
    /// The usual row, and one for each combination of conditions that the rows before it get wrong.
    fn rows(&mut self, key: u8, code: Keycode) -> Vec<String> {
        let mut rows: Vec<(u32, Levels, bool)> = Vec::new();
        for state in [0, CAPS, NUM, NUM | CAPS].into_iter().flat_map(|locks| [locks, locks | LEVEL5]) {
            let levels = self.levels(code, state);
            let so_far = rows.iter().rfind(|row| state & row.0 == row.0).map(|(_, levels, follows_caps)| {
                if *follows_caps && state & CAPS != 0 { with_caps(levels) } else { levels.clone() }
            });
            if so_far.as_ref() != Some(&levels) {
                let locked = self.levels(code, state | CAPS);
                let follows_caps = locked != levels && locked == with_caps(&levels);
                rows.push((state, levels, follows_caps));
            }
        }
        let row = |(state, levels, follows_caps): (u32, Levels, bool)| {
            let conditions: String =
                CONDITIONS.iter().filter(|entry| state & entry.1 != 0).map(|entry| entry.0).collect();
            format!("{key}{conditions} {}{}", levels.join(" "), if follows_caps { " C" } else { "" })
        };
        rows.into_iter().map(row).collect()
    }

    fn levels(&mut self, code: Keycode, state: u32) -> Levels {
        [0, SHIFT, LEVEL3, LEVEL3 | SHIFT].map(|level| self.action(code, state | level))
    }

    fn action(&mut self, code: Keycode, modifiers: u32) -> String {
        self.state.update_mask(modifiers, 0, 0, 0, 0, 0);
        let keysym = self.state.key_get_one_sym(code);
        let name = keysym_get_name(keysym);
        let bare = name.trim_start_matches("KP_");
        let listed = ACTIONS.split(' ').find_map(|entry| entry.strip_prefix(bare)?.strip_prefix('='));
        let function = bare.strip_prefix('F').and_then(|digits| digits.parse::<u8>().ok());
        match (listed, function, xkb::character(keysym).or_else(|| xkb::bare_capital(keysym))) {
            (Some(action @ ("level5-lock" | "level5" | "alt")), ..) => self.observed(code, modifiers, action),
            (Some(action), ..) => action.into(),
            (_, Some(number @ 1..=12), _) => {
                format!("fkey{}", number + 12 * u8::from(modifiers & SHIFT != 0))
            }
            // Khmer layouts use unassigned codes for vowels of two characters, which the Compose table spells out.
            (.., Some('\u{17fb}'..='\u{17ff}')) => {
                format!("\"{}\"", self.compose.result(&[keysym]).expect(&name))
            }
            (.., Some(c)) if c.is_whitespace() || c.is_control() || is_invisible(c) => {
                format!("U+{:04x}", c as u32)
            }
            (.., Some(c)) => c.into(),
            _ if name.starts_with("dead_") => name,
            _ => "nop".into(),
        }
    }

    /// What a key for a higher level really does: that is up to each layout's modifier map.
    fn observed(&self, code: Keycode, modifiers: u32, action: &str) -> String {
        let mut state = State::new(self.keymap);
        state.update_mask(modifiers, 0, 0, 0, 0, 0);
        state.update_key(code, KeyDirection::Down);
        if state.serialize_mods(STATE_MODS_LOCKED) & NUM != 0 { "nlock" } else { action }.into()
    }
}

fn is_invisible(c: char) -> bool {
    matches!(c, '\u{ad}' | '\u{61c}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{206f}' | '\u{feff}')
}

/// What the lock flag `C` makes of a row: Shift is inverted, but with AltGr only for a letter and its capital.
fn with_caps(levels: &Levels) -> Levels {
    let mut locked = levels.clone();
    locked.swap(0, 1);
    if levels[2..].iter().all(|word| word.chars().count() == 1) && levels[2].to_uppercase() == levels[3] {
        locked.swap(2, 3);
    }
    locked
}
