#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# mcs85ctl's files against other people's programs: srec_cat, sigrok-cli and jq.
# One guest makes them all.

# shellcheck source=selftests/vm/lib.sh
. "$(dirname "$0")/../vm/lib.sh"

FILES=$(mktemp -d)
trap 'rm -r "$FILES"' EXIT

make_files()
{
	mkdir in
	# Every byte value, in an order that no simple slip keeps.
	awk 'BEGIN { for (i = 0; i < 2048; i++) printf "\\%o", (i * 37 + int(i / 256)) % 256 }' |
		xargs -0 printf >in/rom.bin
	srec_cat in/rom.bin -binary -offset 0x800 -o in/rom.hex -intel
	srec_cat in/rom.bin -binary -offset 0xf800 -o in/rom.seg -intel -address-length=3 -obs=255
	srec_cat in/rom.bin -binary -o in/rom.s19 -motorola -crlf
	srec_cat in/rom.bin -binary -o in/rom.s37 -motorola -address-length=4 \
		-execution-start-address=0
	cp "$ROOT/docs/examples/square.mcs85" in

	cat >in/guest.sh <<-'END'
		mkdir out
		for file in in/rom.*; do
			printf '\377' | mcs85ctl load i8355-0 -
			mcs85ctl load i8355-0 "$file"
			mcs85ctl dump i8355-0 --format bin >"out/${file#in/}"
		done
		mcs85ctl dump i8355-0 --format ihex >out/dump.hex
		mcs85ctl dump i8355-0 >out/dump.txt

		mcs85ctl script in/square.mcs85 >/dev/null
		mcs85ctl trace i8155-0 --vcd out/square.vcd --duration 0.01
		mcs85ctl trace i8355-0 i8155-0 --vcd out/interrupted.vcd &
		until grep -qs '^#[1-9][0-9]\{6\}' out/interrupted.vcd; do sleep 0.01; done
		kill -INT $!
		wait $!

		mcs85ctl wire i8155-0.TIMER_OUT i8355-0.PB7 --invert
		mcs85ctl list --json >out/list.json
		mcs85ctl show i8155-0 --json >out/8155.json
		mcs85ctl show i8355-0 --json >out/8355.json
		mcs85ctl unwire i8355-0.PB7

		printf '%s\n' "reset i8155-0" "clock i8155-0 external" "out i8155-0 4 2" \
			"out i8155-0 5 0x40" "out i8155-0 cmd 0xc0" | mcs85ctl script -
		mcs85ctl trace i8155-0 --vcd out/lossy.vcd --axis clocks 2>out/lossy.txt &
		until [ -s out/lossy.vcd ]; do sleep 0.01; done
		# The queue has room for 65536 edges, and nothing reads it meanwhile.
		kill -STOP $!
		mcs85ctl tick i8155-0 100000
		kill -INT $!
		kill -CONT $!
		wait $! || echo "status $?" >>out/lossy.txt
		tar c out
	END
	# With --icount, a busy host cannot make the guest lose edges.
	"$ROOT/tools/mcs85-vm" --icount -f in sh -e in/guest.sh </dev/null >out.tar && tar xf out.tar
}

setup()
{
	cd "$FILES/out" || fail "the guest made no files"
}

# periods FILE WIRE: the different times between rising edges.
periods()
{
	sigrok-cli -I vcd -i "$1" -P "timing:data=$2:edge=rising" -A timing=time | sort -u
}

load_reads_what_srec_cat_writes()
{
	for file in rom.{bin,hex,seg,s19,s37}; do
		cmp "$file" ../in/rom.bin
	done
}

srec_cat_reads_what_dump_writes()
{
	srec_cat dump.hex -intel -o back.bin -binary 2>warnings
	cmp back.bin ../in/rom.bin
	expect_eq "$(<warnings)" ""
	expect_eq "$(cut -c5-54 dump.txt | xargs)" "$(od -An -v -tx1 ../in/rom.bin | xargs)"
}

sigrok_measures_202_us_in_the_square_wave()
{
	expect_eq "$(periods square.vcd TIMER_OUT)" "timing-1: 202.000 μs (4.950 kHz)"
	expect_eq "$(tail -n 1 square.vcd)" "#10000000"
}

an_interrupted_trace_of_two_chips_is_valid()
{
	expect_eq "$(periods interrupted.vcd i8155_0.TIMER_OUT)" "timing-1: 202.000 μs (4.950 kHz)"
}

sigrok_sees_where_edges_were_lost()
{
	expect_in "$(<lossy.txt)" $'changes that came too fast\nstatus 1'
	sigrok-cli -I vcd -i lossy.vcd -C LOST -O bits >samples
	grep -q '^LOST:.*1' samples
	expect_in "$(sigrok-cli -I vcd -i lossy.vcd --show)" "sample count: 100000"
}

jq_reads_list_and_show()
{
	expect_eq "$(jq -c '[.chips[] | [.name, .type, .clock_hz, .gpio, .cpu_gpiochip]]' list.json)" \
		'[["i8155-0",8155,3000000,"pins",null],["i8355-0",8355,null,"pins",null]]'
	expect_eq "$(jq -c .wires list.json)" \
		'[{"from":"i8155-0.TIMER_OUT","to":"i8355-0.PB7","invert":true}]'
	expect_eq "$(jq -c '[.command, .timer.running, .timer.active, .ports.PA.outputs]' 8155.json)" \
		'[195,true,{"mode":1,"count":606},255]'
	expect_eq "$(jq -c '[.memory_size, .timer, .pins.PB7.driver, .pins.RESET.level]' 8355.json)" \
		'[2048,null,"wire",0]'
}

(cd "$FILES" && make_files) 2>&1 | sed 's/^/# /'
tap_run load_reads_what_srec_cat_writes \
	srec_cat_reads_what_dump_writes \
	sigrok_measures_202_us_in_the_square_wave \
	an_interrupted_trace_of_two_chips_is_valid \
	sigrok_sees_where_edges_were_lost \
	jq_reads_list_and_show
