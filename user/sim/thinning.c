// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>

#include "sim/cache.h"
#include "sim/thinning.h"
#include "trace/sample_hash.h"
#include "util/alloc.h"

static size_t keep_sampled(u64 *keys, size_t count, u32 period)
{
	u64 gate = cachefit_gate(period);
	size_t kept = 0, i;

	if (period == CACHEFIT_PERIOD_ALL)
		return count;
	for (i = 0; i < count; i++) {
		keys[kept] = keys[i];
		kept += sample_hash(keys[i]) <= gate;
	}
	return kept;
}

static int lengthen_period(struct thinning *thinning, struct diag *diag)
{
	size_t count = thinning->numbers.count;
	autofree u32 *ids = xcalloc(count, sizeof(*ids));

	while (count > thinning->max_keys) {
		thinning->period += thinning->period / 8;
		if (thinning->period > CACHEFIT_PERIOD_MAX)
			return fail(
				diag,
				"the trace has too many keys to sample only %llu: raise --max-keys",
				thinning->max_keys);
		count = keep_sampled(thinning->keys, count, thinning->period);
	}
	numbering_free(&thinning->numbers);
	return numbering_apply(&thinning->numbers, thinning->keys, ids, count,
			       diag);
}

int thinning_apply(struct thinning *thinning, u64 *keys, size_t *count,
		   struct diag *diag)
{
	u32 ids[THINNING_CHUNK];
	size_t i;

	*count = keep_sampled(keys, *count, thinning->period);
	if (!thinning->max_keys)
		return 0;
	if (numbering_apply(&thinning->numbers, keys, ids, *count, diag))
		return -1;
	thinning->keys = grow_by_id(thinning->keys, &thinning->room,
				    thinning->numbers.count, sizeof(*keys));
	for (i = 0; i < *count; i++)
		thinning->keys[ids[i]] = keys[i];
	if (thinning->numbers.count > thinning->max_keys)
		return lengthen_period(thinning, diag);
	return 0;
}

double thinning_weight(const struct thinning *thinning)
{
	return (double)thinning->period / CACHEFIT_PERIOD_ALL;
}

void thinning_freeze(struct thinning *thinning)
{
	numbering_free(&thinning->numbers);
	free(thinning->keys);
	*thinning = (struct thinning){ .period = thinning->period };
}
