// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>

#include "cpu/sample/pmu.h"
#include "util/alloc.h"
#include "util/file.h"
#include "util/text.h"

/* See the DATALA constraints in arch/x86/events/intel/ds.c. */
#define INTEL_ALL_LOADS 0x81d0
#define INTEL_ALL_STORES 0x82d0
#define INTEL_PRECISION 2
/* Count micro-ops and not cycles: cnt_ctl in arch/x86/events/amd/ibs.c. */
#define IBS_COUNT_OPS BIT_ULL(19)
#define FIRST_FREQUENCY 1000

/* With a fixed period, PEBS may gather samples in batches that BPF never sees. */
static struct perf_event_attr *add_event(struct pmu *pmu, u64 type, u64 config)
{
	pmu->events[pmu->nr_events] = (struct perf_event_attr){
		.type = type,
		.config = config,
		.sample_type = PERF_SAMPLE_ADDR,
		.freq = 1,
		.sample_freq = FIRST_FREQUENCY,
	};
	return &pmu->events[pmu->nr_events++];
}

/* The same codes mean other things, or give no address, on other cores. */
static bool has_data_addresses(const char *devices)
{
	static const char *const cores[] = {
		"haswell", "broadwell",	      "skylake",
		"icelake", "sapphire_rapids", "granite_rapids",
	};
	autofree char *name = file_read_small("%s/cpu/caps/pmu_name", devices);
	size_t i;

	for (i = 0; name && i < ARRAY_SIZE(cores); i++) {
		if (!strcmp(text_trim(name), cores[i]))
			return true;
	}
	return false;
}

static void find_pebs(struct pmu *pmu, const char *devices)
{
	static const u64 configs[] = { INTEL_ALL_LOADS, INTEL_ALL_STORES };
	u64 type, precision;
	size_t i;

	if (!has_data_addresses(devices) ||
	    file_read_count(devices, "cpu/type", &type) ||
	    file_read_count(devices, "cpu/caps/max_precise", &precision) ||
	    precision < INTEL_PRECISION)
		return;
	pmu->name = "Intel PEBS";
	for (i = 0; i < ARRAY_SIZE(configs); i++) {
		struct perf_event_attr *event =
			add_event(pmu, type, configs[i]);

		event->precise_ip = INTEL_PRECISION;
		event->exclude_kernel = 1;
	}
}

void pmu_find(struct pmu *pmu, const char *devices)
{
	autofree char *counts_ops =
		file_read_small("%s/ibs_op/format/cnt_ctl", devices);
	u64 type;

	*pmu = (struct pmu){};
	if (counts_ops && !file_read_count(devices, "ibs_op/type", &type)) {
		/* IBS refuses an event that excludes anything. */
		pmu->name = "AMD IBS";
		add_event(pmu, type, IBS_COUNT_OPS);
	} else {
		find_pebs(pmu, devices);
	}
}
