// SPDX-License-Identifier: GPL-2.0-or-later
/* The exporter and long recordings, on the real module. */
#include "selftests/selftest.h"

#include "lib/oracle.h"
#include "lib/pattern.h"
#include "lib/servers.h"
#include "util/file.h"

#define PAGES 1500
#define LENGTH 6000
#define DATA "/mnt/ext4/fleet"
#define ODD "/a\"b\\\xff"
#define ODD_LABEL "{cgroup=\"/a\\\"b\\\\\\\\xff\""

/* It runs on after this, until its pid is killed. */
static pid_t start(const char *arguments, const char *ready)
{
	must_run(
		"rm -f log; cachefit %s >out 2>log & echo $!;"
		" until grep -qs '%s' log; do kill -0 $! || exit; sleep 0.5; done",
		arguments, ready);
	return (pid_t)strtol(ran.out, NULL, 10);
}

#define await(condition) must_run("until " condition "; do sleep 0.5; done")

static double value_of(const char *text, const char *series)
{
	const char *at = text ? strstr(text, series) : NULL;

	return at ? strtod(strchr(at, '}') + 1, NULL) : NAN;
}

static u32 *read_zipf(const char *cgroup)
{
	u32 *stream = pattern_stream(PATTERN_ZIPF, PAGES, LENGTH, 1);
	int fd = make_file(DATA, PAGES);

	enter_cgroup(cgroup);
	read_stream(fd, stream, LENGTH);
	enter_cgroup("/");
	close(fd);
	return stream;
}

TEST(the_histogram_has_the_hits_of_plain_lru)
{
	autofree u32 *stream = NULL;
	autofree char *text = NULL;
	u32 size;

	make_cgroup(ODD);
	stream = read_zipf(ODD);
	EXPECT_RUNS("cachefit export -o odd.prom --cgroup '" ODD "' --json");
	EXPECT_IS(2 * 344 + 3, result("series"));
	text = file_read_small("odd.prom");
	EXPECT_IS(LENGTH, value_of(text, "references_total" ODD_LABEL
					 ",access=\"read\""));
	for (size = 32; size <= 2048; size *= 4) {
		autofree char *series = xasprintf(
			"bucket" ODD_LABEL ",on_miss=\"fetch\",le=\"%lu\"",
			size * PAGE);

		EXPECT_IS(LENGTH - oracle_misses(stream, LENGTH, PAGES, size),
			  value_of(text, series));
	}
	EXPECT_TRUE(value_of(text, "storage_bytes" ODD_LABEL
				   ",medium=\"unknown\",figure=\"used\"") >=
		    PAGES * PAGE);
}

TEST(only_the_busiest_cgroups_are_exported_and_each_name_once)
{
	static const char *const names[] = { "/quiet", "/\xfe", "/\\xfe" };
	int fd = make_file(DATA, PAGES);
	size_t i;

	for (i = 0; i < ARRAY_SIZE(names); i++) {
		make_cgroup(names[i]);
		read_in(names[i], fd, 0, i ? PAGES : 1);
	}
	EXPECT_RUNS("cachefit export -o - --max-cgroups 2 | grep"
		    " -e ^cachefit_on_btrfs -e ^cachefit_cgroups_omitted");
	EXPECT_SAYS(ran.out,
		    "{cgroup=\"/\\\\xfe\"} 0 cachefit_cgroups_omitted 2");
	EXPECT_RUNS("cachefit export -o - --max-cgroups 0");
	EXPECT_SAYS(ran.out, "cachefit_cgroups_omitted 4");
	EXPECT_RUNS("cachefit export -o - | cut -d' ' -f1 | grep -v '#' |"
		    " sort | uniq -d");
	EXPECT_STREQ("", ran.out);
}

TEST(the_server_is_on_loopback_and_outlasts_a_reload)
{
	const char *seconds = "cachefit_watched_seconds_total{";
	pid_t pid = start("export", "Serving");
	const char *reply = http_exchange(9641, GET_METRICS);
	double before = value_of(reply, seconds);

	EXPECT_TRUE(before > 0);
	EXPECT_RUNS("awk '$4 == \"0A\" { print $2 }' /proc/net/tcp*");
	EXPECT_STREQ("0100007F:25A9\n", ran.out);
	EXPECT_REFUSED(1, "already in use", "cachefit export");

	unload_module();
	while (!says(http_exchange(9641, GET_METRICS), " 503 "))
		usleep(100000);
	EXPECT_REFUSED(1, "modprobe cachefit", "cachefit export -o odd.prom");
	load_module("");
	set_control("fixed_rate_ppb", EVERY_PAGE_PPB);
	while (!says(reply = http_exchange(9641, GET_METRICS), " 200 "))
		usleep(100000);
	EXPECT_FALSE(says(reply, "/quiet"));
	EXPECT_TRUE(value_of(reply, seconds) > 0);
	kill(pid, SIGKILL);

	pid = start("export -o again.prom --interval 1s", "Wrote");
	must_run("rm again.prom");
	await("[ -s again.prom ]");
	kill(pid, SIGKILL);
}

/* Until a window that began after this call has been saved. */
static void await_window(const char *path)
{
	must_run("n=$(wc -l <%s); until [ $(wc -l <%s) -ge $((n + 2)) ];"
		 " do sleep 0.5; done",
		 path, path);
}

TEST(windows_outlast_a_restarted_service_and_a_killed_recorder)
{
	autofree u32 *stream = NULL;
	double windows;
	pid_t pid;

	make_cgroup("/service");
	pid = start("record --interval 1s --cgroup service -o long.json",
		    "Ctrl-C");
	stream = read_zipf("/service");
	await_window("long.json");
	remove_cgroup("/service");
	await_window("long.json");
	make_cgroup("/service");
	free(read_zipf("/service"));
	await_window("long.json");
	EXPECT_REFUSED(1, "another recording",
		       "cachefit record --interval 1s -o long.json");
	kill(pid, SIGKILL);

	EXPECT_RUNS("cachefit curve long.json --sizes 128 --json");
	EXPECT_IS(2 * LENGTH, result("references"));
	EXPECT_IS(2 * oracle_misses(stream, LENGTH, PAGES, 128),
		  result("points.0.misses"));
	windows = result("periods.0.count");

	EXPECT_RUNS("cachefit record --interval 1d --duration 1s -o long.json");
	EXPECT_RUNS("cachefit curve long.json --cgroup service --json");
	EXPECT_IS(2 * LENGTH, result("references"));
	EXPECT_TRUE(result("periods.0.count") > windows);
}

TEST(a_full_disk_delays_a_window_and_loses_no_reference)
{
	const char *cgroup = new_cgroup();
	pid_t pid;

	must_run("mkdir small && mount -t tmpfs -o size=4m none small");
	pid = start("record --interval 1s -o small/long.json", "Ctrl-C");
	await("[ -s small/long.json ]");
	shell("cat /dev/zero >small/filler");
	await("grep -q 'No space left' log");
	free(read_zipf(cgroup));
	EXPECT_EXIT(1,
		    "cachefit record --interval 1s --duration 1s -o small/new");
	EXPECT_SAYS(ran.err, "No space left");
	EXPECT_RUNS("rm small/filler; ls small");
	EXPECT_STREQ("long.json\n", ran.out);
	kill(pid, SIGTERM);
	await("grep -q Saved log");
	EXPECT_RUNS("cachefit curve small/long.json --cgroup %s --json",
		    cgroup);
	EXPECT_IS(LENGTH, result("references"));
	must_run("umount -l small");
}

#define SAVE_READING                                               \
	"echo reading $(date +%%s.%%N) >>readings && cat " DEBUGFS \
	"/host " DEBUGFS "/cgroups >>readings"

TEST(saved_readings_give_what_the_module_does)
{
	autofree u32 *stream = NULL;

	make_cgroup("/saved");
	must_run(
		"cachefit record --cgroup saved --duration 0.1 -o idle.json && " SAVE_READING);
	stream = read_zipf("/saved");
	must_run(SAVE_READING);
	EXPECT_RUNS(
		"cachefit record --collector replay:readings --cgroup saved -o saved.json >&2 && cachefit curve saved.json --sizes 512 --json");
	EXPECT_IS(oracle_misses(stream, LENGTH, PAGES, 512),
		  result("points.0.misses"));
	EXPECT_RUNS(
		"for from in module replay:readings; do cachefit export --collector $from --cgroup saved -o - |"
		" grep '/saved' | grep -Ev '_(seconds|memory|storage|on)_' >${from%%:*}; done;"
		" test -s module && diff module replay");
}

SELFTEST_MAIN(EVERY_PAGE_PPB)
