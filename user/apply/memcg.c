// SPDX-License-Identifier: GPL-2.0-or-later
#include <fcntl.h>
#include <linux/magic.h>
#include <math.h>
#include <stdlib.h>
#include <unistd.h>

#include "apply/memcg.h"
#include "apply/tree.h"
#include "collect/memory.h"
#include "sys/memory_files.h"
#include "util/alloc.h"
#include "util/diag.h"
#include "util/path.h"
#include "util/text.h"
#include "util/units.h"

/* Past its limit with nothing to reclaim, a cgroup all but stops. */
#define LEAST_ROOM_BYTES (2 * MIB)

static char *file_of(const char *cgroup, const char *name)
{
	return xasprintf("%s/%s", cgroup + 1, name);
}

/* 0 if there is no such file. */
static u64 read_bytes(const struct undo_log *log, const char *cgroup,
		      const char *name)
{
	autofree char *file = file_of(cgroup, name);
	autofree char *text = tree_read(log, file);

	if (text && text_starts(text, "max"))
		return NO_MEMORY_LIMIT;
	return text ? strtoull(text, NULL, 10) : 0;
}

static int check_controller(const struct undo_log *log, const char *cgroup)
{
	autofree char *file = file_of(cgroup, "memory.low");

	if (*cgroup != '/' || !path_stays_inside(cgroup + 1) ||
	    !tree_has(log, cgroup + 1))
		return fail(
			log->diag,
			"there is no cgroup %s in %s: if it has ended, choose the others with --cgroup",
			cgroup, log->root);
	if (!tree_has(log, file))
		return fail(
			log->diag,
			"%s has no memory controller: write +memory to cgroup.subtree_control above it, and record again",
			cgroup);
	return 0;
}

static int check_room(const struct undo_log *log, const struct limit *limit)
{
	autofree char *folder = xasprintf("%s%s", log->root, limit->cgroup);
	struct subject now = {};
	double other;

	memory_measure("", log->root, limit->cgroup, now.memory);
	/* The second has locked files and huge pages too. */
	other = fmax(subject_other_bytes(&now),
		     (double)cgroup_held_bytes(folder));
	if (limit->capped && other + LEAST_ROOM_BYTES > (double)limit->high)
		return fail(
			log->diag,
			"%s now has %s that is not cache, so a limit of %s would throttle it: record again, or give it a --floor",
			limit->cgroup, format_size(other).text,
			format_size((double)limit->high).text);
	return 0;
}

static void warn_if_too_low(const struct undo_log *log,
			    const struct limit *limit, const char *name)
{
	u64 most = read_bytes(log, limit->cgroup, name);

	if (most && most < limit->low)
		warn(log->diag, SEV_WARNING, "limit-left-too-low",
		     limit->ancestor ?
			     "the cgroups in %s need %s, but its %s of %s is left as it is" :
			     "%s needs %s, but its %s of %s is left as it is",
		     limit->cgroup, format_size((double)limit->low).text, name,
		     format_size((double)most).text);
}

static bool reads_as(const struct undo_log *log, const char *file,
		     const char *text)
{
	autofree char *now = tree_read(log, file);

	return now && !strcmp(now, text);
}

static int write_setting(const struct undo_log *log, const char *file,
			 const char *text)
{
	if (tree_write(log, file, text, O_TRUNC))
		return fail(log->diag, "cannot write %s/%s: %m", log->root,
			    file);
	if (!reads_as(log, file, text))
		return fail(log->diag,
			    "%s/%s does not read back as it was written",
			    log->root, file);
	return 0;
}

static int set_bytes(struct undo_log *log, const char *cgroup, const char *name,
		     u64 bytes)
{
	autofree char *file = file_of(cgroup, name);
	/* The kernel keeps whole pages. */
	autofree char *text =
		xasprintf("%llu\n", bytes - bytes % sysconf(_SC_PAGESIZE));
	autofree char *before = tree_read(log, file);

	if (!before)
		return fail(log->diag, "cannot read %s/%s: %m", log->root,
			    file);
	return undo_log_note(log, CHANGE_WRITE, file, before, text) ?:
		       write_setting(log, file, text);
}

/* A cgroup that has gone quiet must not keep the cap of an earlier run. */
static int lift_cap(struct undo_log *log, const char *cgroup)
{
	autofree char *file = file_of(cgroup, "memory.high");
	const struct change *ours = undo_log_find(log, CHANGE_WRITE, file);
	const char *original;

	if (!ours || !reads_as(log, file, ours->after))
		return 0;
	original = ours->before;
	return undo_log_note(log, CHANGE_WRITE, file, ours->after, original) ?:
		       write_setting(log, file, original);
}

/* Its protection is shared among all its children that ask for some. */
static u64 asked_of(const struct undo_log *log, const char *cgroup)
{
	char **children = tree_folders(log, cgroup + 1), **child;
	u64 sum = 0;

	for (child = children; *child; child++) {
		autofree char *name = xasprintf("%s/%s", cgroup, *child);
		u64 low = read_bytes(log, name, "memory.low");

		/* One that asks for "max" claims as much as it uses. */
		sum += low == NO_MEMORY_LIMIT ?
			       read_bytes(log, name, "memory.current") :
			       low;
	}
	free_names(children);
	return sum;
}

static int protect_ancestor(struct undo_log *log, const char *cgroup)
{
	u64 asked = asked_of(log, cgroup);

	if (asked <= read_bytes(log, cgroup, "memory.low"))
		return 0;
	return set_bytes(log, cgroup, "memory.low", asked);
}

static int set_limits(struct undo_log *log, const struct limit *limits,
		      size_t count)
{
	int err = 0;
	size_t i;

	for (i = 0; !err && i < count; i++) {
		if (limits[i].ancestor)
			err = protect_ancestor(log, limits[i].cgroup);
		else
			err = set_bytes(log, limits[i].cgroup, "memory.low",
					limits[i].low);
	}
	/* A lower limit evicts at once, which no rollback mends, so it is last. */
	for (i = 0; !err && i < count; i++) {
		if (limits[i].capped)
			err = set_bytes(log, limits[i].cgroup, "memory.high",
					limits[i].high);
		else if (!limits[i].ancestor)
			err = lift_cap(log, limits[i].cgroup);
	}
	return err;
}

int memcg_apply(struct undo_log *log, const struct limit *limits, size_t count)
{
	size_t i;

	for (i = 0; i < count; i++) {
		if (check_controller(log, limits[i].cgroup) ||
		    (!limits[i].ancestor && check_room(log, &limits[i])))
			return -1;
	}
	undo_log_begin(log);
	if (undo_log_end(log, set_limits(log, limits, count)))
		return -1;
	for (i = 0; i < count; i++) {
		warn_if_too_low(log, &limits[i], "memory.max");
		if (!limits[i].capped)
			warn_if_too_low(log, &limits[i], "memory.high");
	}
	return 0;
}

static int undo(const struct undo_log *log, const struct change *change,
		bool spare)
{
	if (!tree_has(log, change->file) ||
	    reads_as(log, change->file, change->before))
		return 0;
	if (!spare || reads_as(log, change->file, change->after))
		return write_setting(log, change->file, change->before);
	warn(log->diag, SEV_WARNING, "changed-since-apply",
	     "%s/%s was changed after --apply, and is left as it is", log->root,
	     change->file);
	return 0;
}

const struct tree_kind memcg_tree = {
	.command = "split",
	.magic = CGROUP2_SUPER_MAGIC,
	.undo = undo,
};
