; SPDX-License-Identifier: GPL-2.0-only
;
; For --tty. Prints ">", then answers each character with the next in ASCII,
; until a carriage return. It is half duplex: while it prints, it hears nothing.

HALF	EQU	580		; rounds of 24 clocks: half a bit at 110 baud

	ORG	0
	LXI	SP,2100H
	MVI	C,'>'
AGAIN:	CALL	PRINT
	CALL	HEAR
	MOV	A,C
	INR	C
	CPI	0DH
	JNZ	AGAIN
	HLT

; Read a character into C.
HEAR:	RIM
	RAL
	JC	HEAR
	CALL	HALFBIT
	MVI	B,8
HEAR1:	CALL	ONEBIT
	RIM
	RAL
	MOV	A,C
	RAR
	MOV	C,A
	DCR	B
	JNZ	HEAR1
	JMP	ONEBIT

; Print C: a start bit, seven bits and two stop bits, all inverted.
PRINT:	MVI	B,10
	MOV	A,C
	ORI	80H		; clears the carry, which goes first
	MOV	C,A
PRINT1:	CMC
	MVI	A,80H
	RAR
	SIM
	CALL	ONEBIT
	STC
	MOV	A,C
	RAR
	MOV	C,A
	DCR	B
	JNZ	PRINT1
	RET

ONEBIT:	CALL	HALFBIT
HALFBIT: LXI	D,HALF
DELAY:	DCX	D
	MOV	A,D
	ORA	E
	JNZ	DELAY
	RET
