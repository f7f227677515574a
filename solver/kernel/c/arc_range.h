/* The arcs that are allowed between two points of the ground, as in solver/search/entry_exit.py.
 *
 * A trial's `depth` runs from 0, the shallowest such arc, to 1, the deepest. The ground, the limits
 * and each stratum bound the arc in closed form, so a trial can land exactly on a tangent.
 */
#ifndef ARC_RANGE_H
#define ARC_RANGE_H

#include "edges.h"

typedef struct {
    Chords chords;
    Lanes low, high; /* the bulges at depths 0 and 1 */
    Mask is_open;    /* some arc is allowed */
    int tangent_count;
    Lanes tangents[MOST_LINES]; /* the depth at which the arc touches each boundary */
} ArcRange;

/* From at most so many vertices of each line. */
void find_arc_range(const Space *space, Chords chords, int most_vertices, ArcRange *range);

/* Where no arc is allowed it is some harmless value. */
static inline Lanes bulge_at(const ArcRange *range, Lanes depth) {
    Lanes bulge = range->low + clip(depth, all(0), all(1)) * (range->high - range->low);
    return where(range->is_open, bulge, all(0.01f));
}

#endif
