/* SPDX-License-Identifier: GPL-2.0-only */
/* A struct mcs85_layout as attributes in configfs and sysfs. */
#ifndef MCS85_LAYOUT_H
#define MCS85_LAYOUT_H

#include <linux/types.h>

#include "core/circuit/circuit.h"

extern const struct mcs85_layout mcs85_default_layout;

/* The attributes that hold a layout. They read the same in configfs and in sysfs. */
enum mcs85_layout_attr {
	MCS85_ATTR_LABEL,
	MCS85_ATTR_NUM_LINES,
	MCS85_ATTR_LINE_NAMES,
	MCS85_ATTR_HOGS,
	MCS85_ATTR_REVERT_OUTPUTS,
};

static inline bool mcs85_layout_reverts(const struct mcs85_layout *layout)
{
	return layout->flags & MCS85_LAYOUT_REVERT_OUTPUTS;
}

static inline bool mcs85_line_is_named(const struct mcs85_line *line)
{
	return *line->name || (line->flags & MCS85_LINE_UNNAMED);
}

ssize_t mcs85_layout_show(const struct mcs85_layout *layout, enum mcs85_layout_attr attr,
			  char *page);
int mcs85_layout_store(struct mcs85_layout *layout, enum mcs85_layout_attr attr, const char *page,
		       size_t count);

#endif
