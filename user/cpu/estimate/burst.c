// SPDX-License-Identifier: GPL-2.0-or-later
#include "cpu/estimate/burst.h"

#define LINE_WORDS (LINE_BYTES / WORD_BYTES)

/* The lines that follow a reference, in the order of their first touches. */
struct future {
	u64 lines[BURST_MAX_REFERENCES];
	uint8_t touched_by[BURST_MAX_REFERENCES];
	unsigned int first;
};

/* Puts reference @index in front. Its reuse has a time of 0 if there is none. */
static struct near_reuse prepend(struct future *future, u64 line,
				 unsigned int index)
{
	struct near_reuse reuse = {};
	unsigned int at = future->first;

	while (at < BURST_MAX_REFERENCES && future->lines[at] != line)
		at++;
	if (at == BURST_MAX_REFERENCES) {
		at = --future->first;
	} else {
		reuse.time = future->touched_by[at] - index;
		reuse.distance = at - future->first + 1;
	}
	for (; at > future->first; at--) {
		future->lines[at] = future->lines[at - 1];
		future->touched_by[at] = future->touched_by[at - 1];
	}
	future->lines[at] = line;
	future->touched_by[at] = index;
	return reuse;
}

void burst_sample(const struct burst *burst, double instructions,
		  struct sample *sample)
{
	unsigned int length = burst->nr_steps == BURST_STEPS ?
				      BURST_WINDOW :
				      BURST_SHORT_WINDOW;
	unsigned int end = burst->lead + length, i = burst->nr_references;
	struct future future;

	end = MIN(end, burst->nr_steps);
	length = MIN(length, end);
	sample->weight = length ? instructions / length : 0;
	sample->nr_near = 0;
	sample->nr_escapes = 0;
	future.first = BURST_MAX_REFERENCES;
	while (i-- && burst->references[i].step >= end - length) {
		const struct reference *reference = &burst->references[i];
		struct near_reuse reuse =
			prepend(&future, reference->address / LINE_BYTES, i);

		if (reference->step >= end)
			continue;
		if (reuse.time)
			sample->near[sample->nr_near++] = reuse;
		else
			sample->escapes[sample->nr_escapes++] = i;
	}
}

void aim_at(struct aim *aim, u64 address)
{
	static const unsigned int offsets[CACHEFIT_WATCHED_WORDS] = {
		[WORD_NEXT] = 1,
		[WORD_PREVIOUS] = LINE_WORDS - 1,
		[WORD_OPPOSITE] = LINE_WORDS / 2,
	};
	unsigned int i;

	for (i = 0; i < CACHEFIT_WATCHED_WORDS; i++) {
		u64 word = (address / WORD_BYTES + offsets[i]) % LINE_WORDS;

		aim->words[i] =
			address - address % LINE_BYTES + word * WORD_BYTES;
		aim->traps[i] = 0;
	}
}

static unsigned int words_touched(const struct aim *aim,
				  const struct reference *reference)
{
	unsigned int words = 0, i;

	for (i = 0; i < CACHEFIT_WATCHED_WORDS; i++) {
		if (reference->address - aim->words[i] < WORD_BYTES ||
		    aim->words[i] - reference->address < reference->bytes)
			words |= 1U << i;
	}
	return words;
}

void burst_aim(const struct burst *burst, unsigned int chosen, struct aim *aim,
	       struct cachefit_watch *watch)
{
	const struct reference *sampled = &burst->references[chosen];
	const struct reference *end = burst->references + burst->nr_references;
	const struct reference *reference = burst->references;
	unsigned int i;

	aim_at(aim, sampled->address);
	memcpy(watch->expected_ip, sampled->after, sizeof(sampled->after));
	watch->ahead = 0;
	while (reference < end && reference->step <= sampled->step) {
		unsigned int step = reference->step, words = 0;

		/* An instruction traps once, however many accesses it makes. */
		for (; reference < end && reference->step == step; reference++)
			words |= words_touched(aim, reference);
		watch->ahead += !!words;
		for (i = 0; words; i++, words >>= 1)
			aim->traps[i] += words & 1;
	}
	/* QEMU may report a word once more, along with the next access. */
	for (i = 0; i < CACHEFIT_WATCHED_WORDS; i++)
		aim->traps[i] = 2 * aim->traps[i] < watch->ahead ?
					2 * aim->traps[i] :
					watch->ahead;
}
