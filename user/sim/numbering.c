// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>

#include "sim/numbering.h"
#include "util/alloc.h"
#include "util/diag.h"
#include "util/key_table.h"

#define MAX_KEYS BIT_ULL(31)

struct numbering {
	struct key_table table;
};

struct numbering *numbering_new(void)
{
	struct numbering *numbering = xmalloc(sizeof(*numbering));

	key_table_init(&numbering->table);
	return numbering;
}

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

int numbering_apply(struct numbering *numbering, const u64 *keys, u32 *ids,
		    size_t count, struct diag *diag)
{
	size_t done;

	for (done = 0; done < count; done += KEY_BATCH) {
		number_batch(&numbering->table, keys + done, ids + done,
			     count - done < KEY_BATCH ? count - done :
							KEY_BATCH);
		if (numbering->table.count > MAX_KEYS)
			return fail(diag,
				    "the trace has over 2^31 distinct keys");
	}
	return 0;
}

u32 numbering_count(const struct numbering *numbering)
{
	return numbering->table.count;
}

void numbering_free(struct numbering *numbering)
{
	if (numbering)
		key_table_free(&numbering->table);
	free(numbering);
}
