// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <stdlib.h>
#include <strings.h>

#include "plan/baseline.h"
#include "profile/blind.h"

#define DEFAULT_UNIT_BYTES 4096

#define SLOWEST_RAM_S 5e-6

double device_access_s(const struct device *device, double bytes)
{
	return device->latency_s + bytes / device->bandwidth;
}

/* Returns the capacity of the file systems. */
static double survey_filesystems(struct baseline *baseline)
{
	struct storage storage = {};

	if (baseline->subject)
		storage = subject_storage(baseline->subject);
	if (storage.busiest)
		baseline->medium = storage.busiest->medium;
	if (isnan(baseline->data_bytes)) {
		baseline->data_bytes = storage.used_bytes;
		baseline->data_guessed = storage.used_bytes > 0;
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

static void account_memory(struct baseline *baseline, struct tier *ram)
{
	const u64 *memory = baseline->subject->memory;
	double other = subject_other_bytes(baseline->subject);
	double total = (double)memory[MEMORY_HOST_TOTAL];
	double cache = (double)memory[MEMORY_CACHE];
	double within_reach = cache + (double)memory[MEMORY_HOST_FREE];

	within_reach = fmax(fmin(within_reach, total - other), 0);
	baseline->today_cache_bytes = within_reach;
	if (memory[MEMORY_LIMIT])
		baseline->today_cache_bytes =
			fmin(within_reach,
			     fmax((double)memory[MEMORY_LIMIT] - other, cache));

	if (baseline->built_in) {
		ram->owned_bytes = total;
		baseline->neighbours_bytes =
			fmax(total - other - within_reach, 0);
	}
	ram->reserved_bytes = fmin(other + baseline->neighbours_bytes, total);
	ram->least_bytes = ram->reserved_bytes;
	if (baseline->blind)
		ram->least_bytes = fmin(ram->least_bytes + cache, total);
}

void baseline_pose(struct baseline *baseline, const struct catalogue *catalogue,
		   struct problem *problem)
{
	const struct subject *subject = baseline->subject;
	double capacity = survey_filesystems(baseline);
	struct tier *backing;

	baseline->built_in = catalogue->built_in;
	baseline->today_cache_bytes = NAN;
	problem->unit_bytes = subject ? (double)baseline->profile->unit_bytes :
					DEFAULT_UNIT_BYTES;
	problem->nr_tiers = catalogue->built_in ?
				    built_in_tiers(baseline->medium) :
				    catalogue->nr_devices;
	make_tiers(problem, catalogue);

	backing = &problem->tiers[backing_index(problem)];
	backing->least_bytes = baseline->data_bytes;
	if (catalogue->built_in)
		backing->owned_bytes = capacity;
	if (!subject)
		return;
	baseline->blind = subject_blindness(baseline->profile, subject);
	problem->has_ram = subject->memory[MEMORY_HOST_TOTAL] &&
			   is_ram(problem->tiers);
	if (problem->has_ram)
		account_memory(baseline, problem->tiers);
}

void baseline_today(const struct baseline *baseline,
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
					 baseline->today_cache_bytes;
		today->levels[0].used = true;
	}
	plan_evaluate(problem, today);
}
