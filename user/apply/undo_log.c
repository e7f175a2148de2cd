// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/vfs.h>
#include <unistd.h>

#include "apply/undo_log.h"
#include "util/alloc.h"
#include "util/file.h"
#include "util/output.h"
#include "util/path.h"
#include "util/text.h"

#define STATE_FOLDER "/run/cachefit"
#define LOCK_WAIT_S 30
#define LOCK_TRIES_A_SECOND 20

static int take_lock(const struct undo_log *log, int mode)
{
	int tries;

	for (tries = 0; flock(log->lock, mode | LOCK_NB); tries++) {
		if (errno != EWOULDBLOCK)
			return fail(log->diag, "cannot lock %s: %m", log->root);
		if (tries == LOCK_WAIT_S * LOCK_TRIES_A_SECOND)
			return fail(
				log->diag,
				"another program has held %s locked for %d s",
				log->root, LOCK_WAIT_S);
		if (tries == LOCK_TRIES_A_SECOND)
			inform(log->diag,
			       "Waiting for another program to unlock %s.",
			       log->root);
		usleep(1000000 / LOCK_TRIES_A_SECOND);
	}
	return 0;
}

static void add(struct undo_log *log, enum change_kind kind, const char *file,
		const char *before, const char *after)
{
	*append(log->changes, log->nr_changes) = (struct change){
		.kind = kind,
		.file = xstrdup(file),
		.before = xstrdup(before),
		.after = xstrdup(after),
	};
}

static void drop(struct undo_log *log, size_t index)
{
	struct change *change = &log->changes[index];

	free(change->file);
	free(change->before);
	free(change->after);
	memmove(change, change + 1,
		(--log->nr_changes - index) * sizeof(*change));
}

static bool parse_change(struct undo_log *log, char *line)
{
	const char *kind = strsep(&line, "\t");
	char *file = strsep(&line, "\t"), *before = strsep(&line, "\t");

	if (!line || strlen(kind) != 1 ||
	    (*kind != CHANGE_WRITE && *kind != CHANGE_MKDIR &&
	     *kind != CHANGE_MOVE) ||
	    !path_stays_inside(text_unescape(file)))
		return false;
	add(log, *kind, file, text_unescape(before), text_unescape(line));
	return true;
}

static int load(struct undo_log *log)
{
	autofree char *text = file_read_small("%s", log->path);
	char *rest = text;
	int line;

	if (!text && errno != ENOENT)
		return fail(log->diag, "%s: cannot read: %m", log->path);
	for (line = 1; rest && *rest; line++) {
		if (!parse_change(log, strsep(&rest, "\n")))
			return fail(log->diag,
				    "%s:%d: the record of changes is damaged",
				    log->path, line);
	}
	log->nr_earlier = log->nr_changes;
	return 0;
}

static void put_field(FILE *stream, const char *text)
{
	fputc('\t', stream);
	for (; *text; text++) {
		if (strchr("\t\n\\", *text))
			fprintf(stream, "\\%03o", *text);
		else
			fputc(*text, stream);
	}
}

static int save(const struct undo_log *log)
{
	autofree char *text = NULL;
	size_t length, i;
	FILE *stream;

	if (!log->nr_changes)
		return unlink(log->path) && errno != ENOENT ?
			       fail(log->diag, "%s: cannot remove: %m",
				    log->path) :
			       0;
	if (!log->plain && mkdir(STATE_FOLDER, 0755) && errno != EEXIST)
		return fail(log->diag, "cannot make " STATE_FOLDER ": %m");
	stream = open_memstream(&text, &length);
	if (!stream)
		return fail(log->diag, "%s: cannot write: %m", log->path);
	for (i = 0; i < log->nr_changes; i++) {
		fputc(log->changes[i].kind, stream);
		put_field(stream, log->changes[i].file);
		put_field(stream, log->changes[i].before);
		put_field(stream, log->changes[i].after);
		fputc('\n', stream);
	}
	if (fclose(stream))
		return fail(log->diag, "%s: cannot write: %m", log->path);
	return output_write(log->path, text, log->diag);
}

int undo_log_open(struct undo_log *log, const struct tree_kind *kind,
		  const char *root, bool to_write, struct diag *diag)
{
	struct statfs filesystem;
	struct stat status;

	*log = (struct undo_log){
		.kind = kind,
		.diag = diag,
		.root = xstrdup(root),
		.lock = open(root, O_RDONLY | O_DIRECTORY | O_CLOEXEC),
	};
	if (log->lock < 0 || fstatfs(log->lock, &filesystem) ||
	    fstat(log->lock, &status))
		return fail(diag, "%s: %m", root);
	log->plain = filesystem.f_type != kind->magic;
	if (log->plain)
		log->path =
			xasprintf("%s/.cachefit-%s.undo", root, kind->command);
	else
		log->path = xasprintf(STATE_FOLDER "/%s-%llu.undo",
				      kind->command,
				      (unsigned long long)status.st_ino);
	if (to_write && access(root, W_OK))
		return fail(diag, "cannot change %s: %m%s", root,
			    errno == EACCES ? ": run this as root" : "");
	return take_lock(log, to_write ? LOCK_EX : LOCK_SH) ?: load(log);
}

void undo_log_close(struct undo_log *log)
{
	if (!log->root)
		return;
	while (log->nr_changes)
		drop(log, log->nr_changes - 1);
	if (log->lock >= 0)
		close(log->lock);
	free(log->changes);
	free(log->root);
	free(log->path);
	*log = (struct undo_log){};
}

void undo_log_begin(struct undo_log *log)
{
	sigset_t all;

	sigfillset(&all);
	sigprocmask(SIG_BLOCK, &all, &log->signals);
}

int undo_log_note(struct undo_log *log, enum change_kind kind, const char *file,
		  const char *before, const char *after)
{
	add(log, kind, file, before, after);
	if (!save(log))
		return 0;
	drop(log, log->nr_changes - 1);
	return -1;
}

/* What cannot be undone stays on record, for another try. */
static int undo_from(struct undo_log *log, size_t first, bool spare)
{
	size_t i = log->nr_changes;
	int err = 0;

	if (i == first)
		return 0;
	while (i-- > first) {
		if (log->kind->undo(log, &log->changes[i], spare))
			err = -1;
		else
			drop(log, i);
	}
	return save(log) ?: err;
}

/* A revert must not pass through the settings of each earlier run. */
static void merge_writes(struct undo_log *log)
{
	size_t late = log->nr_changes, early;

	while (late-- > log->nr_earlier) {
		struct change *new = &log->changes[late];

		if (new->kind != CHANGE_WRITE)
			continue;
		for (early = 0; early < late; early++) {
			struct change *old = &log->changes[early], was = *old;

			if (old->kind != CHANGE_WRITE ||
			    strcmp(old->file, new->file) != 0)
				continue;
			/* If someone set it in between, theirs is the one. */
			if (strcmp(was.after, new->before) != 0) {
				old->before = new->before;
				new->before = was.before;
			}
			old->after = new->after;
			new->after = was.after;
			drop(log, late);
			break;
		}
	}
}

int undo_log_end(struct undo_log *log, int err)
{
	if (!err && log->nr_earlier) {
		merge_writes(log);
		/* The longer record that this replaces would do as well. */
		save(log);
	}
	if (err && undo_from(log, log->nr_earlier, false))
		report_error(
			log->diag,
			"not all could be put back: try 'cachefit %s --revert'",
			log->kind->command);
	else if (err)
		inform(log->diag, "Everything is as it was.");
	sigprocmask(SIG_SETMASK, &log->signals, NULL);
	return err;
}

int undo_log_revert(struct undo_log *log)
{
	int err;

	undo_log_begin(log);
	err = undo_from(log, 0, true);
	sigprocmask(SIG_SETMASK, &log->signals, NULL);
	return err;
}

const struct change *undo_log_find(const struct undo_log *log,
				   enum change_kind kind, const char *file)
{
	size_t i;

	for (i = 0; i < log->nr_changes; i++) {
		if (log->changes[i].kind == kind &&
		    !strcmp(log->changes[i].file, file))
			return &log->changes[i];
	}
	return NULL;
}
