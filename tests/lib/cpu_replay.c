// SPDX-License-Identifier: GPL-2.0-or-later
#include "lib/cpu_replay.h"
#include "lib/random.h"

#define SPACE 7
#define THREAD 9
#define INSTANT_TRAP_NS 1

static u64 clock_at(const struct cpu_replay *replay, u64 step)
{
	return 1 + (u64)((double)step * replay->instruction_ns);
}

static void foresee(const struct cpu_replay *replay, u64 step,
		    struct burst *burst)
{
	u64 index = (step + replay->spacing - 1) / replay->spacing;

	burst->copying = false;
	burst->nr_steps = BURST_STEPS;
	burst->nr_references = 0;
	for (; index * replay->spacing < step + BURST_STEPS &&
	       index < replay->references;
	     index++)
		burst->references[burst->nr_references++] = (struct reference){
			.address = replay->address(replay->data, index),
			.after = { index + 1 },
			.bytes = WORD_BYTES,
			.step = index * replay->spacing - step,
		};
}

static void tick_at(const struct cpu_replay *replay, struct sample_log *log,
		    u64 step, u64 steps, struct random *random)
{
	struct cachefit_tick tick = { .space = SPACE,
				      .thread = THREAD,
				      .clock_ns = clock_at(replay, step) };
	struct sample sample;
	struct burst burst;

	if (replay->skid) {
		tick.weight = steps / replay->spacing;
		tick.address = replay->address(replay->data,
					       (step - 1) / replay->spacing +
						       1 - replay->skid);
		sample_log_take_address(log, &tick);
		return;
	}
	tick.weight = (u64)((double)steps * replay->instruction_ns);
	burst.lead = BURST_MIN_LEAD +
		     random_below(random, BURST_MAX_LEAD - BURST_MIN_LEAD);
	foresee(replay, step, &burst);
	burst_sample(&burst, (double)steps * replay->instruction_ns, &sample);
	sample_log_take_burst(log, &tick, &burst, &sample);
}

/* As in an emulated guest: a few traps' time, and now and then a long pause. */
static u64 lateness_ns(const struct cpu_replay *replay, struct random *random)
{
	if (!replay->trap_ns)
		return 0;
	return (u64)(replay->trap_ns * (1 + 5 * random_share(random)) *
		     (random_below(random, 50) ? 1 : 30));
}

static void run_between(struct cpu_replay *replay, const struct sample_log *log,
			u64 step, u64 until, struct random *random)
{
	struct cachefit_watch *watch =
		&replay->ring[log->serial % CACHEFIT_WATCH_RING];
	u64 index = (step + replay->spacing - 1) / replay->spacing;
	const u64 *words = log->aim.words;
	u64 late_ns = lateness_ns(replay, random);
	unsigned int i;

	for (; log->open && index * replay->spacing < until; index++) {
		u64 address = replay->address(replay->data, index);

		if ((address ^ words[0]) >= LINE_BYTES)
			continue;
		for (i = 0; i < CACHEFIT_WATCHED_WORDS; i++) {
			struct cachefit_trap trap = {
				SPACE, index + 1, index + 1,
				clock_at(replay, index * replay->spacing) +
					(watch->started_ns ? late_ns : 0),
				THREAD
			};

			if (address - words[i] < WORD_BYTES)
				cachefit_watch_trap(watch, &trap, i);
		}
	}
}

void cpu_replay_run(struct cpu_replay *replay, struct sample_log *log)
{
	u64 end = replay->references * replay->spacing, step = 0;
	struct random random = random_seeded(replay->seed);

	sample_log_init(log, replay->ring, replay->trap_ns ?: INSTANT_TRAP_NS,
			random_word(&random));
	for (;;) {
		u64 steps = (u64)((0.75 + random_share(&random) / 2) *
				  replay->period_ns / replay->instruction_ns);

		run_between(replay, log, step,
			    step + steps < end ? step + steps : end, &random);
		step += steps;
		if (step >= end)
			break;
		tick_at(replay, log, step, steps, &random);
	}
	sample_log_close(log, clock_at(replay, end));
}
