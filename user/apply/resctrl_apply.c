// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <fcntl.h>
#include <linux/magic.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "apply/resctrl.h"
#include "sys/threads.h"
#include "util/alloc.h"
#include "util/diag.h"
#include "util/text.h"

#define DEFAULT_SCHEMATA "./schemata"
#define MAX_SCANS 16

/* The status may be an earlier command's, so errno comes first. */
static int refused(const struct undo_log *log, const char *action,
		   const char *file)
{
	const char *cause = strerror(errno);
	autofree char *text = tree_read(log, "info/last_cmd_status");
	const char *status = text ? text_trim(text) : "";

	if (!*status || !strcmp(status, "ok"))
		return fail(log->diag, "cannot %s %s/%s: %s", action, log->root,
			    file, cause);
	return fail(log->diag,
		    "cannot %s %s/%s: %s (the kernel's last status: %s)",
		    action, log->root, file, cause, status);
}

static char *read_masks(const struct undo_log *log, const char *file)
{
	autofree char *text = tree_read(log, file);

	return schemata_tidy(text);
}

/* The kernel keeps the lines that a write leaves out. A plain file does not. */
static char *whole_text(const struct undo_log *log, const char *file,
			const char *masks)
{
	autofree char *old = log->plain ? tree_read(log, file) : NULL;
	autofree char *others = schemata_others(old ?: "");

	return xasprintf("%s%s", masks, others);
}

static int write_masks(const struct undo_log *log, const char *file,
		       const char *text)
{
	autofree char *wanted = schemata_tidy(text);
	autofree char *seen = NULL;

	if (tree_write(log, file, text, O_TRUNC | O_CREAT))
		return refused(log, "write", file);
	seen = read_masks(log, file);
	if (seen && wanted && !strcmp(seen, wanted))
		return 0;
	return fail(log->diag, "%s/%s reads back as '%s', not as '%s'",
		    log->root, file, seen ? text_trim(seen) : "",
		    wanted ? text_trim(wanted) : "");
}

static int set_mask(struct resctrl *resctrl, const char *group, u64 mask)
{
	struct undo_log *log = &resctrl->log;
	autofree char *file = xasprintf("%s/schemata", group);
	autofree char *masks = resctrl_schemata(resctrl, mask);
	autofree char *text = whole_text(log, file, masks);
	autofree char *before = log->plain ? tree_read(log, file) :
					     read_masks(log, file);

	if (!before && !log->plain)
		return refused(log, "read", file);
	if (before && undo_log_note(log, CHANGE_WRITE, file, before, text))
		return -1;
	return write_masks(log, file, text);
}

static int make_group(struct resctrl *resctrl, const char *group, u64 mask)
{
	struct undo_log *log = &resctrl->log;
	autofree char *file = xasprintf("%s/schemata", group);
	autofree char *masks = resctrl_schemata(resctrl, mask);

	if (tree_has(log, group))
		return set_mask(resctrl, group, mask);
	if (undo_log_note(log, CHANGE_MKDIR, group, "", ""))
		return -1;
	if (mkdirat(log->lock, group, 0755))
		return refused(log, "make", group);
	return write_masks(log, file, masks);
}

static int write_threads(const struct undo_log *log, const char *file,
			 const struct threads *threads)
{
	size_t i;

	for (i = 0; i < threads->count; i++) {
		autofree char *line = xasprintf("%d\n", threads->ids[i]);

		if (tree_write(log, file, line, O_APPEND | O_CREAT) &&
		    errno != ESRCH)
			return refused(log, "move a thread to", file);
	}
	return 0;
}

static int note_origin(struct undo_log *log, const char *ids, const char *from,
		       const char *to)
{
	autofree char *text = tree_read(log, from);
	struct threads theirs = {};
	autofree char *list = NULL;

	threads_parse(&theirs, ids);
	threads_keep(&theirs, text, true);
	list = threads_format(&theirs);
	free(theirs.ids);
	return *list ? undo_log_note(log, CHANGE_MOVE, from, list, to) : 0;
}

/*
 * A move takes a thread out of its monitoring group too. It can return to that
 * only from the control group above, so that is noted last, and undone first.
 */
static int note_group(struct undo_log *log, const char *ids, const char *group,
		      const char *to)
{
	autofree char *folder = xasprintf("%s/mon_groups", group);
	autofree char *tasks = xasprintf("%s/tasks", group);
	char **monitors = tree_folders(log, folder), **monitor;
	int err = 0;

	for (monitor = monitors; !err && *monitor; monitor++) {
		autofree char *file =
			xasprintf("%s/%s/tasks", folder, *monitor);

		err = note_origin(log, ids, file, tasks);
	}
	free_names(monitors);
	return err ?: note_origin(log, ids, tasks, to);
}

static int move_batch(struct undo_log *log, const struct threads *threads,
		      const char *to)
{
	char **groups = resctrl_groups(log), **group;
	autofree char *ids = threads_format(threads);
	int err = 0;

	for (group = groups; !err && *group; group++)
		err = note_group(log, ids, *group, to);
	free_names(groups);
	return err ?: write_threads(log, to, threads);
}

/* A thread starts in its maker's group, so those still outside soon run out. */
static int move_threads(struct undo_log *log, const struct resctrl_move *move,
			const char *group)
{
	autofree char *file = xasprintf("%s/tasks", group);
	int scan, err = 0;

	for (scan = 0; !err && scan < MAX_SCANS; scan++) {
		autofree char *inside = NULL;
		struct threads outside = {};

		if (move->cgroup)
			threads_of_cgroup(&outside, move->cgroup);
		else
			threads_of_process(&outside, move->pid);
		if (!scan && !outside.count)
			warn(log->diag, SEV_WARNING, "no-thread-to-move",
			     "there is no thread to move to %s", group);
		inside = tree_read(log, file);
		threads_keep(&outside, inside, false);
		if (outside.count)
			err = move_batch(log, &outside, file);
		free(outside.ids);
		if (!outside.count)
			return 0;
	}
	if (!err)
		warn(log->diag, SEV_WARNING, "threads-left-outside",
		     "threads still start outside %s after %d scans; the latest are not in it",
		     group, MAX_SCANS);
	return err;
}

static bool is_wanted(const struct resctrl_setting *setting, const char *group)
{
	size_t i;

	for (i = 0; i < setting->nr_groups; i++) {
		if (!strcmp(setting->names[i], group))
			return true;
	}
	return false;
}

/* An earlier plan's ways would overlap this one's. */
static int check_groups(const struct undo_log *log,
			const struct resctrl_setting *setting)
{
	char **groups = resctrl_groups(log), **group;
	int err = 0;

	for (group = groups; !err && *group; group++) {
		bool ours = undo_log_find(log, CHANGE_MKDIR, *group);

		if (ours && !is_wanted(setting, *group))
			err = fail(
				log->diag,
				"the group %s is from an earlier --apply, and not in this plan: run --revert first",
				*group);
		else if (!ours && is_wanted(setting, *group))
			err = fail(
				log->diag,
				"%s/%s exists, and cachefit has no record of making it",
				log->root, *group);
	}
	free_names(groups);
	if (!err && !setting->default_mask &&
	    undo_log_find(log, CHANGE_WRITE, DEFAULT_SCHEMATA))
		return fail(
			log->diag,
			"an earlier --apply confined the default group: give --rest again, or run --revert first");
	return err;
}

int resctrl_apply(struct resctrl *resctrl,
		  const struct resctrl_setting *setting)
{
	struct undo_log *log = &resctrl->log;
	int err = 0;
	size_t i;

	if (check_groups(log, setting))
		return -1;
	undo_log_begin(log);
	/* A new group has every shareable way, so masks come before threads. */
	for (i = 0; !err && i < setting->nr_groups; i++)
		err = make_group(resctrl, setting->names[i], setting->masks[i]);
	for (i = 0; !err && i < setting->nr_moves; i++)
		err = move_threads(log, &setting->moves[i],
				   setting->names[setting->moves[i].group]);
	if (!err && setting->default_mask)
		err = set_mask(resctrl, ".", setting->default_mask);
	return undo_log_end(log, err);
}

static int undo_write(const struct undo_log *log, const struct change *change,
		      bool spare)
{
	autofree char *now = read_masks(log, change->file);
	autofree char *before = schemata_tidy(change->before);
	autofree char *after = schemata_tidy(change->after);

	if (!tree_has(log, change->file) ||
	    (now && before && !strcmp(now, before)))
		return 0;
	if (!spare || (now && after && !strcmp(now, after)))
		return write_masks(log, change->file, change->before);
	warn(log->diag, SEV_WARNING, "changed-since-apply",
	     "%s/%s was changed after --apply, and is left as it is", log->root,
	     change->file);
	return 0;
}

/* The kernel hands a group's threads and CPUs to the default group. */
static int undo_mkdir(const struct undo_log *log, const char *group)
{
	static const char *const files[] = { "schemata", "tasks" };
	size_t i;

	for (i = 0; log->plain && i < ARRAY_SIZE(files); i++) {
		autofree char *file = xasprintf("%s/%s", group, files[i]);

		unlinkat(log->lock, file, 0);
	}
	if (unlinkat(log->lock, group, AT_REMOVEDIR) && errno != ENOENT)
		return refused(log, "remove", group);
	return 0;
}

/* An id that is no longer where it was put may be another thread's by now. */
static int undo_move(const struct undo_log *log, const struct change *change)
{
	autofree char *there = tree_read(log, change->after);
	autofree char *home = tree_read(log, change->file);
	struct threads threads = {};
	int err;

	if (!home)
		return 0;
	threads_parse(&threads, change->before);
	threads_keep(&threads, there, true);
	threads_keep(&threads, home, false);
	err = write_threads(log, change->file, &threads);
	free(threads.ids);
	return err;
}

static int undo(const struct undo_log *log, const struct change *change,
		bool spare)
{
	if (change->kind == CHANGE_WRITE)
		return undo_write(log, change, spare);
	if (change->kind == CHANGE_MKDIR)
		return undo_mkdir(log, change->file);
	return undo_move(log, change);
}

const struct tree_kind resctrl_tree = {
	.command = "llc",
	.magic = RDTGROUP_SUPER_MAGIC,
	.undo = undo,
};
