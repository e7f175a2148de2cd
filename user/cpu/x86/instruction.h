/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_CPU_X86_INSTRUCTION_H
#define CACHEFIT_CPU_X86_INSTRUCTION_H

/* An x86-64 instruction, reduced to what foreseeing its addresses needs. */

#include <cachefit/portable.h>

/* Registers are numbered as they are encoded. */
enum {
	RAX,
	RCX,
	RDX,
	RBX,
	RSP,
	RBP,
	RSI,
	RDI,
	NO_REGISTER = 16
};

enum operation {
	OP_UNFORESEEABLE, /* enters the kernel, or has addresses that are hidden */
	OP_OPAQUE, /* its address is known, and its results are not */
	OP_NOP,
	OP_MOVE,
	OP_MOVE_SIGNED,
	OP_MOVE_IF,
	OP_SET_IF,
	OP_ADDRESS,
	OP_EXCHANGE,
	OP_SPREAD_SIGN,
	OP_PUSH,
	OP_POP,
	OP_LEAVE,
	OP_CALL,
	OP_RETURN,
	OP_JUMP,
	OP_JUMP_IF,
	OP_COPY_STRING,
	OP_FILL_STRING,
	OP_MULTIPLY_WIDE,
	OP_MULTIPLY_WIDE_SIGNED,
	OP_DIVIDE,
	OP_DIVIDE_SIGNED,
	/* From here on, one result from two values. */
	OP_ADD,
	OP_ADD_CARRY,
	OP_SUBTRACT,
	OP_SUBTRACT_BORROW,
	OP_NEGATE,
	OP_AND,
	OP_OR,
	OP_XOR,
	OP_NOT,
	OP_MULTIPLY,
	OP_SHIFT_LEFT,
	OP_SHIFT_RIGHT,
	OP_SHIFT_SIGNED,
	OP_ROTATE_LEFT,
	OP_ROTATE_RIGHT,
	OP_TEST_BIT,
	OP_LOWEST_BIT,
	OP_HIGHEST_BIT,
	OP_SWAP_BYTES,
};

enum operand_kind {
	OPERAND_OTHER,
	OPERAND_REGISTER,
	OPERAND_HIGH_BYTE,
	OPERAND_MEMORY,
	OPERAND_CONSTANT,
};

struct operand {
	uint8_t kind;
	uint8_t bytes;
	uint8_t number;
};

/* @bytes is 0 if there is no such operand. */
struct memory_operand {
	u64 displacement;
	uint16_t bytes;
	uint8_t base;
	uint8_t index;
	uint8_t scale;
	bool thread_local;
	bool narrow;
	bool written;
};

/**
 * struct instruction - a decoded instruction
 * @ip: its address
 * @constant: its immediate, or the target of its branch
 * @memory: its explicit memory operand
 * @target: what it writes, or would if it did not only compare
 * @left: the first source
 * @right: the second, or the only one
 * @registers_written: a bit for each
 * @flags_written: as in the flags register
 * @operation: an &enum operation
 * @condition: as it is encoded
 * @length: in bytes
 * @compares: only the flags keep the result
 * @repeated: it has a REP prefix
 */
struct instruction {
	u64 ip;
	u64 constant;
	struct memory_operand memory;
	struct operand target;
	struct operand left;
	struct operand right;
	uint16_t registers_written;
	uint16_t flags_written;
	uint8_t operation;
	uint8_t condition;
	uint8_t length;
	bool compares;
	bool repeated;
};

/* Bytes that are no instruction give OP_UNFORESEEABLE. */
void instruction_decode(struct instruction *instruction, u64 ip,
			const void *code, size_t length);

#endif
