// SPDX-License-Identifier: GPL-2.0-only
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#include "bound.h"

struct mcs85_bind last_bind;

int open_control(void)
{
	return must(or_errno(open(CONTROL, O_RDWR | O_CLOEXEC)));
}

int bind_with(int control, const char *name, const char *driver, const char *properties,
	      unsigned int flags)
{
	char rows[2 * MCS85_PROPERTIES_SIZE];

	last_bind = (struct mcs85_bind){
		.properties = (uintptr_t)rows,
		.size = snprintf(rows, sizeof(rows), "%s\n", properties),
		.flags = flags,
	};
	for (char *space = strchr(rows, ' '); space; space = strchr(space, ' '))
		*space = '\n';
	snprintf(last_bind.name, sizeof(last_bind.name), "%s", name);
	snprintf(last_bind.driver, sizeof(last_bind.driver), "%s", driver);
	return call(control, MCS85_IOC_BIND, &last_bind);
}

int bind_driver(const char *driver, const char *properties)
{
	int control = open_control();

	must(bind_with(control, "t-d", driver, properties, 0));
	return control;
}

int unbind(int control, const char *name)
{
	struct mcs85_object object = { .kind = MCS85_KIND_DEVICE };

	snprintf(object.name, sizeof(object.name), "%s", name);
	return call(control, MCS85_IOC_DESTROY, &object);
}
