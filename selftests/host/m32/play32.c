// SPDX-License-Identifier: GPL-2.0-only
/* play32 FILE: play it to a local 8155, and print port A. large_file_test.sh runs this. */
#include <stdio.h>

#include <libmcs85.h>

int main(int argc, char **argv)
{
	struct mcs85_board *board = mcs85_board_open_local();
	struct mcs85_chip *chip;

	mcs85_board_create(board, "io", 8155, NULL);
	chip = mcs85_chip_open(board, "io", 0);
	if (mcs85_chip_play_file(chip, argv[argc - 1], NULL, 0, NULL)) {
		fprintf(stderr, "%s\n", mcs85_error());
		return 1;
	}
	printf("0x%02x\n", mcs85_chip_get_pins(chip, 0xff));
	return 0;
}
