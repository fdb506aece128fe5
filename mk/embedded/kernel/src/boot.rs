//! From a Multiboot 1 loader to Rust, and what the loader hands over.

use alloc::format;
use alloc::string::String;
use core::arch::global_asm;
use core::ffi::CStr;
use core::ops::Range;

use zerocopy::FromBytes;

global_asm!(
    r#"
    .pushsection .multiboot, "ax"
    .set MAGIC, 0x1BADB002
    // Modules on page boundaries, a memory map, a framebuffer if there is one, and the addresses below.
    .set FLAGS, 0x00010007
    .long MAGIC, FLAGS, -(MAGIC + FLAGS)
    .long kernel_start, kernel_start, 0, kernel_end, boot_entry
    .long 0, 1024, 768, 32

    .code32
    .globl boot_entry
boot_entry:
    cld
    // Identity maps of 2 MiB pages: memory in the first gigabyte, uncached devices in the last two.
    xor ecx, ecx
.Lmap_page:
    mov eax, ecx
    shl eax, 21
    or eax, 0x83
    cmp ecx, 512
    jb .Lstore_entry
    or eax, 0x18
.Lstore_entry:
    mov [kernel_directories + ecx * 8], eax
    inc ecx
    cmp ecx, 2048
    jb .Lmap_page
    mov dword ptr [kernel_gigabytes], offset kernel_directories + 3
    mov dword ptr [kernel_gigabytes + 16], offset kernel_directories + 2 * 4096 + 3
    mov dword ptr [kernel_gigabytes + 24], offset kernel_directories + 3 * 4096 + 3
    mov dword ptr [kernel_root], offset kernel_gigabytes + 3
    mov eax, offset kernel_root
    mov cr3, eax

    // PAE and SSE; long mode, no-execute and system calls; paging with write protection.
    mov eax, 0x620
    mov cr4, eax
    mov ecx, 0xC0000080
    mov eax, 0x901
    xor edx, edx
    wrmsr
    mov eax, 0x80010033
    mov cr0, eax
    lgdt [.Lboot_gdt_pointer]
    mov esp, offset kernel_stack_top
    push 8
    mov eax, offset .Llong_mode
    push eax
    retf

    .code64
.Llong_mode:
    mov esp, offset kernel_stack_top
    mov edi, ebx
    xor ebp, ebp
    call {start}
    jmp resume

    .balign 8
.Lboot_gdt:
    .quad 0, 0x00209B0000000000
.Lboot_gdt_pointer:
    .word 15
    .long .Lboot_gdt
    .popsection

    .pushsection .bss
    .balign 4096
    .globl kernel_root, kernel_gigabytes, kernel_directories, kernel_stack_guard, kernel_stack_top
kernel_root: .skip 4096
kernel_gigabytes: .skip 4096
kernel_directories: .skip 4 * 4096
kernel_stack_guard: .skip 4096
    .skip 128 * 1024
kernel_stack_top:
    .popsection
    "#,
    start = sym crate::start,
);

const HAS_COMMAND_LINE: u32 = 1 << 2;
const HAS_MODULES: u32 = 1 << 3;
const HAS_MEMORY_MAP: u32 = 1 << 6;
const HAS_FRAMEBUFFER: u32 = 1 << 12;

#[derive(FromBytes)]
#[repr(C)]
struct Info {
    flags: u32,
    _memory_and_device: [u32; 3],
    command_line: u32,
    module_count: u32,
    modules: u32,
    _symbols: [u32; 4],
    memory_map_length: u32,
    memory_map: u32,
    _drives_to_vbe: [u32; 9],
    framebuffer: Framebuffer,
}

/// The display as the loader left it.
#[derive(Clone, Copy, Debug, FromBytes)]
#[repr(C)]
pub(crate) struct Framebuffer {
    pub(crate) address: u64,
    pub(crate) line_bytes: u32,
    pub(crate) width: u32,
    pub(crate) height: u32,
    pub(crate) depth: u8,
    kind: u8,
    /// GRUB aligns what follows, although the specification does not.
    _padding: [u8; 2],
    /// The shift and the number of bits of red, then of green, then of blue. Meaningless up to depth 8.
    pub(crate) channels: [u8; 6],
}

#[derive(FromBytes)]
#[repr(C, packed)]
struct MemoryRegion {
    size_of_rest: u32,
    start: u64,
    length: u64,
    kind: u32,
}

/// What the loader handed over, copied out of memory that is about to be reused.
pub(crate) struct Boot {
    command_line: [u8; 4096],
    memory: [Range<usize>; 32],
    pub(crate) initfs: &'static [u8],
    /// `None` in VGA text mode.
    pub(crate) framebuffer: Option<Framebuffer>,
}

static BOOT: spin::Once<Boot> = spin::Once::new();

/// # Safety
/// The loader must have put that many bytes there.
unsafe fn loaded(address: u32, length: usize) -> &'static [u8] {
    // SAFETY: low memory is mapped where it lies; the rest is the caller's promise.
    unsafe { core::slice::from_raw_parts(address as *const u8, length) }
}

impl Boot {
    pub(crate) fn adopt(info: u32) -> &'static Self {
        // SAFETY: the Multiboot specification puts each of these where the one before says, if its flag is set.
        BOOT.call_once(|| unsafe {
            let info = (info as *const Info).read_unaligned();
            assert!(info.flags & HAS_MEMORY_MAP != 0, "the loader gave no memory map");
            assert!(info.flags & HAS_MODULES != 0 && info.module_count > 0, "the loader gave no initfs");
            let [start, end] = (info.modules as *const [u32; 2]).read_unaligned();
            let mut command_line = [0; 4096];
            if info.flags & HAS_COMMAND_LINE != 0 {
                let text = CStr::from_ptr(info.command_line as *const _).to_bytes();
                command_line.iter_mut().zip(text).for_each(|(to, from)| *to = *from);
            }
            const TEXT: u8 = 2;
            let has_pixels = info.flags & HAS_FRAMEBUFFER != 0 && info.framebuffer.kind != TEXT;
            Self {
                command_line,
                memory: usable_memory(loaded(info.memory_map, info.memory_map_length as usize)),
                initfs: loaded(start, (end - start) as usize),
                framebuffer: has_pixels.then_some(info.framebuffer),
            }
        })
    }

    /// `None` only in the first instants of the boot.
    pub(crate) fn get() -> Option<&'static Self> {
        BOOT.get()
    }

    /// The memory that firmware leaves to us, the kernel's own and the initfs included.
    pub(crate) fn memory(&self) -> &[Range<usize>] {
        &self.memory
    }

    /// `NAME=value` lines: the framebuffer as Redox's loader describes it, and the command line's words.
    pub(crate) fn environment(&self) -> String {
        let mut lines = String::new();
        if let Some(Framebuffer { address, line_bytes, width, height, depth, channels, .. }) =
            self.framebuffer
        {
            let stride = line_bytes / u32::from(depth).div_ceil(8).max(1);
            for (name, value) in [
                ("ADDR", address),
                ("WIDTH", width.into()),
                ("HEIGHT", height.into()),
                ("STRIDE", stride.into()),
            ] {
                lines += &format!("FRAMEBUFFER_{name}={value:016x}\n");
            }
            let channels = channels.map(|number| format!("{number}")).join(",");
            lines += &format!("FRAMEBUFFER_FORMAT={depth},{line_bytes},{channels}\n");
        }
        for word in
            String::from_utf8_lossy(&self.command_line).split(['\0', ' ']).filter(|word| word.contains('='))
        {
            lines.extend([word, "\n"]);
        }
        lines
    }
}

fn usable_memory(mut map: &[u8]) -> [Range<usize>; 32] {
    const AVAILABLE: u32 = 1;
    let regions = core::iter::from_fn(|| {
        let (region, _) = MemoryRegion::read_from_prefix(map).ok()?;
        map = map.get(size_of::<u32>() + region.size_of_rest as usize..).unwrap_or_default();
        Some(region)
    });
    let mut usable = regions.filter(|region| region.kind == AVAILABLE);
    core::array::from_fn(|_| {
        usable.next().map_or(0..0, |region| region.start as usize..(region.start + region.length) as usize)
    })
}
