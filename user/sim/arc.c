// SPDX-License-Identifier: GPL-2.0-or-later
/* The Adaptive Replacement Cache of Megiddo and Modha, FAST 2003. */
#include "sim/access.h"
#include "sim/queue.h"

/* The paper's T1, T2, B1 and B2. A ghost is a key without its data. */
enum {
	RECENT = 1,
	FREQUENT,
	RECENT_GHOSTS,
	FREQUENT_GHOSTS,
	NR_QUEUES
};

struct set {
	struct queue queues[NR_QUEUES];
	double recent_target;
};

/* A ghost's return shows that its side deserved more room. */
static void adapt(struct set *set, unsigned int ghosts, double ways)
{
	double recent = set->queues[RECENT_GHOSTS].length;
	double frequent = set->queues[FREQUENT_GHOSTS].length;
	double target = set->recent_target;

	if (ghosts == RECENT_GHOSTS)
		target += frequent > recent ? frequent / recent : 1;
	else
		target -= recent > frequent ? recent / frequent : 1;
	set->recent_target = target < 0 ? 0 : target > ways ? ways : target;
}

static u32 replace(struct node *nodes, struct set *set, bool frequent_ghost)
{
	u32 recent = set->queues[RECENT].length, victim;
	bool take_recent = recent &&
			   (recent > set->recent_target ||
			    (frequent_ghost && recent == set->recent_target));

	victim = queue_pop(nodes, set->queues, take_recent ? RECENT : FREQUENT);
	queue_push(nodes, set->queues,
		   take_recent ? RECENT_GHOSTS : FREQUENT_GHOSTS, victim);
	return victim;
}

static u32 make_room_for_new_key(struct node *nodes, struct set *set, u64 ways)
{
	struct queue *queues = set->queues;
	u64 seen_once = queues[RECENT].length + queues[RECENT_GHOSTS].length;
	u64 known = seen_once + queues[FREQUENT].length +
		    queues[FREQUENT_GHOSTS].length;

	if (known < ways)
		return OUTCOME_FILLED;
	if (queues[RECENT].length == ways)
		return queue_pop(nodes, queues, RECENT);
	if (seen_once == ways)
		queue_pop(nodes, queues, RECENT_GHOSTS);
	else if (known == 2 * ways)
		queue_pop(nodes, queues, FREQUENT_GHOSTS);
	return replace(nodes, set, false);
}

static u32 serve(struct cache *cache, const struct access *access)
{
	struct node *nodes = cache->keys;
	unsigned int found = nodes[access->id].queue;
	struct set *set = access->set;
	u32 outcome = OUTCOME_HIT;

	if (!found) {
		outcome = make_room_for_new_key(nodes, set, cache->ways);
	} else if (found >= RECENT_GHOSTS) {
		adapt(set, found, cache->ways);
		outcome = replace(nodes, set, found == FREQUENT_GHOSTS);
	}
	queue_move(nodes, set->queues, found ? FREQUENT : RECENT, access->id);
	return outcome;
}

DEFINE_SIMULATOR(arc_simulator, .name = "arc", .key_bytes = sizeof(struct node),
		 .set_bytes = sizeof(struct set));
