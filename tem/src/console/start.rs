//! The console's own checkpoint, and starting from it.

use alloc::format;
use alloc::string::ToString;

use daemon::{Refusal, Result, value};
use tem_input::Keymap;

use super::settings::STORED;
use super::{Console, Parts, State};
use crate::effects::Effect;
use crate::numbers::{HeadId, Numbered, ScreenId};
use crate::screens::{Offers, SavedScreen, fonts};
use crate::store::{Entries, Item, Memory, read_entries, restore_setting};
use crate::system::System;
use crate::{refusals, values};

const TEMPLATE: &str = "template.";

/// In the order in which [`restore_entry`] needs them.
pub(super) fn checkpoint(state: State<'_>) -> Entries {
    let mut entries = Entries::new();
    for head in HeadId::all() {
        if let Some(mode) = state.displays.offer(head).default {
            entries.add("head", format!("{head} {mode}"));
        }
    }
    state.screens.fonts().loaded().for_each(|font| entries.add("font", font.name()));
    state.seat.keymaps().loaded_names().for_each(|name| entries.add("layout", name));
    state.screens.iter().for_each(|screen| entries.add("screen", screen.id().to_string()));
    let template = state.screens.template();
    entries.add_settings(TEMPLATE, &template.settings);
    entries.add("template-locks", template.locks.to_string());
    entries.add("template-controls", values::show_switch(template.controls));
    STORED.iter().for_each(|stored| entries.add(&stored.setting.name(), stored.get(state)));
    entries
}

fn restore_entry(parts: &mut Parts<'_>, name: &str, stored: &[u8]) -> Result<()> {
    if let Some(key) = name.strip_prefix(TEMPLATE) {
        return parts.configure_template(|template| restore_setting(&mut template.settings, key, stored));
    }
    let text = value::text(stored)?;
    let env = &mut parts.env;
    match name {
        "head" => {
            let (head, mode) = text.split_once(' ').unwrap_or_default();
            parts.displays.set_default_mode(head.parse()?, values::parse(mode)?, env.effects);
            Ok(())
        }
        "font" => {
            env.screens.load_font(text, fonts::parse(&Item::Font(text).load(env.system)?)?, env.effects)
        }
        "layout" => {
            let keymap = Keymap::parse(&Item::Keymap(text).load(env.system)?).map_err(refusals::of_input)?;
            parts.seat.load_keymap(text, keymap, env.effects)
        }
        "screen" => {
            let screen = text.parse()?;
            // Should its state be unreadable, the screen is at least there.
            env.screens.restore(screen, SavedScreen::default(), parts.displays)?;
            env.screens.restore(screen, parts.store.load_screen(env.system, screen)?, parts.displays)
        }
        "template-locks" => parts.configure_template(|template| template.set_locks(stored)),
        "template-controls" => parts.configure_template(|template| template.set_controls(stored)),
        _ => {
            let stored =
                STORED.iter().find(|stored| stored.setting.name() == name).ok_or(Refusal::NOT_FOUND)?;
            let reset = stored.setting.reset.unwrap_or_default();
            stored.set(parts, format!("{reset}\n{text}").trim().as_bytes())
        }
    }
}

/// The console as the last server left it in `memory` and in the store, or else a new one.
pub(crate) fn start(system: &mut dyn System, memory: Memory) -> Result<Console> {
    let mut console = Console::new(memory);
    console.change(system, take_over)?;
    console.settle(system);
    console.store.end_attempt();
    Ok(console)
}

fn take_over(parts: &mut Parts<'_>) -> Result<()> {
    let stored = parts.store.begin_attempt(parts.env.system)?;
    for (name, value) in read_entries(&stored) {
        if let Err(refusal) = restore_entry(parts, name, value) {
            parts.env.system.log(format_args!("cannot restore the {name}: {refusal}"));
        }
    }
    // No screen may be fitted or stored before it has its journal, and the first frame shows all anyway.
    parts.env.effects.clear();
    parts.store.replay(parts.env.system, parts.env.screens, parts.displays)?;
    if parts.store.has_restored() {
        resume(parts);
    } else {
        add_standard_screens(parts)?;
    }
    let Parts { env, seat, displays, store, .. } = parts;
    let focus = store.focus().filter(|&screen| env.screens.get(screen).is_some());
    displays.connect_all(env);
    store.replace_journal(env.system, env.screens);
    env.screens.refit_all(*displays, env.effects);
    if let Some(screen) = focus {
        env.screens[screen].make_cells(env.effects)?;
    }
    displays.place_screens(env, focus);
    seat.start(env, focus);
    env.effects.push(Effect::SaveConsole);
    Ok(())
}

/// Goes on with what the last server was in the middle of.
fn resume(parts: &mut Parts<'_>) {
    let now = parts.env.system.now();
    for screen in parts.env.screens.ids().iter() {
        if let Some(type_ahead) = parts.store.type_ahead(screen) {
            parts.env.screens.expect_reader(screen, type_ahead, now);
        }
        parts.release_held(screen);
    }
    parts.displays.blanker_mut().set_blanked(false, parts.env.effects);
}

fn add_standard_screens(parts: &mut Parts<'_>) -> Result<()> {
    for screen in ScreenId::all().take_while(|&screen| screen <= ScreenId::LAST_STANDARD) {
        parts.env.screens.restore(screen, SavedScreen::default(), parts.displays)?;
        parts.store.save_locks(&parts.env.screens[screen]);
        parts.store.save_type_ahead(screen, None);
        if parts.store.has_leftovers() {
            parts.env.effects.push(Effect::SaveScreen(screen));
        }
    }
    parts.store.save_focus(Some(ScreenId::FIRST));
    Ok(())
}
