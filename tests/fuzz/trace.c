// SPDX-License-Identifier: GPL-2.0-or-later
/* Every trace format, with its detection, decompression and decoding. */
#include "cli/console.h"
#include "fuzz/fuzz.h"

#include "trace/trace.h"

/* A few bytes can ask for millions of references, and parsing is the point. */
#define MOST_READS 8

static void read_trace(const char *path, const struct trace_options *options)
{
	struct trace *trace = trace_open(path, options, &console);
	u64 keys[512], total = 0;
	ssize_t got = 1;
	int reads;

	if (!trace)
		return;
	for (reads = 0; reads < MOST_READS && got > 0; reads++) {
		got = trace_read(trace, keys, ARRAY_SIZE(keys));
		total += got > 0 ? got : 0;
	}
	if (!got) {
		const struct trace_facts *facts = trace_facts(trace);

		holds(total && facts->references == total &&
		      facts->writes <= total);
		holds(isfinite(facts->seconds) && facts->seconds >= 0);
	}
	trace_close(trace);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length)
{
	static const struct trace_options choices[] = {
		{ .unit_bytes = 1 },
		{ .unit_bytes = TRACE_UNIT_OBJECT },
		{ .sector_bytes = 1 << 20, .unit_bytes = 3000 },
		{ .columns = "key=2" },
		{ .columns = "device=1,offset=2*512,size=3,op=4,time=5" },
		{ .format = "keys" },
		{ .format = "din" },
		{ .format = "perf" },
		{ .format = "spc" },
		{ .format = "blkparse" },
		{ .format = "vscsi" },
		{ .format = "oracleGeneral" },
		{ .format = "blktrace" },
	};
	const char *path = as_file(bytes, length);

	read_trace(path, &(struct trace_options){});
	read_trace(path, &choices[length % ARRAY_SIZE(choices)]);
	return 0;
}
