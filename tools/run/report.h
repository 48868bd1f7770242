/* SPDX-License-Identifier: GPL-2.0-only */
/* How a run ended, as the JSON of --report or for a person. */
#ifndef MCS85_RUN_REPORT_H
#define MCS85_RUN_REPORT_H

#include "tools/run/machine.h"

/* Both may set bus->failed. */
void report_write(FILE *file, struct machine *machine, enum stop stop);

/* A line for each port that has an output, such as "i8155-0 PC 0x08 001---" */
void report_ports(FILE *file, struct bus *bus);

#endif /* MCS85_RUN_REPORT_H */
