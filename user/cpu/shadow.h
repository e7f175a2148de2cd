/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_CPU_SHADOW_H
#define CACHEFIT_CPU_SHADOW_H

/*
 * The target's memory as it will be: its own bytes, read when they are needed,
 * under the stores that it has yet to make. The target is never written.
 */

#include <cachefit/portable.h>

#define SHADOW_PAGE_BYTES 4096
#define SHADOW_BLOCK_BYTES 256
/* A block goes on for the length of an instruction, if its page does. */
#define SHADOW_BLOCK_SPARE 16
#define SHADOW_MAX_BLOCKS 32
#define SHADOW_MAX_STORES 128

struct value {
	u64 bits;
	bool known;
};

/* Returns whether all the bytes could be read. They lie in one page. */
typedef bool read_target_fn(void *target, u64 address, void *buffer,
			    size_t length);

struct shadow_block {
	u64 address;
	size_t length;
	uint8_t bytes[SHADOW_BLOCK_BYTES + SHADOW_BLOCK_SPARE];
};

struct shadow_store {
	u64 address;
	u64 bits;
	u32 bytes;
	bool known;
};

/* Once there are @max_blocks, loads from anywhere else give unknown values. */
struct shadow {
	read_target_fn *read;
	void *target;
	unsigned int nr_blocks;
	unsigned int max_blocks;
	unsigned int nr_stores;
	struct shadow_block blocks[SHADOW_MAX_BLOCKS];
	struct shadow_store stores[SHADOW_MAX_STORES];
};

void shadow_reset(struct shadow *shadow, read_target_fn *read, void *target);
struct value shadow_load(struct shadow *shadow, u64 address,
			 unsigned int bytes);
/* At most SHADOW_MAX_STORES after a reset. */
void shadow_store(struct shadow *shadow, u64 address, unsigned int bytes,
		  struct value value);
/* Copies up to SHADOW_BLOCK_SPARE bytes of code, and returns their number. */
size_t shadow_fetch(struct shadow *shadow, u64 address, uint8_t *code);

#endif
