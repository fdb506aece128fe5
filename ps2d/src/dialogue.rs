//! One command to a device: its bytes, their acknowledgements, the answer, retries and time limits.
//!
//! The limits are at least those of Linux's `libps2.c`.

use core::time::Duration;

const ACKNOWLEDGE: u8 = 0xfa;
/// A device's last word after it has asked for a byte again, and also the result of a failed self-test.
const ERROR: u8 = 0xfc;
const RESEND: u8 = 0xfe;
pub(crate) const SELF_TEST_PASSED: u8 = 0xaa;
/// The identities of mice, which some send with no acknowledgement before them.
const MOUSE_IDENTITIES: [u8; 3] = [0, 3, 4];

const ATTEMPTS: u8 = 3;
/// A device should acknowledge within 20 ms. After this it no longer holds up the other one.
const TURN: Duration = Duration::from_millis(25);
const ACKNOWLEDGE_TIME: Duration = Duration::from_millis(200);
/// Some touchpads test themselves first, and acknowledge afterwards.
const RESET_ACKNOWLEDGE_TIME: Duration = Duration::from_millis(1200);
const SELF_TEST_TIME: Duration = Duration::from_millis(4200);
const ANSWER_TIME: Duration = Duration::from_millis(500);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Command {
    pub code: u8,
    pub argument: Option<u8>,
    /// How many bytes follow the last acknowledgement. All but the first may fail to come.
    pub answer_len: u8,
}

impl Command {
    pub(crate) const ENABLE: Self = Self { code: 0xf4, argument: None, answer_len: 0 };
    pub(crate) const IDENTIFY: Self = Self { code: 0xf2, argument: None, answer_len: 1 };

    pub(crate) const fn reset(answer_len: u8) -> Self {
        Self { code: 0xff, argument: None, answer_len }
    }

    pub(crate) const fn with(code: u8, argument: u8) -> Self {
        Self { code, argument: Some(argument), answer_len: 0 }
    }

    fn is_reset(self) -> bool {
        self == Self::reset(self.answer_len)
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
    sent_at: Duration,
    /// Set while the device is to speak.
    deadline: Option<Duration>,
}

impl Dialogue {
    pub(crate) fn new(command: Command) -> Self {
        let (acknowledged, answered, first_answer, sent_at, deadline) = Default::default();
        Self { command, acknowledged, answered, first_answer, attempts: 1, sent_at, deadline }
    }

    pub(crate) fn deadline(&self) -> Option<Duration> {
        self.deadline
    }

    fn awaits_acknowledgement(&self) -> bool {
        self.deadline.is_some() && self.command.byte(self.acknowledged).is_some()
    }

    /// When the other device may be spoken to, if that is not yet.
    pub(crate) fn end_of_turn(&self, now: Duration) -> Option<Duration> {
        Some(self.sent_at + TURN).filter(|&end| self.awaits_acknowledgement() && now < end)
    }

    /// The byte to send now, if it is our turn.
    pub(crate) fn speak(&mut self, now: Duration) -> Option<u8> {
        let byte = self.command.byte(self.acknowledged).filter(|_| self.deadline.is_none())?;
        let limit = if self.command.is_reset() { RESET_ACKNOWLEDGE_TIME } else { ACKNOWLEDGE_TIME };
        (self.sent_at, self.deadline) = (now, Some(now + limit));
        Some(byte)
    }

    pub(crate) fn hear(&mut self, byte: u8, now: Duration) -> Progress {
        let awaits_self_test = self.command.is_reset() && self.first_answer.is_none();
        match (self.awaits_acknowledgement(), byte) {
            (true, ACKNOWLEDGE) => self.acknowledged += 1,
            (true, RESEND) => return self.retry(),
            (true, ERROR) if self.attempts > 1 => return Progress::Failed,
            (true, _) if self.command == Command::IDENTIFY && MOUSE_IDENTITIES.contains(&byte) => {
                return Progress::Done(Some(byte));
            }
            (true, _) => return Progress::Unrelated,
            (false, _) if self.deadline.is_none() => return Progress::Unrelated,
            // What passed for the acknowledgement was the tail of a mouse packet.
            (false, ACKNOWLEDGE) => return Progress::Continuing,
            // Keys and packets that were on their way are no result.
            (false, _) if awaits_self_test && !matches!(byte, SELF_TEST_PASSED | ERROR) => {
                return Progress::Unrelated;
            }
            (false, _) => {
                self.first_answer.get_or_insert(byte);
                self.answered += 1;
            }
        }
        let all_sent = self.command.byte(self.acknowledged).is_none();
        let is_testing = self.command.is_reset() && self.first_answer.is_none();
        self.deadline = all_sent.then_some(now + if is_testing { SELF_TEST_TIME } else { ANSWER_TIME });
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
        if self.first_answer.is_some() {
            return Progress::Done(self.first_answer);
        }
        // The reset was taken. Another would only start the test anew.
        if self.command.is_reset() && !self.awaits_acknowledgement() {
            return Progress::Failed;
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
