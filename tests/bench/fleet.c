// SPDX-License-Identifier: GPL-2.0-or-later
/* What a plan from Prometheus costs, and whether its curve is right. */
#include "bench/cost.h"
#include "bench/verdict.h"
#include "lib/made_day.h"
#include "lib/servers.h"
#include "util/calendar.h"

#define NR_KINDS 10
#define REFERENCES_PER_HOUR 6000
#define REBOOTS 0
#define RETIRES 1

static const u32 sizes[] = { 256, 2048, 4096, 5120 };

struct fleet {
	size_t hosts;
	size_t hours;
	size_t scrapes_per_hour;
	double references;
	double misses[ARRAY_SIZE(sizes)];
};

static void scrape_all(FILE *file, const struct fleet *fleet, size_t kind,
		       const struct made_day *day, double time_s)
{
	struct profile totals =
		made_day_totals(day, (double)day->nr_steps * HOUR_S /
					     (double)fleet->scrapes_per_hour);
	size_t host;

	for (host = kind; host < fleet->hosts; host += NR_KINDS) {
		autofree char *labels =
			xasprintf("job=\"db\",instance=\"db%zu\"", host);

		write_scrape(file, &totals, labels, time_s);
	}
	profile_free(&totals);
}

/* The hosts of one kind, from a boot on. */
static void live(FILE *file, struct fleet *fleet, size_t kind, size_t step,
		 size_t end)
{
	double step_s = HOUR_S / (double)fleet->scrapes_per_hour;
	double hosts = (double)fleet->hosts / NR_KINDS;
	struct made_day day;
	size_t i;

	made_day_init(&day, 1, kind);
	scrape_all(file, fleet, kind, &day,
		   MONDAY_S + (double)step * step_s + !!step);
	while (step < end) {
		made_day_step(&day, kind % 2 ? PATTERN_UNIFORM : PATTERN_80_20,
			      0, 700 * (kind + 1),
			      REFERENCES_PER_HOUR / fleet->scrapes_per_hour);
		scrape_all(file, fleet, kind, &day,
			   MONDAY_S + (double)++step * step_s);
	}
	fleet->references += hosts * (double)day.length;
	for (i = 0; i < ARRAY_SIZE(sizes); i++)
		fleet->misses[i] +=
			hosts *
			made_day_misses(&day, 0, day.nr_steps, sizes[i]);
	made_day_free(&day);
}

static void fill_prometheus(struct fleet *fleet)
{
	size_t steps = fleet->hours * fleet->scrapes_per_hour, kind;
	FILE *file = fopen("scrapes", "we");

	must(file);
	must_run("rm -rf data");
	for (kind = 0; kind < NR_KINDS; kind++) {
		bool whole = kind != REBOOTS && kind != RETIRES;

		live(file, fleet, kind, 0, whole ? steps : steps / 2);
		if (kind == REBOOTS)
			live(file, fleet, kind, steps / 2, steps);
	}
	backfill(file, "scrapes");
}

static double worst_error(const struct fleet *fleet, const char *from)
{
	double worst = 0;
	size_t i;

	must_run("cachefit curve %s --sizes 256,2048,4096,5120 --json", from);
	for (i = 0; i < ARRAY_SIZE(sizes); i++) {
		autofree char *path = xasprintf("points.%zu.misses", i);
		double error = fabs(result(path) - fleet->misses[i]) /
			       fleet->references;

		if (!(error <= worst))
			worst = error;
	}
	return worst;
}

static bool measure(struct fleet fleet)
{
	autofree char *from = NULL, *plan = NULL;
	struct server server;
	double server_s, error;
	struct cost cost;

	fill_prometheus(&fleet);
	server = start_prometheus("");
	from = xasprintf(
		"--prometheus localhost:%d --selector job=db --range %zuh --end %s",
		server.port, fleet.hours,
		format_utc(MONDAY_S + (double)fleet.hours * HOUR_S).text);
	plan = xasprintf("cachefit plan %s --budget 2000", from);
	server_s = cpu_seconds_of(server.pid);
	cost = best_of(1, plan);
	server_s = cpu_seconds_of(server.pid) - server_s;
	error = worst_error(&fleet, from);
	stop_server(server);
	printf("%5zu %5zu %7zu %8.2f %6.1f %10.1f %6.3f %9.2g", fleet.hosts,
	       fleet.hours, 60 / fleet.scrapes_per_hour, cost.seconds, cost.mib,
	       server_s, cost.seconds / server_s, error);
	return verdict(error, 1e-6);
}

int main(void)
{
	bool met;

	must(!setenv("TZ", "UTC", 1));
	enter_scratch_folder();
	need_prometheus();
	puts("Hosts Hours Minutes cachefit    MiB Prometheus  Ratio     Error");
	met = measure((struct fleet){ 1000, 24, .scrapes_per_hour = 2 });
	met &= measure((struct fleet){ 10, 168, .scrapes_per_hour = 30 });
	return !met;
}
