//! Links the programs without a C library, except on Redox.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    if std::env::var("CARGO_CFG_TARGET_OS").is_ok_and(|system| system != "redox") {
        let base = format!("-Wl,--image-base={:#x}", mk_abi::USER_BASE);
        for argument in ["-nostartfiles", "-nostdlib", "-static", "-no-pie", "-Wl,-z,norelro", &base] {
            println!("cargo::rustc-link-arg-bins={argument}");
        }
    }
}
