# SPDX-License-Identifier: GPL-2.0-only
# How userspace is compiled. A source file can be built in several flavours,
# each in its own directory under $(B)/obj. V=1 shows the commands.

CFLAGS ?= -O2 -g
CLANG ?= clang

BASE_CFLAGS = -Iuapi -Itools/lib -I. -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 \
	      -DMCS85_VERSION='"$(MCS85_VERSION)"' -Wall -Wextra
SANITIZE := -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer
CURSES_LIBS ?= -lncursesw -ltinfo
EDIT_LIBS ?= -ledit

cc-plain = $(CC)
cc-pic = $(CC) -fPIC -fno-semantic-interposition
cc-m32 = $(CC) -m32
cc-asan = $(CC) $(SANITIZE)
cc-fuzz = $(CLANG) $(SANITIZE) -fsanitize=fuzzer-no-link

# The library's objects are joined and edited afterwards, which needs machine code in them.
flags-pic = -fno-lto

SILENT := $(findstring s,$(firstword -$(MAKEFLAGS)))

# $(call step,LABEL) starts the one command that makes $@.
step = @mkdir -p $(@D); $(if $(V),set -x;,$(if $(SILENT),,printf '  %-4s %s\n' $(1) $@;))

# A killed build must not leave half a file that looks up to date. So a command
# writes $(NEW), and ends with $(commit).
NEW = $@.new
commit = && mv -f $(NEW) $@

# $(call objects,FLAVOUR,SOURCES)
objects = $(patsubst %.c,$(B)/obj/$(1)/%.o,$(2))

# $(call link,FLAVOUR,MORE-FLAGS)
link = $(call step,LD) $(cc-$(1)) $(CFLAGS) $(LDFLAGS) -o $(NEW) $(filter %.o %.a,$^) $(2) \
	$(commit)

define flavour
$(B)/obj/$(1)/%.o: %.c VERSION | deps-build
	$$(call step,CC) $$(cc-$(1)) $$(BASE_CFLAGS) $$(CPPFLAGS) $$(CFLAGS) $$(flags-$(1)) \
		-MMD -MP -MT $$@ -MF $$(@:.o=.d).new -c -o $$(NEW) $$< && \
		mv -f $$(@:.o=.d).new $$(@:.o=.d) $$(commit)
endef
$(foreach name,plain pic m32 asan fuzz,$(eval $(call flavour,$(name))))

-include $(shell find $(B)/obj -name '*.d' 2>/dev/null)

# deps-GROUP installs the packages of one group in scripts/deps.
DEPS := $(addprefix deps-,build man selftests test fuzz)
.PHONY: $(DEPS)
$(filter-out deps-build,$(DEPS)): deps-build
$(DEPS):
	@scripts/deps $(@:deps-%=%)
