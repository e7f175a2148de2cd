// SPDX-License-Identifier: GPL-2.0-or-later
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/mm.h>
#include <linux/module.h>
#include <linux/sizes.h>

#include <cachefit/version.h>

#include "interface.h"
#include "rate.h"
#include "sampler.h"
#include "sources/file.h"

#define MIN_MEMORY_MIB 2U
#define MAX_MEMORY_MIB 1024U
#define CGROUPS_PER_MIB 8

/* Code, static tables and ftrace's trampolines, with room to spare. */
#define FIXED_BYTES SZ_512K

static unsigned int memory_mib = 32;
module_param(memory_mib, uint, 0400);
MODULE_PARM_DESC(memory_mib, "Memory to use, in MiB (default 32)");

static unsigned int max_cgroups;
module_param(max_cgroups, uint, 0400);
MODULE_PARM_DESC(max_cgroups, "Cgroups to follow at once (default 8 per MiB)");

static int __init check_parameters(void)
{
	unsigned long half_ram_mib = totalram_pages() / (SZ_1M / PAGE_SIZE) / 2;
	unsigned int most_mib =
		min_t(unsigned long, MAX_MEMORY_MIB, half_ram_mib);

	if (memory_mib < MIN_MEMORY_MIB || memory_mib > most_mib) {
		pr_err("memory_mib must be from %u to %u on this machine\n",
		       MIN_MEMORY_MIB, most_mib);
		return -EINVAL;
	}
	if (max_cgroups > CACHEFIT_MAX_CGROUPS) {
		pr_err("max_cgroups must be at most %u\n",
		       CACHEFIT_MAX_CGROUPS);
		return -EINVAL;
	}
	if (!max_cgroups)
		max_cgroups =
			min(memory_mib * CGROUPS_PER_MIB, CACHEFIT_MAX_CGROUPS);
	return 0;
}

static int __init cachefit_init(void)
{
	size_t bytes = (size_t)memory_mib * SZ_1M;
	int err;

	err = check_parameters();
	if (err)
		return err;
	cachefit_sampler_init();
	/* vmalloc spends a 256th on its own tables. */
	err = cachefit_domains_init(max_cgroups,
				    bytes - bytes / 256 - FIXED_BYTES);
	if (err)
		return err;
	err = cachefit_hooks_attach(cachefit_events);
	if (err)
		goto free_domains;
	err = cachefit_debugfs_init();
	if (err)
		goto detach_hooks;
	err = cachefit_sysfs_init();
	if (err)
		goto remove_debugfs;
	cachefit_rate_init();
	return 0;

remove_debugfs:
	cachefit_debugfs_exit();
detach_hooks:
	cachefit_hooks_detach(cachefit_events);
free_domains:
	cachefit_domains_exit();
	return err;
}

static void __exit cachefit_exit(void)
{
	cachefit_rate_exit();
	cachefit_sysfs_exit();
	cachefit_debugfs_exit();
	cachefit_hooks_detach(cachefit_events);
	cachefit_domains_exit();
}

module_init(cachefit_init);
module_exit(cachefit_exit);

MODULE_DESCRIPTION("Reuse distributions of the page cache, per cgroup");
MODULE_LICENSE("GPL");
MODULE_VERSION(CACHEFIT_VERSION);
