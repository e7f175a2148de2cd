/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_CPU_ESTIMATE_BURST_H
#define CACHEFIT_CPU_ESTIMATE_BURST_H

/*
 * A burst is a short run of a thread's references that is known in advance.
 * Those in its window are the sample. Each is either reused within the burst,
 * which settles it, or escapes; one of those that escape gets a watch.
 */

#include <cachefit/portable.h>
#include <cachefit/watch.h>

#define LINE_BYTES 64
#define WORD_BYTES 8

/* In instructions. An interrupt favours slow ones, so a window starts later. */
#define BURST_STEPS 96
#define BURST_MIN_LEAD 4
#define BURST_MAX_LEAD 20
#define BURST_WINDOW 48
/* The window of a burst that could not be followed to its end. */
#define BURST_SHORT_WINDOW 16
#define BURST_MAX_REFERENCES (2 * BURST_STEPS)

/* Which words of the sampled line are watched. Streams reach a neighbour first. */
enum watched_word {
	WORD_SAMPLED,
	WORD_NEXT,
	WORD_PREVIOUS,
	WORD_OPPOSITE,
};

/* @after is where the thread may stand once the access is made; 0 if unknown. */
struct reference {
	u64 address;
	u64 after[2];
	u32 bytes;
	u32 step;
};

/*
 * @lead is drawn from BURST_MIN_LEAD to BURST_MAX_LEAD. @copying says that the
 * first step is of a repeated string instruction.
 */
struct burst {
	unsigned int lead;
	bool copying;
	unsigned int nr_steps;
	unsigned int nr_references;
	struct reference references[BURST_MAX_REFERENCES];
};

/* A reuse within a burst, in references and in distinct lines. */
struct near_reuse {
	uint8_t time;
	uint8_t distance;
};

/**
 * struct sample - what the window of a burst holds
 * @weight: the references that each one stands for
 * @near: its reuses within the burst
 * @nr_near: their number
 * @escapes: its other references, as indexes into the burst
 * @nr_escapes: their number
 */
struct sample {
	double weight;
	struct near_reuse near[BURST_MAX_REFERENCES];
	unsigned int nr_near;
	uint8_t escapes[BURST_MAX_REFERENCES];
	unsigned int nr_escapes;
};

/* @traps is how often each word may fire up to the sampled access. */
struct aim {
	u64 words[CACHEFIT_WATCHED_WORDS];
	unsigned int traps[CACHEFIT_WATCHED_WORDS];
};

/* The burst stands for so many @instructions. */
void burst_sample(const struct burst *burst, double instructions,
		  struct sample *sample);
/* Sets up a watch on reference number @chosen, which is still to come. */
void burst_aim(const struct burst *burst, unsigned int chosen, struct aim *aim,
	       struct cachefit_watch *watch);
/* The same for an access that is already made. */
void aim_at(struct aim *aim, u64 address);

#endif
