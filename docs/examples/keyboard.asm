; SPDX-License-Identifier: GPL-2.0-only
;
; Take keys from a keyboard that strobes them into port A. Show the last one on
; port B, and how many have come on PC3-PC5. The CPU sleeps until INTR A, which
; is its RST 6.5, says that a key is waiting.

COMMAND	EQU	20H
PORTA	EQU	21H
PORTB	EQU	22H
PORTC	EQU	23H
STACK	EQU	2100H

ONE	EQU	08H		; PC3 is the count's lowest bit

	ORG	0
	LXI	SP,STACK
	MVI	B,0
	MVI	A,16H		; ALT3, A in with its interrupt on, B out
	OUT	COMMAND
	MVI	A,0DH		; unmask only RST 6.5
	SIM
SLEEP:	EI
	HLT
	JMP	SLEEP

	ORG	34H		; RST 6.5
	IN	PORTA		; this clears BF A and INTR A
	OUT	PORTB
	MOV	A,B
	ADI	ONE
	MOV	B,A
	OUT	PORTC
	RET
