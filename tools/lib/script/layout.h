/* SPDX-License-Identifier: MIT */
/* A chip's layout: from the options of create, and as show and the panel give it. */
#ifndef LIBMCS85_LAYOUT_H
#define LIBMCS85_LAYOUT_H

#include "tools/common/json.h"
#include "tools/lib/script/request.h"

#define HOG_STATES	"input|low|high"
#define LAYOUT_USAGE	\
	"[--label TEXT] [--lines N] [--line PIN=NAME]... " \
	"[--hog PIN=" HOG_STATES "[:CONSUMER]]... " \
	"[--revert-outputs]"

/* Room for a pin, and its name and consumer in quotes */
struct line_text {
	char text[400];
};

/* From --label, --lines, --line, --hog and --revert-outputs. */
int layout_parse(const struct request *req, unsigned int type, struct mcs85_layout *layout,
		 struct error *err);

/* Warn of each line whose name means other pins to mcs85ctl. */
void layout_warn(const struct request *req, unsigned int type, const struct mcs85_layout *layout);

/* Whether GPIO programs would see no difference between two layouts of @chip. */
bool layout_equal(const struct chip *chip, const struct mcs85_layout *a,
		  const struct mcs85_layout *b);

/* Such as "PA0 LED, hog low:fan"; NULL if the layout says nothing about the pin. */
const char *layout_describe(const struct chip *chip, const struct mcs85_layout *layout,
			    unsigned int pin, struct line_text *text);

/* The lines of show, for all that is not a default. */
void layout_print(const struct chip *chip, const struct mcs85_layout *layout);

/* The options of create that give this layout, each after a space. */
void layout_print_options(const struct chip *chip, const struct mcs85_layout *layout, FILE *file);

/* Keys for the object of the chip, and for that of one pin. */
void layout_json(const struct chip *chip, const struct mcs85_layout *layout, struct json *json);
void layout_pin_json(const struct chip *chip, const struct mcs85_layout *layout, unsigned int pin,
		     struct json *json);

#endif
