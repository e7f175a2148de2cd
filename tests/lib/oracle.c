// SPDX-License-Identifier: GPL-2.0-or-later
#include "lib/oracle.h"
#include "util/alloc.h"

struct node {
	struct node *newer;
	struct node *older;
};

static void take_out(struct node *node)
{
	node->newer->older = node->older;
	node->older->newer = node->newer;
	node->newer = NULL;
}

u64 oracle_misses(const u32 *stream, size_t length, u32 pages, u32 size)
{
	autofree struct node *nodes = xcalloc(pages, sizeof(*nodes));
	struct node ring = { &ring, &ring };
	u64 misses = 0, held = 0;

	for (; length--; stream++) {
		struct node *node = &nodes[*stream & ~ORACLE_DELETE];
		bool present = node->newer;

		if (present) {
			take_out(node);
			held--;
		}
		if (*stream & ORACLE_DELETE)
			continue;
		misses += !present;
		*node = (struct node){ .newer = &ring, .older = ring.older };
		ring.older->newer = node;
		ring.older = node;
		if (++held > size) {
			take_out(ring.newer);
			held--;
		}
	}
	return misses;
}
