// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

#include "apply/resctrl.h"
#include "sys/mounts.h"
#include "util/alloc.h"
#include "util/file.h"
#include "util/text.h"
#include "util/units.h"

#define RESCTRL_DEFAULT_ROOT "/sys/fs/resctrl"
#define REQUIRED ((u64)-1)

const char *resctrl_obstacle(enum resctrl_state state)
{
	if (state == RESCTRL_UNSUPPORTED)
		return "resctrl is not supported here: the processor has no cache allocation, a hypervisor hides it, or the kernel lacks CONFIG_X86_CPU_RESCTRL";
	if (state == RESCTRL_UNMOUNTED)
		return "resctrl is not mounted: run 'mount -t resctrl resctrl " RESCTRL_DEFAULT_ROOT
		       "'";
	return "resctrl is mounted, but has no L3 allocation (no info/L3): some Xeons need the boot option rdt=l3cat";
}

char **resctrl_groups(const struct undo_log *log)
{
	char **folders = tree_folders(log, "."), **names = NULL, **name;
	size_t count = 0;

	*append(names, count) = xstrdup(".");
	for (name = folders; *name; name++) {
		if (strcmp(*name, "info") != 0 &&
		    strcmp(*name, "mon_groups") != 0 &&
		    strcmp(*name, "mon_data") != 0)
			*append(names, count) = xstrdup(*name);
	}
	*append(names, count) = NULL;
	free_names(folders);
	return names;
}

/* *@value is what a missing file means, or %REQUIRED. */
static int read_info(const struct undo_log *log, const char *resource,
		     const char *name, int base, u64 *value)
{
	autofree char *file = xasprintf("info/%s/%s", resource, name);
	autofree char *text = tree_read(log, file);
	char *digits, *end;

	if (!text && errno == ENOENT && *value != REQUIRED)
		return 0;
	if (!text)
		return fail(log->diag, "%s/%s: cannot read: %m", log->root,
			    file);
	digits = text_trim(text);
	*value = strtoull(digits, &end, base);
	if (!*digits || *digits == '-' || *end || *value == REQUIRED)
		return fail(log->diag,
			    "%s/%s:1: expected a number, not '%.40s'",
			    log->root, file, digits);
	return 0;
}

bool mask_has_gaps(u64 mask)
{
	return (mask + (mask & -mask)) & mask;
}

static int read_limits(struct resctrl *resctrl, const char *resource)
{
	const struct undo_log *log = &resctrl->log;
	u64 least = 1, sparse = 0, classes = REQUIRED;
	char **resources, **other;
	int err;

	resctrl->all = REQUIRED;
	if (read_info(log, resource, "cbm_mask", 16, &resctrl->all) ||
	    read_info(log, resource, "shareable_bits", 16, &resctrl->io) ||
	    read_info(log, resource, "min_cbm_bits", 10, &least) ||
	    read_info(log, resource, "sparse_masks", 10, &sparse))
		return -1;
	if (!resctrl->all || mask_has_gaps(resctrl->all))
		return fail(resctrl->log.diag,
			    "%s/info/%s/cbm_mask:1: expected one run of ones",
			    log->root, resource);
	/* AMD takes an empty mask, which would leave a group no cache. */
	resctrl->least_ways = least ?: 1;
	resctrl->sparse = sparse == 1;

	err = read_info(log, resource, "num_closids", 10, &classes);
	resources = tree_folders(log, "info");
	for (other = resources; !err && *other; other++) {
		u64 theirs = classes;

		err = read_info(log, *other, "num_closids", 10, &theirs);
		classes = MIN(classes, theirs);
	}
	free_names(resources);
	resctrl->nr_classes = classes;
	return err;
}

/* A file that is missing has no entries. */
static int read_entries(const struct undo_log *log, const char *group,
			const char *name, int base, struct schemata *schemata)
{
	autofree char *file = xasprintf("%s/%s", group, name);
	autofree char *text = tree_read(log, file);
	int line;

	if (!text && errno != ENOENT)
		return fail(log->diag, "%s/%s: cannot read: %m", log->root,
			    file);
	line = schemata_parse(schemata, text ?: "", base);
	return line ? fail(log->diag, "%s/%s:%d: expected DOMAIN=VALUE;...",
			   log->root, file, line) :
		      0;
}

static bool has_members(const struct undo_log *log, const char *group)
{
	autofree char *tasks = file_read_small("%s/%s/tasks", log->root, group);
	autofree char *cpus = file_read_small("%s/%s/cpus", log->root, group);

	return (tasks && *tasks) || (cpus && cpus[strspn(cpus, "0,\n")]);
}

/* Returns whether it is one that pqos has made and left empty. */
static bool note_for_pqos(struct resctrl *resctrl, const char *group,
			  bool shareable)
{
	u64 class;

	if (!text_starts(group, "COS") ||
	    parse_count(group + strlen("COS"), &class) || class >= 64) {
		resctrl->bars_pqos = true;
		return false;
	}
	if (!shareable || has_members(&resctrl->log, group)) {
		resctrl->pqos_busy |= BIT_ULL(class);
		return false;
	}
	resctrl->nr_pqos_idle++;
	return true;
}

static int survey_group(struct resctrl *resctrl, const char *group)
{
	const struct undo_log *log = &resctrl->log;
	autofree char *text = file_read_small("%s/%s/mode", log->root, group);
	const char *mode = text ? text_trim(text) : "shareable";
	bool is_default = !strcmp(group, ".");
	bool foreign = !is_default && !undo_log_find(log, CHANGE_MKDIR, group);
	bool locked = !strcmp(mode, "pseudo-locked"), idle = false;
	struct schemata masks = {};
	int err = read_entries(log, group, "schemata", 16, &masks);
	size_t i;

	/* The kernel takes a group's class back once its ways are locked. */
	if (!is_default && !locked) {
		resctrl->nr_foreign += foreign;
		idle = note_for_pqos(resctrl, group,
				     !strcmp(mode, "shareable"));
	}
	for (i = 0; i < masks.count; i++) {
		if (locked || !strcmp(mode, "exclusive"))
			resctrl->taken |= masks.entries[i].value;
		else if (foreign && !idle)
			resctrl->shared |= masks.entries[i].value;
	}
	free(masks.entries);
	return err;
}

static int survey_groups(struct resctrl *resctrl)
{
	char **groups = resctrl_groups(&resctrl->log), **group;
	int err = 0;

	for (group = groups; !err && *group; group++)
		err = survey_group(resctrl, *group);
	free_names(groups);
	return err;
}

/* The file gives the size of the default group's ways, not of the cache. */
static int read_way_bytes(struct resctrl *resctrl)
{
	struct schemata sizes = {};
	int err = read_entries(&resctrl->log, ".", "size", 10, &sizes);
	size_t i;

	for (i = 0; i < sizes.count && i < resctrl->defaults.count; i++) {
		unsigned int ways =
			hweight64(resctrl->defaults.entries[i].value);
		double bytes = ways ? (double)sizes.entries[i].value / ways : 0;

		if (!bytes)
			continue;
		resctrl->uneven |= resctrl->way_bytes &&
				   bytes != resctrl->way_bytes;
		if (!resctrl->way_bytes || bytes < resctrl->way_bytes)
			resctrl->way_bytes = bytes;
	}
	free(sizes.entries);
	return err;
}

/* From Linux 6.11, a cache's monitors have a folder for each of its nodes. */
static size_t count_clusters(const struct undo_log *log)
{
	char **caches = tree_folders(log, "mon_data"), **cache;
	size_t most = 0;

	for (cache = caches; *cache; cache++) {
		autofree char *path = xasprintf("mon_data/%s", *cache);
		char **nodes = tree_folders(log, path), **node;
		size_t count = 0;

		for (node = nodes; *node; node++)
			count += text_starts(*node, "mon_sub_L3_");
		most = MAX(most, count);
		free_names(nodes);
	}
	free_names(caches);
	return most;
}

static int survey(struct resctrl *resctrl)
{
	const struct undo_log *log = &resctrl->log;
	bool cdp = tree_has_folder(log, "info/L3DATA");

	resctrl->state = tree_has_folder(log, "info") ? RESCTRL_NO_L3 :
							RESCTRL_UNMOUNTED;
	if (!cdp && !tree_has_folder(log, "info/L3"))
		return 0;
	if (read_limits(resctrl, cdp ? "L3DATA" : "L3") ||
	    read_entries(log, ".", "schemata", 16, &resctrl->defaults))
		return -1;
	if (!resctrl->defaults.count)
		return fail(resctrl->log.diag, "%s/schemata has no line for L3",
			    log->root);
	resctrl->clusters = count_clusters(log);
	resctrl->state = RESCTRL_READY;
	return survey_groups(resctrl) ?: read_way_bytes(resctrl);
}

int resctrl_open(struct resctrl *resctrl, const char *root, bool to_write,
		 struct diag *diag)
{
	autofree char *mount = root ? NULL : mount_point_of("resctrl");

	*resctrl = (struct resctrl){};
	root = root ?: mount;
	if (!root || (!strcmp(root, RESCTRL_DEFAULT_ROOT) &&
		      access(RESCTRL_DEFAULT_ROOT "/info", F_OK))) {
		/* The kernel makes this folder only where it can be mounted. */
		resctrl->state = access(RESCTRL_DEFAULT_ROOT, F_OK) ?
					 RESCTRL_UNSUPPORTED :
					 RESCTRL_UNMOUNTED;
		return 0;
	}
	return undo_log_open(&resctrl->log, &resctrl_tree, root, to_write, diag) ?:
		       survey(resctrl);
}

void resctrl_close(struct resctrl *resctrl)
{
	free(resctrl->defaults.entries);
	undo_log_close(&resctrl->log);
}

static u64 longest_run(u64 mask)
{
	u64 longest = 0;

	while (mask) {
		u64 run = mask & ~(mask + (mask & -mask));

		if (hweight64(run) > hweight64(longest))
			longest = run;
		mask &= ~run;
	}
	return longest;
}

u64 resctrl_usable_ways(const struct resctrl *resctrl)
{
	u64 ways = resctrl->all & ~resctrl->taken;

	if (ways & ~resctrl->io)
		ways &= ~resctrl->io;
	/* The least length holds for a mask's lowest run, wherever that ends. */
	return resctrl->sparse && resctrl->least_ways == 1 ? ways :
							     longest_run(ways);
}

char *resctrl_schemata(const struct resctrl *resctrl, u64 mask)
{
	size_t count = resctrl->defaults.count, i;
	autofree struct schemata_entry *entries =
		xcalloc(count + 1, sizeof(*entries));

	/* With no mount to go by, one domain stands for them all. */
	entries[0] = (struct schemata_entry){ "L3", 0, mask };
	for (i = 0; i < count; i++) {
		entries[i] = resctrl->defaults.entries[i];
		entries[i].value = mask;
	}
	return schemata_format(&(struct schemata){ entries, count ?: 1 });
}

void resctrl_warn(const struct resctrl *resctrl, u64 usable, struct diag *diag)
{
	if (resctrl->io & usable)
		warn(diag, SEV_WARNING, "ways-shared-with-devices",
		     "devices use all the free ways too (shareable_bits is %llx), so no share is private",
		     resctrl->io);
	if (resctrl->shared & usable)
		warn(diag, SEV_WARNING, "ways-shared-with-groups",
		     "other resctrl groups use the ways %llx too, and are left as they are",
		     resctrl->shared & usable);
	if (resctrl->uneven)
		warn(diag, SEV_INFO, "caches-differ",
		     "the machine's caches differ in size: this is planned for the smallest");
}
