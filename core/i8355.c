// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "i8355.h"

/* A0 chooses the port, and A1 its DDR instead of its data. */
#define ADDRESS_PORT	1
#define ADDRESS_DDR	2

/* Power on, with the port pins high. */
void i8355_init(struct i8355 *chip)
{
	*chip = (struct i8355){ 0 };
	i8355_set_inputs(chip, I8355_PORT_PINS);
}

/* All pins become inputs. The latches stay. */
void i8355_reset(struct i8355 *chip)
{
	chip->pins.driven = 0;
}

uint8_t i8355_read(const struct i8355 *chip, unsigned int address)
{
	if (address & ADDRESS_DDR)
		return 0xff;
	return mcs85_from_port(address & ADDRESS_PORT, mcs85_pins_levels(&chip->pins));
}

/* Unlike the 8155's, a latch takes a write while its pin is an input. */
void i8355_write(struct i8355 *chip, unsigned int address, uint8_t value)
{
	uint32_t *reg = address & ADDRESS_DDR ? &chip->pins.driven : &chip->pins.outputs;
	unsigned int port = address & ADDRESS_PORT;

	if (!(chip->pins.inputs & I8355_RESET))
		*reg = mcs85_merge(*reg, mcs85_to_port(port, 0xff), mcs85_to_port(port, value));
}

/* Change any of the outside levels, in one step. */
void i8355_set_inputs(struct i8355 *chip, uint32_t inputs)
{
	chip->pins.inputs = inputs;
	chip->pins.plain = inputs & I8355_RESET ? 0 : I8355_PORT_PINS;
	if (inputs & I8355_RESET)
		i8355_reset(chip);
}
