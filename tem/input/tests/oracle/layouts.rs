//! The same physical keys are pressed here and in libxkbcommon.

use tem_core::Modifiers;
use tem_input::{Keymap, Locks, Source};
use xkbcommon::xkb::KeyDirection::{Down, Up};
use xkbcommon::xkb::{self as library, Keycode, Keysym, STATE_MODS_EFFECTIVE, State};

use crate::Score;
use crate::typing::{Typist, expected};
use xkb_reference::{self as xkb, CAPS, Compose, LEVEL3, LEVEL5, NUM, SHIFT};

type Pair = (u8, Keycode);

const CTRL: u32 = 4;
const ALT: u32 = 8;
/// It changes the group in these tests.
const SCROLL_LOCK: u8 = 70;
/// Left Super lets go of the keys before it, since Redox may be about to switch to another program.
const LEFT_OUT: [u8; 2] = [SCROLL_LOCK, 105];

/// What is typed after a dead key or Compose: the first of these that X11 has a sequence for.
const PROBES: [&str; 8] = ["a", "e", "b", "h", "α", "は", "ae", " "];

fn changes_state(keysym: Keysym) -> bool {
    keysym.is_modifier_key() || matches!(keysym, Keysym::Scroll_Lock | Keysym::Pause)
}

/// Both keyboards, with the same layouts.
struct Twins {
    name: String,
    ours: Typist,
    keymap: library::Keymap,
    theirs: State,
}

impl Twins {
    fn new(layouts: &str, options: &str) -> Self {
        let name = format!("{layouts},{options}");
        let keymap = xkb::compile(layouts, options).expect(&name);
        Self {
            ours: Typist::new(Keymap::named(&name).expect(&name)),
            theirs: State::new(&keymap),
            keymap,
            name,
        }
    }

    /// A layout in its own group, where it has a Latin one beside it.
    fn of_layout(name: &str) -> Self {
        let mut twins = Self::new(name, "");
        let letters = xkb::keys().filter_map(|(_, code)| xkb::character(twins.theirs.key_get_one_sym(code)));
        if letters.filter(char::is_ascii_alphabetic).count() < 13 {
            let login: String = [19, 24, 24, 20].map(|key| twins.ours.tap(key)).concat();
            assert_eq!(login, "root", "{name}");
            // XKB's own Alt+Shift would take the place of what these keys do in the layout.
            twins.ours = Typist::new(Keymap::named(&format!("{name},grp:sclk_toggle")).unwrap());
            twins.ours.tap(SCROLL_LOCK);
        }
        twins
    }

    fn key(&mut self, (key, code): Pair, pressed: bool) -> String {
        self.theirs.update_key(code, if pressed { Down } else { Up });
        self.ours.key(key, pressed)
    }

    /// A key that sets only `modifier` while it is held, and leaves nothing behind after a key between.
    fn key_for(&self, modifier: u32) -> Option<Pair> {
        xkb::keys().find(|&(_, code)| {
            let mut state = State::new(&self.keymap);
            state.update_key(code, Down);
            state.serialize_mods(STATE_MODS_EFFECTIVE) == modifier
        })
    }

    /// Lets go of everything but the group, and sets these locks.
    fn restart(&mut self, locks: u32) {
        let group = self.theirs.serialize_layout(library::STATE_LAYOUT_LOCKED);
        self.theirs = State::new(&self.keymap);
        self.theirs.update_mask(0, 0, locks, 0, 0, group);
        self.ours.0.release_all(Source::Devices);
        self.ours.0.leave();
        let lock = |mask, lock| if locks & mask != 0 { lock } else { Locks::empty() };
        self.ours.0.set_locks(lock(CAPS, Locks::CAPS) | lock(NUM, Locks::NUM));
    }

    /// Taps a key that is no modifier. A dead key is told by what it makes of a letter or a space.
    fn compare_key(
        &mut self,
        pair: Pair,
        compose: &mut Compose,
        score: &mut Score,
        state: &dyn Fn() -> String,
    ) {
        let keysym = self.theirs.key_get_one_sym(pair.1);
        let mut theirs = expected(keysym, compose);
        let mut ours = self.key(pair, true) + &self.key(pair, false);
        if keysym == Keysym::Multi_key || library::keysym_get_name(keysym).starts_with("dead_") {
            let result = |probe: &'static str| {
                let keysyms: Vec<_> =
                    [keysym].into_iter().chain(probe.chars().map(Keysym::from_char)).collect();
                Some((probe, compose.result(&keysyms)?))
            };
            let (probe, text) = PROBES.into_iter().find_map(result).unwrap_or_default();
            (ours, theirs) = (ours + &self.ours.complete(probe), text);
        }
        score.compare(ours, theirs, || format!("{} key {} {}", self.name, pair.0, state()));
    }

    /// Every key, with each combination of the keys that choose levels, Caps Lock and Num Lock.
    fn compare_levels(&mut self, compose: &mut Compose, score: &mut Score) {
        let choosers: Vec<Pair> =
            [LEVEL5, LEVEL3, SHIFT].into_iter().filter_map(|mask| self.key_for(mask)).collect();
        for locks in [0, CAPS, NUM, CAPS | NUM] {
            for chosen in 0..1 << choosers.len() {
                let held: Vec<Pair> = (0..)
                    .zip(&choosers)
                    .filter(|(bit, _)| chosen >> bit & 1 != 0)
                    .map(|entry| *entry.1)
                    .collect();
                self.restart(locks);
                held.iter().for_each(|&pair| _ = self.key(pair, true));
                // A chooser may be a character on the level of the one before it.
                self.ours.complete("");
                for pair in xkb::keys().filter(|pair| !held.contains(pair)) {
                    if !changes_state(self.theirs.key_get_one_sym(pair.1)) {
                        let state = || {
                            format!("locks {locks} with {:?}", Vec::from_iter(held.iter().map(|pair| pair.0)))
                        };
                        self.compare_key(pair, compose, score, &state);
                    }
                }
            }
        }
    }

    /// Each modifier, latch and lock key, alone and after another, both while held and once released.
    fn compare_modifiers(&mut self, compose: &mut Compose, score: &mut Score) {
        let samples: Vec<Pair> = xkb::keys().filter(|pair| [3, 18, 31, 71].contains(&pair.0)).collect();
        let choosers = [LEVEL5, LEVEL3, SHIFT].into_iter().filter_map(|mask| self.key_for(mask)).map(Some);
        for first in [None].into_iter().chain(choosers).collect::<Vec<_>>() {
            self.restart(0);
            first.inspect(|&pair| _ = self.key(pair, true));
            let others = xkb::keys().filter(|&pair| Some(pair) != first && !LEFT_OUT.contains(&pair.0));
            let seconds = others.filter(|pair| changes_state(self.theirs.key_get_one_sym(pair.1)));
            for (second, released) in
                seconds.flat_map(|pair| [(pair, false), (pair, true)]).collect::<Vec<_>>()
            {
                self.restart(0);
                let keys = || first.into_iter().chain([second]);
                keys().for_each(|pair| _ = self.key(pair, true));
                keys().rev().filter(|_| released).for_each(|pair| _ = self.key(pair, false));
                let state =
                    || format!("after {:?} {}, released: {released}", first.map(|pair| pair.0), second.0);
                // These choose no level. They reach the program beside the key.
                let held = self.theirs.serialize_mods(STATE_MODS_EFFECTIVE);
                if held & (CTRL | ALT) != 0 {
                    let is = |mask, modifier| if held & mask != 0 { modifier } else { Modifiers::empty() };
                    let theirs = is(CTRL, Modifiers::CTRL) | is(ALT, Modifiers::ALT);
                    score.compare(self.ours.modifiers(), theirs, || format!("{} {}", self.name, state()));
                    continue;
                }
                for &pair in samples.iter().filter(|&&pair| pair != second) {
                    if !changes_state(self.theirs.key_get_one_sym(pair.1)) {
                        self.compare_key(pair, compose, score, &state);
                    }
                }
            }
        }
    }
}

#[test]
fn every_key_of_every_layout_on_every_level() {
    let (mut compose, mut score) = (Compose::load(), Score::default());
    let registry = xkb::registry();
    for (name, _) in &registry {
        let mut twins = Twins::of_layout(name);
        twins.compare_levels(&mut compose, &mut score);
        twins.compare_modifiers(&mut compose, &mut score);
    }
    println!("{} layouts and variants", registry.len());
    // These two have kana as a second group of their own, which the table leaves out.
    score.report("keys", 1_000_000, &["jp(sun_type6), key", "jp(sun_type7_suncompat), key"]);
}

#[test]
fn options_move_keys_as_in_xkb() {
    let (mut compose, mut score) = (Compose::load(), Score::default());
    for option in
        Keymap::options().filter(|option| !option.starts_with("grp") && !option.starts_with("usbhidd"))
    {
        let mut twins = Twins::new("de", option);
        twins.compare_levels(&mut compose, &mut score);
        twins.compare_modifiers(&mut compose, &mut score);
    }
    // In XKB these options also stop the keys that had the job from working.
    score.report("options", 100_000, &["de,caps:numlock key 71 after", "de,altwin:ctrl_alt_win key 3 after"]);
}

#[test]
fn lists_have_each_layout_as_a_group() {
    let (mut compose, mut score) = (Compose::load(), Score::default());
    let mut twins = Twins::new("us,ru(phonetic),de(nodeadkeys),gr", "grp:sclk_toggle");
    let toggle = xkb::keys().find(|pair| pair.0 == SCROLL_LOCK).unwrap();
    for _ in 0..5 {
        twins.compare_levels(&mut compose, &mut score);
        twins.restart(0);
        _ = (twins.key(toggle, true), twins.key(toggle, false));
    }
    score.report("lists", 4000, &[]);
}
