/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_CPU_X86_ARITHMETIC_H
#define CACHEFIT_CPU_X86_ARITHMETIC_H

/* Results and flags of x86's integer operations. */

#include "cpu/x86/instruction.h"

#define FLAG_CARRY 0x001U
#define FLAG_PARITY 0x004U
#define FLAG_ZERO 0x040U
#define FLAG_SIGN 0x080U
#define FLAG_DOWNWARD 0x400U
#define FLAG_OVERFLOW 0x800U

/* Only the flags in @defined are worked out. */
struct result {
	u64 bits;
	u32 flags;
	u32 defined;
	bool known;
};

static inline u64 truncated(u64 bits, unsigned int bytes)
{
	return bytes >= 8 ? bits : bits & (BIT_ULL(8 * bytes) - 1);
}

static inline int64_t extended(u64 bits, unsigned int bytes)
{
	unsigned int spare = (64 - 8 * bytes) % 64;

	return (int64_t)(bits << spare) >> spare;
}

/* For OP_ADD and the operations after it. */
struct result calculate(enum operation operation, u64 left, u64 right,
			bool carry, unsigned int bytes);

#endif
