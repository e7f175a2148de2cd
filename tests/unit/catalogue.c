// SPDX-License-Identifier: GPL-2.0-or-later
/* Catalogues as people save them, and wrong ones. */
#include "lib/harness.h"

#include "util/alloc.h"

#define PLAN "cachefit plan --alpha 2 --beta 1G --budget 9000 --json --devices "
#define HEADER "name,price,capacity,latency\n"
#define DISK "Disk,180,8TB,8ms\n"

static const char clean[] = HEADER
	"RAM,1200.5,64GiB,0.5us\nSSD,90,1TB,80us\n" DISK;

static char *clean_plan(void)
{
	write_text("clean.csv", clean);
	must_run(PLAN "clean.csv");
	return xstrdup(ran.out);
}

TEST(dialects_give_the_clean_result)
{
	static const char *const dialects[] = {
		"\xef\xbb\xbfName,Price,Capacity,Latency\r\nRAM,1200.5,64gib,0.5US\r\n"
		"SSD,90,1tb,80us\r\n\r\n,,,\r\nDisk,180,8TB,8ms",
		"name;price;capacity;latency\nRAM;1.200,50 \u20ac;64 GiB;0,5 \u00b5s\n"
		"SSD;90 \u20ac;1 TB;80 \u00b5s\nDisk;180 \u20ac;8 TB;8 ms\n",
		"name;price;capacity;latency\nRAM;1\xa0"
		"200,5\x80;64GiB;0,5\xb5s\n"
		"SSD;90\x80;1TB;80\xb5s\nDisk;180\x80;8TB;8ms\n",
		"Quote of March\n\nlatency (us)\tname\tcapacity\tprice\n8000\tDisk\t8TB\t$180\n"
		"0.5\tRAM\t64G\t$1,200.50\n80\tSSD\t1TB\t$90\n",
		"name,price (kr),capacity,latency\nRAM,kr.1200.5,64GiB,0.5us\n"
		"#HDD,1,1TB,1ms\nSSD,kr.90,1TB,80us\n" DISK,
		"name,price (USD),capacity,latency\nRAM,$1200.5,64GiB,0.5us\n"
		"SSD,90 usd,1TB,80us\n" DISK,
		"# prices\n" HEADER
		"\"RAM\", \"1,200.50\" ,64GiB,500e-3us\nSSD,9.0E+01,1000GB,80us\n" DISK,
	};
	autofree char *expected = clean_plan();
	size_t i;

	for (i = 0; i < ARRAY_SIZE(dialects); i++) {
		write_text("saved.csv", dialects[i]);
		EXPECT_RUNS(PLAN "saved.csv");
		EXPECT_STREQ(expected, ran.out);
	}
	EXPECT_RUNS("iconv -t UTF-16 clean.csv | " PLAN "-");
	EXPECT_STREQ(expected, ran.out);
}

TEST(wrong_ones_are_refused_with_file_line_and_cause)
{
	static const char *const cases[][2] = {
		{ "", "bad.csv:1: the file is empty" },
		{ DISK, "bad.csv:1: no row has the titles" },
		{ "name,price,capacity\n",
		  "bad.csv:1: there is no column 'latency'" },
		{ HEADER DISK, "bad.csv:2: a catalogue needs two devices" },
		{ HEADER DISK "RAM,-1,1G,1us\n",
		  "bad.csv:3: price '-1': it cannot be negative" },
		{ HEADER DISK "RAM,nan,1G,1us\n", "bad.csv:3: price 'nan'" },
		{ HEADER DISK "RAM,0,1G,1us\n",
		  "bad.csv:3: a cache needs a price" },
		{ "name,price,capacity,latency,bandwidth\nA,0,1G,6ms,\nB,1,1T,5ms,100kB/s\n",
		  "bad.csv:2: a cache needs a price" },
		{ HEADER DISK "RAM,1,16,1us\n",
		  "bad.csv:3: capacity '16': expected a size with a unit" },
		{ HEADER DISK "RAM,1,1G,5\n", "bad.csv:3: latency '5'" },
		{ HEADER DISK "RAM,1,1G\n",
		  "bad.csv:3: latency '': it is empty" },
		{ HEADER DISK "RAM,1,200,1G,1us\n",
		  "bad.csv:3: 5 cells under 4 titles" },
		{ HEADER DISK "\"RAM,1,1G,1us\n",
		  "bad.csv:3: a quotation mark is never closed" },
		{ HEADER "A,1,1G,1us\n\"B,1,1T,9us\n\"Disk\",1,8T,8ms\n",
		  "bad.csv:3: a quotation mark is never closed" },
		{ "price,name,capacity,latency\n#N/A,A,1G,1us\n1,B,1T,1ms\n",
		  "bad.csv:2: price '#N/A'" },
		{ "name,price ($/GB),capacity,latency\nA,3,32G,1us\n" DISK,
		  "bad.csv:1: 'price' cannot be in '$/GB'" },
		{ "name,price,capacity,latency,Owned [GiB]\nA,3,32G,1us,64\n" DISK,
		  "bad.csv:1: 'owned' cannot be in 'GiB'" },
		{ HEADER DISK DISK, "bad.csv:3: 'Disk' is on line 2 too" },
		{ HEADER "A,$1,1G,1us\nB,1 EUR,1T,1s\n",
		  "bad.csv:3: price '1 EUR': an earlier price" },
		{ "name,price (EUR),capacity,latency\n" DISK "A,$1,1G,1us\n",
		  "bad.csv:3: price '$1': an earlier price, or the title," },
		{ HEADER "A,$1,1G,1us\nB,1 USD,1T,1ms\nC,1 CAD,9T,1s\n",
		  "bad.csv:4: price '1 CAD': an earlier price" },
		{ "name;price;capacity;latency\nA;1,200;1G;1us\nB;1;1T;1s\n",
		  "decimals or thousands" },
		{ "name,price,capacity,latency,bandwidth\nA,1,1G,1us,6Gb/s\n" DISK,
		  "bits per second" },
		{ "name,price,capacity,latency,max,owned\nA,1,1G,1us,1,2\n" DISK,
		  "owned than fit" },
	};
	size_t i;

	for (i = 0; i < ARRAY_SIZE(cases); i++) {
		write_text("bad.csv", cases[i][0]);
		EXPECT_REFUSED(1, cases[i][1], PLAN "bad.csv");
	}
}

TEST(a_factor_in_the_title_of_prices_gets_a_warning)
{
	write_text("k.csv",
		   "name,price (k$),capacity,latency\nA,1,1G,1us\n" DISK);
	EXPECT_RUNS(PLAN "k.csv");
	EXPECT_SAYS(ran.err, "k.csv:1: 'k$' is not known as a currency");
}

TEST(a_quoted_name_may_have_several_lines)
{
	write_text("two.csv", HEADER
		   "\"A\n#1 \"\"x\"\"\",1,1G,1us\n3.5\" disk,1,1T,1ms\n");
	EXPECT_RUNS(PLAN "two.csv");
	EXPECT_STREQ("A\\x0a#1 \"x\"", result_text("levels.0.name"));
	EXPECT_STREQ("3.5\" disk", result_text("levels.1.name"));
}

TEST(limits_are_stated)
{
	EXPECT_REFUSED(1, "at most 1 MiB", PLAN "/dev/zero");
	write_text("many.csv", HEADER);
	EXPECT_REFUSED(1, "many.csv:18: a catalogue holds at most 16",
		       "seq 17 | sed 's/.*/d&,1,1G,&ms/' >>many.csv && " PLAN
		       "many.csv");
}

TEST(bandwidth_adds_the_time_to_move_a_page)
{
	write_text(
		"slow.csv",
		"name,price,capacity,latency,bandwidth\nA,99999,1G,1us,\nB,1,1T,1ms,4KiB/s\n");
	EXPECT_RUNS(PLAN "slow.csv");
	EXPECT_NEAR(1.001, result("access_time_s"), 1e-12);
}

TEST(a_name_stays_text)
{
	write_text("odd.csv", HEADER "\"\033[2J%s\"\"\",1,1G,1us\n" DISK);
	EXPECT_RUNS(
		"cachefit plan --alpha 2 --beta 1G --budget 9 --devices odd.csv");
	EXPECT_SAYS(ran.out, "of \\x1b[2J%s\"");
	EXPECT_EQ(NULL, strchr(ran.out, '\033'));
}

TEST_MAIN
