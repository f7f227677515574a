/* The search space of the slips that slide one way, over one floor.
 *
 * It is the section turned so that they slide towards +x, with its origin at the middle. Nothing
 * else in the kernel needs a direction, and a mirrored section gives the very same numbers.
 * An end of a slip is a distance along the ground, which can also address a vertical face.
 */
#ifndef SPACE_H
#define SPACE_H

#include "lanes.h"
#include "task.h"

enum { MOST_ROWS = 12000, QUADS = MOST_LINES / 4 };

/* A vertex of every line. Where any line steps, two rows have the same x. */
typedef struct {
    double x, ground, floor;
    double along;
    double x_rate, z_rate; /* for each unit of distance along the ground, up to the next row */
    int next_corner;       /* the next row at which a coarse slicing breaks */
} Row;

typedef struct {
    double along, sharpness;
} Corner;

/* A point of the ground. */
typedef struct {
    double x, z;
    int row;
} Place;

typedef struct {
    Task *task;
    const Model *model;
    double direction, origin_x, origin_z; /* the section's x is origin_x + direction * x */
    bool has_floor, has_steps;
    int row_count, quads;
    Row *rows;
    float *row_x;
    Quad *table; /* for each row and each four lines: their levels, then their slopes */
    int buckets; /* even intervals, by which a row is found without a search */
    int *row_of_x, *row_of_along;
    float buckets_per_x;
    double buckets_per_along;
    double length;      /* of the ground */
    float hair;         /* a length that single precision can just resolve here */
    double least_depth; /* by the limits and the crack */
    Span entry, exit;   /* along the ground */
    int barred_count, corner_count;
    Span *barred;    /* the x ranges that no slip passes under */
    Corner *corners; /* in order: where a minimum tends to end */
} Space;

/* Of the strips from `first` up to `last`. A `floor` of NULL is the model's own. */
Space *make_space(Task *task, double direction, const Profile *floor, int first, int last);

Place place_at(const Space *space, double along);
double along_at(const Space *space, double x);
/* The distance along the ground to its nearest point. */
double place_of(const Space *space, double x, double z);
/* Whether the limits allow a slip between these ends. */
bool allowed(const Space *space, Place entry, Place exit);

static inline double own_x(const Space *space, double section_x) {
    return space->direction * (section_x - space->origin_x);
}

static inline double section_x(const Space *space, double x) {
    return space->origin_x + space->direction * x;
}

static inline Span own_span(const Space *space, Span span) {
    double first = own_x(space, span.low), second = own_x(space, span.high);
    return (Span){lesser(first, second), greater(first, second)};
}

static inline bool is_admitted(const Space *space, const Target *target, Place entry, Place exit) {
    return admits(target, section_x(space, entry.x), entry.z + space->origin_z,
                  section_x(space, exit.x));
}

static inline Mask buckets_of(const Space *space, Lanes x) {
    Lanes bucket = (x - space->row_x[0]) * space->buckets_per_x;
    return __builtin_convertvector(clip(bucket, all(0), all((float)space->buckets - 1)), Mask);
}

/* The last row that is not past x, looking on from an earlier one. */
static inline int row_from(const Space *space, int row, float x) {
    row += space->row_x[row + 1] <= x; /* nearly always enough, and it needs no branch */
    while (space->row_x[row + 1] <= x) row++;
    return row;
}

/* The level of every line at x, where each lane has its own row. */
static inline void look_up(const Space *space, Lanes x, Mask row, Lanes *level) {
    for (int quad = 0; quad < space->quads; quad++) {
        Quad found[LANES];
        for (int lane = 0; lane < LANES; lane++) {
            const Quad *entry = &space->table[2 * (row[lane] * space->quads + quad)];
            found[lane] = entry[0] + entry[1] * (x[lane] - space->row_x[row[lane]]);
        }
        transpose(found, level + 4 * quad);
    }
}

#endif
