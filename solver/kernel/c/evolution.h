/* The evolution strategy of solver/search/noncircular/evolution.py: a reduced CMA-ES. */
#ifndef EVOLUTION_H
#define EVOLUTION_H

#include "polylines.h"

enum { MOST_TRIALS = 128 };

/* One value for each number of a trial. */
typedef union {
    float each[MOST_TRIAL_NUMBERS];
    Lanes parts[MOST_TRIAL_NUMBERS / LANES];
} Vector;

typedef struct {
    Shape shape;
    Trial best;
    bool is_guess; /* it starts far from any minimum, and needs longer to show its worth */
    uint32_t random;
    double mean[MOST_TRIAL_NUMBERS];
    Vector path; /* the recent moves of the mean */
    Vector covariance[MOST_TRIAL_NUMBERS];
} Population;

/* Start afresh round the best trial. `width` multiplies the usual standard deviations. */
void spread(Population *population, double width);

/* Whether it is many times as long as its soil is thick. */
bool is_sheet(const Population *population);

/* A few slices, and more for a long sheet of thin soil, whose base has bumps that matter. */
Slicing coarse_slicing(const Population *population);

/* Each generation has `size` trials. It stops early once their factors agree. */
void evolve(Population *population, int generations, int size, Slicing slicing);

/* Sets the factor of the best trial, on another slicing. */
void solve_best(Population *population, Slicing slicing);

#endif
