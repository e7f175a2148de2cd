/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_CPU_ESTIMATE_SAMPLE_LOG_H
#define CACHEFIT_CPU_ESTIMATE_SAMPLE_LOG_H

/*
 * Takes the sampler's ticks, decides what to watch and for how long, and keeps
 * what came of it, in bounded memory. The caller serialises the calls.
 */

#include "cpu/estimate/burst.h"

#define LOG_MAX_TICKS 65536
#define LOG_MAX_WATCHES 16384
#define LOG_LINES_PER_TICK 8

/* After the values of &enum watched_word, for one word that was touched alone. */
enum {
	SEVERAL_WORDS = CACHEFIT_WATCHED_WORDS,
	CENSORED
};

/**
 * struct moment - one tick, as the lists of ticks and of watches hold it
 * @number: from 1
 * @clock_ns: the target's CPU time then
 * @escapes: the references that it stands for and that left their burst unreused
 * @density: the same for each unit of the tick's weight
 * @region: a fingerprint of the part of memory that one of them went to
 */
struct moment {
	u64 number;
	double clock_ns;
	float escapes;
	float density;
	uint8_t region;
};

/**
 * struct logged_tick - a tick that is kept
 * @at: the tick
 * @ns: since the one before
 * @references: those that it stands for
 * @nr_lines: see @lines
 * @lines: fingerprints of some lines that escaped
 */
struct logged_tick {
	struct moment at;
	float ns;
	float references;
	u32 nr_lines;
	u32 lines[LOG_LINES_PER_TICK];
};

/**
 * struct logged_watch - a watch that is over
 * @at: the tick that started it
 * @lasted_ns: until the first touch, or until it was given up
 * @line: a fingerprint
 * @outcome: the word that was touched, SEVERAL_WORDS or CENSORED
 */
struct logged_watch {
	struct moment at;
	double lasted_ns;
	u32 line;
	u32 outcome;
};

/**
 * struct sample_log - a recording in the making
 * @ring: the watches that the trap handler fills in
 * @trap_ns: what a trap adds to the target's clock
 * @seed: for erand48()
 * @serial: of the latest watch
 * @open: whether that one is still running
 * @aim: its words
 * @current: its entry
 * @deadline: the tick at which it is given up
 * @now: the latest tick
 * @clock_ns: the target's CPU time so far
 * @references: so far
 * @escapes: those of them that were not reused within their burst
 * @near_time: references that were reused within a burst, by reuse time
 * @near_distance: the same by stack distance
 * @all_ticks: ticks taken
 * @blind_ticks: those at which next to nothing could be foreseen
 * @copying_ticks: those that came in a repeated string instruction
 * @all_watches: watches that gave a result
 * @refuted: those that did not, since the sampled access never came
 * @disturbed: those that another process cut short
 * @tick_stride: one tick in so many is kept
 * @watch_stride: and one watch in so many
 * @ticks: those kept
 * @nr_ticks: their number
 * @watches: those kept
 * @nr_watches: their number
 */
struct sample_log {
	struct cachefit_watch *ring;
	double trap_ns;
	unsigned short seed[3];

	u64 serial;
	bool open;
	struct aim aim;
	struct logged_watch current;
	u64 deadline;

	struct logged_tick now;
	double clock_ns;
	double references;
	double escapes;
	double near_time[BURST_MAX_REFERENCES + 1];
	double near_distance[BURST_MAX_REFERENCES + 1];
	u64 all_ticks;
	u64 blind_ticks;
	u64 copying_ticks;
	u64 all_watches;
	u64 refuted;
	u64 disturbed;

	u64 tick_stride;
	u64 watch_stride;
	struct logged_tick *ticks;
	size_t nr_ticks;
	struct logged_watch *watches;
	size_t nr_watches;
};

void sample_log_init(struct sample_log *log, struct cachefit_watch *ring,
		     double trap_ns, u64 seed);
void sample_log_free(struct sample_log *log);

/*
 * These take a tick with a foreseen burst, or with a PMU's address. They return
 * whether a new watch has begun, which the caller arms from @log->aim.
 */
bool sample_log_take_burst(struct sample_log *log,
			   const struct cachefit_tick *tick,
			   const struct burst *burst,
			   const struct sample *sample);
bool sample_log_take_address(struct sample_log *log,
			     const struct cachefit_tick *tick);

/* Ends the last watch. */
void sample_log_close(struct sample_log *log, u64 clock_ns);

#endif
