/* Loads besides the ground's own weight: surcharges, line loads, water in a crack, and supports. */
#ifndef POINT_LOADS_H
#define POINT_LOADS_H

#include "slices.h"

/* `head` is the slice's first edge. */
void add_surcharges(const Space *space, const Edge *head, Slice *slice);
void add_point_loads(const Space *space, const Edges *edges, Slices *slices);

/* One force on each surface, as in solver/slicing/push.py. */
typedef struct {
    Lanes x, z, forward, downward;
    bool passive;
} Push;

#endif
