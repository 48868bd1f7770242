# SPDX-License-Identifier: MIT
# The Python package as it is installed, in $(B)/python; put that on PYTHONPATH to
# use it from here. It needs no Python to build.

PYTHON_SOURCES := $(wildcard tools/python/mcs85/*.py) tools/python/mcs85/py.typed
PYTHON_COPIES := $(PYTHON_SOURCES:tools/%=$(B)/%)
DIST_INFO := $(B)/python/mcs85-$(MCS85_VERSION).dist-info

.PHONY: python
python: $(PYTHON_COPIES) $(B)/python/mcs85/$(SONAME) $(DIST_INFO)/METADATA \
	$(DIST_INFO)/entry_points.txt

$(PYTHON_COPIES): $(B)/%: tools/%
	$(call step,COPY) cp $< $(NEW) $(commit)

$(B)/python/mcs85/$(SONAME): | $(SHARED_LIB)
	$(call step,LINK) ln -sf ../../lib/$(SONAME) $@

$(DIST_INFO)/METADATA: VERSION
	$(call step,GEN) printf '%s\n' 'Metadata-Version: 2.1' 'Name: mcs85' \
		'Version: $(MCS85_VERSION)' >$(NEW) $(commit)

# How pytest finds the fixtures
$(DIST_INFO)/entry_points.txt: pyproject.toml
	$(call step,GEN) { echo '[pytest11]' && sed -n '/entry-points.pytest11/ { n; s/"//gp; }' $<; } \
		>$(NEW) $(commit)
