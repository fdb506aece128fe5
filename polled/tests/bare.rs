//! Proves, by linking `examples/bare.rs`, that the polled console needs no allocator and takes no lock.

use std::path::Path;
use std::process::Command;

fn output(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8_lossy(&output.stdout).into_owned()
}

#[test]
fn the_console_links_with_no_allocator_and_no_lock() {
    let program = Path::new(env!("CARGO_TARGET_TMPDIR")).join("polled-bare");
    // The compiler refuses a program that has no allocator if any crate in it so much as names `alloc`.
    // Unoptimised, the program keeps every path.
    output(
        Command::new(env!("CARGO"))
            .args(["rustc", "--package=polled", "--example=bare", "--features=bare", "--", "-Cpanic=abort"])
            .args(
                ["-nostartfiles", "-nostdlib", "-Wl,--unresolved-symbols=ignore-all"]
                    .map(|a| format!("-Clink-arg={a}")),
            )
            .arg(format!("--emit=link={}", program.display())),
    );

    let needed = output(Command::new("nm").args(["--undefined-only", "--format=just-symbols"]).arg(&program));
    let harmless = ["memcpy", "memmove", "memset", "memcmp", "bcmp", "rust_eh_personality", "_Unwind_Resume"];
    assert_eq!(needed.lines().find(|symbol| !harmless.contains(symbol)), None);

    let code = output(
        Command::new("objdump").args(["--disassemble", "--demangle", "--no-show-raw-insn"]).arg(&program),
    );
    for part in ["tem_core::", "tem_draw::", "visual_io::polled::", "ps2_protocol::", "qrcodegen"] {
        assert!(code.contains(part), "{part} is not in the program");
    }
    // A kernel may make one of zeroed memory.
    let symbols = output(Command::new("nm").arg("--demangle").arg(&program));
    assert!(symbols.contains(" b bare::STANDBY"), "a new Standby is not all zero bytes");

    // Every lock rests on one of the first three, and every wait for outside help on one of the others.
    let forbidden = code.lines().filter_map(|line| line.split_once(":\t")).find(|(_, instruction)| {
        match instruction.split_whitespace().next().unwrap_or_default() {
            "xchg" => instruction.contains('('),
            name => ["lock", "cmpxchg", "syscall", "int", "sti", "hlt"].contains(&name),
        }
    });
    assert_eq!(forbidden, None);
}
