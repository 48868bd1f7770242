# SPDX-License-Identifier: GPL-2.0-only
# "make help" lists the targets. The module's own rules are in Kbuild.

MCS85_VERSION := $(file <VERSION)

BUILD ?= $(or $(MCS85_BUILD),build)
KDIR ?= /lib/modules/$(shell uname -r)/build
KERNEL ?= 6.12

export MCS85_BUILD := $(abspath $(BUILD))

# One spelling, whoever calls: the dependency files name their targets by it.
B := $(patsubst $(CURDIR)/%,%,$(MCS85_BUILD))

MAKEFLAGS += --no-builtin-rules --no-print-directory
.DELETE_ON_ERROR:
.SECONDARY:

.PHONY: all module demo examples clean
all: tools module

include scripts/compile.mk
include tools/tools.mk
include selftests/selftests.mk

module: | deps-build
	@scripts/build-module '$(KDIR)' host

clean:
	rm -rf $(B)
