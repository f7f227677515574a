/* The slices of eight surfaces, with the signs of solver/slicing/slices.py. */
#ifndef SLICES_H
#define SLICES_H

#include "edges.h"

/* The moment is about the middle of the base, and positive in the sense that the mass turns. */
typedef struct {
    Lanes vertical, horizontal, moment;
} Forces;

typedef struct {
    Lanes middle, base_level, width, tan_base, tan_friction;
    Lanes intercept; /* c - u tan φ */
    Forces loads;    /* the weight, and every load that does not depend on the factor of safety */
    Lanes drive, resistance, friction_slope;
    Lanes shape;    /* of the side forces, on the toe's side */
    Forces passive; /* to be divided by the factor of safety */
} Slice;

typedef struct {
    int count;
    bool has_passive, has_centre;
    Lanes head_x, width, gradient; /* the last is that of the chord, positive downhill */
    Lanes pivot_x, pivot_z;
    Lanes weight, area, centre_of_mass;
    Mask is_impenetrable;
    Slice at[MOST_EDGES];
} Slices;

void slice_surfaces(const Space *space, const Edges *edges, Slices *slices);

#endif
