// SPDX-License-Identifier: GPL-2.0-or-later
#include <Zydis/Zydis.h>

#include "cpu/x86/instruction.h"

#define MODE ZYDIS_MACHINE_MODE_LONG_64
#define IS(name) [ZYDIS_MNEMONIC_##name]

/* An instruction that is not listed is opaque, unless its category says more. */
static const uint8_t operations[ZYDIS_MNEMONIC_MAX_VALUE + 1] = {
	IS(MOV) = OP_MOVE,
	IS(MOVZX) = OP_MOVE,
	IS(MOVSX) = OP_MOVE_SIGNED,
	IS(MOVSXD) = OP_MOVE_SIGNED,
	IS(CWDE) = OP_MOVE_SIGNED,
	IS(CDQE) = OP_MOVE_SIGNED,
	IS(CDQ) = OP_SPREAD_SIGN,
	IS(CQO) = OP_SPREAD_SIGN,
	IS(LEA) = OP_ADDRESS,
	IS(XCHG) = OP_EXCHANGE,
	IS(PUSH) = OP_PUSH,
	IS(POP) = OP_POP,
	IS(LEAVE) = OP_LEAVE,
	IS(CALL) = OP_CALL,
	IS(RET) = OP_RETURN,
	IS(JMP) = OP_JUMP,
	IS(MUL) = OP_MULTIPLY_WIDE,
	IS(IMUL) = OP_MULTIPLY,
	IS(DIV) = OP_DIVIDE,
	IS(IDIV) = OP_DIVIDE_SIGNED,
	IS(ADD) = OP_ADD,
	IS(INC) = OP_ADD,
	IS(ADC) = OP_ADD_CARRY,
	IS(SUB) = OP_SUBTRACT,
	IS(DEC) = OP_SUBTRACT,
	IS(CMP) = OP_SUBTRACT,
	IS(SBB) = OP_SUBTRACT_BORROW,
	IS(NEG) = OP_NEGATE,
	IS(AND) = OP_AND,
	IS(TEST) = OP_AND,
	IS(OR) = OP_OR,
	IS(XOR) = OP_XOR,
	IS(NOT) = OP_NOT,
	IS(SHL) = OP_SHIFT_LEFT,
	IS(SHLX) = OP_SHIFT_LEFT,
	IS(SHR) = OP_SHIFT_RIGHT,
	IS(SHRX) = OP_SHIFT_RIGHT,
	IS(SAR) = OP_SHIFT_SIGNED,
	IS(SARX) = OP_SHIFT_SIGNED,
	IS(ROL) = OP_ROTATE_LEFT,
	IS(ROR) = OP_ROTATE_RIGHT,
	IS(RORX) = OP_ROTATE_RIGHT,
	IS(BT) = OP_TEST_BIT,
	IS(BSF) = OP_LOWEST_BIT,
	IS(TZCNT) = OP_LOWEST_BIT,
	IS(BSR) = OP_HIGHEST_BIT,
	IS(BSWAP) = OP_SWAP_BYTES,
};

static enum operation string_operation(const ZydisDecodedInstruction *decoded)
{
	if (decoded->address_width != 64 ||
	    decoded->attributes & ZYDIS_ATTRIB_HAS_SEGMENT ||
	    decoded->attributes & ZYDIS_ATTRIB_HAS_REPNE)
		return OP_UNFORESEEABLE;
	switch (decoded->opcode & ~1) {
	case 0xa4:
		return OP_COPY_STRING;
	case 0xaa:
		return OP_FILL_STRING;
	default:
		return OP_UNFORESEEABLE;
	}
}

/* Forms that compilers avoid, and that do not follow their operation's rule. */
static bool is_irregular(const ZydisDecodedInstruction *decoded)
{
	switch (decoded->mnemonic) {
	case ZYDIS_MNEMONIC_PUSH:
	case ZYDIS_MNEMONIC_POP:
	case ZYDIS_MNEMONIC_LEAVE:
	case ZYDIS_MNEMONIC_BSWAP:
		return decoded->operand_width == 16;
	case ZYDIS_MNEMONIC_BT:
	case ZYDIS_MNEMONIC_BTC:
	case ZYDIS_MNEMONIC_BTR:
	case ZYDIS_MNEMONIC_BTS:
		/* In memory, a bit's number in a register may lead far away. */
		return decoded->raw.modrm.mod != 3 && !decoded->raw.imm[0].size;
	case ZYDIS_MNEMONIC_CPUID:
		return true;
	default:
		return decoded->meta.branch_type == ZYDIS_BRANCH_TYPE_FAR;
	}
}

static enum operation operation_of(const ZydisDecodedInstruction *decoded)
{
	if (is_irregular(decoded))
		return OP_UNFORESEEABLE;
	switch (decoded->meta.category) {
	case ZYDIS_CATEGORY_NOP:
	case ZYDIS_CATEGORY_WIDENOP:
	case ZYDIS_CATEGORY_PREFETCH:
		return OP_NOP;
	case ZYDIS_CATEGORY_CMOV:
		return OP_MOVE_IF;
	case ZYDIS_CATEGORY_SETCC:
		return OP_SET_IF;
	case ZYDIS_CATEGORY_COND_BR:
		/* The others are LOOP, JRCXZ and transactions. */
		return decoded->opcode >> 4 == 7 || decoded->opcode >> 4 == 8 ?
			       OP_JUMP_IF :
			       OP_UNFORESEEABLE;
	case ZYDIS_CATEGORY_STRINGOP:
		return string_operation(decoded);
	case ZYDIS_CATEGORY_RDWRFSGS:
	case ZYDIS_CATEGORY_SYSTEM:
		return OP_UNFORESEEABLE;
	default:
		break;
	}
	if (decoded->mnemonic == ZYDIS_MNEMONIC_IMUL &&
	    decoded->operand_count_visible == 1)
		return OP_MULTIPLY_WIDE_SIGNED;
	return operations[decoded->mnemonic] ?: OP_OPAQUE;
}

static uint8_t number_of(ZydisRegister name)
{
	ZydisRegister whole = ZydisRegisterGetLargestEnclosing(MODE, name);

	return whole >= ZYDIS_REGISTER_RAX && whole <= ZYDIS_REGISTER_R15 ?
		       whole - ZYDIS_REGISTER_RAX :
		       NO_REGISTER;
}

static struct operand operand_of(const ZydisDecodedOperand *from)
{
	struct operand operand = { .bytes = from->size / 8 };

	if (from->type == ZYDIS_OPERAND_TYPE_MEMORY) {
		operand.kind = OPERAND_MEMORY;
	} else if (from->type == ZYDIS_OPERAND_TYPE_IMMEDIATE) {
		operand.kind = OPERAND_CONSTANT;
	} else if (from->type == ZYDIS_OPERAND_TYPE_REGISTER) {
		bool high = from->reg.value >= ZYDIS_REGISTER_AH &&
			    from->reg.value <= ZYDIS_REGISTER_BH;

		operand.number = number_of(from->reg.value);
		if (operand.number != NO_REGISTER)
			operand.kind = high ? OPERAND_HIGH_BYTE :
					      OPERAND_REGISTER;
	}
	return operand;
}

/* Fails for an address that the general registers do not give. */
static bool take_memory(struct instruction *instruction,
			const ZydisDecodedInstruction *decoded,
			const ZydisDecodedOperand *from)
{
	struct memory_operand *memory = &instruction->memory;
	bool accessed = from->mem.type == ZYDIS_MEMOP_TYPE_MEM;

	*memory = (struct memory_operand){
		.displacement = from->mem.disp.value,
		.bytes = accessed ? from->size / 8 : 0,
		.base = number_of(from->mem.base),
		.index = number_of(from->mem.index),
		.scale = from->mem.scale,
		.thread_local = accessed &&
				from->mem.segment == ZYDIS_REGISTER_FS,
		.narrow = decoded->address_width == 32,
		.written = from->actions & ZYDIS_OPERAND_ACTION_MASK_WRITE,
	};
	if (from->mem.base == ZYDIS_REGISTER_RIP ||
	    from->mem.base == ZYDIS_REGISTER_EIP)
		memory->displacement += instruction->ip + decoded->length;
	return (accessed || from->mem.type == ZYDIS_MEMOP_TYPE_AGEN) &&
	       from->mem.segment != ZYDIS_REGISTER_GS;
}

/* Returns whether the effect of the operand can be foreseen. */
static bool take_operand(struct instruction *instruction,
			 const ZydisDecodedInstruction *decoded,
			 const ZydisDecodedOperand *from)
{
	bool opaque = instruction->operation == OP_OPAQUE;

	switch (from->type) {
	case ZYDIS_OPERAND_TYPE_MEMORY:
		if (from->visibility == ZYDIS_OPERAND_VISIBILITY_HIDDEN)
			return !opaque;
		return take_memory(instruction, decoded, from);
	case ZYDIS_OPERAND_TYPE_IMMEDIATE:
		instruction->constant = from->imm.value.u;
		if (from->imm.is_relative)
			instruction->constant +=
				instruction->ip + decoded->length;
		return true;
	case ZYDIS_OPERAND_TYPE_REGISTER:
		if (!(from->actions & ZYDIS_OPERAND_ACTION_MASK_WRITE))
			return true;
		instruction->registers_written |= 1U
						  << number_of(from->reg.value);
		return !opaque || from->reg.value != ZYDIS_REGISTER_RIP;
	default:
		return false;
	}
}

static void assign_roles(struct instruction *instruction,
			 const ZydisDecodedInstruction *decoded,
			 const ZydisDecodedOperand *operands)
{
	unsigned int count = decoded->operand_count_visible;

	/* Sign extensions and string operations name no operand. */
	if (!count)
		count = MIN(decoded->operand_count, 2);
	if (!count)
		return;
	instruction->target = operand_of(&operands[0]);
	instruction->left = operand_of(&operands[count < 2 ? 0 : count - 2]);
	instruction->right = operand_of(&operands[count - 1]);
	if (decoded->mnemonic == ZYDIS_MNEMONIC_INC ||
	    decoded->mnemonic == ZYDIS_MNEMONIC_DEC) {
		instruction->right.kind = OPERAND_CONSTANT;
		instruction->constant = 1;
	}
	instruction->compares =
		!(operands[0].actions & ZYDIS_OPERAND_ACTION_MASK_WRITE);
}

void instruction_decode(struct instruction *instruction, u64 ip,
			const void *code, size_t length)
{
	ZydisDecodedOperand operands[ZYDIS_MAX_OPERAND_COUNT];
	const ZydisAccessedFlags *flags;
	ZydisDecodedInstruction decoded;
	ZydisDecoder decoder;
	unsigned int i;

	*instruction = (struct instruction){ .ip = ip };
	ZydisDecoderInit(&decoder, MODE, ZYDIS_STACK_WIDTH_64);
	if (!ZYAN_SUCCESS(ZydisDecoderDecodeFull(&decoder, code, length,
						 &decoded, operands)))
		return;
	instruction->operation = operation_of(&decoded);
	instruction->length = decoded.length;
	instruction->condition = decoded.opcode & 0xf;
	instruction->repeated = decoded.attributes & ZYDIS_ATTRIB_HAS_REP;
	if (instruction->operation == OP_NOP)
		return;
	flags = decoded.cpu_flags;
	if (flags)
		instruction->flags_written = flags->modified | flags->set_0 |
					     flags->set_1 | flags->undefined;
	for (i = 0; i < decoded.operand_count; i++) {
		if (!take_operand(instruction, &decoded, &operands[i]))
			instruction->operation = OP_UNFORESEEABLE;
	}
	assign_roles(instruction, &decoded, operands);
}
