/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef MCS85_WATCH_H
#define MCS85_WATCH_H

#include "chip.h"

/* Under the island's lock */
void mcs85_watch_record(struct mcs85_chip *chip, u32 changed);
void mcs85_watch_lose(struct mcs85_chip *chip, u32 pins, u64 pulses);
void mcs85_watch_hang_up(struct mcs85_chip *chip);

long mcs85_ioctl_watch(struct mcs85_chip *chip, struct mcs85_watch __user *arg);
void mcs85_watch_init(void);
void mcs85_watch_exit(void);

#endif
