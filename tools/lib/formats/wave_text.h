/* SPDX-License-Identifier: MIT */
/* A long text file as words between white space or as lines, read in blocks, and more than once. */
#ifndef LIBMCS85_WAVE_TEXT_H
#define LIBMCS85_WAVE_TEXT_H

#include <stdio.h>

#include "tools/lib/formats/file.h"
#include "tools/lib/formats/wave_reader.h"

struct wave_word {
	size_t len;
	char text[WAVE_WORD_MAX + 1];
};

struct wave_place {
	__u64 offset;		/* of the block, from where the file started */
	size_t next;		/* the next character in the block */
	__u64 line;
	unsigned int returns;	/* how many CRs came last */
};

/**
 * struct wave_text - an open file; zero it first
 * @file: what is being read
 * @copy: on the first reading of a pipe or of UTF-16, the file that keeps it for the next
 * @start: where in @file the text starts
 * @size: how many bytes have been read; a later reading stops there, though the file grows
 * @rereading: this is such a later reading
 * @at: where reading goes on
 * @line: the line of the last word
 * @len: the characters in @block
 * @last: no block follows
 * @block: a piece of the text
 */
struct wave_text {
	FILE *file;
	FILE *copy;
	off_t start;
	__u64 size;
	bool rereading;
	struct wave_place at;
	__u64 line;
	size_t len;
	bool last;
	char block[64 * 1024];
};

/* Reads the first block. Close @words even if this fails. */
int wave_text_open(struct wave_text *words, const char *path);

/* The same for a text that is read only once. It takes over @bytes, which may be NULL. */
int wave_text_open_once(struct wave_text *words, FILE *bytes);

void wave_text_close(struct wave_text *words);

/* Returns 1 with a word, 0 at the end of the file, or -1. */
int wave_text_next(struct wave_text *words, struct wave_word *word);

/* The same for the next line that is not empty, without its end. */
int wave_text_line(struct wave_text *words, struct wave_word *line);

/* Returns 1 if another word follows on the line of the last, 0 if not, or -1. */
int wave_text_more_on_line(struct wave_text *words);

/* A word that must be there, because @what is not complete without it. */
int wave_text_need(struct wave_text *words, struct wave_word *word, const char *what);

/* Pass over the rest of the section that the keyword in @word begins, and its $end. */
int wave_text_skip_section(struct wave_text *words, struct wave_word *word);

/* Go back to an earlier value of words->at. The end must have been reached once. */
int wave_text_seek(struct wave_text *words, const struct wave_place *place);

/* An error on the line of the last word. Returns -1. */
#define wave_text_error(words, format, ...) \
	error_set("line %llu: " format, (words)->line, ##__VA_ARGS__)

bool wave_word_is(const struct wave_word *word, const char *keyword);

#endif
