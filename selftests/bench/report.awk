# SPDX-License-Identifier: GPL-2.0-only
# Input: the figures under -icount, then those in wall time. A line is a name and
# two figures from bench, or a name and one figure from mcs85run.sh.

FNR == 1 { run++ }
NF == 3 { ours[run, $1] = $2; peer[run, $1] = $3 }
NF == 2 { mhz[run, $1] = $2 }

function verdict(met) {
	missed += !met
	return met ? "ok" : "MISSED"
}

function compare(name, limit,    ratio) {
	ratio = ours[1, name] / peer[1, name]
	printf "%-17s %8.1f %8.1f %6.3f %6s %-7s %8.0f %8.0f %6.2f\n", name, ours[1, name],
	       peer[1, name], ratio, limit, limit == "" ? "" : verdict(ratio <= limit),
	       ours[2, name], peer[2, name], ours[2, name] / peer[2, name]
	if (limit != "")
		printf "%s\t%.1f\t%.1f\t%.4f\n", name, ours[1, name], peer[1, name], ratio >tsv
}

END {
	print "name\tours\tpeer\tratio" >tsv
	printf "%-17s %-39s %s\n", "", "    instructions", "  wall time, ns"
	printf "%-17s %8s %8s %6s %6s %-7s %8s %8s %6s\n", "name", "ours", "peer", "ratio",
	       "target", "", "ours", "peer", "ratio"
	compare("register", 2)
	compare("port-write", 0.33)
	compare("batch", 0.03)
	compare("gpio-set", 1.05)
	compare("gpio-get", 1.05)
	compare("edge", 0.6)
	compare("timer", 1.5)
	compare("scale", 2)
	compare("register-running", "")

	printf "\nBurst of 1000 edges on two CPUs, right polarity: %d (gpio-sim: %d)  %s\n",
	       ours[2, "burst"], peer[2, "burst"], verdict(ours[2, "burst"] == 1000)
	printf "Edges a second to a watch with no loss: %d (under -icount: %d)  %s\n",
	       ours[2, "rate"], ours[1, "rate"], verdict(ours[2, "rate"] >= 9900)
	printf "Bytes for each chip: %d (chips 1-500), %d (501-1000)  %s\n", ours[1, "memory"],
	       peer[1, "memory"], verdict(ours[1, "memory"] <= 16384 && peer[1, "memory"] <= 16384)
	printf "Instructions to create a chip: %d (chips 1-500), %d (501-1000)\n",
	       ours[1, "creation"], peer[1, "creation"]
	printf "Instructions in the longest hold of the lock: %d (with one watch: %d)\n",
	       ours[1, "lock-hold"], peer[1, "lock-hold"]
	printf "mcs85run, MHz: %.1f computing, %.1f writing a port every 40 clocks  %s\n",
	       mhz[2, "compute"], mhz[2, "port-write"], verdict(mhz[2, "port-write"] >= 3.072)
	exit missed > 0
}
