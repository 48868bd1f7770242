; SPDX-License-Identifier: GPL-2.0-only
;
; Send "HELLO" to a printer on port B. BF B is high from each write until the
; printer has taken the byte, so the program waits for it to fall.

COMMAND	EQU	20H
STATUS	EQU	20H
PORTB	EQU	22H

FULL	EQU	10H		; BF B in the status

	ORG	0
	MVI	A,0AH		; ALT4, B out
	OUT	COMMAND
	LXI	H,TEXT

NEXT:	IN	STATUS
	ANI	FULL
	JNZ	NEXT
	MOV	A,M
	ORA	A
	JZ	DONE
	OUT	PORTB
	INX	H
	JMP	NEXT
DONE:	HLT

TEXT:	DB	"HELLO",0
