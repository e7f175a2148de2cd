// SPDX-License-Identifier: GPL-2.0-or-later
/* Saved profiles, plain or in windows. */
#include "cli/console.h"
#include "fuzz/fuzz.h"

#include "profile/import.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length)
{
	struct profile profile;

	/* The rest would be read as a trace. */
	if (!length || *bytes != '{')
		return 0;
	if (!profile_open(&profile, as_file(bytes, length),
			  &(struct trace_options){}, &console))
		curves_make_sense(&profile);
	profile_free(&profile);
	return 0;
}
