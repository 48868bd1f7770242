# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# The kernel's drivers that "mcs85ctl bind" is tested with, which few packaged kernels have all of.

# Where each module comes from: a directory of drivers/, and then the names of its C files.
declare -A STOCK_SOURCES=(
	[counter]="counter/counter-core counter-sysfs counter-chrdev"
	[dht11]=iio/humidity/dht11
	[gpio_keys]=input/keyboard/gpio_keys
	[gpio_keys_polled]=input/keyboard/gpio_keys_polled
	[hx711]=iio/adc/hx711
	[i2c-algo-bit]=i2c/algos/i2c-algo-bit
	[i2c-gpio]=i2c/busses/i2c-gpio
	[interrupt-cnt]=counter/interrupt-cnt
	[leds-gpio]=leds/leds-gpio
	[matrix-keymap]=input/matrix-keymap
	[matrix_keypad]=input/keyboard/matrix_keypad
	[pps-gpio]=pps/clients/pps-gpio
	[pps_core]="pps/pps kapi sysfs"
	[rotary_encoder]=input/misc/rotary_encoder
	[spi-bitbang]=spi/spi-bitbang
	[spi-gpio]=spi/spi-gpio
	[srf04]=iio/proximity/srf04
	[w1-gpio]=w1/masters/w1-gpio
	[w1_therm]=w1/slaves/w1_therm
	[wire]="w1/w1 w1_int w1_family w1_netlink w1_io"
)

# The module that one needs, if the kernel may lack that too.
declare -A STOCK_NEEDS=(
	[i2c-gpio]=i2c-algo-bit [interrupt-cnt]=counter [matrix_keypad]=matrix-keymap
	[pps-gpio]=pps_core [spi-gpio]=spi-bitbang [w1-gpio]=wire [w1_therm]=wire
)

# stock_module NAME: print the module of that name or device-tree binding, if it is one of these.
stock_module()
{
	local module

	case $1 in
	gpio-leds)		echo leds-gpio ;;
	gpio-matrix-keypad)	echo matrix_keypad ;;
	interrupt-counter)	echo interrupt-cnt ;;
	avia,hx711 | devantech,srf04)
				echo "${1#*,}" ;;
	atmel,24c*)		echo at24 ;;
	spidev)			echo spidev ;;
	*)
		for module in "${!STOCK_SOURCES[@]}"; do
			[[ ${module//_/-} != "${1//_/-}" ]] || echo "$module"
		done
		;;
	esac
}

# modules_of_board FILE: print the modules that its "bind" lines need, as far as they are known.
modules_of_board()
{
	# A comment begins at the first # outside quotes.
	local word before_comment="^(([^\"'#]|\"[^\"]*\"|'[^']*')*)#.*"

	while read -r word; do
		stock_module "$word"
	done < <(tr -d '\0' <"$1" | LC_ALL=C sed -E "s/$before_comment/\1/; s/[\"']//g" |
		 LC_ALL=C sed -En 's/^[^[:alnum:]]*bind[[:space:]]//Ip' |
		 LC_ALL=C sed 's|[^[:space:]]*/compatible=||g' | tr -s '[:space:]' '\n')
}

kernel_has()
{
	grep -Eq "/${1//[-_]/[-_]}\.ko(\.[a-z]+)?$" <<<"$KERNEL_MODULES
$KERNEL_BUILTIN"
}

# lacking_modules NAME...: print those that the kernel lacks and that can be built, each after
# what it needs.
lacking_modules()
{
	local name module

	for name; do
		[[ ${STOCK_SOURCES[$name]-} ]] || continue
		for module in ${STOCK_NEEDS[$name]-} "$name"; do
			kernel_has "$module" || echo "$module"
		done
	done | awk '!seen[$0]++'
}
