//! Keys and mouse events in, their meaning out.

mod keymaps;
mod keys;
mod layouts;
mod mouse;
mod properties;
mod settings;
mod strokes;

use std::time::Duration;

use tem_core::{Key, Modifiers};
use tem_input::{Event, Input, Keymap, Output, Setting, Source};

const NONE: Modifiers = Modifiers::empty();

struct Rig {
    input: Input,
    now: Duration,
}

impl Rig {
    fn new(layout: &str) -> Self {
        Self::with(Keymap::builtin(layout).unwrap())
    }

    fn with(keymap: Keymap) -> Self {
        let mut input = Input::new();
        input.set_keymap(keymap);
        Self { input, now: Duration::ZERO }
    }

    fn set(&mut self, setting: Setting, text: &str) {
        self.input.write(setting, text.as_bytes()).unwrap();
    }

    fn outputs(&mut self) -> Vec<Output> {
        std::iter::from_fn(|| self.input.next_output()).collect()
    }

    fn feed(&mut self, source: Source, events: Vec<Event>) -> Vec<Output> {
        events.into_iter().for_each(|event| self.input.feed(source, event, self.now));
        self.outputs()
    }

    /// Each word is a chord such as `lctrl+46`, or `+KEY` or `-KEY` for a lone press or release.
    fn keys(&mut self, script: &str) -> Vec<Output> {
        let lines = script.split(' ').map(|word| match word.split_at(1) {
            ("+", key) => format!("press {key}\n"),
            ("-", key) => format!("release {key}\n"),
            _ => format!(
                "press {}\nrelease {}\n",
                word.replace('+', " "),
                Vec::from_iter(word.rsplit('+')).join(" ")
            ),
        });
        self.feed(Source::Devices, Event::parse_keys(&lines.collect::<String>()).unwrap())
    }

    fn text(&mut self, script: &str) -> String {
        let character = |output| match output {
            Output::Key(Key::Char(c), modifiers) if modifiers - Modifiers::SHIFT == NONE => Some(c),
            Output::Locks(_) => None,
            _ => panic!("{script}: {output:?}"),
        };
        self.keys(script).into_iter().filter_map(character).collect()
    }

    /// Lines are separated by commas. The pointer's own movement is left out.
    fn mouse(&mut self, script: &str) -> Vec<Output> {
        let mut outputs = self.feed(Source::Devices, Event::parse_mouse(&script.replace(',', "\n")).unwrap());
        outputs.retain(|output| !matches!(output, Output::Pointer(_)));
        outputs
    }

    fn wait(&mut self, milliseconds: u64) -> Vec<Output> {
        self.now += Duration::from_millis(milliseconds);
        while let Some(deadline) = self.input.next_deadline().filter(|&deadline| deadline <= self.now) {
            self.input.tick(deadline);
        }
        self.outputs()
    }
}

fn character(c: char, modifiers: Modifiers) -> Output {
    Output::Key(Key::Char(c), modifiers)
}
