// SPDX-License-Identifier: GPL-2.0-or-later
#include "cpu/arithmetic.h"
#include "cpu/shadow.h"

void shadow_reset(struct shadow *shadow, read_target_fn *read, void *target)
{
	shadow->read = read;
	shadow->target = target;
	shadow->nr_blocks = 0;
	shadow->max_blocks = SHADOW_MAX_BLOCKS;
	shadow->nr_stores = 0;
}

static const struct shadow_block *block_of(struct shadow *shadow, u64 address,
					   unsigned int max_blocks)
{
	u64 start = address - address % SHADOW_BLOCK_BYTES;
	struct shadow_block *block = shadow->blocks + shadow->nr_blocks;

	while (block > shadow->blocks) {
		if ((--block)->address == start)
			return block;
	}
	if (shadow->nr_blocks >= max_blocks ||
	    shadow->nr_blocks == SHADOW_MAX_BLOCKS)
		return NULL;
	block = &shadow->blocks[shadow->nr_blocks++];
	block->address = start;
	block->length = SHADOW_BLOCK_BYTES;
	if ((start + SHADOW_BLOCK_BYTES) % SHADOW_PAGE_BYTES)
		block->length += SHADOW_BLOCK_SPARE;
	if (!shadow->read(shadow->target, start, block->bytes, block->length))
		block->length = 0;
	return block;
}

static struct value part_of(const struct shadow_store *store, u64 address,
			    unsigned int bytes)
{
	u64 offset = address - store->address;

	if (!store->known || address < store->address ||
	    offset + bytes > store->bytes)
		return (struct value){};
	return (struct value){ truncated(store->bits >> 8 * offset, bytes),
			       true };
}

struct value shadow_load(struct shadow *shadow, u64 address, unsigned int bytes)
{
	const struct shadow_store *store = shadow->stores + shadow->nr_stores;
	size_t offset = address % SHADOW_BLOCK_BYTES;
	const struct shadow_block *block;
	struct value value = {};

	while (store > shadow->stores) {
		store--;
		if (address < store->address + store->bytes &&
		    store->address < address + bytes)
			return part_of(store, address, bytes);
	}
	block = block_of(shadow, address, shadow->max_blocks);
	if (block && bytes <= sizeof(value.bits) &&
	    offset + bytes <= block->length) {
		memcpy(&value.bits, block->bytes + offset, bytes);
		value.known = true;
	}
	return value;
}

void shadow_store(struct shadow *shadow, u64 address, unsigned int bytes,
		  struct value value)
{
	shadow->stores[shadow->nr_stores++] =
		(struct shadow_store){ address, value.bits, bytes,
				       value.known &&
					       bytes <= sizeof(value.bits) };
}

size_t shadow_fetch(struct shadow *shadow, u64 address, uint8_t *code)
{
	size_t offset = address % SHADOW_BLOCK_BYTES, length;
	const struct shadow_block *block =
		block_of(shadow, address, SHADOW_MAX_BLOCKS);

	if (!block || !block->length)
		return 0;
	length = block->length - offset;
	if (length > SHADOW_BLOCK_SPARE)
		length = SHADOW_BLOCK_SPARE;
	memcpy(code, block->bytes + offset, length);
	return length;
}
