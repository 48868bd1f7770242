/* SPDX-License-Identifier: MIT */
/*
 * What lies behind the handles. The public calls check what neither the kernel
 * nor the circuit could, go through a struct backend, and give its errno a sentence.
 * Each back end embeds the handles below in structures of its own.
 */
#ifndef LIBMCS85_BACKEND_H
#define LIBMCS85_BACKEND_H

#include <errno.h>
#include <pthread.h>
#include <sys/queue.h>

#include <libmcs85.h>

#define NS_PER_SECOND		1000000000
#define DEFAULT_CLOCK_HZ	3072000

struct mcs85_board {
	const struct backend *backend;
	pthread_mutex_t *lock;	/* the back end's own, for fork.c */

	LIST_ENTRY(mcs85_board) link;
};

struct mcs85_chip {
	const struct backend *backend;
	struct mcs85_info info;
	/* For backend->lookup() alone, which does not mind if the board has been closed */
	struct mcs85_board *board;
};

struct mcs85_watcher {
	const struct backend *backend;
	struct mcs85_event start;
	char chip_name[MCS85_NAME_SIZE];
};

struct mcs85_player {
	const struct backend *backend;
	uint64_t start;
	char chip_name[MCS85_NAME_SIZE];
};

/* A dialogue's stimulus, which takes its steps from a struct exchange */
struct dialogue_stimulus {
	const struct backend *backend;
};

struct exchange;

struct mcs85_config {
	uint32_t clock_hz;
	bool gpio_chosen;	/* if not, the back end has its own default */
	unsigned int gpio;
	struct mcs85_layout layout;
};

/*
 * One kind of board. Each call is the public one of a like name, or the ioctl
 * whose structure it takes, and fails with -1 or NULL and errno. Names, types,
 * layouts and memory ranges have been checked. Calls marked optional may be NULL.
 */
struct backend {
	bool local;

	/* Destroys the board's own chips too, whoever uses them. */
	void (*free_board)(struct mcs85_board *board);
	/* In a child of fork(), with the lock held: let go of what only the parent is to have. */
	void (*forked)(struct mcs85_board *board);			/* optional */
	uint64_t (*now)(struct mcs85_board *board);
	int (*sleep)(struct mcs85_board *board, uint64_t ns);
	int (*next_edge)(struct mcs85_board *board, uint64_t *time_ns);	/* optional */

	/* Fills in at most MCS85_CHIPS_MAX names, in any order, and returns how many. */
	int (*list)(struct mcs85_board *board, char names[][MCS85_NAME_SIZE]);
	int (*lookup)(struct mcs85_board *board, const char *name, struct mcs85_entry *entry);
	int (*create)(struct mcs85_board *board, const char *name, unsigned int type,
		      const struct mcs85_config *config);
	int (*keep)(struct mcs85_board *board, const char *name);	/* optional */
	/* Give all that the board owns to @heir, or keep it if that is NULL; in one step. */
	int (*hand_over)(struct mcs85_board *board, struct mcs85_board *heir);	/* optional */
	/* Keep other boards that ask out until this one is closed, or give EWOULDBLOCK. */
	int (*try_turn)(struct mcs85_board *board);			/* optional */
	int (*destroy)(struct mcs85_board *board, const char *name, bool only_check);
	int (*clear)(struct mcs85_board *board);
	bool (*udev_done)(const struct mcs85_entry *entry);		/* optional */

	struct mcs85_chip *(*open_chip)(struct mcs85_board *board, const char *name, bool writable);
	void (*close_chip)(struct mcs85_chip *chip);
	/* @layout is all zero at first. */
	int (*layout)(const struct mcs85_chip *chip, struct mcs85_layout *layout);
	int (*claim)(struct mcs85_chip *chip);
	int (*chip_fd)(const struct mcs85_chip *chip);			/* optional */
	int (*run)(struct mcs85_chip *chip, struct mcs85_op *op);
	int (*batch)(struct mcs85_chip *chip, struct mcs85_batch *batch);
	int (*state)(struct mcs85_chip *chip, struct mcs85_state *state, size_t size);
	int (*set_clock)(struct mcs85_chip *chip, const struct mcs85_clock *clock);
	/* @src is of the same back end, and NULL unless a wire is being added. */
	int (*wire)(struct mcs85_chip *chip, struct mcs85_chip *src, struct mcs85_wire *wire);
	/* Calls with several chips get at least one, at most their limit, and no foreign one. */
	int (*join_net)(const struct mcs85_pin *pins, unsigned int count, unsigned int flags);
	/* To leave a net, or to read it */
	int (*net)(struct mcs85_chip *chip, struct mcs85_net *net);
	int (*joined)(struct mcs85_chip *chip, struct mcs85_joined *joined);
	/* GET_MARKS, or with @use USE_MARKS */
	int (*marks)(struct mcs85_chip *chip, struct mcs85_marks *marks, bool use); /* optional */
	int (*save)(struct mcs85_chip *const *chips, struct mcs85_snapshot *snapshots,
		    unsigned int count);
	int (*restore)(struct mcs85_chip *const *chips, const struct mcs85_snapshot *snapshots,
		       unsigned int count);

	int (*read_memory)(struct mcs85_chip *chip, size_t address, void *data, size_t size);
	int (*write_memory)(struct mcs85_chip *chip, size_t address, const void *data, size_t size);
	int (*load)(struct mcs85_chip *chip, const void *image, size_t size);
	uint8_t *(*map)(struct mcs85_chip *chip);

	struct mcs85_watcher *(*watch)(struct mcs85_chip *chip, struct mcs85_watch *request);
	void (*close_watcher)(struct mcs85_watcher *watcher);
	int (*read_events)(struct mcs85_watcher *watcher, struct mcs85_event *events, size_t room,
			   int64_t timeout_ns);
	int (*watcher_fd)(const struct mcs85_watcher *watcher);		/* optional */

	struct mcs85_player *(*play)(struct mcs85_chip *chip, struct mcs85_stimulus *request);
	void (*close_player)(struct mcs85_player *player);
	int (*write_records)(struct mcs85_player *player, const struct mcs85_record *records,
			     size_t count, int64_t timeout_ns);
	int (*wait_played)(struct mcs85_player *player, int64_t timeout_ns);
	int (*progress)(struct mcs85_player *player, struct mcs85_progress *progress);
	int (*player_fd)(const struct mcs85_player *player);		/* optional */

	/* From here until it is closed, the stimulus's lock covers @exchange. */
	struct dialogue_stimulus *(*start_dialogue)(struct mcs85_chip *chip,
						    struct mcs85_stimulus *request,
						    struct exchange *exchange);
	void (*close_dialogue)(struct dialogue_stimulus *stimulus);
	/* Take that lock, and give the exchange every outcome up to @progress. */
	int (*lock_dialogue)(struct dialogue_stimulus *stimulus, struct mcs85_progress *progress);
	void (*unlock_dialogue)(struct dialogue_stimulus *stimulus);
	/* Returns once it has sensed or is over, and maybe sooner. The kernel's needs a timeout. */
	int (*wait_dialogue)(struct dialogue_stimulus *stimulus, int64_t timeout_ns);
};

static inline int fail(int error)
{
	errno = error;
	return -1;
}

static inline void *fail_null(int error)
{
	errno = error;
	return NULL;
}

static inline char ascii_upper(char c)
{
	return c >= 'a' && c <= 'z' ? c - 'a' + 'A' : c;
}

/* fork.c: make and destroy a board's lock, which fork() takes. It must not be held. */
void board_init_lock(struct mcs85_board *board, pthread_mutex_t *lock);
void board_destroy_lock(struct mcs85_board *board);

/* names.c: 0, or -1 with errno and the sentence set */
int libmcs85_check_name(const char *name);
int libmcs85_check_type(unsigned int type);

/*
 * board.c: copy a structure that may grow, and starts with its 32-bit size, to a
 * caller who has @room bytes for it.
 */
void libmcs85_copy_sized(void *to, size_t room, const void *from, size_t size);

#endif
