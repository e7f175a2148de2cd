// SPDX-License-Identifier: GPL-2.0-or-later
/* How long 'cachefit plan' takes over six technologies. */
#include "bench/verdict.h"
#include "lib/made_profile.h"
#include "lib/shell.h"
#include "sys/clock.h"

#define ROUNDS 5
#define MOST_S 0.2

/* Small pieces and no slot limits give the search the most to do. */
static const char catalogue[] = "name,price,capacity,latency\n"
				"RAM,0.31,64MiB,1us\n"
				"CXL memory,0.17,64MiB,3us\n"
				"NVMe,0.029,256MiB,80us\n"
				"SATA SSD,0.019,256MiB,200us\n"
				"Disk,0.0061,256MiB,8ms\n"
				"Objects,0.002,1GB,80ms\n";

static double best_seconds(const char *arguments)
{
	double best_s = INFINITY;
	int round;

	for (round = 0; round < ROUNDS; round++) {
		double began_s = clock_now_s();

		must_run("cachefit %s", arguments);
		best_s = fmin(best_s, clock_now_s() - began_s);
	}
	return best_s;
}

int main(void)
{
	static const char *const plans[] = {
		"plan zipf.json --devices six.csv --budget 50",
		"plan zipf.json --devices six.csv --budget 500",
		"plan zipf.json --devices six.csv --target-latency 21ms",
		"plan --alpha 1.5 --beta 1G --devices six.csv --budget 2000",
		"plan --alpha 1.5 --beta 1G --devices six.csv --target-latency 1ms",
	};
	struct profile profile =
		made_profile(PATTERN_ZIPF, 1 << 22, 1 << 24, 20);
	bool met = true;
	double start_s;
	size_t i;

	enter_scratch_folder();
	/* In 64 KiB units the stream spans 256 GiB. */
	profile.unit_bytes = 65536;
	save_and_free(&profile, "zipf.json");
	write_text("six.csv", catalogue);

	start_s = best_seconds("--version");
	printf("Seconds, and as a ratio to starting the program (%.4f s)\n",
	       start_s);
	for (i = 0; i < ARRAY_SIZE(plans); i++) {
		double seconds = best_seconds(plans[i]);

		printf("%-66s %.3f %4.0fx", plans[i], seconds,
		       seconds / start_s);
		met &= verdict(seconds, MOST_S);
	}
	return !met;
}
