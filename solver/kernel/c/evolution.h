/* The evolution strategy of solver/search/noncircular/evolution.py: a reduced CMA-ES. */
#ifndef EVOLUTION_H
#define EVOLUTION_H

#include "polylines.h"

enum { MOST_TRIALS = 128 };

typedef struct {
    Shape shape;
    Trial best;
    bool is_guess; /* it starts far from any minimum, and needs longer to show its worth */
    uint32_t random;
    double mean[MOST_TRIAL_NUMBERS];
    float covariance[MOST_TRIAL_NUMBERS][MOST_TRIAL_NUMBERS];
} Population;

/* Start afresh round the best trial. `width` multiplies the usual standard deviations. */
void spread(Population *population, double width);

/* Each generation has `size` trials. It stops early once their factors agree. */
void evolve(Population *population, int generations, int size, Slicing slicing);

#endif
