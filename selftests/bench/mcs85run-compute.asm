; SPDX-License-Identifier: GPL-2.0-only
;
; The CRC-16 of the ROM, over and over: loads, shifts, branches and calls.

STACK	EQU	2100H

	ORG	0
	LXI	SP,STACK
AGAIN:	LXI	H,0FFFFH
	LXI	D,0
MORE:	LDAX	D
	CALL	CRC
	INX	D
	MOV	A,D
	CPI	08H
	JNZ	MORE
	SHLD	2000H
	JMP	AGAIN

; Add the byte in A to the CRC in HL; the polynomial is 1021H.
CRC:	XRA	H
	MOV	H,A
	MVI	B,8
SHIFT:	DAD	H
	JNC	ZERO
	MOV	A,H
	XRI	10H
	MOV	H,A
	MOV	A,L
	XRI	21H
	MOV	L,A
ZERO:	DCR	B
	JNZ	SHIFT
	RET
