/* Trial polylines, checked against the ground and the limits, and solved. */
#ifndef POLYLINES_H
#define POLYLINES_H

#include "evaluate.h"

enum {
    MOST_INNER = 19,
    ENTRY = 0,
    EXIT = 1,
    SHAPE = 2,
    MOST_TRIAL_NUMBERS = SHAPE + 2 * MOST_INNER
};
#define CLOSEST 2e-3 /* between vertices, as a fraction of the width */

/* The distances along the ground to its entry and exit. Then each inner vertex's fraction of the
 * way from head to toe, and then each one's sag below the chord, over the slip's width. */
typedef struct {
    double numbers[MOST_TRIAL_NUMBERS];
    float fos;
} Trial;

/* The polylines with one number of inner vertices, in one space. */
typedef struct {
    const Space *space;
    int inner;
} Shape;

static inline double *fractions_of(Trial *trial) { return trial->numbers + SHAPE; }
static inline double *sags_of(Shape shape, Trial *trial) {
    return trial->numbers + SHAPE + shape.inner;
}

/* Eight trials. */
typedef struct {
    double ends[SHAPE][LANES];
    Lanes numbers[MOST_TRIAL_NUMBERS]; /* the first two are unused */
    Lanes fos;
} Trials;

/* One surface, from head to toe. */
typedef struct {
    int count;
    double *x, *z;
} Polyline;

/* Sets the factor of each, for the task's first target. Their numbers are corrected in place: an
 * end that is not admitted gives way to that of `usual`. */
void solve_trials(Shape shape, Trials *trials, const Trial *usual, Slicing slicing);

void put_in_lane(Shape shape, const Trial *trial, Trials *trials, int lane);
Trial trial_in_lane(Shape shape, const Trials *trials, int lane);

/* Its vertices, before it is lifted on to the floor. `line` has room for them. */
void outline(Shape shape, const Trial *trial, Polyline *line);

#endif
