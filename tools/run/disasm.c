// SPDX-License-Identifier: GPL-2.0-only
#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "tools/lib/util.h"
#include "tools/run/disasm.h"

/*
 * An opcode has a form if its bits under @mask are @bits. In @text, small
 * letters stand for the opcode's other fields, and for its operand:
 *
 *	r  the register in bits 5-3	s  the register in bits 2-0
 *	p  the pair in bits 5-4		q  the same, with PSW in place of SP
 *	c  the condition in bits 5-3	n  the number in bits 5-3
 *	a  the operation in bits 5-3	i  the same, with an immediate operand
 *	b  the next byte		w  the next word
 */
struct form {
	uint8_t mask;
	uint8_t bits;
	const char *text;
};

/* The first that fits counts. */
static const struct form forms[] = {
	{ 0xff, 0x00, "NOP" },		{ 0xff, 0x76, "HLT" },
	{ 0xff, 0x20, "RIM" },		{ 0xff, 0x30, "SIM" },
	{ 0xff, 0xf3, "DI" },		{ 0xff, 0xfb, "EI" },
	{ 0xff, 0xdb, "IN b" },		{ 0xff, 0xd3, "OUT b" },
	{ 0xff, 0x07, "RLC" },		{ 0xff, 0x0f, "RRC" },
	{ 0xff, 0x17, "RAL" },		{ 0xff, 0x1f, "RAR" },
	{ 0xff, 0x27, "DAA" },		{ 0xff, 0x2f, "CMA" },
	{ 0xff, 0x37, "STC" },		{ 0xff, 0x3f, "CMC" },
	{ 0xff, 0x22, "SHLD w" },	{ 0xff, 0x2a, "LHLD w" },
	{ 0xff, 0x32, "STA w" },	{ 0xff, 0x3a, "LDA w" },
	{ 0xff, 0xe3, "XTHL" },		{ 0xff, 0xeb, "XCHG" },
	{ 0xff, 0xe9, "PCHL" },		{ 0xff, 0xf9, "SPHL" },
	{ 0xff, 0xc3, "JMP w" },	{ 0xc7, 0xc2, "Jc w" },
	{ 0xff, 0xcd, "CALL w" },	{ 0xc7, 0xc4, "Cc w" },
	{ 0xff, 0xc9, "RET" },		{ 0xc7, 0xc0, "Rc" },
	{ 0xef, 0x02, "STAX p" },	{ 0xef, 0x0a, "LDAX p" },
	{ 0xcf, 0x01, "LXI p,w" },	{ 0xcf, 0x09, "DAD p" },
	{ 0xcf, 0x03, "INX p" },	{ 0xcf, 0x0b, "DCX p" },
	{ 0xcf, 0xc5, "PUSH q" },	{ 0xcf, 0xc1, "POP q" },
	{ 0xc7, 0x04, "INR r" },	{ 0xc7, 0x05, "DCR r" },
	{ 0xc7, 0x06, "MVI r,b" },	{ 0xc0, 0x40, "MOV r,s" },
	{ 0xc0, 0x80, "a s" },		{ 0xc7, 0xc6, "i b" },
	{ 0xc7, 0xc7, "RST n" },
};

static const struct {
	const char *name;
	const char *operand;
} undocumented_forms[256] = {
	[0x08] = { "DSUB", "" },	[0x10] = { "ARHL", "" },
	[0x18] = { "RDEL", "" },	[0xcb] = { "RSTV", "" },
	[0x28] = { "LDHI", " b" },	[0x38] = { "LDSI", " b" },
	[0xd9] = { "SHLX", "" },	[0xed] = { "LHLX", "" },
	[0xdd] = { "JNK", " w" },	[0xfd] = { "JK", " w" },
};

const char *undocumented_name(uint8_t op)
{
	return undocumented_forms[op].name;
}

static void append(struct instruction *instruction, const char *text)
{
	size_t len = strlen(instruction->text);

	snprintf(instruction->text + len, sizeof(instruction->text) - len, "%s", text);
}

/* Intel's assemblers tell a number from a name by its first character. */
static void append_number(struct instruction *instruction, int digits, uint16_t value)
{
	char text[sizeof("0FFFFH")];

	snprintf(text, sizeof(text), "0%0*XH", digits, value);
	append(instruction, isdigit(text[1]) ? text + 1 : text);
}

/* What a small letter of a form stands for in @op; NULL for any other character. */
static const char *field(char letter, uint8_t op)
{
	static const char *const registers[] = { "B", "C", "D", "E", "H", "L", "M", "A" };
	static const char *const conditions[] = { "NZ", "Z", "NC", "C", "PO", "PE", "P", "M" };
	static const char *const numbers[] = { "0", "1", "2", "3", "4", "5", "6", "7" };
	static const char *const pairs[][2] = {
		{ "B", "B" }, { "D", "D" }, { "H", "H" }, { "SP", "PSW" },
	};
	static const char *const operations[][2] = {
		{ "ADD", "ADI" }, { "ADC", "ACI" }, { "SUB", "SUI" }, { "SBB", "SBI" },
		{ "ANA", "ANI" }, { "XRA", "XRI" }, { "ORA", "ORI" }, { "CMP", "CPI" },
	};

	switch (letter) {
	case 'r':
		return registers[op >> 3 & 7];
	case 's':
		return registers[op & 7];
	case 'p':
	case 'q':
		return pairs[op >> 4 & 3][letter == 'q'];
	case 'c':
		return conditions[op >> 3 & 7];
	case 'n':
		return numbers[op >> 3 & 7];
	case 'a':
	case 'i':
		return operations[op >> 3 & 7][letter == 'i'];
	default:
		return NULL;
	}
}

static void expand(struct instruction *instruction, const char *form)
{
	const uint8_t *bytes = instruction->bytes;

	for (; *form; form++) {
		char itself[] = { *form, '\0' };

		if (*form == 'b') {
			append_number(instruction, 2, bytes[1]);
			instruction->size = 2;
		} else if (*form == 'w') {
			append_number(instruction, 4, bytes[2] << 8 | bytes[1]);
			instruction->size = 3;
		} else {
			append(instruction, field(*form, bytes[0]) ?: itself);
		}
	}
}

void disassemble(struct instruction *instruction, bool undocumented)
{
	uint8_t op = instruction->bytes[0];

	instruction->size = 1;
	instruction->text[0] = '\0';
	for (size_t i = 0; i < ARRAY_SIZE(forms); i++) {
		if ((op & forms[i].mask) == forms[i].bits) {
			expand(instruction, forms[i].text);
			return;
		}
	}

	if (undocumented) {
		append(instruction, undocumented_forms[op].name);
		expand(instruction, undocumented_forms[op].operand);
	} else {
		append(instruction, "DB ");
		append_number(instruction, 2, op);
	}
}
