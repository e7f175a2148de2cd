// SPDX-License-Identifier: GPL-2.0-or-later
/* Each format gives the references that its requests mean. */
#include "lib/harness.h"

#include <byteswap.h>
#include <linux/blktrace_api.h>

#include "lib/trace_files.h"
#include "util/alloc.h"

/* References, distinct units, and misses in a cache of one unit. */
#define EXPECT_COUNTS(references, distinct, misses, ...)                       \
	do {                                                                   \
		autofree char *arguments_ = xasprintf(__VA_ARGS__);            \
                                                                               \
		EXPECT_RUNS("cachefit curve --json --sizes 1 %s", arguments_); \
		EXPECT_TRUE(result("references") == (references) &&            \
			    result("distinct") == (distinct) &&                \
			    result("points.0.misses") == (misses))             \
		TH_LOG("%s gave %g, %g, %g:\n%s", arguments_,                  \
		       result("references"), result("distinct"),               \
		       result("points.0.misses"), ran.err);                    \
	} while (0)

struct sample {
	const char *text;
	const char *options;
	const char *said;
	int references, distinct, misses;
};

#define EXPECT_SAMPLES(samples)                                          \
	for (size_t i_ = 0; i_ < ARRAY_SIZE(samples); i_++) {            \
		const struct sample *s_ = &(samples)[i_];                \
                                                                         \
		write_text("trace", s_->text);                           \
		EXPECT_COUNTS(s_->references, s_->distinct, s_->misses,  \
			      "trace %s # sample %zu", s_->options, i_); \
		EXPECT_SAYS(ran.err, s_->said);                          \
	}

/* clang-format off */
TEST(lists_of_keys)
{
	static const struct sample samples[] = {
		{ "1\n2\n2\n1", "", "numeric keys", 4, 2, 3 },
		{ "18446744073709551615\n18446744073709551614\n18446744073709551616\n0\n0\n",
		  "", "as objects", 5, 4, 4 },
		{ "apple\npear\napple\nApple\n", "", "text keys", 4, 3, 4 },
		{ "7\n007\n7\n", "", "", 3, 2, 3 },
		{ "0x1F\n0x1f\n0x20\n", "", "as objects", 3, 2, 2 },
		{ "0x1000\n0x103f\n0x1040\n", "--unit 64", "units of 64 B", 3, 2, 2 },
		{ "1\n2\n", "--unit 4K", "objects of 4 KiB each", 2, 2, 2 },
		{ "key\n5\n5\n", "", "", 2, 1, 1 },
		{ "key\nlock\nkey\n", "", "", 3, 2, 3 },
		{ "1\n*\n1\n2\n*\n", "", "", 3, 2, 2 },
		{ "1\n2\nx\n3\n", "", "trace:3: this key is text", 4, 4, 4 },
		{ "#list\na\n#linux\n#linux\n# remark\n#two words\n", "", "trace:3: this line counts as a row", 3, 2, 2 },
		{ "1\n#2\n1\n", "", "trace:2: skipped as a comment", 2, 1, 1 },
		{ "{A-1}\n{A-2}\n", "", "", 2, 2, 2 },
		{ "GET /a\nGET /b\nGET /b\n", "--format keys", "", 3, 2, 2 },
	};

	EXPECT_SAMPLES(samples);
}

TEST(tables)
{
	static const struct sample samples[] = {
		{ "time,obj_id,size\n1,a,10\n2,b,10\n3,b,10\n", "", "key=obj_id", 3, 2, 2 },
		{ "1\ta\n2\tb\n3\ta\n", "--columns key=2", "key=2", 3, 2, 3 },
		{ "when  what\n 1   a\n 2 \t a\n", "--columns key=WHAT", "", 2, 1, 1 },
		{ "when,what\n1,a\n2,a\n", "--columns key=2", "", 2, 1, 1 },
		{ "id,key\n1,\"a,b\"\n2,\"a,c\"\n3,\"a,\nc\"\n", "", "key=key", 3, 3, 3 },
		/* Unaligned, several pages, empty, and past 2^32. */
		{ "offset,size\n4095,2\n4096,8192\n0,0\n4294967296,1\n", "--sector 1",
		  "in bytes", 5, 4, 4 },
		{ "offset,size\n7,2\n8,16\n8388608,1\n", "--sector 512",
		  "sectors of 512", 5, 4, 4 },
		{ "offset,size\n4096,4096\n0,8192\n", "", "in bytes", 3, 2, 3 },
		{ "LBA;Sectors\n8;8\n0;16\n", "", "sectors of 512", 3, 2, 3 },
		{ "8 4096\n0 8192\n", "--columns 'offset=1*512,size=2*1'", "", 3, 2, 3 },
		{ "disk,offset,length,op\na,0,512,R\nb,0,512,W\nb,0,512,trim\n", "",
		  "device=disk", 2, 2, 2 },
		{ "offset,size\n0,6000\n", "--unit 3000 --sector 1", "", 2, 2, 2 },
		{ "key,offset,size\na,0,8192\na,4096,4096\n", "", "as objects", 2, 1, 1 },
		{ "key,offset,size\na,0,8192\na,4096,4096\nb,0,512\n", "--unit 4K", "", 4, 3, 3 },
		{ "address,size\n7fa0,8\n7fbc,8\n", "", "units of 64 B", 3, 2, 2 },
		{ "n,key\n1,1e+05\n2,100000\nTotal,200000\n", "", "trace:4: skipped", 2, 1, 1 },
		{ "key,n\n1,1\nkey,n\n1,2\n", "", "", 2, 1, 1 },
		{ "# time,key\n1,5\n# half way\n2,5\n", "", "key=key", 2, 1, 1 },
		{ "time,key\n#N/A,5\n#DIV/0!,6\n#NV,7\n#\u00a1REF!,8\n#1,9\n#NB,9\n", "", "trace:6: skipped", 4, 4, 4 },
		{ "key,n\n#a,1\nb,2\n#remark\n#a,3\nb,4\n", "", "trace:2: this line counts as a row", 4, 2, 4 },
		{ "rwbs,sector,sectors\nRA,8,8\nD,16,8\nWS,16,8\nunmap,80,8\n", "",
		  "trace:3: this operation is not known", 3, 2, 2 },
	};

	EXPECT_SAMPLES(samples);
}

TEST(published_block_traces)
{
	static const struct sample samples[] = {
		{ "128166372003061629,web,0,Read,4096,8192,10\n"
		  "128166372013061629,web,1,Write,4096,4096,10\n"
		  "128166372023061629,usr,0,Read,4096,512,10\n"
		  "128166372033061629,usr,0,Read,4608,512,10\n", "", "MSR", 5, 4, 4 },
		{ "0,8,8192,R,0.01\n0,16,512,w,0.02\n1,16,512,r,0.5,extra\n", "", "SPC", 4, 3, 3 },
		{ "0,R,4096,8192,1577808000000046\n0,W,8192,512,1577808000000050\n"
		  "1,R,8192,512,1577808000000051\n", "", "Alibaba", 4, 3, 3 },
		{ "1538323200,8,16,0,1063\n1538323200,16,1,1,1063\n1538323201,16,1,0,7\n",
		  "", "Tencent", 4, 3, 3 },
		{ "10 3 0 0\n12 1 0 1\n", "", "ARC", 4, 3, 3 },
		{ "0 8 0 0\n7 2 0 1\n", "--unit 4K", "sectors of 512", 3, 2, 2 },
		{ "fio version 2 iolog\n/a add\n/a open\n/a read 4096 8192\n/a trim 0 4096\n"
		  "/a write 8192 512\n/b read 8192 1\n/a close\n", "", "fio", 4, 3, 3 },
		{ "  8,0 0 1 0.000001 77  Q   R 8 + 16 [a]\n"
		  "  8,0 0 2 0.000002 77  P   N [a]\n"
		  "  8,0 0 3 0.000003 77  D   R 8 + 16 [a]\n"
		  "  8,0 0 4 0.000004 77  D  FN [a]\n"
		  "  8,0 0 5 0.000005 77  D  DS 800 + 80 [a]\n"
		  "  8,0 0 0 0.000005  0  m   N cfq77 dispatched\n"
		  "  8,0 0 6 0.000006 77  D   R 36 (12 00 ..) [a]\n"
		  "  8,0 0 7 0.000007 77  D FWS 16 + 8 [a]\n"
		  "  8,0 0 8 0.000008  0  C   R 8 + 16 [0]\n"
		  "CPU0 (8,0):\n Reads Queued: 1, 8KiB\n", "", "issue (D)", 3, 2, 2 },
		{ "253,0 0 1 0.1 7 Q R 0 + 8 [a]\n253,0 0 2 0.2 0 C R 0 + 8 [0]\n", "",
		  "queue (Q)", 1, 1, 1 },
		{ "253,0 0 1 0.1 7 Q R 0 + 8 [a]\n8,0 0 2 0.2 7 D R 0 + 8 [a]\n", "",
		  "device 253,0 has no issue", 1, 1, 1 },
	};

	EXPECT_SAMPLES(samples);
}

TEST(memory_traces)
{
	static const struct sample samples[] = {
		{ "I  0400,3\n L 103c,8\n M 1040,4\n S ffffffffff600000,1\n", "", "lackey", 4, 3, 3 },
		{ "==7== Lackey, an example\nhello\n L 10,1\n", "", "trace:2: 1 lines", 1, 1, 1 },
		{ "2 400\n0 10ff\n1 10c0\n0 1100 a remark\n4 0\n", "", "Dinero", 3, 2, 2 },
		{ "0 1000\n0 1040\n", "--format din", "Dinero", 2, 2, 2 },
		{ "r 103c 8\ni 400 4\nw 1040 4\n", "", "Dinero", 3, 2, 2 },
		{ "    7ffbb9e45110\n    7ffbb9e45118\n               0\n", "", "perf gives samples", 2, 1, 1 },
		{ "  dd 11653 533.902212: page-faults:     5567c8be45c0 name ffffffff817d4191 load\n"
		  "  dd 11653 533.902287: page-faults:     7ffbb9e45110 [unknown]     7ffbb9e2b000 x (/ld.so)\n",
		  "", "perf script", 2, 2, 2 },
	};

	EXPECT_SAMPLES(samples);
}

TEST(bad_input_is_refused_with_its_place)
{
	static const char *const cases[][3] = {
		{ "", "", "trace:1: the file is empty" },
		{ "\n\n", "", "trace:1: the file has no rows" },
		{ "offset,size\n", "", "trace:1: the file has no rows" },
		{ "offset,size\n0,0\n", "", "no read or write of any length" },
		{ "offset,size\n100,8\n7,16\n", "", "sectors or bytes?" },
		{ "100,4096\n7,512\n", "--columns offset=1,size=2", "sectors or bytes?" },
		{ "1,2,3\n4,5,6\n", "", "trace:1: not a known trace format" },
		{ "Dear reader,\nthis is no trace at all.\nIt is a letter.\n", "", "not a known trace format" },
		{ "key,n\n1,2\n", "--columns key=3", "no column 3" },
		{ "offset,size\n0,512\n\n5x,512\n", "", "trace:4: the offset '5x'" },
		{ "offset,size\n0,512\n-512,512\n", "", "trace:3: the offset '-512' in column 1: it cannot be negative" },
		{ "offset,size\n0,512\n512,1.5\n", "--sector 1", "trace:3: the size '1.5'" },
		{ "offset,size\n0,512\n1.28E+17,512\n", "", "a spreadsheet has rounded it" },
		{ "offset,size\n0,512\n512,512\n10", "", "trace:4: expected 2 columns, and found 1" },
		{ "key,n\na,1\nb,2\nc,d,3\ne,4\n", "", "trace:4: expected 2 columns, and found 3" },
		{ "n,key\n1,a\n2,\n", "", "trace:3: the key '' in column 2" },
		{ "n,key\n1,a\n2,\"b\n3,c\n", "", "trace:3: a quote is never closed" },
		{ "n,key\n1,a\n2,\"b\n3,c\n4,\"d\"\n5,e\n", "", "trace:3: a quote is never closed" },
		{ "offset,size\n0,512\n#N/A,512\n", "", "trace:3: the offset '#N/A'" },
		{ "n,key\n1,a\n2,#VALUE!\n", "", "trace:3: the key '#VALUE!' in column 2: a spreadsheet's formula failed" },
		{ "```\n{\"format\":\"cachefit-profile\"}\n```\n", "", "not a known trace format" },
		{ "offset,size\n0,1125899906842624\n", "", "trace:2: the request is too long" },
		{ "offset,size\n18446744073709551104,1024\n", "", "beyond 2^64" },
		{ "1 99999999999 0 0\n", "", "trace:1: the request is too long" },
		{ "1\nx\n2\n", "--format lirs", "trace:2: the key 'x'" },
		{ " L 10,4\n L 14,4\n L 1", "", "trace:3: expected L, S, M or I" },
		{ "fio version 3 iolog\n1 /a read 0\n", "", "trace:2: expected a time" },
		{ "8,0 0 1 0.1 7 D R 0 + 8 [a]\n8,0 0 2 0.2 7 D R 8", "", "trace:2: expected an event" },
		{ "  ls 116 533.9:  1 page-faults:  ffffffff817d4191 load+0x2d1 ([kernel])\n", "", "trace:1: no data address" },
		{ "1\n2\n3\n4\n5\n6\n7\n8\n9\n10\n11\n12\n13\n", "--format oracleGeneral", "offset 0: not an oracleGeneral record" },
	};
	size_t i;

	for (i = 0; i < ARRAY_SIZE(cases); i++) {
		write_text("trace", cases[i][0]);
		EXPECT_REFUSED(1, cases[i][2], "cachefit curve trace --json %s", cases[i][1]);
	}
	EXPECT_REFUSED(2, "expected keys, csv", "cachefit curve trace --format xml");
	EXPECT_REFUSED(2, "ROLE=COLUMN", "cachefit curve trace --columns 2");
	EXPECT_REFUSED(1, "Is a directory", "cachefit curve .");
}
/* clang-format on */

TEST(a_time_that_cannot_be_used_is_named)
{
	write_text("msr", "1.28166E+17,web,0,Read,0,512,10\n"
			  "1.28167E+17,web,0,Read,0,512,10\n");
	EXPECT_RUNS("cachefit import msr -o p --json");
	EXPECT_IS(0, result("subjects.0.seconds"));
	EXPECT_SAYS(ran.err, "msr:1: this time is no plain number, or a");
	write_text("clock", "1.5e+01,a\n00:00:17,b\n19,a\n");
	EXPECT_RUNS("cachefit import clock --columns time=1,key=2 -o p --json");
	EXPECT_IS(4, result("subjects.0.seconds"));
	EXPECT_IS(3, result("subjects.0.references"));
	EXPECT_SAYS(ran.err, "clock:2: this time is no plain number");
}

TEST(long_lines_are_read_or_refused)
{
	EXPECT_RUNS("printf 'key,note\\na,%%0100000d\\na,1\\n' 0 >long");
	EXPECT_COUNTS(2, 1, 1, "long");
	EXPECT_REFUSED(
		1, "long:4: the line is too long",
		"printf 'a,%%0300000d\\n' 0 >>long; cachefit curve long");
	EXPECT_RUNS(
		"{ echo key; echo '\"a'; seq 998; echo '\"'; echo b; } >tall");
	EXPECT_COUNTS(2, 2, 2, "tall");
	EXPECT_REFUSED(1, "input:2: a quote is never closed",
		       "sed 3p tall | cachefit curve -");
	EXPECT_REFUSED(1, "neither text nor",
		       "gzip </dev/zero | cachefit curve -");
}

TEST(oracle_general_and_vscsi)
{
	const u64 keys[] = { -1ULL, 0, 0, -1ULL };
	/* Read, write, and a command that moves no data. */
	const u32 version_1[][8] = { { 1, 8192, 1, 0x01000028, 9, 0, 5 },
				     { 2, 512, 1, 0x0100008a, 24, 0, 6 },
				     { 3, 512, 1, 0x01000012, 0, 0, 7 } };
	const u32 version_2[][10] = { { 0x02000028, 1, 8192, 1, 9 },
				      { 0x0200002a, 2, 512, 1, 24 } };

	write_oracle_general("og", keys, ARRAY_SIZE(keys));
	EXPECT_COUNTS(4, 2, 3, "og");
	EXPECT_REFUSED(1, "offset 72: the file is cut short",
		       "head -c 90 og | cachefit curve -");
	write_bytes("v1", version_1, sizeof(version_1));
	EXPECT_COUNTS(4, 3, 3, "v1");
	write_bytes("v2", version_2, sizeof(version_2));
	EXPECT_COUNTS(4, 3, 3, "v2");
}

TEST(blktrace_in_both_byte_orders)
{
	const u32 magic = BLK_IO_TRACE_MAGIC | BLK_IO_TRACE_VERSION;
	struct blk_io_trace events[] = {
		{ magic, .action = BLK_TN_PROCESS, .pdu_len = sizeof(*events) },
		{ .magic = 0 },
		{ magic, .sector = 8, .bytes = 8192, .action = BLK_TA_QUEUE },
		{ magic, .sector = 8, .bytes = 8192, .action = BLK_TA_ISSUE },
		{ magic, .sector = 80, .bytes = 8192,
		  .action = BLK_TA_ISSUE | BLK_TC_ACT(BLK_TC_DISCARD) },
		{ magic, .sector = 16, .bytes = 512,
		  .action = BLK_TA_ISSUE | __BLK_TA_CGROUP },
	};
	size_t i;

	write_bytes("sda.blktrace.0", events, sizeof(events));
	EXPECT_COUNTS(3, 2, 2, "sda.blktrace.0");
	for (i = 0; i < ARRAY_SIZE(events); i++) {
		events[i].magic = bswap_32(events[i].magic);
		events[i].sector = bswap_64(events[i].sector);
		events[i].bytes = bswap_32(events[i].bytes);
		events[i].action = bswap_32(events[i].action);
		events[i].pdu_len = bswap_16(events[i].pdu_len);
	}
	write_bytes("sda.blktrace.1", events, sizeof(events));
	EXPECT_COUNTS(3, 2, 2, "sda.blktrace.1");
	EXPECT_SAYS(ran.err, "one CPU in 2");
}

TEST(a_real_fio_log)
{
	EXPECT_RUNS(
		"fio --name=a --filename=data --size=1M --bs=8k --rw=randrw --fsync=9"
		" --loops=3 --write_iolog=three");
	EXPECT_RUNS("cachefit curve three --sizes 1M --json");
	EXPECT_IS(768, result("references"));
	EXPECT_IS(256, result("points.0.misses"));
	/* This fio writes only version 3, but replays version 2. */
	EXPECT_RUNS("sed '1s/3/2/; 1!s/^[0-9]* //' three >two &&"
		    " fio --name=b --read_iolog=two >/dev/null &&"
		    " cachefit curve two --sizes 1M --json");
	EXPECT_IS(768, result("references"));
}

TEST(a_real_lackey_log)
{
	double accesses;

	EXPECT_RUNS(
		"valgrind -v --tool=lackey --trace-mem=yes --log-file=log /bin/true"
		" && grep -c '^ [LSM] ' log");
	accesses = strtod(ran.out, NULL);
	EXPECT_GT(accesses, 1000);
	EXPECT_RUNS("cachefit curve log --unit object --json");
	EXPECT_IS(accesses, result("references"));
}

TEST(compressed_joined_and_cut)
{
	static const char *const programs[] = { "gzip", "zstd", "pzstd", "xz",
						"bzip2" };
	size_t i;

	for (i = 0; i < ARRAY_SIZE(programs); i++) {
		EXPECT_RUNS("seq 90000 | %s -1 -c >one && cat one one >two",
			    programs[i]);
		EXPECT_COUNTS(180000, 90000, 180000, "- <two");
		EXPECT_REFUSED(1, "cut short",
			       "head -c -3 two | cachefit curve -");
		EXPECT_REFUSED(1, "cannot decompress",
			       "(cat one; seq 99) | cachefit curve -");
	}
	EXPECT_REFUSED(1, "this is a tar file",
		       "tar cz one | cachefit curve -");
}

TEST(a_table_as_people_save_it)
{
	static const char *const savers[] = {
		"cat",
		"sed '1s/^/\\xef\\xbb\\xbf/'",
		"iconv -t UTF-16",
		"iconv -t UTF-16BE",
		"iconv -t WINDOWS-1252",
		"sed 's/$/\\r/'",
		"tr '\\n' '\\r'",
		"head -c -1",
		"tr a-z A-Z",
		"tr , '\\t'",
		"sed 's/,/ , /g'",
		"sed 's/[^,]*/\"&\"/g'",
		"sed 's/$/,/'",
		"sed '1iTrace of 2026,,,\\n,,,\\n'",
		"sed 'G; 9i,,,'",
		"awk -F, -v OFS=, '{ print $4, $3, $1, $2 }'",
		"sed -E 'y/,/;/; 1!s/([0-9]);/\\1,00;/g'",
		"sed -E 'y/,/;/; :a; s/([0-9])([0-9]{3}[.;])/\\1.\\2/; ta'",
		"sed -E 'y/,/;/; s/([0-9])([0-9]{3};)/\\1\\xa0\\2/g; s/é/\\xe9/'",
	};
	size_t i;

	/* Long enough to span several windows. */
	EXPECT_RUNS(
		"(echo offset,size,device,op; seq 0 29999 |"
		" awk '{ print $1 %% 100 * 8192 \",8192,données,r\" }') >clean");
	for (i = 0; i < ARRAY_SIZE(savers); i++) {
		EXPECT_RUNS("LC_ALL=C.UTF-8 %s <clean >saved", savers[i]);
		EXPECT_COUNTS(60000, 200, 60000, "saved # saver %zu", i);
	}
}

TEST_MAIN
