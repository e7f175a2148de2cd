// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <stdlib.h>
#include <sys/file.h>
#include <unistd.h>

#include "collect/debugfs.h"
#include "collect/module.h"
#include "sys/mounts.h"
#include "util/alloc.h"
#include "util/diag.h"
#include "util/file.h"
#include "util/text.h"
#include "util/units.h"

#define MAX_SNAPSHOT_BYTES (1U << 30)
/* How long a fixed rate outlives a recorder that was killed. */
#define LEASE_S 10
#define PPB 1e9

int module_value(const char *name, u64 *value)
{
	autofree char *text = file_read_small(MODULE_SYSFS "/%s", name);

	if (!text)
		return -1;
	errno = EINVAL;
	return parse_count(text_trim(text), value) ? -1 : 0;
}

int module_open(struct module *module, struct diag *diag)
{
	autofree char *debugfs = NULL;
	u64 version;

	*module = (struct module){ .diag = diag };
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
	return 0;
}

int module_track(u64 cgroup_id, const char *name, struct diag *diag)
{
	if (!file_write_value(MODULE_SYSFS, "track_cgroup", cgroup_id))
		return 0;
	if (errno == ENOSPC)
		return fail(
			diag,
			"the module's table has no room for %s: load it with a larger max_cgroups",
			name);
	return fail(diag, "the module cannot follow %s: %m", name);
}

static int read_file(const struct module *module, const char *name,
		     struct profile *snapshot)
{
	autofree char *path = xasprintf("%s/%s", module->debugfs, name);
	autofree char *text = file_read(path, MAX_SNAPSHOT_BYTES, NULL);

	if (!text && errno == ENOENT)
		return fail(module->diag, "the kernel module was unloaded");
	if (!text)
		return fail(module->diag, "%s: cannot read: %m", path);
	return debugfs_parse(snapshot, path, text, module->diag);
}

static bool same_instance(const struct module *module)
{
	u64 loaded_at_ns;

	return !module_value("loaded_at_ns", &loaded_at_ns) &&
	       loaded_at_ns == module->loaded_at_ns;
}

int module_snapshot(const struct module *module, bool host, bool cgroups,
		    struct profile *snapshot)
{
	if ((host && read_file(module, "host", snapshot)) ||
	    (cgroups && read_file(module, "cgroups", snapshot)))
		return -1;
	return same_instance(module) ?
		       0 :
		       fail(module->diag, "the kernel module was unloaded");
}

/* The lease comes first, so that no moment leaves the rate fixed for good. */
static int write_rate(u64 rate_ppb)
{
	return file_write_value(MODULE_SYSFS, "fixed_rate_lease_s", LEASE_S) ?:
		       file_write_value(MODULE_SYSFS, "fixed_rate_ppb",
					rate_ppb);
}

void module_renew_rate(const struct module *module)
{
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

int module_fix_rate(struct module *module, double rate)
{
	int lock = open(MODULE_SYSFS "/fixed_rate_ppb", O_RDONLY | O_CLOEXEC);
	u64 rate_ppb = (u64)ceil(rate * PPB - 1e-3);
	int claimed;

	if (lock < 0)
		return fail(module->diag, "cannot fix the sampling rate: %m");
	claimed = claim_rate(lock, rate_ppb, module->diag);
	if (claimed <= 0) {
		close(lock);
		return claimed;
	}
	module->rate_ppb = rate_ppb;
	module->rate_lock = lock;
	return 0;
}

void module_close(struct module *module)
{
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
	*module = (struct module){};
}
