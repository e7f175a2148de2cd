// SPDX-License-Identifier: GPL-2.0-or-later
#include <strings.h>

#include "cli/input_options.h"
#include "util/units.h"

static const char *take_unit(const char *text, void *unit_bytes)
{
	*(u64 *)unit_bytes = TRACE_UNIT_OBJECT;
	return strcasecmp(text, "object") ? take_whole_bytes(text, unit_bytes) :
					    NULL;
}

#define REQUEST struct trace_options
const struct option_row trace_rows[] = {
	{ "format", "NAME", TEXT(format), .check = trace_check_format,
	  .help = "its format (default: detected)",
	  .choices =
		  "keys|lirs|csv|tsv|table|msr|spc|alibaba|tencent|arc|vscsi|oracleGeneral|blktrace|blkparse|fio|lackey|din|perf" },
	{ "unit", "object|SIZE", CUSTOM(unit_bytes, take_unit),
	  .choices = "object",
	  .help = "what is cached (default: 4K of a block trace, 64B of a memory trace, the objects of a list of keys)" },
	{ "columns", "LIST", TEXT(columns), .check = trace_check_columns,
	  .help = "key=2, or device=2,offset=3,size=4; numbers or names" },
	{ "sector", "BYTES", CUSTOM(sector_bytes, take_whole_bytes),
	  .help = "the unit of the offset and size columns" },
	{ "sample", "RATE", NUMBER(rate, parse_share),
	  WITHIN(1e-6, 1, "the least is 0.000001"),
	  .help = "follow only this share of the keys (default: exact)" },
	{ "max-keys", "N", COUNT(max_keys),
	  WITHIN(256, 1 << 30, "expected 256 to 1073741824"),
	  .help = "lower that share so as to follow at most N keys" },
	{},
};
