// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/utsname.h>
#include <unistd.h>

#include "collect/debugfs.h"
#include "collect/memory.h"
#include "collect/module.h"
#include "collect/storage.h"
#include "sys/cgroup.h"
#include "sys/mounts.h"
#include "util/alloc.h"
#include "util/diag.h"
#include "util/text.h"
#include "util/units.h"

#define MAX_SNAPSHOT_BYTES (1U << 30)
/* How long a fixed rate outlives a recorder that was killed. */
#define LEASE_S 10
#define PPB 1e9
/* The host's figures are read once for all the cgroups of a round. */
#define MEMINFO_FRESH_S 0.01

/* @rate_ppb is set while this process has a share in a fixed rate. */
struct module {
	char *debugfs;
	u64 loaded_at_ns;
	u64 rate_ppb;
	int rate_lock;
	char *meminfo;
	double meminfo_at_s;
};

static int module_open(struct collector *collector, const char *unused)
{
	struct module *module = collector->state = xcalloc(1, sizeof(*module));
	struct diag *diag = collector->diag;
	autofree char *debugfs = NULL;
	u64 version;

	if (module_value("abi_version", &version) ||
	    module_value("loaded_at_ns", &module->loaded_at_ns)) {
		if (errno == ENOENT)
			return fail(
				diag,
				"the kernel module is not loaded: run 'modprobe cachefit', or see 'cachefit doctor'");
		return fail(diag,
			    "cannot read " MODULE_SYSFS ": %m; only root can");
	}
	if (version != CACHEFIT_ABI_VERSION)
		return fail(
			diag,
			"the loaded module has interface %llu, and this tool %d: load the module of the same release",
			version, CACHEFIT_ABI_VERSION);
	debugfs = mount_point_of("debugfs");
	if (!debugfs)
		return fail(
			diag,
			"debugfs is not mounted: run 'mount -t debugfs none /sys/kernel/debug'");
	module->debugfs = xasprintf("%s/cachefit", debugfs);
	collector->started_s = (double)module->loaded_at_ns / 1e9;
	collector->cgroup_mount = cgroup_find_mount();
	collector->has_cgroups = *collector->cgroup_mount;
	return 0;
}

static int module_find(struct collector *collector, const char *cgroup, u64 *id)
{
	if (!collector->has_cgroups)
		return fail(
			collector->diag,
			"cgroup2 is not mounted, so only the whole host can be recorded: see 'cachefit doctor'");
	return cgroup_id_of(collector->cgroup_mount, cgroup, id,
			    collector->diag);
}

static int module_watch(struct collector *collector, const char *name,
			u64 cgroup_id)
{
	struct diag *diag = collector->diag;

	if (!file_write_value(MODULE_SYSFS, "track_cgroup", cgroup_id))
		return 0;
	if (errno == ENOSPC)
		return fail(
			diag,
			"the module's table has no room for %s: load it with a larger max_cgroups",
			name);
	return fail(diag, "the module cannot follow %s: %m", name);
}

static int read_file(const struct collector *collector, const char *name,
		     struct profile *snapshot)
{
	const struct module *module = collector->state;
	autofree char *path = xasprintf("%s/%s", module->debugfs, name);
	autofree char *text = file_read(path, MAX_SNAPSHOT_BYTES, NULL);

	if (!text && errno == ENOENT)
		return fail(collector->diag, "the kernel module was unloaded");
	if (!text)
		return fail(collector->diag, "%s: cannot read: %m", path);
	return debugfs_parse(snapshot, path, text, collector->diag);
}

static bool same_instance(const struct module *module)
{
	u64 loaded_at_ns;

	return !module_value("loaded_at_ns", &loaded_at_ns) &&
	       loaded_at_ns == module->loaded_at_ns;
}

static int module_read(struct collector *collector, unsigned int wanted,
		       struct reading *reading)
{
	if ((wanted & READ_HOST &&
	     read_file(collector, "host", &reading->counts)) ||
	    (wanted & READ_CGROUPS &&
	     read_file(collector, "cgroups", &reading->counts)))
		return -1;
	if ((!(wanted & READ_CGROUPS) &&
	     module_value("cgroups", &reading->nr_unread)) ||
	    !same_instance(collector->state))
		return fail(collector->diag, "the kernel module was unloaded");
	reading->counts.zfs_accesses = storage_zfs_accesses(ZFS_ARCSTATS);
	return 0;
}

static void module_measure(struct collector *collector, const char *cgroup,
			   u64 *memory)
{
	struct module *module = collector->state;

	if (clock_now_s() - module->meminfo_at_s > MEMINFO_FRESH_S) {
		free(module->meminfo);
		module->meminfo = file_read_small("/proc/meminfo");
		module->meminfo_at_s = clock_now_s();
	}
	memory_measure(module->meminfo, collector->cgroup_mount, cgroup,
		       memory);
}

static void module_describe(struct collector *collector,
			    struct profile *profile)
{
	struct utsname system;
	struct mounts mounts;
	size_t i;

	uname(&system);
	profile->kernel = xstrdup(system.release);
	mounts_read(&mounts);
	for (i = 0; i < profile->nr_subjects; i++)
		storage_describe(&profile->subjects[i], &mounts);
	mounts_free(&mounts);
}

/* The lease comes first, so that no moment leaves the rate fixed for good. */
static int write_rate(u64 rate_ppb)
{
	return file_write_value(MODULE_SYSFS, "fixed_rate_lease_s", LEASE_S) ?:
		       file_write_value(MODULE_SYSFS, "fixed_rate_ppb",
					rate_ppb);
}

static void module_renew_rate(struct collector *collector)
{
	const struct module *module = collector->state;

	if (module->rate_ppb && same_instance(module))
		write_rate(module->rate_ppb);
}

/* Returns 1 if the rate is this process's to renew, and 0 if it is set for good. */
static int claim_rate(int lock, u64 rate_ppb, struct diag *diag)
{
	bool alone = !flock(lock, LOCK_EX | LOCK_NB);
	u64 present_ppb, lease_s;

	if ((!alone && flock(lock, LOCK_SH)) ||
	    module_value("fixed_rate_ppb", &present_ppb) ||
	    module_value("fixed_rate_lease_s", &lease_s))
		return fail(diag, "cannot read the sampling rate: %m");

	/* A lease with no holder was left by a recorder that was killed. */
	if (present_ppb && present_ppb != rate_ppb && !(alone && lease_s))
		return fail(
			diag,
			"the sampling rate is fixed at %g by %s: leave out --rate, or give that one",
			(double)present_ppb / PPB,
			lease_s ? "another recording" :
				  MODULE_SYSFS "/fixed_rate_ppb");
	if (present_ppb && !lease_s)
		return 0;
	if (write_rate(rate_ppb) || flock(lock, LOCK_SH))
		return fail(diag, "cannot fix the sampling rate: %m");
	return 1;
}

static int module_fix_rate(struct collector *collector, double rate)
{
	struct module *module = collector->state;
	int lock = open(MODULE_SYSFS "/fixed_rate_ppb", O_RDONLY | O_CLOEXEC);
	u64 rate_ppb = (u64)ceil(rate * PPB - 1e-3);
	int claimed;

	if (lock < 0)
		return fail(collector->diag,
			    "cannot fix the sampling rate: %m");
	claimed = claim_rate(lock, rate_ppb, collector->diag);
	if (claimed <= 0) {
		close(lock);
		return claimed;
	}
	module->rate_ppb = rate_ppb;
	module->rate_lock = lock;
	return 0;
}

static void module_close(struct collector *collector)
{
	struct module *module = collector->state;

	if (module->rate_ppb) {
		/* The last recorder to leave lets the rate adapt again. */
		if (!flock(module->rate_lock, LOCK_EX | LOCK_NB) &&
		    same_instance(module)) {
			file_write_value(MODULE_SYSFS, "fixed_rate_ppb", 0);
			file_write_value(MODULE_SYSFS, "fixed_rate_lease_s", 0);
		}
		close(module->rate_lock);
	}
	free(module->debugfs);
	free(module->meminfo);
	free(module);
}

const struct collector_ops module_collector = {
	.name = "module",
	.check = module_check,
	.open = module_open,
	.find = module_find,
	.watch = module_watch,
	.read = module_read,
	.measure = module_measure,
	.describe = module_describe,
	.fix_rate = module_fix_rate,
	.renew_rate = module_renew_rate,
	.close = module_close,
};
