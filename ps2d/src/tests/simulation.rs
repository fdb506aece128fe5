//! An i8042 with a keyboard and a mouse, a speaker, and a hypervisor's pointer.

use alloc::collections::VecDeque;
use alloc::rc::Rc;
use alloc::vec::Vec;
use core::cell::{RefCell, RefMut};
use core::time::Duration;

use ps2_protocol::controller::{COMMAND_PORT, Clock, DATA_PORT, Device, Ports};

use crate::machine::{BACKDOOR_MAGIC, Machine};
use crate::vmmouse;

const ACK: u8 = 0xfa;
const TRANSLATE: u8 = 0x40;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Fault {
    #[default]
    None,
    Absent,
    NeverReady,
    NeverAnswers,
    NeverEmpty,
    OneSocket,
    CannotTranslate,
    /// It shows the mouse socket as on only after this long.
    LateSocket(Duration),
    /// A key arrives just before the first answer.
    LateKey,
}

/// How a device departs from the protocol.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Quirks {
    /// It asks for these commands again, for ever.
    pub refuses: &'static [u8],
    /// It obeys, but answers nothing.
    pub is_mute: bool,
    /// After a reset, the time until its acknowledgement and from there to its self-test's result.
    pub reset_times: [Duration; 2],
    /// What it sends in place of the usual result.
    pub self_test: Option<&'static [u8]>,
    /// What it sends in place of an acknowledgement and its identity.
    pub identity: Option<&'static [u8]>,
}

#[derive(Debug, Default)]
pub(super) struct Peripheral {
    pub quirks: Quirks,
    pub received: Vec<u8>,
    pub unplugged: bool,
    pub enabled: bool,
    pub leds: u8,
    /// The keyboard's typematic values, or the mouse's sample rates, since the last reset.
    pub rates: Vec<u8>,
    pub resets: usize,
    /// How many more bytes it asks to have sent again.
    pub garbles: usize,
    /// The best identity that a mouse can take on.
    pub best_id: u8,
    id: u8,
    awaits_argument_of: Option<u8>,
}

impl Peripheral {
    fn receive(&mut self, device: Device, byte: u8) -> Vec<u8> {
        if self.unplugged {
            return Vec::new();
        }
        self.received.push(byte);
        if self.garbles > 0 || self.awaits_argument_of.is_none() && self.quirks.refuses.contains(&byte) {
            self.garbles = self.garbles.saturating_sub(1);
            return [0xfe].into();
        }
        match (self.awaits_argument_of.take(), byte) {
            (_, 0xff) => {
                self.resets += 1;
                return [&[ACK], self.power_on(device)].concat();
            }
            (Some(0xed), _) => self.leds = byte,
            (Some(_), _) => {
                self.rates.push(byte);
                match self.rates[..] {
                    [.., 200, 100, 80] => self.id = self.best_id.min(3),
                    [.., 200, 200, 80] => self.id = self.best_id,
                    _ => {}
                }
            }
            (None, 0xed | 0xf3) => self.awaits_argument_of = Some(byte),
            (None, 0xf2) => return self.quirks.identity.map_or([ACK, self.id].into(), Vec::from),
            (None, 0xf4) => self.enabled = true,
            (None, _) => return [0xfe].into(),
        }
        [ACK].into()
    }

    fn power_on(&mut self, device: Device) -> &'static [u8] {
        *self = Self { resets: self.resets, best_id: self.best_id, quirks: self.quirks, ..Self::default() };
        self.quirks.self_test.unwrap_or(if device == Device::Keyboard { b"\xaa" } else { b"\xaa\x00" })
    }
}

#[derive(Debug, Default)]
pub(super) struct State {
    pub now: Duration,
    pub fault: Fault,
    pub config: u8,
    pub keyboard: Peripheral,
    pub mouse: Peripheral,
    pub speaker_control: u8,
    pub timer_bytes: Vec<u8>,
    /// The queue of the hypervisor's pointer, if there is a hypervisor.
    pub pointer: Option<VecDeque<u32>>,
    pub pointer_is_on: bool,
    output: VecDeque<(Device, u8)>,
    /// Bytes that slow devices have yet to send.
    later: Vec<(Duration, Device, u8)>,
    socket_on_at: Option<Duration>,
    awaits_data_for: Option<u8>,
}

impl State {
    fn peripheral(&mut self, device: Device) -> &mut Peripheral {
        if device == Device::Keyboard { &mut self.keyboard } else { &mut self.mouse }
    }

    fn command(&mut self, command: u8) {
        if self.socket_on_at.take_if(|at| *at <= self.now).is_some() {
            self.config &= !0x20;
        }
        match command {
            0xa8 if let Fault::LateSocket(delay) = self.fault => self.socket_on_at = Some(self.now + delay),
            0x20 if self.fault == Fault::LateKey => {
                self.fault = Fault::None;
                self.output.extend([0x20, self.config].map(|byte| (Device::Keyboard, byte)));
            }
            0x20 if self.fault != Fault::NeverAnswers => {
                self.output.push_front((Device::Keyboard, self.config))
            }
            0x60 | 0xd4 => self.awaits_data_for = Some(command),
            0xa7 => self.config |= 0x20,
            0xa8 if self.fault != Fault::OneSocket => self.config &= !0x20,
            0xad => self.config |= 0x10,
            0xae => self.config &= !0x10,
            _ => {}
        }
    }

    fn data(&mut self, byte: u8) {
        let device = match self.awaits_data_for.take() {
            Some(0x60) if self.fault == Fault::CannotTranslate => return self.config = byte & !TRANSLATE,
            Some(0x60) => return self.config = byte,
            Some(_) => Device::Mouse,
            None => Device::Keyboard,
        };
        let answer = self.peripheral(device).receive(device, byte);
        let Quirks { is_mute, reset_times: [acknowledge, test], .. } = self.peripheral(device).quirks;
        // A reset starts the test anew.
        self.later.retain(|entry| entry.1 != device || byte != 0xff);
        for (index, answer) in answer.into_iter().enumerate().filter(|_| !is_mute) {
            let delay = if byte != 0xff {
                Duration::ZERO
            } else if index == 0 {
                acknowledge
            } else {
                acknowledge + test
            };
            self.later.push((self.now + delay, device, answer));
        }
        self.pass_time_until(self.now);
    }

    /// When a slow device next sends a byte.
    pub(super) fn next_byte_at(&self) -> Option<Duration> {
        self.later.iter().map(|entry| entry.0).min()
    }

    pub(super) fn pass_time_until(&mut self, time: Duration) {
        self.now = time;
        let due = self.later.extract_if(.., |entry| entry.0 <= time);
        self.output.extend(due.map(|(_, device, byte)| (device, byte)));
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Simulation(Rc<RefCell<State>>);

impl Simulation {
    pub(super) fn with(change: impl FnOnce(&mut State)) -> Self {
        let simulation = Self::default();
        change(&mut simulation.state());
        simulation
    }

    pub(super) fn state(&self) -> RefMut<'_, State> {
        self.0.borrow_mut()
    }

    /// Bytes as they leave the controller, after any translation.
    pub(super) fn send(&self, device: Device, bytes: &[u8]) {
        self.state().output.extend(bytes.iter().map(|&byte| (device, byte)));
    }

    pub(super) fn plug_in(&self, device: Device) {
        let hello = self.state().peripheral(device).power_on(device);
        self.send(device, hello);
    }

    pub(super) fn has_interrupt(&self) -> bool {
        let state = self.state();
        state.output.front().is_some_and(|&(device, _)| state.config & (1 << device as u8) != 0)
    }

    /// What the kernel's handler would read.
    pub(super) fn interrupt(&self) -> Option<(Device, u8)> {
        self.has_interrupt().then(|| self.state().output.pop_front())?
    }
}

impl Ports for Simulation {
    fn read(&mut self, port: u16) -> u8 {
        let state = &mut *self.state();
        match (port, state.fault, state.output.front()) {
            (0x61, ..) => state.speaker_control,
            (_, Fault::Absent, _) => 0xff,
            (COMMAND_PORT, Fault::NeverReady, _) => 0x02,
            (COMMAND_PORT, Fault::NeverEmpty, _) | (COMMAND_PORT, _, Some((Device::Keyboard, _))) => 0x01,
            (COMMAND_PORT, _, Some((Device::Mouse, _))) => 0x21,
            (COMMAND_PORT, _, None) => 0x00,
            _ => state.output.pop_front().map_or(0, |(_, byte)| byte),
        }
    }

    fn write(&mut self, port: u16, value: u8) {
        let mut state = self.state();
        match port {
            COMMAND_PORT => state.command(value),
            DATA_PORT => state.data(value),
            0x61 => state.speaker_control = value,
            _ => state.timer_bytes.push(value),
        }
    }
}

impl Clock for Simulation {
    fn now(&mut self) -> Duration {
        let mut state = self.state();
        state.now += Duration::from_micros(100);
        state.now
    }
}

impl Machine for Simulation {
    fn backdoor(&mut self, command: u32, argument: u32) -> Option<[u32; 4]> {
        let state = &mut *self.state();
        let queue = state.pointer.as_mut()?;
        let mut registers = [0; 4];
        match (command, argument) {
            (vmmouse::GET_VERSION, _) => registers[1] = BACKDOOR_MAGIC,
            (vmmouse::STATUS, _) => registers[0] = queue.len() as u32,
            (vmmouse::DATA, count) => registers[..count as usize].fill_with(|| queue.pop_front().unwrap()),
            (vmmouse::COMMAND, vmmouse::ENABLE) => queue.push_back(vmmouse::IDENTITY),
            (vmmouse::COMMAND, vmmouse::REQUEST_ABSOLUTE) => state.pointer_is_on = true,
            (vmmouse::COMMAND, vmmouse::DISABLE) => state.pointer_is_on = false,
            _ => panic!("backdoor command {command}, {argument:#x}"),
        }
        Some(registers)
    }
}
