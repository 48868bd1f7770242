# SPDX-License-Identifier: GPL-2.0-only
"""For devices_test.sh: write NAME.dialogue, and in NAME.right what its driver must read."""

import random
from pathlib import Path

from mcs85 import devices

COUNT = 100
rng = random.Random(8155)


def write(name, lines, right):
    Path(f"{name}.dialogue").write_text("".join(f"{line}\n" for line in lines))
    Path(f"{name}.right").write_text("".join(f"{value}\n" for value in right))


def in_hex(data):
    return [f"{byte:02x}" for byte in data]


# at24 reads address 0 when it probes. Then come single reads, a long one, and single writes.
memory, written = rng.randbytes(COUNT), rng.randbytes(8)
transfers = [([0], b"\xff"), *(([at], memory[at:at + 1]) for at in range(COUNT)), ([0], memory)]
transfers += [([at, byte], b"") for at, byte in enumerate(written)]
write("i2c", devices.i2c(0x50, transfers), in_hex(memory * 2))
Path("i2c.bytes").write_bytes(written)
Path("i2c.bus").write_text(" ".join(in_hex(b"".join(bytes(a) + b for a, b in transfers))))

# In its first transfer spi-gpio brings the clock to its idle level only after it has lowered CS.
# sigrok-cli takes that for a bit, so one byte goes before those that count.
for mode in range(4):
    sent, reply = rng.randbytes(COUNT), rng.randbytes(COUNT)
    write(f"spi{mode}", devices.spi([b"\0", reply], mode=mode), in_hex(reply))
    Path(f"spi{mode}.bytes").write_bytes(sent)

# The driver gives the value with 2^23 added.
weights = [-2**23, 2**23 - 1, -1, 0, *(rng.randrange(-2**23, 2**23) for _ in range(COUNT - 4))]
write("hx711", devices.hx711(weights), [weight + 2**23 for weight in weights])

# It cuts millimetres short, so each distance is in the middle of one.
lengths = [20, 4000, *(rng.randrange(20, 4000) for _ in range(COUNT - 2))]
write("srf04", devices.hc_sr04((mm + 0.5) / 1000 for mm in lengths), lengths)

# It gives thousandths.
whole = [(rng.randint(20, 90), rng.randint(0, 50)) for _ in range(COUNT)]
write("dht11", devices.dht11(whole), [f"{wet * 1000} {warm * 1000}" for wet, warm in whole])
tenths = [(rng.randint(0, 1000), rng.randint(-400, 800)) for _ in range(COUNT)]
write("dht22", devices.dht22((wet / 10, warm / 10) for wet, warm in tenths),
      [f"{wet * 100} {warm * 100}" for wet, warm in tenths])
