//! The tree of files: what each path is, and who may open it.

mod console_files;
mod screen_files;
mod streams;

use alloc::collections::BTreeSet;
use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use daemon::{Entry, HandleId, Metadata, Node, Open, Refusal, Result, value};

pub(crate) use self::console_files::{lasting_settings, restore_setting};
use self::streams::Stream;
use crate::console::Console;
use crate::fonts::{self, Fonts};
use crate::screen::{ROOT, Screen};
use crate::settings::{self, FIELDS, Field};
use crate::system::System;
use crate::{buffer, refusals, search};

/// The name under which getty finds the screens.
pub(crate) const GETTY_SCHEME: &str = "fbcon";
const DIRECTORIES: [&str; 4] = ["fonts", "keymaps", "keyboard", "mouse"];

/// Who may do something, besides root.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Who {
    All,
    Owner,
    Root,
    /// Not even root.
    Nobody,
}

impl Who {
    /// The permission bits of these users. No file gives its owner one right and keeps the other for root.
    fn bits(self) -> u16 {
        match self {
            Self::All => 0o777,
            Self::Owner | Self::Root => 0o700,
            Self::Nobody => 0,
        }
    }
}

/// What a setting is written with, besides its value.
struct Writer<'a> {
    console: &'a mut Console,
    system: &'a mut dyn System,
    screen: usize,
    is_root: bool,
}

type Read<T> = fn(&Console, usize) -> T;
type Write<T> = fn(Writer<'_>, &T) -> Result<()>;

#[derive(Clone, Copy)]
enum Kind {
    /// Lines of text, to which a read adds the last newline.
    Setting(Read<String>, Write<str>),
    /// Bytes as they are, gathered up to a limit.
    Document(Read<Result<Vec<u8>>>, Write<[u8]>, usize),
    /// A screen's content, with an event for every change.
    Content(fn(&Screen) -> Result<Vec<u8>>),
    Field(&'static Field),
    Input(tem_input::Setting),
    Stream(Stream),
    /// Lends the screen for as long as it is open.
    Graphics,
    Search,
    Font,
    Keymap,
}

#[derive(Clone, Copy)]
struct File {
    name: &'static str,
    read: Who,
    write: Who,
    kind: Kind,
}

impl File {
    const fn setting(
        name: &'static str,
        (read, write): (Who, Who),
        get: Read<String>,
        set: Write<str>,
    ) -> Self {
        Self { name, read, write, kind: Kind::Setting(get, set) }
    }

    const fn report(name: &'static str, get: Read<String>) -> Self {
        Self::setting(name, (Who::All, Who::Nobody), get, |_, _| Err(Refusal::UNSUPPORTED))
    }

    const fn new(name: &'static str, (read, write): (Who, Who), kind: Kind) -> Self {
        Self { name, read, write, kind }
    }

    fn of_field(field: &'static Field) -> Self {
        let write = if field.name == "head" { Who::Root } else { Who::Owner };
        Self::new(field.name, (Who::All, write), Kind::Field(field))
    }
}

pub(crate) struct Handle {
    id: HandleId,
    file: File,
    /// 0 for a file of the whole console.
    screen: usize,
    uid: u32,
    reads: bool,
    /// Whether it was opened with a right that ends with the session.
    is_owners: bool,
    /// The console's epoch at the open.
    epoch: u64,
    /// The name of a font or layout.
    name: String,
    stream: streams::State,
    search: Option<search::Paused>,
}

impl Console {
    pub(crate) fn open(&mut self, system: &mut dyn System, request: &Open<'_>) -> Result<Node<Handle>> {
        if let Some(entries) = self.list(request) {
            return Ok(Node::Directory(entries));
        }
        let (screen, mut file, name) =
            self.resolve(request.scheme, request.path).ok_or(Refusal::NOT_FOUND)?;
        let is_root = request.uid == ROOT;
        let is_owner = self.screens.get(screen).is_some_and(|screen| screen.owner == request.uid);
        let allows = |who| who == Who::All || who != Who::Nobody && is_root || who == Who::Owner && is_owner;
        // An open for neither still gives events and holds the file, so it needs a right too.
        let reads = request.read || !request.write;
        if reads && !allows(file.read) || request.write && !allows(file.write) {
            return Err(Refusal::DENIED);
        }
        let is_owners =
            !is_root && (request.write || file.read != Who::All) || matches!(file.kind, Kind::Graphics);
        let mut font = None;
        if matches!(file.kind, Kind::Font) && !request.write {
            (file.kind, font) = (Kind::Stream(Stream::Font), Some(self.fonts.get(name)?));
        }
        let (id, epoch, name) = (request.id, self.epoch, name.into());
        let stream = streams::State::new(request.scheme == GETTY_SCHEME, font);
        let handle = Handle {
            id,
            file,
            screen,
            uid: request.uid,
            reads,
            is_owners,
            epoch,
            name,
            stream,
            search: None,
        };
        let limit = match file.kind {
            Kind::Font => Fonts::check_name(&handle.name).map(|()| tem_font::MAX_BYTES)?,
            Kind::Keymap if request.write => {
                self.keymaps.check_name(&handle.name).map(|()| tem_input::MAX_KEYMAP_BYTES)?
            }
            Kind::Keymap => self.keymaps.get(&handle.name).map(|_| 0)?,
            Kind::Document(.., limit) => limit,
            _ => 0,
        };
        self.attach(system, &handle)?;
        Ok(match file.kind {
            Kind::Stream(_) => Node::Stream(handle),
            Kind::Document(..) | Kind::Font | Kind::Keymap => Node::Document { handle, limit },
            _ => Node::Setting(handle),
        })
    }

    pub(crate) fn describe(&self, scheme: &str, path: &str) -> Option<Metadata> {
        let (screen, File { read, write, kind, .. }, name) = self.resolve(scheme, path)?;
        let owner = self.screens.get(screen).filter(|_| read == Who::Owner || write == Who::Owner);
        let permissions = read.bits() & 0o444 | write.bits() & 0o222;
        let metadata = match kind {
            Kind::Font if self.fonts.get(name).is_err() => return None,
            Kind::Keymap if self.keymaps.get(name).is_err() => return None,
            // Those that are built in cannot be replaced.
            Kind::Font if Fonts::check_name(name).is_err() => Metadata::value(0o444),
            Kind::Keymap if self.keymaps.check_name(name).is_err() => Metadata::value(0o444),
            // It has an end, like any report.
            Kind::Stream(Stream::Scrollback) => Metadata::value(permissions),
            Kind::Stream(_) => Metadata::stream(permissions),
            _ => Metadata::value(permissions),
        };
        Some(metadata.owned_by(owner.map_or(ROOT, |screen| screen.owner)))
    }

    fn screen_named(&self, name: &str) -> Option<usize> {
        let is_plain = name.starts_with(|first| ('1'..='9').contains(&first));
        let numbered = name.parse().ok().filter(|&number| is_plain && self.screens.get(number).is_some());
        numbered.or(self.focus.active.filter(|_| name == "current"))
    }

    fn list(&self, request: &Open<'_>) -> Option<Vec<Entry>> {
        let numbers = || self.screens.numbers().map(|number| number.to_string());
        let under = |directory: &'static str| {
            let names = console_files::all().filter_map(move |file| file.name.strip_prefix(directory));
            sorted(names.filter(|name| !name.contains('/')))
        };
        Some(match request.path {
            "" if request.scheme == GETTY_SCHEME => numbers().map(Entry::file).collect(),
            _ if request.scheme == GETTY_SCHEME => return None,
            "" => {
                let current = self.focus.active.map(|_| "current");
                let directories = numbers().chain(current.into_iter().chain(DIRECTORIES).map(String::from));
                directories.map(Entry::directory).chain(under("")).collect()
            }
            "fonts" => self.fonts.all().map(|font| Entry::file(font.name())).collect(),
            "keymaps" => self.keymaps.names().into_iter().map(Entry::file).collect(),
            "keyboard" => under("keyboard/"),
            "mouse" => under("mouse/"),
            screen => {
                self.screen_named(screen)?;
                let names = screen_files::FILES.iter().map(|file| file.name);
                sorted(names.chain(FIELDS.iter().map(|field| field.name)))
            }
        })
    }

    /// The screen, the file and the name of a font or layout that a path comes to.
    fn resolve<'a>(&self, scheme: &str, path: &'a str) -> Option<(usize, File, &'a str)> {
        let (directory, name) = match scheme {
            GETTY_SCHEME => (path, "tty"),
            _ => path.split_once('/').unwrap_or_default(),
        };
        let shared = (Who::All, Who::Root);
        match (directory, self.screen_named(directory)) {
            (_, Some(screen)) => {
                let file = screen_files::FILES.iter().find(|file| file.name == name).copied();
                Some((screen, file.or_else(|| settings::field(name).map(File::of_field))?, ""))
            }
            _ if scheme == GETTY_SCHEME => None,
            ("fonts", _) => Some((0, File::new("fonts", shared, Kind::Font), name)),
            ("keymaps", _) => Some((0, File::new("keymaps", shared, Kind::Keymap), name)),
            _ => Some((0, *console_files::all().find(|file| file.name == path)?, "")),
        }
    }

    /// Whether the screen that a handle was opened on, and the right to it, are still there.
    #[inline]
    fn check(&self, handle: &Handle) -> Result<()> {
        let began = self
            .screens
            .get(handle.screen)
            .map(|screen| if handle.is_owners { screen.session } else { screen.born });
        if handle.screen == 0 || began.is_some_and(|epoch| epoch <= handle.epoch) {
            Ok(())
        } else {
            Err(refusals::revoked())
        }
    }

    pub(crate) fn get(&mut self, handle: &Handle) -> Result<Vec<u8>> {
        self.check(handle)?;
        let line = |text: String| if text.is_empty() { Vec::new() } else { (text + "\n").into() };
        match handle.file.kind {
            Kind::Setting(get, _) => Ok(line(get(self, handle.screen))),
            Kind::Field(field) => Ok(line((field.get)(&self.screens[handle.screen].settings))),
            Kind::Document(get, ..) => get(self, handle.screen),
            Kind::Content(get) => get(&self.screens[handle.screen]),
            Kind::Input(setting) => Ok(self.input.read(setting).into()),
            Kind::Graphics => Ok(line(self.frame_paths(handle.screen))),
            Kind::Font => buffer::copy(self.fonts.get(&handle.name)?.font().bytes()),
            Kind::Keymap => Ok(self.keymaps.get(&handle.name)?.to_string().into()),
            Kind::Search | Kind::Stream(_) => Err(Refusal::UNSUPPORTED),
        }
    }

    pub(crate) fn set(&mut self, system: &mut dyn System, handle: &mut Handle, value: &[u8]) -> Result<()> {
        self.check(handle)?;
        let (screen, is_root) = (handle.screen, handle.uid == ROOT);
        match handle.file.kind {
            Kind::Setting(_, set) => {
                set(Writer { console: self, system, screen, is_root }, value::text(value)?)
            }
            Kind::Document(_, set, _) => set(Writer { console: self, system, screen, is_root }, value),
            Kind::Field(field) => {
                self.configure(system, screen, is_root, |settings| (field.set)(settings, value::text(value)?))
            }
            Kind::Input(setting) => self.set_input(system, setting, value),
            Kind::Search => self.search(system, screen, value::text(value)?, (handle.id, &mut handle.search)),
            Kind::Font => self.load_font(system, &handle.name, fonts::parse(value)?),
            Kind::Keymap if value.trim_ascii() == b"delete" => self.delete_keymap(system, &handle.name),
            Kind::Keymap => self.load_keymap(system, &handle.name, value),
            Kind::Content(_) | Kind::Graphics | Kind::Stream(_) => Err(Refusal::UNSUPPORTED),
        }?;
        // The focus is kept in the journal, since a switch has to be cheap.
        if screen == 0 && handle.file.name != "active" {
            self.save_console(system);
        }
        Ok(())
    }
}

fn sorted<'a>(names: impl Iterator<Item = &'a str>) -> Vec<Entry> {
    names.collect::<BTreeSet<_>>().into_iter().map(Entry::file).collect()
}

impl Handle {
    /// Whether the start of a document is all of it.
    pub(crate) fn is_complete(&self, so_far: &[u8]) -> bool {
        match self.file.kind {
            Kind::Font => fonts::is_complete(so_far),
            _ => false,
        }
    }

    /// The path of a screen's file, by the screen's number however it was opened.
    pub(crate) fn path(&self) -> Option<String> {
        (self.screen != 0).then(|| format!("/scheme/tem/{}/{}", self.screen, self.file.name))
    }
}
