; SPDX-License-Identifier: GPL-2.0-only
;
; A printer buffer. Bytes strobed into port A wait in a queue until the device
; on port B is ready for them. All of the work is done by interrupts: INTR A
; (RST 6.5) when a byte has come, INTR B (RST 5.5) when one can go.
;
; HL is where the next byte goes, DE the next to leave, and B their number.

COMMAND	EQU	20H
PORTA	EQU	21H
PORTB	EQU	22H
QUEUE	EQU	2000H
STACK	EQU	2100H

ROOM	EQU	16		; a power of two

	ORG	0
	LXI	SP,STACK
	LXI	H,QUEUE
	LXI	D,QUEUE
	MVI	B,0
	MVI	A,3AH		; ALT4, A in, B out, both interrupts on
	OUT	COMMAND
	JMP	SLEEP

	ORG	2CH		; RST 5.5
	JMP	SEND

	ORG	34H		; RST 6.5
	IN	PORTA
	MOV	M,A
	INR	B
	MOV	A,L
	CALL	ONWARD
	MOV	L,A
	RET

SEND:	LDAX	D
	OUT	PORTB
	DCR	B
	MOV	A,E
	CALL	ONWARD
	MOV	E,A
	RET

ONWARD:	INR	A
	ANI	ROOM - 1
	RET

; The handlers return with interrupts off, so B cannot change before the HLT.
SLEEP:	MOV	A,B
	ORA	A
	MVI	A,0DH		; empty: unmask only RST 6.5
	JZ	UNMASK
	MOV	A,B
	CPI	ROOM
	MVI	A,0EH		; full: only RST 5.5
	JZ	UNMASK
	MVI	A,0CH		; otherwise both
UNMASK:	SIM
	EI
	HLT
	JMP	SLEEP
