/* SPDX-License-Identifier: MIT */
/* A long text file as words between white space, read in blocks, and more than once. */
#ifndef LIBMCS85_VCD_WORDS_H
#define LIBMCS85_VCD_WORDS_H

#include <stdio.h>

#include "tools/lib/formats/file.h"
#include "tools/lib/formats/wave_reader.h"

struct vcd_word {
	size_t len;
	char text[VCD_WORD_MAX + 1];
};

struct vcd_place {
	__u64 offset;		/* of the block, from where the file started */
	size_t next;		/* the next character in the block, once that is narrowed */
	__u64 line;
	unsigned int returns;	/* how many CRs came last */
};

/**
 * struct vcd_words - an open file; zero it first
 * @file: what is being read
 * @copy: on the first reading of a pipe, the file that keeps it for the next
 * @start: where in @file the text starts
 * @size: how many bytes have been read; a later reading stops there, though the file grows
 * @rereading: this is such a later reading
 * @encoding: as the first block shows it
 * @at: where reading goes on
 * @line: the line of the last word
 * @block_size: the bytes of the file that @block was made from
 * @len: the characters in @block
 * @last: no block follows
 * @block: a piece of the text
 */
struct vcd_words {
	FILE *file;
	FILE *copy;
	off_t start;
	__u64 size;
	bool rereading;
	enum text_encoding encoding;
	struct vcd_place at;
	__u64 line;
	size_t block_size;
	size_t len;
	bool last;
	char block[64 * 1024];
};

/* Reads the first block. Close @words even if this fails. */
int vcd_words_open(struct vcd_words *words, const char *path, struct error *err);
void vcd_words_close(struct vcd_words *words);

/* Returns 1 with a word, 0 at the end of the file, or -1. */
int vcd_words_next(struct vcd_words *words, struct vcd_word *word, struct error *err);

/* Returns 1 if another word follows on the line of the last, 0 if not, or -1. */
int vcd_words_more_on_line(struct vcd_words *words, struct error *err);

/* A word that must be there, because @what is not complete without it. */
int vcd_words_need(struct vcd_words *words, struct vcd_word *word, const char *what,
		   struct error *err);

/* Pass over the rest of the section that the keyword in @word begins, and its $end. */
int vcd_words_skip_section(struct vcd_words *words, struct vcd_word *word, struct error *err);

/* Go back to an earlier value of words->at. The end must have been reached once. */
int vcd_words_seek(struct vcd_words *words, const struct vcd_place *place, struct error *err);

/* An error on the line of the last word. Returns -1. */
#define vcd_words_error(words, err, format, ...) \
	error_set(err, "line %llu: " format, (words)->line, ##__VA_ARGS__)

bool vcd_word_is(const struct vcd_word *word, const char *keyword);

#endif
