#include "evolution.h"

#include <string.h>

#include "corners.h"

/* All of these are empirical. */
#define LEARNING 0.45f        /* the learning rate of the covariance */
#define SETTLED 2e-4f         /* it stops when the factors of the parents differ by less */
#define FIRST_END_SPREAD 0.06 /* the standard deviation of each end, over the slip's length */
#define WIDEN 2.5f            /* multiplies the covariance when no trial is admissible */
enum { DRAWS = 4096, SNAPPED_EVERY = 4 };
typedef float Matrix[MOST_TRIAL_NUMBERS][MOST_TRIAL_NUMBERS];

/* A linear congruential generator (Numerical Recipes), so that every build draws alike. */
static uint32_t next_random(uint32_t *state) {
    *state = *state * 1664525U + 1013904223U;
    return *state >> 8;
}

/* A run of standard normal numbers from a fixed table. Each is the sum of twelve uniform ones. */
static const float *draw_normals(uint32_t *state) {
    static float table[DRAWS + MOST_TRIAL_NUMBERS];
    static bool is_filled;
    if (!is_filled) {
        uint32_t own = 1;
        for (int i = 0; i < 12 * (DRAWS + MOST_TRIAL_NUMBERS); i++)
            table[i / 12] += (float)next_random(&own) / (1 << 24) - 0.5f;
        is_filled = true;
    }
    return table + (next_random(state) >> 12) % DRAWS;
}

static int size_of(const Population *population) { return SHAPE + 2 * population->shape.inner; }

/* A Brownian bridge, in which neighbours move together. */
static double bridge(double first, double second) { return 4 * (lesser(first, second) - first * second); }

void spread(Population *population, double width) {
    int inner = population->shape.inner, size = size_of(population);
    const double *numbers = population->best.numbers, *at = numbers + SHAPE, *sags = at + inner;
    float(*covariance)[MOST_TRIAL_NUMBERS] = population->covariance;
    double deepest = 0, of_ends = width * FIRST_END_SPREAD * (numbers[EXIT] - numbers[ENTRY]);
    for (int i = 0; i < size; i++) memset(covariance[i], 0, (size_t)size * sizeof(float));
    memcpy(population->mean, numbers, sizeof population->mean);
    covariance[ENTRY][ENTRY] = covariance[EXIT][EXIT] = (float)(of_ends * of_ends);
    for (int i = 0; i < inner; i++) deepest = greater(deepest, sags[i]);
    double of_sags = width * (0.2 * deepest + 0.003);
    for (int i = 0; i < inner; i++) {
        int fraction = SHAPE + i, sag = fraction + inner;
        for (int k = 0; k <= i; k++) {
            double smooth = 0;
            for (int m = 0; m < inner; m++) smooth += bridge(at[i], at[m]) * bridge(at[m], at[k]);
            double shared = of_sags * of_sags * (bridge(at[i], at[k]) + smooth / inner) / 2;
            covariance[sag][SHAPE + inner + k] = covariance[SHAPE + inner + k][sag] = (float)shared;
        }
        /* A vertex moves along the surface, which changes the shape far less than moving level. */
        double before = at[i] - (i ? at[i - 1] : 0), after = (i + 1 < inner ? at[i + 1] : 1) - at[i];
        double slope = ((i + 1 < inner ? sags[i + 1] : 0) - (i ? sags[i - 1] : 0)) / (before + after);
        double move = width * 0.3 * lesser(before, after);
        covariance[fraction][fraction] = (float)(move * move);
        covariance[sag][fraction] = covariance[fraction][sag] = (float)(move * move * slope);
        covariance[sag][sag] += (float)(move * move * slope * slope);
    }
    population->best.fos = INFINITY;
}

/* Row k of `root` is column k of the Cholesky factor. A direction with no spread stays still. */
static void cholesky(const Population *population, Matrix root) {
    int size = size_of(population);
    for (int k = 0; k < size; k++) {
        float *row = root[k], variance = population->covariance[k][k];
        memcpy(row, population->covariance[k], (size_t)size * sizeof(float));
        for (int j = 0; j < k; j++)
            for (int i = k; i < size; i++) row[i] -= root[j][k] * root[j][i];
        float pivot = row[k] + 1e-4f * variance;
        float scale = pivot > 5e-5f * variance && pivot > 1e-20f ? 1 / sqrtf(pivot) : 0;
        row[k] = pivot;
        for (int i = 0; i < size; i++) row[i] = i < k ? 0 : row[i] * scale;
    }
}

/* The first trial is the best so far. The others are mirrored pairs. */
static void sample(Population *population, Trial *trials, int count) {
    int size = size_of(population);
    Matrix root;
    cholesky(population, root);
    for (int pair = 0; pair < count / 2; pair++) {
        const float *normals = draw_normals(&population->random);
        double *first = trials[2 * pair].numbers, *second = trials[2 * pair + 1].numbers;
        float move[MOST_TRIAL_NUMBERS] = {0};
        for (int k = 0; k < size; k++)
            for (int i = 0; i < size; i += LANES)
                for (int lane = 0; lane < LANES && i + lane < size; lane++) move[i + lane] += normals[k] * root[k][i + lane];
        for (int i = 0; i < size; i++) {
            first[i] = population->mean[i] + move[i];
            second[i] = population->mean[i] - move[i];
        }
        if (pair % SNAPPED_EVERY != 1) continue;
        for (int end = ENTRY; end <= EXIT; end++) {
            double reach = sqrtf(population->covariance[end][end]);
            first[end] = snap(population->shape.space, first[end], reach);
            second[end] = snap(population->shape.space, second[end], reach);
        }
    }
    trials[0] = population->best;
}

/* Up to `most` of the lowest, in order. Returns how many. */
static int rank(const Trial *trials, int count, int most, const Trial **parents) {
    int kept = 0;
    for (const Trial *trial = trials; trial < trials + count; trial++) {
        if (!(trial->fos < (kept == most ? parents[most - 1]->fos : INFINITY))) continue;
        int place = kept < most ? kept++ : most - 1;
        for (; place > 0 && parents[place - 1]->fos > trial->fos; place--) parents[place] = parents[place - 1];
        parents[place] = trial;
    }
    return kept;
}

static void scale_covariance(Population *population, float multiple) {
    int size = size_of(population);
    for (int i = 0; i < size; i++)
        for (int k = 0; k < size; k++) population->covariance[i][k] *= multiple;
}

/* Weighted recombination, and the rank-μ update. The weights fall linearly with the rank. */
static void recombine(Population *population, const Trial **parents, int count, int most) {
    int size = size_of(population);
    float total = 0, shift[MOST_TRIAL_NUMBERS] = {0};
    for (int p = 0; p < count; p++) total += (float)(most - p);
    scale_covariance(population, 1 - LEARNING * (float)count / (float)most);
    for (int p = 0; p < count; p++) {
        float weight = (float)(most - p) / total, move[MOST_TRIAL_NUMBERS];
        for (int i = 0; i < size; i++) move[i] = (float)(parents[p]->numbers[i] - population->mean[i]);
        for (int i = 0; i < size; i++) {
            float part = LEARNING * (float)count / (float)most * weight * move[i];
            shift[i] += weight * move[i];
            for (int k = 0; k < size; k++) population->covariance[i][k] += part * move[k];
        }
    }
    for (int i = 0; i < size; i++) population->mean[i] += shift[i];
}

void evolve(Population *population, int generations, int size, Slicing slicing) {
    static Trial trials[MOST_TRIALS];
    const Trial *parents[MOST_TRIALS];
    int most = size / 4;
    for (int generation = 0; generation < generations; generation++) {
        sample(population, trials, size);
        solve_trials(population->shape, trials, size, slicing);
        int count = rank(trials, size, most, parents);
        if (!count) {
            population->best.fos = INFINITY;
            if (generation < 4) scale_covariance(population, WIDEN);
            continue;
        }
        population->best = *parents[0];
        recombine(population, parents, count, most);
        if (count == most && parents[most - 1]->fos < parents[0]->fos * (1 + SETTLED)) return;
    }
}
