// SPDX-License-Identifier: GPL-2.0-or-later
#include "cpu/x86/arithmetic.h"

static struct result plain(u64 bits)
{
	return (struct result){ .bits = bits, .known = true };
}

static struct result flagged(u64 bits, unsigned int bytes, bool carry,
			     bool overflow)
{
	struct result result = plain(truncated(bits, bytes));

	result.defined = FLAG_CARRY | FLAG_ZERO | FLAG_SIGN | FLAG_OVERFLOW;
	result.flags = (carry ? FLAG_CARRY : 0) |
		       (result.bits ? 0 : FLAG_ZERO) |
		       (extended(bits, bytes) < 0 ? FLAG_SIGN : 0) |
		       (overflow ? FLAG_OVERFLOW : 0);
	return result;
}

static struct result add(u64 left, u64 right, bool carry, unsigned int bytes)
{
	u64 sum = truncated(left + right + carry, bytes);

	return flagged(sum, bytes, carry ? sum <= left : sum < left,
		       extended((left ^ sum) & (right ^ sum), bytes) < 0);
}

static struct result subtract(u64 left, u64 right, bool borrow,
			      unsigned int bytes)
{
	u64 rest = left - right - borrow;

	return flagged(rest, bytes, borrow ? left <= right : left < right,
		       extended((left ^ right) & (left ^ rest), bytes) < 0);
}

static struct result shift(enum operation operation, u64 bits, u64 count,
			   unsigned int bytes)
{
	unsigned int width = 8 * bytes;
	struct result result;

	count &= bytes == 8 ? 63 : 31;
	if (!count)
		return plain(bits);
	if (count >= width)
		return (struct result){};
	switch (operation) {
	case OP_ROTATE_LEFT:
		return plain(bits << count | bits >> (width - count));
	case OP_ROTATE_RIGHT:
		return plain(bits >> count | bits << (width - count));
	case OP_SHIFT_LEFT:
		result = flagged(bits << count, bytes,
				 bits >> (width - count) & 1, false);
		break;
	default:
		result = flagged(operation == OP_SHIFT_RIGHT ?
					 bits >> count :
					 (u64)(extended(bits, bytes) >> count),
				 bytes, bits >> (count - 1) & 1, false);
	}
	result.defined &= ~FLAG_OVERFLOW;
	return result;
}

struct result calculate(enum operation operation, u64 left, u64 right,
			bool carry, unsigned int bytes)
{
	right = truncated(right, bytes);
	switch (operation) {
	case OP_ADD:
	case OP_ADD_CARRY:
		return add(left, right, carry, bytes);
	case OP_SUBTRACT:
	case OP_SUBTRACT_BORROW:
		return subtract(left, right, carry, bytes);
	case OP_NEGATE:
		return subtract(0, right, false, bytes);
	case OP_AND:
		return flagged(left & right, bytes, false, false);
	case OP_OR:
		return flagged(left | right, bytes, false, false);
	case OP_XOR:
		return flagged(left ^ right, bytes, false, false);
	case OP_NOT:
		return plain(~right);
	case OP_MULTIPLY:
		return plain(left * right);
	case OP_TEST_BIT:
		return (struct result){ left, left >> right % (8 * bytes) & 1,
					FLAG_CARRY, true };
	case OP_LOWEST_BIT:
		return right ? plain(__builtin_ctzll(right)) :
			       (struct result){};
	case OP_HIGHEST_BIT:
		return right ? plain(fls64(right) - 1) : (struct result){};
	case OP_SWAP_BYTES:
		return plain(__builtin_bswap64(right) >> (64 - 8 * bytes) % 64);
	default:
		return shift(operation, left, right, bytes);
	}
}
