// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <stdio.h>

#include "report/text/plot.h"
#include "report/wording.h"

#define WIDTH 65
#define HEIGHT 13
#define ROWS_PER_LABEL 3
#define COLUMNS_PER_LABEL 16
#define MARGIN "        "

static const char marks[PLOT_MAX_SERIES + 1] = "*+x#o@%&";

/**
 * struct canvas - a plot being drawn
 * @cells: by row from the top, then by column
 * @top: the miss ratio of the first row
 */
struct canvas {
	char cells[HEIGHT][WIDTH];
	double top;
};

static int row_of(const struct canvas *canvas, double miss_ratio)
{
	double part = fmin(fmax(miss_ratio / canvas->top, 0), 1);

	return (int)lround((1 - part) * (HEIGHT - 1));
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

/* A CPU cache may miss under 1% at every size. Each top has round quarters. */
static double choose_top(const struct plot *plot)
{
	static const double tops[] = { 0.0004, 0.001, 0.002, 0.004, 0.01,
				       0.02,   0.04,  0.1,   0.2,   0.4 };
	double highest = fmax(plot->measured, 0);
	int column;
	size_t i;

	for (i = 0; i < plot->nr_series; i++) {
		for (column = 0; column < WIDTH; column++) {
			struct curve_point point = curve_at(
				plot->series[i].curve, size_at(plot, column));

			highest = fmax(highest, point.misses);
		}
	}
	for (i = 0; i < ARRAY_SIZE(tops); i++) {
		if (highest <= tops[i])
			return tops[i];
	}
	return 1;
}

static void draw_column(const struct plot *plot, struct canvas *canvas,
			int column)
{
	double size = size_at(plot, column);
	struct curve_point point = curve_at(plot->series->curve, size);
	int row = row_of(canvas, point.misses + point.error);
	int last = row_of(canvas, point.misses - point.error);
	size_t i = plot->nr_series;

	while (plot->show_error && row <= last)
		canvas->cells[row++][column] = '.';
	while (i--) {
		point = curve_at(plot->series[i].curve, size);
		canvas->cells[row_of(canvas, point.misses)][column] = marks[i];
	}
}

static void draw(const struct plot *plot, struct canvas *canvas, int today)
{
	int row, column;

	canvas->top = choose_top(plot);
	memset(canvas->cells, ' ', sizeof(canvas->cells));
	for (row = 0; row < HEIGHT && today >= 0; row++)
		canvas->cells[row][today] = '|';
	for (column = 0; column < WIDTH; column++)
		draw_column(plot, canvas, column);
	if (today >= 0 && !isnan(plot->measured))
		canvas->cells[row_of(canvas, plot->measured)][today] = 'O';
}

static void print_axis(struct printer *out, const struct plot *plot)
{
	int column, printed = 0;

	fputs(MARGIN, out->stream);
	for (column = 0; column < WIDTH; column++)
		fputc(column % COLUMNS_PER_LABEL ? '-' : '+', out->stream);
	print(out, "\n");
	for (column = 0; column < WIDTH; column += COLUMNS_PER_LABEL) {
		struct figure label =
			format_units(size_at(plot, column), plot->unit_bytes);
		int end = (int)(strlen(MARGIN) + strlen(label.text) / 2) +
			  column + 1;

		printed += print(out, "%*s", end - printed, label.text);
	}
	print(out, "\n");
}

static void print_legend(struct printer *out, const struct plot *plot,
			 bool has_today)
{
	size_t i;

	for (i = 0; i < plot->nr_series; i++)
		print(out, "%s%c %s", i ? "   " : MARGIN, marks[i],
		      plot->series[i].name);
	print(out, "%s%s%s\n", plot->show_error ? "   . its error" : "",
	      has_today ? "   | today's size" : "",
	      has_today && !isnan(plot->measured) ? "   O measured" : "");
}

void plot_print(struct printer *out, const struct plot *plot)
{
	int today = column_of(plot, plot->today), row;
	struct canvas canvas;

	draw(plot, &canvas, today);
	for (row = 0; row < HEIGHT; row++) {
		int length = WIDTH;

		while (length && canvas.cells[row][length - 1] == ' ')
			length--;
		if (row % ROWS_PER_LABEL)
			print(out, "       |");
		else
			print(out, "%5.3g%% +",
			      100 * canvas.top * (HEIGHT - 1 - row) /
				      (HEIGHT - 1));
		print(out, "%.*s\n", length, canvas.cells[row]);
	}
	print_axis(out, plot);
	print_legend(out, plot, today >= 0);
}
