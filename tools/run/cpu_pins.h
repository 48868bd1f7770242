/* SPDX-License-Identifier: GPL-2.0-only */
/* The pins of the CPU that a VCD has, for --vcd and --play. */
#ifndef MCS85_RUN_CPU_PINS_H
#define MCS85_RUN_CPU_PINS_H

#include <string.h>

#include "tools/lib/pins.h"
#include "tools/run/i8085.h"

#define CPU_SCOPE	"cpu"

/* The interrupt inputs come first, with the numbers of enum i8085_input. */
enum { CPU_PIN_SID = I8085_INPUTS, CPU_PIN_SOD, CPU_PINS };

/* In a VCD a dot would begin another name, so RST 7.5 is RST7_5. */
static inline struct pinout cpu_pinout(void)
{
	return (struct pinout){
		.name = CPU_SCOPE,
		.count = CPU_PINS,
		.names = { "RST5_5", "RST6_5", "RST7_5", "TRAP", "SID", "SOD" },
		.outputs = BIT(CPU_PIN_SOD),
	};
}

/* Turn a name that ends as in --irq, such as rst7.5, into that spelling. */
static inline void cpu_pin_respell(char *name)
{
	char *dot = strrchr(name, '.');

	if (dot && !strcmp(dot, ".5"))
		*dot = '_';
}

#endif /* MCS85_RUN_CPU_PINS_H */
