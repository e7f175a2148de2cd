/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_COLLECT_COLLECTOR_H
#define CACHEFIT_COLLECT_COLLECTOR_H

/* Where the counts come from. The commands know no more of it than this. */

#include "collect/findings.h"
#include "profile/profile.h"
#include "sys/clock.h"

/* For --collector. */
#define COLLECTOR_CHOICES "module|replay:"
/* The root of a cgroup namespace is called "/" too, but is not the host. */
#define HOST_CGROUP_ID 1

enum {
	READ_HOST = 1 << 0,
	READ_CGROUPS = 1 << 1,
};

/* All that was counted up to @at_s. @nr_unread cgroups were not asked for. */
struct reading {
	struct profile counts;
	double at_s;
	u64 nr_unread;
};

/**
 * struct collector - one that is open
 * @ops: its kind
 * @diag: where its errors go
 * @clock: of its readings
 * @started_s: when it began to count
 * @cgroup_mount: or "" if there is none to speak of
 * @has_cgroups: it can tell them apart
 * @state: its own
 */
struct collector {
	const struct collector_ops *ops;
	struct diag *diag;
	struct clock clock;
	double started_s;
	char *cgroup_mount;
	bool has_cgroups;
	void *state;
};

/**
 * struct collector_ops - a kind of collector; cgroups go by their canonical names
 * @name: as it is typed; one that ends in a colon takes an argument there
 * @check: for doctor, whether it would open here; optional
 * @open: fills in @collector from its clock on. A failure too gets @close
 * @find: gives a cgroup's id
 * @watch: makes sure that a cgroup is counted from now on; optional
 * @read: adds the subjects @wanted, and sets the accesses to ZFS so far
 * @measure: a cgroup's memory, as memory_measure() does
 * @describe: names the kernel, and the subjects' file systems
 * @fix_rate: of sampling, for ten seconds or until @close; optional
 * @renew_rate: starts those ten seconds again; with @fix_rate
 * @close: frees @collector->state
 */
struct collector_ops {
	const char *name;
	void (*check)(struct findings *found);
	int (*open)(struct collector *collector, const char *argument);
	int (*find)(struct collector *collector, const char *cgroup, u64 *id);
	int (*watch)(struct collector *collector, const char *cgroup, u64 id);
	int (*read)(struct collector *collector, unsigned int wanted,
		    struct reading *reading);
	void (*measure)(struct collector *collector, const char *cgroup,
			u64 *memory);
	void (*describe)(struct collector *collector, struct profile *profile);
	int (*fix_rate)(struct collector *collector, double rate);
	void (*renew_rate)(struct collector *collector);
	void (*close)(struct collector *collector);
};

extern const struct collector_ops module_collector, replay_collector;

/* For a NULL @choice, the module; NULL if there is no such kind. */
const struct collector_ops *collector_named(const char *choice);
/* That kind must exist. A failure too needs collector_close(). */
int collector_open(struct collector *collector, const char *choice,
		   struct diag *diag);
/* Its counts need profile_free(), after a failure too. */
int collector_read(struct collector *collector, unsigned int wanted,
		   struct reading *reading);
void collector_close(struct collector *collector);

#endif
