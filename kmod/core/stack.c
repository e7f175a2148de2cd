// SPDX-License-Identifier: GPL-2.0-or-later
#include "stack.h"

/* A place is a position in the log: block * 64 + slot. */
static u32 position_of(u32 place)
{
	return place / CACHEFIT_BLOCK_SLOTS;
}

static u64 bit_of(u32 place)
{
	return BIT_ULL(place % CACHEFIT_BLOCK_SLOTS);
}

static u32 lowest_slot(u64 slots)
{
	return __builtin_ctzll(slots);
}

static struct cachefit_block *block_at(const struct cachefit_stack *stack,
				       u32 position)
{
	return &stack->pool->blocks[stack->blocks[position]];
}

static u32 slots_used(const struct cachefit_block *block)
{
	return hweight64(block->live | block->holes);
}

static u64 block_weight(const struct cachefit_block *block)
{
	return (u64)slots_used(block) * block->period;
}

/* Sums are modulo 2^64, so a negated @weight subtracts. */
static void add_weight(struct cachefit_stack *stack, u32 position, u64 weight)
{
	u32 node;

	for (node = position + 1; node; node &= node - 1)
		stack->weights[node] += weight;
}

static u64 weight_after(const struct cachefit_stack *stack, u32 position)
{
	u64 sum = 0;
	u32 node;

	for (node = position + 2; node <= stack->nr_blocks;
	     node += node & -node)
		sum += stack->weights[node];
	return sum;
}

static void note_holes(struct cachefit_stack *stack, u32 position)
{
	if (block_at(stack, position)->holes)
		stack->holey[position / 64] |= BIT_ULL(position % 64);
	else
		stack->holey[position / 64] &= ~BIT_ULL(position % 64);
}

static void empty_slot(struct cachefit_stack *stack, u32 place)
{
	u32 position = position_of(place);
	struct cachefit_block *block = block_at(stack, position);

	if (block->holes & bit_of(place)) {
		block->holes &= ~bit_of(place);
		stack->nr_holes--;
		note_holes(stack, position);
	}
	block->live &= ~bit_of(place);
	stack->nr_used--;
	add_weight(stack, position, -(u64)block->period);
}

static void make_hole(struct cachefit_stack *stack,
		      const struct cachefit_key *key)
{
	struct cachefit_block *block = block_at(stack, position_of(key->place));

	block->live &= ~bit_of(key->place);
	block->holes |= bit_of(key->place);
	block->slots[key->place % CACHEFIT_BLOCK_SLOTS] = key->hash >> 32;
	stack->nr_holes++;
	note_holes(stack, position_of(key->place));
}

/* Fills the newest hole, if it is at @lowest or above. */
static bool fill_hole(struct cachefit_stack *stack, u64 hash, u32 lowest)
{
	u32 word = ARRAY_SIZE(stack->holey) - 1, position, place;
	const struct cachefit_block *block;

	if (!stack->nr_holes)
		return false;
	while (!stack->holey[word])
		word--;
	position = word * 64 + fls64(stack->holey[word]) - 1;
	block = block_at(stack, position);
	place = position * CACHEFIT_BLOCK_SLOTS + fls64(block->holes) - 1;

	/* A hole that weighs many pages takes that many to fill. */
	if (place < lowest || !cachefit_sampled(hash, block->period))
		return false;
	empty_slot(stack, place);
	return true;
}

u64 cachefit_stack_lift(struct cachefit_stack *stack, u32 id, u32 *period)
{
	const struct cachefit_key *key = &stack->pool->keys[id];
	u32 position = position_of(key->place);
	const struct cachefit_block *block = block_at(stack, position);
	u64 newer = (block->live | block->holes) & -(bit_of(key->place) << 1);
	u64 above = (u64)hweight64(newer) * block->period +
		    weight_after(stack, position);

	*period = block->period;
	if (fill_hole(stack, key->hash, key->place))
		make_hole(stack, key);
	else
		empty_slot(stack, key->place);
	return above;
}

void cachefit_stack_admit(struct cachefit_stack *stack, u64 hash)
{
	fill_hole(stack, hash, 0);
}

void cachefit_stack_delete(struct cachefit_stack *stack, u32 key)
{
	make_hole(stack, &stack->pool->keys[key]);
	cachefit_pool_retire_key(stack->pool, key);
}

void cachefit_stack_push(struct cachefit_stack *stack, u32 key)
{
	u32 position = stack->nr_blocks - 1, slot = stack->fill++;
	struct cachefit_block *block = block_at(stack, position);

	block->slots[slot] = key;
	block->live |= BIT_ULL(slot);
	stack->pool->keys[key].place = position * CACHEFIT_BLOCK_SLOTS + slot;
	stack->nr_used++;
	add_weight(stack, position, block->period);
}

static void thin_block(struct cachefit_stack *stack, u32 position, u32 period)
{
	struct cachefit_block *block = block_at(stack, position);
	u64 old_weight = block_weight(block), slots;

	if (block->period >= period)
		return;
	for (slots = block->live | block->holes; slots; slots &= slots - 1) {
		u32 slot = lowest_slot(slots), held = block->slots[slot];
		bool live = block->live & BIT_ULL(slot);
		u64 hash = live ? stack->pool->keys[held].hash :
				  (u64)held << 32;

		if (cachefit_sampled(hash, period))
			continue;
		if (live)
			cachefit_pool_retire_key(stack->pool, held);
		else
			stack->nr_holes--;
		block->live &= ~BIT_ULL(slot);
		block->holes &= ~BIT_ULL(slot);
		stack->nr_used--;
	}
	block->period = period;
	if (stack->longest_period < period)
		stack->longest_period = period;
	add_weight(stack, position, block_weight(block) - old_weight);
	note_holes(stack, position);
}

void cachefit_stack_thin(struct cachefit_stack *stack, u32 period)
{
	u32 position;

	for (position = 0; position < stack->nr_blocks; position++)
		thin_block(stack, position, period);
	if (stack->longest_period < period)
		stack->longest_period = period;
}

static bool has_slot(const struct cachefit_stack *stack, u32 period)
{
	return stack->nr_blocks && stack->fill < CACHEFIT_BLOCK_SLOTS &&
	       block_at(stack, stack->nr_blocks - 1)->period == period;
}

/* Starts on the block that the log names next. */
static void open_block(struct cachefit_stack *stack, u32 period)
{
	struct cachefit_block *block = block_at(stack, stack->nr_blocks++);

	block->live = 0;
	block->holes = 0;
	block->period = period;
	stack->fill = 0;
}

/* Writes the block's used slots at the log's end, which is not past it. */
static void pack_block(struct cachefit_stack *stack, u32 position)
{
	const struct cachefit_block *from = block_at(stack, position);
	u64 live = from->live, slots = live | from->holes;
	u32 period = from->period;

	for (; slots; slots &= slots - 1) {
		u32 slot = lowest_slot(slots), held = from->slots[slot], end;
		bool is_key = live & BIT_ULL(slot);
		struct cachefit_block *to;

		/* A hole with nothing below it affects no page. */
		if (!is_key && !stack->nr_blocks) {
			stack->nr_holes--;
			stack->nr_used--;
			continue;
		}
		if (!has_slot(stack, period))
			open_block(stack, period);
		end = stack->nr_blocks - 1;
		to = block_at(stack, end);
		to->slots[stack->fill] = held;
		if (is_key) {
			to->live |= BIT_ULL(stack->fill);
			stack->pool->keys[held].place =
				end * CACHEFIT_BLOCK_SLOTS + stack->fill;
		} else {
			to->holes |= BIT_ULL(stack->fill);
		}
		stack->fill++;
	}
}

static void pack(struct cachefit_stack *stack)
{
	u32 nr_old = stack->nr_blocks, position;

	stack->nr_blocks = 0;
	for (position = 0; position < nr_old; position++)
		pack_block(stack, position);
	for (position = stack->nr_blocks; position < nr_old; position++)
		cachefit_pool_return_block(stack->pool,
					   stack->blocks[position]);
	stack->packed_blocks = stack->nr_blocks;

	memset(stack->weights, 0, (nr_old + 1) * sizeof(stack->weights[0]));
	memset(stack->holey, 0, sizeof(stack->holey));
	for (position = 0; position < stack->nr_blocks; position++) {
		add_weight(stack, position,
			   block_weight(block_at(stack, position)));
		note_holes(stack, position);
	}
}

/* The period at which @depth holds between @detail and twice as many slots. */
static u32 period_at_depth(u64 depth, u32 detail)
{
	u64 period = depth / detail;

	if (period >= CACHEFIT_PERIOD_MAX)
		return CACHEFIT_PERIOD_MAX;
	return 1U << (fls64(period | CACHEFIT_PERIOD_ALL) - 1);
}

static u32 slots_left_at(const struct cachefit_stack *stack, u32 detail)
{
	u32 position = stack->nr_blocks;
	u64 depth = 0, left = 0;

	while (position--) {
		const struct cachefit_block *block = block_at(stack, position);
		u32 period = period_at_depth(depth, detail);
		u64 weight = block_weight(block);

		if (period < block->period)
			period = block->period;
		left += (weight << CACHEFIT_WEIGHT_SHIFT) / period;
		depth += weight;
	}
	return cachefit_whole(left);
}

void cachefit_stack_shrink(struct cachefit_stack *stack)
{
	u32 before = stack->nr_used, detail = before / 2 + 1;
	u32 position = stack->nr_blocks;
	u64 depth = 0;

	while (detail > 1 && slots_left_at(stack, detail) > before / 4 * 3)
		detail = detail * 3 / 4;
	while (position--) {
		u64 weight = block_weight(block_at(stack, position));

		thin_block(stack, position, period_at_depth(depth, detail));
		depth += weight;
	}
	stack->nr_thinned += before - stack->nr_used;
	pack(stack);
}

bool cachefit_stack_reserve(struct cachefit_stack *stack, u32 period)
{
	if (has_slot(stack, period))
		return true;

	/* Waiting for the log to double keeps the cost of a push constant. */
	if (stack->nr_blocks > 2 * stack->packed_blocks + 2 ||
	    stack->nr_blocks == CACHEFIT_STACK_BLOCKS) {
		if (stack->nr_used > CACHEFIT_STACK_SLOTS ||
		    stack->packed_blocks > CACHEFIT_STACK_BLOCKS / 4 * 3)
			cachefit_stack_shrink(stack);
		else
			pack(stack);
		if (has_slot(stack, period))
			return true;
		if (stack->nr_blocks == CACHEFIT_STACK_BLOCKS)
			return false;
	}
	stack->blocks[stack->nr_blocks] = cachefit_pool_take_block(stack->pool);
	open_block(stack, period);
	return true;
}

void cachefit_stack_destroy(struct cachefit_stack *stack)
{
	while (stack->nr_blocks) {
		struct cachefit_block *block =
			block_at(stack, --stack->nr_blocks);
		u64 slots;

		for (slots = block->live; slots; slots &= slots - 1) {
			u32 key = block->slots[lowest_slot(slots)];

			cachefit_pool_retire_key(stack->pool, key);
		}
		cachefit_pool_return_block(stack->pool,
					   stack->blocks[stack->nr_blocks]);
	}
	stack->nr_used = 0;
}
