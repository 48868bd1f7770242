# SPDX-License-Identifier: MIT
# libmcs85, shared and static.

LIB_SOURCES := $(wildcard tools/lib/*.c tools/lib/*/*.c)
CORE_SOURCES := $(wildcard core/*.c core/circuit/*.c)
LIB_OBJECTS := $(call objects,pic,$(LIB_SOURCES) $(CORE_SOURCES))
LIB_MAP := tools/lib/libmcs85.map

SONAME := libmcs85.so.1
SHARED_LIB := $(B)/lib/$(SONAME)
STATIC_LIB := $(B)/lib/libmcs85.a
LIB_MAN := $(B)/man/libmcs85.3

OBJCOPY ?= objcopy

.PHONY: library
library: $(SHARED_LIB) $(B)/lib/libmcs85.so $(STATIC_LIB)

# A back end's calls all get the same arguments, whether it needs them or not.
$(foreach name,pic m32 asan fuzz,$(call objects,$(name),$(LIB_SOURCES))): \
	BASE_CFLAGS += -Wno-unused-parameter

SHARED_FLAGS := -shared -pthread -Wl,-z,defs,-soname=$(SONAME),--version-script=$(LIB_MAP)

$(SHARED_LIB): $(LIB_OBJECTS) $(LIB_MAP)
	$(call link,pic,$(SHARED_FLAGS))

$(B)/lib/libmcs85.so: | $(SHARED_LIB)
	$(call step,LINK) ln -sf $(SONAME) $@

# One object in which only the public symbols are global, so that a program can
# have its own copy of core/ beside it.
$(B)/obj/pic/libmcs85.o: $(LIB_OBJECTS) $(LIB_MAP)
	$(call step,LD) $(CC) -r -nostdlib -Wl,--force-group-allocation -o $(NEW) $(LIB_OBJECTS) && \
		$(OBJCOPY) $$(sed -n 's/^\t\(mcs85_.*\);/-G \1/p' $(LIB_MAP)) $(NEW) $(commit)

$(STATIC_LIB): $(B)/obj/pic/libmcs85.o
	$(call step,AR) rm -f $(NEW) && $(AR) rcs $(NEW) $< $(commit)
