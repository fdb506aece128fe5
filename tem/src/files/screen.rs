//! The directory of one screen.

use alloc::boxed::Box;
use alloc::vec::Vec;

use daemon::{Refusal, Result};
use tem_settings::Who::{All, Nobody, Owner, Root};
use tem_settings::{Setting, table};

use super::file::{File, Form, Listed, Opened, with_newline};
use super::rights::Rights;
use super::screen_streams::{self as streams, Dialect};
use super::screen_values as values;
use super::visit::Visit;
use crate::console::{Parts, State};
use crate::screens::settings::{FIELDS, Field, SCREEN_MAP_BYTES};
use crate::screens::{Screen, reports};

type Get = fn(State<'_>, Visit) -> Vec<u8>;
type Set = fn(&mut Parts<'_>, Visit, &[u8]) -> Result<()>;

#[derive(Clone, Copy)]
pub(super) enum Kind {
    Field(&'static Field),
    Value(Get, Set),
    /// A value whose readers hear when the screen's layout or emulation changes.
    Size,
    /// The screen's content, with an event for every change.
    Content(fn(&Screen) -> Result<Vec<u8>>),
    Tty(Dialect),
    /// Lends the screen for as long as it is open.
    Graphics,
    Other(fn(&mut Parts<'_>, Visit) -> Opened),
}

impl Kind {
    /// Whether even root's handle ends with the session.
    pub(super) fn ends_with_session(self) -> bool {
        matches!(self, Self::Graphics)
    }
}

const PRIVATE: Rights = Rights::new(Owner, Owner);
const PRIVATE_REPORT: Rights = Rights::new(Owner, Nobody);
const UNWRITABLE: Set = |_, _, _| Err(Refusal::UNSUPPORTED);

const fn file(name: &'static str, rights: Rights, form: Form, kind: Kind) -> Listed<Kind> {
    Listed { name, rights, form, kind }
}

const fn setting(setting: &'static Setting, kind: Kind) -> Listed<Kind> {
    file(setting.key, Rights::of(setting), Form::Value, kind)
}

pub(super) const GETTYS_TTY: Listed<Kind> = file("tty", PRIVATE, Form::Stream, Kind::Tty(Dialect::Getty));

/// These come before the plain fields of the settings, and stand in for two of them.
static FILES: &[Listed<Kind>] = &[
    file("tty", PRIVATE, Form::Stream, Kind::Tty(Dialect::Raw)),
    file("tty-crlf", PRIVATE, Form::Stream, Kind::Tty(Dialect::Bsd)),
    file("changes", PRIVATE_REPORT, Form::Stream, Kind::Other(streams::changes)),
    file("keys", Rights::new(Nobody, Root), Form::Stream, Kind::Other(streams::keys)),
    file("switch", PRIVATE, Form::Stream, Kind::Other(streams::switch)),
    file("scrollback", PRIVATE_REPORT, Form::LongReport, Kind::Other(streams::scrollback)),
    file("graphics", PRIVATE_REPORT, Form::Value, Kind::Graphics),
    file("search", Rights::new(Nobody, Owner), Form::Value, Kind::Other(values::search)),
    file("text", PRIVATE_REPORT, Form::Value, Kind::Content(reports::text)),
    file("dump", PRIVATE_REPORT, Form::Value, Kind::Content(reports::dump)),
    file("cells", PRIVATE_REPORT, Form::Value, Kind::Content(reports::cells)),
    file("status", Rights::REPORT, Form::Value, Kind::Value(values::status, UNWRITABLE)),
    file("term", Rights::REPORT, Form::Value, Kind::Value(values::term, UNWRITABLE)),
    file("owner", Rights::new(All, Root), Form::Value, Kind::Value(values::owner, values::set_owner)),
    setting(&table::SIZE, Kind::Size),
    setting(&table::FONT, Kind::Value(values::font, values::set_font)),
    setting(&table::HISTORY, Kind::Value(values::history, values::set_history)),
    setting(&table::VIEW, Kind::Value(values::view, values::set_view)),
    setting(&table::CONTROLS, Kind::Value(values::controls, values::set_controls)),
    setting(&table::LOCKS, Kind::Value(values::locks, values::set_locks)),
    Listed {
        form: Form::Document(SCREEN_MAP_BYTES),
        ..setting(&table::SCREENMAP, Kind::Value(values::screen_map, values::set_screen_map))
    },
];

pub(super) fn files() -> impl Iterator<Item = Listed<Kind>> {
    FILES.iter().copied().chain(FIELDS.iter().map(|field| setting(field.setting, Kind::Field(field))))
}

pub(super) fn open(parts: &mut Parts<'_>, kind: Kind, visit: Visit) -> Opened {
    match kind {
        Kind::Field(field) => Ok(Box::new(FieldFile { field, visit })),
        Kind::Value(get, set) => Ok(Box::new(Value { get, set, visit })),
        Kind::Size => values::size(parts, visit),
        Kind::Content(report) => values::content(parts, visit, report),
        Kind::Tty(dialect) => streams::tty(parts, visit, dialect),
        Kind::Graphics => values::graphics(parts, visit),
        Kind::Other(open) => open(parts, visit),
    }
}

struct FieldFile {
    field: &'static Field,
    visit: Visit,
}

impl File for FieldFile {
    fn get(&self, state: State<'_>) -> Result<Vec<u8>> {
        Ok(with_newline(self.field.get(self.visit.screen(state).settings())))
    }

    fn set(&mut self, parts: &mut Parts<'_>, value: &[u8]) -> Result<()> {
        self.visit.set_field(parts, self.field, value)
    }
}

struct Value {
    get: Get,
    set: Set,
    visit: Visit,
}

impl File for Value {
    fn get(&self, state: State<'_>) -> Result<Vec<u8>> {
        Ok((self.get)(state, self.visit))
    }

    fn set(&mut self, parts: &mut Parts<'_>, value: &[u8]) -> Result<()> {
        (self.set)(parts, self.visit, value)
    }
}
