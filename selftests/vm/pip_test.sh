#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# pip, each way that the manual has, into a new virtual environment. It takes setuptools from
# Debian's wheels and pytest from the system, so the tests need no network.

# shellcheck source=selftests/vm/lib.sh
. "$(dirname "$0")/lib.sh"

unset PYTHONPATH LD_LIBRARY_PATH
export CFLAGS=-O0 PIP_NO_INDEX=1 PIP_FIND_LINKS=/usr/share/python-wheels PIP_NO_CACHE_DIR=1
export PIP_CONFIG_FILE=/dev/null

setup()
{
	/usr/bin/python3 -m venv --system-site-packages --without-pip venv
	mkdir source
	copy_project source
}

pip()
{
	venv/bin/python -m pip "$@"
}

# With the source gone, and whatever other libmcs85 this machine may have.
expect_a_package_that_works_alone()
{
	rm -rf source
	cp "$ROOT/docs/examples/test_first.py" .
	expect_in "$(venv/bin/python -m pytest -q --mcs85=local test_first.py)" '3 passed'
	venv/bin/python -c 'import mcs85; print(mcs85.version(), open("/proc/self/maps").read())' >out
	expect_eq "$(head -n 1 out | cut -d' ' -f1)" "$(<"$ROOT/VERSION")"
	expect_eq "$(grep -o '/.*libmcs85.*' out | sort -u)" "$(echo "$PWD"/venv/lib/*/site-packages/mcs85/lib*)"
	ls venv/lib/*/site-packages/mcs85/py.typed
}

a_wheel_from_a_source_distribution_has_the_library()
{
	(cd source && ../venv/bin/python -c 'import setuptools.build_meta as m; m.build_sdist("..")')
	rm -r source
	pip wheel mcs85-*.tar.gz
	pip install "mcs85-$(<"$ROOT/VERSION")-cp39-abi3-linux_$(uname -m).whl"
	expect_a_package_that_works_alone
	expect_eq "$(readelf -d venv/lib/*/site-packages/mcs85/lib* | grep -o 'library: .*' | grep -v ld-linux)" \
		'library: [libc.so.6]'
}

a_git_url_installs()
{
	git -C source init -q
	git -C source add .
	git -C source -c user.name=test -c user.email=test@example.org commit -qm test
	pip install "git+file://$PWD/source"
	expect_a_package_that_works_alone
}

the_packages_directory_installs()
{
	pip install source/tools/python
	expect_a_package_that_works_alone
}

before_tests install_packages test pip
tap_run a_wheel_from_a_source_distribution_has_the_library a_git_url_installs the_packages_directory_installs
