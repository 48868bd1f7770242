# SPDX-License-Identifier: GPL-2.0-only
# The module's own rules are in Kbuild.

define HELP
make               the tools, and the module for the running kernel or KDIR=DIR
make tools         mcs85ctl, mcs85run, libmcs85 and the Python package alone
make install       install them and mcs85-vm; takes DESTDIR and PREFIX, as does uninstall
make deb           Debian packages, in $(B)/deb
make demo          a tour, in QEMU
make test          host tests, and guest tests on KERNEL=6.12; TESTS=REGEX selects
make test-all      the same and the stress tests, on all five kernels
make test-guest    only the guest tests, on KERNEL
make test-arm64    the driver's tests, on KERNEL for arm64
make test-compat   the last release's examples, programs and saved files, on today's product
make test-realtime how late the module can make other tasks, on the rt kernel
make test-vm       check that mcs85-vm and "make test" notice failures
make test-deb      check the packages, with lintian too
make test-package  install the product in a real Debian guest, and use it
make test-libgpiod libgpiod's own tests, on gpio-sim and on mcs85
make fuzz          a short run of each fuzzer
make lint          checkpatch, sparse, W=1, cppcheck, shellcheck, flake8, mypy
make cross         compile the module for arm64 and i386
make coverage      line coverage of the module
make mutants       plant faults, and see that the tests notice
make bench         measure speed, in QEMU
make examples      assemble the 8085 examples again
make clean         remove $(B); BUILD=DIR chooses another for any target
endef

MCS85_VERSION := $(file <VERSION)

BUILD ?= $(or $(value MCS85_BUILD),build)
KDIR ?= /lib/modules/$(shell uname -r)/build
KERNEL ?= 6.12
KERNELS := 6.1 6.12 rt latest debug

# Not $(abspath), which would split a path at its spaces.
build-path = $(shell realpath -ms $(1) -- '$(subst ','\'',$(BUILD))')
export MCS85_BUILD := $(call build-path)

# One spelling, whoever calls: the dependency files name their targets by it. Inside
# the checkout it is relative, so the checkout's own path may be anything.
B := $(call build-path,--relative-base=.)
ifneq ($(words $(B)),1)
$(error make cannot build in '$(B)': choose a BUILD without spaces)
endif

MAKEFLAGS += --no-builtin-rules --no-print-directory
.DELETE_ON_ERROR:

.PHONY: all module demo test test-all test-guest test-arm64 test-compat test-realtime \
	test-vm test-deb test-package test-libgpiod fuzz lint cross coverage mutants deb bench examples clean help

all: tools module

include scripts/compile.mk
ifneq ($(filter aarch64-%,$(shell $(CC) -dumpmachine 2>/dev/null)),)
ON_ARM64 := yes
cc-m32 = arm-linux-gnueabihf-gcc
# The selftests go without the manual's C examples: one needs libx86emu, which is x86 only.
override EXAMPLES :=
endif
include tools/tools.mk
include scripts/man.mk
include selftests/selftests.mk
include scripts/install.mk

module: | deps-build
	@scripts/build-module '$(KDIR)' host

# Unless the caller has chosen a kernel, mcs85-vm finds one that this host can get.
demo:
	@tools/mcs85-vm $(if $(filter-out file,$(origin KERNEL)),-k '$(KERNEL)') \
		-f docs/examples sh examples/demo.sh </dev/null

# $(call build-quietly,TARGETS), on all CPUs unless the caller chose a number.
build-quietly = +@$(MAKE) -s $(if $(filter -j%,$(MAKEFLAGS)),,-j$(shell nproc)) $(1)

# The stress tests are the slowest, so a caller who chooses no programs goes without them.
STRESS := ^driver:(abuse|exercise|module)_test
chosen := $(value TESTS)$(filter-out undefined,$(origin EXCEPT))

test:
	$(call build-quietly,tools host-tests selftests)
	@$(if $(chosen),,EXCEPT='$(STRESS)') scripts/run-tests host library 'guest:$(KERNEL)'

test-all:
	$(call build-quietly,tools host-tests selftests)
	@scripts/run-tests host library $(addprefix guest:,$(KERNELS))

test-guest:
	$(call build-quietly,selftests)
	@scripts/run-tests 'guest:$(KERNEL)'

test-arm64:
	$(if $(ON_ARM64),$(call build-quietly,selftests),@scripts/make-arm64 -s selftests)
	@TESTS="$${TESTS:-^driver:}" scripts/run-tests 'guest:$(KERNEL)-arm64'

test-compat:
	@KERNEL='$(KERNEL)' scripts/run-tests compat

test-realtime:
	@scripts/run-tests realtime

test-vm:
	@scripts/run-tests vm

test-deb: deb
	@scripts/run-tests deb

test-package: deb
	@scripts/run-tests package

test-libgpiod:
	@scripts/run-tests libgpiod

fuzz:
	$(call build-quietly,fuzzers)
	@scripts/run-tests fuzz

lint cross coverage mutants:
	@scripts/$@

deb:
	@scripts/build-deb

bench:
	@status=0; for part in run guests; do selftests/bench/$$part.sh || status=1; done; exit $$status

examples:
	@docs/examples/assemble.sh

clean:
	rm -rf $(B)

help:
	@:$(info $(HELP))
