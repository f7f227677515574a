/* Where the search looks first: pairs of ends at every scale that the section holds. */
#ifndef SEEDS_H
#define SEEDS_H

#include "pattern_search.h"

enum { MOST_STARTS = 16 };

/* Whether the greatest depth leaves few arcs between most pairs of ends. */
static inline bool has_depth_limit(const Space *space) {
    return space->task->limits.depth.high < space->length / 10;
}

/* Solves the seeds of both directions, once for all the task's targets. `density` multiplies the
 * number of lengths, and of seeds of each length. Those over `cut` times the lowest are dropped. */
void solve_seeds(Space *const spaces[2], Method method, double density, float cut);

/* Up to `most` of a target's low seeds, each more than `apart` from every lower one: that is the
 * shift of the two ends over the shorter length, plus the difference in depth. Returns how many. */
int distinct_seeds(int target, int most, double apart, Circle *chosen);

#endif
