# SPDX-License-Identifier: GPL-2.0-only
# make install and make uninstall.

PREFIX ?= /usr/local
# udev and systemd read their files under these two prefixes, and no others.
SYSTEM_PREFIX = $(if $(filter /usr /usr/local,$(PREFIX)),$(PREFIX)/lib,/etc)
UDEVDIR ?= $(SYSTEM_PREFIX)/udev/rules.d
UNITDIR ?= $(SYSTEM_PREFIX)/systemd/system

# SOURCE:DESTINATION
INSTALLED_PROGRAMS = $(foreach tool,$(TOOLS),$(tool):$(PREFIX)/bin/$(notdir $(tool)))
INSTALLED_DATA = \
	uapi/mcs85.h:$(PREFIX)/include/mcs85.h \
	$(foreach header,uapi/mcs85.h driver/mcs85-consumer.h, \
		$(header):$(PREFIX)/include/mcs85/$(notdir $(header))) \
	udev/70-mcs85.rules:$(UDEVDIR)/70-mcs85.rules \
	$(B)/man/mcs85.4:$(PREFIX)/share/man/man4/mcs85.4 \
	$(foreach tool,ctl run, \
		$(B)/man/mcs85$(tool).1:$(PREFIX)/share/man/man1/mcs85$(tool).1 \
		tools/$(tool)/mcs85$(tool).bash:$(PREFIX)/share/bash-completion/completions/mcs85$(tool)) \
	$(foreach file,$(wildcard docs/*.md docs/*.png docs/*.svg docs/examples/*.* docs/examples/gpio/*), \
		$(file):$(PREFIX)/share/doc/mcs85/$(file:docs/%=%))

UNIT = $(DESTDIR)$(UNITDIR)/mcs85@.service
MODULE := $(B)/module/host/mcs85.ko
ADMIN_PATH := PATH="$$PATH:/usr/sbin:/sbin"

# $(call install-each,MODE,PAIRS)
install-each = for pair in $(2); do \
	install -vD -m $(1) "$${pair%%:*}" '$(DESTDIR)'"$${pair\#*:}" || exit; done

# A staged installation leaves this machine's groups, udev and depmod alone.
unless-staged = $(if $(DESTDIR),:,export $(ADMIN_PATH); $(1))

reload-udev = if [ -S /run/udev/control ]; then udevadm control --reload; fi

.PHONY: install install-tools install-module uninstall
install: install-module install-tools install-vm
uninstall: uninstall-vm

include tools/lib/install.mk
include tools/vm/install.mk

install-tools: tools man
	@$(call install-each,755,$(INSTALLED_PROGRAMS))
	@$(call install-each,644,$(INSTALLED_DATA))
	@sed 's|@BINDIR@|$(PREFIX)/bin|' systemd/mcs85@.service | install -vD -m 644 /dev/stdin '$(UNIT)'
	@$(call unless-staged,groupadd --system --force mcs85 && $(reload-udev))

install-module: module
	@release=$$($(ADMIN_PATH) modinfo -F vermagic $(MODULE)) && release=$${release%% *} && \
	install -vD -m 644 $(MODULE) '$(DESTDIR)'/lib/modules/$$release/updates/mcs85.ko && \
	install -vD -m 644 -t '$(DESTDIR)'/lib/modules/$$release/updates/mcs85 \
		$(dir $(MODULE))Module.symvers && \
	$(call unless-staged,depmod $$release)

# From every kernel that has it. The group stays, since files may belong to it.
uninstall:
	@for pair in $(INSTALLED_PROGRAMS) $(INSTALLED_DATA); do \
		rm -vf '$(DESTDIR)'"$${pair#*:}" || exit; done
	@rm -vf '$(UNIT)'
	@for dir in share/doc/mcs85/examples/gpio share/doc/mcs85/examples share/doc/mcs85 include/mcs85; do \
		dir='$(DESTDIR)$(PREFIX)'/$$dir; \
		[ ! -d "$$dir" ] || rmdir --ignore-fail-on-non-empty "$$dir"; done
	@for module in '$(DESTDIR)'/lib/modules/*/updates/mcs85.ko; do \
		[ -e "$$module" ] || continue; \
		rm -vrf "$$module" "$${module%.ko}" || exit; \
		$(call unless-staged,depmod "$$(basename "$${module%/updates/*}")"); done
	@$(call unless-staged,$(reload-udev))
