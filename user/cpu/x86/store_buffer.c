// SPDX-License-Identifier: GPL-2.0-or-later
#include "cpu/x86/arithmetic.h"
#include "cpu/x86/store_buffer.h"

void store_buffer_reset(struct store_buffer *buffer, read_target_fn *read,
			void *target)
{
	buffer->read = read;
	buffer->target = target;
	buffer->nr_blocks = 0;
	buffer->max_blocks = BUFFER_MAX_BLOCKS;
	buffer->nr_stores = 0;
}

static const struct cached_block *block_of(struct store_buffer *buffer,
					   u64 address, unsigned int max_blocks)
{
	u64 start = address - address % BUFFER_BLOCK_BYTES;
	struct cached_block *block = buffer->blocks + buffer->nr_blocks;

	while (block > buffer->blocks) {
		if ((--block)->address == start)
			return block;
	}
	if (buffer->nr_blocks >= max_blocks ||
	    buffer->nr_blocks == BUFFER_MAX_BLOCKS)
		return NULL;
	block = &buffer->blocks[buffer->nr_blocks++];
	block->address = start;
	block->length = BUFFER_BLOCK_BYTES;
	if ((start + BUFFER_BLOCK_BYTES) % BUFFER_PAGE_BYTES)
		block->length += BUFFER_BLOCK_SPARE;
	if (!buffer->read(buffer->target, start, block->bytes, block->length))
		block->length = 0;
	return block;
}

static struct value part_of(const struct pending_store *store, u64 address,
			    unsigned int bytes)
{
	u64 offset = address - store->address;

	if (!store->known || address < store->address ||
	    offset + bytes > store->bytes)
		return (struct value){};
	return (struct value){ truncated(store->bits >> 8 * offset, bytes),
			       true };
}

struct value store_buffer_load(struct store_buffer *buffer, u64 address,
			       unsigned int bytes)
{
	const struct pending_store *store = buffer->stores + buffer->nr_stores;
	size_t offset = address % BUFFER_BLOCK_BYTES;
	const struct cached_block *block;
	struct value value = {};

	while (store > buffer->stores) {
		store--;
		if (address < store->address + store->bytes &&
		    store->address < address + bytes)
			return part_of(store, address, bytes);
	}
	block = block_of(buffer, address, buffer->max_blocks);
	if (block && bytes <= sizeof(value.bits) &&
	    offset + bytes <= block->length) {
		memcpy(&value.bits, block->bytes + offset, bytes);
		value.known = true;
	}
	return value;
}

void store_buffer_store(struct store_buffer *buffer, u64 address,
			unsigned int bytes, struct value value)
{
	buffer->stores[buffer->nr_stores++] =
		(struct pending_store){ address, value.bits, bytes,
					value.known &&
						bytes <= sizeof(value.bits) };
}

size_t store_buffer_fetch(struct store_buffer *buffer, u64 address,
			  uint8_t *code)
{
	size_t offset = address % BUFFER_BLOCK_BYTES, length;
	const struct cached_block *block =
		block_of(buffer, address, BUFFER_MAX_BLOCKS);

	if (!block || !block->length)
		return 0;
	length = block->length - offset;
	length = MIN(length, BUFFER_BLOCK_SPARE);
	memcpy(code, block->bytes + offset, length);
	return length;
}
