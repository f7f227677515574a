/* Pattern search (direct search) on the entry, exit and depth of a circle. */
#ifndef PATTERN_SEARCH_H
#define PATTERN_SEARCH_H

#include "evaluate.h"

typedef struct {
    const Space *space;
    double entry, exit; /* along the ground */
    float depth;        /* as in arc_range.h */
    float bulge, fos;
} Circle;

typedef struct {
    Circle best;
    double entry_step, exit_step;
    float depth_step;
    double last_move[2]; /* of the two ends, in steps */
    float gain;          /* the fraction by which the last round lowered the factor */
    int round;
} PatternSearch;

/* What a round solves with. */
typedef struct {
    Method method;
    Slicing slicing;
    int vertices; /* of each line, that bound the arcs */
} Poll;

/* `scale` multiplies its first steps. */
PatternSearch starting_at(Circle circle, double scale);

/* One round: poll the neighbours, move to the lowest, and shrink the steps. */
void step(PatternSearch *search, Target *target, Poll poll);

/* Drops each search that has met a lower one, or is unlikely to come within `margin` of the lowest.
 * Returns how many are left, which are then in order from the lowest. */
int prune(PatternSearch *searches, int count, float margin);

/* The circle's centre and radius, and the x of its ends, in the section's own coordinates. */
void put_circle(Circle circle);

#endif
