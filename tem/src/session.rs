//! A screen's owner: handing the screen over, ending a session, and lending the screen for graphics.

use alloc::format;
use alloc::string::String;

use daemon::{Refusal, Result};
use syscall::EBUSY;
use tem_input::Locks;
use visual_io::{Client, Request};

use crate::console::Console;
use crate::input_queue::InputQueue;
use crate::layout::Layout;
use crate::system::{System, transport};
use crate::{refusals, values};

impl Console {
    /// Gives a screen to `owner` as it is. The handles of its last owner are void.
    pub(crate) fn hand_over(&mut self, system: &mut dyn System, number: usize, owner: u32) {
        self.epoch += 1;
        let screen = &mut self.screens[number];
        screen.wake_everyone(system);
        screen.dismiss_owner();
        (screen.owner, screen.session) = (owner, self.epoch);
        self.abandon_handshake(number);
        self.take_back(system, number);
        self.save_screen(system, number);
    }

    /// Leaves nothing of a session for the next, which is `owner`'s.
    pub(crate) fn end_session(&mut self, system: &mut dyn System, number: usize, owner: u32) {
        let screen = &mut self.screens[number];
        screen.terminal.wipe();
        (screen.input, screen.requested) = (InputQueue::default(), None);
        let settings = screen.baseline.clone();
        let layout = Layout::choose(&settings, None, self.heads[settings.head].offer(), &self.fonts);
        if let Err(refusal) = self.adopt(system, number, settings, layout) {
            system.log(format_args!("screen {number} keeps the last session's settings: {refusal}"));
        }
        self.mouse.forget(number);
        self.set_locks(system, number, self.journal.locks(number) & Locks::NUM);
        self.hand_over(system, number, owner);
    }

    /// Lets a user lease a screen from the display server.
    pub(crate) fn lend(&mut self, system: &mut dyn System, number: usize, uid: u32) -> Result<()> {
        let screen = &mut self.screens[number];
        if screen.borrower.is_some() {
            return Err(Refusal::new(EBUSY, format!("another program has taken screen {number}")));
        }
        let grant = Request::Grant { screen: number as u16, uid };
        transport(system, screen.settings.head).send(grant).map_err(refusals::of_display)?;
        screen.borrower = Some(uid);
        Ok(())
    }

    pub(crate) fn take_back(&mut self, system: &mut dyn System, number: usize) {
        let screen = &mut self.screens[number];
        screen.borrower = None;
        // Sent even with no borrower, since an earlier server may have made a grant. If it fails, the
        // display server has gone, and the lease with it.
        let _ = transport(system, screen.settings.head).send(Request::Revoke(number as u16));
    }

    /// A new display server knows of no grants.
    pub(crate) fn renew_grants(&mut self, system: &mut dyn System, head: usize) {
        for number in self.screens.numbers() {
            let screen = &mut self.screens[number];
            if let Some(uid) = screen.borrower.take_if(|_| screen.settings.head == head)
                && let Err(refusal) = self.lend(system, number, uid)
            {
                system.log(format_args!("screen {number} is lent no longer: {refusal}"));
            }
        }
    }

    pub(crate) fn frame_paths(&self, number: usize) -> String {
        let head = self.screens[number].settings.head;
        values::lines(["mapped", "dumbfb"].map(|kind| format!("/scheme/visual/{head}/{kind}/{number}")))
    }
}
