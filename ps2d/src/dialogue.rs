//! One command to a device: its bytes, their acknowledgements, the answer, retries and time limits.

use core::time::Duration;

const ACKNOWLEDGE: u8 = 0xfa;
const RESEND: u8 = 0xfe;
const ATTEMPTS: u8 = 3;
/// A device must acknowledge within 20 ms; the rest is for a busy machine.
const ACKNOWLEDGE_TIME: Duration = Duration::from_millis(200);
/// The slowest answer is the result of a self-test, which takes up to 750 ms.
const ANSWER_TIME: Duration = Duration::from_millis(1500);

pub(crate) const SELF_TEST_PASSED: u8 = 0xaa;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Command {
    pub code: u8,
    pub argument: Option<u8>,
    /// How many bytes follow the last acknowledgement.
    pub answer_len: u8,
}

impl Command {
    pub(crate) const ENABLE: Self = Self { code: 0xf4, argument: None, answer_len: 0 };

    pub(crate) const fn reset(answer_len: u8) -> Self {
        Self { code: 0xff, argument: None, answer_len }
    }

    pub(crate) const fn with(code: u8, argument: u8) -> Self {
        Self { code, argument: Some(argument), answer_len: 0 }
    }

    fn byte(self, index: u8) -> Option<u8> {
        [Some(self.code), self.argument].get(usize::from(index)).copied().flatten()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Progress {
    /// The byte has nothing to do with the command.
    Unrelated,
    Continuing,
    /// With the first byte of the answer, if there is one.
    Done(Option<u8>),
    Failed,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Dialogue {
    pub command: Command,
    acknowledged: u8,
    answered: u8,
    first_answer: Option<u8>,
    attempts: u8,
    /// Set while the device is to speak.
    deadline: Option<Duration>,
}

impl Dialogue {
    pub(crate) fn new(command: Command) -> Self {
        Self { command, acknowledged: 0, answered: 0, first_answer: None, attempts: 1, deadline: None }
    }

    pub(crate) fn deadline(&self) -> Option<Duration> {
        self.deadline
    }

    pub(crate) fn awaits_acknowledgement(&self) -> bool {
        self.deadline.is_some() && self.command.byte(self.acknowledged).is_some()
    }

    /// The byte to send now, if it is our turn.
    pub(crate) fn speak(&mut self, now: Duration) -> Option<u8> {
        let byte = self.command.byte(self.acknowledged).filter(|_| self.deadline.is_none())?;
        self.deadline = Some(now + ACKNOWLEDGE_TIME);
        Some(byte)
    }

    pub(crate) fn hear(&mut self, byte: u8, now: Duration) -> Progress {
        match (self.awaits_acknowledgement(), byte) {
            (true, ACKNOWLEDGE) => self.acknowledged += 1,
            (true, RESEND) => return self.retry(),
            (true, _) => return Progress::Unrelated,
            (false, _) if self.deadline.is_none() => return Progress::Unrelated,
            // What passed for the acknowledgement was the tail of a mouse packet.
            (false, ACKNOWLEDGE) => return Progress::Continuing,
            (false, _) => {
                self.first_answer.get_or_insert(byte);
                self.answered += 1;
            }
        }
        let all_sent = self.command.byte(self.acknowledged).is_none();
        self.deadline = all_sent.then_some(now + ANSWER_TIME);
        if all_sent && self.answered == self.command.answer_len {
            Progress::Done(self.first_answer)
        } else {
            Progress::Continuing
        }
    }

    /// Starts again, or gives up, if the device has been silent for too long.
    pub(crate) fn expire(&mut self, now: Duration) -> Progress {
        if self.deadline.is_none_or(|deadline| now < deadline) {
            return Progress::Continuing;
        }
        *self = Self { attempts: self.attempts, ..Self::new(self.command) };
        self.retry()
    }

    fn retry(&mut self) -> Progress {
        self.deadline = None;
        self.attempts += 1;
        if self.attempts > ATTEMPTS { Progress::Failed } else { Progress::Continuing }
    }
}

/// What is known of the device in a socket.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Presence {
    Unknown,
    Present,
    Absent,
}

impl Presence {
    /// Changes to `new`, and logs a device that is missing or has come back.
    pub(crate) fn update(&mut self, new: Self, device: &str) {
        match (core::mem::replace(self, new), new) {
            (Self::Unknown | Self::Present, Self::Absent) => daemon::log!("no {device} answers"),
            (Self::Absent, Self::Present) => daemon::log!("a {device} was plugged in"),
            _ => {}
        }
    }
}
