; SPDX-License-Identifier: GPL-2.0-only
;
; A new value on the 8155's port A every 40 clocks.

	ORG	0
	MVI	A,01H		; port A is an output
	OUT	20H
AGAIN:	INR	B		;  4 clocks
	MOV	A,B		;  4
	RRC			;  4
	XRA	B		;  4
	RLC			;  4
	OUT	21H		; 10
	JMP	AGAIN		; 10
