//! The displays: connecting to them, their modes, and which screen each shows.

use alloc::boxed::Box;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use alloc::{format, vec};
use core::time::Duration;

use daemon::{Refusal, Result};
use syscall::{ENODEV, EOPNOTSUPP};
use tem_draw::{CACHE_BYTES, Renderer};
use visual_io::{Client, Error, Geometry, MAX_HEADS, Mode, Request};

use crate::alarms::Alarm;
use crate::console::Console;
use crate::drawing::PointerState;
use crate::fonts::{Named, TEXT_MODE_WIDTH};
use crate::layout::{Layout, Offer};
use crate::refusals;
use crate::system::{System, transport};

const RETRY_INTERVAL: Duration = Duration::from_millis(500);
/// Under a supervisor, which announces the display's return, so many tries are enough.
const RETRIES: u32 = 4;

#[derive(Default)]
pub(crate) struct Head {
    pub(crate) display: Option<Box<Display>>,
    /// The mode of screens that have none of their own.
    pub(crate) default_mode: Option<Mode>,
    modes: Vec<Mode>,
    pub(crate) shown: Option<usize>,
    /// Tries left to reach a display that went away. `fsync` waits for them.
    retries: u32,
}

/// A head that answers.
pub(crate) struct Display {
    pub(crate) geometry: Geometry,
    pub(crate) has_pointer: bool,
    pub(crate) renderer: Renderer<Vec<u8>>,
    /// The font of the screen that shows. There is none while the head is not set up for that screen.
    pub(crate) font: Option<Named>,
    pub(crate) pointer: PointerState,
    pub(crate) reported_failure: bool,
}

impl Head {
    pub(crate) fn offer(&self) -> Offer<'_> {
        Offer { default: self.default_mode, modes: &self.modes }
    }

    pub(crate) fn is_expected_back(&self) -> bool {
        self.retries > 0
    }

    /// With no display to ask, any mode will do for now.
    fn check_listed(&self, mode: Mode) -> Result<()> {
        if self.modes.is_empty() || self.modes.contains(&mode) || self.default_mode == Some(mode) {
            return Ok(());
        }
        Err(self.explain(mode, Error::NoSuchMode))
    }

    fn explain(&self, mode: Mode, error: Error) -> Refusal {
        const MAX_LISTED: usize = 40;
        let alike = |other: &&Mode| match (**other, mode) {
            (Mode::Pixel { depth, .. }, Mode::Pixel { depth: wanted, .. }) => depth == wanted,
            _ => other.is_text() == mode.is_text(),
        };
        let mut names: Vec<String> =
            self.modes.iter().filter(alike).take(MAX_LISTED).map(Mode::to_string).collect();
        if names.is_empty() {
            names.extend(self.modes.iter().take(MAX_LISTED).map(Mode::to_string));
        }
        match error {
            Error::NoSuchMode => Refusal::invalid(format!("{error}; it has {}", names.join(", "))),
            _ => refusals::of_display(error),
        }
    }

    /// The height of a cell in a text mode, which is known only while the head is in it.
    fn scan_lines(&self, mode: Mode) -> Option<usize> {
        let geometry = self.display.as_ref()?.geometry;
        (geometry.mode() == mode).then_some(geometry.cell_height.into())
    }

    /// Refuses a font that the adapter cannot load in `mode`.
    pub(crate) fn check_font(&self, font: &Named, mode: Option<Mode>) -> Result<()> {
        let Some(mode) = mode.filter(|mode| mode.is_text()) else { return Ok(()) };
        let height = self.scan_lines(mode);
        if font.suits_text_mode(height.unwrap_or(font.font().height())) {
            return Ok(());
        }
        let size = height.map_or(format!("{TEXT_MODE_WIDTH} pixels wide"), |height| {
            format!("of {TEXT_MODE_WIDTH}x{height}")
        });
        Err(Refusal::new(EOPNOTSUPP, format!("the text mode {mode} needs a font {size}")))
    }

    /// Refuses a cursor that reaches below the cell.
    pub(crate) fn check_scan_line(&self, line: u8, layout: &Layout) -> Result<()> {
        let height = layout.mode.and_then(|mode| {
            if mode.is_text() { self.scan_lines(mode) } else { Some(layout.font.font().height()) }
        });
        match height.filter(|&height| usize::from(line) >= height) {
            Some(height) => Err(Refusal::invalid(format!("the cell has the scan lines 0-{}", height - 1))),
            None => Ok(()),
        }
    }
}

impl Console {
    #[inline]
    pub(crate) fn head_showing(&self, number: usize) -> Option<usize> {
        let head = self.screens[number].settings.head;
        (self.heads[head].shown == Some(number)).then_some(head)
    }

    /// Head 0 is always the console's. The others mirror it until a screen is placed on them.
    fn wants_head(&self, head: usize) -> bool {
        head == 0 || self.first_screen_on(head).is_some()
    }

    fn first_screen_on(&self, head: usize) -> Option<usize> {
        self.screens.numbers().find(|&number| self.screens[number].settings.head == head)
    }

    /// Refuses a head that is not there, unless no display is.
    pub(crate) fn probe_head(&mut self, system: &mut dyn System, head: usize) -> Result<()> {
        if self.heads[0].display.is_some() && self.heads[head].display.is_none() {
            let modes = system.open_head(head);
            self.heads[head].modes =
                modes.map_err(|_| Refusal::new(ENODEV, format!("there is no head {head}")))?;
        }
        Ok(())
    }

    /// Gives each head a screen to show, after screens have come, gone or moved.
    pub(crate) fn place_screens(&mut self, system: &mut dyn System) {
        for head in 0..MAX_HEADS {
            let is_here =
                |&number: &usize| self.screens.get(number).is_some_and(|screen| screen.settings.head == head);
            let elsewhere = self.focus.active.is_some() || head != 0;
            let shown = (self.focus.active.filter(is_here))
                .or(self.heads[head].shown.filter(is_here))
                .or(self.first_screen_on(head).filter(|_| elsewhere));
            if shown != self.heads[head].shown {
                self.show(head, shown);
            }
            if !self.wants_head(head) && self.heads[head].display.take().is_some() {
                // If this fails the display has gone, and its successor mirrors anyway.
                let _ = transport(system, head).send(Request::DevFini);
            } else if self.wants_head(head) && head != 0 && self.heads[head].display.is_none() {
                self.connect(system, head);
            }
        }
    }

    pub(crate) fn show(&mut self, head: usize, screen: Option<usize>) {
        self.heads[head].shown = screen;
        self.present_head_again(head);
    }

    /// Has the head that shows a screen set up afresh for it.
    pub(crate) fn present_again(&mut self, number: usize) {
        if let Some(head) = self.head_showing(number) {
            self.present_head_again(head);
        }
    }

    fn present_head_again(&mut self, head: usize) {
        if let Some(display) = &mut self.heads[head].display {
            display.font = None;
        }
        self.frames.draw_at_once(head);
    }

    pub(crate) fn forget_glyphs(&mut self) {
        for head in 0..MAX_HEADS {
            if let Some(display) = &mut self.heads[head].display {
                display.renderer.forget_glyphs();
                self.present_head_again(head);
            }
        }
    }

    /// The display server is a new one, so every handle to the old is dead.
    pub(crate) fn display_started(&mut self, system: &mut dyn System) {
        for head in &mut self.heads {
            (head.display, head.retries) = (None, RETRIES);
        }
        self.connect_heads(system);
    }

    pub(crate) fn connect_heads(&mut self, system: &mut dyn System) {
        for head in 0..MAX_HEADS {
            self.heads[head].retries = self.heads[head].retries.saturating_sub(1);
            if !self.wants_head(head) {
                self.heads[head].retries = 0;
            } else if self.heads[head].display.is_none() {
                self.connect(system, head);
            }
        }
        self.frames.release_waiters(system);
    }

    fn connect(&mut self, system: &mut dyn System, head: usize) {
        let opened = system.open_head(head).map(|modes| self.heads[head].modes = modes);
        match opened.and_then(|()| self.initialise(system, head).map_err(refusals::of_display)) {
            Ok(mode) => {
                self.heads[head].retries = 0;
                self.blanker.display_connected(head);
                // A display that has come back is put in the mode that its screen had.
                if self.heads[head].default_mode.is_none_or(|old| self.check_mode(system, head, old).is_err())
                {
                    self.set_default_mode(system, head, mode);
                }
                self.refit_all(system);
                self.renew_grants(system, head);
            }
            Err(_) if self.heads[head].is_expected_back() || !system.is_supervised() => {
                self.alarms.set(Alarm::Reconnect, system.now() + RETRY_INTERVAL);
            }
            Err(_) => {}
        }
    }

    /// `VIS_DEVINIT`, which says what mode the head is in.
    fn initialise(&mut self, system: &mut dyn System, head: usize) -> Result<Mode, Error> {
        let info = transport(system, head).init()?;
        let geometry = info.geometry;
        let display = self.heads[head].display.get_or_insert_with(|| {
            let renderer = Renderer::new(geometry, vec![0; CACHE_BYTES]);
            let (font, pointer) = (None, PointerState::Unknown);
            Box::new(Display {
                geometry,
                has_pointer: false,
                renderer,
                font,
                pointer,
                reported_failure: false,
            })
        });
        (display.geometry, display.has_pointer) =
            (geometry, info.pointer_size > 0 && !geometry.format.is_text());
        display.renderer.set_geometry(geometry);
        self.present_head_again(head);
        Ok(geometry.mode())
    }

    fn set_default_mode(&mut self, system: &mut dyn System, head: usize, mode: Mode) {
        self.heads[head].default_mode = Some(mode);
        self.save_console(system);
    }

    /// The head says that its mode has changed. If somebody else changed it, the screens follow.
    pub(crate) fn mode_changed(&mut self, system: &mut dyn System, head: usize) {
        let Some(before) = self.heads[head].display.as_ref().map(|display| display.geometry.mode()) else {
            return;
        };
        match self.initialise(system, head) {
            Ok(mode) if mode != before => self.follow_mode(system, head, mode),
            Ok(_) => {}
            Err(_) => self.lose_display(system, head),
        }
    }

    fn follow_mode(&mut self, system: &mut dyn System, head: usize, mode: Mode) {
        let shown = self.heads[head].shown;
        match shown.filter(|&number| self.screens[number].settings.mode.is_some()) {
            Some(number) => {
                let screen = &mut self.screens[number];
                (screen.settings.mode, screen.baseline.mode) = (Some(mode), Some(mode));
            }
            None => self.set_default_mode(system, head, mode),
        }
        if let Some(number) = shown {
            self.screens[number].requested = None;
        }
        self.refit_all(system);
    }

    pub(crate) fn lose_display(&mut self, system: &mut dyn System, head: usize) {
        (self.heads[head].display, self.heads[head].retries) = (None, RETRIES);
        self.alarms.set(Alarm::Reconnect, system.now() + RETRY_INTERVAL);
    }

    /// Refuses a mode that a head cannot be put in.
    pub(crate) fn check_mode(&self, system: &mut dyn System, head: usize, mode: Mode) -> Result<()> {
        match transport(system, head).send(Request::CheckMode(mode)) {
            Ok(()) => Ok(()),
            Err(Error::Transport(_)) => self.heads[head].check_listed(mode),
            Err(error) => Err(self.heads[head].explain(mode, error)),
        }
    }

    /// Puts a head in `mode`. One that is away gets it when it is back.
    pub(crate) fn try_mode(&mut self, system: &mut dyn System, head: usize, mode: Mode) -> Result<()> {
        match &self.heads[head].display {
            Some(display) if display.geometry.mode() == mode => return Ok(()),
            Some(_) => {}
            None => return Ok(()),
        }
        let set = transport(system, head).send(Request::SetMode(mode));
        match set.and_then(|()| self.initialise(system, head)) {
            Ok(_) => Ok(()),
            Err(Error::Transport(_)) => {
                self.lose_display(system, head);
                Ok(())
            }
            Err(error) => Err(self.heads[head].explain(mode, error)),
        }
    }

    /// Gives a head the mode of its screen. If that fails, the screen takes the mode of the head.
    pub(crate) fn enter_mode(&mut self, system: &mut dyn System, head: usize, number: usize) {
        let Some(mode) = self.screens[number].layout.mode else { return };
        let Err(refusal) = self.try_mode(system, head, mode) else { return };
        system.log(format_args!("screen {number} cannot have the mode {mode}: {refusal}"));
        if let Some(actual) = self.heads[head].display.as_ref().map(|display| display.geometry.mode()) {
            self.heads[head].modes.retain(|&listed| listed != mode);
            self.follow_mode(system, head, actual);
        }
    }
}
