/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_COLLECT_MODULE_H
#define CACHEFIT_COLLECT_MODULE_H

/* The loaded kernel module. */

#include "profile/profile.h"
#include "util/diag.h"

#define MODULE_SYSFS "/sys/kernel/cachefit"

struct module {
	char *debugfs;
	u64 loaded_at_ns;
	/* Set while this process has a share in a fixed rate. */
	u64 rate_ppb;
	int rate_lock;
	struct diag *diag;
};

/* Reports nothing, and leaves the cause in errno. */
int module_value(const char *name, u64 *value);

/* These report their errors, each with its remedy. */
int module_open(struct module *module, struct diag *diag);
void module_close(struct module *module);
int module_track(u64 cgroup_id, const char *name, struct diag *diag);
int module_snapshot(const struct module *module, bool host, bool cgroups,
		    struct profile *snapshot);

/* The rate holds until module_close(), or until it is no longer renewed. */
int module_fix_rate(struct module *module, double rate);
void module_renew_rate(const struct module *module);

#endif
