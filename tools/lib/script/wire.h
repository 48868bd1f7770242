/* SPDX-License-Identifier: MIT */
#ifndef LIBMCS85_WIRE_H
#define LIBMCS85_WIRE_H

#include "tools/common/json.h"
#include "tools/lib/pins.h"

struct board_file;
struct request;

/* The wire that leads to one pin; @chip is empty if there is none. */
struct wire_source {
	char chip[MCS85_NAME_SIZE];
	bool has_timer;
	unsigned int pin;
	bool invert;
};

/* The wires that lead to a chip */
struct wires {
	const struct chip *chip;
	struct wire_source to[PINS_MAX];
};

int wires_read(const struct chip *chip, struct wires *wires, struct error *err);

/* Remove whatever wires lead to @pins, and note them in @file. */
int wires_remove(const struct chip *chip, __u32 pins, struct board_file *file, struct error *err);

/* Mark those wires of a wire line that exist already as staying in the board file. */
void wire_keep_existing(struct request *req);

/* A line for each wire, or for each whole port, after @label. */
void wires_print(const struct wires *wires, const char *label);

/* The same as the commands that make them. */
void wires_print_commands(const struct wires *wires, FILE *file);

/* The string CHIP.PIN */
void json_pin(struct json *json, const char *key, const char *chip, const char *pin);

/* An object for each wire, in an array that is open. */
void wires_json(const struct wires *wires, struct json *json);

#endif
