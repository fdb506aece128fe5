use std::collections::BTreeMap;
use std::fs;
use std::path::PathBuf;

use tempfile::TempDir;

use super::*;
use crate::Folder;

struct System {
    root: Folder,
    programs: PathBuf,
    _folder: TempDir,
}

impl System {
    fn stock() -> Self {
        let folder = TempDir::new().unwrap();
        let programs = folder.path().join("programs");
        fs::create_dir(&programs).unwrap();
        for name in PROGRAMS {
            fs::write(programs.join(name), format!("our {name}")).unwrap();
        }
        let mut system = Self { root: Folder(folder.path().join("root")), programs, _folder: folder };
        system.put("usr/lib/init.d/00_fbcond.service", "stock");
        system.put("usr/lib/init.d/30_console", "nowait getty 2\n");
        system.put(LOGIN_SCHEMES, "[user_schemes.user]\nschemes = [\"pty\"]\n");
        system.put(INITFS, initfs::tests::empty());
        system
    }

    fn put(&mut self, path: &str, bytes: impl Into<Vec<u8>>) {
        self.root.apply(&Changes::from([(path.into(), Some(Content::data(bytes)))])).unwrap();
    }

    fn text(&mut self, path: &str) -> String {
        String::from_utf8(self.root.read(path).unwrap().unwrap()).unwrap()
    }

    fn early(&mut self, path: &str) -> Option<String> {
        initfs::tests::read(&self.root.read(INITFS).unwrap().unwrap(), path)
            .map(|text| String::from_utf8(text).unwrap())
    }

    fn install(&mut self, replace: &str) -> Result<()> {
        install(&mut self.root, &self.programs, replace.parse().unwrap())
    }

    fn files(&self) -> BTreeMap<PathBuf, Vec<u8>> {
        let (mut files, mut folders) = (BTreeMap::new(), vec![self.root.0.clone()]);
        while let Some(folder) = folders.pop() {
            for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
                if path.is_dir() {
                    folders.push(path);
                } else {
                    files.insert(path.clone(), fs::read(path).unwrap());
                }
            }
        }
        files
    }
}

#[test]
fn removal_restores_every_byte_after_any_two_installations() {
    let mut system = System::stock();
    system.put("etc/init.d/30_console", "nowait getty 3\n");
    let before = system.files();
    for [first, second] in [["fbcond", "all"], ["all", "ps2d"], ["vesad", "fbcond,ps2d"], ["all", "all"]] {
        system.install(first).unwrap();
        system.install(second).unwrap();
        assert_ne!(system.files(), before);
        remove(&mut system.root).unwrap();
        assert_eq!(system.files(), before, "after {first} and {second}");
    }
}

#[test]
fn replacing_fbcond_alone_leaves_the_initfs_alone() {
    let mut system = System::stock();
    system.install("fbcond").unwrap();
    assert_eq!(system.root.read(INITFS).unwrap().unwrap(), initfs::tests::empty());
    assert!(system.text("etc/init.d/00_fbcond.service").contains("VISCONS_DISPLAY = \"drm\""));
    assert!(system.text("etc/init.d/30_console").contains("viscons-session keep logins 1 2 "));
    assert!(system.text(LOGIN_SCHEMES).contains("\"tem\""));
    assert_eq!(system.text("usr/bin/consctl"), "our consctl");
}

#[test]
fn the_whole_stack_starts_from_the_initfs_under_one_supervisor() {
    let mut system = System::stock();
    system.install("all").unwrap();
    assert!(
        system
            .early("etc/init.d/20_vesad.service")
            .unwrap()
            .contains(r#"args = ["drmd", "vesad", "ps2d", "tem"]"#)
    );
    assert_eq!(system.early("etc/init.d/40_ps2d.service").unwrap(), units::MASK);
    assert!(system.text("etc/init.d/00_fbcond.service").contains(r#"args = ["fallback", "log"]"#));
    assert_eq!(system.early("lib/viscons/tem").unwrap(), "our tem");
    assert!(system.early("etc/init.d/20_fbbootlogd.service").unwrap().contains("viscons-session"));
    assert!(!system.text("etc/init.d/01_viscons").contains(" log"), "the log would be shown twice");
}

#[test]
fn removal_keeps_an_upgraded_initfs_and_edited_scheme_lists() {
    let mut system = System::stock();
    system.install("all").unwrap();
    system.put(INITFS, "upgraded");
    let edited = system.text(LOGIN_SCHEMES).replace("pty", "tcp");
    system.put(LOGIN_SCHEMES, edited);
    remove(&mut system.root).unwrap();
    assert_eq!(system.text(INITFS), "upgraded");
    assert_eq!(system.text(LOGIN_SCHEMES), "[user_schemes.user]\nschemes = [\"tcp\"]\n");
}

#[test]
fn the_installed_programs_are_enough_to_install_again() {
    let mut system = System::stock();
    system.install("all").unwrap();
    let installed = system.files();
    system.put(INITFS, initfs::tests::empty());
    system.programs = system.root.0.join("usr/bin");
    system.install("all").unwrap();
    assert_eq!(system.files(), installed);
}

/// The files that release 0.1.0 left for `fbcond`.
fn install_the_first_release(system: &mut System) {
    let programs =
        ["viscond", "vesad", "ps2d", "tem", "viscons-session"].map(|name| format!("usr/lib/viscons/{name}"));
    let mut added = Vec::from(programs);
    added.extend(["usr/bin/viscons-setup", "usr/bin/consctl"].map(String::from));
    added.extend(["00_fbcond.service", "01_viscons", "30_console"].map(|name| format!("etc/init.d/{name}")));
    let script = system.text("etc/init.d/30_console");
    added.iter().for_each(|path| system.put(path, "of the first release"));
    system.put("usr/lib/viscons/saved-etc-init.d-30_console", script);
    system.put(
        "etc/init.d/30_console",
        "requires_weak 01_viscons\nnowait /usr/lib/viscons/viscons-session getty 1\n\
         nowait /usr/lib/viscons/viscons-session getty 3\n",
    );
    let lists = "[user_schemes.user]\nschemes = [\n  \"tem\", \"fbcon\", \"visual\", # viscons\n\"pty\"]\n";
    system.put(LOGIN_SCHEMES, lists);
    system.put(RECORD, format!("viscons installation 1\n{}\n", added.join("\n")));
}

#[test]
fn an_installation_of_the_first_release_can_be_removed_or_upgraded() {
    let mut system = System::stock();
    system.put("etc/init.d/30_console", "nowait getty 3\n");
    let stock = system.files();
    system.install("all").unwrap();
    let fresh = system.files();
    remove(&mut system.root).unwrap();

    install_the_first_release(&mut system);
    remove(&mut system.root).unwrap();
    assert_eq!(system.files(), stock);

    install_the_first_release(&mut system);
    system.install("all").unwrap();
    assert_eq!(system.files(), fresh);
}

#[test]
fn a_refusal_changes_nothing() {
    let mut system = System::stock();
    system.put(INITFS, "of an unknown format");
    let before = system.files();
    assert!(system.install("all").unwrap_err().to_string().contains("initfs"));
    assert!(remove(&mut system.root).unwrap_err().to_string().contains("not installed"));
    fs::remove_file(system.programs.join("tem")).unwrap();
    assert!(system.install("fbcond").unwrap_err().to_string().contains("make redox"));
    assert_eq!(system.files(), before);
}

#[test]
fn a_file_that_is_no_disk_image_is_refused() {
    let system = System::stock();
    let error = crate::Image::open(&system.programs.join("tem")).err().unwrap();
    assert!(error.to_string().contains("RedoxFS"));
}
