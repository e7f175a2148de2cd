// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>

#include "report/html/chart.h"
#include "report/html/markup.h"
#include "util/alloc.h"
#include "util/text.h"

/* In the units of the view box, in which text is 12 high. */
#define LETTER_WIDTH 6.6
#define MARK_ROW_HEIGHT 15
#define MOST_LABEL_BYTES 40

struct frame {
	double width, height;
	double left, right, top, bottom;
	double most_x_ticks, most_y_ticks;
};

static const struct frame *frame_of(const struct chart *chart)
{
	static const struct frame frames[] = {
		{ 760, 290, 78, 730, 12, 246, 8, 6 },
		{ 370, 190, 44, 346, 10, 164, 4, 4 },
	};

	return &frames[chart->small];
}

/* From 0 to 1. */
static double along(const struct axis *axis, double value)
{
	value = fmin(fmax(value, axis->low), axis->high);
	if (axis->base)
		return log(value / axis->low) / log(axis->high / axis->low);
	return (value - axis->low) / (axis->high - axis->low);
}

static struct spot place(const struct chart *chart, struct spot spot)
{
	const struct frame *frame = frame_of(chart);

	return (struct spot){
		frame->left +
			(frame->right - frame->left) * along(&chart->x, spot.x),
		frame->bottom -
			(frame->bottom - frame->top) * along(&chart->y, spot.y),
	};
}

/* Widens @axis to round values. Returns the step between ticks, or the factor. */
static double round_axis(struct axis *axis, double most_ticks)
{
	double span, step;

	if (axis->base) {
		double from = floor(log2(axis->low) / log2(axis->base) + 1e-9);
		double to =
			fmax(ceil(log2(axis->high) / log2(axis->base) - 1e-9),
			     from + 1);

		axis->low = pow(axis->base, from);
		axis->high = pow(axis->base, to);
		return pow(axis->base, ceil((to - from) / most_ticks));
	}
	span = axis->high - axis->low ?: axis->high ?: 1;
	step = pow(10, floor(log10(span / most_ticks)));
	if (span / step > 5 * most_ticks)
		step *= 10;
	else if (span / step > 2 * most_ticks)
		step *= 5;
	else if (span / step > most_ticks)
		step *= 2;
	axis->high = ceil((axis->low + span) / step - 1e-9) * step;
	axis->low = floor(axis->low / step) * step;
	return step;
}

static struct figure format_tick(struct printer *out, const struct axis *axis,
				 double value)
{
	return axis->format ? axis->format(value) : as_money(out, value);
}

static void draw_ticks(struct printer *out, const struct chart *chart,
		       const struct axis *axis, double step)
{
	const struct frame *frame = frame_of(chart);
	int i;

	for (i = 0;; i++) {
		double value = axis->base ? axis->low * pow(step, i) :
					    axis->low + step * i;
		struct spot at = place(chart, (struct spot){ value, value });
		struct figure label = format_tick(
			out, axis, !i && axis->from_zero ? 0 : value);

		if (value > axis->high * (1 + 1e-12))
			break;
		if (axis == &chart->x)
			html(out,
			     "<path class=\"grid\" d=\"M%.1f %.0fV%.0f\"/>"
			     "<text class=\"middle\" x=\"%.1f\" y=\"%.0f\">%s</text>\n",
			     at.x, frame->top, frame->bottom + 4, at.x,
			     frame->bottom + 18, label.text);
		else
			html(out,
			     "<path class=\"grid\" d=\"M%.0f %.1fH%.0f\"/>"
			     "<text class=\"end\" x=\"%.0f\" y=\"%.1f\">%s</text>\n",
			     frame->left - 4, at.y, frame->right,
			     frame->left - 8, at.y + 4, label.text);
	}
}

void chart_begin(struct printer *out, struct chart *chart, const char *class,
		 const char *title)
{
	const struct frame *frame = frame_of(chart);
	double x_step = round_axis(&chart->x, frame->most_x_ticks);
	double y_step = round_axis(&chart->y, frame->most_y_ticks);

	html(out,
	     "<svg class=\"chart %s\" viewBox=\"0 0 %.0f %.0f\" role=\"img\""
	     " aria-label=\"%s\" tabindex=\"0\">\n",
	     class, frame->width, frame->height, title);
	draw_ticks(out, chart, &chart->x, x_step);
	draw_ticks(out, chart, &chart->y, y_step);
	if (chart->small)
		return;
	html(out,
	     "<text class=\"middle title\" x=\"%.0f\" y=\"%.0f\">%s</text>\n",
	     (frame->left + frame->right) / 2, frame->height - 6,
	     chart->x.title);
	html(out,
	     "<text class=\"middle title\" transform=\"translate(12 %.0f) rotate(-90)\">"
	     "%s</text>\n",
	     (frame->top + frame->bottom) / 2, chart->y.title);
}

static void write_points(struct printer *out, const struct chart *chart,
			 const struct spot *spots, size_t count)
{
	html(out, " points=\"");
	while (count--) {
		struct spot at = place(chart, *spots++);

		html(out, "%.1f,%.1f%s", at.x, at.y, count ? " " : "");
	}
	html(out, "\"/>\n");
}

void chart_line(struct printer *out, const struct chart *chart,
		const char *class, const struct spot *spots, size_t count)
{
	html(out, "<polyline class=\"line %s\"", class);
	write_points(out, chart, spots, count);
}

void chart_area(struct printer *out, const struct chart *chart,
		const char *class, const struct spot *spots, size_t count)
{
	html(out, "<polygon class=\"band %s\"", class);
	write_points(out, chart, spots, count);
}

void chart_dot(struct printer *out, const struct chart *chart,
	       const char *class, struct spot spot)
{
	struct spot at = place(chart, spot);

	html(out,
	     "<circle class=\"dot %s\" cx=\"%.1f\" cy=\"%.1f\" r=\"3.5\"/>\n",
	     class, at.x, at.y);
}

static char *shortened(const char *label)
{
	int length = MOST_LABEL_BYTES;

	if (strlen(label) <= MOST_LABEL_BYTES)
		return xstrdup(label);
	while (length && (label[length] & 0xc0) == 0x80)
		length--;
	return xasprintf("%.*s\u2026", length, label);
}

void chart_mark(struct printer *out, struct chart *chart, const char *class,
		double x, const char *label)
{
	const struct frame *frame = frame_of(chart);
	double at = place(chart, (struct spot){ x, 0 }).x;
	autofree char *text = shortened(label);
	double width = LETTER_WIDTH * text_width(text) + 8;
	bool leftward = at + width > frame->width;
	size_t row = 0;
	double top;

	if (!(x >= chart->x.low && x <= chart->x.high))
		return;
	while (row < ARRAY_SIZE(chart->marks_end) - 1 &&
	       chart->marks_end[row] > (leftward ? at - width : at))
		row++;
	/* A line starts below the labels that it would cross. */
	top = frame->top + MARK_ROW_HEIGHT * (double)row;
	chart->marks_end[row] = leftward ? at : at + width;
	html(out,
	     "<path class=\"mark %s\" d=\"M%.1f %.0fV%.0f\"/>"
	     "<text class=\"label%s\" x=\"%.1f\" y=\"%.0f\">%s</text>\n",
	     class, at, top, frame->bottom, leftward ? " end" : "",
	     at + (leftward ? -4 : 4), top + MARK_ROW_HEIGHT - 3, text);
}

void chart_probe(struct printer *out, const struct chart *chart,
		 struct spot spot)
{
	struct spot at = place(chart, spot);
	autofree char *tip = take_paragraph(out);
	char *rest = tip;

	html(out,
	     "<circle class=\"probe\" cx=\"%.1f\" cy=\"%.1f\" r=\"6\" data-tip=\"",
	     at.x, at.y);
	while (rest) {
		html(out, "%s", strsep(&rest, "\n"));
		if (rest)
			html(out, "&#10;");
	}
	html(out, "\"/>\n");
}

void chart_end(struct printer *out)
{
	html(out, "</svg>\n");
}
