// SPDX-License-Identifier: GPL-2.0-or-later
#include <gsl/gsl_statistics_double.h>
#include <math.h>

#include "model/calibrate.h"
#include "profile/bands.h"

#define NR_GROUPS CACHEFIT_NR_GROUPS
/* Student's t at 95%, for 16 groups less a mean and a slope. */
#define T_95 2.145

struct bands {
	double raw[NR_ALL_BANDS];
	double weight[NR_ALL_BANDS];
	double groups[NR_ALL_BANDS][NR_GROUPS];
	double totals[NR_GROUPS];
	/* The share of a change in the total that falls in each band. */
	double slope[NR_ALL_BANDS];
	/* What each band was given, of the references that the sample lacks. */
	double filled[NR_ALL_BANDS];
	/* References that one sample more or less could move. */
	double grain;
};

/*
 * A sampled page that is not in the history is new, or was dropped from it.
 * The number of those references is known. The pages that were kept say how
 * they divide among the bands.
 */
static void place_unknown(struct calibration *calibration, struct bands *bands,
			  const struct cachefit_reuse *reuse)
{
	double unknown = (double)reuse->sampled, guessed = 0, guess_samples = 0;
	double guess[NR_ALL_BANDS];
	int i;

	for (i = 0; i < NR_ALL_BANDS; i++) {
		bands->raw[i] = band_weight(reuse, i);
		guess[i] = fmin((double)reuse->bands[i].extrapolated,
				bands->raw[i]);
		bands->weight[i] = bands->raw[i] - guess[i];
		unknown -= bands->weight[i];
		guessed += guess[i];
		if (guess[i])
			guess_samples += (double)reuse->bands[i].samples *
					 guess[i] / bands->raw[i];
	}
	unknown = fmax(unknown, 0);
	for (i = 0; i < NR_ALL_BANDS && guessed; i++)
		bands->weight[i] += unknown * guess[i] / guessed;
	calibration->unplaced = guessed ? 0 : unknown;
	bands->grain = unknown / (1 + guess_samples);
}

static double covariance(const double *a, const double *b)
{
	return gsl_stats_covariance(a, 1, b, 1, NR_GROUPS);
}

static void find_slopes(struct bands *bands, const struct cachefit_reuse *reuse)
{
	double sum = 0;
	unsigned int i, j;

	for (i = 0; i < NR_ALL_BANDS; i++) {
		for (j = 0; j < NR_GROUPS && bands->raw[i]; j++) {
			bands->groups[i][j] =
				(double)reuse->bands[i].groups[j] *
				bands->weight[i] / bands->raw[i];
			bands->totals[j] += bands->groups[i][j];
		}
	}
	for (i = 0; i < NR_ALL_BANDS; i++) {
		bands->slope[i] =
			fmax(covariance(bands->groups[i], bands->totals), 0);
		sum += bands->slope[i];
	}
	for (i = 0; i < NR_ALL_BANDS && sum; i++)
		bands->slope[i] /= sum;
}

/*
 * The sample holds too many or too few busy pages. Groups differ from each
 * other for the same reason, so the gap goes to the bands that grow with a
 * group's total: all alike in a uniform load, the nearest in a skewed one.
 * What the groups cannot explain is a page hotter than any that was sampled.
 */
static void close_gap(struct calibration *calibration, struct bands *bands,
		      double references)
{
	double deviation =
		sqrt(NR_GROUPS * covariance(bands->totals, bands->totals));
	double gap = references - calibration->unplaced, explained;
	int i;

	for (i = 0; i < NR_ALL_BANDS; i++)
		gap -= bands->weight[i];
	explained = fmin(gap, T_95 * deviation);

	for (i = 0; i < NR_ALL_BANDS; i++) {
		double change =
			fmax(explained * bands->slope[i], -bands->weight[i]);

		bands->filled[i] = fmax(change, 0);
		bands->weight[i] += change;
		gap -= change;
	}
	for (i = 0; i < NR_ALL_BANDS && gap < 0; i++) {
		double change = fmax(gap, -bands->weight[i]);

		bands->weight[i] += change;
		gap -= change;
	}
	/* A gap that is left over is hits, at every size. Rounding can overshoot. */
	calibration->unplaced = fmax(calibration->unplaced + fmin(gap, 0), 0);
}

static void find_periods(struct calibration *calibration,
			 const struct bands *bands,
			 const struct cachefit_reuse *reuse)
{
	double period = (double)reuse->sampled / (double)reuse->samples;
	int i;

	for (i = 0; i < NR_ALL_BANDS; i++) {
		if (reuse->bands[i].samples)
			period =
				bands->raw[i] / (double)reuse->bands[i].samples;
		calibration->period[i] = fmax(period, 1);
	}
}

/*
 * The groups show nothing of a hot page that was not sampled. Its references
 * are hits, but leave the same gap as too few ordinary pages would. So all that
 * was filled in may be wrong: a bias, which adds to the spread in full.
 */
static void find_errors(struct calibration *calibration,
			const struct bands *bands)
{
	double residuals[NR_GROUPS] = {}, raw = 0, samples = 0, unseen;
	double filled = 0;
	int i;
	unsigned int j;

	for (i = 0; i < NR_ALL_BANDS; i++) {
		raw += bands->raw[i];
		samples += bands->raw[i] / calibration->period[i];
	}
	/* Groups differ even when every page is seen, but that is no error. */
	unseen = raw ? fmax(1 - samples / raw, 0) : 1;

	for (i = NR_ALL_BANDS - 1; i >= 0; i--) {
		double grain = fmax(bands->grain, calibration->period[i] - 1);
		double doubt;

		for (j = 0; j < NR_GROUPS; j++)
			residuals[j] += bands->groups[i][j] -
					bands->slope[i] * bands->totals[j];
		filled += bands->filled[i];
		doubt = filled + T_95 * sqrt(NR_GROUPS *
					     covariance(residuals, residuals));
		calibration->error[i] = hypot(doubt * sqrt(unseen), 3 * grain);
	}
}

void calibrate(struct calibration *calibration,
	       const struct cachefit_reuse *reuse, double references)
{
	struct bands bands = {};
	int i;

	place_unknown(calibration, &bands, reuse);
	find_slopes(&bands, reuse);
	close_gap(calibration, &bands, references);
	find_periods(calibration, &bands, reuse);
	find_errors(calibration, &bands);
	for (i = 0; i < NR_ALL_BANDS; i++)
		calibration->scale[i] =
			bands.raw[i] ? bands.weight[i] / bands.raw[i] : 0;
}
