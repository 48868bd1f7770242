// SPDX-License-Identifier: GPL-2.0-only
/* The image reader. srec_cat checks the same formats in ctl_outputs_test.sh. */
#include <kselftest_harness.h>

#include "tools/lib/formats/image.h"

/* 11 22 at address 0, and 33 at address 3 */
#define HEX_1	":020000001122CB"
#define HEX_2	":0100030033C9"
#define HEX_END	":00000001FF"
#define S_1	"S10500001122C7"
#define S_2	"S104000333C5"
#define S_END	"S9030000FC"

#define TEXT(literal)	{ literal, sizeof(literal) - 1 }

struct text {
	const char *content;
	size_t size;
};

struct sample {
	const char *about;
	struct text text;
};

static struct image image;

static int parse(const char *content, size_t size)
{
	return image_parse(&image, "f", content, size, IMAGE_AUTO);
}

static int parse_string(const char *text)
{
	return parse(text, strlen(text));
}

static bool is_the_sample(void)
{
	return image.format != IMAGE_RAW && image.first == 0 && image.last == 3 &&
	       !image_has(&image, 2) && !memcmp(image.data, "\x11\x22", 2) && image.data[3] == 0x33;
}

TEST(text_images_load_as_people_save_them)
{
	static const struct sample samples[] = {
		{ "plain", TEXT(HEX_1 "\n" HEX_2 "\n" HEX_END "\n") },
		{ "CP/M", TEXT(HEX_1 "\r\n" HEX_2 "\r\n:0000000000\r\n\x1a\x1a" HEX_1 "\xe5") },
		{ "old Mac", TEXT(HEX_1 "\r" HEX_2 "\r" HEX_END) },
		{ "mark, blanks", TEXT("\xef\xbb\xbf\n\t" HEX_1 " \t\n\n " HEX_2 "\n" HEX_END) },
		{ "lower case", TEXT(":020000001122cb\n:0100030033c9\n:00000001ff") },
		{ "one line", TEXT(HEX_1 HEX_2 HEX_END) },
		{ "out of order, twice", TEXT(HEX_2 "\n" HEX_1 "\n" HEX_2 "\n" HEX_END) },
		{ "title", TEXT("Monitor: v1\n" HEX_1 " ; code\n# data\n" HEX_2 "\n" HEX_END) },
		{ "symbols", TEXT(HEX_1 "\n" HEX_2 "\n" HEX_END "\n0003 TABLE\n$\n") },
		{ "paper tape", TEXT("\0\0\0" HEX_1 "\r\n\0\0" HEX_2 "\r\n" HEX_END "\0\0") },
		{ "empty record within", TEXT(HEX_1 "\n:0000000000\n" HEX_2 "\n" HEX_END) },
		{ "extended, start", TEXT(":020000040000FA\n" HEX_1 "\n:020000020000FC\n" HEX_2
					  "\n:0400000300000000F9\n" HEX_END) },
		{ "S1", TEXT("S0030000FC\n" S_1 "\n" S_2 "\n" S_END "\n") },
		{ "count as the end", TEXT(S_1 "\n" S_2 "\nS5030002FA\n") },
		{ "S2, S3", TEXT("S2060000001122C6\ns3060000000333c3\nS70500000000FA\n") },
	};

	for (size_t i = 0; i < ARRAY_SIZE(samples); i++) {
		const struct text *text = &samples[i].text;

		EXPECT_TRUE(!parse(text->content, text->size) && is_the_sample())
			TH_LOG("%s: %s", samples[i].about, mcs85_error());
	}
}

TEST(utf16_and_parity_bits_are_seen_through)
{
	static const char text[] = HEX_1 "\r\n" HEX_2 "\r\n" HEX_END "\r\n";
	char saved[2 * sizeof(text)];

	for (int low = 0; low < 2; low++) {
		memset(saved, 0, sizeof(saved));
		memcpy(saved, low ? "\xfe\xff" : "\xff\xfe", 2);
		for (size_t i = 0; text[i]; i++)
			saved[2 + 2 * i + low] = text[i];
		EXPECT_TRUE(!parse(saved, sizeof(saved)) && is_the_sample());
		EXPECT_TRUE(parse(saved + 2, sizeof(saved) - 2) &&
			    strstr(mcs85_error(), "UTF-16 needs a byte order mark"));
		EXPECT_TRUE(parse(saved, sizeof(saved) - 1) && strstr(mcs85_error(), "cut short"));
	}

	for (size_t i = 0; text[i]; i++)
		saved[i] = text[i] | __builtin_parity(text[i]) << 7;
	EXPECT_TRUE(!parse(saved, strlen(text)) && is_the_sample());
}

TEST(refusals_name_the_file_the_line_and_the_cause)
{
	static const struct sample samples[] = {
		{ "f: line 2: wrong checksum: it is C8, but the record needs C9",
		  TEXT(HEX_1 "\r\n:0100030033C8\r\n" HEX_END) },
		{ "f: line 2: the record is cut short", TEXT(HEX_1 "\n:01000300") },
		{ "f: line 1: the record is cut short", TEXT(":0200") },
		{ "f: line 2: the file is cut short", TEXT(HEX_1 "\n" HEX_2 "\n") },
		{ "f: line 1: the record is too long", TEXT(HEX_1 "00\n" HEX_END) },
		{ "f: line 1: 'O' is not a hex", TEXT(":O20000001122CB\n" HEX_END) },
		{ "f: line 1: not an Intel HEX record", TEXT("020000001122CB\n" HEX_END) },
		{ "f: line 1: not an Intel HEX record", TEXT(";020000001122CB\n" HEX_END) },
		{ "f: line 2: not an Intel HEX record", TEXT(HEX_1 "\nlost\n" HEX_END) },
		{ "f: line 2: not an Intel HEX record", TEXT(HEX_1 "\n" S_2 "\n" HEX_END) },
		{ "f: line 2: not an Intel HEX record",
		  TEXT(HEX_1 "\n\0\0\0\0\0\0\0\0\0\0\0\0\0\n" HEX_END) },
		{ "f: line 2: records overlap: address 0x0001 is 33 here, but 22 on line 1",
		  TEXT(HEX_1 "\n:0100010033CB\n" HEX_END) },
		{ "f: line 3: data follows the end record on line 2",
		  TEXT(HEX_1 "\n" HEX_END "\n" HEX_2 "\n" HEX_END) },
		{ "f: line 3: address 0x0 is outside the 64 KiB from 0x10000",
		  TEXT(":020000040001F9\n" HEX_1 "\n:020000040000FA" HEX_1) },
		{ "f: line 1: address 0x10000 is outside", TEXT(":02FFFF001122CD\n" HEX_END) },
		{ "f: line 1: unknown record type 06", TEXT(":00000006FA\n" HEX_END) },
		{ "f: line 1: an extended address has 2 bytes", TEXT(":00000004FC\n" HEX_END) },
		{ "f: line 1: wrong checksum", TEXT("S10500001122C8\n" S_END) },
		{ "f: line 2: the file should have 2 data records", TEXT(S_1 "\nS5030002FA\n") },
		{ "f: line 1: the file is cut short", TEXT(S_1 "\n") },
		{ "f: line 2: the record is too short", TEXT(S_1 "\nS101FE\n" S_END) },
		{ "f: line 1: this is ambiguous", TEXT("020000001122CB\n00000001FF\n") },
		{ "f: line 1: this is text", TEXT("\tMVI A,3\n\tOUT 20H\n") },
		{ "f: line 1: this is text", TEXT("; \xd0\x9f\xd0\x97\xd0\xa3\n\tMVI A,3\n") },
		{ "f: this is a gzip file", TEXT("\x1f\x8b\x08\0\0") },
		{ "f: the file holds no data", TEXT(HEX_END) },
		{ "f: the file is empty", TEXT("") },
	};

	for (size_t i = 0; i < ARRAY_SIZE(samples); i++) {
		const struct sample *sample = &samples[i];

		EXPECT_EQ(-1, parse(sample->text.content, sample->text.size));
		EXPECT_EQ(0, strncmp(mcs85_error(), sample->about, strlen(sample->about)))
			TH_LOG("expected '%s', got '%s'", sample->about, mcs85_error());
	}
}

TEST(no_single_damaged_byte_loads_other_data)
{
	static const char *const texts[] = {
		HEX_1 "\n" HEX_2 "\n" HEX_END "\n", S_1 "\n" S_2 "\n" S_END "\n",
	};

	for (size_t t = 0; t < ARRAY_SIZE(texts); t++) {
		size_t size = strlen(texts[t]);
		char text[64];

		for (size_t at = 0; at < size; at++) {
			for (int bit = 0; bit < 8; bit++) {
				/* No checksum covers the digit after an S. */
				if (at && texts[t][at - 1] == 'S')
					continue;
				memcpy(text, texts[t], size);
				text[at] ^= BIT(bit);
				EXPECT_TRUE(parse(text, size) || is_the_sample())
					TH_LOG("text %zu, byte %zu, bit %d", t, at, bit);
			}
			EXPECT_TRUE(parse(texts[t], at) || is_the_sample())
				TH_LOG("text %zu, cut at %zu", t, at);
		}
	}
}

TEST(binary_that_resembles_text_stays_binary)
{
	static const struct sample samples[] = {
		{ "LDA 2000H", TEXT(":\x00\x20\x76") },
		{ "LDA 3030H", TEXT(":00\xd3\x21\x76") },
		{ "MOV D,E; LXI SP", TEXT("S1\x00\x21\x76") },
		{ "RST 7; CPI", TEXT("\xff\xfe\x01\x00") },
		{ "MVI A,0AH; OUT 21H; HLT", TEXT(">\n\xd3!v") },
		{ "MVI A,2AH; OUT 21H; HLT", TEXT(">*\xd3!v") },
		{ "a ROM that punches tapes",
		  TEXT("\xc3\x00\x01\xff\xff\xff\xff\xff\r\n" HEX_END "\r\n\xc9\x00\x00") },
	};

	for (size_t i = 0; i < ARRAY_SIZE(samples); i++) {
		const struct text *text = &samples[i].text;

		EXPECT_TRUE(!parse(text->content, text->size) && image.format == IMAGE_RAW &&
			    image.last + 1 == text->size &&
			    !memcmp(image.data, text->content, text->size))
			TH_LOG("%s: %s", samples[i].about, mcs85_error());
	}
}

TEST(text_is_never_loaded_as_its_bytes_unless_the_user_says_so)
{
	static const char *const texts[] = {
		"404: Not Found", "unsigned char rom[] = { 0x3e, 0x0g, 0xd3 };", "\tHLT", ">*v",
		"../build/rom.hex", "C:\\rom.hex\r\n", "8155 RAM test\n", "2026-12-25\n",
		"12:05:00", "ABCD", "\n", "\xef\xbb\xbf", "caf\xc3\xa9",
		"\xd0\x9f\xd0\x97\xd0\xa3", "Hello\x1a",
		"; d\351but\n\tMVI A,3\n", "<html><body>Sign in</body></html>",
		"\033[31merror:\033[0m no input files\n",
		"; \317\307\323 \346\350\342\350\352\340\n\tMVI A,3\n\tOUT 20H\n\tHLT\n",
	};

	for (size_t i = 0; i < ARRAY_SIZE(texts); i++) {
		size_t size = strlen(texts[i]);

		EXPECT_TRUE(parse_string(texts[i]) && strstr(mcs85_error(), "--raw"))
			TH_LOG("%s: %s", texts[i], mcs85_error());
		EXPECT_TRUE(!image_parse(&image, "f", texts[i], size, IMAGE_RAW) &&
			    image.last + 1 == size && !memcmp(image.data, texts[i], size));
	}
}

TEST(no_short_file_of_printable_characters_is_raw)
{
	for (int a = ' '; a <= '~'; a += 3) {
		for (int b = ' '; b <= '~'; b += 7) {
			const char text[] = { a, b, b, a, b, '\0' };

			for (size_t size = 2; size < sizeof(text); size += size)
				ASSERT_TRUE(parse(text, size) || image.format != IMAGE_RAW);
		}
	}
}

TEST(one_byte_is_raw_unless_it_is_white_space_or_may_begin_a_number_or_record)
{
	for (int byte = 1; byte < 0x100; byte++) {
		const char text[] = { byte };
		bool raw = !parse(text, 1) && image.format == IMAGE_RAW && image.data[0] == byte;

		ASSERT_EQ(!strchr("0123456789abcdefABCDEF:Ss \t\n\v\f\r", byte), raw);
	}
}

static bool holds(unsigned int first, const char *bytes, size_t count)
{
	return image.format >= IMAGE_HEX_TEXT && image.first == first &&
	       image.last == first + count - 1 && !memcmp(image.data + first, bytes, count);
}

/* ctl_images_test.sh has what programs write. */
TEST(hexadecimal_text_loads_as_people_type_it)
{
	static const char *const texts[] = {
		"3E 01 D3 20 76",
		"3e\n01\nd3\n20\n76\n",
		"\357\273\2773E\t01\r\nD3\302\24020 76\r\n\x1a",
		"3E,01,D3,20,76,\n,,\n",
		"```text\n3E 01 D3 20 76\n```\n",
		"sep=;\n3E;01;D3\n20;76;\n",
		"\"3E\",\"01\",\"D3\",\"20\",\"76\"",
		"3E 01 ; MVI A,1\nD3 20; add it\n76 # HLT",
		"3EH, 1, 0D3H, 20h, 76H",
		"$3E $01 $D3 $20 $76",
		"[0x3e, 0x1, 0XD3, 0x20, 0x76]",
		"'\\x3e\\x01\\xd3\\x20\\x76'",
		"#include <x.h>\nu8 a[5] =\n{ 0x3e, 1, /* 0x00,\n} */ 0xd3, 0x20, 0x76 };\nint n = 5;",
		"// code\n@2 d3 20 76\n@0\n3e /* mvi */ 1\n",
		"v2.0 raw\n# code\n3e 1*1 d3 0*ff 20 76\n",
		"v3.0 hex words addressed\n0: 3e 01 d3\n3: 20 76\n",
		"v3.0 hex bytes plain big-endian\n3e01d32076\n",
		"0000 3E\n0001 01\n0002 D3\n0003 20\n0004 76\n",
		"0000H: 3E 01 ; start\n0002H: D3, 20, 76\n",
		"0x0000:\t0x3e\t0x01\t0xd3\t0x20\t0x76\n",
		"00000000: 3e01 d320 76                             edit.\n",
		"00000000 3e 01 d3 20 76 |>.. v|\n00000005\n",
	};

	for (size_t i = 0; i < ARRAY_SIZE(texts); i++) {
		EXPECT_TRUE(!parse_string(texts[i]) && holds(0, "\x3e\x01\xd3\x20\x76", 5))
			TH_LOG("text %zu: %s", i, mcs85_error());
	}
}

TEST(the_characters_beside_a_dump_are_not_taken_for_bytes)
{
	EXPECT_TRUE(!parse_string("00000010: 6162 2063 64  ab cd\n") && holds(16, "ab cd", 5));
	EXPECT_TRUE(!parse_string("0010:  33  33  33\n") && holds(16, "333", 3));
	EXPECT_TRUE(!parse_string("0010: 30 31 32 33 34 35 36 37  38 39 41\n") &&
		    holds(16, "0123456789A", 11));
}

TEST(ambiguous_text_is_refused_until_the_user_chooses)
{
	static const struct sample samples[] = {
		{ "3e01d376\n", TEXT("\x3e\x01\xd3\x76") },
		{ "3e01 d376\n", TEXT("\x3e\x01\xd3\x76") },
		{ "62 11 20 76\n", TEXT("\x62\x11\x20\x76") },
		{ "0x3e, 10\n", TEXT("\x3e\x10") },
		{ "3e,,d3\n", TEXT("\x3e\xd3") },
		{ "3e ; 01\n", TEXT("\x3e\x01") },
		{ "00 3E\n01 01\n02 D3\n", TEXT("\x00\x3e\x01\x01\x02\xd3") },
		{ "00000000: 6548 6c6c  Hell\n", TEXT("eHll") },
		{ "00000000: 76d3013e  >..v\n", TEXT("\x76\xd3\x01\x3e") },
	};

	for (size_t i = 0; i < ARRAY_SIZE(samples); i++) {
		const char *text = samples[i].about;

		EXPECT_TRUE(parse_string(text) && strstr(mcs85_error(), "--hex") &&
			    strstr(mcs85_error(), "--raw"))
			TH_LOG("%s: %s", text, mcs85_error());
		EXPECT_TRUE(!image_parse(&image, "f", text, strlen(text), IMAGE_HEX_TEXT) &&
			    holds(0, samples[i].text.content, samples[i].text.size))
			TH_LOG("%s: %s", text, mcs85_error());
	}
}

TEST(a_list_of_unclear_base_names_the_option_for_each_reading)
{
	static const char *const texts[] = {
		"{ 01, 10, 20 }", "u8 rom[] = { 01, 10, 20 };", "01 10 20\n", "01;10;20",
		"0x01, 10, 20",
	};

	for (size_t i = 0; i < ARRAY_SIZE(texts); i++) {
		const char *text = texts[i];

		EXPECT_TRUE(parse_string(text) && strstr(mcs85_error(), "--hex") &&
			    strstr(mcs85_error(), "--decimal") && strstr(mcs85_error(), "--raw"))
			TH_LOG("%s: %s", text, mcs85_error());
		EXPECT_TRUE(!image_parse(&image, "f", text, strlen(text), IMAGE_HEX_TEXT) &&
			    holds(0, "\x01\x10\x20", 3));
		EXPECT_TRUE(!image_parse(&image, "f", text, strlen(text), IMAGE_DECIMAL_TEXT) &&
			    holds(0, "\x01\x0a\x14", 3));
	}

	EXPECT_TRUE(parse_string("62;211;255") && strstr(mcs85_error(), "--raw"));
	EXPECT_TRUE(parse_string("62, 211") && strstr(mcs85_error(), "--decimal"));
	EXPECT_TRUE(!image_parse(&image, "f", "62;211;255", 10, IMAGE_DECIMAL_TEXT) &&
		    holds(0, "\x3e\xd3\xff", 3));
	EXPECT_TRUE(image_parse(&image, "f", "1, 256", 6, IMAGE_DECIMAL_TEXT) &&
		    strstr(mcs85_error(), "'256' is not a decimal byte"));
	EXPECT_EQ(-1, image_parse(&image, "f", "1, 3E", 5, IMAGE_DECIMAL_TEXT));
}

TEST(damaged_hexadecimal_text_is_refused_with_its_line)
{
	static const char *const samples[][2] = {
		{ "3E\n01\nD3\n2O\n", "f: line 4: '2O' is not a hexadecimal byte" },
		{ "3E;01;2O;76", "f: line 1: '2O;76' is not" },
		{ "3E;01\nD3;2O\n", "f: line 2: '2O' is not" },
		{ "3E 01 D32 0", "f: line 1: 'D32' is not" },
		{ "62, 1, 211, 32", "f: line 1: '211' is not" },
		{ "3E-01-D3", "f: line 1: '-01-D3' is not" },
		{ "@0\n3e\nxx\n01\n02\n03\n", "f: line 3: 'xx' is not" },
		{ "0000 3E 01  MVI A,1\n0002 76\n", "f: line 1: 'MVI' is not" },
		{ "0000: 00 01 02 03 | 04 05 06 07\n", "f: line 1: '|' is not" },
		{ "0000: 3E 01\n0001: 02 03\n", "f: line 2: records overlap" },
		{ "0000: 3E 01 02\nD3 20\n", "f: line 2: this line of a dump does not start" },
		{ "00000000: 3e01\n00000004: 7600\n", "f: line 2: the address is 0x4, but" },
		{ "00000000  3e 01\n*\n", "f: line 2: the file is cut short" },
		{ "0000000 013e 20d3\n0000004\n", "f: line 1: this dump has words" },
		{ "u8 a[] = {\n0x3e, 0x01,\n", "f: line 2: the file is cut short" },
		{ "u8 a[] = { 0x3e };\nu8 b[] = { 0x01 };", "f: line 2: there is a second array" },
		{ "3e 01 /* mvi\nd3 20\n", "f: line 2: the file is cut short" },
		{ "v2.0 raw\n65537*0\n", "f: line 2: address 0x10000 is outside" },
		{ "3e\n@100000000 3e 01\n", "f: line 2: an address has more than 32 bits" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(samples); i++) {
		EXPECT_TRUE(parse_string(samples[i][0]) &&
			    !strncmp(mcs85_error(), samples[i][1], strlen(samples[i][1])))
			TH_LOG("expected '%s', got '%s'", samples[i][1], mcs85_error());
	}
}

TEST(an_image_above_64_kib_goes_in_its_window_or_at_the_base)
{
	__u8 mem[256] = {};

	ASSERT_EQ(0, parse_string(":02000004FFFFFC\n:0220100011229B\n" HEX_END));
	ASSERT_EQ(0, image_place(&image, mem, sizeof(mem), IMAGE_NO_BASE));
	ASSERT_EQ(0, image_place(&image, mem, sizeof(mem), 0xffff200f));
	EXPECT_EQ(0, memcmp(mem, "\0\x11\x22\0\0\0\0\0\0\0\0\0\0\0\0\0\x11\x22", 18));
	EXPECT_EQ(-1, image_place(&image, mem, sizeof(mem), 0x2000));
	EXPECT_TRUE(strstr(mcs85_error(), "--base 0xffff2010"));
}

TEST(a_segment_record_moves_the_data)
{
	ASSERT_EQ(0, parse_string(":020000020200FA\n" HEX_2 "\n" HEX_END));
	EXPECT_EQ(0x2003U, image.first);
}

/* Intel's specification: SBA + ((offset + index) mod 64K), but LBA + offset + index. */
TEST(a_record_wraps_within_its_segment_but_not_under_a_linear_address)
{
	ASSERT_EQ(0, parse_string(":020000021000EC\n:02FFFF001122CD\n" HEX_END));
	EXPECT_EQ(0x10000U, image.bank);
	EXPECT_TRUE(image.data[0xffff] == 0x11 && image.data[0] == 0x22);
	EXPECT_EQ(-1, parse_string(":020000021000EC\n:020000040001F9\n:02FFFF001122CD\n" HEX_END));
	EXPECT_TRUE(strstr(mcs85_error(), "address 0x20000 is outside"));
}

TEST(each_format_can_give_a_start_address)
{
	static const struct {
		const char *text;
		__s64 start;
	} samples[] = {
		{ HEX_1 HEX_END, IMAGE_NO_START },
		{ HEX_1 ":0400000300002000D9" HEX_END, 0x2000 },
		{ HEX_1 ":0400000302000010E7" HEX_END, 0x2010 },
		{ HEX_1 ":0400000500012000D6" HEX_END, 0x12000 },
		{ HEX_1 ":0400000500000000F7" HEX_END, 0 },
		{ HEX_1 ":00200001DF", 0x2000 },
		{ HEX_1 ":00010000FF", 0x100 },
		{ HEX_1 ":00010000FF" HEX_2 HEX_END, IMAGE_NO_START },
		{ S_1 "\n" S_END, IMAGE_NO_START },
		{ S_1 "\nS9032000DC", 0x2000 },
		{ "3E 01", IMAGE_NO_START },
	};

	for (size_t i = 0; i < ARRAY_SIZE(samples); i++) {
		EXPECT_TRUE(!parse_string(samples[i].text) && image.start == samples[i].start)
			TH_LOG("%s: %s", samples[i].text, mcs85_error());
	}
}

TEST(an_image_goes_in_its_aligned_window_or_at_the_base)
{
	__u8 mem[256] = { [0x12] = 7 };

	ASSERT_EQ(0, parse_string(":0220100011229B\n:012013003399\n" HEX_END));
	ASSERT_EQ(0, image_place(&image, mem, sizeof(mem), IMAGE_NO_BASE));
	EXPECT_EQ(0, memcmp(mem + 0x0f, "\0\x11\x22\x07\x33\0", 6));
	ASSERT_EQ(0, image_place(&image, mem, sizeof(mem), 0x2010));
	EXPECT_EQ(0, memcmp(mem, "\x11\x22\0\x33", 4));
	EXPECT_EQ(-1, image_place(&image, mem, sizeof(mem), 0x2011));
}

TEST(an_image_across_two_windows_needs_a_base)
{
	static const __u8 zeros[256];
	__u8 mem[256] = {};

	ASSERT_EQ(0, parse_string(":0200FF001122CC\n" HEX_END));
	EXPECT_EQ(-1, image_place(&image, mem, sizeof(mem), IMAGE_NO_BASE));
	EXPECT_TRUE(strstr(mcs85_error(), "f: line 1: address 0x0100 is outside"));
	EXPECT_TRUE(strstr(mcs85_error(), "--base 0x00ff"));
	EXPECT_EQ(0, memcmp(mem, zeros, sizeof(mem)));
}

TEST(raw_binary_must_fit_from_its_base)
{
	static const char bytes[IMAGE_SPACE + 1];
	__u8 mem[256];

	ASSERT_EQ(0, parse(bytes, 256));
	EXPECT_EQ(0, image_place(&image, mem, sizeof(mem), 0x2000));
	EXPECT_EQ(-1, image_place(&image, mem, sizeof(mem), 0x2001));
	ASSERT_EQ(0, parse(bytes, 257));
	EXPECT_EQ(-1, image_place(&image, mem, sizeof(mem), IMAGE_NO_BASE));
	EXPECT_EQ(-1, parse(bytes, sizeof(bytes)));
}

TEST_HARNESS_MAIN
