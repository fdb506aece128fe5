//! The server against a simulated machine.

mod devices;
mod files;
mod polled;
mod quirks;
mod simulation;

use alloc::string::String;
use alloc::vec::Vec;
use core::time::Duration;

use daemon::{Context, HandleId, Node, Open, Result, Service};
use ps2_protocol::{KeyCode, KeyEvent};

use self::simulation::Simulation;
use crate::event::{EVENT_SIZE, Event};
use crate::service::{Links, OpenFile, Ps2};

daemon::absent_system!();

const A: KeyCode = KeyCode(30);

struct Rig {
    machine: Simulation,
    service: Ps2<Simulation>,
    context: Context,
    next_id: usize,
}

impl Rig {
    fn new() -> Self {
        Self::on(Simulation::default())
    }

    fn on(machine: Simulation) -> Self {
        let mut rig = Self::starting_on(machine);
        rig.run();
        rig
    }

    fn starting_on(machine: Simulation) -> Self {
        let mut context = Context::default();
        let service = Ps2::new(machine.clone(), Links::default(), &mut context);
        Self { machine, service, context, next_id: 0 }
    }

    /// Plays the kernel's interrupt handlers and the server's loop until nothing more is due.
    fn run(&mut self) {
        let limit = self.machine.state().now + Duration::from_secs(60);
        assert!(self.run_until(limit), "the driver never comes to rest");
    }

    /// Says whether it came to rest by then.
    fn run_until(&mut self, limit: Duration) -> bool {
        loop {
            let deadline = self.step();
            let mut state = self.machine.state();
            match deadline.into_iter().chain(state.next_byte_at()).min() {
                Some(next) if next <= limit => state.pass_time_until(next),
                next => return next.is_none(),
            }
        }
    }

    /// Does what can be done without time passing.
    fn step(&mut self) -> Option<Duration> {
        loop {
            let now = self.machine.state().now;
            self.context.set_now(now);
            while let Some((device, byte)) = self.machine.interrupt() {
                self.service.driver.hear(device, byte, now);
            }
            let deadline = self.service.settle(&mut self.context);
            if !self.machine.has_interrupt() {
                return deadline;
            }
        }
    }

    fn open_as(&mut self, uid: u32, path: &str, write: bool) -> Result<OpenFile> {
        self.next_id += 1;
        let id = HandleId(self.next_id);
        let request =
            Open { scheme: "ps2", path, uid, read: !write, write, truncate: false, directory: false, id };
        match self.service.open(&mut self.context, &request)? {
            Node::Setting(handle) | Node::Stream(handle) => Ok(handle),
            node => panic!("{path} is {node:?}"),
        }
    }

    fn open(&mut self, path: &str) -> OpenFile {
        self.open_as(0, path, false).unwrap()
    }

    fn set(&mut self, path: &str, value: &str) -> Result<()> {
        let mut handle = self.open_as(0, path, true)?;
        loop {
            let outcome = self.service.set(&mut self.context, &mut handle, value.as_bytes());
            self.run();
            if !outcome.as_ref().is_err_and(|refusal| refusal.would_block()) {
                return outcome;
            }
        }
    }

    fn get(&mut self, path: &str) -> String {
        let mut handle = self.open(path);
        String::from_utf8(self.service.get(&mut self.context, &mut handle).unwrap()).unwrap()
    }

    fn read(&mut self, handle: &mut OpenFile) -> Vec<u8> {
        self.run();
        let (mut all, mut buffer) = (Vec::new(), [0; 1000]);
        while let Ok(count @ 1..) = self.service.read(&mut self.context, handle, &mut buffer) {
            all.extend_from_slice(&buffer[..count]);
        }
        all
    }

    #[track_caller]
    fn expect(&mut self, handle: &mut OpenFile, events: &[Event]) {
        let fields = |bytes: &[u8]| {
            bytes.as_chunks().0.iter().map(|&field| i64::from_ne_bytes(field)).collect::<Vec<_>>()
        };
        let read: Vec<_> = self.read(handle).chunks(EVENT_SIZE).map(fields).collect();
        assert_eq!(read, events.iter().map(|event| fields(&event.to_orbital())).collect::<Vec<_>>());
    }
}

fn down(key: KeyCode) -> Event {
    Event::Key(KeyEvent { key, pressed: true })
}

fn up(key: KeyCode) -> Event {
    Event::Key(KeyEvent { key, pressed: false })
}
