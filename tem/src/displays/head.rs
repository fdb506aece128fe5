//! One head: its modes, the screen that it shows, and whether it answers.

use alloc::boxed::Box;
use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use daemon::{Refusal, Result};
use visual_io::{Client, Error, Mode, Request, Rotation};

use super::canvas::Canvas;
use crate::effects::{Effect, Effects};
use crate::numbers::{HeadId, ScreenId};
use crate::refusals;
use crate::screens::Offer;
use crate::system::{System, transport};

/// Under a supervisor, which announces the display's return, so many tries to reach it are enough.
const RETRIES: u32 = 4;
const MAX_MODES_IN_A_REFUSAL: usize = 40;

pub(super) struct Head {
    id: HeadId,
    /// There is one while the head answers.
    canvas: Option<Box<Canvas>>,
    /// The mode of screens that have none of their own.
    default_mode: Option<Mode>,
    modes: Vec<Mode>,
    rotation: Rotation,
    shown: Option<ScreenId>,
    /// Tries left to reach a display that went away. `fsync` waits for them.
    retries: u32,
}

impl Head {
    pub(super) fn new(id: HeadId) -> Self {
        Self {
            id,
            canvas: None,
            default_mode: None,
            modes: Vec::new(),
            rotation: Rotation::Upright,
            shown: None,
            retries: 0,
        }
    }

    pub(super) fn offer(&self) -> Offer<'_> {
        let geometry = self.canvas.as_deref().map(Canvas::geometry);
        Offer { default: self.default_mode, modes: &self.modes, geometry }
    }

    #[inline]
    pub(super) fn canvas(&mut self) -> Option<&mut Canvas> {
        self.canvas.as_deref_mut()
    }

    pub(super) fn is_connected(&self) -> bool {
        self.canvas.is_some()
    }

    /// The mode that the head is in, if it answers.
    pub(super) fn mode(&self) -> Option<Mode> {
        self.canvas.as_ref().map(|canvas| canvas.geometry().mode())
    }

    pub(super) fn rotation(&self) -> Rotation {
        self.rotation
    }

    #[inline]
    pub(super) fn shown(&self) -> Option<ScreenId> {
        self.shown
    }

    /// Has the head set up afresh for a screen, at the next frame.
    pub(super) fn show(&mut self, screen: Option<ScreenId>) {
        self.shown = screen;
        if let Some(canvas) = self.canvas() {
            canvas.start_over();
        }
    }

    pub(super) fn set_default_mode(&mut self, mode: Mode, effects: &mut Effects) {
        self.default_mode = Some(mode);
        effects.push(Effect::SaveConsole);
    }

    /// Opens the head afresh.
    pub(super) fn open(&mut self, system: &mut dyn System) -> Result<()> {
        system.open_head(self.id)?;
        self.list_modes(system)
    }

    pub(super) fn list_modes(&mut self, system: &mut dyn System) -> Result<()> {
        self.modes = system.list_modes(self.id)?;
        Ok(())
    }

    pub(super) fn forget_mode(&mut self, mode: Mode) {
        self.modes.retain(|&listed| listed != mode);
    }

    /// `VIS_DEVINIT`, which says what mode the head is in.
    pub(super) fn initialise(&mut self, system: &mut dyn System) -> Result<Mode, Error> {
        let info = transport(system, self.id).init()?;
        let canvas = self.canvas.get_or_insert_with(|| Box::new(Canvas::new(info.geometry)));
        canvas.reshape(info.geometry, info.pointer_size > 0);
        self.rotation = system.rotation(self.id).unwrap_or_default();
        self.retries = 0;
        Ok(info.geometry.mode())
    }

    /// Gives the head back, so that it mirrors the primary one.
    pub(super) fn release(&mut self, system: &mut dyn System) {
        self.retries = 0;
        if self.canvas.take().is_some() {
            // If this fails the display has gone, and its successor mirrors anyway.
            let _ = transport(system, self.id).send(Request::DevFini);
        }
    }

    /// The display server has gone, and is expected back.
    pub(super) fn lose(&mut self) {
        self.canvas = None;
        self.retries = RETRIES;
    }

    pub(super) fn count_retry(&mut self) {
        self.retries = self.retries.saturating_sub(1);
    }

    pub(super) fn is_expected_back(&self) -> bool {
        self.retries > 0
    }

    /// Refuses a mode that the head cannot be put in.
    pub(super) fn check_mode(&self, system: &mut dyn System, mode: Mode) -> Result<()> {
        // With no display to ask, any mode will do for now that it is not known to lack.
        let may_exist =
            self.modes.is_empty() || self.modes.contains(&mode) || self.default_mode == Some(mode);
        match transport(system, self.id).send(Request::CheckMode(mode)) {
            Ok(()) => Ok(()),
            Err(Error::Transport(_)) if may_exist => Ok(()),
            Err(Error::Transport(_)) => Err(self.explain(mode, Error::NoSuchMode)),
            Err(error) => Err(self.explain(mode, error)),
        }
    }

    /// Why the head has refused `mode`, with those like it that it has.
    pub(super) fn explain(&self, mode: Mode, error: Error) -> Refusal {
        if error != Error::NoSuchMode {
            return refusals::of_display(error);
        }
        let is_alike = |other: &Mode| match (*other, mode) {
            (Mode::Pixel { depth, .. }, Mode::Pixel { depth: wanted, .. }) => depth == wanted,
            _ => other.is_text() == mode.is_text(),
        };
        let has_alike = self.modes.iter().any(is_alike);
        let listed = self.modes.iter().filter(|other| is_alike(other) || !has_alike);
        let names: Vec<String> = listed.take(MAX_MODES_IN_A_REFUSAL).map(Mode::to_string).collect();
        Refusal::invalid(format!("{error}; it has {}", names.join(", ")))
    }
}
