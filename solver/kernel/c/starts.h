/* Where the search for a polyline starts, as in solver/search/noncircular/starts.py. */
#ifndef STARTS_H
#define STARTS_H

#include "evolution.h"
#include "weak_layers.h"

enum { MOST_POPULATIONS = 320 };

/* Both directions over each floor. The first is the model's own. */
typedef struct {
    int count;
    Space *spaces[MOST_WEAK_LAYERS + 1][2];
} Floors;

typedef struct {
    int count;
    Population *at[MOST_POPULATIONS];
} Starts;

/* `circle` is the critical one, as `put_circle` gives it, or NULL. */
void find_starts(const Floors *floors, const double *circle, bool is_thorough, Starts *starts);

/* The same polyline, with more vertices spread over the parts of it that are free to bend. */
void add_vertices(Population *population, int added);

/* A population in another space, round the main bends of a polyline. */
void around_polyline(const Space *space, const Polyline *line, int most, Population *population);

#endif
