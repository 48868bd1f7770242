; SPDX-License-Identifier: GPL-2.0-only
;
; Blink PA0 four times a second, for ever. The timer interrupts 200 times a
; second through RST 7.5, and the CPU sleeps in between.

COMMAND	EQU	20H
PORTA	EQU	21H
TIMERLO	EQU	24H
TIMERHI	EQU	25H
STACK	EQU	2100H

SQUARE	EQU	40H		; the timer's mode
TICKS	EQU	25		; between two changes of the pin

	ORG	0
	LXI	SP,STACK
	MVI	B,TICKS
	MVI	A,00H		; count 15360 (3C00H), 5 ms at 3.072 MHz
	OUT	TIMERLO
	MVI	A,SQUARE + 3CH
	OUT	TIMERHI
	MVI	A,0C1H		; start the timer; port A is an output
	OUT	COMMAND
	MVI	A,0BH		; unmask RST 7.5 only
	SIM
SLEEP:	EI
	HLT
	JMP	SLEEP

	ORG	3CH		; RST 7.5
	DCR	B
	RNZ
	MVI	B,TICKS
	IN	PORTA
	XRI	01H
	OUT	PORTA
	RET
