// SPDX-License-Identifier: GPL-2.0-only
#include <linux/module.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "chip.h"
#include "system.h"

static char module_path[512];

/* The file that modprobe would load. */
int open_module(void)
{
	if (!*module_path) {
		FILE *find = popen("find /lib/modules/$(uname -r)/ -name 'mcs85.ko*'", "r");

		must(find && fscanf(find, "%511s", module_path) == 1 ? 0 : -ENOENT);
		pclose(find);
	}
	return must(or_errno(open(module_path, O_RDONLY)));
}

int load_from(int module, const char *parameters)
{
	return or_errno(syscall(SYS_finit_module, module, parameters,
				strstr(module_path, ".ko.") ? MODULE_INIT_COMPRESSED_FILE : 0));
}

/* Load mcs85 without modprobe, which hides the error number. */
int load(const char *parameters)
{
	int module = open_module(), ret = load_from(module, parameters);

	close(module);
	return ret;
}

int unload(const char *module)
{
	return or_errno(syscall(SYS_delete_module, module, O_NONBLOCK));
}

/* The kernel's log from now on. */
int open_log(void)
{
	int log = must(or_errno(open("/dev/kmsg", O_RDONLY | O_NONBLOCK)));

	lseek(log, 0, SEEK_END);
	return log;
}

/* How many of the lines since the last call have @text in them. */
int count_logged(int log, const char *text)
{
	/* A read fails if the record does not fit. */
	char line[8192];
	ssize_t length;
	int count = 0;

	while ((length = read(log, line, sizeof(line))) > 0)
		count += !!memmem(line, length, text, strlen(text));
	return count;
}

long read_number(const char *path)
{
	return atol(read_file(path));
}

/* Wait until a file holds a number of @at_least, and return it. */
long wait_number(const char *path, long at_least)
{
	while (read_number(path) < at_least)
		usleep(2000);
	return read_number(path);
}

/* The count of all the chip's interrupts in /proc/interrupts. */
long deliveries(const char *chip)
{
	FILE *file = fopen("/proc/interrupts", "r");
	char line[1024], name[64], *next;
	long total = 0;

	snprintf(name, sizeof(name), " %s ", chip);
	while (fgets(line, sizeof(line), file)) {
		if (!strstr(line, name))
			continue;
		next = strchr(line, ':') + 1;
		for (long cpu = sysconf(_SC_NPROCESSORS_ONLN); cpu; cpu--)
			total += strtol(next, &next, 10);
	}
	fclose(file);
	return total;
}

/* Linux 6.1 has 1024 for the whole system, and later kernels some 65000. */
bool gpio_numbers_are_few(void)
{
	return !strncmp(read_file("/proc/sys/kernel/osrelease"), "6.1.", 4);
}

void use_one_cpu(void)
{
	cpu_set_t cpus;

	CPU_ZERO(&cpus);
	CPU_SET(sched_getcpu(), &cpus);
	must(or_errno(sched_setaffinity(0, sizeof(cpus), &cpus)));
}

void allow_files(unsigned int count)
{
	struct rlimit limit = { count, count };

	must(or_errno(setrlimit(RLIMIT_NOFILE, &limit)));
}

/* @field is a name from /proc/meminfo, with its colon. */
long meminfo_kib(const char *field)
{
	const char *line = strstr(read_file("/proc/meminfo"), field);

	must(line ? 0 : -ENOENT);
	return atol(line + strlen(field));
}

/* Whether a program's arguments have @name among them, or there are none. */
bool is_wanted(const char *name, int argc, char **argv)
{
	for (int arg = 1; arg < argc; arg++)
		if (!strcmp(argv[arg], name))
			return true;
	return argc == 1;
}

/* A number from the environment. */
unsigned long long setting(const char *variable, unsigned long long otherwise)
{
	const char *text = getenv(variable);

	return text ? strtoull(text, NULL, 0) : otherwise;
}
