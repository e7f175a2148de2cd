// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A CPU that overspends cuts the rate of the cgroup that it is serving, at
 * once. A worker doubles rates again after a quiet spell. A quiet cgroup thus
 * keeps every page while a busy one beside it is sampled thinly.
 */
#include <linux/math64.h>
#include <linux/sched/clock.h>
#include <linux/workqueue.h>

#include "domain.h"
#include "rate.h"

/* How far a CPU may run ahead of its allowance. */
#define BURST_NS NSEC_PER_MSEC
/* Longer than this is an interrupt or a stolen virtual CPU, not a sample. */
#define LONGEST_CHARGE_NS (100 * NSEC_PER_USEC)
#define DEEPEST_CUT 8
#define HOLD_AFTER_CUT (4 * HZ)
#define LONGEST_LEASE_S 86400
#define PPM 1000000
#define PPB 1000000000
/* A rate in parts per billion, times its period. */
#define RATE_TIMES_PERIOD ((u64)PPB * CACHEFIT_PERIOD_ALL)

struct spending {
	u64 since_ns;
	u64 spent_ns;
};

unsigned int cachefit_allowance_ppm __read_mostly = 10000;

static DEFINE_PER_CPU(struct spending, spending);

/* Under cachefit_lock. */
static u64 nr_cuts, busy_ns;
/* Written under both cachefit_lock and cachefit_domains_mutex. */
static u32 fixed_period;
/* Under cachefit_domains_mutex. */
static unsigned int fixed_ppb, lease_s;

static void adjust_rates(struct work_struct *work);
static DECLARE_DELAYED_WORK(adjust_work, adjust_rates);

static void set_period(struct cachefit_domain *domain, u32 period)
{
	lockdep_assert_held(&cachefit_lock);
	WRITE_ONCE(domain->gate, cachefit_gate(period));
	cachefit_tracker_set_period(&domain->tracker, period);
}

void cachefit_rate_start(struct cachefit_domain *domain)
{
	domain->hold_until = jiffies;
	set_period(domain, fixed_period ?: CACHEFIT_PERIOD_ALL);
}

static void cut(struct cachefit_domain *domain, u64 spent_ns, u64 allowed_ns)
{
	u64 period = domain->tracker.period;

	/* Aim a little low, or the next window would cut again. */
	allowed_ns = max(allowed_ns - allowed_ns / 16, spent_ns / DEEPEST_CUT);
	period = mul_u64_u64_div_u64(period, spent_ns, allowed_ns);
	period = min_t(u64, period, CACHEFIT_PERIOD_MAX);

	/* An ancestor sees only what passes this domain's gate. */
	for (; domain && domain->tracker.period < period;
	     domain = domain->parent) {
		set_period(domain, period);
		domain->hold_until = jiffies + HOLD_AFTER_CUT;
	}
	nr_cuts++;
}

void cachefit_rate_charge(struct cachefit_domain *domain, u64 began_ns)
{
	struct spending *cpu = this_cpu_ptr(&spending);
	u64 now_ns = sched_clock();
	u64 cost_ns = min_t(u64, now_ns - began_ns, LONGEST_CHARGE_NS);
	u64 allowed_ns = min_t(u64, now_ns - cpu->since_ns, U64_MAX / PPM) *
			 READ_ONCE(cachefit_allowance_ppm) / PPM;

	busy_ns += cost_ns;
	cpu->spent_ns += cost_ns;
	if (cpu->spent_ns > allowed_ns && !fixed_period) {
		if (cpu->spent_ns - allowed_ns < BURST_NS)
			return;
		cut(domain, cpu->spent_ns, allowed_ns);
	}
	cpu->since_ns = now_ns;
	cpu->spent_ns = 0;
}

static void try_doubling(struct cachefit_domain *domain)
{
	u32 period = max(domain->tracker.period / 2, CACHEFIT_PERIOD_ALL);
	struct cachefit_domain *child;

	if (fixed_period || time_before(jiffies, domain->hold_until))
		return;
	list_for_each_entry(child, &domain->children, sibling)
		period = max(period, child->tracker.period);
	if (period < domain->tracker.period)
		set_period(domain, period);
}

static void apply_fixed_rate(struct cachefit_domain *domain)
{
	if (fixed_period)
		set_period(domain, fixed_period);
}

/* Lets go of the lock between domains; the mutex keeps the place in the list. */
static void visit_domains(void (*change)(struct cachefit_domain *domain))
{
	struct cachefit_domain *domain;

	lockdep_assert_held(&cachefit_domains_mutex);
	raw_spin_lock(&cachefit_lock);
	list_for_each_entry(domain, &cachefit_domains, listed) {
		change(domain);
		raw_spin_unlock(&cachefit_lock);
		cond_resched();
		raw_spin_lock(&cachefit_lock);
	}
	raw_spin_unlock(&cachefit_lock);
}

static void fix_period(unsigned int rate_ppb, u32 period)
{
	fixed_ppb = rate_ppb;
	raw_spin_lock(&cachefit_lock);
	fixed_period = period;
	raw_spin_unlock(&cachefit_lock);
	visit_domains(apply_fixed_rate);
}

static void adjust_rates(struct work_struct *work)
{
	mutex_lock(&cachefit_domains_mutex);
	if (lease_s && !--lease_s)
		fix_period(0, 0);
	visit_domains(try_doubling);
	mutex_unlock(&cachefit_domains_mutex);
	cachefit_rate_init();
}

int cachefit_rate_fix(u64 rate_ppb)
{
	u64 period = 0;

	if (rate_ppb)
		period = DIV64_U64_ROUND_CLOSEST(RATE_TIMES_PERIOD, rate_ppb);
	if (rate_ppb > PPB || period > CACHEFIT_PERIOD_MAX)
		return -EINVAL;
	mutex_lock(&cachefit_domains_mutex);
	fix_period(rate_ppb, period);
	mutex_unlock(&cachefit_domains_mutex);
	return 0;
}

u64 cachefit_rate_fixed_ppb(void)
{
	return READ_ONCE(fixed_ppb);
}

int cachefit_rate_set_lease(u64 seconds)
{
	if (seconds > LONGEST_LEASE_S)
		return -EINVAL;
	mutex_lock(&cachefit_domains_mutex);
	lease_s = seconds;
	mutex_unlock(&cachefit_domains_mutex);
	return 0;
}

u64 cachefit_rate_lease_s(void)
{
	return READ_ONCE(lease_s);
}

unsigned int cachefit_rate_ppb(u32 period)
{
	return DIV_ROUND_CLOSEST_ULL(RATE_TIMES_PERIOD, period);
}

u64 cachefit_rate_cuts(void)
{
	return READ_ONCE(nr_cuts);
}

u64 cachefit_rate_busy_ns(void)
{
	return READ_ONCE(busy_ns);
}

void cachefit_rate_init(void)
{
	queue_delayed_work(system_unbound_wq, &adjust_work, HZ);
}

void cachefit_rate_exit(void)
{
	cancel_delayed_work_sync(&adjust_work);
}
