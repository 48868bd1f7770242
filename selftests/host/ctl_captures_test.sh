#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Captures played in and traced out, and the kernel's i2c-gpio on two nets, judged by
# sigrok-cli. One guest does it all, under -icount, so that no change can be late.

# shellcheck source=selftests/vm/lib.sh
. "$(dirname "$0")/../vm/lib.sh"

FILES=$(mktemp -d)
trap 'rm -r "$FILES"' EXIT

TEXT="Hello, 8155"
SAMPLES=(-I binary:numchannels=2:samplerate=25000000)
I2C=(-P i2c:scl=PA0:sda=PA1 -A i2c=address-write:data-write:ack:nack)

# What an analyser at 25 MHz would take: NAME.bin has a byte for each sample, and
# NAME.edges "NANOSECONDS PIN LEVEL" for each edge, counted from the first.
make_samples()
{
	python3 - "$TEXT" <<-'END'
		import sys

		def write(name, rate, levels):
		    samples = [levels[n * rate // 25_000_000]
		               for n in range(len(levels) * 25_000_000 // rate)]
		    open(name + ".bin", "wb").write(bytes(samples))
		    edges = [(n * 40, bit, samples[n] >> bit & 1) for n in range(1, len(samples))
		             for bit in (0, 1) if (samples[n] ^ samples[n - 1]) >> bit & 1]
		    open(name + ".edges", "w").writelines(
		        f"{ns - edges[0][0]} PA{bit} {level}\n" for ns, bit, level in edges)

		text = sys.argv[1].encode()
		frames = [[0, *(byte >> n & 1 for n in range(8)), 1] for byte in text]
		write("uart", 115200, [2 | bit for bit in [1, *sum(frames, []), 1]])

		# Four steps to a bit, with SCL in bit 0 and SDA in bit 1. Each byte is acknowledged.
		bits = [word >> n & 1 for word in [0x50 << 2, *(byte << 1 for byte in text)]
		        for n in range(8, -1, -1)]
		clocked = [bit << 1 | scl for bit in bits for scl in (0, 1, 1, 0)]
		write("i2c", 4 * 400_000, [3, 3, 1, 0, *clocked, 0, 1, 3, 3])
	END
}

make_files()
{
	mkdir in
	make_samples
	for name in uart i2c; do
		sigrok-cli "${SAMPLES[@]}" -i $name.bin -O vcd >in/$name.vcd
	done

	cat >in/guest.sh <<-'END'
		# traced NAME COMMAND...
		traced() {
			mcs85ctl trace t-a --vcd "out/$1.vcd" &
			until grep -qs '^.enddefinitions' "out/$1.vcd"; do sleep 0.01; done
			shift
			"$@"
			kill -INT $!
			wait $!
		}

		mkdir out
		mcs85ctl create t-a 8155
		for name in uart i2c; do
			traced $name mcs85ctl play t-a in/$name.vcd --map 0=PA0 --map 1=PA1 2>>out/warnings
		done
		traced again mcs85ctl play t-a out/i2c.vcd 2>>out/warnings

		# The driver has PB0 and PB1, and the trace is read at the nets' other ends.
		mcs85ctl net t-a.PB0 t-a.PA0
		mcs85ctl net t-a.PB1 t-a.PA1 i8355-0.PA0
		modprobe i2c-dev
		mcs85ctl bind bus i2c-gpio scl-gpios=t-a.PB0:open-drain sda-gpios=t-a.PB1:open-drain
		bus=$(basename /sys/class/mcs85-device/bus/device/i2c-[0-9]*)
		transfer() {
			i2ctransfer -y "${bus#i2c-}" "$@" >>out/transfers 2>&1 || :
		}
		traced driver transfer w1@0x53 0xa5
		mcs85ctl out i8355-0 ddra 1
		transfer r1@0x53
	END
	vm --icount -m i2c-dev -m i2c-gpio -f in sh -ec 'sh -e in/guest.sh; tar -c out' | tar -x
}

# edges VCD: those of PA0 and PA1, in the form of NAME.edges.
edges()
{
	awk '/^\$var/ && $5 ~ /^PA[01]$/ { name[$4] = $5 }
	     /^#/ { time = substr($0, 2) }
	     /^\$end$/ { begun = 1 }
	     /^[01]/ && begun && substr($0, 2) in name {
		first = first == "" ? time : first
		print time - first, name[substr($0, 2)], substr($0, 1, 1)
	     }' "$1"
}

# decode VCD OPTION...: with the wait before the first edge cut short.
decode()
{
	sigrok-cli -I vcd:compress=100000 -i "$1" "${@:2}" | cut -d' ' -f2- | xargs
}

setup()
{
	cd "$FILES" || exit
}

the_guest_plays_and_traces_with_no_warning()
{
	make_files
	expect_eq "$(<out/warnings)" ""
}

every_edge_comes_out_at_its_nanosecond()
{
	edges out/uart.vcd | diff -u uart.edges -
	edges out/i2c.vcd | diff -u i2c.edges -
}

a_trace_plays_back_as_it_is()
{
	edges out/again.vcd | diff -u i2c.edges -
}

sigrok_decodes_the_same_bytes()
{
	local bytes

	bytes=$(printf %s "$TEXT" | od -An -tx1 | tr a-f A-F | xargs)
	expect_eq "$(sigrok-cli "${SAMPLES[@]}" -i uart.bin -P uart:rx=0:baudrate=115200 -A uart=rx-data |
		cut -d' ' -f2 | xargs)" "$bytes"
	expect_eq "$(decode out/uart.vcd -P uart:rx=PA0:baudrate=115200 -A uart=rx-data)" "$bytes"
	expect_eq "$(decode out/i2c.vcd "${I2C[@]}")" \
		"Write Address write: 50 ACK Data write: ${bytes// / ACK Data write: } ACK"
}

sigrok_decodes_the_address_that_i2c_gpio_sends()
{
	expect_in "$(decode out/driver.vcd "${I2C[@]}")" "Address write: 53 NACK"
}

# With nobody there, the address gets no answer. A low SDA is an ACK, and then a byte of zeros.
i2c_gpio_sees_an_8355_hold_sda_low()
{
	expect_in "$(head -n 1 out/transfers)" "No such device or address"
	expect_eq "$(tail -n 1 out/transfers | xargs)" 0x00
}

tap_run the_guest_plays_and_traces_with_no_warning \
	every_edge_comes_out_at_its_nanosecond \
	a_trace_plays_back_as_it_is \
	sigrok_decodes_the_same_bytes \
	sigrok_decodes_the_address_that_i2c_gpio_sends \
	i2c_gpio_sees_an_8355_hold_sda_low
