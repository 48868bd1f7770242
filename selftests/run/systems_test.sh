#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# Boards other than the two built-in ones: address maps, wait states, serial lines.

# shellcheck source=selftests/run/either.sh
. "$(dirname "$0")/../run/either.sh"

# The 8355's figure 1: an address line drives IO/M.
registers_can_lie_in_the_memory_space() {
	bytes mapped.bin <<-END
		3e ff 32 02 80		; DDR A of the 8355
		3e 5a 32 00 80		; its port A
		3e 02 32 00 90		; port B of the 8155 is an output
		21 fa 90 36 41 34	; through a mirror: MVI M,41H; INR M
		46 3a 00 80 4f		; B and C: both read back
		db 22 76		; A: the I/O address is gone
	END
	run --no-warnings --8355 mmio=0x8000 --8155 mmio=0x9000 --report report --vcd pins mapped.bin
	expect_eq "$(field b c a)" "66 90 255"
	expect_eq "$(edges pins i8155_0.PB1)" "0=1 60=0 90=1"
	expect_error 1 "address 0x8000 is a register of i8355-0" run --8355 mmio=0x8000 mapped.bin@0x8000
}

# The 8355's figure 2b: A11 deselects the first chip, and A12 to A15 each select one more.
five_8355s_each_run_code_and_have_ports() {
	more_chips 8355 rom1 rom2 rom3 rom4
	set --
	for link in 00:18:11 18:28:22 28:48:33 48:88:44 88:00:55; do
		base=${link%%:*} next=$(echo "$link" | cut -d : -f 2)
		# Make port A an output, write it, and jump to the next chip.
		printf '3e ff d3 %02x 3e %s d3 %s c3 10 %s\n' $((0x$base + 2)) "${link##*:}" \
			"$base" "$next" | bytes "$base.bin"
		set -- "$@" "$base.bin@0x${base}$([ "$base" = 00 ] && echo 00 || echo 10)"
	done
	echo "db 00 47 db 18 4f db 28 57 db 48 5f db 88 76" | bytes read.bin
	run --report report --8355b chip=rom1,mem=0x1800,io=0x18 --8355c chip=rom2,mem=0x2800,io=0x28 \
		--8355d chip=rom3,mem=0x4800,io=0x48 --8355e chip=rom4,mem=0x8800,io=0x88 \
		"$@" read.bin@0x10
	expect_eq "$(field b c d e a)" "17 34 51 68 85"
}

plain_rom_keeps_its_bytes_and_an_8155_needs_no_memory() {
	bytes trainer.bin <<-END
		3e 01 d3 20 3e a5 d3 21	; the 8155's port A
		32 00 00 32 00 20	; a store to ROM, and one to plain RAM at the 8155's place
		db 21 47 76
	END
	expect_error 0 "at 0x0008: a store to 0x0000, which is ROM, is lost" \
		run --8355 none --rom 0-0x1fff --8155 mem=none --ram 0x2000-0x3fff --report report \
		--dump 0-0 --dump 0x1fff-0x2000 trainer.bin
	expect_eq "$(field b memory)" "165 62 255 165"
	expect_error 1 "no memory at 0x2000" run --8155 mem=none trainer.bin@0x2000
}

# 59 clocks; 13 bytes are fetched from the ROM, one is read there, and one OUT goes to it.
the_wait_state_lengthens_each_cycle_that_selects_the_8355() {
	echo "3a 00 00 32 00 20 d3 01 d3 21 00 00 76" | bytes slow.bin
	run --report report slow.bin
	expect_eq "$(field clocks)" 59
	run --8355 wait=1 --report report slow.bin
	expect_eq "$(field clocks)" $((59 + 13 + 1 + 1))
}

# converse BAUD BITS SOD SID [OPTION]...: talk to serial.asm, which is set to the same.
converse() {
	rounds=$(((3072000 / $1 - 90 + 12) / 24))
	printf '%02x %02x %02x %02x %02x %s %s\n' $((rounds % 256)) $((rounds / 256)) \
		$(((rounds / 2 + 1) % 256)) $(((rounds / 2 + 1) / 256)) "$2" \
		"$([ "$3" = inverted ] && echo 80 || echo 00)" \
		"$([ "$4" = inverted ] && echo 80 || echo 00)" | bytes line.bin
	settings=baud=$1,bits=$2,sod=$3,sid=$4
	shift 4
	run --tty --serial "$settings" --until hlt --clocks 9000000 "$@" "$here/serial.hex" \
		line.bin@0x2000 <typed
}

serial_works_both_ways_at_each_rate_and_polarity() {
	printf 'HAL\n' >typed
	for baud in 110 2400 9600; do
		expect_eq "$(converse "$baud" 8 normal normal)" ">IBM"
		expect_eq "$(converse "$baud" 7 inverted normal)" ">IBM"
	done
	expect_eq "$(converse 300 7 normal inverted)" ">IBM"
}

only_eight_bits_carry_the_top_one() {
	printf '\300\n' >typed
	expect_eq "$(converse 9600 8 inverted normal | od -A n -t x1 | xargs)" "3e c1"
	expect_eq "$(converse 9600 7 normal normal | od -A n -t x1 | xargs)" "3e 41"
}

# "U" is 55H, so every bit of it is an edge. At 19200 baud a bit is 160 clocks.
sid_is_recorded_bit_by_bit_and_plays_back() {
	printf 'U\n' >typed
	converse 19200 8 normal normal --vcd first >/dev/null
	edges first cpu.SID | tr ' ' '\n' | sed -n '2,11s/=.*//p' >clocks
	start=$(head -n 1 clocks)
	expect_eq "$(xargs <clocks)" "$(seq "$start" 160 $((start + 9 * 160)) | xargs)"

	: >typed
	expect_eq "$(converse 19200 8 normal normal --play first --map SID=SID)" ">V"
}

undocumented_opcodes_and_flags_are_an_option() {
	bytes dsub.bin <<-END
		31 00 21 21 34 12 01 34 02 08	; 1234H - 0234H
		3e 7f c6 01 f5 c1 76		; C: the flags of 7FH + 1
	END
	run --undocumented --report report dsub.bin
	expect_eq "$(field h l c)" "16 0 146"
}

# MVI A,42; HLT at 2000H, with each kind of record for a start address
a_start_address_counts_unless_address_0_is_loaded() {
	for start in :0400000302000000F7 :0400000500002000D7; do
		printf '%s\n' :032000003E2A76FF "$start" :00000001FF >ram.hex
		run --until hlt --clocks 12 --report report ram.hex
		expect_eq "$(field a pc)" "42 8195"
	done
	printf '%s\n' S10620003E2A76FB S9032000DC >ram.s19
	run --until hlt --clocks 12 --report report ram.s19
	expect_eq "$(field a pc)" "42 8195"

	run --until hlt --start 0x2002 --report report ram.hex
	expect_eq "$(field a pc)" "0 8195"
	echo "00 76" | bytes zero.bin
	run --until hlt --report report ram.hex zero.bin
	expect_eq "$(field a pc)" "0 2"
	expect_error 1 "ram.hex starts at 0x2000, but ram.s19@16 at 0x2010" run ram.hex ram.s19@16
	printf '%s\n' S10620003E2A76FB S9035000AC >astray.s19
	expect_error 1 "starts at 0x5000, where there is no memory" run astray.s19
}

# JMP 0E003H; MVI A,42; HLT, as a burner wants it: from address 0
an_addressed_image_moves_with_its_start() {
	printf '%s\n' :06000000C303E03E2A7676 :00000001FF >burner.hex
	run --rom 0xe000-0xffff --start 0xe000 --until hlt --clocks 22 --report report burner.hex@0xe000
	expect_eq "$(field a)" 42
	printf '%s\n' S10620003E2A76FB S9032000DC >ram.s19
	run --until hlt --clocks 12 --report report ram.s19@0x80
	expect_eq "$(field a pc)" "42 $((0x2083))"
	expect_error 1 "past address 0xffff" run --rom 0xe000-0xffff burner.hex@0xfffc
}

run_tests \
	registers_can_lie_in_the_memory_space \
	five_8355s_each_run_code_and_have_ports \
	plain_rom_keeps_its_bytes_and_an_8155_needs_no_memory \
	the_wait_state_lengthens_each_cycle_that_selects_the_8355 \
	serial_works_both_ways_at_each_rate_and_polarity \
	only_eight_bits_carry_the_top_one \
	sid_is_recorded_bit_by_bit_and_plays_back \
	undocumented_opcodes_and_flags_are_an_option \
	a_start_address_counts_unless_address_0_is_loaded \
	an_addressed_image_moves_with_its_start
