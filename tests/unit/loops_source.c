// SPDX-License-Identifier: GPL-2.0-or-later
/* What the loop model reads, and what it refuses. */
#include "lib/harness.h"

#include "util/alloc.h"

#define LOOPS "cachefit loops kernel.c --json "

#define PRELUDE                                                                    \
	"#include <math.h>\n"                                                      \
	"double x[999], y[999], m[99][99]; int at[999]; char text[999];"           \
	" long double wide[99]; struct pair { int key; double value; } pairs[99];" \
	" void other(void); static int twice(int v) { return 2 * v; }\n"

#define FOR_80 "for (int i = 0; i < 80; i++) "

static const struct form {
	const char *code;
	int accesses, compulsory;
} forms[] = {
	{ FOR_80 "x[i] += y[i] * y[i];", 320, 20 },
	{ FOR_80 "at[i]++;", 160, 5 },
	{ FOR_80 "text[i] = wide[i];", 160, 22 },
	{ FOR_80 "pairs[i].value = pairs[i].key;", 160, 20 },
	{ FOR_80 "x[i] = sqrt(fabs(y[i])) + powf(2, 3);", 160, 20 },
	{ FOR_80 "x[i] = y[i] > 0 ? y[i] : m[i][0];", 320, 100 },
	{ FOR_80 "x[i] = i < 8 ? y[i] : 0;", 88, 11 },
	{ FOR_80 "if (i % 4 == 0 || i > 75) x[i] = 0; else m[i][0] = 0;", 80,
	  67 },
	{ FOR_80 "{ if (i >= 16) continue; x[i] = 0; }", 16, 2 },
	{ FOR_80 "x[i / 10] = y[i % 16];", 160, 3 },
	{ FOR_80 "x[(i - 40) / 8 + 12] = 0;", 80, 3 },
	{ FOR_80 "x[twice(i)] = y[i >> 2] + y[i & 7];", 240, 23 },
	{ FOR_80 "{ int k = i + 8; double *row = m[i]; row[k] = *(x + k); }",
	  160, 90 },
	{ FOR_80 "{ int k = i; k %= 16U; x[({ int t = twice(k); t; })] = 0; }",
	  80, 4 },
	{ FOR_80 "{ double sum = sizeof(x[i]); sum *= 2; y[0] = sum; }", 80,
	  1 },
	{ FOR_80 "for (int j = 0; j <= i; j++) m[i][j] = 0;", 3240, 440 },
	{ "for (int i = 79; i >= 0; i -= 16) x[i] = 0;", 5, 5 },
	{ "for (unsigned long i = 80; i > 0; --i) x[i - 1] = 0;", 80, 10 },
	{ "for (int i = 0; i != 24; i = i + 1) x[i] = 0;", 24, 3 },
	{ "for (int i = 0; i < 80 && 3 * i < 50; i++) x[i] = 0;", 17, 3 },
	{ "int i; for (i = 1; i + 3 < 83; i += 4) x[i] = 0; for (; i < 83; i++) m[i][0] = 0;",
	  22, 12 },
	{ FOR_80
	  "{ int j; for (j = 20; j >= i; j -= 8); if (j < 0) x[i] = INFINITY; }",
	  5, 1 },
	{ "for (int i = 5; i < 5; i++) x[i] = 0;", 0, 0 },
};

TEST(each_form_of_code_is_counted)
{
	FILE *file = fopen("kernel.c", "w");
	size_t i;

	must(file);
	fputs(PRELUDE, file);
	for (i = 0; i < ARRAY_SIZE(forms); i++)
		fprintf(file,
			"void f%zu(void) {\n#pragma scop\n%s\n#pragma endscop\n}\n",
			i, forms[i].code);
	must(!fclose(file));
	EXPECT_RUNS(LOOPS "--check --caches 128,1K");
	EXPECT_IS(true, result("checked"));
	for (i = 0; i < ARRAY_SIZE(forms); i++) {
		json_t *region = json_array_get(result_at("regions"), i);
		int accesses = -1, compulsory = -1;

		json_unpack(region, "{sisi}", "accesses", &accesses,
			    "compulsory", &compulsory);
		EXPECT_TRUE(forms[i].accesses == accesses &&
			    forms[i].compulsory == compulsory)
		TH_LOG("%d and %d for %s", accesses, compulsory, forms[i].code);
	}
}

static void write_kernel(const char *code)
{
	autofree char *text =
		xasprintf(PRELUDE "void f(int n) {\n%s\n}\n", code);

	write_text("kernel.c", text);
}

TEST(what_is_not_affine_is_refused_with_its_place)
{
	static const char *const cases[][2] = {
		{ FOR_80 "x[i * i] = 0;",
		  "multiplies two values that both vary" },
		{ FOR_80 "x[at[i]] = 0;", "depends on data read from memory" },
		{ FOR_80 "x[99 / (i + 1)] = 0;",
		  "divides by a value that varies" },
		{ FOR_80 "if (x[i] > 0) y[i] = 0;",
		  "a condition is not affine" },
		{ FOR_80 "{ x[i] = 0; i++; }", "modifies its counter" },
		{ FOR_80 "{ x[i] = 0; break; }", "a jump" },
		{ FOR_80 "other();", "the call to other may touch memory" },
		{ "int k = 0; " FOR_80 "{ x[k] = 0; k += i; }",
		  "changes from one round" },
		{ "while (n--) x[0] = 0;", "a while loop" },
		{ "for (int i = 1; i < 80; i *= 2) x[i] = 0;",
		  "the loop's step" },
		{ "for (int i = 0; i < n; i++) x[i] = 0;", "--param n=N" },
		{ "for (int i = 0; i >= 0; i++) x[0] = 0;", "never ends" },
		{ "for (unsigned i = 9; i >= 0; i--) x[i] = 0;",
		  "wrap around" },
		{ "for (char i = 0; i < 300; i++) x[0] = 0;", "wrap around" },
		{ "int i; for (i = 9; i--;) x[i] = 0;",
		  "needs a condition and a step" },
		{ FOR_80 "{ int k = i - 9; k %= 7U; x[k] = 0; }",
		  "wrap around" },
		{ FOR_80 "x[({ int unused = (other(), 0); i; })] = 0;",
		  "may touch memory" },
		{ FOR_80 "z[i] = 0;", "undeclared identifier 'z'" },
	};
	size_t i;

	for (i = 0; i < ARRAY_SIZE(cases); i++) {
		write_kernel(cases[i][0]);
		EXPECT_REFUSED(1, cases[i][1], LOOPS);
		EXPECT_SAYS(ran.err, "kernel.c:4:");
	}
}

TEST(doubtful_code_is_counted_with_a_warning)
{
	write_kernel("for (int i = 0; i < 100; i++) m[0][i] = 0;");
	EXPECT_RUNS(LOOPS "--line 12");
	EXPECT_SAYS(ran.err, "m[0][i] goes outside its row");
	EXPECT_SAYS(ran.err, "can span cache lines");

	write_kernel(
		"struct { struct { double at[3]; } from, to; } ends[80];" FOR_80
		"ends[i].from = ends[i].to;");
	EXPECT_RUNS(LOOPS);
	EXPECT_SAYS(ran.err, "can span cache lines");
	EXPECT_RUNS(LOOPS "--line 96");
	EXPECT_STREQ("", ran.err);

	write_text("kernel.c",
		   "struct grid { double cells[80]; };\n"
		   "void f(struct grid *p) { struct grid *q = p;" FOR_80
		   "q->cells[i] = FROM->cells[i]; }\n");
	EXPECT_RUNS(LOOPS "-DFROM=p");
	EXPECT_SAYS(ran.err, "p.cells is counted as an array of its own");
	EXPECT_RUNS(LOOPS "-DFROM=q");
	EXPECT_STREQ("", ran.err);
	EXPECT_IS(10, result("compulsory"));

	write_kernel("for (int i = 0; i % 7 < 5; i++) x[i] = 0;");
	EXPECT_RUNS(LOOPS);
	EXPECT_SAYS(ran.err, "falling back to brute force");
	EXPECT_IS(5, result("accesses"));
}

TEST(macros_headers_and_regions)
{
	must_run("mkdir include");
	write_text("include/sizes.h", "#define AT(i) data[(i) * STRIDE]\n"
				      "typedef ELEMENT element;\n");
	write_text(
		"kernel.c",
		"#include <sizes.h>\n"
		"element data[4096];\n"
		"void first(int n) {\n"
		"  data[4000] = 0;\n"
		"#pragma scop\n"
		"  for (int i = 0; i < n; i++) AT(i) = 0;\n"
		"#pragma endscop\n"
		"#pragma scop\n"
		"  data[0] = 0;\n"
		"#pragma endscop\n"
		"}\n"
		"void second(void) { for (int i = 0; i < 7; i++) data[i] = 0; }\n");
	EXPECT_RUNS(LOOPS
		    "-I include -DSTRIDE=2 -D ELEMENT=short --param n=160");
	EXPECT_IS(161, result("accesses"));
	EXPECT_IS(10, result("regions.0.compulsory"));
	EXPECT_IS(1, result("regions.1.compulsory"));
	EXPECT_IS(6, result("references.0.line"));
	EXPECT_RUNS(LOOPS
		    "-Iinclude -DSTRIDE=2 -DELEMENT=int --function second");
	EXPECT_IS(7, result("accesses"));

	EXPECT_REFUSED(1, "kernel.c:1:10: 'sizes.h' file not found", LOOPS);
	EXPECT_REFUSED(1, "defines no function third",
		       LOOPS
		       "-Iinclude -DSTRIDE=2 -DELEMENT=int --function third");
	EXPECT_REFUSED(1, "a macro is set with -D",
		       LOOPS
		       "-Iinclude -DSTRIDE=2 -DELEMENT=int --param STRIDE=1");
	write_kernel("#pragma scop\nx[0] = 0;");
	EXPECT_REFUSED(1, "kernel.c:4: #pragma scop without", LOOPS);
}

TEST(a_file_from_windows_gives_the_same_and_its_text_stays_text)
{
	autofree char *clean = NULL;

	write_kernel(FOR_80 "x[i /* \033[2J */] = y[i];");
	EXPECT_RUNS("cachefit loops - <kernel.c");
	EXPECT_SAYS(ran.out, "32 KiB 160 20 0 20");
	EXPECT_EQ(NULL, strchr(ran.out, '\033'));
	clean = xstrdup(ran.out);
	EXPECT_RUNS(
		"sed 's/$/\\r/' kernel.c | iconv -t UTF-16 | cachefit loops -");
	EXPECT_STREQ(clean, ran.out);
}

TEST_MAIN
