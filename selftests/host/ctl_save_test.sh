#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Saved boards, with no module. ctl/signals_test.sh has what needs the kernel.

# shellcheck source=selftests/vm/lib.sh
. "$(dirname "$0")/../vm/lib.sh"

TOP=$ROOT/selftests
STORED=$TOP/ctl/saved/format-2.board
PATH=$BUILD/bin:$PATH

# shellcheck source=selftests/ctl/interrupt.sh
. "$TOP/ctl/interrupt.sh"

script()
{
	printf '%s\n' "$@" | mcs85ctl script --local -
}

a_saved_run_goes_on_as_if_never_interrupted()
{
	local seed situation

	for seed in {1..150}; do
		split_run "$seed" 300 $((seed % 3 == 0))
		begin_and_save --local
		go_on --local
		cat saved >>all
	done
	# Mid-handshake, with a START or a STOP pending, in reset, and within a clock's period
	for situation in 'pa.flags=[37]' timer.pending={2,3} 'rest=0x01' 'clock-ns=[1-9]' '^net' \
		'opposed=0x0*[1-9a-f]'; do
		grep -q "$situation" all || fail "no save had $situation"
	done
}

# The words of a saved board that format 1 has too
old_words()
{
	grep -v '^format\|^end' | tr ' ' '\n' | grep -vx 'state\|io\|rom\|eprom\|fast\|closed=.*\|opposed=.*'
}

a_file_of_format_2_opens_whole()
{
	script "up $STORED" "save io" | cmp "$STORED" -
	{ echo "up $STORED"; cat "${STORED%.board}.mcs85"; } | mcs85ctl script --local - >/dev/null
}

a_file_of_format_1_opens_whole()
{
	local STORED=${STORED/format-2/format-1}

	expect_eq "$(script "up $STORED" "save io" | old_words)" "$(old_words <"$STORED")"
	# Its rest level is the pull off a net, and the switch on one.
	script "up $STORED" "drive io PA z" "sense io PA == 0" "pull io PA0 up" "sense io PA == 1" \
		"drive fast PA0 z" "sense eprom PB0 == 0" >/dev/null
	{ echo "up $STORED"; cat "${STORED%.board}.mcs85"; } | mcs85ctl script --local - >/dev/null
	expect_eq "$(script "up $STORED" "show io --json" | jq -c '[.label, .pins.PA1.line_name]')" \
		'["--odd",null]'
	expect_eq "$(script "up $STORED" "show rom --json" | jq .revert_outputs)" true
	# It was saved 1002.5 ms after its clock of 1 kHz was set.
	expect_eq "$(script "up $STORED" "sleep 0.000499999" "show fast --json" "sleep 0.000000001" \
		"show fast --json" | jq .clocks | xargs)" "1002 1003"
}

the_checksum_is_the_documented_one()
{
	python3 - "$STORED" <<-'END'
		import shlex, sys, zlib
		*commands, end = [shlex.split(line, comments=True) for line in open(sys.argv[1])]
		text = "".join(" ".join(words) + "\n" for words in commands)
		assert end == ["end", f"{zlib.crc32(text.encode()):#010x}"]
	END
}

# Each must be refused with a line, unless it still gives the very same board.
every_cut_and_every_damaged_byte_is_refused()
{
	python3 - "$STORED" <<-'END'
		import re, subprocess, sys
		good = open(sys.argv[1], "rb").read()
		comment = range(good.index(b"#") + 1, good.index(b"\n"))
		cases = [(good[:size], False) for size in range(len(good) - 1)]
		cases += [(good[:at] + bytes([byte ^ 1 << at % 7]) + good[at + 1:],
		           at in comment or at > good.rindex(b"\nend"))
		          for at, byte in enumerate(good)]
		for text, harmless in cases:
		    open("file", "wb").write(text)
		    run = subprocess.run(["mcs85ctl", "script", "--local", "-"], capture_output=True,
		                         input=b"up file\nsave io\n")
		    refused = run.returncode == 1 and re.search(rb"file: line \d+: \S", run.stderr)
		    assert refused or (harmless and run.stdout == good), (text, run)
	END
}

# refused PART SED-SCRIPT: the stored file, edited like that and with no checksum.
refused()
{
	sed -e 's/^end .*/end unchecked/' -e "$2" "$STORED" >file
	expect_error 1 "$1" script "up file"
}

a_refusal_names_the_line_and_the_cause()
{
	refused "file: line 1: format 3 is newer than this mcs85" 's/^format 2/format 3/'
	refused "line 9: the file is cut short" '10,$ d'
	refused "wrong checksum: the file is damaged" 's/^end .*/end 0/'
	refused "no 8155 can be in the state of io, from line 20 on" 's/timer.phase=30/timer.phase=100/'
	refused "line 9: the state of an 8755 has no 'command'" '9 s/$/ command=1/'
	refused "no 8755 can be in the state of eprom" '9 s/opposed=0x00000000/opposed=2/'
	refused "line 9: rest is given twice" '9 s/$/ rest=0/'
	refused "0x100 is too large; the most is 0xff" '9 s/$/ pa.latch=0x100/'
	refused "the address 0x100 is too large" 's/io memory.0x0e0/io memory.0x100/'
	refused "is not 64 hexadecimal digits" '/memory/ s/.$//'
	refused "line 6: the file has not made i8155-0" '6 i wire i8155-0.PA0 io.PB1'
	refused "line 6: a saved board cannot have 'tick' before its 'end'" '6 i tick io 1'
	refused "'state' belongs in a saved board" '1 d'
	refused "line 2: 'format' can only be the first command" '1 i list'
	expect_error 2 "'end' belongs in a saved board" mcs85ctl end unchecked
}

an_editor_may_change_all_but_the_words()
{
	{ printf '\xef\xbb\xbf# mine\r\n\r\n'; sed 's/^state /\tstate  /; s/$/ \r/' "$STORED"; } >file
	script "up file" "save io" | cmp "$STORED" -
	iconv -t UTF-16 "$STORED" >file
	script "up file" "save io" | cmp "$STORED" -
	sed 's/4869$/4870/; s/^end .*/end unchecked/' "$STORED" >file
	expect_eq "$(script "up file --prefix my-" "peek my-io 0xff")" 0x70
}

up_restores_in_place_and_drops_the_connections_that_the_file_lacks()
{
	script "up $STORED" "unwire rom.PA0" "net rom.PA0 fast.PB7" "wire fast.PB io.PA" \
		"net io.PB0 io.PB1 --pull down" "clock fast external" "wire io.PA0 fast.TIMER_IN" \
		"clock io 50" "poke io 0 1" "sleep 3" "up $STORED" "save io" | cmp "$STORED" -
}

up_in_place_leaves_the_connections_to_other_chips()
{
	expect_eq "$(script "up $STORED" "unwire rom.PA0" "net rom.PA1 i8155-0.PA0" \
		"wire i8155-0.PB io.PA" "up $STORED" list | grep 'i8155-0\.' | xargs)" \
		"wire i8155-0.PB -> io.PA net i8155-0.PA0 rom.PA1 (pull up)"
}

output_replaces_a_file_only_with_a_whole_one()
{
	echo old >kept
	chmod 640 kept
	ln -s kept link
	expect_error 1 "no chip named 'absent'" script "save absent --output link"
	# No file may grow past 512 bytes, as on a full disk.
	(trap '' XFSZ; ulimit -f 1
	 expect_error 1 "cannot write to $PWD/kept" script "up $STORED" "save io --output link")
	expect_error 1 "cannot create absent/file" script "save --output absent/file"
	ln -s absent dangling
	expect_error 1 "cannot follow the link dangling: No such" script "save --output dangling"
	rm dangling
	expect_eq "$(cat link; ls -A)" "$(printf '%s\n' old kept link)"

	expect_eq "$(script "up $STORED" "save io --output link")" ""
	cmp "$STORED" kept
	expect_eq "$(stat -c %a kept; readlink link; ls -A)" "$(printf '%s\n' 640 kept kept link)"
	script "up $STORED" "save io --output -" | cmp "$STORED" -
}

a_long_file_takes_no_more_memory_than_its_text()
{
	{
		echo "create a 8155"
		yes $'net a.PA0 i8155-0.PA0\nunnet a.PA0 i8155-0.PA0' | head -n 100000 || :
	} >file
	(ulimit -v 65536; script "up file" "up file")
	# Each header has 31 names that a later line could use.
	seq 12000 | sed 's/.*/create h& header\ndestroy h&/' >file
	printf '%s\n' "create last header --line P3=LED" "sense last LED == 0" >>file
	(ulimit -d 28000; mcs85ctl script --local file >/dev/null)
}

the_most_chips_come_back()
{
	local i

	for ((i = 0; i < 1022; i++)); do
		echo "create c$i 8755"
		echo "poke c$i $i $((i % 255))"
		# Boards of 40 and of 64 chips, each spread over the names
		((i < 16 || i >= (i % 2 ? 40 : 64) * 16)) || echo "net c$i.PA0 c$((i - 16)).PA0"
	done >file
	(ulimit -n 100; script "up file" save >saved)
	expect_eq "$(grep -c ^create saved) $(grep -c ^net saved)" "1024 16"
	script "up saved" save | cmp saved -
	expect_eq "$(script "up saved" "save c17" | grep -c ^create)" 40
}

tap_run a_saved_run_goes_on_as_if_never_interrupted \
	a_file_of_format_2_opens_whole \
	a_file_of_format_1_opens_whole \
	the_checksum_is_the_documented_one \
	every_cut_and_every_damaged_byte_is_refused \
	a_refusal_names_the_line_and_the_cause \
	an_editor_may_change_all_but_the_words \
	up_restores_in_place_and_drops_the_connections_that_the_file_lacks \
	up_in_place_leaves_the_connections_to_other_chips \
	output_replaces_a_file_only_with_a_whole_one \
	a_long_file_takes_no_more_memory_than_its_text \
	the_most_chips_come_back
