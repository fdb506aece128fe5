//! The hook on a made-up kernel that has each place and nothing else. `tests/redox/panic.rs` runs the real one.

use tempfile::TempDir;

use super::*;

const STOCK_LOCK_FILE: &str = "[[package]]\nname = \"kernel\"\nversion = \"1\"\n";

fn viscons() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

/// The lines of a file that has this place.
fn outline(place: &Place) -> String {
    let (last, before) = place.landmarks.split_last().unwrap();
    let before: String = before.iter().map(|landmark| format!("{landmark}\n")).collect();
    format!("// {last} is only mentioned here\n{before}    {last} {} // a remark\n", place.ending)
}

fn kernel(line_end: &str) -> TempDir {
    let mut files = BTreeMap::from([
        (MANIFEST, "[package]\nname = \"kernel\"\n\n[dependencies]\nspin = \"1\"".to_owned()),
        (LOCK_FILE, STOCK_LOCK_FILE.to_owned()),
    ]);
    for place in PLACES {
        let text = files.entry(place.file).or_default();
        if !text.contains(&outline(place)) {
            *text += &outline(place);
        }
    }
    let folder = TempDir::new().unwrap();
    let content = |text: &str| Some(Content::data(text.replace('\n', line_end)));
    let changes = files.iter().map(|(path, text)| (path.to_string(), content(text))).collect();
    Folder(folder.path().into()).apply(&changes).unwrap();
    folder
}

/// Every file and folder, with the files' text.
fn snapshot(folder: &Path) -> BTreeMap<PathBuf, String> {
    let mut all = BTreeMap::new();
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            all.extend(snapshot(&path));
        }
        all.insert(path.clone(), fs::read_to_string(path).unwrap_or_default());
    }
    all
}

fn edit(path: PathBuf, change: impl Fn(String) -> String) {
    fs::write(&path, change(fs::read_to_string(&path).unwrap())).unwrap();
}

#[test]
fn hooking_twice_changes_nothing_and_unhooking_restores_every_byte() {
    for line_end in ["\n", "\r\n"] {
        let folder = kernel(line_end);
        let (kernel, stock) = (folder.path(), snapshot(folder.path()));
        assert!(hook_kernel(kernel, &viscons()).unwrap());
        let hooked = snapshot(kernel);
        for place in PLACES {
            let text = &hooked[&kernel.join(place.file)];
            let (before, _) = text.split_once(&format!("{}{RUST_MARK}{line_end}", place.line)).unwrap();
            let previous = before.lines().rev().skip(1).find(|line| !line.ends_with(RUST_MARK)).unwrap();
            assert!(previous.trim().starts_with(place.landmarks.last().unwrap()), "{}", place.name);
        }
        let (_, path) = hooked[&kernel.join(MANIFEST)].split_once("path = '").unwrap();
        assert!(kernel.join(path.split('\'').next().unwrap()).join("src/x86").is_dir());

        assert!(!hook_kernel(kernel, &viscons()).unwrap());
        assert_eq!(snapshot(kernel), hooked);

        // As a build does.
        edit(kernel.join(LOCK_FILE), |text| text + "[[package]]\nname = \"polled\"\nversion = \"1\"\n");
        assert!(!hook_kernel(kernel, &viscons()).unwrap());
        assert!(unhook_kernel(kernel).unwrap());
        assert_eq!(snapshot(kernel), stock);
        assert!(!unhook_kernel(kernel).unwrap());
    }
}

#[test]
fn what_the_user_changed_meanwhile_outlives_the_hook() {
    let folder = kernel("\n");
    let kernel = folder.path();
    let main = fs::read_to_string(kernel.join("src/main.rs")).unwrap();
    hook_kernel(kernel, &viscons()).unwrap();
    edit(kernel.join("src/main.rs"), |text| text + "mod mine;\n");
    let newer = STOCK_LOCK_FILE.replace('1', "2");
    fs::write(kernel.join(LOCK_FILE), &newer).unwrap();
    unhook_kernel(kernel).unwrap();
    assert_eq!(fs::read_to_string(kernel.join("src/main.rs")).unwrap(), main + "mod mine;\n");
    assert_eq!(fs::read_to_string(kernel.join(LOCK_FILE)).unwrap(), newer);
}

#[test]
fn a_kernel_that_lacks_a_place_is_left_alone_and_the_place_is_named() {
    for place in PLACES {
        let lines = outline(place);
        let gone = String::new();
        let twice = lines.repeat(2);
        let mid_statement = lines.replace(" // a remark", " (");
        for changed in [gone, twice, mid_statement] {
            let folder = kernel("\n");
            edit(folder.path().join(place.file), |text| text.replace(&lines, &changed));
            let before = snapshot(folder.path());
            let error = hook_kernel(folder.path(), &viscons()).unwrap_err().to_string();
            assert!(error.ends_with(&format!("{} lacks {}", place.file, place.name)), "{error}");
            assert_eq!(snapshot(folder.path()), before);
        }
    }
}

#[test]
fn a_wrong_folder_is_refused() {
    let (empty, folder) = (TempDir::new().unwrap(), kernel("\n"));
    let error = |result: Result<bool>| result.unwrap_err().to_string();
    assert!(error(hook_kernel(empty.path(), &viscons())).contains("not the source of Redox's kernel"));
    assert!(error(unhook_kernel(empty.path())).contains("not the source of Redox's kernel"));
    assert!(error(hook_kernel(folder.path(), empty.path())).contains("not the source of viscons"));
}
