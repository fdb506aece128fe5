//! Where the kernel calls our module. A place is known by a few names, and not by the code around it.

/// A line to add to one of the kernel's files.
pub(super) struct Place {
    pub(super) file: &'static str,
    /// What the place is, for a user whose kernel lacks it.
    pub(super) name: &'static str,
    /// Each is looked for from the line of the one before, outside comments. Ours follows the line of the last.
    /// The first must be on one line only.
    pub(super) landmarks: &'static [&'static str],
    /// What that line must end with: proof that ours comes between whole statements or at the start of a block.
    pub(super) ending: char,
    pub(super) line: &'static str,
}

const DEBUG_SCHEME: &str = "src/scheme/debug.rs";
const SYS_SCHEME: &str = "src/scheme/sys/mod.rs";
const EXCEPTIONS: &str = "src/arch/x86_shared/interrupt/exception.rs";

pub(super) const PLACES: &[Place] = &[
    Place {
        file: "src/main.rs",
        name: "the list of modules",
        landmarks: &["mod time;"],
        ending: ';',
        line: "mod viscons;",
    },
    Place {
        file: "src/arch/x86_shared/start.rs",
        name: "the start of the log",
        landmarks: &["log::init"],
        ending: ';',
        line: "crate::viscons::init(args.env());",
    },
    Place {
        file: "src/panic.rs",
        name: "the panic handler",
        landmarks: &["fn panic_handler_inner"],
        ending: '{',
        line: "crate::viscons::panic(info);",
    },
    Place {
        file: EXCEPTIONS,
        name: "the NMI handler",
        landmarks: &["(non_maskable,"],
        ending: '{',
        line: "if crate::viscons::processors::wait_if_stopped() { return; }",
    },
    Place {
        file: EXCEPTIONS,
        name: "the handler of invalid opcodes",
        landmarks: &["(invalid_opcode,"],
        ending: '{',
        line: "crate::viscons::fault(\"invalid opcode\", stack);",
    },
    Place {
        file: EXCEPTIONS,
        name: "the handler of double faults",
        landmarks: &["(double_fault,"],
        ending: '{',
        line: "crate::viscons::fatal_fault(\"double fault\", stack);",
    },
    Place {
        file: EXCEPTIONS,
        name: "the handler of machine checks",
        landmarks: &["(machine_check,"],
        ending: '{',
        line: "crate::viscons::fatal_fault(\"machine check\", stack);",
    },
    Place {
        file: EXCEPTIONS,
        name: "the page fault that cannot be corrected",
        landmarks: &["page_fault_handler(stack"],
        ending: '{',
        line: "crate::viscons::fault(\"page fault\", stack);",
    },
    Place {
        file: "src/context/mod.rs",
        name: "the list of contexts",
        landmarks: &["static CONTEXTS:"],
        ending: ';',
        line: "pub(crate) static ALL_FOR_VISCONS: &RwLock<L2, BTreeSet<ContextRef>> = &CONTEXTS;",
    },
    Place {
        file: "src/scheme/serio.rs",
        name: "the arrival of a keyboard's byte",
        landmarks: &["fn serio_input"],
        ending: '{',
        line: "if crate::viscons::keyboard::intercept(index, data, token) { return; }",
    },
    Place {
        file: DEBUG_SCHEME,
        name: "the debug scheme's list of paths",
        landmarks: &["\"no-preserve\" =>"],
        ending: ',',
        line: "\"polled\" => crate::viscons::displays::HANDLE_KIND,",
    },
    Place {
        file: DEBUG_SCHEME,
        name: "the debug scheme's write",
        landmarks: &["fn kwrite", "let handle"],
        ending: ';',
        line: "if handle.num == crate::viscons::displays::HANDLE_KIND { return crate::viscons::displays::write(buf); }",
    },
    Place {
        file: DEBUG_SCHEME,
        name: "the debug scheme's subscription",
        landmarks: &["fn fevent", "let _handle"],
        ending: ';',
        line: "crate::viscons::displays::subscribe(_handle.num, id);",
    },
    Place {
        file: DEBUG_SCHEME,
        name: "the debug scheme's notice of serial input",
        landmarks: &["fn debug_notify", "for id in"],
        ending: '{',
        line: "if crate::viscons::displays::is_subscriber(id) { continue; }",
    },
    Place {
        file: SYS_SCHEME,
        name: "the sys scheme's list of files",
        landmarks: &["const FILES"],
        ending: '[',
        line: "(\"fault\", Wr(crate::viscons::files::fault)),",
    },
    Place {
        file: SYS_SCHEME,
        name: "the sys scheme's list of files",
        landmarks: &["const FILES"],
        ending: '[',
        line: "(\"monitor\", Wr(crate::viscons::files::monitor)),",
    },
    Place {
        file: SYS_SCHEME,
        name: "the sys scheme's list of files",
        landmarks: &["const FILES"],
        ending: '[',
        line: "(\"panic\", Wr(crate::viscons::files::panic)),",
    },
];
