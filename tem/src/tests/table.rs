//! The server against the table of settings.

use alloc::string::String;
use alloc::vec::Vec;
use alloc::{format, vec};

use syscall::{EBUSY, EINVAL};
use tem_settings::{ALL, Scope, Setting, Word, table};
use visual_io::Mode;

use super::random::Random;
use super::rig::{Rig, SMALL, font_file};
use crate::system::ROOT;

fn ours() -> impl Iterator<Item = &'static Setting> {
    ALL.iter().copied().filter(|setting| !matches!(setting.scope, Scope::Display | Scope::Ps2))
}

fn path(setting: &Setting, screen: u32) -> String {
    setting.path(screen).replace("/scheme/tem/", "")
}

#[test]
fn each_setting_starts_with_its_default_and_takes_all_that_the_table_passes() {
    // A screen map is no text.
    for setting in ours().filter(|&setting| setting != &table::SCREENMAP) {
        // With no display, nothing is refused for lack of hardware.
        let mut rig = Rig::with_heads(&[]);
        let path = path(setting, 1);
        let initial = rig.get(&path);
        assert_eq!(setting.default.unwrap_or(&initial), initial, "{path}");
        rig.set("screens", "add 64");
        for sample in setting.grammar.samples() {
            assert_eq!(rig.write(&path, &sample), Ok(()), "{path} {sample}");
            let read = rig.get(&path);
            assert!(setting.check(&read).is_ok(), "{path} reads {read}");
        }
        for word in setting.grammar.words() {
            if let Word::Number(_, most) = word
                && setting.check(&format!("{}", most + 1)).is_err()
            {
                assert_eq!(rig.refused(&path, format!("{}", most + 1)), EINVAL, "{path}");
            }
        }
    }
}

#[test]
fn a_screen_that_is_added_has_every_default() {
    let mut rig = Rig::with_heads(&[]);
    for setting in Scope::Screen.settings().filter(|setting| setting.lasting) {
        let default = format!("defaults/{}", setting.key);
        let standard = rig.read(&default).unwrap();
        let mut values: Vec<Vec<u8>> = setting.grammar.samples().into_iter().map(Vec::from).collect();
        values.push(vec![b'x'; 256]);
        let is_changed = values
            .iter()
            .any(|value| rig.write(&default, value).is_ok() && rig.read(&default) != Ok(standard.clone()));
        assert!(is_changed, "{default}");
    }
    rig = rig.restart();
    rig.set("screens", "add 13");
    for setting in Scope::Screen.settings().filter(|setting| setting.lasting) {
        let added = rig.read(&path(setting, 13));
        assert_eq!(added, rig.read(&format!("defaults/{}", setting.key)), "{}", setting.key);
        assert_ne!(added, rig.read(&path(setting, 2)), "{}", setting.key);
    }
}

#[test]
fn a_font_cannot_be_deleted_while_a_logout_or_a_new_screen_would_need_it() {
    let mut rig = Rig::new();
    rig.set("fonts/bars", font_file(8, 0xf0));
    rig.set("1/font", "bars");
    rig.set("1/owner", "5");
    rig.uid = 5;
    rig.set("1/font", "8x8");
    rig.uid = ROOT;
    assert_eq!(rig.refused("font-edit", "delete bars"), EBUSY);
    rig.set("1/font", "auto");
    rig.set("defaults/font", "bars");
    assert_eq!(rig.refused("font-edit", "delete bars"), EBUSY);
    rig.set("defaults/font", "auto");
    rig.set("font-edit", "delete bars");
}

#[test]
fn a_hidden_screen_in_a_text_mode_tells_the_cell_that_it_will_have() {
    let mut rig = Rig::new();
    rig.set("screens", "add 13 mode=80x50");
    let hidden = rig.get("13/status");
    assert!(hidden.contains("cell: 8x8\nfont: 8x8\n"), "{hidden}");
    rig.set("active", "13");
    assert_eq!(rig.get("13/status"), hidden);
}

#[test]
fn a_depth_that_was_set_at_the_display_outlives_the_server() {
    let mut rig = Rig::new();
    rig.set("1/mode", "320x96x32");
    rig.world.heads[0].set_mode(Mode::pixel(320, 96, 8));
    rig.mode_changed(0);
    rig = rig.restart();
    assert_eq!((rig.mode(), rig.get("1/mode")), (Mode::pixel(320, 96, 8), "320x96x8".into()));
}

#[test]
fn whoever_starts_logins_hears_of_what_concerns_them() {
    let mut rig = Rig::new();
    let logins = rig.open("logins", "r").unwrap().id;
    let size = rig.open("2/size", "r").unwrap().id;
    for (path, value, woken) in [
        ("2/autologin", "user", &[logins][..]),
        ("active", "2", &[]),
        ("2/emul", "sun", &[size]),
        ("2/mode", "320x96x8", &[size]),
        ("screens", "add 13 login=off", &[logins]),
    ] {
        rig.world.woken.clear();
        rig.set(path, value);
        assert_eq!(rig.world.woken, woken, "{path}");
    }
    let list = rig.get("logins");
    assert!(list.starts_with("1 auto off\n2 auto user\n") && list.ends_with("13 off off"), "{list}");
    assert!(rig.get("2/status").contains("taken: no"));
    rig.open("2/graphics", "r").unwrap();
    assert!(rig.get("2/status").contains("taken: yes"));
}

/// All that a configuration can hold, and who owns the screens.
fn lasting_values(rig: &mut Rig) -> Vec<(String, Option<Vec<u8>>)> {
    let mut paths = vec![String::from("screens"), "font-list".into()];
    for setting in ours().filter(|setting| setting.lasting) {
        paths.extend((1..=3).map(|screen| path(setting, screen)));
        paths.push(format!("defaults/{}", setting.key));
    }
    paths.extend((1..=3).flat_map(|screen| ["owner", "size"].map(|file| format!("{screen}/{file}"))));
    paths.into_iter().map(|path| (path.clone(), rig.read(&path).ok())).collect()
}

#[test]
fn after_any_accepted_writes_killing_the_server_changes_no_setting() {
    let settings: Vec<&Setting> = ours().collect();
    for seed in 0..16 {
        let mut random = Random(seed);
        let mut rig = Rig::with_heads(&[SMALL, SMALL]);
        rig.set("fonts/bars", font_file(8, 0xf0));
        for step in 1..=90 {
            let screen = 1 + random.below(3) as u32;
            let setting = random.pick(&settings);
            let samples = setting.grammar.samples();
            let sample = &samples[random.below(samples.len())];
            let (path, value) = match random.below(16) {
                0 => ("screens".into(), format!("{} {screen}", random.pick(&["add", "delete"]))),
                1 => (format!("{screen}/owner"), random.pick(&["0", "5", "5 keep"]).into()),
                2 => (format!("{screen}/font"), "bars".into()),
                3 => ("font-edit".into(), "delete bars".into()),
                4 | 5 => (format!("defaults/{}", setting.key), sample.clone()),
                6 => {
                    rig.world.heads[0].set_mode(random.pick(&[SMALL, Mode::pixel(320, 96, 8)]));
                    rig.mode_changed(0);
                    ("log-screen".into(), format!("{screen}"))
                }
                _ => (path(setting, screen), sample.clone()),
            };
            // Many writes are refused, which must change nothing either.
            rig.uid = random.pick(&[ROOT, ROOT, ROOT, 5]);
            let _ = rig.write(&path, value);
            rig.uid = ROOT;
            if step % 30 == 0 {
                rig.wait(100);
                let before = lasting_values(&mut rig);
                rig = rig.restart();
                for (after, before) in lasting_values(&mut rig).iter().zip(&before) {
                    assert_eq!(after, before, "seed {seed}");
                }
                assert!(rig.world.log.iter().all(|line| !line.starts_with("cannot restore")), "seed {seed}");
            }
        }
    }
}
