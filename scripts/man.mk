# SPDX-License-Identifier: GPL-2.0-only
# The manual pages, which lowdown makes from the Markdown so that the two cannot differ.

MAN_PAGES := $(addprefix $(B)/man/,mcs85ctl.1 mcs85run.1 mcs85-vm.1 mcs85.4 \
	mcs85-dialogue.5) $(LIB_MAN)

$(B)/man/mcs85ctl.1: docs/mcs85ctl.md
summary-mcs85ctl.1 := work virtual Intel 8155, 8156, 8355 and 8755 chips

$(B)/man/mcs85run.1: docs/mcs85run.md
summary-mcs85run.1 := run 8085 programs on virtual 8155 and 8355 chips

$(B)/man/mcs85-vm.1: docs/vm.md
summary-mcs85-vm.1 := run a command in a QEMU guest that has the mcs85 module

$(B)/man/mcs85.4: docs/interfaces.md
summary-mcs85.4 := virtual Intel 8155, 8156, 8355 and 8755 chips

$(B)/man/mcs85-dialogue.5: docs/dialogues.md
summary-mcs85-dialogue.5 := devices that wait for the pins of a virtual chip, and answer

# The library's page ends with its header.
$(LIB_MAN): docs/library.md tools/lib/libmcs85.h
summary-libmcs85.3 := make and work virtual Intel 8155 and 8355 chips
header-as-markdown = $(foreach file,$(filter %.h,$^), \
	printf '\n\043 HEADER\n\n```\n'; expand $(file); echo '```';)

.PHONY: man
man: $(MAN_PAGES)

# Before lowdown, the title becomes the section NAME, and links become text. After it, code is
# bold, a table's "\|" is a bar again, its columns share the width, and the first line asks
# man(1) for tbl.
$(MAN_PAGES): scripts/man.mk VERSION | deps-man
	$(call step,GEN) { sed -E -e '/^```/,/^```/b; /^!\[/d; s/^##/#/; t' \
		-e 's/\[([^][]*\.md)\]\([^)]*\)/\1/g; s/\[([^][]*)\]\(([a-z0-9-]*\.md)[^)]*\)/\1 (\2)/g' \
		-e 's/\[([^][]*)\]\([^)]*\)/\1/g' \
		-e 's/^# .*/# NAME\n\n$(basename $(@F)) - $(summary-$(@F))\n\n# DESCRIPTION/' \
		$(filter %.md,$^); $(header-as-markdown) } >$@.md && \
	lowdown -s -Tman --parse-no-metadata --parse-no-super --parse-no-intraemph --out-no-smarty \
		-M title=$(basename $(@F)) -M section=$(subst .,,$(suffix $(@F))) \
		-M source='mcs85 $(MCS85_VERSION)' -o $(NEW) $@.md && \
	sed -i -e '1i '\''\\" t' -e '/^\.TH/a .nr HY 0\n.nh\n.ad l' -e 's/\\e|/|\\:/g; s/\\fC/\\fB/g' \
		-e '/^tab(|)/s/ expand//; /^l\( l\)*\.$$/s/l/lx/g' $(NEW) $(commit)
