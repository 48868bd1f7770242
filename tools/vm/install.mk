# SPDX-License-Identifier: GPL-2.0-only
# mcs85-vm without a checkout. It gets the part of the tree that it needs, in the same
# layout, with the module as source, since that is built for the guest's kernel.

VM_HOME = $(DESTDIR)$(PREFIX)/lib/mcs85-vm
VM_LINK = $(DESTDIR)$(PREFIX)/bin/mcs85-vm

VM_SOURCES = Kbuild VERSION $(shell find core driver uapi -name '*.[ch]') \
	tools/mcs85-vm $(wildcard tools/vm/*.sh tools/vm/guest/* scripts/kconfig/*) \
	$(addprefix scripts/,archive.sh build-module build-stock-drivers gpiod kernel kernel-source lib.sh)
VM_BUILT = $(patsubst $(B)/%,%,$(TOOLS) $(VM_PROGRAMS) $(SHARED_LIB) \
	$(PYTHON_COPIES) $(B)/python/mcs85/$(SONAME) $(DIST_INFO))

remove-vm = rm -rf '$(VM_HOME)' '$(VM_LINK)'

.PHONY: install-vm uninstall-vm

# An earlier version goes first, or a source file that it had would stay.
install-vm: tools vm-programs
	@$(remove-vm)
	@install -vd '$(VM_HOME)/built' '$(DESTDIR)$(PREFIX)/bin'
	@cp --parents $(VM_SOURCES) '$(VM_HOME)'
	@home=$$(realpath '$(VM_HOME)') && cd $(B) && cp -R --parents $(VM_BUILT) "$$home/built"
	@chmod -R u=rwX,go=rX '$(VM_HOME)'
	@ln -vs ../lib/mcs85-vm/tools/mcs85-vm '$(VM_LINK)'

uninstall-vm:
	@$(remove-vm)
