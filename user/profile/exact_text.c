// SPDX-License-Identifier: GPL-2.0-or-later
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>

#include "profile/exact_text.h"
#include "sys/spare_memory.h"
#include "util/alloc.h"

#define ALWAYS_FITS (1 << 17)
#define DISAGREES "it does not agree with the counts"

char *exact_text_write(const struct subject *subject)
{
	const u64 *misses = subject->misses_at;
	size_t length, size, none = 0;
	char *text = NULL;
	FILE *stream = open_memstream(&text, &length);
	const char *gap = "";

	if (!stream)
		out_of_memory();
	for (size = 1; size < subject->nr_misses_at; size++) {
		if (misses[size] == misses[size - 1]) {
			none++;
			continue;
		}
		if (none > 1)
			fprintf(stream, "%s*%zu ", gap, none);
		else
			fprintf(stream, "%s%s", gap, none ? "0 " : "");
		fprintf(stream, "%llu", misses[size - 1] - misses[size]);
		none = 0;
		gap = " ";
	}
	if (fclose(stream))
		out_of_memory();
	return text;
}

/* One entry: so many hits at the last of so many distances. */
static bool read_entry(const char **text, u64 *distances, u64 *hits)
{
	bool skips = **text == '*';
	const char *digits = *text + skips;
	char *end;
	u64 value;

	if (!isdigit((unsigned char)*digits))
		return false;
	value = strtoull(digits, &end, 10);
	*distances = skips ? value : 1;
	*hits = skips ? 0 : value;
	*text = end + (*end == ' ');
	return *distances;
}

/* Everything is checked before memory is spent on it. */
static const char *check(const struct subject *subject, const char *text,
			 u64 *longest)
{
	const struct cachefit_reuse *reuse = &subject->reuse;
	u64 buckets[CACHEFIT_NR_BUCKETS] = {}, distances, hits;
	u64 total = reuse->first[CACHEFIT_FETCH];

	for (*longest = 0; *text; *longest += distances) {
		if (!read_entry(&text, &distances, &hits))
			return "expected whole numbers, each perhaps after a *";
		if (distances >= PROFILE_MAX_EXACT - *longest)
			return "it has too many distances";
		if (__builtin_add_overflow(total, hits, &total))
			return DISAGREES;
		buckets[cachefit_bucket(*longest + distances)] += hits;
	}
	if (total != subject->counts[CACHEFIT_READS] +
			     subject->counts[CACHEFIT_WRITES] ||
	    *longest > reuse->first[CACHEFIT_FETCH] ||
	    memcmp(buckets, reuse->distance[CACHEFIT_FETCH], sizeof(buckets)) !=
		    0)
		return DISAGREES;
	return NULL;
}

const char *exact_text_read(struct subject *subject, const char *text)
{
	u64 longest, distances, hits, *misses;
	const char *why = check(subject, text, &longest);

	if (why)
		return why;
	/* A few bytes of text can stand for hundreds of megabytes. */
	if (longest > ALWAYS_FITS &&
	    (double)longest * sizeof(u64) > spare_memory_bytes())
		return "too large for the memory that can be spared";
	subject->nr_misses_at = longest + 1;
	subject->misses_at = xcalloc(longest + 1, sizeof(u64));
	misses = subject->misses_at;
	*misses = subject->counts[CACHEFIT_READS] +
		  subject->counts[CACHEFIT_WRITES];
	while (read_entry(&text, &distances, &hits)) {
		for (; distances--; misses++)
			misses[1] = misses[0] - hits;
	}
	return NULL;
}
