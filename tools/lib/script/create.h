/* SPDX-License-Identifier: MIT */
/* The parts of create and destroy that up and down need too. */
#ifndef LIBMCS85_CREATE_H
#define LIBMCS85_CREATE_H

#include "tools/lib/script/request.h"

/* The type that a create line asks for; its clock is @req->value. */
unsigned int create_type(const struct request *req);

/*
 * Fails, with the difference, unless the chip @name can stand for what a create line makes.
 * In a saved board any chip of that type can, with a warning.
 */
int create_check_existing(const struct request *req, const char *name, struct error *err);

/* Destroy a chip unless it is gone already. One of the module's own stays, with a warning. */
int destroy_if_there(const struct request *req, const char *name, struct error *err);

#endif
