// SPDX-License-Identifier: GPL-2.0-or-later
#include <linux/pagemap.h>

#include <cachefit/sampling.h>

#include "sources/residency.h"

#define NOTE_BITS 15
#define MAX_PAGES_WALKED 4096

/*
 * A page that readahead fetched is present when it is first wanted, and is a
 * miss all the same. So each sampled page that is added, or wanted while
 * absent, leaves a note for the other event. Notes are overwritten freely and
 * without a lock: a lost one miscounts one sample.
 */
static u32 notes[1 << NOTE_BITS];

enum note_kind {
	UNASKED = 1,
	AWAITED = 2,
	KIND_MASK = 3,
};

static u32 *note_place(u64 hash)
{
	return &notes[cachefit_scatter(hash) >> (64 - NOTE_BITS)];
}

static u32 note(u64 hash, enum note_kind kind)
{
	return ((u32)(hash >> 16) & ~KIND_MASK) | kind;
}

void cachefit_residency_added(u64 hash)
{
	u32 *place = note_place(hash);
	bool awaited = READ_ONCE(*place) == note(hash, AWAITED);

	WRITE_ONCE(*place, awaited ? 0 : note(hash, UNASKED));
}

bool cachefit_residency_missed(struct address_space *mapping, pgoff_t index,
			       u64 hash)
{
	void *entry = xa_load(&mapping->i_pages, index);
	u32 *place = note_place(hash);

	if (!entry || xa_is_value(entry)) {
		WRITE_ONCE(*place, note(hash, AWAITED));
		return true;
	}
	if (READ_ONCE(*place) != note(hash, UNASKED))
		return false;
	WRITE_ONCE(*place, 0);
	return true;
}

static bool folio_ready(struct address_space *mapping, pgoff_t index)
{
	struct folio *folio;
	bool ready;

	/*
	 * Without a reference the folio may be reused by now. Then one guess
	 * is wrong, but the folio helpers, which assert, must not be called.
	 * It is read under RCU, as in the kernel's own speculative lookups.
	 */
	rcu_read_lock();
	folio = xa_load(&mapping->i_pages, index);
	ready = folio && !xa_is_value(folio) &&
		test_bit(PG_uptodate, &folio->flags);
	rcu_read_unlock();
	return ready;
}

loff_t cachefit_residency_end(struct address_space *mapping, loff_t pos,
			      loff_t end)
{
	unsigned int budget = MAX_PAGES_WALKED;

	while (pos < end && budget-- && folio_ready(mapping, pos >> PAGE_SHIFT))
		pos = round_down(pos, PAGE_SIZE) + PAGE_SIZE;
	return min(pos, end);
}
