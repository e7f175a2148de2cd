/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_COLLECT_RECORDER_H
#define CACHEFIT_COLLECT_RECORDER_H

/*
 * A recording is the difference between two readings of a collector. It reads
 * in between too, so that a cgroup that is removed leaves most of its data.
 */

#include "collect/collector.h"
#include "util/diag.h"

/**
 * struct watch - one subject in the making
 * @kind: of the subject
 * @id: the cgroup's
 * @cgroup: its path
 * @title: the subject's name, where that is not @cgroup
 * @first: the reading at the start, or NULL for one of all zeroes
 * @latest: the last reading since, or NULL
 * @since_s: when it was first watched
 * @until_s: when @latest was read
 * @memory: as in &struct subject
 */
struct watch {
	enum subject_kind kind;
	u64 id;
	char *cgroup;
	char *title;
	struct subject *first;
	struct subject *latest;
	double since_s;
	double until_s;
	u64 memory[NR_MEMORY_FIGURES];
};

struct recorder {
	struct collector collector;
	/* Watch the host, and each cgroup as it appears. */
	bool everything;
	/* A chosen cgroup that is made again, as for a restart, is still chosen. */
	bool follows_names;
	bool overflowed;
	struct watch *watches;
	size_t nr_watches;
	u64 first_zfs_accesses;
	u64 zfs_accesses;
	double read_at_s;
};

/* recorder_close() is needed after a failure too. */
int recorder_open(struct recorder *recorder, const char *collector,
		  struct diag *diag);
void recorder_close(struct recorder *recorder);

/* Chooses a subject; with a @title, a command. With none, all are recorded. */
int recorder_watch(struct recorder *recorder, const char *cgroup,
		   const char *title);

/* Without this, a recording covers all the time that the collector has counted. */
int recorder_start(struct recorder *recorder);
int recorder_read(struct recorder *recorder);
void recorder_measure_memory(struct recorder *recorder);
double recorder_references(const struct recorder *recorder);
/* What happened from the start to the last reading. */
int recorder_finish(struct recorder *recorder, struct profile *profile);
/* Makes the last reading the start, and forgets cgroups that are gone. */
void recorder_begin_anew(struct recorder *recorder);

#endif
