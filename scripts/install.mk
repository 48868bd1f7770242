# SPDX-License-Identifier: GPL-2.0-only
# make install and make uninstall.

PREFIX ?= /usr/local
# Of the shells, only bash expands the ~ in PREFIX=~/.local.
ifneq ($(filter ~ ~/%,$(firstword $(PREFIX))),)
override PREFIX := $(HOME)$(PREFIX:~%=%)
endif

# Only root can write to the system's directories, unless they are staged. Others go without
# the udev rule and the systemd unit, except where they name a directory for one.
AS_ROOT := $(filter 0,$(shell id -u))
ifneq ($(AS_ROOT)$(DESTDIR),)
# udev and systemd read their files under these two prefixes, and no others.
SYSTEM_PREFIX = $(if $(filter /usr /usr/local,$(PREFIX)),$(PREFIX)/lib,/etc)
UDEVDIR ?= $(SYSTEM_PREFIX)/udev/rules.d
UNITDIR ?= $(SYSTEM_PREFIX)/systemd/system
endif

# SOURCE:DESTINATION, under PREFIX
INSTALLED_PROGRAMS = $(foreach tool,$(TOOLS),$(tool):bin/$(notdir $(tool)))
INSTALLED_DATA = \
	uapi/mcs85.h:include/mcs85.h \
	$(foreach header,uapi/mcs85.h driver/mcs85-consumer.h,$(header):include/mcs85/$(notdir $(header))) \
	$(foreach page,$(filter %.1 %.4 %.5,$(MAN_PAGES)), \
		$(page):share/man/man$(subst .,,$(suffix $(page)))/$(notdir $(page))) \
	$(foreach tool,ctl run,tools/$(tool)/mcs85$(tool).bash:share/bash-completion/completions/mcs85$(tool))

INSTALLED_MANUAL = $(DESTDIR)$(PREFIX)/share/doc/mcs85
RULE = $(DESTDIR)$(UDEVDIR)/70-mcs85.rules
UNIT = $(DESTDIR)$(UNITDIR)/mcs85@.service
MODULE := $(B)/module/host/mcs85.ko
ADMIN_PATH := PATH="$$PATH:/usr/sbin:/sbin"

# $(call install-each,MODE,DIRECTORY,PAIRS) and $(call remove-each,DIRECTORY,PAIRS)
install-each = for pair in $(3); do \
	install -vD -m $(1) "$${pair%%:*}" '$(DESTDIR)$(2)'/"$${pair\#*:}" || exit; done
remove-each = for pair in $(2); do rm -vf '$(DESTDIR)$(1)'/"$${pair\#*:}" || exit; done

# Commands for this machine's groups, udev, systemd, depmod and linker, which a staged
# installation, or an ordinary user's, leaves alone.
on-this-system = $(if $(and $(AS_ROOT),$(if $(DESTDIR),,live)),export $(ADMIN_PATH); $(1),:)

reload-udev = if [ -S /run/udev/control ]; then udevadm control --reload; fi
ask-systemd = if [ -d /run/systemd/system ]; then systemctl $(1); fi

.PHONY: install install-tools install-module uninstall uninstall-tools uninstall-module
install: install-module install-tools install-vm
uninstall: uninstall-tools uninstall-module uninstall-vm

include tools/lib/install.mk
include tools/vm/install.mk

install-tools: tools man
	@$(call install-each,755,$(PREFIX),$(INSTALLED_PROGRAMS))
	@$(call install-each,644,$(PREFIX),$(INSTALLED_DATA))
	@scripts/install-manual '$(INSTALLED_MANUAL)'
	@$(if $(UDEVDIR),install -vD -m 644 udev/70-mcs85.rules '$(RULE)', \
		echo "Only root can install the udev rule, the systemd unit and the group; leaving them out")
	@$(if $(UNITDIR),sed 's|@BINDIR@|$(PREFIX)/bin|' systemd/mcs85@.service | \
		install -vD -m 644 /dev/stdin '$(UNIT)')
	@$(call on-this-system,groupadd --system --force mcs85 && $(reload-udev))

# The group stays, since files may belong to it.
uninstall-tools:
	@$(call on-this-system,$(call ask-systemd,stop 'mcs85@*.service'))
	@$(call remove-each,$(PREFIX),$(INSTALLED_PROGRAMS) $(INSTALLED_DATA))
	@rm -vrf '$(INSTALLED_MANUAL)' $(if $(UDEVDIR),'$(RULE)') $(if $(UNITDIR),'$(UNIT)')
	@dir='$(DESTDIR)$(PREFIX)/include/mcs85'; [ ! -d "$$dir" ] || rmdir --ignore-fail-on-non-empty "$$dir"
	@$(call on-this-system,$(reload-udev) && $(call ask-systemd,daemon-reload))

install-module: module
	@release=$$($(ADMIN_PATH) modinfo -F vermagic $(MODULE)) && release=$${release%% *} && \
	install -vD -m 644 $(MODULE) '$(DESTDIR)'/lib/modules/$$release/updates/mcs85.ko && \
	install -vD -m 644 -t '$(DESTDIR)'/lib/modules/$$release/updates/mcs85 \
		$(dir $(MODULE))Module.symvers && \
	$(call on-this-system,depmod $$release)

# From every kernel that has it.
uninstall-module:
	@for module in '$(DESTDIR)'/lib/modules/*/updates/mcs85.ko; do \
		[ -e "$$module" ] || continue; \
		rm -vrf "$$module" "$${module%.ko}" || exit; \
		$(call on-this-system,depmod "$$(basename "$${module%/updates/*}")"); done
