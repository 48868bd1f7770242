# SPDX-License-Identifier: GPL-2.0-only
# Input: the figures under -icount and in wall time, lateness on rt and on 6.12, and prompt's.
# A line is a name and two figures from bench, library or prompt, one from mcs85run.sh, or four
# from lateness.

FNR == 1 { run++ }
NF == 3 { ours[run, $1] = $2; peer[run, $1] = $3 }
NF == 2 { mhz[run, $1] = $2 }
NF == 5 && run == 3 { loads[++num_loads] = $0 }
NF == 5 && run == 4 { late_on_stock[$1] = $2 }
NF == 3 && run == 5 { trials[++num_trials] = $1 }

/^lib-/ && $2 / $3 > dearest_ratio { dearest_ratio = $2 / $3; dearest_call = $1 }

function verdict(met) {
	missed += !met
	return met ? "ok" : "MISSED"
}

function compare(name, limit,    ratio) {
	ratio = ours[1, name] / peer[1, name]
	printf "%-17s %8.1f %8.1f %6.3f %6s %-7s %8.0f %8.0f %6.2f\n", name, ours[1, name],
	       peer[1, name], ratio, limit, verdict(ratio <= limit),
	       ours[2, name], peer[2, name], ours[2, name] / peer[2, name]
	printf "%s\t%.1f\t%.1f\t%.4f\n", name, ours[1, name], peer[1, name], ratio >tsv
}

END {
	print "name\tours\tpeer\tratio" >tsv
	printf "%-17s %-39s %s\n", "", "    instructions", "  wall time, ns"
	printf "%-17s %8s %8s %6s %6s %-7s %8s %8s %6s\n", "name", "ours", "peer", "ratio",
	       "target", "", "ours", "peer", "ratio"
	compare("register", 2)
	compare("port-write", 0.33)
	compare("batch", 0.04)
	compare("gpio-set", 1.05)
	compare("gpio-get", 1.05)
	compare("edge", 0.6)
	compare("timer", 1.5)
	compare("scale", 2)
	compare("register-running", 2.3)
	compare("step", 3.5)
	compare("wired-write", 4.45)
	compare("answered-set", 2)

	printf "\n%-17s %8s %8s %8s %8s\n", "load, us", "late, rt", "limit", "on stock", "wait"
	for (i = 1; i <= num_loads; i++) {
		split(loads[i], load)
		printf "%-17s %8d %8d %8d %8d  %s\n", load[1], load[2], load[3], late_on_stock[load[1]],
		       load[4], verdict(load[2] <= load[3] && late_on_stock[load[1]] <= 1000 &&
					(!load[5] || load[4] <= load[5]))
	}
	print ""
	for (i = 1; i <= num_trials; i++)
		printf "%s: %d right of %d  %s\n", trials[i], ours[5, trials[i]], peer[5, trials[i]],
		       verdict(ours[5, trials[i]] == peer[5, trials[i]])

	printf "\nBurst of 1000 edges on two CPUs, right polarity: %d (gpio-sim: %d)  %s\n",
	       ours[2, "burst"], peer[2, "burst"], verdict(ours[2, "burst"] == 1000)
	printf "Edges in their place, of 1000 on two lines: %d (gpio-sim: %d)  %s\n",
	       ours[2, "order"], peer[2, "order"], verdict(ours[2, "order"] == 1000)
	printf "Edges a second to a watch with no loss: %d (under -icount: %d)  %s\n",
	       ours[2, "rate"], ours[1, "rate"],
	       verdict(ours[2, "rate"] >= 9900 && ours[1, "rate"] >= 3072000)
	printf "The same behind a wire: %d (under -icount: %d)\n", peer[2, "rate"], peer[1, "rate"]
	printf "Records a second played to a watch, none late: %d (under -icount: %d)  %s\n",
	       ours[2, "play-rate"], ours[1, "play-rate"], verdict(ours[1, "play-rate"] >= 500000)
	printf "GPIO events at 9600 baud, under -icount: at most %d ns off, drift %d ns  %s\n",
	       ours[1, "uart"], peer[1, "uart"],
	       verdict(ours[1, "uart"] > 0 && ours[1, "uart"] <= 10000 && peer[1, "uart"] ^ 2 < 100 ^ 2)
	printf "Bytes for each chip: %d (chips 1-500), %d (501-1000)  %s\n", ours[1, "memory"],
	       peer[1, "memory"], verdict(ours[1, "memory"] <= 16384 && peer[1, "memory"] <= 16384)
	printf "Instructions to create a chip: %d (chips 1-500), %d (501-1000)\n",
	       ours[1, "creation"], peer[1, "creation"]
	printf "Register reads a second beside a busy island: %d (alone: %d)  %s\n",
	       1e9 / ours[2, "neighbour"], 1e9 / peer[2, "neighbour"],
	       verdict(ours[2, "neighbour"] <= 2 * peer[2, "neighbour"])
	printf "The most that libmcs85 adds to a call: %.1f%% (%s)  %s\n", 100 * (dearest_ratio - 1),
	       dearest_call, verdict(dearest_ratio > 0 && dearest_ratio <= 1.1)
	printf "mcs85run, MHz: %.1f computing, %.1f writing a port every 40 clocks  %s\n",
	       mhz[2, "compute"], mhz[2, "port-write"], verdict(mhz[2, "port-write"] >= 3.072)
	printf "mcs85run --local, MHz: %.1f computing, %.1f writing a port every 40 clocks\n",
	       mhz[2, "local-compute"], mhz[2, "local-port-write"]
	exit missed > 0
}
