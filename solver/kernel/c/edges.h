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

Chords chords_between(const Place entries[LANES], const Place exits[LANES]);

/* `bulge` is an arc's greatest depth below its chord, over half the chord. */
void cut_arcs(const Space *space, const Chords *chords, Lanes bulge, Slicing slicing, Edges *edges);
void cut_polylines(const Space *space, const Polylines *lines, Slicing slicing, Edges *edges);

/* Lifts the surfaces on to the floor, and starts them at the foot of the tension crack. */
void fit_to_ground(const Space *space, Edges *edges);

#endif
