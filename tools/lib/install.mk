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

# SOURCE:DESTINATION, under LIBDIR and under PREFIX
LIBRARIES = $(SHARED_LIB):$(SONAME) $(STATIC_LIB):libmcs85.a
LIBRARY_DATA = tools/lib/libmcs85.h:include/libmcs85.h uapi/mcs85.h:include/mcs85.h \
	$(LIB_MAN):share/man/man3/libmcs85.3

PKGCONFIG_FILE = $(DESTDIR)$(LIBDIR)/pkgconfig/libmcs85.pc

update-linker = $(call on-this-system,$(LDCONFIG))

.PHONY: install-library install-python uninstall-library uninstall-python
install: install-library install-python
uninstall: uninstall-library uninstall-python

install-library: library $(LIB_MAN)
	@$(call install-each,644,$(LIBDIR),$(LIBRARIES))
	@$(call install-each,644,$(PREFIX),$(LIBRARY_DATA))
	@ln -vsf $(SONAME) '$(DESTDIR)$(LIBDIR)/libmcs85.so'
	@sed -e 's|@LIBDIR@|$(LIBDIR)|; s|@PREFIX@|$(PREFIX)|; s|@VERSION@|$(MCS85_VERSION)|' \
		tools/lib/libmcs85.pc.in | install -vD -m 644 /dev/stdin '$(PKGCONFIG_FILE)'
	@$(update-linker)

uninstall-library:
	@$(call remove-each,$(LIBDIR),$(LIBRARIES))
	@$(call remove-each,$(PREFIX),$(LIBRARY_DATA))
	@rm -vf '$(DESTDIR)$(LIBDIR)/libmcs85.so' '$(PKGCONFIG_FILE)'
	@$(update-linker)

# $(call in-pythondir,COMMANDS), with $dir set; nothing if there is no Python.
in-pythondir = dir='$(PYTHONDIR)'; \
	if [ -z "$$dir" ]; then echo "$(PYTHON) is not installed; leaving out the Python package"; \
	else dir='$(DESTDIR)'$$dir && $(1); fi

# Of any version, and with the files that Python has compiled there.
remove-python = rm -rf "$$dir"/mcs85 "$$dir"/mcs85-*.dist-info

# The package has its own copy of the library, as it has from pip.
install-python: python $(SHARED_LIB)
	@$(call in-pythondir,$(remove-python) && \
		install -vD -m 644 -t "$$dir/mcs85" $(PYTHON_SOURCES) $(SHARED_LIB) && \
		install -vD -m 644 -t "$$dir/$(notdir $(DIST_INFO))" $(DIST_INFO)/*)

uninstall-python:
	@$(call in-pythondir,$(remove-python))
