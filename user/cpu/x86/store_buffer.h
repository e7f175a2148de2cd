/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_CPU_X86_STORE_BUFFER_H
#define CACHEFIT_CPU_X86_STORE_BUFFER_H

/*
 * The target's memory as it will be: its own bytes, read when they are needed,
 * under the stores that it has yet to make. The target is never written.
 */

#include <cachefit/portable.h>

#define BUFFER_PAGE_BYTES 4096
#define BUFFER_BLOCK_BYTES 256
/* A block goes on for the length of an instruction, if its page does. */
#define BUFFER_BLOCK_SPARE 16
#define BUFFER_MAX_BLOCKS 32
#define BUFFER_MAX_STORES 128

struct value {
	u64 bits;
	bool known;
};

/* Returns whether all the bytes could be read. They lie in one page. */
typedef bool read_target_fn(void *target, u64 address, void *buffer,
			    size_t length);

struct cached_block {
	u64 address;
	size_t length;
	uint8_t bytes[BUFFER_BLOCK_BYTES + BUFFER_BLOCK_SPARE];
};

struct pending_store {
	u64 address;
	u64 bits;
	u32 bytes;
	bool known;
};

/* Once there are @max_blocks, loads from anywhere else give unknown values. */
struct store_buffer {
	read_target_fn *read;
	void *target;
	unsigned int nr_blocks;
	unsigned int max_blocks;
	unsigned int nr_stores;
	struct cached_block blocks[BUFFER_MAX_BLOCKS];
	struct pending_store stores[BUFFER_MAX_STORES];
};

void store_buffer_reset(struct store_buffer *buffer, read_target_fn *read,
			void *target);
struct value store_buffer_load(struct store_buffer *buffer, u64 address,
			       unsigned int bytes);
/* At most BUFFER_MAX_STORES after a reset. */
void store_buffer_store(struct store_buffer *buffer, u64 address,
			unsigned int bytes, struct value value);
/* Copies up to BUFFER_BLOCK_SPARE bytes of code, and returns their number. */
size_t store_buffer_fetch(struct store_buffer *buffer, u64 address,
			  uint8_t *code);

#endif
