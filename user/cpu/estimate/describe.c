// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>

#include "cpu/estimate/describe.h"
#include "util/alloc.h"
#include "util/units.h"

/* Below this there is no curve at all. */
#define MIN_SAMPLES 10
#define FEW_SAMPLES 100
#define LARGE_ERROR 0.1
#define LARGE_STRETCH 1.5
/* Phases with fewer samples than this look like one mixed phase. */
#define PHASE_TICKS 3
/* Shares from which a flaw is worth a note. */
#define MUCH_UNRESOLVED 0.02
#define MANY_BRIEF 0.05
#define MANY_FLAWED 0.2
/* A fast copy moves many times as many lines as other code does. */
#define MUCH_COPYING 0.05
#define MUCH_MULTIPLEXED 0.05
/* The scheduler's count and the sampler's may differ by this much anyway. */
#define CLOCK_SLACK_NS 1e8

static printf_like(2) void note(struct subject *subject, const char *format,
				...)
{
	*append(subject->notes, subject->nr_notes) = format_arguments(format);
}

static void note_pmu(struct subject *subject, const struct time_scale *scale,
		     const char *pmu)
{
	note(subject,
	     "sampling with %s has not yet run on hardware: check the curve against one by --source timer",
	     pmu);
	if (scale->basis == SCALE_ESTIMATED)
		note(subject,
		     "a PMU's interrupt comes too late to see quick reuses, so sizes and miss ratios are estimates, good to a factor of about %.1f",
		     1 + scale->error);
	else
		note(subject,
		     "too few samples fell on the same lines to allow for quick reuses, so sizes and miss ratios are upper bounds, often %.0f times too high. Record for longer",
		     1 + scale->error);
}

static void note_timer(struct subject *subject, const struct sample_log *log,
		       const struct time_scale *scale)
{
	double copying = (double)log->copying_ticks / (double)log->all_ticks;

	if (scale->basis == SCALE_STEADY)
		return;
	note(subject,
	     "the samples are time-weighted: code that runs slowly, as when it misses the cache, counts for more than its share of references");
	if (copying > MUCH_COPYING)
		note(subject,
		     "%s of the samples fell in large copies or fills of memory, which run far faster than they are counted: the curve shows too little of them, and sizes may be too low",
		     format_percent(copying).text);
	if (scale->basis == SCALE_ESTIMATED)
		note(subject,
		     "no PMU counted the references, so their number and all sizes are estimates, good to a factor of about %.1f",
		     1 + scale->error);
	else
		note(subject,
		     "too few samples fell on lines in steady use to tell how fast the target runs, so the references and all sizes are upper bounds, up to %.0f times too high. A longer recording may help",
		     1 + scale->error);
}

/* Over sizes, on a linear scale, so that the error at a cliff counts little. */
static double mean_error(const struct estimate *estimate)
{
	double sum = 0, size = 0;
	size_t i;

	for (i = 0; i < estimate->nr_points; i++) {
		sum += estimate->points[i].error *
		       (estimate->points[i].size - size);
		size = estimate->points[i].size;
	}
	return sum / size;
}

static void note_blind(struct subject *subject, const struct sample_log *log)
{
	double blind = (double)log->blind_ticks / (double)log->all_ticks;

	if (blind > MANY_FLAWED)
		note(subject,
		     "%s of the samples fell in code whose addresses cannot be foreseen, such as 32-bit code or branches on vector results, so too little of it is counted",
		     format_percent(blind).text);
}

static void note_no_curve(struct subject *subject, const struct sample_log *log,
			  const char *pmu)
{
	if (log->all_ticks < MIN_SAMPLES) {
		note(subject,
		     "too few samples for a curve: there are %llu. The target must be busy in its own code; a second of that gives some hundreds%s",
		     log->all_ticks,
		     pmu ? ". If it was, try --source timer" : "");
		return;
	}
	note(subject,
	     "there is no curve, as none of the %llu samples found a reference to memory",
	     log->all_ticks);
	note_blind(subject, log);
}

static void note_samples(struct subject *subject, const struct sample_log *log,
			 const struct estimate *estimate)
{
	double watches = (double)log->all_watches;
	double footprint = estimate->points[estimate->nr_points - 1].size;
	double refuted = (double)log->refuted;

	if (log->all_ticks < FEW_SAMPLES ||
	    (watches < FEW_SAMPLES && mean_error(estimate) > LARGE_ERROR / 2))
		note(subject,
		     "too few samples: %.0f lines were watched, and miss ratios may be %.0f points off on average. Record for longer",
		     watches, ceil(100 * mean_error(estimate)));
	if (estimate->unresolved > MUCH_UNRESOLVED ||
	    (estimate->unresolved * estimate->references > 1 &&
	     footprint > 2 * estimate->horizon))
		note(subject,
		     "%s of the references were not seen again while watched, and count as first touches. So the footprint, and the curve beyond %s, are upper bounds",
		     format_percent(estimate->unresolved).text,
		     format_size(estimate->horizon * LINE_BYTES).text);
	if (refuted > MANY_FLAWED * (watches + refuted))
		note(subject,
		     "%s of the samples were dropped, as the access that was foreseen never came: the curve may be biased",
		     format_percent(refuted / (watches + refuted)).text);
	note_blind(subject, log);
	if ((double)log->disturbed > MANY_FLAWED * watches)
		note(subject,
		     "several processes use the same addresses. Each counts as having memory of its own, so for shared memory the sizes are upper bounds");
}

static void note_timing(struct subject *subject, const struct sample_log *log,
			const struct estimate *estimate, const char *pmu)
{
	double rough = ceil(estimate->resolution * (1 + estimate->scale.error));

	if (estimate->brief > MANY_BRIEF)
		note(subject,
		     "%s of the references came back to their line within %s, too soon to be timed by traps, so the curve is rough below %s",
		     format_percent(estimate->brief).text,
		     format_time(timing_slack_ns(log) / 1e9).text,
		     format_size(fmax(rough, 1) * LINE_BYTES).text);
	if (estimate->scale.stretch > LARGE_STRETCH)
		note(subject,
		     "slow traps lengthen short waits, so the %s and the larger sizes may be too low by a further factor of %.1f",
		     pmu ? "miss ratios" : "references",
		     estimate->scale.stretch);
}

void describe_recording(struct subject *subject, const struct sample_log *log,
			const char *pmu, const struct speed *speed)
{
	autofree char *counts = xasprintf(
		"%s and watchpoints: %llu samples, %llu lines watched, in %s of CPU time",
		pmu ?: "cpu-clock, instruction decoding", log->all_ticks,
		log->all_watches, format_time(log->clock_ns / 1e9).text);
	struct estimate estimate;
	unsigned int i;

	if (log->all_ticks < MIN_SAMPLES || log->references < 1) {
		subject->method = xstrdup(counts);
		note_no_curve(subject, log, pmu);
		return;
	}
	estimate_from(&estimate, log, pmu ? NULL : speed);
	subject->counts[CACHEFIT_READS] = (u64)ceil(estimate.references);
	subject->reuse.samples = log->all_ticks;
	for (i = 0; i < CACHEFIT_NR_BUCKETS; i++)
		subject->reuse.time[i] = (u64)estimate.time[i];
	subject->points = estimate.points;
	subject->nr_points = estimate.nr_points;
	subject->method = xasprintf(
		"%s; %s references in each second of it; miss ratios within %.1f points on average, if its phases last %s or more",
		counts,
		format_count(estimate.references / log->clock_ns * 1e9).text,
		100 * mean_error(&estimate),
		format_time(PHASE_TICKS * log->clock_ns /
			    (double)log->nr_ticks / 1e9)
			.text);
	if (pmu)
		note_pmu(subject, &estimate.scale, pmu);
	else
		note_timer(subject, log, &estimate.scale);
	note_timing(subject, log, &estimate, pmu);
	note_samples(subject, log, &estimate);
}

void describe_coverage(struct subject *subject, const struct sample_log *log,
		       const struct coverage *coverage)
{
	/* The log has the time in the kernel too, so this is a lower bound. */
	double missing_ns =
		fmax(coverage->user_ns - log->clock_ns, coverage->stalled_ns);
	double all_ns = log->clock_ns + missing_ns;

	if (coverage->nr_unwatched)
		note(subject,
		     "the recorder's cpuset left out %zu of the CPUs, so whatever ran there is missing",
		     coverage->nr_unwatched);
	if (missing_ns > CLOCK_SLACK_NS && missing_ns > MANY_FLAWED * all_ns)
		note(subject,
		     "at least %s of the target's CPU time was not sampled, and the curve is of the rest. That happens when the recorder is stopped or a real-time task keeps it waiting, when a CPU comes online, and when the target's cgroup changes or is made again",
		     format_percent(missing_ns / all_ns).text);
	if (coverage->pmu_counted_ns <
	    (1 - MUCH_MULTIPLEXED) * coverage->pmu_wanted_ns)
		note(subject,
		     "the PMU was shared with other programs and counted for only %s of the time, so the references and all sizes are too low. End those, or use --source timer",
		     format_percent(coverage->pmu_counted_ns /
				    coverage->pmu_wanted_ns)
			     .text);
}
