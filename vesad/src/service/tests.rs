//! The scheme, over adapters in memory.

use super::{OpenFile, Vesad};
use crate::heads::Heads;
use crate::kernel::Kernel;
use crate::probe::Found;
use alloc::{boxed::Box, format, string::String, vec::Vec};
use daemon::{Context, EventFlags, HandleId, Node, Open, Result, Service};
use visual_io::conformance::MemoryDriver;
use visual_io::{Client, Color, Error, Format, Geometry, Mode, Request};

daemon::absent_system!();

const ROOT: u32 = 0;
const USER: u32 = 1000;

struct Bench {
    vesad: Vesad,
    context: Context,
    drivers: [MemoryDriver; 2],
    opened: usize,
}

impl Bench {
    fn new(wanted_mode: Option<&str>, stored: &str) -> Self {
        let geometries = [32, 8].map(|depth| Geometry::packed(64, 48, Format::standard(depth)));
        let drivers = [(); 2].map(|()| MemoryDriver::new(&geometries, 0));
        let found = drivers.iter().map(|driver| Found { driver: Box::new(driver.clone()), boot_mode: None });
        let (mut heads, mut context) = (
            Heads::start(found.collect(), Kernel::default(), wanted_mode, stored.as_bytes()),
            Context::default(),
        );
        heads.propagate(&mut context);
        Self { vesad: Vesad::new(heads, crate::drm::Seat::default()), context, drivers, opened: 0 }
    }

    fn open(&mut self, uid: u32, path: &str, write: bool) -> Result<OpenFile> {
        self.opened += 1;
        let id = HandleId(self.opened);
        let request =
            Open { scheme: "visual", path, uid, read: true, write, truncate: false, directory: false, id };
        match self.vesad.open(&mut self.context, &request)? {
            Node::Setting(handle) | Node::Document { handle, .. } | Node::Stream(handle) => Ok(handle),
            Node::Directory(_) => Err(daemon::Refusal::bare(syscall::EISDIR)),
        }
    }

    fn get(&mut self, path: &str) -> String {
        let mut handle = self.open(ROOT, path, false).unwrap();
        String::from_utf8(self.vesad.get(&mut self.context, &mut handle).unwrap()).unwrap()
    }

    fn set(&mut self, path: &str, value: &str) -> Result<()> {
        let mut handle = self.open(ROOT, path, true)?;
        self.vesad.set(&mut self.context, &mut handle, value.as_bytes())
    }

    fn send(&mut self, handle: &mut OpenFile, request: Request<'_>) -> Result<(), Error> {
        let mut display = |batch: &mut [u8]| {
            let outcome = self.vesad.call(&mut self.context, handle, batch, [0; 3]);
            outcome.map(drop).map_err(|refusal| Error::Transport(refusal.errno()))
        };
        display.send(request)
    }

    /// A console that has cleared the head to `color`.
    fn console(&mut self, path: &str, color: u32) -> OpenFile {
        let mut handle = self.open(ROOT, path, true).unwrap();
        self.send(&mut handle, Request::DevInit).unwrap();
        self.send(&mut handle, Request::Clear(Color::rgb(color))).unwrap();
        handle
    }

    fn corners(&self) -> [u32; 2] {
        self.drivers.each_ref().map(|driver| driver.memory().picture()[0].to_u32())
    }
}

#[test]
fn a_user_can_look_at_settings_and_touch_nothing() {
    let mut bench = Bench::new(None, "");
    assert!(bench.open(USER, "0/mode", false).is_ok());
    let written = ["0", "0/mode", "0/cmap", "0/power", "0/exclusive", "0/mapped/1"].map(|path| (path, true));
    let read = ["0/image", "0/pointer", "0/stats", "0/dumbfb/0"].map(|path| (path, false));
    for (path, write) in written.into_iter().chain(read) {
        assert_eq!(
            bench.open(USER, path, write).err().map(|refusal| refusal.errno()),
            Some(syscall::EACCES),
            "{path}"
        );
    }
}

#[test]
fn a_grant_opens_one_screen_to_one_user() {
    let mut bench = Bench::new(None, "");
    let mut console = bench.console("0", 0xff);
    bench.send(&mut console, Request::Grant { screen: 1, uid: USER }).unwrap();
    assert!(
        bench.open(USER, "0/mapped/2", true).is_err() && bench.open(USER + 1, "0/mapped/1", true).is_err()
    );
    let mut frame = bench.open(USER, "0/mapped/1", true).unwrap();
    assert_eq!((bench.get("0/leases").as_str(), bench.corners()), ("1 mapped\n", [0, 0]));
    assert_eq!(bench.send(&mut frame, Request::Show(2)), Err(Error::NotGranted));
    bench.vesad.close(&mut bench.context, frame);
    assert_eq!((bench.get("0/leases").as_str(), bench.corners()), ("", [0xff, 0xff]));
}

#[test]
fn a_bad_value_changes_nothing() {
    let mut bench = Bench::new(Some("64x48x8"), "");
    for (name, values) in [
        ("mode", &["", "64x48", "64x48x16", "fast"][..]),
        ("cmap", &["", "1 #123456\n256 #000000", "1 123456", "1 #12345", "1 #+12345"]),
        ("power", &["dim"]),
        ("brightness", &["101", "-1", "half"]),
        ("pointer", &["", "on 5", "5 x", "on 1 2 3", "1 40000"]),
        ("rotation", &["", "45", "360", "-90"]),
        ("border", &["1"]),
        ("mirror", &["on"]),
        ("id", &["other"]),
    ] {
        let path = format!("0/{name}");
        let before = bench.get(&path);
        for value in values {
            assert!(bench.set(&path, value).is_err(), "{name} took {value:?}");
            assert_eq!(bench.get(&path), before);
        }
    }
}

#[test]
fn a_mode_change_wakes_the_consoles() {
    let mut bench = Bench::new(None, "");
    let mut console = bench.console("0", 0);
    assert_eq!(bench.context.woken(), []);
    bench.set("0/mode", "64x48x8\n").unwrap();
    assert_eq!(bench.context.woken(), [(HandleId(1), EventFlags::EVENT_READ)]);
    assert_eq!(bench.vesad.ready(&mut console), EventFlags::EVENT_READ);
}

#[test]
fn a_boot_mode_that_cannot_be_had_is_reported() {
    let mut bench = Bench::new(Some("640x480x32"), "");
    assert_eq!(bench.get("0/fault"), "cannot set mode 640x480x32: the adapter has no such mode\n");
    assert_eq!(bench.get("0/mode"), "64x48x32\n");
    for (wanted, mode) in
        [("64x48x8", "64x48x8\n"), ("64x48x8,auto", "64x48x8\n"), ("80x25,auto", "64x48x32\n")]
    {
        let mut bench = Bench::new(Some(wanted), "");
        assert_eq!([bench.get("0/fault"), bench.get("0/mode")], ["", mode]);
    }
}

#[test]
fn settings_come_back_from_what_was_stored() {
    let mut bench = Bench::new(None, "");
    let settings = [
        ("0/mode", "64x48x8"),
        ("0/cmap", "7 #123456"),
        ("0/contrast", "70"),
        ("0/rotation", "90"),
        ("1/mirror", "off"),
    ];
    settings.iter().for_each(|(path, value)| bench.set(path, value).unwrap());
    let mut again = Bench::new(Some("64x48x32"), &bench.vesad.heads.saved());
    let read = |bench: &mut Bench| settings.iter().map(|(path, _)| bench.get(path)).collect::<Vec<_>>();
    assert_eq!(read(&mut again), read(&mut bench));
    assert_eq!(Bench::new(None, "vesad 2\n0 mode 64x48x8\n").get("0/mode"), "64x48x32\n");
}

#[test]
fn each_head_has_a_rotation_and_names_its_modes_by_it() {
    let mut bench = Bench::new(None, "");
    let mut console = bench.console("0", 0);
    bench.set("1/rotation", "180").unwrap();
    let corner = Request::Fill { area: visual_io::Rect::new(0, 0, 1, 1), color: Color::WHITE };
    bench.send(&mut console, corner).unwrap();
    assert_eq!(bench.corners(), [0xff_ffff, 0]);
    assert_eq!(bench.drivers[1].memory().picture()[64 * 48 - 1].to_u32(), 0xff_ffff);

    bench.set("0/rotation", "270").unwrap();
    assert_eq!([bench.get("0/mode"), bench.get("0/modes")], ["48x64x32\n", "48x64x32\n48x64x8\n"]);
    assert_eq!(bench.vesad.ready(&mut console), EventFlags::EVENT_READ);
    bench.set("0/mode", "48x64x8").unwrap();
    assert_eq!(bench.set("0/mode", "80x25").unwrap_err().errno(), syscall::EOPNOTSUPP);
}

#[test]
fn a_second_head_repeats_the_first_while_it_has_no_console() {
    let mut bench = Bench::new(None, "");
    bench.console("0", 0xff_0000);
    assert_eq!(bench.corners(), [0xff_0000, 0xff_0000]);
    let second = bench.console("1", 0x00_ff00);
    assert_eq!(bench.corners(), [0xff_0000, 0x00_ff00]);
    bench.vesad.close(&mut bench.context, second);
    assert_eq!(bench.corners(), [0xff_0000, 0xff_0000]);
    bench.set("1/mirror", "off").unwrap();
    assert_eq!(bench.corners(), [0xff_0000, 0]);
}

#[test]
fn consoles_are_muted_while_a_head_is_taken_over_and_get_it_back_as_it_was() {
    let mut bench = Bench::new(None, "");
    let mut console = bench.console("0", 0xff);
    let mut holder = bench.console("0/exclusive", 0xff_0000);
    assert_eq!(
        bench.open(ROOT, "0/exclusive", true).err().map(|refusal| refusal.errno()),
        Some(syscall::EBUSY)
    );
    bench.send(&mut console, Request::Clear(Color::WHITE)).unwrap();
    assert_eq!(bench.corners()[0], 0xff_0000);
    bench.send(&mut holder, Request::SetMode(Mode::pixel(64, 48, 8))).unwrap();
    assert_eq!(bench.context.woken(), []);

    bench.vesad.close(&mut bench.context, holder);
    assert_eq!(bench.get("0/mode"), "64x48x32\n");
    assert_eq!(bench.send(&mut console, Request::Clear(Color::WHITE)), Err(Error::ModeChanged));
}

#[test]
fn mode_bits_tell_what_opens() {
    let names = super::paths::list_head().into_iter().filter(|entry| !entry.is_directory);
    for path in names.map(|entry| format!("0/{}", entry.name)).chain(["seat".into(), "0/mapped/1".into()]) {
        for (uid, write, bit) in
            [(ROOT, false, 0o400), (ROOT, true, 0o200), (USER, false, 4), (USER, true, 2)]
        {
            let mut bench = Bench::new(None, "");
            let mode = bench.vesad.describe("visual", &path).unwrap().stat("visual", &path).st_mode;
            assert_eq!(bench.open(uid, &path, write).is_ok(), mode & bit != 0, "{path} {uid} {write}");
        }
    }
}

#[test]
fn the_files_agree_with_the_table_of_settings() {
    use tem_settings::{Scope, Who, table};
    for (name, _) in crate::settings::NAMES.iter().filter(|(_, setting)| setting.is_writable()) {
        assert!(Scope::Display.settings().any(|setting| setting.key == *name), "{name} is not in the table");
    }
    for setting in Scope::Display.settings() {
        let mut bench = Bench::new(Some("64x48x8"), "");
        bench.set("1/mirror", "off").unwrap();
        let path = format!("1/{}", setting.key);
        let initial = bench.get(&path);
        assert_eq!(setting.default.unwrap_or(initial.trim()), initial.trim(), "{path}");
        assert_eq!(bench.open(USER, &path, false).is_ok(), setting.read == Who::All, "{path}");
        assert!(setting.write == Who::Root && bench.open(USER, &path, true).is_err(), "{path}");
        // The table cannot know which modes an adapter has.
        let samples =
            if setting == &table::DISPLAY_MODE { [initial].into() } else { setting.grammar.samples() };
        for sample in samples {
            let outcome =
                bench.set(&path, &setting.check(&sample).unwrap()).map_err(|refusal| refusal.errno());
            assert!(matches!(outcome, Ok(()) | Err(syscall::EOPNOTSUPP)), "{path} {sample}: {outcome:?}");
            assert!(setting.check(&bench.get(&path)).is_ok(), "{path} {sample}");
        }
    }
}
