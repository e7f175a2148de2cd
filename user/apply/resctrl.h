/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_APPLY_RESCTRL_H
#define CACHEFIT_APPLY_RESCTRL_H

/* The kernel's interface to cache allocation. */

#include "apply/tree.h"
#include "sys/schemata.h"
#include "util/diag.h"

enum resctrl_state {
	RESCTRL_UNREAD,
	RESCTRL_UNSUPPORTED,
	RESCTRL_UNMOUNTED,
	RESCTRL_NO_L3,
	RESCTRL_READY,
};

/**
 * struct resctrl - what a mount allows; a mask has a bit for each way
 * @log: holds the lock
 * @state: the rest is known only if it is ready
 * @defaults: the default group's masks, which name every resource and domain
 * @all: the whole cache
 * @io: ways that devices use too
 * @taken: ways of exclusive and pseudo-locked groups, in any domain
 * @shared: ways of other people's other groups
 * @least_ways: that a mask may have
 * @sparse: a mask may have gaps
 * @nr_classes: the default group's included
 * @nr_foreign: classes of groups that cachefit did not make, but the default one
 * @pqos_busy: bit N is set if pqos's group COS<N> is in use
 * @nr_pqos_idle: its other groups. It makes one for each class when it starts
 * @bars_pqos: another group has a class, so pqos cannot start
 * @way_bytes: in the smallest domain; 0 if unknown
 * @uneven: the domains differ in size
 * @clusters: sub-NUMA nodes that share a cache; 0 if it does not show
 */
struct resctrl {
	struct undo_log log;
	enum resctrl_state state;
	struct schemata defaults;
	u64 all;
	u64 io;
	u64 taken;
	u64 shared;
	size_t least_ways;
	bool sparse;
	size_t nr_classes;
	size_t nr_foreign;
	u64 pqos_busy;
	size_t nr_pqos_idle;
	bool bars_pqos;
	double way_bytes;
	bool uneven;
	size_t clusters;
};

/*
 * Locks and reads @root, or for NULL the machine's mount. A machine without one
 * is no failure: see @state. A failure too needs resctrl_close().
 */
int resctrl_open(struct resctrl *resctrl, const char *root, bool to_write,
		 struct diag *diag);
void resctrl_close(struct resctrl *resctrl);
/* For a state that is not ready: what is wrong, and the remedy. */
const char *resctrl_obstacle(enum resctrl_state state);

/* Ways from which any run of neighbours makes a mask that the kernel takes. */
u64 resctrl_usable_ways(const struct resctrl *resctrl);
/* Of what else uses the @usable ways. */
void resctrl_warn(const struct resctrl *resctrl, u64 usable, struct diag *diag);
bool mask_has_gaps(u64 mask);
/* What to write to give a group @mask in every domain. Free it. */
char *resctrl_schemata(const struct resctrl *resctrl, u64 mask);

/* Names of control groups, "." first, ending with NULL. */
char **resctrl_groups(const struct undo_log *log);

/* Threads to move: a process's, or those in and below the folder of a cgroup. */
struct resctrl_move {
	size_t group;
	pid_t pid;
	char *cgroup;
};

/**
 * struct resctrl_setting - what to make of a mount
 * @names: of the groups
 * @masks: one for each
 * @nr_groups: their number
 * @default_mask: for the default group; 0 leaves it alone
 * @moves: in order
 * @nr_moves: their number
 */
struct resctrl_setting {
	char *const *names;
	const u64 *masks;
	size_t nr_groups;
	u64 default_mask;
	const struct resctrl_move *moves;
	size_t nr_moves;
};

/* Does all of it or nothing. undo_log_revert() takes it back. */
int resctrl_apply(struct resctrl *resctrl,
		  const struct resctrl_setting *setting);

extern const struct tree_kind resctrl_tree;

#endif
