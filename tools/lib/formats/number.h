/* SPDX-License-Identifier: MIT */
/* Numbers as users type them. @what names the value in errors: "address". */
#ifndef LIBMCS85_NUMBER_H
#define LIBMCS85_NUMBER_H

#include "tools/lib/error.h"

#define SECONDS_MAX	1000000000ULL

/* The value of a hexadecimal digit, or -1. */
int hex_digit(int c);

/* 90, 0x5A, 5AH or 0b01011010, in either letter case; from 0 to @max. */
int parse_number(const char *text, const char *what, __u64 max, __u64 *value);

/* Fails if @value does not fit on the @width pins that are called @name. */
int check_fits(const char *name, unsigned int width, __u64 value);

/* Seconds, such as 2 or 0.25, with up to nine decimals; at most SECONDS_MAX. */
int parse_seconds(const char *text, const char *what, __u64 *ns);

#endif
