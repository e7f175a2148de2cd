// SPDX-License-Identifier: GPL-2.0-or-later
/* What doctor says of a machine that is set up wrongly. */
#include "selftests/selftest.h"

/* The damage is done in a mount namespace of its own. Hiding BTF saves time. */
#define DOCTOR_AFTER(damage)                                               \
	"unshare -m sh -c 'mount -t tmpfs none /sys/kernel/btf && " damage \
	" && \"$TOP\"/build/cachefit doctor --json'"

/* Gives "" if there is no such finding. */
static const char *finding(const char *name, const char *key)
{
	json_t *check;
	size_t i;

	json_array_foreach(result_at("checks"), i, check) {
		if (!strcmp(json_string_value(json_object_get(check, "name")),
			    name))
			return json_string_value(json_object_get(check, key)) ?:
				       "";
	}
	return "";
}

TEST(an_unmounted_debugfs_is_a_problem_that_its_remedy_ends)
{
	EXPECT_EXIT(1, DOCTOR_AFTER("umount -l /sys/kernel/debug"));
	EXPECT_STREQ("problem", finding("debugfs", "status"));
	EXPECT_RUNS(DOCTOR_AFTER("umount -l /sys/kernel/debug && %s"),
		    finding("debugfs", "remedy"));
	EXPECT_STREQ("note", finding("cpu sampler", "status"));
}

TEST(findings_come_as_csv_too)
{
	EXPECT_RUNS("cachefit doctor --csv");
	EXPECT_SAYS(ran.out, "check,status,detail,remedy");
	EXPECT_SAYS(ran.out, "\"debugfs\",\"ok\",\"mounted on");
}

TEST(cgroup_v1_is_named_with_the_way_to_v2)
{
	EXPECT_RUNS(DOCTOR_AFTER(
		"umount " CGROUPS
		" && mount -t cgroup -o none,name=old none " CGROUPS));
	EXPECT_SAYS(finding("cgroups", "detail"), "only cgroup v1");
	EXPECT_SAYS(finding("cgroups", "remedy"), "unified_cgroup_hierarchy=1");
}

/* The debug kernel has no securityfs. */
TEST(secure_boot_and_missing_headers_are_named_only_where_they_are)
{
	unload_module();
	EXPECT_EXIT(
		1,
		DOCTOR_AFTER(
			"mount -t tmpfs none /lib/modules &&"
			" { mount -t securityfs none /sys/kernel/security; :; } &&"
			" mkdir -p /lib/modules/$(uname -r)/build"));
	EXPECT_STREQ("problem", finding("module", "status"));
	EXPECT_STREQ("", finding("headers", "status"));
	EXPECT_STREQ("", finding("signing", "status"));

	EXPECT_EXIT(
		1,
		DOCTOR_AFTER(
			"mount -t tmpfs none /lib/modules &&"
			" mount -t tmpfs none /sys/kernel && mkdir /sys/kernel/security &&"
			" echo none [integrity] >/sys/kernel/security/lockdown"));
	EXPECT_SAYS(finding("headers", "remedy"), "apt install linux-headers-");
	EXPECT_SAYS(finding("signing", "detail"), "Secure Boot");
	EXPECT_SAYS(finding("signing", "remedy"), "mokutil --import");
}

SELFTEST_MAIN(0)
