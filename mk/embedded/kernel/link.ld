/* The kernel runs where it is loaded, at 1 MiB. The Multiboot header must come first. */
ENTRY(boot_entry)

SECTIONS
{
    . = 1M;
    kernel_start = .;
    .text : { KEEP(*(.multiboot)) *(.text .text.*) }
    kernel_text_end = .;
    .rodata : ALIGN(4K) { *(.rodata .rodata.*) }
    .data : ALIGN(4K) { *(.data .data.*) *(.got .got.*) }
    .bss : ALIGN(4K) { *(.bss .bss.*) *(COMMON) }
    kernel_end = ALIGN(4K);
    /DISCARD/ : { *(.eh_frame*) *(.gcc_except_table*) *(.note*) *(.comment) }
}
