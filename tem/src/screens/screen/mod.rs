//! One screen: its terminal, its settings and its owner.

mod input;
mod output;
mod view;

use alloc::format;
use alloc::vec::Vec;

use daemon::{Refusal, Result};
use syscall::EPERM;
use tem_core::{Size, Terminal};
use tem_input::Locks;
use visual_io::Mode;

pub(crate) use self::output::{Held, Widths};
use super::clients::{Clients, Interest};
use super::input_queue::InputQueue;
use super::layout::Layout;
use super::settings::Settings;
use crate::effects::{Effect, Effects};
use crate::numbers::ScreenId;
use crate::refusals;

/// Each line costs the console and its supervisor memory.
const MAX_USER_HISTORY_LINES: usize = 50_000;

/// All that decides how a screen is set up.
#[derive(Clone, Default)]
pub(crate) struct Choices {
    pub(crate) settings: Settings,
    /// The settings without the owner's changes, to which the end of a session returns.
    pub(crate) baseline: Settings,
    /// The size that a program asked for with an escape sequence.
    pub(crate) requested: Option<Size>,
}

impl Choices {
    pub(crate) fn new(settings: Settings) -> Self {
        Self { baseline: settings.clone(), settings, requested: None }
    }

    /// These choices after a change of the settings. Root's changes outlast the session.
    pub(crate) fn changed(
        &self,
        by_root: bool,
        change: impl Fn(&mut Settings) -> Result<()>,
    ) -> Result<Self> {
        let mut new = self.clone();
        change(&mut new.settings)?;
        if by_root {
            change(&mut new.baseline)?;
        } else if new.settings.history > self.settings.history.max(MAX_USER_HISTORY_LINES) {
            let reason = format!("only root may keep more than {MAX_USER_HISTORY_LINES} lines");
            return Err(Refusal::new(EPERM, reason));
        }
        // Whoever chooses a size overrules the program that asked for one.
        if new.settings.mode != self.settings.mode || new.settings.geometry != self.settings.geometry {
            new.requested = None;
        }
        Ok(new)
    }
}

/// A screen as the last server left it.
#[derive(Default)]
pub(crate) struct SavedScreen {
    pub(crate) choices: Choices,
    pub(crate) owner: u32,
    pub(crate) locks: Locks,
    pub(crate) terminal: Option<Terminal<'static>>,
    pub(crate) held: Vec<Held>,
}

pub(crate) struct Screen {
    id: ScreenId,
    /// Of the least size until the screen `has_cells`.
    terminal: Terminal<'static>,
    has_cells: bool,
    choices: Choices,
    layout: Layout,
    locks: Locks,
    /// Output that waits for Scroll Lock to end, and the memory that it takes.
    held: Vec<Held>,
    held_bytes: usize,
    owner: u32,
    /// The epochs in which the screen and its session began. Older handles are void.
    born: u64,
    session: u64,
    clients: Clients,
    input: InputQueue,
    /// A program was reading the screen when the last server died, and has yet to open it again.
    expects_reader: bool,
    /// Counts what may have changed the text or the cursor.
    changes: u64,
}

impl Screen {
    pub(super) fn new(id: ScreenId, saved: SavedScreen, mut layout: Layout, epoch: u64) -> Result<Self> {
        let SavedScreen { choices, owner, locks, terminal, held } = saved;
        let has_cells = terminal.is_some();
        let terminal = match terminal {
            Some(terminal) => {
                layout.size = terminal.size();
                terminal
            }
            None => Terminal::new(Size::MIN, choices.settings.emulation).map_err(refusals::of_terminal)?,
        };
        Ok(Self {
            id,
            terminal,
            has_cells,
            choices,
            layout,
            locks,
            held_bytes: held.iter().map(Held::cost).sum(),
            held,
            owner,
            born: epoch,
            session: epoch,
            clients: Clients::default(),
            input: InputQueue::default(),
            expects_reader: false,
            changes: 1,
        })
    }

    pub(crate) fn id(&self) -> ScreenId {
        self.id
    }

    #[inline]
    pub(crate) fn terminal(&self) -> &Terminal<'static> {
        &self.terminal
    }

    #[inline]
    pub(crate) fn has_cells(&self) -> bool {
        self.has_cells
    }

    pub(crate) fn choices(&self) -> &Choices {
        &self.choices
    }

    #[inline]
    pub(crate) fn settings(&self) -> &Settings {
        &self.choices.settings
    }

    #[inline]
    pub(crate) fn layout(&self) -> &Layout {
        &self.layout
    }

    pub(crate) fn owner(&self) -> u32 {
        self.owner
    }

    pub(crate) fn changes(&self) -> u64 {
        self.changes
    }

    /// Whether a handle that was opened in `epoch` is still good.
    #[inline]
    pub(crate) fn honours(&self, epoch: u64, is_owners: bool) -> bool {
        epoch >= if is_owners { self.session } else { self.born }
    }

    /// Gives the screen its cells, if it has none yet.
    #[inline]
    pub(crate) fn make_cells(&mut self, effects: &mut Effects) -> Result<()> {
        if !self.has_cells {
            let settings = self.settings();
            let mut terminal =
                Terminal::new(self.layout.size, settings.emulation).map_err(refusals::of_terminal)?;
            configure(&mut terminal, settings, &self.layout).map_err(refusals::of_terminal)?;
            self.terminal = terminal;
            self.has_cells = true;
            effects.push(Effect::SaveScreen(self.id));
        }
        Ok(())
    }

    /// Takes on other choices with their layout, or fails and keeps the old ones.
    pub(super) fn adopt(&mut self, choices: Choices, layout: Layout, effects: &mut Effects) -> Result<()> {
        // The journal replays only what programs do to the terminal.
        // A program that changes the width, and so the font, must not cause a checkpoint each time.
        let follows_program = layout.size != self.layout.size && layout.size == self.terminal.size();
        let alters_terminal =
            !(self.terminal_fits(&layout) || follows_program) || choices.settings.screen_map.is_some();
        if self.has_cells
            && let Err(error) = configure(&mut self.terminal, &choices.settings, &layout)
        {
            // Memory is short, so this may fail too; then some cells do not show, and none is lost.
            let _ = configure(&mut self.terminal, &self.choices.settings, &self.layout);
            return Err(refusals::of_terminal(error));
        }
        let old = core::mem::replace(&mut self.choices, choices);
        let new = &self.choices;
        let is_changed =
            old.settings != new.settings || old.baseline != new.baseline || old.requested != new.requested;
        if is_changed || alters_terminal && self.has_cells {
            effects.push(Effect::SaveScreen(self.id));
        }
        if old.settings.head != new.settings.head {
            effects.push(Effect::ScreenMoved(self.id, old.settings.head));
        }
        if old.settings.login != new.settings.login || old.settings.autologin != new.settings.autologin {
            effects.push(Effect::LoginChanged);
        }
        if self.layout != layout || old.settings.emulation != new.settings.emulation {
            effects.wake_readers(self.clients.with(Interest::Size));
        }
        if self.layout.size != layout.size {
            effects.push(Effect::Resized(self.id));
        }
        self.layout = layout;
        effects.push(Effect::Reconfigured(self.id));
        self.send_notices(effects);
        Ok(())
    }

    /// Whether the terminal has all that it takes from a layout.
    pub(super) fn terminal_fits(&self, layout: &Layout) -> bool {
        let terminal = &self.terminal;
        (terminal.size(), terminal.cell_pixels(), terminal.options().images)
            == (layout.size, layout.cell(), shows_images(layout))
    }

    /// The screen's choices now that somebody else has put its head in `mode`.
    pub(super) fn choices_in(&self, mode: Mode) -> Choices {
        let mut choices = Choices { requested: None, ..self.choices.clone() };
        if choices.settings.mode.is_some() {
            choices.settings.mode = Some(mode);
            choices.baseline.mode = Some(mode);
        }
        choices
    }

    /// Gives the screen to `owner` as it is. The handles of its last owner are void from `epoch` on.
    pub(super) fn hand_over(&mut self, owner: u32, epoch: u64, effects: &mut Effects) {
        self.wake_everyone(effects);
        self.clients.remove_owners();
        self.owner = owner;
        self.session = epoch;
        self.stop_expecting_reader(effects);
        effects.push(Effect::OwnerChanged(self.id));
        effects.push(Effect::SaveScreen(self.id));
    }

    /// Erases all that a session wrote and typed.
    pub(super) fn wipe(&mut self, effects: &mut Effects) {
        self.terminal.wipe();
        self.input = InputQueue::default();
        self.held = Vec::new();
        self.held_bytes = 0;
        self.set_locks(self.locks & Locks::NUM, effects);
        effects.push(Effect::Erased(self.id));
        effects.push(Effect::TypeAheadChanged(self.id));
        effects.push(Effect::SaveScreen(self.id));
    }

    /// Lets every client that waits on the screen look again.
    pub(super) fn wake_everyone(&self, effects: &mut Effects) {
        effects.wake_readers(self.clients.all());
    }

    /// Notes that the text or the cursor may have changed, and says whether anybody wants to hear of that.
    #[inline]
    pub(super) fn count_change(&mut self) -> bool {
        self.changes += 1;
        self.clients.count(Interest::Text) > 0
    }

    pub(super) fn announce_change(&self, effects: &mut Effects) {
        effects.wake_readers(self.clients.with(Interest::Text));
    }
}

fn shows_images(layout: &Layout) -> bool {
    !layout.mode.is_some_and(|mode| mode.is_text())
}

/// What cannot be undone comes after all that can fail.
fn configure(terminal: &mut Terminal, settings: &Settings, layout: &Layout) -> Result<(), tem_core::Error> {
    let map = settings.screen_map.as_ref().map(|map| map.map(|glyph| layout.font.font().character(glyph)));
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
        terminal.resize_lazily(layout.size)?;
    }
    if terminal.history_limit() > settings.history {
        terminal.set_history_limit(settings.history)?;
    }
    if terminal.emulation() != settings.emulation {
        terminal.set_emulation(settings.emulation);
    }
    terminal.set_defaults(settings.defaults);
    let (mut options, (width, height)) = (settings.options, layout.cell());
    options.images = shows_images(layout);
    terminal.set_options(options);
    terminal.set_cell_pixels(width, height);
    Ok(())
}
