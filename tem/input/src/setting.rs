//! The settings of keyboards and mice, as text.

use alloc::format;
use alloc::string::{String, ToString};

use crate::{Error, ErrorKind, Input, MAX_KEYMAP_BYTES, text};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Setting {
    /// The keys that differ from the layout. Takes key lines of a `.kbd` file, `restore KEY` and `restore all`.
    Keys,
    /// Function-key strings. Takes `N "TEXT"`, `restore N` and `restore all`.
    Strings,
    /// Takes `CHORD COMMAND`, `default` and `none`.
    Chords,
    /// Takes `DELAY_MS RATE`, `on` and `off`.
    Repeat,
    /// Takes any of `on`, `off`, `left=KEY`, `middle=KEY`, `right=KEY`, `sticky=on|off`, `accel=MICROSECONDS`.
    KeypadMouse,
}

impl Setting {
    pub const ALL: [Self; 5] = [Self::Keys, Self::Strings, Self::Chords, Self::Repeat, Self::KeypadMouse];

    /// A write to a setting of several lines changes only what it names. With this line in front
    /// of it, what was read earlier replaces the whole.
    pub fn reset_line(self) -> &'static str {
        match self {
            Self::Keys | Self::Strings => "restore all\n",
            Self::Chords => "default\n",
            Self::Repeat | Self::KeypadMouse => "",
        }
    }
}

impl Input {
    /// A setting as whole lines, in a form that can be written back.
    pub fn read(&self, setting: Setting) -> String {
        match setting {
            Setting::Keys => self.keyboard.keymap.changes_from(&self.layout).to_string(),
            Setting::Strings => self.keyboard.strings.to_string(),
            Setting::Chords => self.keyboard.chords.to_string(),
            Setting::Repeat => format!("{}\n", self.repeat),
            Setting::KeypadMouse => format!("{}\n", self.keypad_mouse.settings),
        }
    }

    /// Changes a setting, or on an error nothing. The text may be in any encoding that [`text::decode`] knows.
    pub fn write(&mut self, setting: Setting, bytes: &[u8]) -> Result<(), Error> {
        if bytes.len() > MAX_KEYMAP_BYTES {
            return Err(Error::new(
                ErrorKind::TooLarge,
                format_args!("longer than {MAX_KEYMAP_BYTES} bytes"),
            ));
        }
        let text = &text::decode(bytes)?;
        let keyboard = &mut self.keyboard;
        match setting {
            Setting::Keys => keyboard.keymap = keyboard.keymap.updated(text, &self.layout)?,
            Setting::Strings => keyboard.strings = keyboard.strings.updated(text)?,
            Setting::Chords => keyboard.chords = keyboard.chords.updated(text)?,
            Setting::Repeat => {
                self.repeat =
                    self.repeat.updated(text).map_err(|wanted| Error::expected(wanted.0, text.trim()))?;
            }
            Setting::KeypadMouse => {
                self.keypad_mouse.settings = self.keypad_mouse.settings.updated(text)?;
                self.settle_keypad_mouse();
            }
        }
        Ok(())
    }
}
