# `make run` boots the console and `make test` tests it. Each first installs what is missing.

CARGO ?= cargo
TARGET := $(or $(CARGO_TARGET_DIR),target)
PROGRAM := $(TARGET)/release/viscons
NEED := mk/need

# Debian packages. QEMU needs a further one to open a window.
BUILD_PACKAGES := gcc libc6-dev
RUN_PACKAGES := $(BUILD_PACKAGES) qemu-system-x86
WINDOW_PACKAGES := $(if $(DISPLAY)$(WAYLAND_DISPLAY),qemu-system-gui)
TEST_PACKAGES := $(RUN_PACKAGES) vim ncurses-bin ncurses-term
TEST_PACKAGES += console-setup console-setup-linux console-data fonts-spleen psf-unifont
TEST_PACKAGES += xfonts-base xfonts-terminus fonts-terminus-otb fonts-dejavu-core fonts-inconsolata fonts-noto-color-emoji
TEST_PACKAGES += libxkbcommon-dev xkb-data libx11-data
ISO_PACKAGES := grub-common grub-pc-bin grub-efi-amd64-bin xorriso mtools
TEST_PACKAGES += $(ISO_PACKAGES) ovmf zbar-tools

.PHONY: run iso build test test-packages redox check-redox check-portable test-redox check-api tour dist bench bench-core fuzz soak clean

# ARGS go to `viscons boot`, as in: make run ARGS='--mode 80x25 -- vim notes.txt'
run:
	@$(NEED) $(RUN_PACKAGES)
	-@$(NEED) $(WINDOW_PACKAGES)
	$(CARGO) build --release
	$(PROGRAM) boot $(ARGS)

build:
	@$(NEED) $(BUILD_PACKAGES)
	$(CARGO) build --release

test: test-packages
	$(CARGO) test --workspace

test-packages:
	@$(NEED) $(TEST_PACKAGES)
	@$(NEED) --unpack target/debian console-setup-freebsd

iso: build
	@$(NEED) $(ISO_PACKAGES)
	$(PROGRAM) iso $(ARGS) $(TARGET)/viscons.iso
	@echo $(TARGET)/viscons.iso

# Our programs for Redox, gathered in target/redox. `check-redox` only compiles them, and needs no Redox toolchain.
redox:
	@CARGO='$(CARGO)' mk/redox/build $(TARGET)

check-redox:
	@mk/redox/check $(TARGET)

# The same for 32-bit x86 and aarch64, with the pixel and emulator tests for aarch64 under qemu-user.
check-portable:
	@mk/check-portable $(TARGET)

# The tests on real Redox, or those of them whose names start with ONLY, as in: make test-redox IMAGE=harddrive.img ONLY=real
# KERNEL is one that was built after `viscons redox hook`.
test-redox:
	@test -f '$(IMAGE)' || { echo 'Name a stock Redox disk image: make test-redox IMAGE=harddrive.img' >&2; exit 1; }
	@$(NEED) $(RUN_PACKAGES) ovmf zbar-tools
	$(MAKE) redox
	@test -n '$(KERNEL)' || echo 'The tests of the panic page are left out: they need KERNEL=FILE.' >&2
	VISCONS_REDOX_IMAGE='$(abspath $(IMAGE))' VISCONS_REDOX_KERNEL='$(abspath $(KERNEL))' \
	    $(CARGO) test --workspace --test system redox::$(ONLY) -- --ignored $(if $(KERNEL),,--skip redox::panic)

# Whether a program written against the last release still builds.
RELEASE := db5c256

check-api:
	@$(NEED) $(BUILD_PACKAGES) git
	@$(CARGO) semver-checks --version >/dev/null 2>&1 || $(CARGO) install --locked cargo-semver-checks
	@CARGO='$(CARGO)' mk/check-api $(RELEASE) $(TARGET)

# Follows docs/tour.md in QEMU, and takes its pictures anew.
tour:
	@$(NEED) $(RUN_PACKAGES)
	VISCONS_TOUR_PICTURES=1 $(CARGO) test --workspace --test system manual::the_tour

DIST = viscons-$(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)-$(shell uname -m)-linux

dist: build
	rm -rf dist/$(DIST)
	mkdir -p dist/$(DIST)
	cp -r $(PROGRAM) README.md LICENSE docs consctl/consctl.1 dist/$(DIST)
	CARGO='$(CARGO)' mk/dist/licenses dist/$(DIST)/licenses
	tar -C dist --owner=0 --group=0 -czf dist/$(DIST).tar.gz $(DIST)
	rm -r dist/$(DIST)
	@echo dist/$(DIST).tar.gz

# Each row against its best peer. ARGS go to compare.py, as in: make bench ARGS='--table 80x25 --wall'
BENCH_PACKAGES := $(RUN_PACKAGES) $(ISO_PACKAGES) python3 vim less libegl1 libgles2 libgbm1

bench: build
	@$(NEED) $(BENCH_PACKAGES)
	python3 -B tests/bench/compare.py $(ARGS) $(PROGRAM) $(TARGET)/bench

# The emulator core alone, on the host, beside other cores.
bench-core:
	@$(NEED) $(BUILD_PACKAGES) python3
	tests/bench/workloads.py $(TARGET)/bench/128x48
	$(CARGO) bench --manifest-path tem/core/bench/Cargo.toml -- $(abspath $(TARGET))/bench/128x48

# Each target of fuzz/ for ten minutes, or as in: make fuzz FUZZ_TARGETS=sequences FUZZ_SECONDS=60
# Without a sanitizer, a stable compiler is enough.
FUZZ_SECONDS ?= 600
FUZZ_TARGETS ?= $$($(CARGO) fuzz list)

fuzz:
	@$(NEED) $(BUILD_PACKAGES) g++
	@$(CARGO) fuzz --version >/dev/null 2>&1 || $(CARGO) install --locked cargo-fuzz
	for target in $(FUZZ_TARGETS); do \
	    $(CARGO) fuzz run --sanitizer none $$target -- -max_total_time=$(FUZZ_SECONDS) -timeout=10 \
	        $$(test -f fuzz/$$target.dict && echo -dict=fuzz/$$target.dict) || exit; \
	done

soak:
	@$(NEED) $(RUN_PACKAGES)
	$(CARGO) test --release --test system soak:: -- --ignored --nocapture

clean:
	$(CARGO) clean
	rm -rf dist
