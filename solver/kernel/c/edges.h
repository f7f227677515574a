/* Where eight surfaces are cut into slices. Shorter ones are padded with slices of no width. */
#ifndef EDGES_H
#define EDGES_H

#include "space.h"

enum { MOST_VERTICES = MOST_ROWS + 256, MOST_EDGES = 2 * MOST_VERTICES + 1200 };

typedef enum {
    EVEN,
    AT_CORNERS, /* also at steps and at the sharpest bends of the ground */
    AT_VERTICES /* at every vertex of every line, as for a reported number */
} Breaks;

typedef struct {
    int count;
    Breaks breaks;
} Slicing;

typedef struct {
    Lanes x, z;
    Mask row;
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

typedef struct {
    int count;
    double *x, *z;
} Polyline;

Chords chords_between(const Place entries[LANES], const Place exits[LANES]);

/* `bulge` is an arc's greatest depth below its chord, over half the chord. */
void cut_arcs(const Space *space, const Chords *chords, Lanes bulge, Slicing slicing, Edges *edges);
void cut_polylines(const Space *space, const Polyline lines[LANES], Slicing slicing, Edges *edges);

/* Lifts the surfaces on to the floor, and starts them at the foot of the tension crack. */
void fit_to_ground(const Space *space, Edges *edges);

#endif
