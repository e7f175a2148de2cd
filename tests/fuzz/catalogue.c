// SPDX-License-Identifier: GPL-2.0-or-later
/* The two kinds of spreadsheet: devices, and ranks by age. */
#include "cli/console.h"
#include "fuzz/fuzz.h"

#include "model/policy.h"
#include "plan/catalogue.h"
#include "util/file.h"

static void read_devices(const char *text)
{
	struct catalogue catalogue = {};
	int err = catalogue_parse(&catalogue, "input", text, &console);
	size_t i;

	for (i = 0; !err && i < catalogue.nr_devices; i++) {
		const struct device *device = &catalogue.devices[i];

		holds(isfinite(device->price + device->bytes +
			       device->latency_s));
		holds(*device->name && device->price >= 0 && device->bytes > 0);
		holds(device->latency_s >= 0 && device->bandwidth > 0);
		holds(device->owned >= 0 && device->owned <= device->max);
	}
	catalogue_free(&catalogue);
}

static void read_ranks(const char *text)
{
	struct rank_table table = {};
	int bit;

	if (!rank_table_parse(&table, "input", text, &console)) {
		for (bit = 0; bit < 64; bit += 3)
			holds(isfinite(rank_table_at(&table, BIT_ULL(bit))));
	}
	rank_table_free(&table);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length)
{
	autofree char *raw = as_text(bytes, length);
	autofree char *text =
		file_decode_text("input", "csv", raw, length, &console);

	if (text) {
		read_devices(text);
		read_ranks(text);
	}
	return 0;
}
