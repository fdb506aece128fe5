//! The settings of the whole console: for each entry of the table, the part that holds its value.

use alloc::string::{String, ToString};

use daemon::Result;
use tem_core::{Direction, Style};
use tem_settings::{Grammar, Setting, table};

use super::{Parts, State, Topic};
use crate::effects::Effect;
use crate::screens::settings::EMUL;
use crate::screens::{LogSettings, LogTarget};
use crate::seat::Requester;
use crate::values::{self, show_or, show_switch};

pub(crate) struct ConsoleSetting {
    pub(crate) setting: &'static Setting,
    /// What its readers hear of.
    pub(crate) topic: Option<Topic>,
    access: Access,
}

enum Access {
    /// Its text has passed the table's check.
    Text(fn(State<'_>) -> String, fn(&mut Parts<'_>, &str) -> Result<()>),
    /// The input library holds it, and is what the table checks with.
    Input(tem_input::Setting),
}

impl ConsoleSetting {
    const fn new(
        setting: &'static Setting,
        get: fn(State<'_>) -> String,
        set: fn(&mut Parts<'_>, &str) -> Result<()>,
    ) -> Self {
        Self { setting, topic: None, access: Access::Text(get, set) }
    }

    const fn of_input(setting: &'static Setting) -> Self {
        let Grammar::Input(which) = setting.grammar else { panic!("the input library does not hold it") };
        Self { setting, topic: None, access: Access::Input(which) }
    }

    pub(crate) fn all() -> impl Iterator<Item = &'static Self> {
        STORED.iter().chain(UNSTORED)
    }

    /// Without the last newline.
    pub(crate) fn get(&self, state: State<'_>) -> String {
        match self.access {
            Access::Text(get, _) => get(state),
            Access::Input(which) => state.seat.input().read(which).trim_end_matches('\n').into(),
        }
    }

    pub(crate) fn set(&self, parts: &mut Parts<'_>, written: &[u8]) -> Result<()> {
        match self.access {
            Access::Text(_, set) => set(parts, &values::checked(self.setting, written)?)?,
            Access::Input(which) => parts.seat.set_input(&mut parts.env, which, written)?,
        }
        if STORED.iter().any(|stored| stored.setting == self.setting) {
            parts.env.effects.push(Effect::SaveConsole);
        }
        Ok(())
    }
}

/// Those that the next server restores, in this order, by writing back what they read.
pub(super) static STORED: &[ConsoleSetting] = &[
    ConsoleSetting::new(
        &table::DEFAULT_EMUL,
        |state| EMUL.get(&state.screens.template().settings),
        |parts, text| parts.configure_template(|template| EMUL.set(&mut template.settings, text.as_bytes())),
    ),
    ConsoleSetting::new(
        &table::SWITCHING,
        |state| show_switch(state.seat.focus().may_switch()),
        |parts, text| values::switch(text).map(|on| parts.seat.focus_mut().allow_switching(on)),
    ),
    ConsoleSetting::new(
        &table::SWITCH_TIMEOUT,
        |state| values::show_duration(state.seat.focus().timeout()),
        |parts, text| values::duration(text).map(|timeout| parts.seat.focus_mut().set_timeout(timeout)),
    ),
    ConsoleSetting::new(&table::LOG_SCREEN, |state| state.screens.log().target.to_string(), set_log_screen),
    ConsoleSetting::new(
        &table::LOG_COLORS,
        |state| values::show_style(state.screens.log().style),
        set_log_colors,
    ),
    ConsoleSetting::new(
        &table::BELL,
        |state| state.seat.bell().to_string(),
        |parts, text| parts.seat.bell_mut().set(text),
    ),
    ConsoleSetting::new(
        &table::BLANK,
        |state| state.displays.blanker().timeout(),
        |parts, text| parts.displays.blanker_mut().set_timeout(text),
    ),
    ConsoleSetting::new(
        &table::BLANK_WAKE,
        |state| state.displays.blanker().sources(),
        |parts, text| parts.displays.blanker_mut().set_sources(text),
    ),
    ConsoleSetting::new(
        &table::BLANK_DELAY,
        |state| state.displays.blanker().delay(),
        |parts, text| parts.displays.blanker_mut().set_delay(text),
    ),
    ConsoleSetting::new(
        &table::SAVER,
        |state| state.displays.blanker().saver(),
        |parts, text| parts.displays.blanker_mut().set_saver(text, parts.env.effects),
    ),
    ConsoleSetting::new(
        &table::KEYMAP,
        |state| state.seat.keymaps().current().into(),
        |parts, name| parts.seat.choose_keymap(&mut parts.env, name, parts.store.is_restoring()),
    ),
    ConsoleSetting::of_input(&table::KEY),
    ConsoleSetting::of_input(&table::STRINGS),
    ConsoleSetting::of_input(&table::CHORDS),
    ConsoleSetting::of_input(&table::REPEAT),
    ConsoleSetting::new(
        &table::STICKY,
        |state| show_switch(state.seat.input().is_sticky()),
        |parts, text| values::switch(text).map(|on| parts.seat.set_sticky(on)),
    ),
    ConsoleSetting::of_input(&table::KEYPAD),
    ConsoleSetting::new(
        &table::MOUSE_POINTER,
        |state| show_switch(state.seat.pointer().is_enabled()),
        |parts, text| values::switch(text).map(|on| parts.seat.enable_pointer(&mut parts.env, on)),
    ),
    ConsoleSetting::new(
        &table::MOUSE_CHAR,
        |state| show_or(state.seat.pointer().glyph(), "none"),
        set_mouse_char,
    ),
];

/// The focus is kept in the journal, since a switch has to be cheap. A new server is never blanked.
static UNSTORED: &[ConsoleSetting] = &[
    ConsoleSetting {
        topic: Some(Topic::Focus),
        ..ConsoleSetting::new(
            &table::ACTIVE,
            |state| show_or(state.seat.focus().active(), "none"),
            set_active,
        )
    },
    ConsoleSetting::new(
        &table::BLANKED,
        |state| show_switch(state.displays.blanker().is_blanked()),
        |parts, text| {
            values::switch(text).map(|on| parts.displays.blanker_mut().set_blanked(on, parts.env.effects))
        },
    ),
];

fn set_active(parts: &mut Parts<'_>, text: &str) -> Result<()> {
    let Parts { env, seat, .. } = parts;
    match text {
        "next" => seat.step(env, Direction::Forward, Requester::File),
        "previous" => seat.step(env, Direction::Backward, Requester::File),
        _ => seat.switch(env, values::unless("none", text, str::parse)?, Requester::File),
    }
}

fn set_log_screen(parts: &mut Parts<'_>, text: &str) -> Result<()> {
    let old = parts.env.screens.log();
    let target = text.parse()?;
    // What was read can be written back, even if that screen has been deleted since.
    if let LogTarget::Screen(screen) = target
        && target != old.target
        && !parts.store.is_restoring()
    {
        parts.env.screens.require(screen)?;
    }
    parts.env.screens.set_log(LogSettings { target, ..old });
    Ok(())
}

fn set_log_colors(parts: &mut Parts<'_>, text: &str) -> Result<()> {
    let old = parts.env.screens.log();
    parts.env.screens.set_log(LogSettings { style: values::style(text, old.style, Style::PLAIN)?, ..old });
    Ok(())
}

fn set_mouse_char(parts: &mut Parts<'_>, text: &str) -> Result<()> {
    parts.seat.pointer_mut().set_glyph(values::unless("none", text, values::parse)?, parts.env.effects);
    Ok(())
}
