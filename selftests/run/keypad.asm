; SPDX-License-Identifier: GPL-2.0-only
;
; For board sdk85. Shows "-_80 85", then each key's code in the data field. The
; VECT INTR key puts a dot in the first digit. Each code is also added to a log
; at 2001H, whose length is at 2000H.

DATA	EQU	1800H
CONTROL	EQU	1900H
LOG	EQU	2000H

	ORG	0
	LXI	SP,2100H
	LXI	H,CONTROL
	MVI	M,00H		; mode
	MVI	M,0CCH		; all dark
	MVI	M,90H		; from digit 0
	JMP	HELLO

	ORG	2CH		; RST 5.5
	JMP	KEY

	ORG	3CH		; RST 7.5
	MVI	A,90H
	STA	CONTROL
	MVI	A,0F3H		; a dash and a dot
	STA	DATA
	RET

HELLO:	LXI	H,DATA
	MVI	M,0FBH
	MVI	M,0FFH
	MVI	A,80H
	CALL	SHOW
	MVI	A,85H
	CALL	SHOW
	MVI	A,0AH		; unmask RST 5.5 and 7.5
	SIM
SLEEP:	EI
	HLT
	JMP	SLEEP

KEY:	LXI	H,CONTROL
	MVI	M,94H		; from digit 4
	MVI	M,40H		; read the key queue
	LDA	DATA
	LXI	H,LOG
	INR	M
	MOV	L,M
	MOV	M,A

; Write A as two digits.
SHOW:	PUSH	PSW
	RRC
	RRC
	RRC
	RRC
	CALL	DIGIT
	POP	PSW
DIGIT:	ANI	0FH
	MOV	E,A
	MVI	D,0
	LXI	H,SHAPES
	DAD	D
	MOV	A,M
	STA	DATA
	RET

; Bits 7 to 0 are d c b a dot g f e, and 0 is lit.
SHAPES:	DB	0CH,9FH,4AH,0BH,99H,29H,28H,8FH
	DB	08H,89H,88H,38H,6CH,1AH,68H,0E8H
