# SPDX-License-Identifier: GPL-2.0-only
# Prints a random script of "lines" commands for "seed". None of them fails, and
# their output does not depend on the time. Wires lead only from a pin to one that
# is later in the list of all pins, so they close no loop.
# With "running" set, the first chip has an internal clock and the script sleeps
# at times; its output then repeats on a local board only.

function below(limit)
{
	seed = (seed * 16807) % 2147483647
	return seed % limit
}

function add_chip(name, type, clock,    pin)
{
	print "create " name " " type " --gpio none" (type < 8355 ? " --clock " clock : "")
	has_rate[name] = clock != "external"
	chips[num_chips++] = name
	has_timer[name] = type < 8355
	for (pin = 0; pin < (type < 8355 ? 22 : 16); pin++)
		pins[num_pins++] = name ".P" substr("ABC", int(pin / 8) + 1, 1) pin % 8
	if (type < 8355) {
		pins[num_pins++] = name ".TIMER_IN"
		outputs[num_outputs++] = num_pins
		pins[num_pins++] = name ".TIMER_OUT"
	}
}

function is_free(pin)
{
	return !wired[pin] && !net_of[pin] && !(running && pins[pin] == "ctl-a.TIMER_IN")
}

# There are four nets, and the odd ones pull up. Each has at most one TIMER_OUT.
function renet(    pin, net, other, member)
{
	pin = below(3) ? below(num_pins) : outputs[below(num_outputs)] - below(2)
	net = 1 + below(4)
	if (net_of[pin]) {
		print "unnet " pins[pin]
		net_of[pin] = 0
	} else if (is_free(pin)) {
		for (other = 0; other < num_pins; other++) {
			if (net_of[other] == net && pins[other] pins[pin] ~ /TIMER_OUT.*TIMER_OUT/)
				return
			if (net_of[other] == net)
				member = " " pins[other]
		}
		print "net " pins[pin] member " --pull " (net % 2 ? "up" : "down")
		net_of[pin] = net
	}
}

function rewire(    from, to)
{
	from = below(2) ? below(num_pins) : outputs[below(num_outputs)]
	to = below(2) ? below(num_pins) : outputs[below(num_outputs)] - 1
	if (wired[to]) {
		print "unwire " pins[to]
		wired[to] = 0
	} else if (from < to && pins[to] !~ /TIMER_OUT/ && is_free(to)) {
		print "wire " pins[from] " " pins[to] (below(2) ? " --invert" : "")
		wired[to] = 1
	}
}

function command(chip, choice,    reg, number, pin)
{
	reg = below(6)
	number = below(num_pins)
	pin = pins[number]
	sub(/\./, " ", pin)
	if (choice < 1 && has_timer[chip])
		print "out " chip " 4 " 2 + below(30) "\nout " chip " 5 0x40\nout " chip " 0 " 192 + below(64)
	else if (choice < 6)
		print "out " chip " " reg " " (reg == 5 ? 64 * below(4) : below(256))
	else if (choice < 9)
		print "in " chip " " reg
	else if (choice < 10 && !net_of[number])
		print "pull " pin (below(2) ? " up" : " down")
	else if (choice < 11)
		print "drive " pin " " (below(3) ? below(2) : "z")
	else if (choice < 12)
		print "drive " chip (has_timer[chip] ? " PC " : " PB ") below(64)
	else if (choice < 13)
		print "sense " pin
	else if (choice < 16 && has_rate[chip])
		print "sleep 0.000" 100000 + below(300000)
	else if (choice < 16 && has_timer[chip])
		print "tick " chip " " below(400)
	else if (choice < 17)
		print "poke " chip " " below(4) " " below(256) "\npeek " chip " " below(4)
	else if (choice < 19)
		rewire()
	else if (choice < 20)
		renet()
	else if (choice < 21)
		print "drive " chip " RESET " (below(8) == 0)
	else
		print (below(8) ? "show " : "reset ") chip
}

BEGIN {
	num_chips = num_pins = num_outputs = 0
	add_chip("ctl-a", 8155, running ? 999983 : "external")
	add_chip("ctl-b", 8755, "external")
	add_chip("ctl-c", 8156, "external")
	while (lines--) {
		chip = chips[below(num_chips)]
		command(chip, below(22))
	}
	for (i = 0; i < num_chips; i++)
		print "show " chips[i] " --json\ndump " chips[i]
}
