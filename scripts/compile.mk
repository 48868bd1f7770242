# SPDX-License-Identifier: GPL-2.0-only
# How userspace is compiled. A source file can be built in several flavours,
# each in its own directory under $(B)/obj. V=1 shows the commands.

CFLAGS ?= -O2 -g
CLANG ?= clang

BASE_CFLAGS = -Iuapi -I. -D_GNU_SOURCE -DMCS85_VERSION='"$(MCS85_VERSION)"' -Wall -Wextra
SANITIZE := -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer
CURSES_LIBS ?= -lncursesw -ltinfo

cc-plain = $(CC)
cc-m32 = $(CC) -m32
cc-asan = $(CC) $(SANITIZE)
cc-fuzz = $(CLANG) $(SANITIZE) -fsanitize=fuzzer-no-link

SILENT := $(findstring s,$(firstword -$(MAKEFLAGS)))

# $(call step,LABEL) starts the one command that makes $@.
step = @mkdir -p $(@D); $(if $(V),set -x;,$(if $(SILENT),,printf '  %-4s %s\n' $(1) $@;))

# $(call objects,FLAVOUR,SOURCES)
objects = $(patsubst %.c,$(B)/obj/$(1)/%.o,$(2))

# $(call link,FLAVOUR,MORE-FLAGS)
link = $(call step,LD) $(cc-$(1)) $(CFLAGS) $(LDFLAGS) -o $@ $(filter %.o %.a,$^) $(2)

define flavour
$(B)/obj/$(1)/%.o: %.c VERSION | deps-build
	$$(call step,CC) $$(cc-$(1)) $$(BASE_CFLAGS) $$(CPPFLAGS) $$(CFLAGS) -MMD -MP -c -o $$@ $$<
endef
$(foreach name,plain m32 asan fuzz,$(eval $(call flavour,$(name))))

-include $(shell find $(B)/obj -name '*.d' 2>/dev/null)

# deps-GROUP installs the packages of one group in scripts/deps.
DEPS := $(addprefix deps-,build selftests test fuzz)
.PHONY: $(DEPS)
$(filter-out deps-build,$(DEPS)): deps-build
$(DEPS):
	@scripts/deps $(@:deps-%=%)
