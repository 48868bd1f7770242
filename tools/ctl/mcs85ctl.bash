# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# Bash completion for mcs85ctl.

_mcs85ctl_chips()
{
	command ls /sys/class/mcs85 2>/dev/null
}

_mcs85ctl_line_names()
{
	command cat "/sys/class/mcs85/$1/line_names" 2>/dev/null || :
}

# _mcs85ctl_pins CHIP: with those names of its lines that a shell takes as they are.
_mcs85ctl_pins()
{
	if grep -qsx header "/sys/class/mcs85/$1/type"; then
		echo P{0..30}
	else
		echo P{A,B,C} P{A,B}{0..7} PC{0..5} TIMER_{IN,OUT} RESET {INTR,BF,STB}_{A,B}
	fi
	_mcs85ctl_line_names "$1" | sed -n 's|^[0-9]*=\([[:alnum:]_][[:alnum:]_.+/-]*\)$|\1|p'
}

_mcs85ctl_options()
{
	case $1 in
	list | show) echo --json ;;
	create) echo --clock --gpio --rom --raw --hex --decimal --label --lines --line-prefix --line --hog --revert-outputs ;;
	up | down) echo --prefix ;;
	wire) echo --invert ;;
	bind) echo --shared ;;
	net) echo --pull ;;
	play) echo --map --axis --tick --speed --repeat --timescale ;;
	answer) echo --repeat --timeout ;;
	load) echo --base --offset --raw --hex --decimal ;;
	dump) echo --format ;;
	script) echo --local ;;
	watch) echo --initial --count --timeout ;;
	trace) echo --vcd --duration --axis ;;
	save) echo --output ;;
	panel) echo --seg7 ;;
	esac
}

# _mcs85ctl_arguments COMMAND POSITION WORD FIRST-ARGUMENT: the choices, or FILE.
_mcs85ctl_arguments()
{
	local word

	case $1:$2 in
	list:* | sleep:* | help:* | create:1) ;;
	bind:2)
		echo gpio-{leds,keys,keys-polled,matrix-keypad} rotary-encoder {pps,i2c,spi,w1}-gpio dht11 \
			devantech,srf04 avia,hx711
		;;
	bind:*) ;;
	unbind:*) command ls /sys/class/mcs85-device 2>/dev/null ;;
	create:2) echo 8155 8156 8355 8755 header ;;
	script:1 | up:1 | down:1 | load:2 | play:2 | answer:2) echo FILE ;;
	wire:[12] | unwire:1 | net:* | unnet:*)
		if [[ $3 == *.* ]]; then
			for word in $(_mcs85ctl_pins "${3%%.*}"); do echo "${3%%.*}.$word"; done
		else
			for word in $(_mcs85ctl_chips); do echo "$word."; done
		fi
		;;
	destroy:* | save:* | trace:* | panel:* | *:1) _mcs85ctl_chips ;;
	in:2 | out:2) echo cmd status pa pb pc timer-lo timer-hi ddra ddrb ;;
	drive:2 | pull:2 | sense:2 | watch:*) _mcs85ctl_pins "$4" ;;
	pull:3) echo up down ;;
	clock:2) echo external ;;
	esac
}

_mcs85ctl()
{
	local word=${COMP_WORDS[COMP_CWORD]} command=${COMP_WORDS[1],,} choices position=1 first i

	for ((i = 2; i < COMP_CWORD; i++)); do
		case ${COMP_WORDS[i]} in
		--json | --hex | --decimal | --initial | --invert | --local | --raw | --revert-outputs | --shared | --tick) ;;
		# Bash makes a word of each '=' and ':', as in --hog PA0=low:fan.
		--* | [=:]) [[ ${COMP_WORDS[i + 1]} == = ]] || i=$((i + 1)) ;;
		*) first=${first:-${COMP_WORDS[i]}} position=$((position + 1)) ;;
		esac
	done

	case $COMP_CWORD:${COMP_WORDS[COMP_CWORD - 1]}:$word in
	1:*)
		choices="create destroy up down out in poke peek load drive pull sense play answer clock tick
			sleep reset wire unwire net unnet bind unbind list show dump save watch trace panel
			script help --help --version"
		;;
	*:--clock:*) choices=external ;;
	*:--gpio:*) choices="pins cpu both none" ;;
	*:--format:*) choices="bin ihex text" ;;
	*:--axis:*) choices="time clocks" ;;
	*:--pull:*) choices="up down" ;;
	*:--seg7:*) choices="PA PB PA,PB PB,PA" ;;
	*:--rom:* | *:--vcd:* | *:--output:*) choices=FILE ;;
	*:--line:* | *:--hog:*) choices=$(printf '%s= ' P{A,B}{0..7} PC{0..5} TIMER_{IN,OUT} RESET) ;;
	*:--label:* | *:--lines:* | *:--line-prefix:* | *:--prefix:* | *:--map:* | *:--speed:* | *:--repeat:*) choices= ;;
	*:--timescale:* | *:--base:* | *:--offset:* | *:--count:* | *:--timeout:* | *:--duration:*) choices= ;;
	*:*:-*) choices="$(_mcs85ctl_options "$command") --help" ;;
	*) choices=$(_mcs85ctl_arguments "$command" "$position" "$word" "${first-}") ;;
	esac

	if [[ $choices == FILE ]]; then
		compopt -o default
	else
		# Not "compgen -W": it would expand what the user has typed before a dot.
		for i in $choices; do
			[[ $i != "$word"* ]] || COMPREPLY+=("$i")
		done
		[[ ${COMPREPLY[0]-} != *[.=] ]] || compopt -o nospace
	fi
}

complete -F _mcs85ctl mcs85ctl
