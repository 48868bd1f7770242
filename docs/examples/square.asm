; SPDX-License-Identifier: GPL-2.0-only
;
; A square wave on TIMER OUT, high and low for about 100 microseconds each:
; 606 clocks of 330 ns. Once it has started, the timer needs no CPU.

COMMAND	EQU	20H
TIMERLO	EQU	24H
TIMERHI	EQU	25H

SQUARE	EQU	40H		; the timer's mode

	ORG	0
	MVI	A,5EH		; count 606 (25EH)
	OUT	TIMERLO
	MVI	A,SQUARE + 02H
	OUT	TIMERHI
	MVI	A,0C0H		; start the timer
	OUT	COMMAND
	HLT
