// SPDX-License-Identifier: GPL-2.0-or-later
/* What the sampler foresees, against what this CPU does in single steps. */
#include "lib/harness.h"

#include <linux/seccomp.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/ptrace.h>
#include <sys/uio.h>
#include <sys/user.h>
#include <zlib.h>

#include "cpu/x86/arithmetic.h"
#include "cpu/x86/lookahead.h"
#include "lib/random.h"

#define PAGE_BYTES 4096UL
#define TRIALS 20000
#define BURSTS 200
#define STATUS_FLAGS 0xcd5U
#define MOVE_TO_SEGMENT 0x8e
#define NARROW_PREFIX 0x66

static struct lookahead lookahead;
static struct burst burst;
static struct user_regs_struct regs;
static unsigned long long *const registers[CACHEFIT_NR_REGISTERS] = {
	&regs.rax, &regs.rcx, &regs.rdx, &regs.rbx, &regs.rsp, &regs.rbp,
	&regs.rsi, &regs.rdi, &regs.r8,	 &regs.r9,  &regs.r10, &regs.r11,
	&regs.r12, &regs.r13, &regs.r14, &regs.r15,
};

static bool read_process(void *pid, u64 address, void *buffer, size_t length)
{
	struct iovec ours = { buffer, length };
	// NOLINTNEXTLINE(performance-no-int-to-ptr)
	struct iovec theirs = { (void *)(uintptr_t)address, length };

	return process_vm_readv(*(pid_t *)pid, &ours, 1, &theirs, 1, 0) ==
	       (ssize_t)length;
}

/* The child can make no system call that matters. Returns 0 without ptrace. */
static pid_t start_traced(void (*work)(void))
{
	pid_t pid = fork();
	int status;

	if (!pid) {
		if (ptrace(PTRACE_TRACEME, 0, NULL, NULL))
			_exit(1);
		prctl(PR_SET_SECCOMP, SECCOMP_MODE_STRICT);
		asm volatile("int3");
		for (;;)
			work();
	}
	must(waitpid(pid, &status, 0) == pid);
	if (!WIFSTOPPED(status))
		return 0;
	must(!ptrace(PTRACE_SETOPTIONS, pid, NULL, PTRACE_O_EXITKILL) &&
	     !ptrace(PTRACE_GETREGS, pid, NULL, &regs));
	return pid;
}

/* Returns the signal that stopped it. */
static int step(pid_t pid)
{
	int status;

	must(!ptrace(PTRACE_SINGLESTEP, pid, NULL, NULL) &&
	     waitpid(pid, &status, 0) == pid && WIFSTOPPED(status) &&
	     !ptrace(PTRACE_GETREGS, pid, NULL, &regs));
	return WSTOPSIG(status);
}

static struct cachefit_tick tick_now(void)
{
	struct cachefit_tick tick = { .space = 1,
				      .native = true,
				      .ip = regs.rip,
				      .flags = regs.eflags,
				      .fs_base = regs.fs_base };
	unsigned int i;

	for (i = 0; i < CACHEFIT_NR_REGISTERS; i++)
		tick.registers[i] = *registers[i];
	return tick;
}

/* Whatever the machine claims to know must be so. */
static bool agrees(const struct machine *machine)
{
	unsigned int i;

	for (i = 0; i < CACHEFIT_NR_REGISTERS; i++) {
		if (truncated(machine->registers[i] ^ *registers[i],
			      machine->known_bytes[i]))
			return false;
	}
	return (!machine->ip || machine->ip == regs.rip) &&
	       !((machine->flags ^ regs.eflags) & machine->known_flags &
		 STATUS_FLAGS);
}

static bool foresaw_fault(const struct machine *machine, pid_t pid)
{
	siginfo_t info;
	unsigned int i;

	must(!ptrace(PTRACE_GETSIGINFO, pid, NULL, &info));
	for (i = 0; i < machine->nr_accesses; i++) {
		if ((uintptr_t)info.si_addr - machine->accesses[i].address <
		    machine->accesses[i].bytes)
			return true;
	}
	/* Other faults name no address. */
	return info.si_code != SEGV_MAPERR;
}

static u64 random_value(struct random *random, const uint8_t *data)
{
	switch (random_below(random, 8)) {
	case 0:
		return random_below(random, 4);
	case 1:
		return BIT_ULL(random_below(random, 64)) -
		       random_below(random, 2);
	case 2:
		return random_word(random);
	case 3:
		return -random_below(random, 100);
	case 4:
		return random_below(random, BIT_ULL(24));
	default:
		return (uintptr_t)data + PAGE_BYTES / 4 +
		       random_below(random, PAGE_BYTES / 2);
	}
}

/* Fails for what differs between makes of CPU, or delays the step's trap. */
static bool draw_instruction(struct instruction *instruction, uint8_t *code,
			     struct random *random)
{
	unsigned int i;

	for (i = 0; i < BUFFER_BLOCK_SPARE; i++)
		code[i] = random_below(random, 256);
	i = 0;
	if (!random_below(random, 8))
		code[i++] = NARROW_PREFIX;
	if (random_below(random, 2))
		code[i++] = 0x40 + random_below(random, 16);
	if (!random_below(random, 4))
		code[i] = 0x0f;
	instruction_decode(instruction, (uintptr_t)code, code,
			   BUFFER_BLOCK_SPARE);
	return !memchr(code, MOVE_TO_SEGMENT, instruction->length) &&
	       !(memchr(code, NARROW_PREFIX, instruction->length) &&
		 instruction->operation >= OP_LEAVE &&
		 instruction->operation <= OP_JUMP_IF) &&
	       !(instruction->repeated && instruction->operation == OP_OPAQUE);
}

static void idle(void)
{
}

TEST(random_instructions_have_the_results_and_addresses_of_the_cpu)
{
	uint8_t *code = mmap(NULL, 2 * PAGE_BYTES,
			     PROT_READ | PROT_WRITE | PROT_EXEC,
			     MAP_SHARED | MAP_ANONYMOUS, -1, 0);
	unsigned int run[OP_SWAP_BYTES + 1] = {}, faults = 0, trial, i;
	struct machine *machine = &lookahead.machine;
	struct random random = random_seeded(1);
	pid_t pid = start_traced(idle);
	struct user_regs_struct first = regs;
	uint8_t *data = code + PAGE_BYTES;

	if (!pid)
		SKIP(return, "ptrace is not allowed");
	for (i = 0; i < PAGE_BYTES; i++)
		data[i] = random_below(&random, 256);
	for (trial = 0; trial < TRIALS; trial++) {
		struct instruction instruction;
		struct cachefit_tick tick;
		int signal;

		if (!draw_instruction(&instruction, code, &random))
			continue;
		regs = first;
		regs.rip = (uintptr_t)code;
		regs.eflags ^= random_word(&random) & STATUS_FLAGS;
		for (i = 0; i < CACHEFIT_NR_REGISTERS; i++)
			*registers[i] = random_value(&random, data);
		tick = tick_now();
		machine_reset(machine, &tick, read_process, &pid);
		if (!machine_step(machine, &instruction))
			continue;
		must(!ptrace(PTRACE_SETREGS, pid, NULL, &regs));
		signal = step(pid);
		run[instruction.operation] += signal == SIGTRAP;
		faults += signal == SIGSEGV;
		EXPECT_TRUE(signal == SIGTRAP ? agrees(machine) :
			    signal == SIGSEGV ? foresaw_fault(machine, pid) :
						true)
		TH_LOG("trial %u, signal %d: %02x %02x %02x %02x %02x", trial,
		       signal, code[0], code[1], code[2], code[3], code[4]);
	}
	EXPECT_GT(faults, TRIALS / 20);
	for (i = OP_OPAQUE; i < ARRAY_SIZE(run); i++)
		EXPECT_GT(run[i], 0) TH_LOG("operation %u never ran", i);
}

static int by_text(const void *left, const void *right)
{
	return memcmp(left, right, 4);
}

static uint8_t text[2048];
static z_stream stream;

static void use_libraries(void)
{
	static uint8_t packed[4096];

	stream.next_in = text;
	stream.avail_in = 128;
	stream.next_out = packed;
	stream.avail_out = sizeof(packed);
	deflate(&stream, Z_NO_FLUSH);
	snprintf((char *)packed, sizeof(packed), "%lu %g", stream.total_in,
		 (double)stream.adler);
	qsort(text, 16, 4, by_text);
}

TEST(bursts_of_real_code_end_where_the_cpu_does)
{
	struct random random = random_seeded(2);
	unsigned int steps = 0, round, i;
	pid_t pid;

	for (i = 0; i < sizeof(text); i++)
		text[i] = 'a' + random_below(&random, 4);
	ASSERT_EQ(Z_OK, deflateInit(&stream, Z_BEST_SPEED));
	/* Binds the symbols and fills the first window, so that no call is new. */
	for (i = 0; i < 4; i++)
		use_libraries();
	pid = start_traced(use_libraries);
	deflateEnd(&stream);
	if (!pid)
		SKIP(return, "ptrace is not allowed");
	for (round = 0; round < BURSTS; round++) {
		struct cachefit_tick tick = tick_now();
		const struct reference *reference = burst.references;

		burst.lead = BURST_MIN_LEAD;
		lookahead_run(&lookahead, &tick, read_process, &pid, &burst);
		for (i = 0; i < burst.nr_steps; i++) {
			ASSERT_EQ(SIGTRAP, step(pid));
			for (; reference <
				       burst.references + burst.nr_references &&
			       reference->step == i;
			     reference++)
				ASSERT_TRUE(!reference->after[0] ||
					    reference->after[0] == regs.rip);
		}
		if (burst.nr_steps == BURST_STEPS)
			ASSERT_TRUE(agrees(&lookahead.machine));
		steps += burst.nr_steps;
		ASSERT_EQ(SIGTRAP, step(pid));
	}
	EXPECT_GT(steps, BURSTS * BURST_MAX_LEAD);
}

static void foresee_own(const uint8_t *code, u64 rdi, bool native)
{
	struct cachefit_tick tick = { .ip = (uintptr_t)code,
				      .native = native,
				      .registers[RDI] = rdi };
	pid_t pid = getpid();

	burst.lead = BURST_MAX_LEAD;
	lookahead_run(&lookahead, &tick, read_process, &pid, &burst);
}

TEST(a_chase_is_followed_through_memory_and_ends_at_what_is_unknown)
{
	/* 1: mov (%rdi), %rdi; jmp 1b */
	static const uint8_t chase[] = { 0x48, 0x8b, 0x3f, 0xeb, 0xfb };
	/* movq %xmm0, %rdi; mov (%rdi), %rdi */
	static const uint8_t vector[] = { 0x66, 0x48, 0x0f, 0x7e,
					  0xc7, 0x48, 0x8b, 0x3f };
	static const uint8_t system_call[] = { 0x90, 0x0f, 0x05 };
	/* nop; rep movsb */
	static const uint8_t copy[] = { 0x90, 0xf3, 0xa4 };
	static void *ring[3] = { &ring[2], &ring[0], &ring[1] };
	unsigned int i;

	foresee_own(chase, (uintptr_t)ring, true);
	ASSERT_EQ(BURST_STEPS / 2, burst.nr_references);
	for (i = 0; i < burst.nr_references; i++)
		EXPECT_EQ((uintptr_t)&ring[2 * i % 3],
			  burst.references[i].address);
	/* The first load is still foreseen, though its page is not there. */
	foresee_own(chase, PAGE_BYTES, true);
	EXPECT_EQ(1, burst.nr_references);
	foresee_own(vector, (uintptr_t)ring, true);
	EXPECT_EQ(1, burst.nr_steps);
	foresee_own(system_call, 0, true);
	EXPECT_EQ(1, burst.nr_steps);
	foresee_own(copy, 0, true);
	EXPECT_FALSE(burst.copying);
	foresee_own(copy + 1, 0, true);
	EXPECT_TRUE(burst.copying);
	foresee_own(chase, (uintptr_t)ring, false);
	EXPECT_EQ(0, burst.nr_steps);
}

TEST_MAIN
