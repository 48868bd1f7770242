// SPDX-License-Identifier: GPL-2.0-only
/* The NET ioctl: putting pins on a net, taking one off, and listing a net's pins. */
#include <linux/file.h>
#include <linux/slab.h>
#include <linux/string.h>
#include <linux/uaccess.h>

#include "access.h"
#include "file.h"
#include "wiring.h"

/**
 * struct net_call - one call, with room for the largest net
 * @request: what the caller asked
 * @trusted: the caller may change guarded pins
 * @others: the array that it points to
 * @pins: the request's own pin, and then the others
 * @nodes: the node of each of @pins
 * @files: for ADD, the file of each of @others
 */
struct net_call {
	struct mcs85_net request;
	bool trusted;
	struct mcs85_net_pin others[MCS85_NET_PINS_MAX - 1];
	struct circuit_pin pins[MCS85_NET_PINS_MAX];
	struct circuit_node *nodes[MCS85_NET_PINS_MAX];
	struct file *files[MCS85_NET_PINS_MAX - 1];
};

static bool pulls_up(const struct net_call *call)
{
	return !(call->request.flags & MCS85_NET_PULL_DOWN);
}

static bool has_guarded_pin(const struct net_call *call)
{
	const struct circuit_pin *each;

	for (each = call->pins; each <= call->pins + call->request.count; each++)
		if (each->pin < CIRCUIT_PINS_MAX &&
		    (mcs85_node_chip(each->node)->guard.pins & BIT(each->pin)))
			return true;
	return false;
}

static int check_guard(void *data)
{
	const struct net_call *call = data;

	return has_guarded_pin(call) && !call->trusted ? -EPERM : 0;
}

static int check_net(void *data)
{
	const struct net_call *call = data;
	unsigned int i, count = 1 + call->request.count;
	int ret = check_guard(data) ?: circuit_check_net(call->pins, count, pulls_up(call));

	if (!ret && has_guarded_pin(call))
		for (i = 0; i < count; i++)
			mcs85_guards_extend(mcs85_node_chip(call->nodes[i]),
					    BIT(call->pins[i].pin));
	return ret;
}

static int add_net(void *data)
{
	struct net_call *call = data;
	int others = call->request.count, i, ret;
	bool pull_up;

	for (i = 0; i <= others; i++) {
		u32 joins = BIT(call->pins[i].pin) & ~call->nodes[i]->netted;

		mcs85_note_pins(mcs85_node_chip(call->nodes[i]), call->trusted, joins, joins);
	}
	ret = circuit_add_net(call->pins, 1 + others, pulls_up(call));

	/* Root vouches only for the pins that it names. Anybody else taints the whole net. */
	if (!ret && !call->trusted)
		others = circuit_get_net(call->nodes[0], call->request.pin, call->pins + 1,
					 &pull_up);
	for (; !ret && others >= 0; others--)
		mcs85_note_wiring(call->pins[others].node, BIT(call->pins[others].pin),
				  call->trusted);
	return ret;
}

static int leave_net(void *data)
{
	const struct net_call *call = data;
	int ret = circuit_leave_net(call->nodes[0], call->request.pin);

	if (ret)
		return ret;
	mcs85_note_stir(mcs85_node_chip(call->nodes[0]), call->trusted, BIT(call->request.pin));
	/* Now, since the rest of the net may be about to go to another island. */
	mcs85_spread_marks(call->nodes[0]->island);
	return 0;
}

static int find_other(struct file *file, struct net_call *call, unsigned int i)
{
	const struct mcs85_net_pin *other = &call->others[i];

	if (memchr_inv(other->name, 0, sizeof(other->name)))
		return -EINVAL;
	call->files[i] = mcs85_fget(file, other->fd, FMODE_WRITE);
	if (!call->files[i])
		return -EBADF;
	call->nodes[1 + i] = &mcs85_file_chip(call->files[i])->node;
	call->pins[1 + i] = (struct circuit_pin){ call->nodes[1 + i], other->pin };
	return 0;
}

static int join_pins(struct file *file, struct net_call *call)
{
	unsigned int i, count = call->request.count;
	int ret = 0;

	if (copy_from_user(call->others, u64_to_user_ptr(call->request.others),
			   count * sizeof(*call->others)))
		return -EFAULT;

	for (i = 0; i < count && !ret; i++)
		ret = find_other(file, call, i);
	if (!ret)
		ret = mcs85_rewire(call->nodes, 1 + count, check_net, add_net, call);
	for (i = 0; i < count && call->files[i]; i++)
		fput(call->files[i]);
	return ret;
}

/* Fill in @call->others and the request's flags. Returns how many others there are. */
static int read_net(struct net_call *call)
{
	bool pull_up = true;
	int i, count;

	guard(mcs85_island)(mcs85_node_chip(call->nodes[0]));
	count = circuit_get_net(call->nodes[0], call->request.pin, call->pins, &pull_up);
	for (i = 0; i < count; i++) {
		call->others[i].fd = -1;
		call->others[i].pin = call->pins[i].pin;
		strscpy(call->others[i].name, mcs85_name(mcs85_node_chip(call->pins[i].node)),
			MCS85_NAME_SIZE);
	}
	call->request.flags = pull_up ? 0 : MCS85_NET_PULL_DOWN;
	return count;
}

static int get_net(struct net_call *call, struct mcs85_net __user *arg)
{
	struct mcs85_net *request = &call->request;
	int count = read_net(call);

	if (count < 0)
		return count;
	if (copy_to_user(u64_to_user_ptr(request->others), call->others,
			 min_t(u32, count, request->count) * sizeof(*call->others)))
		return -EFAULT;
	request->count = count;
	return copy_to_user(arg, request, sizeof(*request)) ? -EFAULT : 0;
}

long mcs85_ioctl_net(struct file *file, struct mcs85_net __user *arg)
{
	struct net_call *call __free(kfree) = NULL;
	struct mcs85_net request;
	int ret;

	if (copy_from_user(&request, arg, sizeof(request)))
		return -EFAULT;
	ret = circuit_check_net_request(mcs85_writable(file), &request);
	if (ret)
		return ret;

	call = kzalloc(sizeof(*call), GFP_KERNEL_ACCOUNT);
	if (!call)
		return -ENOMEM;
	call->request = request;
	call->trusted = mcs85_trusted(file);
	call->nodes[0] = &mcs85_file_chip(file)->node;
	call->pins[0] = (struct circuit_pin){ call->nodes[0], request.pin };
	if (request.action == MCS85_NET_REMOVE)
		return mcs85_rewire(call->nodes, 1, check_guard, leave_net, call);
	return request.action == MCS85_NET_GET ? get_net(call, arg) : join_pins(file, call);
}
