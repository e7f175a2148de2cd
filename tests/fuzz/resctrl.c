// SPDX-License-Identifier: GPL-2.0-or-later
/* The files of a resctrl mount, in a plain folder. Bars part their contents. */
#include "cli/console.h"
#include "fuzz/fuzz.h"

#include <fcntl.h>

#include "apply/resctrl.h"
#include "lib/shell.h"

static const char *const files[] = {
	"schemata",
	"size",
	"info/L3/cbm_mask",
	"info/L3/shareable_bits",
	"info/L3/min_cbm_bits",
	"info/L3/num_closids",
	"info/L3/sparse_masks",
	"info/MB/num_closids",
	"other/mode",
	"other/schemata",
	".cachefit-llc.undo",
};

static void lay_out(char *text)
{
	static int fds[ARRAY_SIZE(files)];
	size_t i;

	if (!fds[0]) {
		enter_scratch_folder();
		must_run("mkdir -p info/L3 info/MB other");
		for (i = 0; i < ARRAY_SIZE(files); i++)
			fds[i] = open(files[i], O_WRONLY | O_CREAT, 0600);
	}
	for (i = 0; i < ARRAY_SIZE(files); i++) {
		const char *contents = strsep(&text, "|") ?: "";
		ssize_t length = (ssize_t)strlen(contents);

		holds(pwrite(fds[i], contents, length, 0) == length &&
		      !ftruncate(fds[i], length));
	}
}

static void masks_make_sense(const struct resctrl *resctrl)
{
	u64 usable = resctrl_usable_ways(resctrl);
	autofree char *lines = resctrl_schemata(resctrl, usable);
	struct schemata written = {};

	holds(!(usable & ~resctrl->all) && !(usable & resctrl->taken));
	holds(isfinite(resctrl->way_bytes) && resctrl->way_bytes >= 0);
	holds(!schemata_parse(&written, lines, 16) &&
	      written.count == resctrl->defaults.count);
	free(written.entries);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length)
{
	autofree char *text = as_text(bytes, length);
	struct resctrl resctrl = {};

	free(schemata_tidy(text));
	free(schemata_others(text));
	lay_out(text);
	if (!resctrl_open(&resctrl, ".", false, &console) &&
	    resctrl.state == RESCTRL_READY)
		masks_make_sense(&resctrl);
	resctrl_close(&resctrl);
	return 0;
}
