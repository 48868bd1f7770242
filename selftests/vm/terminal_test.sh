#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# mcs85-vm on a terminal, which tmux provides.
# shellcheck disable=SC2016 # other shells expand these commands

# shellcheck source=selftests/vm/lib.sh
. "$(dirname "$0")/lib.sh"

terminal()
{
	tmux -S "$PWD/socket" -f /dev/null "$@"
}

teardown()
{
	terminal capture-pane -p
	terminal kill-server
}

shows()
{
	terminal capture-pane -p | grep -Eq -- "$1"
}

enter()
{
	terminal send-keys "$1" Enter
}

size_is()
{
	enter 'stty size'
	shows "^$1$"
}

size_type_and_ctrl_c_reach_the_shell()
{
	terminal new-session -d -x 100 -y 40 env TERM=xterm-256color sh -c \
		'before=$(stty -g); "$0"; echo "status $?"
		 [ "$(stty -g)" = "$before" ] && echo restored; sleep 600' "$ROOT/tools/mcs85-vm"
	wait_for shows '#'
	enter 'echo $(tty) $TERM $(stty size)'
	wait_for shows '^/dev/pts/0 xterm-256color 40 100$'
	terminal resize-window -x 90 -y 30
	wait_for size_is '30 90'

	enter 'sh -c "echo asleep; exec sleep 600"'
	wait_for shows '^asleep$'
	terminal send-keys C-c
	wait_for shows '\^C'
	enter exit
	wait_for shows '^status 130$'
	wait_for shows '^restored$'
}

"$ROOT/scripts/deps" test || exit
tap_run size_type_and_ctrl_c_reach_the_shell
