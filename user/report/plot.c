// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <stdio.h>

#include "report/plot.h"
#include "util/units.h"

#define WIDTH 65
#define HEIGHT 13
#define ROWS_PER_LABEL 3
#define COLUMNS_PER_LABEL 16
#define MARGIN "       "

static int row_of(double miss_ratio)
{
	return (int)lround((1 - fmin(fmax(miss_ratio, 0), 1)) * (HEIGHT - 1));
}

static double size_at(const struct plot *plot, int column)
{
	return plot->from * pow(plot->to / plot->from, column / (WIDTH - 1.0));
}

/* Returns -1 for a size that is off the axis. */
static int column_of(const struct plot *plot, double size)
{
	if (!(size >= plot->from && size <= plot->to))
		return -1;
	return (int)lround(log(size / plot->from) / log(plot->to / plot->from) *
			   (WIDTH - 1));
}

static void draw(const struct plot *plot, char canvas[HEIGHT][WIDTH], int today)
{
	int row, column;

	memset(canvas, ' ', sizeof(char[HEIGHT][WIDTH]));
	for (row = 0; row < HEIGHT && today >= 0; row++)
		canvas[row][today] = '|';
	for (column = 0; column < WIDTH; column++) {
		struct knot knot = curve_at(plot->curve, size_at(plot, column));

		for (row = row_of(knot.misses + knot.error);
		     plot->curve->sampled &&
		     row <= row_of(knot.misses - knot.error);
		     row++)
			canvas[row][column] = '.';
		canvas[row_of(knot.misses)][column] = '*';
	}
	if (today >= 0 && !isnan(plot->measured))
		canvas[row_of(plot->measured)][today] = 'O';
}

static void print_axis(const struct plot *plot)
{
	int column, printed = 0;

	fputs(MARGIN, stdout);
	for (column = 0; column < WIDTH; column++)
		putchar(column % COLUMNS_PER_LABEL ? '-' : '+');
	putchar('\n');
	for (column = 0; column < WIDTH; column += COLUMNS_PER_LABEL) {
		struct figure label =
			format_size(size_at(plot, column) * plot->unit_bytes);
		int end = (int)(strlen(MARGIN) + strlen(label.text) / 2) +
			  column + 1;

		printed += printf("%*s", end - printed, label.text);
	}
	putchar('\n');
}

void plot_print(const struct plot *plot)
{
	int today = column_of(plot, plot->today), row;
	char canvas[HEIGHT][WIDTH];

	draw(plot, canvas, today);
	for (row = 0; row < HEIGHT; row++) {
		int length = WIDTH;

		while (length && canvas[row][length - 1] == ' ')
			length--;
		if (row % ROWS_PER_LABEL)
			printf("      |");
		else
			printf(" %3d%% +", 100 - 100 * row / (HEIGHT - 1));
		printf("%.*s\n", length, canvas[row]);
	}
	print_axis(plot);
	printf(MARGIN "* miss ratio%s%s%s\n",
	       plot->curve->sampled ? "   . its error" : "",
	       today >= 0 ? "   | today's size" : "",
	       today >= 0 && !isnan(plot->measured) ? "   O measured" : "");
}
