// SPDX-License-Identifier: GPL-2.0-only
/* MCS85_IOC_BIND: which lines a driver gets, what a failure says, and the end of a device. */
#include <ftw.h>
#include <glob.h>
#include <signal.h>
#include <sys/sysmacros.h>

#include "selftests/lib/bound.h"
#include "selftests/lib/harness.h"

#define LISTING	"/sys/class/mcs85-device/"
#define I2C	"sda-gpios=t-a.PA0:open-drain scl-gpios=t-a.PA1:open-drain"
#define SPI	"sck-gpios=t-a.PA0 mosi-gpios=t-a.PA1 miso-gpios=t-a.PA2 cs-gpios=t-a.PA3"
#define KNOB	"rotary-encoder,steps=9 rotary-encoder,rollover rotary-encoder,encoding=gray"
#define PULLED	"sda-gpios=t-b.P0:open-drain:pull-up scl-gpios=t-b.P1:open-drain:pull-up"
#define EXAMPLES_END	(examples + ARRAY_SIZE(examples))

/* A good line for each driver */
static const struct example {
	const char *driver, *properties;
} examples[] = {
	{ "gpio-leds", "t-x/gpios=t-a.PA0 t-x/label=t-x t-y/gpios=t-a.PA1 t-y/color=1" },
	{ "gpio-keys", "x/gpios=t-a.PA0 x/linux,code=30 x/linux,input-type=1 x/label=x" },
	{ "gpio-keys-polled",
	  "poll-interval=9 x/gpios=t-a.PA0 x/linux,code=1 x/linux,input-type=2" },
	{ "rotary-encoder", "gpios=t-a.PA0,t-a.PA1 linux,axis=1 " KNOB },
	{ "gpio-matrix-keypad",
	  "row-gpios=t-a.PA0 col-gpios=t-a.PA1,t-a.PA2 linux,keymap=2,65539" },
	{ "pps-gpio", "gpios=t-a.PA0 echo-gpios=t-a.PA1 echo-active-ms=1" },
	{ "i2c-gpio", I2C " i2c-gpio,delay-us=1" },
	{ "spi-gpio", SPI " x/compatible=spidev x/reg=0 x/spi-max-frequency=100000" },
	{ "w1-gpio", "gpios=t-a.PA0" },
	{ "dht11", "gpios=t-a.PA0" },
	{ "devantech,srf04", "trig-gpios=t-a.PA0 echo-gpios=t-a.PA1" },
	{ "avia,hx711", "sck-gpios=t-a.PA0 dout-gpios=t-a.PA1 avdd-supply=5000000" },
};

CHIP_FIXTURE(bind, 8155, EXTERNAL, "both");

static size_t count_paths(const char *pattern)
{
	glob_t found = {};
	size_t count = glob(pattern, 0, NULL, &found) ? 0 : found.gl_pathc;

	globfree(&found);
	return count;
}

/* All that a device can leave behind, as one number */
static size_t traces(void)
{
	return count_paths(LISTING "*") + count_paths("/sys/devices/platform/mcs85-*") +
	       count_paths("/sys/kernel/software_nodes/*") + count_paths("/sys/class/regulator/*");
}

/* Its removal goes on in the background if that takes more than two seconds. */
static void wait_for_traces(size_t count)
{
	while (traces() != count)
		usleep(10000);
}

static __u32 used_lines(int gpiochip)
{
	__u32 used = 0;

	for (unsigned int line = 0; line < 4; line++)
		used |= line_info(gpiochip, line).flags & GPIO_V2_LINE_FLAG_USED ? PIN(line) : 0;
	return used;
}

TEST_F_TIMEOUT(bind, every_driver_gets_the_right_chip_among_three_with_one_label, LONG_TEST)
{
	static const char *const names[] = { "t-before", "t-a", "t-after" };
	struct mcs85_layout layout = { .label = "twin", .num_lines = 4 };
	int control = open_control(), gpiochips[3];
	struct gpiochip_info info;
	size_t before;

	must(destroy("t-a"));
	for (int i = 0; i < 3; i++) {
		must(control_create(control, names[i], MCS85_TYPE_8355, MCS85_GPIO_PINS, &layout));
		gpiochips[i] = must(open_gpiochip(names[i], "pins"));
	}
	before = traces();
	for (const struct example *each = examples; each < EXAMPLES_END; each++) {
		ASSERT_EQ(0, bind_with(control, "t-d", each->driver, each->properties, 0))
			TH_LOG("%s", each->driver);
		EXPECT_EQ(0, used_lines(gpiochips[0]) | used_lines(gpiochips[2]));
		EXPECT_EQ(1, used_lines(gpiochips[1]) & 1);
		must(call(gpiochips[1], GPIO_GET_CHIPINFO_IOCTL, &info));
		EXPECT_STREQ("twin", info.label);
		must(unbind(control, "t-d"));
		wait_for_traces(before);
	}
}

TEST_F_TIMEOUT(bind, a_failure_names_its_cause_and_leaves_nothing, LONG_TEST)
{
	static const struct {
		const char *driver, *properties;
		int error;
		__u32 step;
		const char *culprit;
	} failures[] = {
		{ "no,such", "gpios=t-a.PA0", ENOENT, MCS85_BIND_DRIVER, "no,such" },
		/* A platform driver's name, and no binding */
		{ "serial8250", "gpios=t-a.PA0", ENOENT, MCS85_BIND_DRIVER, "serial8250" },
		{ "dht11", "gpios=t-a.PA0,t-b.PA0", ENODEV, MCS85_BIND_LINES, "t-b.PA0" },
		{ "dht11", "gpios=t-a-cpu.RESET", ENXIO, MCS85_BIND_LINES, "t-a-cpu.RESET" },
		{ "dht11", "gpios=t-a.PA0,t-a.PA0", EBUSY, MCS85_BIND_LINES, "t-a.PA0" },
		{ "dht11", "gpios=t-a.PB0", EBUSY, MCS85_BIND_LINES, "t-a.PB0" },
		{ "gpio-leds", "x/gpios=t-a.TIMER_OUT", 0, MCS85_BIND_PROBE, NULL },
		{ "dht11", "gpios=t-a-cpu.PA0", 0, MCS85_BIND_PROBE, NULL },
		{ "gpio-keys", "x/gpios=t-a.PA0", 0, 0, "x/linux,code" },
		{ "gpio-keys", "x/gpios=t-a.PA0 x/linux,code=1 x/linux,input-value=up", EPROTO,
		  MCS85_BIND_PROPERTIES, "x/linux,input-value" },
		{ "devantech,srf04", "trig-gpios=t-a.PA0", ENOENT, MCS85_BIND_PROBE, NULL },
		{ "i2c-gpio", I2C " x/reg=1", ENODATA, MCS85_BIND_PROPERTIES, "x/compatible" },
		{ "i2c-gpio", I2C " x/compatible=a,b", ENODATA, MCS85_BIND_PROPERTIES, "x/reg" },
		{ "i2c-gpio", I2C " x/compatible=a,b x/reg=9", ENOENT, MCS85_BIND_DRIVER, "a,b" },
		{ "i2c-gpio", I2C " x/compatible=a,b x/reg=128", EINVAL, MCS85_BIND_ADDRESS,
		  "x/reg" },
		{ "i2c-gpio", I2C " x/compatible=atmel,24c02 x/reg=0x50", ENODEV,
		  MCS85_BIND_PROBE, NULL },
		{ "spi-gpio", SPI " x/compatible=spidev x/reg=0 y/compatible=spidev y/reg=0", EBUSY,
		  MCS85_BIND_ADDRESS, "y/reg" },
		{ "spi-gpio", SPI " x/compatible=spidev x/reg=1", EINVAL, MCS85_BIND_ADDRESS,
		  "x/reg" },
	};
	int gpiochip = must(open_gpiochip("t-a", "pins")), control = open_control();
	int line = must(request_lines(gpiochip, PB0, 1, INPUT, 0));
	size_t before = traces();

	for (size_t i = 0; i < ARRAY_SIZE(failures); i++) {
		int ret;

		/* A freed output leaves its level as the pull, and on I2C low means yes. */
		must(pull_pin(self->fd, PA0, true) ?: pull_pin(self->fd, PA0 + 1, true));
		ret = bind_with(control, "t-d", failures[i].driver, failures[i].properties, 0);
		TH_LOG("%s %s", failures[i].driver, failures[i].properties);
		ASSERT_GT(0, ret);
		EXPECT_EQ(-failures[i].error ?: ret, ret);
		EXPECT_EQ(failures[i].step ?: last_bind.step, last_bind.step);
		EXPECT_STREQ(failures[i].culprit ?: last_bind.culprit, last_bind.culprit);
		wait_for_traces(before);
		EXPECT_EQ(0, used_lines(gpiochip));
	}
	close(line);
	EXPECT_EQ(0, destroy("t-a"));
}

TEST_F(bind, a_malformed_request_is_refused)
{
	struct mcs85_bind request;
	char rows[MCS85_PROPERTIES_SIZE + 1];
	int control = open_control();

	EXPECT_EQ(-EINVAL, bind_with(control, "t-d", "dht11", "gpios=t-a.PA0", 2));
	EXPECT_EQ(-EINVAL, bind_with(control, "t/d", "dht11", "gpios=t-a.PA0", 0));
	EXPECT_EQ(-EINVAL, bind_with(control, "t-d", "-r", "gpios=t-a.PA0", 0));
	EXPECT_EQ(-EINVAL, bind_with(control, "t-d", "dht11", "label=x", 0));
	EXPECT_EQ(-EINVAL, bind_with(control, "t-d", "dht11", "gpios=t-a.PA0 linux,code=768", 0));
	request = last_bind;
	request.properties = 1;
	EXPECT_EQ(-EFAULT, call(control, MCS85_IOC_BIND, &request));
	request.properties = (unsigned long)"gpios=t-a.PA0\n";
	request.size = strlen("gpios=t-a.PA0\n");
	memset(request.name, 'a', sizeof(request.name));
	EXPECT_EQ(-ENAMETOOLONG, call(control, MCS85_IOC_BIND, &request));
	request.name[MCS85_NAME_MAX + 1] = '\0';
	EXPECT_EQ(-ENAMETOOLONG, call(control, MCS85_IOC_BIND, &request));

	/* With its newline, the longest text that fits, and then one more */
	snprintf(rows, sizeof(rows), "gpios=t-a.PA0 x=%0*d", MCS85_PROPERTIES_SIZE - 18, 0);
	EXPECT_EQ(0, bind_with(control, "t-d", "dht11", rows, 0));
	EXPECT_EQ(0x1, last_bind.used[0]);
	EXPECT_EQ(-EEXIST, bind_with(control, "t-d", "dht11", "gpios=t-a.PA1", 0));
	EXPECT_EQ(-E2BIG, bind_with(control, "t-e", "dht11", strcat(rows, "0"), 0));
}

TEST_F(bind, a_driver_of_ones_own_gets_each_number_that_fits_and_no_other)
{
	static const struct {
		const char *name;
		int given, read;	/* 0 if it is refused */
	} tries[] = {
		{ "narrow", 255, 0xff }, { "narrow", -128, 0x80 }, { "narrow", 256, 0 },
		{ "narrow", -129, 0 }, { "wide", 65535, 0xffff }, { "wide", -32768, 0x8000 },
		{ "wide", 65536, 0 }, { "wide", -32769, 0 },
	};
	int control = open_control();
	char text[64];

	ASSERT_EQ(0, system("modprobe mcs85_reader"));
	for (size_t i = 0; i < ARRAY_SIZE(tries); i++) {
		int expected = tries[i].read ? 0 : -EPROTO;

		sprintf(text, "gpios=t-a.PA0 %s=%d", tries[i].name, tries[i].given);
		EXPECT_EQ(expected, bind_with(control, "t-d", "mcs85,reader", text, 0));
		if (unbind(control, "t-d"))
			continue;
		sprintf(text, "/sys/module/mcs85_reader/parameters/%s", tries[i].name);
		EXPECT_EQ(tries[i].read, read_number(text));
	}
	EXPECT_EQ(0, unload("mcs85_reader"));
}

/* The driver core keeps each one's reason. On the debug kernel, the run fails if any leaks. */
TEST_F_TIMEOUT(bind, a_driver_that_defers_is_probed_once_and_leaves_nothing, LONG_TEST)
{
	int control = open_control();
	size_t before = traces();

	ASSERT_EQ(0, system("modprobe mcs85_defer"));
	for (int i = 1; i <= 4; i++) {
		EXPECT_EQ(-EAGAIN, bind_with(control, "t-d", "mcs85,defer", "gpios=t-a.PA0", 0));
		EXPECT_STREQ("mcs85-t-d", last_bind.device);
		EXPECT_EQ(-EAGAIN, bind_with(control, "t-e", "spi-gpio",
					     SPI " x/compatible=mcs85,defer x/reg=0", 0));
		/* A probe that succeeds makes the core try all deferred devices again. */
		must(bind_with(control, "t-f", "dht11", "gpios=t-a.PB0", 0));
		must(unbind(control, "t-f"));
		wait_for_traces(before);
		EXPECT_EQ(2 * i, read_number("/sys/module/mcs85_defer/parameters/probes"));
	}
	EXPECT_EQ(0, count_paths("/sys/class/devlink/*mcs85*"));
	EXPECT_EQ(0, unload("mcs85_defer"));
}

TEST_F(bind, a_supply_counts_as_read_only_if_a_driver_has_taken_it)
{
	bind_driver("avia,hx711",
		    "sck-gpios=t-a.PA0 dout-gpios=t-a.PA1 avdd-supply=5000000 avd-supply=3300000");
	EXPECT_EQ(0x7, last_bind.used[0]);
}

/* Leave out one property of a good line, or give it another value. */
static void spoil(char *out, const char *properties, unsigned int victim, const char *value)
{
	for (unsigned int i = 0; *properties; i++) {
		int length = strcspn(properties, " ");

		if (i != victim)
			out += sprintf(out, "%.*s ", length, properties);
		else if (value)
			out += sprintf(out, "%.*s%s ", (int)strcspn(properties, "= "), properties,
				       value);
		properties += length + !!properties[length];
	}
	strcpy(out, "status=okay");
}

/* The run fails on any oops or warning, and on the debug kernel on any leak. */
TEST_F_TIMEOUT(bind, no_missing_or_wrong_value_harms_the_kernel, LONG_TEST)
{
	static const char *const values[] = {
		NULL, "", "=0", "=9", "=767", "=-1", "=1,2", "=text", "=t-a.PA4,t-a.PA5,t-a.PA6",
	};
	int control = open_control(), bound = 0, refused = 0;
	size_t before = traces();
	char text[512];

	for (const struct example *each = examples; each < EXAMPLES_END; each++) {
		unsigned int victim = 0;

		for (const char *at = each->properties; at; at = strchr(at + 1, ' '), victim++) {
			for (size_t i = 0; i < ARRAY_SIZE(values); i++) {
				spoil(text, each->properties, victim, values[i]);
				/* The driver's own fault, which drivers.md has */
				if (strstr(text, "echo-") && !strstr(text, "echo-gpios"))
					continue;
				if (bind_with(control, "t-d", each->driver, text, 0)) {
					refused++;
					continue;
				}
				bound++;
				toggle(self->fd, PA0, 2);
				toggle(self->fd, PA0 + 1, 2);
				must(unbind(control, "t-d"));
			}
		}
	}
	EXPECT_LT(50, bound);
	EXPECT_LT(200, refused);
	wait_for_traces(before);
}

TEST_F(bind, a_device_holds_its_chip_and_its_driver_until_it_goes)
{
	int control = bind_driver("gpio-keys", "x/gpios=t-a.PA0 x/linux,code=1 x/label=1,2");

	EXPECT_STREQ("gpio-keys", read_file(LISTING "t-d/compatible"));
	EXPECT_STREQ("1,2", line_info(must(open_gpiochip("t-a", "pins")), PA0).consumer);
	EXPECT_EQ(-EBUSY, destroy("t-a"));
	EXPECT_GT(0, unload("gpio_keys"));

	/* Unbound behind our back, it is still ours to take away. */
	must(write_file("/sys/bus/platform/drivers/gpio-keys/unbind", "mcs85-t-d"));
	EXPECT_GT(0, write_file("/sys/bus/platform/drivers/gpio-keys/bind", "mcs85-t-d"));
	EXPECT_EQ(0, unbind(control, "t-d"));
	EXPECT_EQ(-ENOENT, unbind(control, "t-d"));
	EXPECT_EQ(0, unload("gpio_keys"));
	EXPECT_EQ(0, destroy("t-a"));
}

TEST_F(bind, a_kept_device_outlives_its_owner_and_the_chip_that_went_with_that)
{
	struct mcs85_object device = { .name = "t-d", .kind = MCS85_KIND_DEVICE };
	size_t before = traces();
	int control = open_control();

	must(control_create(control, "t-b", MCS85_TYPE_HEADER, MCS85_GPIO_PINS, NULL));
	must(bind_with(control, "t-d", "gpio-leds", "t-x/gpios=t-b.P0 t-y/gpios=t-a.PA0", 0));
	must(call(control, MCS85_IOC_KEEP, &device));
	close(control);

	EXPECT_EQ(-ENOENT, open_chip("t-b", O_RDONLY));
	must(write_file("/sys/class/leds/t-x/brightness", "1"));
	EXPECT_EQ(0, unbind(open_control(), "t-d"));
	wait_for_traces(before);
}

TEST_F(bind, an_open_i2c_bus_does_not_keep_the_next_run_from_its_names)
{
	size_t before = traces();
	int bus = -1;

	ASSERT_EQ(0, system("modprobe i2c-dev"));
	for (int run = 0; run < 2; run++) {
		int control = open_control();

		must(control_create(control, "t-b", MCS85_TYPE_HEADER, MCS85_GPIO_PINS, NULL));
		must(bind_with(control, "t-d", "i2c-gpio", PULLED, 0));
		EXPECT_STREQ(run ? "mcs85-t-d.1" : "mcs85-t-d", last_bind.device);
		if (!run)
			bus = must(or_errno(open("/dev/i2c-0", O_RDWR)));
		close(control);
		EXPECT_EQ(0, count_paths(LISTING "*"));
	}
	close(bus);
	wait_for_traces(before);
}

static int opened[512];
static size_t num_opened;

static void keep_open(const char *path)
{
	int fd = open(path, O_RDONLY | O_NONBLOCK);

	if (fd >= 0 && num_opened < ARRAY_SIZE(opened))
		opened[num_opened++] = fd;
}

/* Open a device's file in sysfs, and the node in /dev that a file "dev" stands for. */
static int open_file(const char *path, const struct stat *info, int type, struct FTW *where)
{
	unsigned int major, minor;

	if (type != FTW_F)
		return 0;
	keep_open(path);
	if (!strcmp(path + where->base, "dev") &&
	    sscanf(read_file(path), "%u:%u", &major, &minor) == 2) {
		must(or_errno(mknod("/dev/t-node", S_IFCHR, makedev(major, minor))));
		/* Such a file holds up the removal, and has a test of its own above. */
		if (!strstr(path, "/i2c-dev/"))
			keep_open("/dev/t-node");
		unlink("/dev/t-node");
	}
	return 0;
}

/* Drivers keep pointers to the properties' text and to the nodes, which go with the device. */
TEST_F_TIMEOUT(bind, files_that_stay_open_after_unbind_harm_nothing, LONG_TEST)
{
	size_t before = traces();
	char bytes[256];

	ASSERT_EQ(0, system("modprobe evdev"));
	for (const struct example *each = examples; each < EXAMPLES_END; each++) {
		int control = bind_driver(each->driver, each->properties);

		nftw("/sys/devices/platform/mcs85-t-d", open_file, 16, FTW_PHYS);
		ASSERT_LT(0, num_opened);
		close(control);
		wait_for_traces(before);
		while (num_opened) {
			EXPECT_GT(0, read(opened[--num_opened], bytes, sizeof(bytes)));
			close(opened[num_opened]);
		}
	}
}

/* Make a chip and devices on it, and now and then take one of them away, until killed. */
static void churn(__u64 seed)
{
	int control = open_control();

	for (;;) {
		const struct example *example =
			&examples[next_random(&seed) % ARRAY_SIZE(examples)];

		control_create(control, "t-a", MCS85_TYPE_8355, MCS85_GPIO_PINS, NULL);
		bind_with(control, "t-d", example->driver, example->properties, 0);
		switch (next_random(&seed) % 4) {
		case 0:
			control_call(control, MCS85_IOC_DESTROY, "", MCS85_DESTROY_FORCE);
			break;
		case 1:
			control_call(control, MCS85_IOC_DESTROY, "t-a", 0);
			break;
		default:
			unbind(control, "t-d");
		}
	}
}

TEST_F_TIMEOUT(bind, programs_that_bind_destroy_and_are_killed_at_once_leave_nothing, LONG_TEST)
{
	__u64 seed = setting("MCS85_SEED", 85);
	size_t before;

	must(destroy("t-a"));
	before = traces();
	for (int round = setting("MCS85_ROUNDS", 8); round; round--) {
		pid_t pids[3];

		for (size_t i = 0; i < ARRAY_SIZE(pids); i++) {
			next_random(&seed);
			pids[i] = fork();
			if (!pids[i])
				churn(seed);
		}
		for (size_t i = 0; i < ARRAY_SIZE(pids); i++) {
			usleep(next_random(&seed) % 100000);
			kill(pids[i], SIGKILL);
		}
		for (size_t i = 0; i < ARRAY_SIZE(pids); i++)
			waitpid(pids[i], NULL, 0);
		EXPECT_EQ(0, count_paths(LISTING "*"));
		wait_for_traces(before);
	}
}

TEST_HARNESS_MAIN
