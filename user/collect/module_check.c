// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <sys/utsname.h>
#include <unistd.h>

#include "collect/module.h"
#include "sys/mounts.h"
#include "util/file.h"
#include "util/text.h"
#include "util/units.h"

static void check_kernel(struct findings *found, const struct utsname *system)
{
	bool tested = text_starts(system->release, "6.1.") ||
		      text_starts(system->release, "6.12.");

	if (strcmp(system->machine, "x86_64") != 0)
		note(found, "kernel", VERDICT_PROBLEM,
		     "Record on an x86-64 host. Saved profiles can be read here.",
		     "the module does not run on %s", system->machine);
	else
		note(found, "kernel", tested ? VERDICT_OK : VERDICT_NOTE, NULL,
		     "%s%s", system->release,
		     tested ? "" :
			      "; the module is tested on 6.1 and 6.12 only");
}

static void check_rights(struct findings *found)
{
	if (geteuid())
		note(found, "rights", VERDICT_PROBLEM,
		     "Use sudo to record. Reading a saved profile needs no rights.",
		     "not running as root");
	else
		note(found, "rights", VERDICT_OK, NULL, "running as root");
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
		note(found, "headers", VERDICT_NOTE,
		     "To build the module here: apt install linux-headers-$(uname -r)",
		     "%s is missing", headers);
	if ((lockdown && !strstr(lockdown, "[none]")) ||
	    (enforce && *enforce == 'Y'))
		note(found, "signing", VERDICT_NOTE,
		     "If loading says 'Key was rejected by service', enrol the signing key and reboot to confirm it. DKMS signs the module itself: run 'mokutil --import /var/lib/dkms/mok.pub'. Sign a module that you built with the kernel's scripts/sign-file, and import that key.",
		     "this kernel loads only signed modules (Secure Boot)");
	if (!ftrace)
		note(found, "ftrace", VERDICT_PROBLEM,
		     "Boot a kernel with CONFIG_DYNAMIC_FTRACE, as Debian's are.",
		     "the function tracer is not available");
	else if (*ftrace == '0')
		note(found, "ftrace", VERDICT_PROBLEM,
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
	note(found, "table", cgroups < max_cgroups ? VERDICT_OK : VERDICT_NOTE,
	     cgroups < max_cgroups ?
		     NULL :
		     "Further cgroups count only in their ancestors. Load the module with a larger memory_mib.",
	     "following %llu of at most %llu cgroups", cgroups, max_cgroups);
	if (rate_ppb && !lease_s)
		note(found, "rate", VERDICT_NOTE,
		     "echo 0 >" MODULE_SYSFS "/fixed_rate_ppb",
		     "fixed at %s, so the CPU allowance does not apply",
		     format_percent((double)rate_ppb / 1e9).text);
}

static void check_module(struct findings *found, const struct utsname *system)
{
	u64 version = CACHEFIT_ABI_VERSION;

	if (module_value("abi_version", &version) && errno == ENOENT) {
		note(found, "module", VERDICT_PROBLEM,
		     "Run 'modprobe cachefit', or in the source tree 'make module' and 'insmod build/module/cachefit.ko'. If that fails, dmesg names the cause. Reading a saved profile needs no module.",
		     "not loaded");
		check_loading(found, system);
	} else if (version != CACHEFIT_ABI_VERSION) {
		note(found, "module", VERDICT_PROBLEM,
		     "Load the module of the same release as this tool.",
		     "it has interface %llu, and this tool %d", version,
		     CACHEFIT_ABI_VERSION);
	} else {
		note(found, "module", VERDICT_OK, NULL, "loaded");
		check_capacity(found);
	}
}

static void check_debugfs(struct findings *found)
{
	autofree char *mount = mount_point_of("debugfs");

	if (mount)
		note(found, "debugfs", VERDICT_OK, NULL, "mounted on %s",
		     mount);
	else
		note(found, "debugfs", VERDICT_PROBLEM,
		     "mount -t debugfs none /sys/kernel/debug", "not mounted");
}

void module_check(struct findings *found)
{
	struct utsname system;

	uname(&system);
	check_kernel(found, &system);
	check_rights(found);
	check_module(found, &system);
	check_debugfs(found);
}
