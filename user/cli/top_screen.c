// SPDX-License-Identifier: GPL-2.0-or-later
#define NCURSES_NOMACROS
#include <curses.h>
#include <locale.h>
#include <math.h>
#include <poll.h>
#include <signal.h>
#include <term.h>
#include <unistd.h>

/* term.h makes a macro of each capability. */
#undef columns

#include "cli/console.h"
#include "cli/top_screen.h"
#include "sys/clock.h"
#include "util/alloc.h"
#include "util/text.h"

/* Lines above and below the rows. */
#define HEAD_LINES 3
#define FOOT_LINES 3
#define ELLIPSIS "..."

static const char *const meanings[NR_TOP_COLUMNS] = {
	[TOP_REFERENCES] = "pages read, written or faulted in, a second",
	[TOP_CACHE] = "the page cache that it has now",
	[TOP_MEASURED] = "the share of references that really missed",
	[TOP_NOW] = "the miss ratio that LRU has with that cache",
	[TOP_HALF] = "the miss ratio with half of that cache",
	[TOP_DOUBLE] = "the miss ratio with twice that cache",
	[TOP_ERROR] = "points that Now, Half or Double may be off by",
	[TOP_KNEE] = "the least cache that gets 90% of all possible hits",
	[TOP_NAME] = "its path; each row includes the cgroups below it",
};

/**
 * struct view - what is on the screen
 * @top: the table
 * @first: the row at the top
 * @chosen: the row whose whole name is shown
 */
struct view {
	struct top *top;
	long first;
	long chosen;
};

static volatile sig_atomic_t stopped;

static void stop(int signal)
{
	stopped = 1;
}

bool top_screen_possible(void)
{
	bool possible;
	int error;

	if (!isatty(STDIN_FILENO) || !isatty(STDOUT_FILENO) ||
	    setupterm(NULL, STDOUT_FILENO, &error) != OK)
		return false;
	possible = tigetstr("cup");
	del_curterm(cur_term);
	return possible;
}

static int room_on_line(void)
{
	/* Writing in the last column would move on to the next line. */
	return COLS - 1 - getcurx(stdscr);
}

static void put(const char *ascii)
{
	if (room_on_line() > 0)
		addnstr(ascii, room_on_line());
}

/* The end of a path says most about it. */
static void put_name(const struct top_row *row)
{
	const char *name = row->name;

	put(row->blindness ? TOP_BLIND_MARK : "");
	if (text_width(name) > room_on_line())
		put(ELLIPSIS);
	while (*name && text_width(name) > room_on_line()) {
		do {
			name++;
		} while ((*name & 0xc0) == 0x80);
	}
	addstr(name);
}

static void put_cell(const char *text, int width)
{
	autofree char *cell = xasprintf("%*s", width, text);

	put(cell);
}

static void measure_columns(const struct top *top, int *widths)
{
	/* Wide enough for the usual figures, so that columns stay in place. */
	static const int least[TOP_NAME] = { 7, 8, 6, 6, 6, 6, 5, 8 };
	int column;
	size_t i;

	for (column = 0; column < TOP_NAME; column++) {
		widths[column] = least[column];
		for (i = 0; i < top->nr_rows; i++) {
			int width = text_width(
				top_cell(&top->rows[i], column).text);

			widths[column] = MAX(widths[column], width);
		}
	}
}

static void draw_head(const struct top *top, const int *widths)
{
	autofree char *heading = top_heading(top);
	autofree char *order = xasprintf("By %s%s: %s", top_title(top->sort),
					 top->reverse ? ", reversed" : "",
					 meanings[top->sort]);
	enum top_column column;

	move(0, 0);
	put(heading);
	if (move(1, 0) == OK)
		put(order);
	if (move(2, 0) != OK)
		return;
	for (column = 0; column < NR_TOP_COLUMNS; column++) {
		attrset(column == top->sort ? A_BOLD | A_REVERSE : A_BOLD);
		put_cell(top_title(column), widths[column]);
		attrset(A_NORMAL);
		put(" ");
	}
}

static void draw_row(const struct top_row *row, const int *widths)
{
	int column;

	for (column = 0; column < TOP_NAME; column++) {
		put_cell(top_cell(row, column).text, widths[column]);
		put(" ");
	}
	put_name(row);
}

static void draw_foot(const struct view *view)
{
	if (LINES < HEAD_LINES + FOOT_LINES)
		return;
	if (view->top->nr_rows) {
		const struct top_row *row = &view->top->rows[view->chosen];

		move(LINES - 3, 0);
		put_name(row);
		move(LINES - 2, 0);
		put(row->blindness ? TOP_BLIND_NOTE : "");
	}
	move(LINES - 1, 0);
	put("Left/Right: sort by   r: reverse   Up/Down: choose   q: quit");
}

static long page_rows(void)
{
	return LINES > HEAD_LINES + FOOT_LINES ?
		       LINES - HEAD_LINES - FOOT_LINES :
		       1;
}

static long within(long value, long least, long most)
{
	return MAX(MIN(value, most), least);
}

static void draw(struct view *view)
{
	long nr_rows = (long)view->top->nr_rows, i;
	int widths[NR_TOP_COLUMNS] = {};

	view->chosen = within(view->chosen, 0, nr_rows - 1);
	view->first = within(view->first, view->chosen - page_rows() + 1,
			     view->chosen);
	view->first = within(view->first, 0, nr_rows - page_rows());

	erase();
	measure_columns(view->top, widths);
	draw_head(view->top, widths);
	for (i = view->first; i < nr_rows && i < view->first + page_rows();
	     i++) {
		if (move((int)(HEAD_LINES + i - view->first), 0) != OK)
			break;
		attrset(i == view->chosen ? A_REVERSE : A_NORMAL);
		draw_row(&view->top->rows[i], widths);
	}
	attrset(A_NORMAL);
	draw_foot(view);
	refresh();
}

static void take_key(struct view *view, int key)
{
	struct top *top = view->top;

	switch (key) {
	case 'q':
		stopped = 1;
		break;
	case KEY_LEFT:
	case '<':
		top->sort = (top->sort + NR_TOP_COLUMNS - 1) % NR_TOP_COLUMNS;
		break;
	case KEY_RIGHT:
	case '>':
		top->sort = (top->sort + 1) % NR_TOP_COLUMNS;
		break;
	case 'r':
		top->reverse = !top->reverse;
		break;
	case KEY_UP:
	case KEY_DOWN:
		view->chosen += key == KEY_UP ? -1 : 1;
		break;
	case KEY_PPAGE:
	case KEY_NPAGE:
		view->chosen += key == KEY_PPAGE ? -page_rows() : page_rows();
		break;
	case KEY_HOME:
	case KEY_END:
		view->chosen = key == KEY_HOME ? 0 : (long)top->nr_rows;
		break;
	default:
		break;
	}
	top_sort(top);
}

static void serve_keys(struct view *view, double seconds)
{
	struct pollfd input = { .fd = STDIN_FILENO, .events = POLLIN };
	double until_s = clock_now_s() + seconds;
	int key;

	draw(view);
	while (!stopped && seconds > 0) {
		poll(&input, 1, (int)ceil(1000 * seconds));
		/* The terminal is gone, and would always be ready. */
		if (input.revents & ~POLLIN)
			stopped = 1;
		while ((key = getch()) != ERR) {
			take_key(view, key);
			draw(view);
		}
		seconds = until_s - clock_now_s();
	}
}

static void leave_screen(void)
{
	if (!isendwin())
		endwin();
}

int top_screen_run(struct top *top, struct monitor *monitor, double interval_s,
		   u64 count)
{
	struct sigaction action = { .sa_handler = stop };
	struct clock *clock = &monitor->collector.clock;
	struct view view = { .top = top };
	SCREEN *screen;
	u64 done = 0;
	int err = 0;

	sigaction(SIGINT, &action, NULL);
	sigaction(SIGTERM, &action, NULL);
	setlocale(LC_CTYPE, "");
	screen = newterm(NULL, stdout, stdin);
	if (!screen)
		return failure("cannot use this terminal: try --batch");
	cli.make_way = leave_screen;
	cbreak();
	noecho();
	curs_set(0);
	keypad(stdscr, true);
	nodelay(stdscr, true);

	while (!err) {
		serve_keys(&view, interval_s);
		if (stopped || (count && done++ == count))
			break;
		if (clock_has_ended(clock))
			continue;
		clock_advance(clock, clock_read(clock) + interval_s);
		err = top_update(top, monitor);
	}
	cli.make_way = NULL;
	leave_screen();
	delscreen(screen);
	return err;
}
