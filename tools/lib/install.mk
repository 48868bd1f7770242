# SPDX-License-Identifier: MIT
# Installing libmcs85 and the Python package; a part of scripts/install.mk.

LIBDIR ?= $(PREFIX)/lib
LDCONFIG ?= ldconfig

# The system's Python, even where a shell finds another first.
PYTHON ?= $(firstword $(wildcard /usr/bin/python3) python3)
# Where that Python looks under PREFIX, or else the usual place there. Empty with no Python.
PYTHONDIR ?= $(shell $(PYTHON) -c 'import site, sys; prefix = sys.argv[1].rstrip("/"); \
	print(next((path for path in site.getsitepackages() if path.startswith(prefix + "/lib")), \
	"%s/lib/python%d.%d/site-packages" % (prefix, *sys.version_info[:2])))' '$(PREFIX)' 2>/dev/null)

LIBRARY_DATA = \
	$(SHARED_LIB):$(LIBDIR)/$(SONAME) \
	$(STATIC_LIB):$(LIBDIR)/libmcs85.a \
	tools/lib/libmcs85.h:$(PREFIX)/include/libmcs85.h \
	uapi/mcs85.h:$(PREFIX)/include/mcs85.h \
	$(LIB_MAN):$(PREFIX)/share/man/man3/libmcs85.3

PKGCONFIG_FILE = $(DESTDIR)$(LIBDIR)/pkgconfig/libmcs85.pc

# Only root can, and only root's directories need it.
update-linker = $(call unless-staged,[ "$$(id -u)" != 0 ] || $(LDCONFIG))

.PHONY: install-library install-python uninstall-library uninstall-python
install: install-library install-python
uninstall: uninstall-library uninstall-python

install-library: library $(LIB_MAN)
	@$(call install-each,644,$(LIBRARY_DATA))
	@ln -vsf $(SONAME) '$(DESTDIR)$(LIBDIR)/libmcs85.so'
	@sed -e 's|@LIBDIR@|$(LIBDIR)|; s|@PREFIX@|$(PREFIX)|; s|@VERSION@|$(MCS85_VERSION)|' \
		tools/lib/libmcs85.pc.in | install -vD -m 644 /dev/stdin '$(PKGCONFIG_FILE)'
	@$(update-linker)

uninstall-library:
	@for pair in $(LIBRARY_DATA); do rm -vf '$(DESTDIR)'"$${pair#*:}" || exit; done
	@rm -vf '$(DESTDIR)$(LIBDIR)/libmcs85.so' '$(PKGCONFIG_FILE)'
	@$(update-linker)

# $(call in-pythondir,COMMANDS), with $dir set; nothing if there is no Python.
in-pythondir = dir='$(PYTHONDIR)'; \
	if [ -z "$$dir" ]; then echo "$(PYTHON) is not installed; leaving out the Python package"; \
	else dir='$(DESTDIR)'$$dir && $(1); fi

# Of any version, and with the files that Python has compiled there.
remove-python = rm -rf "$$dir"/mcs85 "$$dir"/mcs85-*.dist-info

install-python: python
	@$(call in-pythondir,$(remove-python) && \
		install -vD -m 644 -t "$$dir/mcs85" $(PYTHON_SOURCES) && \
		install -vD -m 644 -t "$$dir/$(notdir $(DIST_INFO))" $(DIST_INFO)/* && \
		ln -vsr '$(DESTDIR)$(LIBDIR)/$(SONAME)' "$$dir/mcs85")

uninstall-python:
	@$(call in-pythondir,$(remove-python))
