# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# Bash completion for mcs85ctl.

_mcs85ctl_chips()
{
	command ls /sys/class/mcs85 2>/dev/null
}

_mcs85ctl_pins()
{
	echo P{A,B,C} P{A,B}{0..7} PC{0..5} TIMER_{IN,OUT} RESET {INTR,BF,STB}_{A,B}
}

_mcs85ctl_options()
{
	case $1 in
	list | show) echo --json ;;
	create) echo --clock --gpio --rom ;;
	wire) echo --invert ;;
	load) echo --base --raw ;;
	dump) echo --format ;;
	watch) echo --count --timeout ;;
	trace) echo --vcd --duration --axis ;;
	esac
}

# _mcs85ctl_arguments COMMAND POSITION WORD: the choices, or FILE.
_mcs85ctl_arguments()
{
	local word

	case $1:$2 in
	list:* | sleep:* | help:* | create:1) ;;
	create:2) echo 8155 8156 8355 8755 ;;
	script:1 | load:2) echo FILE ;;
	wire:[12] | unwire:1)
		if [[ $3 == *.* ]]; then
			for word in $(_mcs85ctl_pins); do echo "${3%%.*}.$word"; done
		else
			for word in $(_mcs85ctl_chips); do echo "$word."; done
		fi
		;;
	trace:* | panel:* | *:1) _mcs85ctl_chips ;;
	in:2 | out:2) echo cmd status pa pb pc timer-lo timer-hi ddra ddrb ;;
	drive:2 | sense:2 | watch:*) _mcs85ctl_pins ;;
	clock:2) echo external ;;
	esac
}

_mcs85ctl()
{
	local word=${COMP_WORDS[COMP_CWORD]} command=${COMP_WORDS[1],,} choices position=1 i

	for ((i = 2; i < COMP_CWORD; i++)); do
		case ${COMP_WORDS[i]} in
		--json | --invert | --raw) ;;
		--*) i=$((i + 1)) ;;
		*) position=$((position + 1)) ;;
		esac
	done

	case $COMP_CWORD:${COMP_WORDS[COMP_CWORD - 1]}:$word in
	1:*)
		choices="list show create destroy out in poke peek drive sense clock tick reset
			wire unwire load dump watch trace panel script sleep help --help --version"
		;;
	*:--clock:*) choices=external ;;
	*:--gpio:*) choices="pins cpu both none" ;;
	*:--format:*) choices="bin ihex text" ;;
	*:--axis:*) choices="time clocks" ;;
	*:--rom:* | *:--vcd:*) choices=FILE ;;
	*:--base:* | *:--count:* | *:--timeout:* | *:--duration:*) choices= ;;
	*:*:-*) choices="$(_mcs85ctl_options "$command") --help" ;;
	*) choices=$(_mcs85ctl_arguments "$command" "$position" "$word") ;;
	esac

	if [[ $choices == FILE ]]; then
		compopt -o default
	else
		# Not "compgen -W": it would expand what the user has typed before a dot.
		for i in $choices; do
			[[ $i != "$word"* ]] || COMPREPLY+=("$i")
		done
		[[ ${COMPREPLY[0]-} != *. ]] || compopt -o nospace
	fi
}

complete -F _mcs85ctl mcs85ctl
