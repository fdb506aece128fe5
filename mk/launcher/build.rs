//! Builds the guest (the kernel and every program) and leaves it for the launcher to embed.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

use anyhow::{Context, Result, ensure};
use elf::ElfBytes;
use elf::endian::LittleEndian;
use serde_json::Value;

/// Variables by which the outer build's flags, features and folders would leak into the guest's.
const OUTER_VARIABLES: [&str; 8] = [
    "CARGO_BUILD_BUILD_DIR",
    "CARGO_BUILD_RUSTFLAGS",
    "CARGO_CFG_",
    "CARGO_FEATURE_",
    "CARGO_PROFILE_",
    "CARGO_TARGET_",
    "RUSTC_WORKSPACE_WRAPPER",
    "RUSTFLAGS",
];

/// With either of these set nothing is embedded: clippy makes no executable, and `replay` and `run` need no guest.
const WITHOUT_GUEST: [&str; 2] = ["CLIPPY_ARGS", "VISCONS_NO_GUEST"];

fn main() -> Result<()> {
    let root = PathBuf::from(env::var_os("CARGO_MANIFEST_DIR").context("not run by cargo")?);
    let out = PathBuf::from(env::var_os("OUT_DIR").context("not run by cargo")?);
    println!("cargo::rerun-if-changed=Cargo.toml");
    println!("cargo::rerun-if-changed=Cargo.lock");

    WITHOUT_GUEST.iter().for_each(|name| println!("cargo::rerun-if-env-changed={name}"));
    let wanted = WITHOUT_GUEST.iter().all(|name| env::var_os(name).is_none());

    let (mut kernel, mut symbols, mut programs) = (Vec::new(), String::new(), Vec::new());
    for artifact in if wanted { build_guest(&root, &out)? } else { Vec::new() } {
        let Some(package) = artifact["manifest_path"].as_str().and_then(|path| Path::new(path).parent())
        else {
            continue;
        };
        if artifact["package_id"].as_str().is_some_and(|id| id.starts_with("path+")) {
            println!("cargo::rerun-if-changed={}", package.display());
        }
        match (artifact["executable"].as_str(), artifact["target"]["name"].as_str()) {
            (Some(path), _) if package.ends_with("mk/embedded/kernel") => {
                let file = fs::read(path)?;
                (kernel, symbols) = (flatten(&file)?, functions(&file)?);
            }
            (Some(path), Some(name)) => programs.push((name.to_owned(), path.to_owned())),
            _ => {}
        }
    }

    fs::write(out.join("kernel"), kernel)?;
    fs::write(out.join("kernel.symbols"), symbols)?;
    programs.sort();
    let mut table = String::from("&[\n");
    for (name, path) in programs {
        writeln!(table, "({name:?}, include_bytes!({path:?})),")?;
    }
    Ok(fs::write(out.join("programs.rs"), table + "]")?)
}

/// Runs the nested cargo and returns its messages.
fn build_guest(root: &Path, out: &Path) -> Result<Vec<Value>> {
    let profile = if env::var("PROFILE")? == "release" { "guest" } else { "guest-dev" };
    // Not inside `out`, whose name changes with the set of packages that the outer cargo builds.
    let target = out.ancestors().nth(3).unwrap_or(out).join("guest");

    let mut cargo = Command::new(env::var_os("CARGO").context("not run by cargo")?);
    for (name, _) in env::vars_os() {
        if OUTER_VARIABLES.iter().any(|prefix| name.as_encoded_bytes().starts_with(prefix.as_bytes())) {
            cargo.env_remove(name);
        }
    }
    let output = cargo
        .current_dir(root)
        .args(["build", "--locked", "-p", "mk-kernel", "-p", "mk-programs"])
        .args(["--features", "guest", "--profile", profile])
        .args(["--target", "x86_64-unknown-linux-gnu", "--message-format", "json-render-diagnostics"])
        .arg("--target-dir")
        .arg(target)
        .env("RUSTC_BOOTSTRAP", "redox_scheme")
        .env("CARGO_ENCODED_RUSTFLAGS", "-Crelocation-model=static\x1f-Cforce-frame-pointers=yes")
        .stderr(Stdio::inherit())
        .output()
        .context("cannot run cargo")?;
    ensure!(output.status.success(), "the guest did not build");
    Ok(serde_json::Deserializer::from_slice(&output.stdout).into_iter().collect::<Result<_, _>>()?)
}

/// Lays the kernel's segments out by physical address: QEMU loads no 64-bit ELF file by Multiboot.
fn flatten(kernel: &[u8]) -> Result<Vec<u8>> {
    let file = ElfBytes::<LittleEndian>::minimal_parse(kernel)?;
    let segments = file.segments().context("the kernel has no segments")?;
    let loaded =
        || segments.iter().filter(|segment| segment.p_type == elf::abi::PT_LOAD && segment.p_filesz > 0);
    let base = loaded().map(|segment| segment.p_paddr).min().context("the kernel loads nothing")?;
    let mut image = Vec::new();
    for segment in loaded() {
        let (start, bytes) = ((segment.p_paddr - base) as usize, file.segment_data(&segment)?);
        image.resize(image.len().max(start + bytes.len()), 0);
        image[start..][..bytes.len()].copy_from_slice(bytes);
    }
    Ok(image)
}

/// The table by which the kernel names the calls in a backtrace: see `polled::find_symbol`.
fn functions(kernel: &[u8]) -> Result<String> {
    let file = ElfBytes::<LittleEndian>::minimal_parse(kernel)?;
    let (symbols, names) = file.symbol_table()?.context("the kernel has no symbols")?;
    let text = file.section_header_by_name(".text")?.context("the kernel has no code")?;
    let end = text.sh_addr + text.sh_size;
    let mut code: Vec<_> =
        symbols.iter().filter(|symbol| (text.sh_addr..end).contains(&symbol.st_value)).collect();
    code.sort_by_key(|symbol| symbol.st_value);
    let mut table = String::new();
    // The labels of the entry code have no size, so each name reaches to the next.
    for (symbol, next) in code.iter().zip(code.iter().skip(1).map(|next| next.st_value).chain([end])) {
        let name = rustc_demangle::demangle(names.get(symbol.st_name as usize)?);
        writeln!(table, "{:x} {:x} {name:#}", symbol.st_value, next - symbol.st_value)?;
    }
    Ok(table)
}
