#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# The dialogues of handshakes.md pass right programs, however they are written, and fail wrong ones.

# shellcheck source=selftests/host/run_lib.sh
. "$(dirname "$0")/run_lib.sh"
# shellcheck source=selftests/run/either.sh
. "$ROOT/selftests/run/either.sh"

# grade LAB IMAGE...: as the manual does
grade() {
	lab=$1
	shift
	run --clocks 1000000 --answer "$examples/$lab.dialogue" "$@"
}

# passes LAB BYTES [ADDRESS HANDLER]
passes() {
	echo "$2" | bytes main.bin
	echo "${4-00 00}" | bytes handler.bin
	grade "$1" --raw main.bin "handler.bin@${3-0x700}" >/dev/null
}

# fails LAB MESSAGE BYTES [ADDRESS HANDLER]
fails() {
	lab=$1 message=$2
	shift 2
	expect_error 1 "$message" passes "$lab" "$@"
}

# adc COMMAND START WAIT SHOW: the lab's program, whose wait is at 0013H
adc() {
	echo "3e $1 d3 20 3e 00 d3 24 d3 25 3e $2 d3 23 00 00 af d3 23 $3 db 21 $4 76"
}

poll_bf="db 20 e6 02 ca 13 00"
show="d3 22"

the_converter_passes_right_programs() {
	expect_eq "$(grade adc "$examples/adc.hex" 2>&1 | xargs)" "1 0x9c 0x9c"
	passes adc "$(adc 06 08 "$poll_bf" "$show")"
	passes adc "$(adc 06 38 "db 23 0f 0f d2 13 00" "$show") ; the pin BF A, not the status"
	passes adc "$(adc 16 08 "db 20 0f d2 13 00" "$show") ; INTR A in the status"
	passes adc "$(adc 06 08 "$poll_bf" "$show c3 00 00") ; conversion after conversion"
	passes adc "$(adc 16 08 "31 00 21 3e 0d 30 fb 76 c3 1a 00" "") ; RST 6.5" 0x34 "db 21 d3 22 c9"
}

the_converter_fails_wrong_programs() {
	never="line 5: unfinished: it awaits BF_A 0 PC3 1"
	fails adc "$never, and sees BF_A 0 PC3 0" "$(adc 06 04 "$poll_bf" "$show") ; pulses PC2"
	fails adc "$never" "$(adc 0a 08 "$poll_bf" "$show") ; ALT4"
	fails adc "$never" "$(adc 02 08 "$poll_bf" "$show") ; ALT1"
	fails adc "$never" "c3 00 00"
	fails adc "expects BF_A 1" "$(adc 0e 08 "$poll_bf" "$show") ; ALT2"
	fails adc "line 6: unfinished" "3e 06 d3 20 3e 08 d3 23 76 ; PC3 stays high"
	fails adc "it awaits BF_A 0" "$(adc 06 08 "" "$show") ; no wait"
	fails adc "it awaits BF_A 0" "$(adc 06 08 "db 20 e6 10 ca 13 00" "$show") ; hangs on BF B"
	fails adc "expects PB 0x9c, and sees PB 0xff" "$(adc 04 08 "$poll_bf" "$show") ; B is an input"
	fails adc "expects PB 0x9c, and sees PB 0x63" "$(adc 06 08 "$poll_bf" "2f $show")"
	fails adc "expects PB 0x9c" "$(adc 06 08 "$poll_bf" "3c $show c3 1c 00") ; every value in turn"
}

# keyboard COMMAND WAIT: a loop at 0006H
keyboard() {
	echo "3e $1 d3 20 06 00 $2 db 21 4f d3 22 78 c6 08 47 d3 23 c3 06 00"
}

the_keyboard_passes_right_programs() {
	grade keyboard "$examples/keyboard.hex" >sensed 2>&1
	expect_eq "$(grep -v '^[01]$' sensed | xargs)" "0x48 0x45 0x4c 0x4c 0x4f"
	passes keyboard "$(keyboard 06 "db 20 e6 02 ca 06 00") ; BF A in the status"
	passes keyboard "$(keyboard 16 "db 23 0f d2 06 00") ; the pin INTR A"
	passes keyboard "$(keyboard 06 "1e 00 1d c2 08 00 db 20 e6 02 ca 06 00") ; a slow poll"
}

the_keyboard_fails_wrong_programs() {
	fails keyboard "line 6: unfinished" "$(keyboard 02 "") ; ALT1"
	fails keyboard "check failed: it expects PC" "$(keyboard 06 "") ; no wait"
	fails keyboard "expects PC3 0" "0e 00 3e 06 d3 20 06 00 db 21 b9 ca 08 00
		4f d3 22 78 c6 08 47 d3 23 c3 08 00 ; waits for another code, and so misses an L"
	fails keyboard "it awaits BF_A 0" "$(keyboard 06 "db 20 0f d2 06 00") ; INTR A with no INTE"
	fails keyboard "line 26: unfinished" "31 00 21 3e 16 d3 20 3e 0d 30 fb 76 c3 0b 00 ; one EI" \
		0x34 "db 21 d3 22 3e 08 d3 23 c9"
}

# printer COMMAND WAIT [COUNT]: a loop at 0009H, which sends the bytes at 0700H
printer() {
	echo "3e $1 d3 20 21 00 07 06 ${3-05} $2 7e d3 22 23 05 c2 09 00 76"
}

hello="48 45 4c 4c 4f 00"
poll_bf_b="db 20 e6 10 c2 09 00"

the_printer_passes_right_programs() {
	expect_eq "$(grade printer "$examples/printer.hex" 2>&1 | xargs)" "0x48 0x45 0x4c 0x4c 0x4f"
	passes printer "$(printer 0a "$poll_bf_b") ; halts before the last is taken" 0x700 "$hello"
	passes printer "$(printer 0a "db 23 e6 10 c2 09 00") ; the pin BF B" 0x700 "$hello"
	passes printer "$(printer 0a "$poll_bf_b" | sed 's/76$//') db 20 e6 10 c2 18 00 3e 00 d3 20 76
		; makes the ports inputs again" 0x700 "$hello"
	passes printer "$(printer 2a "db 20 e6 08 ca 09 00") ; INTR B in the status" 0x700 "$hello"
	passes printer "31 00 21 21 34 00 3e 2a d3 20 3e 0e 30 fb 76 c3 0d 00 ; RST 5.5" \
		0x2c "7e d3 22 23 fe 4f c0 76 $hello"
}

the_printer_fails_wrong_programs() {
	fails printer "expects PB 0x48, and sees PB 0x4f" "$(printer 0a "") ; no wait" 0x700 "$hello"
	fails printer "expects PB 0x4c, and sees PB 0x4f" \
		"$(printer 0a "11 00 08 1b 7a b3 c2 0c 00") ; a delay of 16 ms" 0x700 "$hello"
	fails printer "expects PB 0x45" "$(printer 0a "$poll_bf_b")" 0x700 "48 41 4c 4c 4f"
	fails printer "it sees INTR_B 0 BF_B 1, which it forbids" \
		"$(printer 0a "$poll_bf_b" 06) ; one too many" 0x700 "$hello"
	fails printer "it sees INTR_B 0 BF_B 1, which it forbids" \
		"$(printer 0a "$poll_bf_b" | sed 's/76$//') 11 00 40 1b 7a b3 c2 1b 00 d3 22 76
		; one more, 0.13 seconds later" 0x700 "$hello"
	fails printer "it awaits BF_B 1" "$(printer 0a "$poll_bf_b" 04) ; one too few" 0x700 "$hello"
	fails printer "it awaits BF_B 1" "$(printer 06 "$poll_bf_b") ; ALT3" 0x700 "$hello"
	fails printer "it awaits BF_B 1" "$(printer 0a "db 20 e6 10 ca 09 00") ; hangs" 0x700 "$hello"
}

# The keyboard without its checks of the display
two_devices_run_at_once() {
	grep -v '^sense' "$examples/keyboard.dialogue" >typist
	grade printer --answer typist "$examples/handshake.hex" >printed
	expect_eq "$(xargs <printed)" "0x48 0x45 0x4c 0x4c 0x4f"
}

the_grading_script_does_not_blame_a_program_that_it_cannot_run() {
	expect_error 2 "mistyped.hex" sh "$examples/grade.sh" mistyped.hex
}

run_tests \
	the_converter_passes_right_programs \
	the_converter_fails_wrong_programs \
	the_keyboard_passes_right_programs \
	the_keyboard_fails_wrong_programs \
	the_printer_passes_right_programs \
	the_printer_fails_wrong_programs \
	two_devices_run_at_once \
	the_grading_script_does_not_blame_a_program_that_it_cannot_run
