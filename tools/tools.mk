# SPDX-License-Identifier: GPL-2.0-only
# mcs85ctl, mcs85run, and the programs inside mcs85-vm.

include tools/lib/lib.mk
include tools/python/python.mk

COMMON_SOURCES := $(wildcard tools/common/*.c)
CTL_SOURCES := $(wildcard tools/ctl/*.c)
RUN_SOURCES := $(wildcard tools/run/*.c)

TOOLS := $(B)/bin/mcs85ctl $(B)/bin/mcs85run
VM_PROGRAMS := $(addprefix $(B)/vm/,relay agent links)

.PHONY: tools vm-programs
tools: $(TOOLS) library python
vm-programs: $(VM_PROGRAMS)

# The tools carry the library, so they run from any directory and in any guest. They take its
# objects, since they also use the readers and the script interpreter behind the public calls.
$(B)/bin/mcs85ctl: $(call objects,plain,$(CTL_SOURCES) $(COMMON_SOURCES)) $(LIB_OBJECTS)
	$(call link,plain,-pthread $(CURSES_LIBS))

$(B)/bin/mcs85run: $(call objects,plain,$(RUN_SOURCES) $(COMMON_SOURCES)) $(LIB_OBJECTS)
	$(call link,plain,-pthread $(EDIT_LIBS))

$(B)/vm/relay $(B)/vm/agent: $(call objects,plain,tools/vm/frame.c)
$(VM_PROGRAMS): $(B)/vm/%: $(call objects,plain,tools/vm/%.c)
	$(call link,plain)
