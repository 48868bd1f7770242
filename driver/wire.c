// SPDX-License-Identifier: GPL-2.0-only
/* The WIRE ioctl: adding, removing and reading the wires that lead to a chip. */
#include <linux/file.h>
#include <linux/string.h>
#include <linux/uaccess.h>

#include "access.h"
#include "file.h"
#include "wiring.h"

enum { DST, SRC };

/**
 * struct wire_call - one call
 * @request: what the caller asked
 * @trusted: the caller may change guarded pins
 * @nodes: the destination, and for ADD the source
 */
struct wire_call {
	struct mcs85_wire request;
	bool trusted;
	struct circuit_node *nodes[2];
};

/* The guarded destinations, with the first destination as bit 0. */
static u32 guarded_wires(const struct wire_call *call)
{
	const struct mcs85_wire *request = &call->request;

	if (request->dst_pin >= CIRCUIT_PINS_MAX || request->width > CIRCUIT_PINS_MAX)
		return 0;
	return mcs85_node_chip(call->nodes[DST])->guard.reached >> request->dst_pin &
	       (BIT(request->width) - 1);
}

static int check_guard(void *data)
{
	const struct wire_call *call = data;

	return guarded_wires(call) && !call->trusted ? -EPERM : 0;
}

static int check_wires(void *data)
{
	struct wire_call *call = data;
	int ret = check_guard(call) ?:
		  circuit_check_wire(call->nodes[DST], call->nodes[SRC], &call->request);
	u32 done = 0;

	/* The search from one wire's source may come to the destination of another. */
	while (!ret && done != guarded_wires(call)) {
		done = guarded_wires(call);
		mcs85_guards_extend(mcs85_node_chip(call->nodes[SRC]),
				    done << call->request.src_pin);
	}
	return ret;
}

static int add_wires(void *data)
{
	struct wire_call *call = data;
	const struct mcs85_wire *request = &call->request;
	int ret = circuit_add_wire(call->nodes[DST], call->nodes[SRC], request);

	if (!ret)
		mcs85_note_wiring(call->nodes[DST], (BIT(request->width) - 1) << request->dst_pin,
				  call->trusted);
	return ret;
}

static int remove_wires(void *data)
{
	struct wire_call *call = data;
	struct circuit_node *node = call->nodes[DST];
	u32 wired = node->wired;
	int ret = circuit_remove_wire(node, &call->request);

	mcs85_note_stir(mcs85_node_chip(node), call->trusted, wired & ~node->wired);
	return ret;
}

static int add_from_file(struct file *file, struct wire_call *call)
{
	struct file *src = mcs85_fget(file, call->request.src_fd, 0);
	int ret;

	if (!src)
		return -EBADF;
	call->nodes[SRC] = &mcs85_file_chip(src)->node;
	ret = mcs85_rewire(call->nodes, ARRAY_SIZE(call->nodes), check_wires, add_wires, call);
	fput(src);
	return ret;
}

static int get_wire(struct mcs85_chip *dst, struct mcs85_wire *request)
{
	struct circuit_node *src;
	int ret;

	guard(mcs85_island)(dst);
	ret = circuit_get_wire(&dst->node, request, &src);
	if (!ret)
		strscpy_pad(request->src_name, mcs85_name(mcs85_node_chip(src)),
			    sizeof(request->src_name));
	return ret;
}

long mcs85_ioctl_wire(struct file *file, struct mcs85_wire __user *arg)
{
	struct mcs85_chip *chip = mcs85_file_chip(file);
	struct wire_call call = { .trusted = mcs85_trusted(file), .nodes[DST] = &chip->node };
	int ret;

	if (copy_from_user(&call.request, arg, sizeof(call.request)))
		return -EFAULT;
	ret = circuit_check_wire_request(mcs85_writable(file), &call.request);
	if (ret)
		return ret;
	if (call.request.action == MCS85_WIRE_ADD)
		return add_from_file(file, &call);
	if (call.request.action == MCS85_WIRE_REMOVE)
		return mcs85_rewire(call.nodes, 1, check_guard, remove_wires, &call);

	ret = get_wire(chip, &call.request);
	return !ret && copy_to_user(arg, &call.request, sizeof(call.request)) ? -EFAULT : ret;
}
