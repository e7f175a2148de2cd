// SPDX-License-Identifier: GPL-2.0-or-later
/* The code of a program that the CPU sampler looks ahead in. */
#include "fuzz/fuzz.h"

#include "cpu/x86/lookahead.h"

#define CODE 0x400000
#define DATA 0x800000
#define MAX_INSTRUCTION_BYTES 15

/* Its bytes repeat all through memory. Without @has_data, only code is read. */
struct program {
	const uint8_t *bytes;
	size_t length;
	bool has_data;
};

static bool read_program(void *target, u64 address, void *buffer, size_t length)
{
	const struct program *program = target;
	uint8_t *bytes = buffer;
	size_t i;

	for (i = 0; i < length; i++)
		bytes[i] =
			program->bytes[(address + i - CODE) % program->length];
	return program->has_data || address - CODE < program->length;
}

/* What follows an instruction has no bearing on it, and none of it is spare. */
static void decode_first(const uint8_t *bytes, size_t length)
{
	struct instruction first, again;

	instruction_decode(&first, CODE, bytes, length);
	holds(first.length <= length && first.length <= MAX_INSTRUCTION_BYTES);
	if (!first.length) {
		holds(first.operation == OP_UNFORESEEABLE);
		return;
	}
	instruction_decode(&again, CODE, bytes, first.length);
	holds(again.length == first.length &&
	      again.operation == first.operation &&
	      again.constant == first.constant);
	instruction_decode(&again, CODE, bytes, first.length - 1);
	holds(again.operation == OP_UNFORESEEABLE);
}

static void foresee(struct program program, struct burst *burst)
{
	static struct lookahead lookahead;
	/* A new space each time, or earlier inputs' decodings would be used. */
	struct cachefit_tick tick = { .space = lookahead.bursts + 1,
				      .native = true,
				      .ip = CODE,
				      .fs_base = DATA };
	unsigned int i;

	for (i = 0; i < CACHEFIT_NR_REGISTERS; i++)
		tick.registers[i] = i < RSP ? i : DATA + 40 * i;
	burst->lead = BURST_MIN_LEAD +
		      program.length % (BURST_MAX_LEAD - BURST_MIN_LEAD);
	lookahead_run(&lookahead, &tick, read_program, &program, burst);
	holds(burst->nr_steps <= BURST_STEPS &&
	      burst->nr_references <= MAX_ACCESSES_PER_STEP * burst->nr_steps);
}

/* Each watch waits for its own access, and no word's traps are without limit. */
static void aim_at_escapes(const struct burst *burst)
{
	struct cachefit_watch watch;
	struct sample sample;
	unsigned int i, word;
	struct aim aim;

	burst_sample(burst, 1, &sample);
	holds(isfinite(sample.weight) &&
	      sample.nr_near + sample.nr_escapes <= burst->nr_references);
	for (i = 0; i < sample.nr_near; i++)
		holds(sample.near[i].distance &&
		      sample.near[i].distance <= sample.near[i].time);
	for (i = 0; i < sample.nr_escapes; i++) {
		const struct reference *escape =
			&burst->references[sample.escapes[i]];

		burst_aim(burst, sample.escapes[i], &aim, &watch);
		holds(aim.traps[WORD_SAMPLED] &&
		      watch.ahead <= escape->step + 1);
		for (word = 0; word < CACHEFIT_WATCHED_WORDS; word++)
			holds(aim.traps[word] <= watch.ahead &&
			      aim.words[word] / LINE_BYTES ==
				      escape->address / LINE_BYTES);
	}
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length)
{
	struct burst whole, blind;
	unsigned int i;

	if (!length)
		return 0;
	decode_first(bytes, length);
	foresee((struct program){ bytes, length, true }, &whole);
	aim_at_escapes(&whole);

	/* Knowing less may end a burst early, but never changes an address. */
	foresee((struct program){ bytes, length, false }, &blind);
	holds(blind.nr_references <= whole.nr_references);
	for (i = 0; i < blind.nr_references; i++)
		holds(blind.references[i].address ==
			      whole.references[i].address &&
		      blind.references[i].step == whole.references[i].step);
	return 0;
}
