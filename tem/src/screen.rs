//! One screen: its terminal, its settings and who has it open.

use alloc::vec::Vec;

use daemon::{EventFlags, HandleId, Result};
use tem_core::{Host, Size, Terminal};
use tem_font::cp437;

use crate::checkpoints::Checkpoint;
use crate::focus::Arbiter;
use crate::input_queue::{InputQueue, MAX_REPLY_BYTES};
use crate::layout::Layout;
use crate::refusals;
use crate::settings::Settings;
use crate::system::System;

pub(crate) const ROOT: u32 = 0;

pub(crate) struct Screen {
    /// Of the least size until the screen is `used`.
    pub(crate) terminal: Terminal<'static>,
    pub(crate) used: bool,
    pub(crate) settings: Settings,
    /// The settings without the owner's changes, to which the end of a session returns.
    pub(crate) baseline: Settings,
    /// The size that a program asked for with an escape sequence.
    pub(crate) requested: Option<Size>,
    pub(crate) layout: Layout,
    pub(crate) owner: u32,
    /// The user who holds `graphics`.
    pub(crate) borrower: Option<u32>,
    /// The epochs in which the screen and its session began. Older handles are void.
    pub(crate) born: u64,
    pub(crate) session: u64,
    pub(crate) input: InputQueue,
    /// Counts what may have changed the text or the cursor.
    pub(crate) changes: u64,
    pub(crate) ttys: Vec<HandleId>,
    pub(crate) text_watchers: Vec<HandleId>,
    pub(crate) size_watchers: Vec<HandleId>,
    /// Those that the end of the session makes void.
    pub(crate) owners_handles: Vec<HandleId>,
    pub(crate) arbiter: Option<Arbiter>,
    pub(crate) checkpoint: Checkpoint,
}

/// What output did besides changing cells.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Effects {
    pub(crate) replied: bool,
    pub(crate) bell: bool,
    pub(crate) reset: bool,
    /// The [`width_bit`] of each width that the program has changed to.
    pub(crate) widths: u8,
}

/// Stands for a width that programs can ask for; 0 for any other.
pub(crate) fn width_bit(size: Size) -> u8 {
    match size.cols {
        80 => 1,
        132 => 2,
        _ => 0,
    }
}

struct Listener<'a> {
    /// Absent while the program leaves earlier replies unread.
    input: Option<&'a mut InputQueue>,
    requested: &'a mut Option<Size>,
    can_show: &'a dyn Fn(Size) -> bool,
    effects: Effects,
}

impl Host for Listener<'_> {
    fn reply(&mut self, bytes: &[u8]) {
        self.effects.replied |= self.input.as_mut().is_some_and(|input| input.push(bytes));
    }

    fn bell(&mut self) {
        self.effects.bell = true;
    }

    fn reset(&mut self) {
        self.effects.reset = true;
        *self.requested = None;
    }

    fn allow_resize(&mut self, wanted: Size) -> bool {
        let allowed = width_bit(wanted) != 0 && (self.can_show)(wanted);
        if allowed {
            *self.requested = Some(wanted);
            self.effects.widths |= width_bit(wanted);
        }
        allowed
    }
}

impl Screen {
    pub(crate) fn new(settings: Settings, layout: Layout, epoch: u64) -> Result<Self> {
        Ok(Self {
            terminal: Terminal::new(Size::MIN, settings.emulation).map_err(refusals::of_terminal)?,
            used: false,
            baseline: settings.clone(),
            settings,
            requested: None,
            layout,
            owner: ROOT,
            borrower: None,
            born: epoch,
            session: epoch,
            input: InputQueue::default(),
            changes: 1,
            ttys: Vec::new(),
            text_watchers: Vec::new(),
            size_watchers: Vec::new(),
            owners_handles: Vec::new(),
            arbiter: None,
            checkpoint: Checkpoint::default(),
        })
    }

    /// Gives the screen its cells.
    pub(crate) fn start_using(&mut self) -> Result<()> {
        let mut terminal =
            Terminal::new(self.layout.size, self.settings.emulation).map_err(refusals::of_terminal)?;
        configure(&mut terminal, &self.settings, &self.layout).map_err(refusals::of_terminal)?;
        (self.terminal, self.used) = (terminal, true);
        Ok(())
    }

    /// Takes on other settings, or fails and keeps the old ones.
    pub(crate) fn adopt(&mut self, settings: Settings, layout: Layout) -> Result<()> {
        if self.used
            && let Err(error) = configure(&mut self.terminal, &settings, &layout)
        {
            // Memory is short, so this may fail too; then some cells do not show, and none is lost.
            let _ = configure(&mut self.terminal, &self.settings, &self.layout);
            return Err(refusals::of_terminal(error));
        }
        (self.settings, self.layout) = (settings, layout);
        Ok(())
    }

    /// Runs a program's output through the emulator. `can_show` says whether it may have a size that it asks for.
    #[inline]
    pub(crate) fn write(&mut self, bytes: &[u8], can_show: impl Fn(&Settings, Size) -> bool) -> Effects {
        let mut listener = Listener {
            input: Some(&mut self.input).filter(|input| input.len() < MAX_REPLY_BYTES),
            requested: &mut self.requested,
            can_show: &|size| can_show(&self.settings, size),
            effects: Effects::default(),
        };
        self.terminal.write(bytes, &mut listener);
        listener.effects
    }

    pub(crate) fn wake_readers(&self, system: &mut dyn System) {
        wake_all(system, &self.ttys);
    }

    /// Drops the owner's handles from the lists, so that they hear of nothing more.
    pub(crate) fn dismiss_owner(&mut self) {
        let void = core::mem::take(&mut self.owners_handles);
        for list in [&mut self.ttys, &mut self.text_watchers, &mut self.size_watchers] {
            list.retain(|handle| !void.contains(handle));
        }
        self.arbiter.take_if(|arbiter| void.contains(&arbiter.handle));
    }

    /// Lets every client that waits on the screen look again.
    pub(crate) fn wake_everyone(&self, system: &mut dyn System) {
        let watchers = self.ttys.iter().chain(&self.text_watchers).chain(&self.size_watchers);
        for &handle in watchers.chain(self.arbiter.as_ref().map(|arbiter| &arbiter.handle)) {
            system.wake(handle, EventFlags::EVENT_READ);
        }
    }
}

pub(crate) fn wake_all(system: &mut dyn System, handles: &[HandleId]) {
    handles.iter().for_each(|&handle| system.wake(handle, EventFlags::EVENT_READ));
}

/// What cannot be undone comes after all that can fail.
fn configure(terminal: &mut Terminal, settings: &Settings, layout: &Layout) -> Result<(), tem_core::Error> {
    let map = settings.screen_map.as_ref().map(|map| map.map(|glyph| character(glyph, layout)));
    if terminal.screen_map() != map.as_ref() {
        terminal.set_screen_map(map.as_ref())?;
    }
    if terminal.has_labels() != settings.labels {
        terminal.set_labels(settings.labels)?;
    }
    if terminal.history_limit() < settings.history {
        terminal.set_history_limit(settings.history)?;
    }
    if terminal.size() != layout.size {
        terminal.resize(layout.size)?;
    }
    if terminal.history_limit() > settings.history {
        terminal.set_history_limit(settings.history)?;
    }
    if terminal.emulation() != settings.emulation {
        terminal.set_emulation(settings.emulation);
    }
    terminal.set_defaults(settings.defaults);
    Ok(())
}

/// What a screen map means by a glyph's number: the built-in fonts count as a PC's own.
fn character(glyph: u8, layout: &Layout) -> char {
    let direct = char::from_u32(u32::from(cp437::DIRECT) + u32::from(glyph));
    let is_ascii = (b' '..=b'~').contains(&glyph);
    direct.filter(|_| !is_ascii && !layout.font.is_builtin()).unwrap_or(if glyph == 0 {
        ' '
    } else {
        cp437::decode(glyph)
    })
}
