// SPDX-License-Identifier: GPL-2.0-only
/*
 * A struct mcs85_layout as the text of configfs and sysfs attributes.
 *
 * "line_names" and "hogs" have a row PIN=VALUE for each pin with an entry, such as "3=low:led".
 * A write changes only the pins that it names, and PIN alone removes an entry. A name cannot
 * hold a newline, so nothing needs quoting.
 */
#include <linux/cleanup.h>
#include <linux/kernel.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "layout.h"

/* The most bytes in a write: twice the longest list, and below a page, where configfs cuts it. */
#define WRITE_MAX	2048

const struct mcs85_layout mcs85_default_layout = { };

/* The words for MCS85_HOG_INPUT, _LOW and _HIGH */
static const char *const hog_words[] = { "input", "low", "high" };

ssize_t mcs85_layout_show(const struct mcs85_layout *layout, enum mcs85_layout_attr attr,
			  char *page)
{
	unsigned int pin;
	int length = 0;

	if (attr == MCS85_ATTR_LABEL)
		return sprintf(page, "%s\n", layout->label);
	if (attr == MCS85_ATTR_NUM_LINES)
		return sprintf(page, "%u\n", layout->num_lines);
	if (attr == MCS85_ATTR_REVERT_OUTPUTS)
		return sprintf(page, "%u\n", mcs85_layout_reverts(layout));

	for (pin = 0; pin < CIRCUIT_PINS_MAX; pin++) {
		const struct mcs85_line *line = &layout->lines[pin];

		if (attr == MCS85_ATTR_LINE_NAMES && mcs85_line_is_named(line))
			length += sprintf(page + length, "%u=%s\n", pin, line->name);
		if (attr == MCS85_ATTR_HOGS && line->hog)
			length += sprintf(page + length, "%u=%s%s%s\n", pin,
					  hog_words[line->hog - MCS85_HOG_INPUT],
					  *line->consumer ? ":" : "", line->consumer);
	}
	return length;
}

static int set_name(char name[MCS85_NAME_SIZE], const char *text)
{
	if (circuit_gpio_name_fault(text))
		return strlen(text) > MCS85_GPIO_NAME_MAX ? -ENAMETOOLONG : -EINVAL;
	strscpy(name, text, MCS85_NAME_SIZE);
	return 0;
}

static int set_num_lines(struct mcs85_layout *layout, const char *text)
{
	if (kstrtouint(text, 10, &layout->num_lines) || layout->num_lines > CIRCUIT_PINS_MAX)
		return -EINVAL;
	return 0;
}

static int set_revert_outputs(struct mcs85_layout *layout, const char *text)
{
	layout->flags = !strcmp(text, "1") ? MCS85_LAYOUT_REVERT_OUTPUTS : 0;
	return layout->flags || !strcmp(text, "0") ? 0 : -EINVAL;
}

/* In this function and the next, @value is NULL to take the entry away. */
static int set_line_name(struct mcs85_line *line, const char *value)
{
	line->flags = value && !*value ? MCS85_LINE_UNNAMED : 0;
	return set_name(line->name, value ?: "");
}

static int set_hog(struct mcs85_line *line, char *value)
{
	line->hog = MCS85_HOG_NONE;
	if (value) {
		int word = match_string(hog_words, ARRAY_SIZE(hog_words), strsep(&value, ":"));

		if (word < 0)
			return word;
		line->hog = MCS85_HOG_INPUT + word;
	}
	return set_name(line->consumer, value ?: "");
}

static int set_rows(struct mcs85_layout *layout, enum mcs85_layout_attr attr, char *text)
{
	int ret = 0;

	while (text && !ret) {
		char *row = strsep(&text, "\n");
		unsigned int pin;

		if (kstrtouint(strsep(&row, "="), 10, &pin) || pin >= CIRCUIT_PINS_MAX)
			return -EINVAL;
		ret = attr == MCS85_ATTR_HOGS ? set_hog(&layout->lines[pin], row) :
						  set_line_name(&layout->lines[pin], row);
	}
	return ret;
}

/* This takes @text apart, and may have changed @layout when it fails. */
static int set_attr(struct mcs85_layout *layout, enum mcs85_layout_attr attr, char *text)
{
	if (attr == MCS85_ATTR_LABEL)
		return set_name(layout->label, text);
	if (attr == MCS85_ATTR_NUM_LINES)
		return set_num_lines(layout, text);
	if (attr == MCS85_ATTR_REVERT_OUTPUTS)
		return set_revert_outputs(layout, text);
	return set_rows(layout, attr, text);
}

/* Takes all of a write, or changes nothing. */
int mcs85_layout_store(struct mcs85_layout *layout, enum mcs85_layout_attr attr, const char *page,
		       size_t count)
{
	struct mcs85_layout *draft __free(kfree) = kmemdup(layout, sizeof(*layout), GFP_KERNEL);
	char *text __free(kfree) = kmemdup_nul(page, count, GFP_KERNEL);
	int ret;

	if (!draft || !text)
		return -ENOMEM;
	if (count > WRITE_MAX)
		return -E2BIG;
	if (strlen(text) != count)
		return -EINVAL;
	if (count && text[count - 1] == '\n')
		text[count - 1] = '\0';

	ret = set_attr(draft, attr, text);
	if (!ret)
		*layout = *draft;
	return ret;
}
