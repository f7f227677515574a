/* Where eight surfaces are cut into slices. Shorter ones are padded with slices of no width. */
#ifndef EDGES_H
#define EDGES_H

#include "space.h"

enum { MOST_VERTICES = MOST_ROWS + 256, MOST_EDGES = 2 * MOST_VERTICES + MOST_SLICES };

typedef struct {
    int count;
    Breaks breaks;
} Slicing;

typedef struct {
    Lanes x, z;
    Lanes level[MOST_LINES];
} Edge;

typedef struct {
    int count;
    Lanes centre_x, centre_z;
    bool has_centre;
    bool is_curved; /* a base is followed along its arc, and not its chord, to find its soils */
    bool is_fine;   /* an arc has an edge at the foot of the crack, and where it meets the floor */
    Mask is_cracked;
    Edge at[MOST_EDGES];
} Edges;

/* The chords from the entries of eight slips to their exits. */
typedef struct {
    Lanes entry_x, entry_z, exit_x, exit_z;
    Lanes half, cosine, sine; /* half their length, and their direction */
    Mask entry_row, exit_row;
} Chords;

/* Eight polylines, each with the same number of vertices. */
typedef struct {
    int count;
    const Lanes *x, *z;
} Polylines;

/* Where a line is above an arc, as shares of the way from one edge to the next. */
typedef struct {
    Lanes from, to; /* either may lie beyond the two edges */
} Overlap;

/* Of the point so far above an edge, with respect to its circle. It is negative inside that. */
static inline Lanes power_of(const Edges *edges, const Edge *edge, Lanes height) {
    return height * (height - 2 * (edges->centre_z - edge->z));
}

/* The power is a quadratic along a line. These are its roots, from its value at each end. */
static inline Overlap overlap_of(Lanes first_power, Lanes last_power, Lanes length_squared) {
    Lanes middle = 0.5f + (first_power - last_power) / (2 * length_squared);
    Lanes half = square_root(positive_part(middle * middle - first_power / length_squared));
    return (Overlap){middle - half, middle + half};
}

static inline Lanes length_squared_of(const Edge *head, int line) {
    Lanes run = head[1].x - head->x, rise = head[1].level[line] - head->level[line];
    return run * run + rise * rise;
}

Chords chords_between(const Place entries[LANES], const Place exits[LANES]);

/* `bulge` is an arc's greatest depth below its chord, over half the chord. */
void cut_arcs(const Space *space, const Chords *chords, Lanes bulge, Slicing slicing, Edges *edges);
void cut_polylines(const Space *space, const Polylines *lines, Slicing slicing, Edges *edges);

/* Lifts the surfaces on to the floor, and starts them at the foot of the tension crack. */
void fit_to_ground(const Space *space, Edges *edges);

#endif
