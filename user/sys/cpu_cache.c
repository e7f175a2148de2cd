// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>

#if defined(__x86_64__) || defined(__i386__)
#include <cpuid.h>
#define HAVE_CPUID
#endif

#include "sys/cpu_cache.h"
#include "util/alloc.h"
#include "util/file.h"
#include "util/text.h"
#include "util/units.h"

#define MAX_CACHES 16

/* A count, or a size such as 512K. */
static double read_figure(const char *folder, const char *name)
{
	autofree char *text = file_read_small("%s/%s", folder, name);
	double value;

	return text && !parse_size(text_trim(text), 1, &value) ? value : 0;
}

static size_t count_cpus(const char *folder, const char *name)
{
	autofree char *map = file_read_small("%s/%s", folder, name);
	size_t count = 0;
	const char *at;

	for (at = map; at && *at; at++) {
		char digit[2] = { *at };

		count += hweight64(strtoul(digit, NULL, 16));
	}
	return count;
}

void cpu_cache_read(struct cpu_cache *cache, const char *system)
{
	size_t in_node = count_cpus(system, "node/node0/cpumap");
	int index;

	*cache = (struct cpu_cache){};
	/* They are listed from the processor outward. */
	for (index = 0; index < MAX_CACHES; index++) {
		autofree char *folder =
			xasprintf("%s/cpu/cpu0/cache/index%d", system, index);
		autofree char *type = file_read_small("%s/type", folder);

		if (!type || text_starts(type, "Instruction") ||
		    read_figure(folder, "level") > 3)
			continue;
		cache->private_bytes = cache->bytes;
		cache->bytes = read_figure(folder, "size");
		cache->ways =
			(size_t)read_figure(folder, "ways_of_associativity");
		/* AMD's several nodes to a socket each have whole caches. */
		if (in_node)
			cache->nodes =
				count_cpus(folder, "shared_cpu_map") / in_node;
	}
}

bool cpu_cache_is_victim(void)
{
#ifdef HAVE_CPUID
	/* Intel's leaf and AMD's have the same layout. */
	static const unsigned int leaves[] = { 4, 0x8000001d };
	unsigned int a, b, c, d, index;
	size_t i;

	for (i = 0; i < ARRAY_SIZE(leaves); i++) {
		for (index = 0; index < MAX_CACHES; index++) {
			if (!__get_cpuid_count(leaves[i], index, &a, &b, &c,
					       &d) ||
			    !(a & 0x1f))
				break;
			/* Bits 5 to 7 are the level; bit 1 is "inclusive". */
			if ((a >> 5 & 7) == 3)
				return !(d & 2);
		}
	}
#endif
	return false;
}
