// SPDX-License-Identifier: MIT
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "tools/lib/error.h"

static _Thread_local struct error last;

const char *mcs85_error(void)
{
	return last.text;
}

int error_code(int number, const char *format, ...)
{
	char text[sizeof(last.text)];
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	strcpy(last.text, text);
	last.number = number;
	return error_result(-1);
}

int error_prefix(const char *format, ...)
{
	char place[sizeof(last.text) / 2];
	va_list args;

	va_start(args, format);
	vsnprintf(place, sizeof(place), format, args);
	va_end(args);
	return error_code(last.number, "%s: %s", place, last.text);
}

struct error error_save(void)
{
	return last;
}

int error_restore(const struct error *saved)
{
	last = *saved;
	return error_result(-1);
}

void error_gather(struct error *all)
{
	if (all->number)
		error_code(all->number, "%s; %s", all->text, last.text);
	*all = last;
}

int error_result(int result)
{
	if (result < 0)
		errno = last.number;
	return result;
}

void hooks_warn(const struct mcs85_hooks *hooks, const char *format, ...)
{
	char text[sizeof(last.text)];
	int len = sprintf(text, "warning: ");
	va_list args;

	va_start(args, format);
	vsnprintf(text + len, sizeof(text) - len, format, args);
	va_end(args);
	if (hooks && hooks->warn)
		hooks->warn(hooks->data, text);
}

bool hooks_go_on(const struct mcs85_hooks *hooks, __u64 done, __u64 total)
{
	return !hooks || !hooks->go_on || hooks->go_on(hooks->data, done, total);
}
