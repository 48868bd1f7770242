# SPDX-License-Identifier: GPL-2.0-only
# The test programs. Files are found by name, so a new test needs no rule here.

.PHONY: selftests host-tests fuzzers

# Guest tests, staged the way that the kernel installs its own kselftests.

STAGE := $(B)/selftests
KSELFTEST := $(B)/kselftest
SUITES := driver library ctl run
# Each of these is for some kernels only; see kernel_suites in scripts/lib.sh.
KERNEL_SUITES := debug stock
STAGED_DIRS := $(addprefix selftests/,$(SUITES) $(KERNEL_SUITES) bench lib)

GUEST_LIB := $(wildcard selftests/lib/*.c)
GUEST_SOURCES := $(filter-out $(GUEST_LIB),$(wildcard $(STAGED_DIRS:=/*.c)))
GUEST_PROGRAMS := $(GUEST_SOURCES:%.c=$(B)/%)
ABI32 := $(STAGE)/driver/abi32_test
GUEST_DATA := $(addprefix $(B)/,$(shell find $(STAGED_DIRS) -type f ! -name '*.[ch]'))
MANUAL := $(addprefix $(STAGE)/,README.md $(shell find docs -type f))
EXAMPLES := $(patsubst %.c,$(STAGE)/%,$(wildcard docs/examples/*.c))
FIRMWARE := $(patsubst %.nasm,$(STAGE)/%.rom,$(wildcard docs/examples/*.nasm))

# $(call tests-in,SUITES) gives lines for kselftest-list.txt, such as driver:abi_test.
tests-in = $(subst /,:,$(patsubst selftests/%,%,$(patsubst %.c,%,$(sort $(wildcard \
	$(foreach suite,$(1),selftests/$(suite)/*_test.c selftests/$(suite)/*_test.sh))))))

selftests: $(GUEST_PROGRAMS) $(ABI32) $(GUEST_DATA) $(MANUAL) $(EXAMPLES) $(FIRMWARE) \
	   $(KSELFTEST)/kselftest.h
	@mkdir -p $(addprefix $(STAGE)/,$(SUITES) $(KERNEL_SUITES))
	@cp -r $(KSELFTEST)/run_kselftest.sh $(KSELFTEST)/kselftest $(STAGE)
	@for suite in $(SUITES) $(KERNEL_SUITES); do cp selftests/settings $(STAGE)/$$suite; done
	@for suite in $(SUITES); do cp selftests/config $(STAGE)/$$suite; done
	@printf '%s\n' driver:abi32_test $(call tests-in,$(SUITES)) >$(STAGE)/kselftest-list.txt
	@$(foreach suite,$(KERNEL_SUITES), \
		printf '%s\n' $(call tests-in,$(suite)) >$(STAGE)/$(suite)/kselftest-list.txt;)

$(KSELFTEST)/kselftest.h: | deps-selftests
	$(call step,COPY) from=$$(scripts/kernel-source 6.12)/tools/testing/selftests && \
		cp -r $$from/kselftest $$from/run_kselftest.sh $$from/kselftest_harness.h $(@D) && \
		cp $$from/kselftest.h $(NEW) $(commit)

GUEST_OBJECTS := $(call objects,plain,$(GUEST_SOURCES) $(GUEST_LIB)) \
		 $(call objects,m32,selftests/driver/abi_test.c $(GUEST_LIB))

$(GUEST_PROGRAMS): $(B)/%: $(call objects,plain,%.c $(GUEST_LIB))
	$(call link,plain,-pthread -lm)

$(filter $(STAGE)/library/% %/ctl/kill_test,$(GUEST_PROGRAMS)): $(STATIC_LIB)

# The benchmark calls the shared library, as users' programs do.
$(STAGE)/bench/library: $(STAGE)/bench/$(SONAME)
$(STAGE)/bench/library: private LDFLAGS += -Wl,--no-as-needed,-rpath,'$$ORIGIN' $(SHARED_LIB)
$(STAGE)/bench/$(SONAME): $(SHARED_LIB)
	$(copy)

$(ABI32): $(call objects,m32,selftests/driver/abi_test.c $(GUEST_LIB))
	$(call link,m32,-static -pthread -lm)

copy = $(call step,COPY) cp $< $(NEW) $(if $(filter %.sh,$@),&& chmod +x $(NEW)) $(commit)

$(GUEST_DATA): $(B)/%: %
	$(copy)

$(MANUAL): $(STAGE)/%: %
	$(copy)

# An example may use nothing but what is installed; embed.c, nothing but core/.
$(EXAMPLES): $(STAGE)/%: %.c uapi/mcs85.h | deps-selftests
	$(call step,CC) $(CC) -Iuapi -Itools/lib -Wall -Wextra $(CFLAGS) $(LDFLAGS) -o $(NEW) \
		$(filter %.c %.a,$^) $(EXAMPLE_FLAGS) $(commit)

$(addprefix $(STAGE)/docs/examples/,first five-chip): $(STATIC_LIB)
$(STAGE)/docs/examples/five-chip: EXAMPLE_FLAGS = -lx86emu
$(STAGE)/docs/examples/embed: $(wildcard core/*.[ch])
$(STAGE)/docs/examples/embed: EXAMPLE_FLAGS = -Icore

$(FIRMWARE): $(STAGE)/%.rom: %.nasm | deps-selftests
	$(call step,NASM) nasm -o $(NEW) $< $(commit)

# Host tests and fuzzers, linked with all the code that runs without the module.

HOST_SOURCES := $(wildcard selftests/host/*.c)
LIBRARY_TESTS := $(wildcard selftests/library/*_test.c)
HOST_TESTS := $(patsubst selftests/%.c,$(B)/%,$(filter %_test.c,$(HOST_SOURCES)) $(LIBRARY_TESTS))
HOST_LIB := $(filter-out %_test.c,$(HOST_SOURCES))
FUZZERS := $(patsubst selftests/%.c,$(B)/%,$(wildcard selftests/fuzz/*_fuzz.c))

host-tests: $(HOST_TESTS) $(B)/host/play32 man | deps-test
fuzzers: $(FUZZERS)

# $(call archive,FLAVOUR,NAME,SOURCES); users come before what they use.
define archive
archives-$(1) += $(B)/obj/$(1)/lib$(2).a
$(B)/obj/$(1)/lib$(2).a: $(call objects,$(1),$(filter-out %/main.c,$(3)))
	$$(call step,AR) rm -f $$(NEW) && $$(AR) rcs $$(NEW) $$^ $$(commit)
endef
$(foreach name,asan fuzz, \
	$(eval $(call archive,$(name),ctl,$(CTL_SOURCES))) \
	$(eval $(call archive,$(name),run,$(RUN_SOURCES))) \
	$(eval $(call archive,$(name),tools,$(COMMON_SOURCES))) \
	$(eval $(call archive,$(name),mcs85,$(LIB_SOURCES))) \
	$(eval $(call archive,$(name),core,$(CORE_SOURCES))))

$(HOST_TESTS): $(B)/%: $(call objects,asan,selftests/%.c $(HOST_LIB)) $(archives-asan)
	$(call link,asan,-pthread -lm $(CURSES_LIBS) $(EDIT_LIBS))

$(B)/host/play32: $(call objects,m32,selftests/host/m32/play32.c $(LIB_SOURCES) $(CORE_SOURCES))
	$(call link,m32,-static -pthread)
$(call objects,m32,selftests/host/m32/play32.c $(LIB_SOURCES) $(CORE_SOURCES)): | deps-selftests

$(FUZZERS): $(B)/%: $(call objects,fuzz,selftests/%.c) $(archives-fuzz)
	$(call link,fuzz,-fsanitize=fuzzer $(CURSES_LIBS) $(EDIT_LIBS))

$(call objects,fuzz,$(wildcard core/*.c core/*/*.c tools/*/*.c selftests/fuzz/*.c) $(LIB_SOURCES)): \
	| deps-fuzz

HARNESS_USERS := $(GUEST_OBJECTS) $(call objects,asan,$(HOST_SOURCES) $(LIBRARY_TESTS))
$(call objects,asan,$(LIBRARY_TESTS)): BASE_CFLAGS += -DLOCAL_BOARD
$(HARNESS_USERS): BASE_CFLAGS += -isystem $(KSELFTEST) -pthread -Wno-unused-parameter
$(HARNESS_USERS): | $(KSELFTEST)/kselftest.h
