// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Keeps the target's clock, hands samples to the tool, and times the traps of
 * the watchpoints that the tool arms. A program returns 1 to let perf go on:
 * for a sample that wakes the tool, and for a trap it counts towards the limit
 * at which the watchpoint turns itself off.
 */
#include <linux/bpf.h>
#include <linux/perf_event.h>

#include <bpf/bpf_helpers.h>
#include <bpf/bpf_core_read.h>

#include <cachefit/watch.h>

#include "kernel.h"

#define USER_MODE 3
#define USER_CODE_64 0x33
#define USER_ADDRESS_BITS 56
#define MAX_MISSED_TICKS 8

char LICENSE[] SEC("license") = "GPL";

const volatile __u32 own_process;
/* 0 for every process in the cgroup. */
const volatile __u32 only_process;

/* The timer only keeps the clock. */
__u32 from_pmu;
/* The target's CPU time, summed over CPUs. */
__u64 clock_ns;
/* What was left out of it while the tool was stalled. */
__u64 stalled_ns;
struct cachefit_watch watches[CACHEFIT_WATCH_RING];

/* The tool sets the sizes of both maps to the number of CPUs. */
struct {
	__uint(type, BPF_MAP_TYPE_ARRAY);
	__uint(map_flags, BPF_F_MMAPABLE);
	__type(key, __u32);
	__type(value, struct cachefit_cpu);
} cpus SEC(".maps");

struct {
	__uint(type, BPF_MAP_TYPE_PERF_EVENT_ARRAY);
	__uint(key_size, sizeof(__u32));
	__uint(value_size, sizeof(__u32));
} timers SEC(".maps");

static struct cachefit_cpu *this_cpu(void)
{
	__u32 number = bpf_get_smp_processor_id();

	return bpf_map_lookup_elem(&cpus, &number);
}

static int in_target(void)
{
	__u32 process = bpf_get_current_pid_tgid() >> 32;

	if (only_process)
		return process == only_process;
	return process && process != own_process;
}

/* An exec gives a process a new address space. */
static __u64 current_space(void)
{
	struct task_struct *task = bpf_get_current_task_btf();

	return (bpf_get_current_pid_tgid() >> 32 << 32) |
	       (__u32)task->self_exec_id;
}

/*
 * The tool is stopped, or a real-time task keeps it waiting. What the target
 * does meanwhile is left out, or one sample would stand for all of it.
 */
static int is_stalled(const struct cachefit_cpu *cpu)
{
	return cpu->pending && cpu->missed >= MAX_MISSED_TICKS;
}

/* The time since the last call on this CPU goes to whoever is running now. */
static __u64 advance_clock(struct cachefit_cpu *cpu, int for_target)
{
	/* Debian's 6.12.122 refuses this helper's successor, read_value. */
	__s64 counted_ns =
		(__s64)bpf_perf_event_read(&timers, BPF_F_CURRENT_CPU);

	if (counted_ns < 0)
		return clock_ns;
	if (for_target)
		__sync_fetch_and_add(is_stalled(cpu) ? &stalled_ns : &clock_ns,
				     counted_ns - cpu->counted_ns);
	cpu->counted_ns = counted_ns;
	return clock_ns;
}

/* The weight of a sample that the tool has no time for goes to the next one. */
static int begin_tick(struct cachefit_cpu *cpu, __u64 weight)
{
	if (is_stalled(cpu))
		return 0;
	cpu->weight += weight;
	if (cpu->pending) {
		cpu->missed++;
		return 0;
	}
	cpu->tick.space = current_space();
	cpu->tick.thread = bpf_get_current_pid_tgid();
	cpu->tick.clock_ns = clock_ns;
	cpu->tick.weight = cpu->weight;
	cpu->weight = 0;
	cpu->missed = 0;
	cpu->pending = 1;
	return 1;
}

static __always_inline void
copy_registers(__u64 *registers, const struct bpf_perf_event_data *ctx)
{
	registers[0] = ctx->regs.rax;
	registers[1] = ctx->regs.rcx;
	registers[2] = ctx->regs.rdx;
	registers[3] = ctx->regs.rbx;
	registers[4] = ctx->regs.rsp;
	registers[5] = ctx->regs.rbp;
	registers[6] = ctx->regs.rsi;
	registers[7] = ctx->regs.rdi;
	registers[8] = ctx->regs.r8;
	registers[9] = ctx->regs.r9;
	registers[10] = ctx->regs.r10;
	registers[11] = ctx->regs.r11;
	registers[12] = ctx->regs.r12;
	registers[13] = ctx->regs.r13;
	registers[14] = ctx->regs.r14;
	registers[15] = ctx->regs.r15;
}

static __always_inline __u64 fingerprint(const struct bpf_perf_event_data *ctx)
{
	__u64 registers[CACHEFIT_NR_REGISTERS], mixed = ctx->regs.rip;
	unsigned int i;

	copy_registers(registers, ctx);
#pragma unroll
	for (i = 0; i < CACHEFIT_NR_REGISTERS; i++)
		mixed = (mixed ^ registers[i]) * 0x9e3779b97f4a7c15ULL;
	return mixed;
}

SEC("perf_event")
int on_timer(struct bpf_perf_event_data *ctx)
{
	struct task_struct *task = bpf_get_current_task_btf();
	struct cachefit_cpu *cpu = this_cpu();
	int target = in_target();

	if (!cpu)
		return 0;
	advance_clock(cpu, target);
	if (!target || from_pmu || (ctx->regs.cs & USER_MODE) != USER_MODE ||
	    !begin_tick(cpu, cpu->period_ns))
		return 0;
	cpu->tick.native = (__u16)ctx->regs.cs == USER_CODE_64;
	cpu->tick.ip = ctx->regs.rip;
	cpu->tick.flags = ctx->regs.eflags;
	cpu->tick.fs_base = task->thread.fsbase;
	copy_registers(cpu->tick.registers, ctx);
	return 1;
}

/* For an op with no address, IBS on Linux 6.1 leaves the field uninitialised. */
static int has_address(struct bpf_perf_event_data *ctx)
{
	struct bpf_perf_event_data_kern *inner = (void *)ctx;

	return BPF_CORE_READ(inner, data, sample_flags) & PERF_SAMPLE_ADDR &&
	       ctx->addr && !(ctx->addr >> USER_ADDRESS_BITS);
}

SEC("perf_event")
int on_pmu(struct bpf_perf_event_data *ctx)
{
	struct cachefit_cpu *cpu = this_cpu();

	/* IBS cannot leave out the kernel by itself. */
	if (!cpu || !in_target() || (ctx->regs.cs & USER_MODE) != USER_MODE ||
	    !has_address(ctx))
		return 0;
	advance_clock(cpu, 1);
	if (!begin_tick(cpu, ctx->sample_period))
		return 0;
	cpu->tick.address = ctx->addr;
	return 1;
}

SEC("perf_event")
int on_trap(struct bpf_perf_event_data *ctx)
{
	__u64 word = bpf_get_attach_cookie(ctx);
	struct cachefit_cpu *cpu = this_cpu();
	struct cachefit_watch *watch;
	struct cachefit_trap trap;

	if (!cpu || word >= CACHEFIT_WATCHED_WORDS)
		return 1;
	cpu->traps[word]++;
	trap.space = cpu->trapped_space = current_space();
	watch = &watches[cpu->serial % CACHEFIT_WATCH_RING];
	if (!cpu->serial || watch->serial != cpu->serial)
		return 1;
	trap.thread = bpf_get_current_pid_tgid();
	trap.clock_ns = advance_clock(cpu, trap.space == watch->space);
	trap.ip = ctx->regs.rip;
	trap.access = fingerprint(ctx);
	cachefit_watch_trap(watch, &trap, word);
	return 1;
}
