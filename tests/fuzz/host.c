// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What is read of the machine, and the names that pass through to other tools.
 * Bars part the input into a name, mountinfo, meminfo and the files below.
 */
#include "cli/console.h"
#include "fuzz/fuzz.h"

#include "apply/memcg.h"
#include "collect/memory.h"
#include "collect/storage.h"
#include "lib/shell.h"
#include "prometheus/client.h"
#include "prometheus/families.h"
#include "report/split.h"
#include "sys/threads.h"

static const char *const files[] = {
	"a/memory.stat",	"a/memory.max",	    "a/memory.high",
	"a/memory.current",	"a/b/cgroup.procs", "arcstats",
	".cachefit-split.undo",
};

static void lay_out(char *text)
{
	static bool ready;
	size_t i;

	if (!ready) {
		enter_scratch_folder();
		must_run("mkdir -p a/b");
		ready = true;
	}
	for (i = 0; i < ARRAY_SIZE(files); i++)
		write_text(files[i], strsep(&text, "|") ?: "");
}

static size_t count_lines(const char *text)
{
	size_t count = 0;

	for (; *text; text++)
		count += *text == '\n' || *text == '\r';
	return count;
}

/* No name may add a line to a setting, or end a label early. */
static void stays_text(char *name)
{
	const struct limit limit = { name, 1, 2, .capped = true };
	autofree char *drop_in = systemd_drop_in(&limit);
	autofree char *request = kubernetes_request(&limit);
	autofree char *label = label_quote(name);
	json_auto_t *string = json_loads(label, JSON_DECODE_ANY, NULL);

	holds(count_lines(drop_in) == 4 && !strstr(drop_in, "\\\n"));
	holds(count_lines(request) == 4);
	holds(json_is_string(string));
}

static void hides_password(const char *url)
{
	autofree char *name = prometheus_name(url);

	holds(prometheus_check_url(url) || !strchr(name, '@'));
}

static void read_mounts(const char *mountinfo)
{
	struct mounts mounts;
	size_t i;

	mounts_parse(&mounts, xstrdup(mountinfo));
	holds(mounts.count <= count_lines(mountinfo) + 1);
	for (i = 0; i < mounts.count; i++) {
		const struct mount *mount = &mounts.entries[i];

		holds(strlen(mount->root) + strlen(mount->path) +
			      strlen(mount->type) + strlen(mount->source) <
		      strlen(mountinfo));
	}
	mounts_free(&mounts);
}

/* The last has no memory controller, and so has the limits of its parent. */
static void read_memory(const char *meminfo)
{
	static const char *const names[] = { "/", "/a", "/a/b" };
	u64 memory[ARRAY_SIZE(names)][NR_MEMORY_FIGURES] = {};
	size_t i;

	for (i = 0; i < ARRAY_SIZE(names); i++)
		memory_measure(meminfo, ".", names[i], memory[i]);
	holds(memory[0][MEMORY_KERNEL] <= memory[0][MEMORY_HOST_TOTAL]);
	holds(memory[1][MEMORY_CACHE] == memory[2][MEMORY_CACHE] &&
	      memory[1][MEMORY_LIMIT] == memory[2][MEMORY_LIMIT]);
}

static void read_threads(const char *text)
{
	struct threads threads = {};
	autofree char *list = NULL;

	threads_parse(&threads, text);
	list = threads_format(&threads);
	threads_keep(&threads, list, false);
	holds(!threads.count);
	free(threads.ids);
}

/* A revert writes to the files that it names. */
static void read_undo_log(void)
{
	struct undo_log log;
	size_t i;

	undo_log_open(&log, &memcg_tree, ".", false, &console);
	for (i = 0; i < log.nr_changes; i++) {
		char *rest = log.changes[i].file;

		holds(*rest != '/');
		while (rest)
			holds(strcmp(strsep(&rest, "/"), "..") != 0);
	}
	undo_log_close(&log);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length)
{
	autofree char *text = as_text(bytes, length);
	char *rest = text, *name = strsep(&rest, "|");
	const char *mountinfo = strsep(&rest, "|") ?: "";
	const char *meminfo = strsep(&rest, "|") ?: "";

	lay_out(rest);
	stays_text(name);
	hides_password(name);
	read_threads(name);
	read_mounts(mountinfo);
	read_memory(meminfo);
	storage_zfs_accesses("arcstats");
	read_undo_log();
	return 0;
}
