# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# Bash completion for mcs85run.

_mcs85run()
{
	local cur=${COMP_WORDS[COMP_CWORD]} at=$((COMP_CWORD - 1)) words chip

	# Bash makes a word of each "=": step back to the key before it.
	if [[ $cur == = ]]; then
		cur=
	elif [[ ${COMP_WORDS[at]} == = ]]; then
		at=$((at - 1))
	fi

	case ${COMP_WORDS[at]} in
	--board)
		words='min sdk85' ;;
	--speed)
		words='real max' ;;
	--8355 | --8355b)
		words='none chip= mem= io=' ;;
	--8155 | --8155b)
		words='none chip= mem= io= timer=' ;;
	--irq)
		words='trap= rst7.5= rst6.5= rst5.5=' ;;
	--keys)
		words='EXEC NEXT GO SUBST EXAM STEP RESET VECT' ;;
	--clocks | --start | --ram | --clock-hz | mem | *,mem | io | *,io)
		words= ;;
	timer | *,timer)
		words='cpu own' ;;
	chip | *,chip)
		for chip in /dev/mcs85/*; do
			[[ -c $chip && ! -L $chip ]] && words+=" ${chip##*/}"
		done ;;
	trap | rst[567].5)
		words="none TIMER_OUT $(echo {INTR,BF}_{A,B} P{A,B}{0..7} PC{0..5})" ;;
	*)
		if [[ $cur != -* ]]; then
			compopt -o default 2>/dev/null
			COMPREPLY=()
			return
		fi
		words='--board --speed --clocks --start --keys --tty --stats --8355 --8155
			--8355b --8155b --ram --irq --clock-hz --help --version' ;;
	esac

	mapfile -t COMPREPLY < <(compgen -W "$words" -- "$cur")
	if [[ ${COMPREPLY[0]-} == *= ]]; then
		compopt -o nospace 2>/dev/null
	fi
}

complete -F _mcs85run mcs85run
