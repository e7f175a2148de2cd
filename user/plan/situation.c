// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <stdlib.h>
#include <strings.h>

#include "plan/situation.h"
#include "profile/blind.h"

#define DEFAULT_UNIT_BYTES 4096
/* Less than this is a program loading itself from the root file system. */
#define FILESYSTEM_SHARE 0.01
#define SLOWEST_RAM_S 5e-6

bool filesystem_matters(const struct subject *subject,
			const struct filesystem *filesystem)
{
	return (double)filesystem->references >=
	       FILESYSTEM_SHARE * (double)subject->reuse.sampled;
}

struct storage subject_storage(const struct subject *subject)
{
	struct storage sum = {};
	size_t i;

	for (i = 0; i < subject->nr_filesystems; i++) {
		const struct filesystem *filesystem = &subject->filesystems[i];

		if (!filesystem_matters(subject, filesystem))
			continue;
		sum.used_bytes += (double)filesystem->used_bytes;
		sum.size_bytes += (double)filesystem->size_bytes;
		sum.has_btrfs |= !strcmp(filesystem->type, "btrfs");
		if (!sum.busiest ||
		    filesystem->references > sum.busiest->references)
			sum.busiest = filesystem;
	}
	return sum;
}

double device_access_s(const struct device *device, double bytes)
{
	return device->latency_s + bytes / device->bandwidth;
}

/* Returns the capacity of the file systems. */
static double survey_filesystems(struct situation *situation)
{
	struct storage storage = {};

	if (situation->subject)
		storage = subject_storage(situation->subject);
	if (storage.busiest)
		situation->medium = storage.busiest->medium;
	if (isnan(situation->data_bytes)) {
		situation->data_bytes = storage.used_bytes;
		situation->data_guessed = storage.used_bytes > 0;
	}
	return storage.size_bytes;
}

/* Slower devices than the one that holds the data have no part to play. */
static size_t built_in_tiers(enum medium medium)
{
	if (medium == MEDIUM_NVME)
		return BUILT_IN_NVME + 1;
	return (medium == MEDIUM_SSD ? BUILT_IN_SSD : BUILT_IN_DISK) + 1;
}

static int faster_first(const void *left, const void *right)
{
	const struct tier *a = left, *b = right;
	double dearer = tier_byte_price(a) - tier_byte_price(b);

	if (a->access_s != b->access_s)
		return a->access_s < b->access_s ? -1 : 1;
	if (dearer)
		return dearer > 0 ? -1 : 1;
	return strcasecmp(a->name, b->name);
}

static void make_tiers(struct problem *problem,
		       const struct catalogue *catalogue)
{
	size_t i;

	for (i = 0; i < problem->nr_tiers; i++) {
		const struct device *device = &catalogue->devices[i];

		problem->tiers[i] = (struct tier){
			.name = device->name,
			.line = device->line,
			.price = device->price,
			.piece_bytes = device->bytes,
			.access_s =
				device_access_s(device, problem->unit_bytes),
			.free_slots = device->max - device->owned,
			.owned_bytes = device->owned * device->bytes,
		};
	}
	qsort(problem->tiers, i, sizeof(problem->tiers[0]), faster_first);
}

static bool is_ram(const struct tier *tier)
{
	static const char *const words[] = { "ram", "memory", "ddr", "dimm" };
	size_t i;

	for (i = 0; i < ARRAY_SIZE(words); i++) {
		if (strcasestr(tier->name, words[i]))
			return true;
	}
	return tier->access_s < SLOWEST_RAM_S;
}

static void account_memory(struct situation *situation, struct tier *ram)
{
	const u64 *memory = situation->subject->memory;
	double other = subject_other_bytes(situation->subject);
	double total = (double)memory[MEMORY_HOST_TOTAL];
	double cache = (double)memory[MEMORY_CACHE];
	double within_reach = cache + (double)memory[MEMORY_HOST_FREE];

	within_reach = fmax(fmin(within_reach, total - other), 0);
	situation->today_cache_bytes = within_reach;
	if (memory[MEMORY_LIMIT])
		situation->today_cache_bytes =
			fmin(within_reach,
			     fmax((double)memory[MEMORY_LIMIT] - other, cache));

	if (situation->built_in) {
		ram->owned_bytes = total;
		situation->neighbours_bytes =
			fmax(total - other - within_reach, 0);
	}
	ram->reserved_bytes = fmin(other + situation->neighbours_bytes, total);
	ram->least_bytes = ram->reserved_bytes;
	if (situation->blind)
		ram->least_bytes = fmin(ram->least_bytes + cache, total);
}

void situation_pose(struct situation *situation,
		    const struct catalogue *catalogue, struct problem *problem)
{
	const struct subject *subject = situation->subject;
	double capacity = survey_filesystems(situation);
	struct tier *backing;

	situation->built_in = catalogue->built_in;
	situation->today_cache_bytes = NAN;
	problem->unit_bytes = subject ? (double)situation->profile->unit_bytes :
					DEFAULT_UNIT_BYTES;
	problem->nr_tiers = catalogue->built_in ?
				    built_in_tiers(situation->medium) :
				    catalogue->nr_devices;
	make_tiers(problem, catalogue);

	backing = &problem->tiers[backing_index(problem)];
	backing->least_bytes = situation->data_bytes;
	if (catalogue->built_in)
		backing->owned_bytes = capacity;
	if (!subject)
		return;
	situation->blind = subject_blindness(situation->profile, subject);
	problem->has_ram = subject->memory[MEMORY_HOST_TOTAL] &&
			   is_ram(problem->tiers);
	if (problem->has_ram)
		account_memory(situation, problem->tiers);
}

void situation_today(const struct situation *situation,
		     const struct problem *problem, struct plan *today)
{
	size_t i;

	*today = (struct plan){};
	for (i = 0; i < problem->nr_tiers; i++) {
		today->levels[i].bytes = problem->tiers[i].owned_bytes;
		today->levels[i].used = problem->tiers[i].owned_bytes > 0;
	}
	if (problem->has_ram) {
		today->levels[0].bytes = problem->tiers[0].reserved_bytes +
					 situation->today_cache_bytes;
		today->levels[0].used = true;
	}
	plan_evaluate(problem, today);
}
