//! The tree of files: what each path is, and the requests to a file that is open.

mod console;
mod console_streams;
mod defaults;
mod file;
mod library;
mod paths;
mod rights;
mod screen;
mod screen_streams;
mod screen_values;
mod visit;

use alloc::boxed::Box;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use daemon::{EventFlags, HandleId, Metadata, Node, Open, Refusal, Result};
use tem_settings::Who;

use self::file::{Caller, File, Form};
pub(crate) use self::paths::GETTY_SCHEME;
use self::paths::Target;
use self::visit::Visit;
use crate::console::{Console, State};
use crate::numbers::ScreenId;
use crate::refusals;
use crate::screens::Screen;
use crate::system::{ROOT, System};

pub(crate) struct OpenFile {
    handle: HandleId,
    file: Box<dyn File>,
    tie: Option<Tie>,
}

/// What ties an open file to a screen, and makes it void when that or its session ends.
struct Tie {
    screen: ScreenId,
    name: &'static str,
    /// The screens' epoch at the open.
    epoch: u64,
    /// Whether it was opened with a right that ends with the session.
    is_owners: bool,
}

pub(crate) fn open(
    console: &mut Console,
    system: &mut dyn System,
    request: &Open<'_>,
) -> Result<Node<OpenFile>> {
    let state = console.state();
    if let Some(entries) = paths::list(state, request.scheme, request.path) {
        return Ok(Node::Directory(entries));
    }
    let target = paths::resolve(state, request.scheme, request.path).ok_or(Refusal::NOT_FOUND)?;
    let (rights, mut form) = target.nature();
    rights.check(request, target.screen().map(|screen| state.screens[screen].owner()))?;
    let caller = Caller { handle: request.id, uid: request.uid, reads: request.read, writes: request.write };
    let mut tie = None;
    let file = console.change(system, |parts| match target {
        Target::Screen(screen, listed) => {
            let is_private = caller.writes || rights.read != Who::All;
            let is_owners = is_private && !caller.is_root() || listed.kind.ends_with_session();
            tie = Some(Tie { screen, name: listed.name, epoch: parts.env.screens.epoch(), is_owners });
            screen::open(parts, listed.kind, Visit { screen, caller, is_owners })
        }
        Target::Console(listed) => console::open(parts, listed.kind, caller),
        Target::Default(listed) => Ok(Box::new(listed.kind) as Box<dyn File>),
        Target::Font(name) if !caller.writes => {
            form = Form::LongReport;
            library::read_font(parts.state(), name)
        }
        Target::Font(name) => library::write_font(name),
        Target::Keymap(name) => library::open_keymap(parts.state(), name, caller),
    })?;
    let handle = OpenFile { handle: request.id, file, tie };
    Ok(match form {
        Form::Value => Node::Setting(handle),
        Form::Document(limit) => Node::Document { handle, limit },
        Form::Stream | Form::LongReport => Node::Stream(handle),
    })
}

pub(crate) fn describe(state: State<'_>, scheme: &str, path: &str) -> Option<Metadata> {
    let target = paths::resolve(state, scheme, path)?;
    let (mut rights, form) = target.nature();
    let is_replaceable = match target {
        Target::Font(name) => library::is_font_replaceable(state, name)?,
        Target::Keymap(name) => library::is_keymap_replaceable(state, name)?,
        _ => true,
    };
    if !is_replaceable {
        rights.write = Who::Nobody;
    }
    let metadata = match form {
        Form::Stream => Metadata::stream(rights.permissions()),
        _ => Metadata::value(rights.permissions()),
    };
    let owned = target.screen().filter(|_| rights.involve_owner());
    Some(metadata.owned_by(owned.map_or(ROOT, |screen| state.screens[screen].owner())))
}

impl OpenFile {
    /// Refuses a file whose screen, or the right to that, is no longer there.
    #[inline]
    fn check(&self, state: State<'_>) -> Result<()> {
        let Some(tie) = &self.tie else { return Ok(()) };
        let honours = |screen: &Screen| screen.honours(tie.epoch, tie.is_owners);
        if state.screens.get(tie.screen).is_some_and(honours) { Ok(()) } else { Err(refusals::revoked()) }
    }

    pub(crate) fn get(&self, console: &Console) -> Result<Vec<u8>> {
        self.check(console.state())?;
        self.file.get(console.state())
    }

    pub(crate) fn set(&mut self, console: &mut Console, system: &mut dyn System, value: &[u8]) -> Result<()> {
        self.check(console.state())?;
        console.change(system, |parts| self.file.set(parts, value))
    }

    pub(crate) fn is_complete(&self, so_far: &[u8]) -> bool {
        self.file.is_complete(so_far)
    }

    pub(crate) fn ready(&self, console: &Console) -> EventFlags {
        let state = console.state();
        let mut flags = EventFlags::EVENT_WRITE;
        flags.set(EventFlags::EVENT_READ, self.check(state).is_err() || self.file.has_data(state));
        flags
    }

    pub(crate) fn read(
        &mut self,
        console: &mut Console,
        system: &mut dyn System,
        buffer: &mut [u8],
    ) -> Result<usize> {
        self.check(console.state())?;
        if buffer.is_empty() {
            return Ok(0);
        }
        if !self.file.has_data(console.state()) {
            return Err(Refusal::WAIT);
        }
        console.change(system, |parts| self.file.read(parts, buffer))
    }

    #[inline]
    pub(crate) fn write(
        &mut self,
        console: &mut Console,
        system: &mut dyn System,
        bytes: &[u8],
    ) -> Result<usize> {
        self.check(console.state())?;
        console.change(system, |parts| self.file.write(parts, bytes))
    }

    #[inline]
    pub(crate) fn sync(&mut self, console: &mut Console, system: &mut dyn System) -> Result<()> {
        self.check(console.state())?;
        console.change(system, |parts| {
            self.file.sync(parts);
            parts.flush(self.handle)
        })
    }

    pub(crate) fn call(
        &mut self,
        console: &mut Console,
        system: &mut dyn System,
        words: [u64; 3],
    ) -> Result<usize> {
        self.check(console.state())?;
        console.change(system, |parts| self.file.call(parts, words))
    }

    pub(crate) fn close(mut self, console: &mut Console, system: &mut dyn System) {
        if self.check(console.state()).is_ok() {
            console.change(system, |parts| self.file.close(parts));
        }
    }

    /// The path of a screen's file, by the screen's number however it was opened.
    pub(crate) fn path(&self) -> Option<String> {
        self.tie.as_ref().map(|tie| format!("/scheme/tem/{}/{}", tie.screen, tie.name))
    }
}
