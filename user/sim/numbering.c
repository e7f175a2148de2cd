// SPDX-License-Identifier: GPL-2.0-or-later

#include "sim/numbering.h"

#define MAX_KEYS BIT_ULL(31)

static void number_batch(struct key_table *table, const u64 *keys, u32 *ids,
			 size_t count)
{
	u64 hashes[KEY_HASHES];
	size_t i;

	key_table_prepare(table, keys, hashes, count);
	for (i = 0; i < count; i++) {
		struct key_entry *entry = key_table_find(table, hashes, i);

		if (!entry->value)
			entry->value = ++table->count;
		ids[i] = entry->value - 1;
	}
}

int numbering_apply(struct key_table *numbers, const u64 *keys, u32 *ids,
		    size_t count, struct diag *diag)
{
	size_t done;

	if (!numbers->entries)
		key_table_init(numbers);
	for (done = 0; done < count; done += KEY_BATCH) {
		number_batch(numbers, keys + done, ids + done,
			     MIN(count - done, KEY_BATCH));
		if (numbers->count > MAX_KEYS)
			return fail(diag,
				    "the trace has over 2^31 distinct keys");
	}
	return 0;
}

void numbering_free(struct key_table *numbers)
{
	key_table_free(numbers);
	*numbers = (struct key_table){};
}
