// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <stdlib.h>

#include "cpu/estimate/phases.h"
#include "util/alloc.h"

/* Rows and columns double. Waits of a few traps are all alike. */
#define SHORT_WAIT_TRAPS 4

static unsigned char doublings(double value, unsigned int limit)
{
	return (unsigned char)fmin(log2(fmax(value, 1)), limit - 1);
}

static struct observation *add_observation(struct phases *phases,
					   const struct moment *moment,
					   double *clock_ns)
{
	struct observation *observation =
		&phases->observations[phases->nr_observations++];

	*observation = (struct observation){
		.gap = moment->clock_ns - *clock_ns,
		.row = doublings(moment->density * (1 << (HMM_ROWS - 2)) * 1.1,
				 HMM_ROWS),
		.or_later = true,
		.mark = moment->region,
	};
	*clock_ns = moment->clock_ns;
	return observation;
}

/* Ticks and watches are thinned apart, so a watch's tick may be gone. */
static void merge_logs(struct phases *phases, const struct sample_log *log,
		       size_t *of_tick)
{
	const struct logged_watch *watches = log->watches;
	const struct logged_tick *ticks = log->ticks;
	size_t tick = 0, watch = 0;
	double clock_ns = 0;

	while (tick < log->nr_ticks || watch < log->nr_watches) {
		u64 next_tick = tick < log->nr_ticks ? ticks[tick].at.number :
						       UINT64_MAX;
		u64 next_watch = watch < log->nr_watches ?
					 watches[watch].at.number :
					 UINT64_MAX;
		struct observation *observation = add_observation(
			phases,
			next_tick <= next_watch ? &ticks[tick].at :
						  &watches[watch].at,
			&clock_ns);

		if (next_tick <= next_watch)
			of_tick[tick++] = phases->nr_observations - 1;
		if (next_watch > next_tick)
			continue;
		observation->column =
			doublings(watches[watch].lasted_ns / log->trap_ns /
					  SHORT_WAIT_TRAPS,
				  HMM_COLUMNS);
		observation->or_later = watches[watch].outcome == CENSORED;
		phases->of_watch[watch++] = phases->nr_observations - 1;
	}
}

static void add_up(struct phases *phases, const struct sample_log *log,
		   const size_t *of_tick)
{
	double all_escapes = 0;
	unsigned int kind;
	size_t i;

	for (kind = 0; kind < phases->count; kind++) {
		double escapes = 0, references = 0, ns = 0;

		for (i = 0; i < log->nr_ticks; i++) {
			const struct logged_tick *tick = &log->ticks[i];
			double chance =
				phases->observations[of_tick[i]].chances[kind];

			escapes += chance * tick->at.escapes;
			references += chance * tick->references;
			ns += chance * tick->ns;
		}
		ns = fmax(ns, 1);
		phases->kinds[kind] = (struct phase){ escapes, escapes / ns,
						      references / ns };
		all_escapes += escapes;
	}
	for (kind = 0; kind < phases->count; kind++)
		phases->kinds[kind].escapes =
			all_escapes ?
				phases->kinds[kind].escapes / all_escapes :
				1.0 / phases->count;
}

void phases_find(struct phases *phases, const struct sample_log *log)
{
	autofree size_t *of_tick = xcalloc(log->nr_ticks, sizeof(*of_tick));

	*phases = (struct phases){
		.observations = xcalloc(log->nr_ticks + log->nr_watches,
					sizeof(*phases->observations)),
		.of_watch =
			xcalloc(log->nr_watches + 1, sizeof(*phases->of_watch)),
	};
	merge_logs(phases, log, of_tick);
	phases->count = hmm_fit(phases->observations, phases->nr_observations);
	add_up(phases, log, of_tick);
}

void phases_free(struct phases *phases)
{
	free(phases->observations);
	free(phases->of_watch);
}
