// SPDX-License-Identifier: GPL-2.0-or-later
#include "cpu/x86/arithmetic.h"
#include "cpu/x86/machine.h"

#define UNKNOWN ((struct value){})
#define KNOWN(bits) ((struct value){ bits, true })

void machine_reset(struct machine *machine, const struct cachefit_tick *tick,
		   read_target_fn *read, void *target)
{
	memcpy(machine->registers, tick->registers, sizeof(tick->registers));
	machine->registers[NO_REGISTER] = 0;
	memset(machine->known_bytes, 8, sizeof(machine->known_bytes));
	machine->ip = tick->ip;
	machine->fs_base = tick->fs_base;
	machine->flags = tick->flags;
	machine->known_flags = ~0U;
	store_buffer_reset(&machine->stores, read, target);
}

static struct value get_register(const struct machine *machine,
				 unsigned int number, unsigned int bytes)
{
	return (struct value){ truncated(machine->registers[number], bytes),
			       machine->known_bytes[number] >= bytes };
}

/* A write of 32 bits clears the upper half; a narrower one keeps the rest. */
static void set_register(struct machine *machine, unsigned int number,
			 unsigned int bytes, struct value value)
{
	u64 *bits = &machine->registers[number];
	uint8_t *known = &machine->known_bytes[number];

	if (bytes >= 4) {
		*bits = truncated(value.bits, bytes);
		*known = value.known ? 8 : 0;
		return;
	}
	*bits ^= truncated(*bits ^ value.bits, bytes);
	if (!value.known)
		*known = 0;
	else if (*known < bytes)
		*known = bytes;
}

static struct value get(struct machine *machine,
			const struct instruction *instruction,
			struct operand operand)
{
	struct value value;

	switch (operand.kind) {
	case OPERAND_REGISTER:
		return get_register(machine, operand.number, operand.bytes);
	case OPERAND_HIGH_BYTE:
		value = get_register(machine, operand.number, 2);
		value.bits >>= 8;
		return value;
	case OPERAND_MEMORY:
		return store_buffer_load(&machine->stores,
					 machine->address.bits, operand.bytes);
	case OPERAND_CONSTANT:
		return KNOWN(instruction->constant);
	default:
		return UNKNOWN;
	}
}

static void set(struct machine *machine, struct operand operand,
		struct value value)
{
	if (operand.kind == OPERAND_REGISTER)
		set_register(machine, operand.number, operand.bytes, value);
	else if (operand.kind == OPERAND_HIGH_BYTE)
		machine->known_bytes[operand.number] = 0;
	else if (operand.kind == OPERAND_MEMORY)
		store_buffer_store(&machine->stores, machine->address.bits,
				   operand.bytes, value);
}

static struct value address_of(const struct machine *machine,
			       const struct memory_operand *memory)
{
	unsigned int bytes = memory->narrow ? 4 : 8;
	u64 bits = memory->displacement + machine->registers[memory->base] +
		   machine->registers[memory->index] * memory->scale;

	return (struct value){
		truncated(bits, bytes) +
			(memory->thread_local ? machine->fs_base : 0),
		machine->known_bytes[memory->base] >= bytes &&
			machine->known_bytes[memory->index] >= bytes
	};
}

static bool touch(struct machine *machine, struct value address,
		  unsigned int bytes)
{
	machine->accesses[machine->nr_accesses++] =
		(struct access){ address.bits, bytes };
	return address.known;
}

/* Conditions come in pairs; the odd one is the opposite of the even one. */
static struct value condition(const struct machine *machine,
			      const struct instruction *instruction)
{
	static const u32 flags_of_pair[] = {
		FLAG_OVERFLOW,
		FLAG_CARRY,
		FLAG_ZERO,
		FLAG_CARRY | FLAG_ZERO,
		FLAG_SIGN,
		FLAG_PARITY,
		FLAG_SIGN | FLAG_OVERFLOW,
		FLAG_SIGN | FLAG_OVERFLOW | FLAG_ZERO,
	};
	u32 needs = flags_of_pair[instruction->condition / 2];
	u32 flags = machine->flags & needs;
	bool holds = flags;

	if (needs & FLAG_SIGN && needs & FLAG_OVERFLOW)
		holds = !(flags & FLAG_SIGN) != !(flags & FLAG_OVERFLOW) ||
			flags & FLAG_ZERO;
	return (struct value){ holds != (instruction->condition & 1),
			       (machine->known_flags & needs) == needs };
}

static void jump(struct machine *machine, struct value target)
{
	machine->ip = target.known ? target.bits : 0;
}

static bool push(struct machine *machine, struct value value)
{
	machine->registers[RSP] -= 8;
	store_buffer_store(&machine->stores, machine->registers[RSP], 8, value);
	return touch(machine, get_register(machine, RSP, 8), 8);
}

static bool pop(struct machine *machine, struct value *value)
{
	if (!touch(machine, get_register(machine, RSP, 8), 8))
		return false;
	*value =
		store_buffer_load(&machine->stores, machine->registers[RSP], 8);
	machine->registers[RSP] += 8;
	return true;
}

static bool use_stack(struct machine *machine,
		      const struct instruction *instruction)
{
	struct operand operand = instruction->right;
	struct value value = UNKNOWN;
	bool foreseen;

	switch (instruction->operation) {
	case OP_PUSH:
		return push(machine, get(machine, instruction, operand));
	case OP_CALL:
		value = KNOWN(machine->ip);
		jump(machine, get(machine, instruction, operand));
		return push(machine, value);
	case OP_RETURN:
		foreseen = pop(machine, &value);
		machine->registers[RSP] += instruction->constant;
		jump(machine, value);
		return foreseen;
	case OP_LEAVE:
		set_register(machine, RSP, 8, get_register(machine, RBP, 8));
		operand = (struct operand){ OPERAND_REGISTER, 8, RBP };
		break;
	default:
		break;
	}
	foreseen = operand.kind == OPERAND_REGISTER && pop(machine, &value);
	set(machine, operand, value);
	return foreseen;
}

/* One step is one element, as a debugger sees it. */
static bool move_string(struct machine *machine,
			const struct instruction *instruction)
{
	unsigned int bytes = instruction->target.bytes;
	u64 stride = machine->flags & FLAG_DOWNWARD ? -(u64)bytes : bytes;

	if (!(machine->known_flags & FLAG_DOWNWARD))
		return false;
	if (instruction->repeated) {
		if (!get_register(machine, RCX, 8).known)
			return false;
		if (!machine->registers[RCX])
			return true;
		if (--machine->registers[RCX])
			machine->ip = instruction->ip;
	}
	if (instruction->operation == OP_COPY_STRING) {
		if (!touch(machine, get_register(machine, RSI, 8), bytes))
			return false;
		machine->registers[RSI] += stride;
	}
	if (!touch(machine, get_register(machine, RDI, 8), bytes))
		return false;
	store_buffer_store(&machine->stores, machine->registers[RDI], bytes,
			   UNKNOWN);
	machine->registers[RDI] += stride;
	return true;
}

static void forget_results(struct machine *machine,
			   const struct instruction *instruction)
{
	u32 written;

	for (written = instruction->registers_written; written;
	     written &= written - 1)
		machine->known_bytes[__builtin_ctz(written)] = 0;
	machine->known_flags &= ~(u32)instruction->flags_written;
	if (instruction->memory.written)
		store_buffer_store(&machine->stores, machine->address.bits,
				   instruction->memory.bytes, UNKNOWN);
}

/* Multiplications and divisions that use both RAX and RDX. */
static void calculate_wide(struct machine *machine,
			   const struct instruction *instruction)
{
	enum operation operation = instruction->operation;
	unsigned int bytes = instruction->right.bytes;
	struct value by = get(machine, instruction, instruction->right);
	struct value low = get_register(machine, RAX, bytes);
	struct value high = get_register(machine, RDX, bytes);
	__int128 left = low.bits, right = by.bits;
	unsigned __int128 product;

	forget_results(machine, instruction);
	if (bytes < 4 || !by.known || !low.known)
		return;
	if (operation == OP_MULTIPLY_WIDE_SIGNED ||
	    operation == OP_DIVIDE_SIGNED) {
		left = extended(low.bits, bytes);
		right = extended(by.bits, bytes);
	}
	if (operation == OP_DIVIDE || operation == OP_DIVIDE_SIGNED) {
		/* Compilers only widen the dividend: RDX holds its sign. */
		if (!right || !high.known ||
		    high.bits != truncated(left < 0 ? ~0ULL : 0, bytes))
			return;
		low = KNOWN((u64)(left / right));
		high = KNOWN((u64)(left % right));
	} else {
		product = (unsigned __int128)left * (unsigned __int128)right;
		low = KNOWN((u64)product);
		high = KNOWN((u64)(product >> 8 * bytes));
	}
	set_register(machine, RAX, bytes, low);
	set_register(machine, RDX, bytes, high);
}

/* As in "xor %eax, %eax", whatever the register held. */
static bool cancels_out(const struct instruction *instruction)
{
	return (instruction->operation == OP_XOR ||
		instruction->operation == OP_SUBTRACT) &&
	       instruction->left.kind == OPERAND_REGISTER &&
	       instruction->right.kind == OPERAND_REGISTER &&
	       instruction->left.number == instruction->right.number;
}

static void calculate_one(struct machine *machine,
			  const struct instruction *instruction)
{
	enum operation operation = instruction->operation;
	struct value left = get(machine, instruction, instruction->left);
	struct value right = get(machine, instruction, instruction->right);
	bool carries = operation == OP_ADD_CARRY ||
		       operation == OP_SUBTRACT_BORROW;
	u32 written = instruction->flags_written;
	struct result result = {};

	if ((left.known && right.known) || cancels_out(instruction))
		result = calculate(operation, left.bits, right.bits,
				   carries && machine->flags & FLAG_CARRY,
				   instruction->target.bytes);
	if (carries && !(machine->known_flags & FLAG_CARRY))
		result = (struct result){};
	machine->flags ^= (machine->flags ^ result.flags) & written;
	machine->known_flags ^= (machine->known_flags ^ result.defined) &
				written;
	if (!instruction->compares)
		set(machine, instruction->target,
		    (struct value){ result.bits, result.known });
}

static void move(struct machine *machine, const struct instruction *instruction)
{
	struct operand target = instruction->target, from = instruction->right;
	struct value value = get(machine, instruction, from), chosen;

	switch (instruction->operation) {
	case OP_MOVE_SIGNED:
		value.bits = extended(value.bits, from.bytes);
		break;
	case OP_SPREAD_SIGN:
		value.bits = extended(value.bits, from.bytes) < 0 ? ~0ULL : 0;
		break;
	case OP_MOVE_IF:
		chosen = condition(machine, instruction);
		if (!chosen.bits)
			value = get(machine, instruction, target);
		value.known &= chosen.known;
		break;
	case OP_EXCHANGE:
		set(machine, from, get(machine, instruction, target));
		break;
	default:
		break;
	}
	set(machine, target, value);
}

static void jump_if(struct machine *machine,
		    const struct instruction *instruction)
{
	struct value taken = condition(machine, instruction);

	jump(machine,
	     (struct value){ taken.bits ? instruction->constant : machine->ip,
			     taken.known });
}

static bool execute(struct machine *machine,
		    const struct instruction *instruction)
{
	switch (instruction->operation) {
	case OP_OPAQUE:
		forget_results(machine, instruction);
		break;
	case OP_NOP:
		break;
	case OP_MOVE:
	case OP_MOVE_SIGNED:
	case OP_MOVE_IF:
	case OP_EXCHANGE:
	case OP_SPREAD_SIGN:
		move(machine, instruction);
		break;
	case OP_SET_IF:
		set(machine, instruction->target,
		    condition(machine, instruction));
		break;
	case OP_ADDRESS:
		set(machine, instruction->target,
		    address_of(machine, &instruction->memory));
		break;
	case OP_JUMP:
		jump(machine, get(machine, instruction, instruction->right));
		break;
	case OP_JUMP_IF:
		jump_if(machine, instruction);
		break;
	case OP_PUSH ... OP_RETURN:
		return use_stack(machine, instruction);
	case OP_COPY_STRING:
	case OP_FILL_STRING:
		return move_string(machine, instruction);
	case OP_MULTIPLY_WIDE ... OP_DIVIDE_SIGNED:
		calculate_wide(machine, instruction);
		break;
	default:
		calculate_one(machine, instruction);
	}
	return true;
}

bool machine_step(struct machine *machine,
		  const struct instruction *instruction)
{
	machine->nr_accesses = 0;
	if (instruction->operation == OP_UNFORESEEABLE)
		return false;
	if (instruction->memory.bytes) {
		machine->address = address_of(machine, &instruction->memory);
		if (!touch(machine, machine->address,
			   instruction->memory.bytes))
			return false;
	}
	machine->ip += instruction->length;
	return execute(machine, instruction);
}
