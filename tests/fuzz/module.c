// SPDX-License-Identifier: GPL-2.0-or-later
/* What the module prints in debugfs, and saved readings of that. */
#include "cli/console.h"
#include "fuzz/fuzz.h"

#include "collect/debugfs.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length)
{
	autofree char *text = as_text(bytes, length);
	autofree char *saved = as_text(bytes, length);
	struct profile snapshot = {};

	if (!debugfs_parse(&snapshot, "input", text, &console))
		curves_make_sense(&snapshot);
	profile_free(&snapshot);
	if (!debugfs_parse_saved(&snapshot, "input", saved, &console))
		curves_make_sense(&snapshot);
	profile_free(&snapshot);
	return 0;
}
