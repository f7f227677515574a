#include "evolution.h"

#include <string.h>

#include "corners.h"

/* All of these are empirical. */
#define LEARNING 0.45f        /* the learning rate of the covariance */
#define MEMORY 0.7f           /* the share of the mean's path that the next generation keeps */
#define SHEET 12.0            /* the slenderness over which a slip is a sheet */
#define WIDEST_SLICE 1.5      /* times the thickness of the soil */
#define SETTLED 2e-4f         /* it stops when the factors of the parents differ by less */
#define FIRST_END_SPREAD 0.06 /* the standard deviation of each end, over the slip's length */
#define WIDEN 2.5f            /* multiplies the covariance when no trial is admissible */
enum {
    DRAWS = 1024,
    MOST_WIDENINGS = 4,
    FEWEST_SLICES = 12,
    MOST_SLICES_OF_A_SHEET = 48,
    EXTRAPOLATED = 4
};
static const float STRIDES[EXTRAPOLATED] = {0, 0.5f, 1.2f, 2.5f}; /* along the path of the mean */

/* A linear congruential generator (Numerical Recipes), so that every build draws alike. */
static uint32_t next_random(uint32_t *state) {
    *state = *state * 1664525U + 1013904223U;
    return *state >> 8;
}

/* A run of standard normal numbers from a fixed table. Each is the sum of twelve uniform ones, and
 * the last four lanes are the first four with their signs changed. */
static const Lanes *draw_normals(uint32_t *state) {
    static Lanes table[DRAWS + MOST_TRIAL_NUMBERS];
    static bool is_filled;
    for (uint32_t i = 0, own = 1; !is_filled && i < (DRAWS + MOST_TRIAL_NUMBERS) * LANES / 2; i++) {
        float sum = 0;
        for (int k = 0; k < 12; k++) sum += (float)next_random(&own) / (1 << 24) - 0.5f;
        table[i / 4][i % 4] = sum;
        table[i / 4][i % 4 + 4] = -sum;
    }
    is_filled = true;
    return table + (next_random(state) >> 12) % DRAWS;
}

static int size_of(const Population *population) { return SHAPE + 2 * population->shape.inner; }

/* A Brownian bridge, in which neighbours move together. */
static double bridge(double first, double second) {
    return 4 * (lesser(first, second) - first * second);
}

void spread(Population *population, double width) {
    int inner = population->shape.inner, size = size_of(population);
    const double *numbers = population->best.numbers, *at = numbers + SHAPE, *sags = at + inner;
    Vector *covariance = population->covariance;
    double deepest = 0, of_ends = width * FIRST_END_SPREAD * (numbers[EXIT] - numbers[ENTRY]);
    for (int i = 0; i < size; i++) covariance[i] = (Vector){0};
    population->path = (Vector){0};
    memcpy(population->mean, numbers, sizeof population->mean);
    covariance[ENTRY].each[ENTRY] = covariance[EXIT].each[EXIT] = (float)(of_ends * of_ends);
    for (int i = 0; i < inner; i++) deepest = greater(deepest, sags[i]);
    double of_sags = width * (0.2 * deepest + 0.003);
    for (int i = 0; i < inner; i++) {
        int fraction = SHAPE + i, sag = fraction + inner;
        for (int k = 0; k <= i; k++) {
            double smooth = 0;
            for (int m = 0; m < inner; m++) smooth += bridge(at[i], at[m]) * bridge(at[m], at[k]);
            double shared = of_sags * of_sags * (bridge(at[i], at[k]) + smooth / inner) / 2;
            covariance[sag].each[SHAPE + inner + k] = covariance[SHAPE + inner + k].each[sag] =
                (float)shared;
        }
        /* A vertex moves along the surface, which changes the shape far less than moving level. */
        double before = at[i] - (i ? at[i - 1] : 0),
               after = (i + 1 < inner ? at[i + 1] : 1) - at[i];
        double slope =
            ((i + 1 < inner ? sags[i + 1] : 0) - (i ? sags[i - 1] : 0)) / (before + after);
        double move = width * 0.3 * lesser(before, after);
        covariance[fraction].each[fraction] = (float)(move * move);
        covariance[sag].each[fraction] = covariance[fraction].each[sag] =
            (float)(move * move * slope);
        covariance[sag].each[sag] += (float)(move * move * slope * slope);
    }
    population->best.fos = INFINITY;
}

/* Row k of `root` is column k of the Cholesky factor. A direction with no spread stays still. */
static void cholesky(const Population *population, Vector *root) {
    int size = size_of(population);
    for (int k = 0; k < size; k++) {
        Vector row = population->covariance[k];
        float variance = row.each[k];
        for (int part = k / LANES; part * LANES < size; part++)
            for (int j = 0; j < k; j++) row.parts[part] -= root[j].each[k] * root[j].parts[part];
        float pivot = row.each[k] + 1e-4f * variance;
        float scale = pivot > 5e-5f * variance && pivot > 1e-20f ? 1 / sqrtf(pivot) : 0;
        for (int part = k / LANES; part * LANES < size; part++)
            root[k].parts[part] = row.parts[part] * scale;
        root[k].each[k] = pivot * scale;
    }
}

/* Four trials, and their mirror images about the mean. */
static void sample(Population *population, const Vector *root, Trials *trials) {
    int size = size_of(population);
    const Lanes *normals = draw_normals(&population->random);
    for (int i = 0; i < size; i++) {
        Lanes move = {0};
        for (int k = 0; k <= i; k++) move += root[k].each[i] * normals[k];
        trials->numbers[i] = (float)population->mean[i] + move;
        for (int lane = 0; i < SHAPE && lane < LANES; lane++)
            trials->ends[i][lane] = population->mean[i] + move[lane];
    }
    for (int end = ENTRY; end <= EXIT; end++) {
        double reach = sqrtf(population->covariance[end].each[end]);
        for (int lane = 1 + end; lane < LANES; lane += LANES / 2)
            trials->ends[end][lane] = snap(population->shape.space, trials->ends[end][lane], reach);
    }
}

/* The best so far, and trials that go on from it the way that the mean last went. With no path of
 * evolution, these are what lengthen the steps down a long valley. */
static void extrapolate(const Population *population, Trials *trials) {
    for (int lane = 0; lane < (population->best.fos < INFINITY ? EXTRAPOLATED : 1); lane++) {
        Trial trial = population->best;
        for (int i = 0; i < size_of(population); i++)
            trial.numbers[i] += STRIDES[lane] * population->path.each[i];
        put_in_lane(population->shape, &trial, trials, lane);
    }
}

/* The places of up to `most` of the lowest trials, in order. Returns how many. */
static int rank(const Trials *trials, int count, int most, int *parents) {
    float factors[MOST_TRIALS] = {0};
    int kept = 0;
    for (int i = 0; i < count; i++) {
        float fos = trials[i / LANES].fos[i % LANES];
        if (!(fos < (kept == most ? factors[most - 1] : INFINITY))) continue;
        int place = kept < most ? kept++ : most - 1;
        for (; place > 0 && factors[place - 1] > fos; place--) {
            factors[place] = factors[place - 1];
            parents[place] = parents[place - 1];
        }
        factors[place] = fos;
        parents[place] = i;
    }
    return kept;
}

static void scale_covariance(Population *population, float multiple) {
    int size = size_of(population);
    for (int i = 0; i < size; i++)
        for (int part = 0; part * LANES < size; part++)
            population->covariance[i].parts[part] *= multiple;
}

/* Weighted recombination, and the rank-μ update. The weights fall linearly with the rank. */
static void recombine(Population *population, const Trials *trials, const int *parents, int count,
                      int most) {
    int size = size_of(population);
    float total = 0, learning = LEARNING * (float)count / (float)most;
    Vector shift = {0}, move = {0};
    for (int p = 0; p < count; p++) total += (float)(most - p);
    scale_covariance(population, 1 - learning);
    for (int p = 0; p < count; p++) {
        const Trials *own = &trials[parents[p] / LANES];
        int lane = parents[p] % LANES;
        float weight = (float)(most - p) / total;
        for (int i = 0; i < size; i++)
            move.each[i] = (float)((i < SHAPE ? own->ends[i][lane] : own->numbers[i][lane]) -
                                   population->mean[i]);
        for (int part = 0; part * LANES < size; part++) {
            Lanes weighted = weight * move.parts[part];
            shift.parts[part] += weighted;
            for (int i = 0; i < size; i++)
                population->covariance[i].parts[part] += learning * move.each[i] * weighted;
        }
    }
    for (int i = 0; i < size; i++) {
        population->mean[i] += shift.each[i];
        population->path.each[i] = MEMORY * population->path.each[i] + shift.each[i];
    }
}

void solve_best(Population *population, Slicing slicing) {
    Trials trials;
    for (int lane = 0; lane < LANES; lane++)
        put_in_lane(population->shape, &population->best, &trials, lane);
    solve_trials(population->shape, &trials, &population->best, slicing);
    if (trials.fos[0] < INFINITY) population->best = trial_in_lane(population->shape, &trials, 0);
    population->best.fos = trials.fos[0];
}

void evolve(Population *population, int generations, int size, Slicing slicing) {
    static Trials trials[MOST_TRIALS / LANES];
    int parents[MOST_TRIALS], most = size / 4;
    for (int generation = 0; generation < generations; generation++) {
        Vector root[MOST_TRIAL_NUMBERS];
        cholesky(population, root);
        for (int i = 0; i < size / LANES; i++) {
            sample(population, root, &trials[i]);
            if (i == 0) extrapolate(population, trials);
            solve_trials(population->shape, &trials[i], &population->best, slicing);
        }
        int count = rank(trials, size, most, parents);
        if (!count) {
            population->best.fos = INFINITY;
            if (generation < MOST_WIDENINGS) scale_covariance(population, WIDEN);
            continue;
        }
        population->best =
            trial_in_lane(population->shape, &trials[parents[0] / LANES], parents[0] % LANES);
        recombine(population, trials, parents, count, most);
        int last = parents[count - 1];
        if (count == most &&
            trials[last / LANES].fos[last % LANES] < population->best.fos * (1 + SETTLED))
            return;
    }
}

/* Its length over the greatest thickness of the soil that it may take. */
static double slenderness(const Population *population) {
    const Space *space = population->shape.space;
    int first = place_at(space, population->best.numbers[ENTRY]).row;
    int last = place_at(space, population->best.numbers[EXIT]).row + 1;
    double thickest = 0, length = population->best.numbers[EXIT] - population->best.numbers[ENTRY];
    for (int row = first; row <= last; row++)
        thickest = greater(thickest, space->rows[row].ground - space->rows[row].floor);
    thickest = lesser(thickest, space->task->limits.depth.high) + space->hair;
    return length / thickest;
}

bool is_sheet(const Population *population) { return slenderness(population) > SHEET; }

Slicing coarse_slicing(const Population *population) {
    int needed =
        (int)lesser(slenderness(population) / WIDEST_SLICE, population->shape.space->row_count);
    return (Slicing){(int)clipped(needed, FEWEST_SLICES, MOST_SLICES_OF_A_SHEET), AT_CORNERS};
}
