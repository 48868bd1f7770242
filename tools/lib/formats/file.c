// SPDX-License-Identifier: MIT
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "tools/lib/formats/file.h"

int reserve_standard_files(void)
{
	/* open() takes the lowest free number. O_PATH needs no /dev, and no permission. */
	for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++) {
		/* cppcheck-suppress leakReturnValNotUsed ; it is to stay open */
		if (fcntl(fd, F_GETFD) < 0 && open("/", O_PATH | O_CLOEXEC) != fd)
			return -1;
	}
	return 0;
}

const char *file_name(const char *path)
{
	return strcmp(path, "-") ? path : "stdin";
}

int file_open(const char *path)
{
	if (!strcmp(path, "-"))
		return fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0);
	return open(path, O_RDONLY | O_CLOEXEC);
}

/* Reads one byte past @max, so pipes and devices are refused as fast as files. */
static int read_all(int fd, char *data, size_t max, size_t *size, struct error *err)
{
	ssize_t got;

	for (*size = 0; *size <= max; *size += got) {
		got = read(fd, data + *size, max + 1 - *size);
		if (got < 0)
			return error_set(err, "%s", strerror(errno));
		if (!got)
			return 0;
	}
	return error_set(err, "the file is too large; the limit is %zu KiB", max / 1024);
}

int file_read(const char *path, size_t max, char **data, size_t *size, struct error *err)
{
	int fd = file_open(path);
	int ret;

	if (fd < 0)
		return error_set(err, "%s: %s", file_name(path), strerror(errno));

	*data = malloc(max + 1);
	ret = *data ? read_all(fd, *data, max, size, err) : error_set(err, "out of memory");
	close(fd);
	if (!ret)
		return 0;

	free(*data);
	*data = NULL;
	return error_prefix(err, "%s", file_name(path));
}

/* @low is the place of the low byte in each pair. */
static bool is_unmarked_utf16(const char *text, size_t size, int low)
{
	if (size < 8)
		return false;
	for (int i = 0; i < 8; i += 2)
		if (!text[i + low] || text[i + !low])
			return false;
	return true;
}

size_t text_detect(const char *text, size_t size, enum text_encoding *encoding)
{
	static const char *const utf16_marks[] = { "\xff\xfe", "\xfe\xff" };
	size_t mark = 0;

	for (int low = 0; low < 2; low++) {
		*encoding = low ? TEXT_UTF16_BE : TEXT_UTF16_LE;
		if (size >= 2 && !memcmp(text, utf16_marks[low], 2))
			return 2;
		if (is_unmarked_utf16(text, size, low))
			return 0;
	}

	*encoding = TEXT_BYTES;
	while (size - mark >= 3 && !memcmp(text + mark, "\xef\xbb\xbf", 3))
		mark += 3;
	return mark;
}

size_t text_narrow(char *text, size_t size, size_t from, enum text_encoding encoding)
{
	int low = encoding == TEXT_UTF16_BE;
	size_t len = 0;

	if (encoding == TEXT_BYTES) {
		memmove(text, text + from, size - from);
		return size - from;
	}
	for (size_t i = from; i + 1 < size; i += 2)
		text[len++] = text[i + !low] || (text[i + low] & 0x80) ? '?' : text[i + low];
	return len;
}

size_t text_decode(char *text, size_t size)
{
	enum text_encoding encoding;
	size_t mark = text_detect(text, size, &encoding);

	return text_narrow(text, size, mark, encoding);
}

size_t text_next_line(const char **pos, const char *end)
{
	const char *start = *pos, *c = start, *next;

	while (c < end && *c != '\n' && *c != '\r')
		c++;

	/* CRLF that was converted twice is CR CR LF, and still one line end. */
	next = c;
	if (end - next >= 3 && !memcmp(next, "\r\r\n", 3))
		next += 3;
	else if (end - next >= 2 && !memcmp(next, "\r\n", 2))
		next += 2;
	else if (next < end)
		next++;

	*pos = next;
	return c - start;
}
