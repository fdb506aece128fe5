//! The files of the whole console, and those of `keyboard/` and `mouse/`.

use alloc::boxed::Box;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use alloc::{format, vec};

use daemon::{Refusal, Result, value};
use syscall::EILSEQ;
use tem_input::{Event, MAX_KEYMAP_BYTES};
use tem_settings::Scope;
use tem_settings::Who::{All, Nobody, Root};

use super::console_streams::{self, inject};
use super::file::{Caller, File, Form, Listed, Opened, with_newline};
use super::rights::Rights;
use crate::buffer;
use crate::console::settings::ConsoleSetting;
use crate::console::{Parts, State, Topic};
use crate::screens::fonts;
use crate::screens::settings::{AUTOLOGIN, Field, LOGIN};
use crate::seat::MAX_SELECTION_BYTES;
use crate::values::{self, show_or};

/// The name that a layout gets when it is written straight to `keyboard/map`.
const CUSTOM_KEYMAP: &str = "custom";

type Get = fn(State<'_>, Caller) -> Result<Vec<u8>>;
type Set = fn(&mut Parts<'_>, &[u8]) -> Result<()>;

#[derive(Clone, Copy)]
pub(super) enum Kind {
    Setting(&'static ConsoleSetting),
    /// A report, a command or a document, and what its readers hear of.
    Other(Get, Set, Option<Topic>),
    Stream(fn(&mut Parts<'_>, Caller) -> Opened),
}

const UNREADABLE: Get = |_, _| Err(Refusal::UNSUPPORTED);
const UNWRITABLE: Set = |_, _| Err(Refusal::UNSUPPORTED);

const fn value(name: &'static str, rights: Rights, get: Get, set: Set) -> Listed<Kind> {
    Listed { name, rights, form: Form::Value, kind: Kind::Other(get, set, None) }
}

const fn watched(name: &'static str, rights: Rights, get: Get, set: Set, topic: Topic) -> Listed<Kind> {
    Listed { name, rights, form: Form::Value, kind: Kind::Other(get, set, Some(topic)) }
}

const fn stream(
    name: &'static str,
    rights: Rights,
    open: fn(&mut Parts<'_>, Caller) -> Opened,
) -> Listed<Kind> {
    Listed { name, rights, form: Form::Stream, kind: Kind::Stream(open) }
}

static CONSOLE_FILES: &[Listed<Kind>] = &[
    watched("screens", Rights::SHARED, list_screens, edit_screens, Topic::Focus),
    watched("logins", Rights::REPORT, list_logins, UNWRITABLE, Topic::Logins),
    value("status", Rights::REPORT, status, UNWRITABLE),
    value("font-list", Rights::REPORT, |state, _| Ok(with_newline(state.screens.fonts().list())), UNWRITABLE),
    value("font-edit", Rights::new(Nobody, Root), UNREADABLE, edit_font),
    stream("log", Rights::new(Nobody, Root), console_streams::log),
];

static KEYBOARD_FILES: &[Listed<Kind>] = &[
    Listed {
        form: Form::Document(MAX_KEYMAP_BYTES),
        ..value("map", Rights::new(All, Root), keymap, set_keymap)
    },
    stream("events", Rights::new(Nobody, Root), console_streams::key_events),
];

static MOUSE_FILES: &[Listed<Kind>] = &[
    Listed {
        form: Form::Document(MAX_SELECTION_BYTES),
        ..value("selection", Rights::new(Root, Root), selection, set_selection)
    },
    value("position", Rights::new(Root, Root), position, set_position),
    stream("events", Rights::new(Nobody, Root), console_streams::mouse_events),
    stream("packets", Rights::new(Root, Nobody), console_streams::packets),
];

/// Those in the directory of `scope`.
pub(super) fn files(scope: Scope) -> impl Iterator<Item = Listed<Kind>> {
    let others = match scope {
        Scope::Keyboard => KEYBOARD_FILES,
        Scope::Mouse => MOUSE_FILES,
        _ => CONSOLE_FILES,
    };
    let settings =
        ConsoleSetting::all().filter(move |entry| entry.setting.scope == scope).map(|entry| Listed {
            name: entry.setting.key,
            rights: Rights::of(entry.setting),
            form: Form::Value,
            kind: Kind::Setting(entry),
        });
    settings.chain(others.iter().copied())
}

pub(super) fn open(parts: &mut Parts<'_>, kind: Kind, caller: Caller) -> Opened {
    let topic = match kind {
        Kind::Stream(open) => return open(parts, caller),
        Kind::Setting(entry) => entry.topic,
        Kind::Other(_, _, topic) => topic,
    };
    if let Some(topic) = topic.filter(|_| caller.reads || !caller.writes) {
        parts.subscribers.add(caller.handle, topic);
    }
    Ok(Box::new(Value { kind, caller }))
}

struct Value {
    kind: Kind,
    caller: Caller,
}

impl File for Value {
    fn get(&self, state: State<'_>) -> Result<Vec<u8>> {
        match self.kind {
            Kind::Setting(entry) => Ok(with_newline(entry.get(state))),
            Kind::Other(get, ..) => get(state, self.caller),
            Kind::Stream(_) => Err(Refusal::UNSUPPORTED),
        }
    }

    fn set(&mut self, parts: &mut Parts<'_>, value: &[u8]) -> Result<()> {
        match self.kind {
            Kind::Setting(entry) => entry.set(parts, value),
            Kind::Other(_, set, _) => set(parts, value),
            Kind::Stream(_) => Err(Refusal::UNSUPPORTED),
        }
    }

    fn close(&mut self, parts: &mut Parts<'_>) {
        parts.subscribers.remove(self.caller.handle);
    }
}

fn list_screens(state: State<'_>, _: Caller) -> Result<Vec<u8>> {
    Ok(with_newline(values::lines(state.screens.iter().map(|screen| {
        let settings = screen.settings();
        let mode = show_or(settings.mode, "default");
        format!("{} {} {} {mode}", screen.id(), screen.layout().size, settings.emulation)
    }))))
}

fn list_logins(state: State<'_>, _: Caller) -> Result<Vec<u8>> {
    Ok(with_newline(values::lines(state.screens.iter().map(|screen| {
        format!("{} {} {}", screen.id(), LOGIN.get(screen.settings()), AUTOLOGIN.get(screen.settings()))
    }))))
}

/// `add N [SETTING=VALUE...]`, or `delete N [force] [quiet]`.
fn edit_screens(parts: &mut Parts<'_>, command: &[u8]) -> Result<()> {
    match value::text(command)?.split_whitespace().collect::<Vec<_>>()[..] {
        ["add", number, ref options @ ..] => parts.add_screen(number.parse()?, |settings| {
            options.iter().try_for_each(|option| {
                let (key, value) = option.split_once('=').unwrap_or_default();
                let field = Field::named(key).ok_or(Refusal::invalid("expected options such as emul=sun"))?;
                field.set(settings, value.as_bytes()).map_err(|refusal| refusal.about(key))
            })
        }),
        ["delete", number, ref flags @ ..] if flags.iter().all(|flag| ["force", "quiet"].contains(flag)) => {
            let screen = number.parse()?;
            parts.delete_screen(screen, flags.contains(&"force"))?;
            if !flags.contains(&"quiet") {
                parts.env.system.log(format_args!("screen {screen} deleted"));
            }
            Ok(())
        }
        _ => Err(Refusal::invalid("expected add N [mode=MODE] [emul=EMUL], or delete N [force] [quiet]")),
    }
}

fn status(state: State<'_>, caller: Caller) -> Result<Vec<u8>> {
    let mut lines = vec![
        format!("version: {}", env!("CARGO_PKG_VERSION")),
        format!("screens: {}", state.screens.iter().count()),
        format!("active: {}", show_or(state.seat.focus().active(), "none")),
        format!("heads: {}", state.displays.connected_heads()),
        format!("keyboard: {}", state.seat.source().unwrap_or("none")),
    ];
    // Each echo is a frame, so the count tells when keys are typed.
    if caller.is_root() {
        lines.push(format!("frames: {}", state.displays.frames_drawn()));
    }
    lines.push(format!("restored: {}", if state.store.has_restored() { "yes" } else { "no" }));
    Ok(with_newline(values::lines(lines)))
}

/// `delete NAME`, or `glyph NAME U+XXXX HEX`.
fn edit_font(parts: &mut Parts<'_>, command: &[u8]) -> Result<()> {
    match value::text(command)?.split_whitespace().collect::<Vec<_>>()[..] {
        ["delete", name] => parts.delete_font(name),
        ["glyph", name, code, ref rows @ ..] => {
            let old = parts.env.screens.fonts().get(name)?;
            parts.load_font(name, fonts::with_glyph(&old, code, &rows.concat())?)
        }
        _ => Err(Refusal::invalid("expected delete NAME, or glyph NAME U+XXXX HEX")),
    }
}

fn keymap(state: State<'_>, _: Caller) -> Result<Vec<u8>> {
    Ok(state.seat.input().keymap().to_string().into())
}

fn set_keymap(parts: &mut Parts<'_>, file: &[u8]) -> Result<()> {
    parts.load_keymap(CUSTOM_KEYMAP, file)?;
    parts.seat.use_keymap(CUSTOM_KEYMAP, parts.env.effects)
}

fn selection(state: State<'_>, _: Caller) -> Result<Vec<u8>> {
    buffer::copy(state.seat.selection().text().as_bytes())
}

fn set_selection(parts: &mut Parts<'_>, bytes: &[u8]) -> Result<()> {
    let text =
        String::from_utf8(buffer::copy(bytes)?).map_err(|_| Refusal::new(EILSEQ, "the text is not UTF-8"))?;
    parts.seat.selection_mut().set(text, None)
}

fn position(state: State<'_>, _: Caller) -> Result<Vec<u8>> {
    let position = state.seat.input().position();
    Ok(format!("{} {}\n", position.col, position.row).into())
}

fn set_position(parts: &mut Parts<'_>, cell: &[u8]) -> Result<()> {
    inject(parts, Event::parse_mouse(&format!("to {}", value::text(cell)?.replace('\n', " "))))
}
