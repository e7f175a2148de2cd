// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>

#include "lib/mixture.h"
#include "lib/random.h"
#include "share/sharing.h"
#include "util/alloc.h"

#define CURVE_POINTS 24

const struct mixture mixtures[] = {
	{ "Zipf beside uniform",
	  { { PATTERN_ZIPF, 1500, 60000 }, { PATTERN_UNIFORM, 1000, 60000 } } },
	{ "80/20 beside a long loop",
	  { { PATTERN_80_20, 600, 60000 }, { PATTERN_LOOP, 2500, 60000 } } },
	{ "Rates of 10 to 1",
	  { { PATTERN_UNIFORM, 800, 120000 }, { PATTERN_ZIPF, 800, 12000 } } },
	{ "Two loops",
	  { { PATTERN_LOOP, 300, 60000 }, { PATTERN_LOOP, 1300, 40000 } } },
	{ "Four patterns",
	  { { PATTERN_ZIPF, 900, 50000 },
	    { PATTERN_HOT_SCAN, 800, 30000 },
	    { PATTERN_LOOP, 200, 20000 },
	    { PATTERN_80_20, 500, 40000 } } },
};

const size_t nr_mixtures = ARRAY_SIZE(mixtures);

/* A plain cache, which shares no code with what it judges. */
struct cache {
	bool lru;
	size_t size;
	size_t used;
	/* Under LRU, a queue of references; the latest of each page is live. */
	u32 *queue;
	size_t head;
	size_t tail;
	size_t *latest;
	struct random random;
};

static bool misses_in(struct cache *cache, u32 page)
{
	bool missed = !cache->latest[page];

	if (missed && !cache->lru) {
		size_t slot = cache->used;

		if (slot == cache->size) {
			slot = random_below(&cache->random, cache->size);
			cache->latest[cache->queue[slot]] = 0;
		} else {
			cache->used++;
		}
		cache->queue[slot] = page;
		cache->latest[page] = 1;
	}
	if (!cache->lru)
		return missed;

	cache->queue[cache->tail++] = page;
	cache->latest[page] = cache->tail;
	cache->used += missed;
	while (cache->used > cache->size) {
		u32 oldest = cache->queue[cache->head++];

		if (cache->latest[oldest] == cache->head) {
			cache->latest[oldest] = 0;
			cache->used--;
		}
	}
	return missed;
}

/* Each turn goes to a stream at random, so that all end together. */
static void simulate(const struct mixture *mixture, u32 *const *streams,
		     size_t first, size_t end, struct cache cache,
		     double *ratios)
{
	size_t at[MIXTURE_MAX_STREAMS] = {}, left = 0, most_pages = 0, i;

	for (i = first; i < end; i++) {
		left += mixture->streams[i].length;
		most_pages += mixture->streams[i].pages;
		ratios[i] = 0;
	}
	cache.queue = xcalloc(left + 1, sizeof(u32));
	cache.latest =
		xcalloc(most_pages + 1, MIXTURE_MAX_STREAMS * sizeof(size_t));
	cache.random = random_seeded(7);
	for (; left; left--) {
		u64 turn = random_below(&cache.random, left);

		for (i = first;
		     i + 1 < end && turn >= mixture->streams[i].length - at[i];
		     i++)
			turn -= mixture->streams[i].length - at[i];
		if (misses_in(&cache,
			      streams[i][at[i]++] * MIXTURE_MAX_STREAMS + i))
			ratios[i] += 1.0 / (double)mixture->streams[i].length;
	}
	free(cache.queue);
	free(cache.latest);
}

/* Its own curve is simulated too, so that only the sharing is predicted. */
static struct curve curve_alone(const struct mixture *mixture,
				u32 *const *streams, size_t index, bool lru)
{
	double pages = mixture->streams[index].pages;
	double ratios[MIXTURE_MAX_STREAMS] = {};
	struct curve curve = {
		.references = (double)mixture->streams[index].length,
		.distinct = pages,
	};
	int step;

	append(curve.points, curve.nr_points)->misses = 1;
	for (step = 1; step <= CURVE_POINTS + 1; step++) {
		/* Small sizes are close together, and so are those at a cliff. */
		double part = pow((double)step / CURVE_POINTS, 2);
		double size = step > CURVE_POINTS ? pages :
						    ceil((pages - 1) * part);

		simulate(mixture, streams, index, index + 1,
			 (struct cache){ .lru = lru, .size = (size_t)size },
			 ratios);
		*append(curve.points, curve.nr_points) =
			(struct curve_point){ .size = size,
					      .misses = ratios[index] };
	}
	return curve;
}

struct mixture_error mixture_error(const struct mixture *mixture, double part,
				   bool lru)
{
	struct holding held[MIXTURE_MAX_STREAMS];
	double truth[MIXTURE_MAX_STREAMS] = {};
	struct workload workloads[MIXTURE_MAX_STREAMS] = {};
	struct curve curves[MIXTURE_MAX_STREAMS] = {};
	u32 *streams[MIXTURE_MAX_STREAMS] = {};
	struct mixture_error error = {};
	double size = 0, references = 0;
	size_t count, i;

	for (count = 0; mixture->streams[count].pages; count++) {
		streams[count] = pattern_stream(mixture->streams[count].pattern,
						mixture->streams[count].pages,
						mixture->streams[count].length,
						count + 1);
		curves[count] = curve_alone(mixture, streams, count, lru);
		workloads[count] = (struct workload){
			.curve = &curves[count],
			.unit_bytes = 1,
			.rate = curves[count].references,
		};
		size += floor(part * mixture->streams[count].pages);
		references += curves[count].references;
	}
	share_unmanaged(workloads, count, size, lru, held);
	simulate(mixture, streams, 0, count,
		 (struct cache){ .lru = lru, .size = (size_t)size }, truth);

	for (i = 0; i < count; i++) {
		double off = workload_at(&workloads[i], held[i].bytes).misses -
			     truth[i];

		error.total += off * workloads[i].rate / references;
		error.worst = fmax(error.worst, fabs(off));
		error.unforeseen =
			fmax(error.unforeseen, fabs(off) - held[i].doubt);
		curve_free(&curves[i]);
		free(streams[i]);
	}
	error.total = fabs(error.total);
	return error;
}
