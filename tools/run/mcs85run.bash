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
	--8355 | --8355[b-e])
		words='none chip= mem= io= mmio= wait=' ;;
	--8155 | --8155b)
		words='none chip= mem= io= mmio= timer=' ;;
	--serial)
		words='baud= bits= sod= sid=' ;;
	baud | *,baud)
		words='110 300 1200 2400 4800 9600 19200' ;;
	bits | *,bits)
		words='7 8' ;;
	s[io]d | *,s[io]d)
		words='normal inverted' ;;
	--until)
		words=hlt ;;
	--axis)
		words='clocks time' ;;
	wait | *,wait)
		words='0 1' ;;
	mem | *,mem | io | *,io)
		words=none ;;
	--irq)
		words='trap= rst7.5= rst6.5= rst5.5=' ;;
	--keys)
		words='EXEC NEXT GO SUBST EXAM STEP RESET VECT' ;;
	--clocks | --start | --ram | --rom | --dump | --map | --timescale | --clock-hz | mmio | *,mmio)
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
		words='--board --local --speed --clocks --start --keys --tty --serial --stats
			--undocumented --no-warnings --debug --trace --until --report --dump --vcd
			--answer --raw --hex --decimal --timescale
			--play --map --axis --8355 --8155 --8355b --8155b --8355c --8355d --8355e
			--ram --rom --irq --clock-hz --help --version' ;;
	esac

	mapfile -t COMPREPLY < <(compgen -W "$words" -- "$cur")
	if [[ ${COMPREPLY[0]-} == *= ]]; then
		compopt -o nospace 2>/dev/null
	fi
}

complete -F _mcs85run mcs85run
