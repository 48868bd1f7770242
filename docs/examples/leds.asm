; SPDX-License-Identifier: GPL-2.0-only
;
; Show the byte at 2000H on two seven-segment digits: its high half on port A,
; its low half on port B. Bits 0 to 6 light segments a to g.

COMMAND	EQU	20H
PORTA	EQU	21H
PORTB	EQU	22H
VALUE	EQU	2000H
STACK	EQU	2100H

	ORG	0
	LXI	SP,STACK
	MVI	A,03H		; ports A and B are outputs
	OUT	COMMAND
	LDA	VALUE
	RRC
	RRC
	RRC
	RRC
	CALL	DIGIT
	OUT	PORTA
	LDA	VALUE
	CALL	DIGIT
	OUT	PORTB
	HLT

; Turn the low half of A into its segments.
DIGIT:	ANI	0FH
	MOV	E,A
	MVI	D,0
	LXI	H,SHAPES
	DAD	D
	MOV	A,M
	RET

SHAPES:	DB	3FH,06H,5BH,4FH,66H,6DH,7DH,07H
	DB	7FH,6FH,77H,7CH,39H,5EH,79H,71H
