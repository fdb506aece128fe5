//! Links the kernel by its own script, without a C library.

fn main() {
    println!("cargo::rerun-if-changed=link.ld");
    let script = concat!("-Wl,-T,", env!("CARGO_MANIFEST_DIR"), "/link.ld");
    for argument in
        ["-nostartfiles", "-nostdlib", "-static", "-no-pie", "-Wl,-z,norelro,--build-id=none", script]
    {
        println!("cargo::rustc-link-arg-bins={argument}");
    }
}
