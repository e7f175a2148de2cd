// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <stdlib.h>
#include <sys/utsname.h>
#include <unistd.h>

#include "collect/doctor.h"
#include "collect/module.h"
#include "collect/storage.h"
#include "cpu/sample/pmu.h"
#include "cpu/sample/selftest.h"
#include "util/alloc.h"
#include "util/diag.h"
#include "util/file.h"
#include "util/text.h"
#include "util/units.h"

static printf_like(5) void find(struct findings *found, const char *check,
				enum verdict verdict, const char *remedy,
				const char *format, ...)
{
	struct finding *finding = append(found->list, found->count);

	*finding = (struct finding){ check, verdict, NULL, remedy };
	finding->detail = format_arguments(format);
}

static void check_kernel(struct findings *found, const struct utsname *system)
{
	bool tested = text_starts(system->release, "6.1.") ||
		      text_starts(system->release, "6.12.");

	if (strcmp(system->machine, "x86_64") != 0)
		find(found, "kernel", VERDICT_PROBLEM,
		     "Record on an x86-64 host. Saved profiles can be read here.",
		     "the module does not run on %s", system->machine);
	else
		find(found, "kernel", tested ? VERDICT_OK : VERDICT_NOTE, NULL,
		     "%s%s", system->release,
		     tested ? "" :
			      "; the module is tested on 6.1 and 6.12 only");
}

static void check_rights(struct findings *found)
{
	if (geteuid())
		find(found, "rights", VERDICT_PROBLEM,
		     "Use sudo to record. Reading a saved profile needs no rights.",
		     "not running as root");
	else
		find(found, "rights", VERDICT_OK, NULL, "running as root");
}

/* Why loading the module might fail. */
static void check_loading(struct findings *found, const struct utsname *system)
{
	autofree char *headers =
		xasprintf("/lib/modules/%s/build", system->release);
	autofree char *lockdown =
		file_read_small("/sys/kernel/security/lockdown");
	autofree char *enforce =
		file_read_small("/sys/module/module/parameters/sig_enforce");
	autofree char *ftrace =
		file_read_small("/proc/sys/kernel/ftrace_enabled");

	if (access(headers, F_OK))
		find(found, "headers", VERDICT_NOTE,
		     "To build the module here: apt install linux-headers-$(uname -r)",
		     "%s is missing", headers);
	if ((lockdown && !strstr(lockdown, "[none]")) ||
	    (enforce && *enforce == 'Y'))
		find(found, "signing", VERDICT_NOTE,
		     "If loading says 'Key was rejected by service', enrol the signing key and reboot to confirm it. DKMS signs the module itself: run 'mokutil --import /var/lib/dkms/mok.pub'. Sign a module that you built with the kernel's scripts/sign-file, and import that key.",
		     "this kernel loads only signed modules (Secure Boot)");
	if (!ftrace)
		find(found, "ftrace", VERDICT_PROBLEM,
		     "Boot a kernel with CONFIG_DYNAMIC_FTRACE, as Debian's are.",
		     "the function tracer is not available");
	else if (*ftrace == '0')
		find(found, "ftrace", VERDICT_PROBLEM,
		     "sysctl kernel.ftrace_enabled=1",
		     "ftrace is switched off");
}

static void check_capacity(struct findings *found)
{
	u64 cgroups, max_cgroups, rate_ppb, lease_s;

	if (module_value("cgroups", &cgroups) ||
	    module_value("max_cgroups", &max_cgroups) ||
	    module_value("fixed_rate_ppb", &rate_ppb) ||
	    module_value("fixed_rate_lease_s", &lease_s))
		return;
	find(found, "table", cgroups < max_cgroups ? VERDICT_OK : VERDICT_NOTE,
	     cgroups < max_cgroups ?
		     NULL :
		     "Further cgroups count only in their ancestors. Load the module with a larger memory_mib.",
	     "following %llu of at most %llu cgroups", cgroups, max_cgroups);
	if (rate_ppb && !lease_s)
		find(found, "rate", VERDICT_NOTE,
		     "echo 0 >" MODULE_SYSFS "/fixed_rate_ppb",
		     "fixed at %s, so the CPU allowance does not apply",
		     format_percent((double)rate_ppb / 1e9).text);
}

static void check_module(struct findings *found, const struct utsname *system)
{
	u64 version = CACHEFIT_ABI_VERSION;

	if (module_value("abi_version", &version) && errno == ENOENT) {
		find(found, "module", VERDICT_PROBLEM,
		     "Run 'modprobe cachefit', or in the source tree 'make module' and 'insmod build/module/cachefit.ko'. If that fails, dmesg names the cause. Reading a saved profile needs no module.",
		     "not loaded");
		check_loading(found, system);
	} else if (version != CACHEFIT_ABI_VERSION) {
		find(found, "module", VERDICT_PROBLEM,
		     "Load the module of the same release as this tool.",
		     "it has interface %llu, and this tool %d", version,
		     CACHEFIT_ABI_VERSION);
	} else {
		find(found, "module", VERDICT_OK, NULL, "loaded");
		check_capacity(found);
	}
}

static void check_debugfs(struct findings *found)
{
	autofree char *mount = mount_point_of("debugfs");

	if (mount)
		find(found, "debugfs", VERDICT_OK, NULL, "mounted on %s",
		     mount);
	else
		find(found, "debugfs", VERDICT_PROBLEM,
		     "mount -t debugfs none /sys/kernel/debug", "not mounted");
}

static void check_cgroups(struct findings *found)
{
	autofree char *mount = mount_point_of("cgroup2");
	autofree char *old = mount_point_of("cgroup");
	autofree char *controllers =
		mount ? file_read_small("%s/cgroup.controllers", mount) : NULL;

	if (controllers && strstr(controllers, "memory"))
		find(found, "cgroups", VERDICT_OK, NULL, "version 2, on %s",
		     mount);
	else if (mount)
		find(found, "cgroups", VERDICT_NOTE, BOOT_UNIFIED,
		     "%s, so cache sizes are known only for the host",
		     old ? "cgroup v1 holds the memory controller" :
			   "cgroup v2 lacks the memory controller");
	else
		find(found, "cgroups", VERDICT_NOTE, BOOT_UNIFIED,
		     "%s, so only the whole host can be recorded",
		     old ? "there is only cgroup v1" :
			   "cgroup v2 is not mounted");
}

static void check_filesystems(struct findings *found)
{
	autofree char *types = file_read_small("/proc/self/mounts");

	if (!access(ZFS_ARCSTATS, F_OK))
		find(found, "zfs", VERDICT_NOTE, NULL,
		     "ZFS has its own cache, which cachefit cannot see");
	if (types && strstr(types, " btrfs "))
		find(found, "btrfs", VERDICT_NOTE, NULL,
		     "writes to Btrfs are not seen; reads are");
}

static void check_cpu_source(struct findings *found)
{
	struct pmu pmu;

	pmu_find(&pmu, PMU_DEVICES);
	if (pmu.nr_events)
		find(found, "cpu source", VERDICT_NOTE,
		     "Compare a recording with one by --source timer before you rely on it.",
		     "%s; this path has not yet run on hardware", pmu.name);
	else
		find(found, "cpu source", VERDICT_OK, NULL,
		     "the timer, as no PMU here gives addresses (the PMU path has not yet run on hardware)");
}

static void check_cpu_sampler(struct findings *found, enum verdict failure)
{
	struct obstacle obstacle;
	struct selftest selftest;

	if (selftest_run(&selftest, 0, &obstacle)) {
		find(found, "cpu sampler", failure, obstacle.remedy, "%s",
		     obstacle.detail);
		free(obstacle.detail);
	} else {
		find(found, "cpu sampler", VERDICT_OK, NULL,
		     "four watchpoints fire, at %s a trap",
		     format_time(selftest.trap_ns / 1e9).text);
	}
	selftest_end(&selftest);
	check_cpu_source(found);
}

void doctor_run(struct findings *found, bool cpu_only)
{
	struct utsname system;

	*found = (struct findings){};
	if (cpu_only) {
		check_cpu_sampler(found, VERDICT_PROBLEM);
		return;
	}
	uname(&system);
	check_kernel(found, &system);
	check_rights(found);
	check_module(found, &system);
	check_debugfs(found);
	check_cgroups(found);
	check_filesystems(found);
	check_cpu_sampler(found, VERDICT_NOTE);
}

void findings_free(struct findings *found)
{
	while (found->count)
		free(found->list[--found->count].detail);
	free(found->list);
}
