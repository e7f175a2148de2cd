// SPDX-License-Identifier: GPL-2.0-or-later
#include "cpu/x86/lookahead.h"

/* Code that is compiled at run time changes, so decodings expire. */
#define CACHE_LIFE_BURSTS 2048
/* Each read of the target is a system call, and costs more than ten steps. */
#define READS_AFTER_WINDOW 2
#define MIX 0x9e3779b97f4a7c15ULL

_Static_assert(BURST_STEPS <= BUFFER_MAX_STORES, "each step may store once");

static const struct instruction *fetch(struct lookahead *lookahead, u64 key)
{
	u64 ip = lookahead->machine.ip;
	struct cached_instruction *cached =
		&lookahead->cache[((ip ^ key) * MIX >> 32) % LOOKAHEAD_CACHED];
	uint8_t code[BUFFER_BLOCK_SPARE];
	size_t length;

	if (cached->key != key || cached->instruction.ip != ip) {
		length = store_buffer_fetch(&lookahead->machine.stores, ip,
					    code);
		if (!length)
			return NULL;
		instruction_decode(&cached->instruction, ip, code, length);
		cached->key = key;
	}
	return &cached->instruction;
}

static void add_step(struct burst *burst, const struct machine *machine,
		     const struct instruction *instruction)
{
	unsigned int i;

	if (!burst->nr_steps)
		burst->copying = instruction->repeated;
	for (i = 0; i < machine->nr_accesses; i++)
		burst->references[burst->nr_references++] = (struct reference){
			.address = machine->accesses[i].address,
			.bytes = machine->accesses[i].bytes,
			.step = burst->nr_steps,
			/* A repetition may trap before or after it ends. */
			.after = { machine->ip, instruction->repeated ?
							instruction->ip :
							0 },
		};
	burst->nr_steps++;
}

void lookahead_run(struct lookahead *lookahead,
		   const struct cachefit_tick *tick, read_target_fn *read,
		   void *target, struct burst *burst)
{
	u64 key = tick->space + lookahead->bursts++ / CACHE_LIFE_BURSTS * MIX;
	struct machine *machine = &lookahead->machine;
	const struct instruction *instruction;

	burst->copying = false;
	burst->nr_steps = 0;
	burst->nr_references = 0;
	if (!tick->native)
		return;
	machine_reset(machine, tick, read, target);
	while (machine->ip && burst->nr_steps < BURST_STEPS) {
		if (burst->nr_steps == burst->lead + BURST_SHORT_WINDOW)
			machine->stores.max_blocks =
				machine->stores.nr_blocks + READS_AFTER_WINDOW;
		instruction = fetch(lookahead, key);
		if (!instruction || !machine_step(machine, instruction))
			return;
		add_step(burst, machine, instruction);
	}
}
