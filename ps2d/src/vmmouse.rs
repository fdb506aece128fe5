//! The absolute pointer of QEMU and VMware.
//!
//! Its reports wait in a queue of the hypervisor's, which announces each by moving the PS/2 mouse
//! one step to the right.

use alloc::vec::Vec;

use ps2_protocol::mouse::{Buttons, Packet};

use crate::event::Event;
use crate::machine::{BACKDOOR_MAGIC, Machine};
use crate::mouse::Mouse;

pub(crate) const GET_VERSION: u32 = 10;
pub(crate) const DATA: u32 = 39;
pub(crate) const STATUS: u32 = 40;
pub(crate) const COMMAND: u32 = 41;

pub(crate) const ENABLE: u32 = 0x4541_4552;
pub(crate) const DISABLE: u32 = 0xf5;
pub(crate) const REQUEST_ABSOLUTE: u32 = 0x5342_4152;
pub(crate) const IDENTITY: u32 = 0x3442_554a;

const REPORT_WORDS: u32 = 4;
/// The size of the hypervisor's queue, which bounds every loop over it.
const MAX_WORDS: u32 = 1024;
const IS_RELATIVE: u32 = 1 << 16;
const BUTTONS: [(u32, Buttons); 5] = [
    (0x20, Buttons::LEFT),
    (0x10, Buttons::RIGHT),
    (0x08, Buttons::MIDDLE),
    (0x04, Buttons::BACK),
    (0x02, Buttons::FORWARD),
];

#[derive(Debug, Default)]
pub(crate) struct VmMouse {
    position: (u16, u16),
    /// Steps to the right that are still to come from the PS/2 mouse, and are not movement.
    announcements: i16,
    /// QEMU sends buttons to this pointer or to the PS/2 mouse, as its user chooses.
    buttons: Buttons,
}

impl VmMouse {
    /// Turns the pointer on, if the machine has one.
    pub(crate) fn enable(machine: &mut impl Machine) -> Option<Self> {
        machine.backdoor(GET_VERSION, 0).filter(|registers| registers[1] == BACKDOOR_MAGIC)?;
        machine.backdoor(COMMAND, ENABLE)?;
        // Reports that an earlier driver left unread come before the identity.
        let last_word = (0..queued_words(machine)?).filter_map(|_| machine.backdoor(DATA, 1)).last()?[0];
        (last_word == IDENTITY).then(|| machine.backdoor(COMMAND, REQUEST_ABSOLUTE))??;
        Some(Self::default())
    }

    pub(crate) fn disable(machine: &mut impl Machine) {
        machine.backdoor(COMMAND, DISABLE);
    }

    /// Reports what the hypervisor has queued, and what else is in the PS/2 `packet` that announced it.
    pub(crate) fn report(
        &mut self,
        machine: &mut impl Machine,
        packet: Packet,
        mouse: &mut Mouse,
        events: &mut Vec<Event>,
    ) {
        let Some(words) = queued_words(machine) else {
            // The hypervisor turns the pointer off after an error.
            *self = Self::enable(machine).unwrap_or_default();
            return;
        };
        for _ in 0..words / REPORT_WORDS {
            let Some([flags, x, y, wheel]) = machine.backdoor(DATA, REPORT_WORDS) else { break };
            self.announcements = self.announcements.saturating_add(1);
            let position = (x as u16, y as u16);
            if flags & IS_RELATIVE != 0 {
                events.push(Event::MoveBy(x as i32, (y as i32).saturating_neg()));
            } else if core::mem::replace(&mut self.position, position) != position {
                // A button comes with the last absolute position, which relative movement may have left.
                events.push(Event::MoveTo(position.0, position.1));
            }
            self.buttons = BUTTONS.iter().filter(|entry| flags & entry.0 != 0).map(|entry| entry.1).collect();
            let buttons = self.buttons | packet.buttons;
            mouse.report(Packet { wheel: -i16::from(wheel as i8), buttons, ..Packet::default() }, events);
        }
        let false_steps = packet.dx.clamp(0, self.announcements);
        self.announcements -= false_steps;
        mouse.report(
            Packet { dx: packet.dx - false_steps, buttons: self.buttons | packet.buttons, ..packet },
            events,
        );
    }
}

fn queued_words(machine: &mut impl Machine) -> Option<u32> {
    let status = machine.backdoor(STATUS, 0)?[0];
    (status >> 16 == 0).then_some(status.min(MAX_WORDS))
}
