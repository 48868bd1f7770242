// SPDX-License-Identifier: MIT
#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "tools/lib/formats/number.h"

int hex_digit(int c)
{
	if (c >= '0' && c <= '9')
		return c - '0';
	if (c >= 'a' && c <= 'f')
		return c - 'a' + 10;
	if (c >= 'A' && c <= 'F')
		return c - 'A' + 10;
	return -1;
}

static bool all_digits(const char *text, size_t len, int radix)
{
	for (size_t i = 0; i < len; i++) {
		int digit = hex_digit(text[i]);

		if (digit < 0 || digit >= radix)
			return false;
	}
	return len > 0;
}

/* False if the digits come to more than @max. */
static bool add_digits(const char *text, size_t len, int radix, __u64 max, __u64 *value)
{
	__u64 sum = 0;

	for (size_t i = 0; i < len; i++) {
		__u64 digit = hex_digit(text[i]);

		if (digit > max || sum > (max - digit) / radix)
			return false;
		sum = sum * radix + digit;
	}
	*value = sum;
	return true;
}

int parse_number(const char *text, const char *what, __u64 max, __u64 *value)
{
	const char *digits = text;
	size_t len = strlen(text);
	int radix = 10;

	/* The suffix comes first: 0B1H is hexadecimal. */
	if (len && tolower((unsigned char)text[len - 1]) == 'h') {
		radix = 16;
		len--;
	} else if (!strncasecmp(text, "0x", 2) || !strncasecmp(text, "0b", 2)) {
		radix = tolower(text[1]) == 'x' ? 16 : 2;
		digits += 2;
		len -= 2;
	}

	if (!all_digits(digits, len, radix))
		return error_set("%s '%.64s' is not a number; %s", what, text,
				 "write it like 90, 0x5A, 5AH or 0b0101");
	if (add_digits(digits, len, radix, max, value))
		return 0;
	if (radix == 10 || max < 10)
		return error_set("%s %.64s is too large; the most is %llu", what, text, max);
	return error_set("%s %.64s is too large; the most is 0x%llx", what, text, max);
}

int check_fits(const char *name, unsigned int width, __u64 value)
{
	if (!(value >> width))
		return 0;
	if (width == 1)
		return error_set("%llu is too large for the pin %s; give 0 or 1", value, name);
	return error_set("0x%llx is too large for the %u pins of %s; the most is 0x%x",
			 value, width, name, BIT(width) - 1);
}

int parse_seconds(const char *text, const char *what, __u64 *ns)
{
	size_t whole_len = strcspn(text, ".");
	const char *decimals = text[whole_len] ? text + whole_len + 1 : "";
	size_t decimals_len = strlen(decimals);
	__u64 whole = 0, fraction = 0;

	if ((!whole_len && !decimals_len) ||
	    (whole_len && !all_digits(text, whole_len, 10)) ||
	    (decimals_len && !all_digits(decimals, decimals_len, 10)))
		return error_set("%s '%.64s' is not a time; write seconds, like 2 or 0.25",
				 what, text);
	if (decimals_len > 9)
		return error_set("%s %.64s has more than nine decimals", what, text);

	for (size_t i = 0; i < 9; i++)
		fraction = fraction * 10 + (i < decimals_len ? decimals[i] - '0' : 0);
	if (!add_digits(text, whole_len, 10, SECONDS_MAX - !!fraction, &whole))
		return error_set("%s %.64s is too long; the most is %llu seconds",
				 what, text, SECONDS_MAX);

	*ns = whole * NSEC_PER_SEC + fraction;
	return 0;
}
