// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>

#include "model/distributions.h"
#include "util/alloc.h"

/* Ages up to twice this have a row each, and then each doubling has so many. */
#define ROWS_PER_DOUBLING 4
#define NEGLIGIBLE 1e-7

struct rows {
	struct age_row *all;
	size_t count;
};

static void cover(struct rows *rows, double age)
{
	while (!rows->count || rows->all[rows->count - 1].last < age) {
		double last = rows->count ? rows->all[rows->count - 1].last : 0;
		double width = fmax(exp2(logb(last)) / ROWS_PER_DOUBLING, 1);

		*append(rows->all, rows->count) = (struct age_row){
			.first = last + 1,
			.last = last + width,
		};
	}
}

/* The part of the ages above @from and up to @to that lies in @row. */
static double part_in(const struct age_row *row, double from, double to)
{
	if (from >= to)
		return to > row->first - 1 && to <= row->last;
	return fmax(fmin(to, row->last) - fmax(from, row->first - 1), 0) /
	       (to - from);
}

static void add_model(struct rows *rows, const struct age_model *model,
		      double evictions)
{
	const struct age_region *end = model->regions + model->nr_regions;
	const struct age_region *region;
	double lines = 1, risk = 0;
	size_t i;

	for (region = model->regions; region < end; region++) {
		lines += region->lines;
		risk += region->lines * region->pressure;
	}
	rows->all->ages /= lines;
	cover(rows, reuses_last(model->reuses)->age);
	for (region = model->regions; region < end; region++) {
		for (i = 0; i < rows->count; i++) {
			struct age_row *row = &rows->all[i];
			double from = region->from_age, to = region->to_age;
			double part = part_in(row, from, to);

			row->ages += part * region->lines / lines;
			row->hits += part * region->reuses * region->kept;
			/* A line that is evicted does not reach the next age. */
			row->evictions += part_in(row, from - 1, to - 1) *
					  evictions * region->lines *
					  region->pressure / risk;
		}
	}
}

struct age_row *age_distributions(struct predictor *predictor, double size,
				  size_t *count)
{
	const struct reuses *reuses = predictor->reuses;
	double fills = size / reuses->lru->references;
	double evictions =
		fmax(predict(predictor, size).point.misses - fills, 0);
	struct rows rows = {};

	cover(&rows, 1);
	rows.all->ages = 1;
	rows.all->hits = 1 - reuses->quantiles->longer;
	/* A cache with room for all is the limit of those with almost that. */
	size = fmin(size, reuses_last(reuses)->depth - 0.5);
	if (size > 1) {
		struct age_model model = predictor_solve(predictor, size);

		add_model(&rows, &model, evictions);
		age_model_free(&model);
	} else {
		rows.all->evictions = evictions;
	}
	while (rows.count > 1 && rows.all[rows.count - 1].ages < NEGLIGIBLE &&
	       rows.all[rows.count - 1].hits < NEGLIGIBLE)
		rows.count--;
	*count = rows.count;
	return rows.all;
}
