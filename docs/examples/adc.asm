; SPDX-License-Identifier: GPL-2.0-only
;
; Take one reading from an A/D converter, and time it. A pulse on PC3 starts the
; converter, which strobes its result into port A. The result goes to the LEDs
; on port B, and the stopped counter to 2000H.

COMMAND	EQU	20H
STATUS	EQU	20H
PORTA	EQU	21H
PORTB	EQU	22H
PORTC	EQU	23H
TIMERLO	EQU	24H
TIMERHI	EQU	25H
COUNTER	EQU	2000H

PORTS	EQU	06H		; A is a strobed input; B and PC3-PC5 are outputs
START	EQU	0C0H
STOP	EQU	40H
FULL	EQU	02H		; BF A in the status

	ORG	0
	MVI	A,PORTS
	OUT	COMMAND
	MVI	A,0FEH		; count 3FFEH, the longest even one
	OUT	TIMERLO
	MVI	A,3FH
	OUT	TIMERHI

	MVI	A,08H
	OUT	PORTC
	MVI	A,PORTS + START
	OUT	COMMAND
	XRA	A		; the conversion starts as PC3 falls
	OUT	PORTC

BUSY:	IN	STATUS
	ANI	FULL
	JZ	BUSY
	MVI	A,PORTS + STOP
	OUT	COMMAND

	IN	PORTA
	OUT	PORTB
	IN	TIMERLO
	MOV	L,A
	IN	TIMERHI
	ANI	3FH		; drop the mode
	MOV	H,A
	SHLD	COUNTER
	HLT
