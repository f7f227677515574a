#include "corners.h"

#include <stdlib.h>

#include "message.h"

/* All of these are empirical. Sharpness is the turn in radians. */
enum { MOST_CORNERS = 40, MOST_BREAKS = 12, FEW_ROWS = 30 };
#define CREST_DIVISOR 3.0  /* a critical slip ends at a toe more often than at a crest */
#define MARK_SHARPNESS 0.4 /* given to the edges of loads, outcrops, contacts and targets */
#define LEAST_BREAK 0.3    /* a coarse slice may span a gentler bend */

static bool is_step(const Space *space, int row) {
    const Row *here = &space->rows[row];
    return (row > 0 && here[-1].x == here->x) ||
           (row + 1 < space->row_count && here[1].x == here->x);
}

/* Positive at a toe, and negative at a crest. */
static double turn_at(const Space *space, int row) {
    const Row *after = &space->rows[row], *before = after - 1;
    if (row > 1 && before->along == after->along) before--;
    double cross = before->x_rate * after->z_rate - before->z_rate * after->x_rate;
    double dot = before->x_rate * after->x_rate + before->z_rate * after->z_rate;
    return 2 * cross / greater(1 + dot, 0.7); /* 2 tan(turn / 2), which is near enough */
}

/* The least of the `most` highest values, or `least` if that is higher. */
static double threshold(const double *values, int count, int most, double least) {
    double highest[MOST_CORNERS] = {0};
    int kept = 0;
    for (int i = 0; i < count; i++) {
        if (values[i] <= (kept == most ? highest[most - 1] : least)) continue;
        int place = kept < most ? kept++ : most - 1;
        for (; place > 0 && highest[place - 1] < values[i]; place--)
            highest[place] = highest[place - 1];
        highest[place] = values[i];
    }
    return kept == most ? highest[most - 1] : least;
}

/* At a step there is a break just each side of it. */
static void list_breaks(Space *space, const double *bends) {
    double least = threshold(bends, space->row_count, MOST_BREAKS, LEAST_BREAK);
    for (Breaks kind = EVEN; kind < KINDS_OF_BREAKS; kind++) {
        float *x = space->breaks[kind] =
            allocate(kind == EVEN ? 1 : space->row_count, sizeof(float));
        for (int row = 1; kind != EVEN && row + 1 < space->row_count; row++) {
            const Row *here = &space->rows[row];
            float side = (float)(here[-1].x == here->x) - (float)(here[1].x == here->x);
            if (kind == AT_VERTICES || space->row_count <= FEW_ROWS || bends[row] >= least ||
                side != 0)
                *x++ = space->row_x[row] + side * space->hair;
        }
        *x = INFINITY;
    }
}

static void add_corner(Space *space, double along, double sharpness) {
    int place = space->corner_count++;
    for (; place > 0 && space->corners[place - 1].along > along; place--)
        space->corners[place] = space->corners[place - 1];
    space->corners[place] = (Corner){along, sharpness};
}

static void add_mark(Space *space, double x) {
    add_corner(space, along_at(space, x), MARK_SHARPNESS);
}

static bool is_buried(const Space *space, int row, int line) {
    return space->rows[row].ground >
           level_in_row(space, line, row, space->row_x[row]) + 4 * space->hair;
}

/* Whether a stratum comes to the surface here. */
static bool is_outcrop(const Space *space, int row) {
    for (int i = 1; i < space->model->stratum_count; i++) {
        int line = space->model->strata[i].top;
        if (is_buried(space, row, line)) continue;
        if (is_buried(space, row - 1, line) || is_buried(space, row + 1, line)) return true;
    }
    return false;
}

static void add_marks(Space *space) {
    const Model *model = space->model;
    for (int i = 0; i < space->task->target_count; i++) {
        const Target *target = &space->task->targets[i];
        for (int k = 0; k < target->mark_count; k++)
            add_mark(space, own_x(space, target->marks[k]));
    }
    for (int i = 0; i < space->barred_count; i++) {
        add_mark(space, space->barred[i].low);
        add_mark(space, space->barred[i].high);
    }
    for (int i = 0; i < model->surcharge_count; i++) {
        add_mark(space, own_x(space, model->surcharges[i].start));
        add_mark(space, own_x(space, model->surcharges[i].end));
    }
    for (int i = 0; i < model->line_load_count; i++)
        add_mark(space, own_x(space, model->line_loads[i].x));
}

void find_corners(Space *space) {
    const Model *model = space->model;
    int count = space->row_count;
    double *bends = allocate(2 * count, sizeof(double)), *sharpness = bends + count;
    for (int row = 1; row + 1 < count; row++) {
        double turn = turn_at(space, row);
        bends[row] = fabs(turn);
        sharpness[row] = turn > 0 ? turn : -turn / CREST_DIVISOR;
    }
    list_breaks(space, bends);

    int room = count + 2 * (space->barred_count + model->surcharge_count) + model->line_load_count;
    for (int i = 0; i < space->task->target_count; i++) room += space->task->targets[i].mark_count;
    space->corners = allocate(room, sizeof(Corner));
    double least = threshold(sharpness, count, MOST_CORNERS, 1e-3);
    for (int row = 1; row + 1 < count; row++) {
        if (is_step(space, row) || is_outcrop(space, row))
            add_corner(space, space->rows[row].along, greater(sharpness[row], MARK_SHARPNESS));
        else if (sharpness[row] >= least)
            add_corner(space, space->rows[row].along, sharpness[row]);
    }
    add_marks(space);
    space->corners[space->corner_count].along = INFINITY; /* so that no scan runs past the end */
    space->first_corner = allocate(space->buckets, sizeof(int));
    for (int i = 0; i < space->corner_count; i++) {
        double after = space->corners[i].along * space->buckets_per_along + 1;
        if (after < space->buckets) space->first_corner[(int)after] = i + 1;
    }
    for (int bucket = 1; bucket < space->buckets; bucket++)
        if (!space->first_corner[bucket])
            space->first_corner[bucket] = space->first_corner[bucket - 1];
}

double snap(const Space *space, double along, double reach) {
    int bucket = (int)clipped((along - reach) * space->buckets_per_along, 0, space->buckets - 1);
    double best = 0, found = along;
    for (const Corner *corner = &space->corners[space->first_corner[bucket]];
         corner->along < along + reach; corner++) {
        double apart = fabs(corner->along - along), score = (2 * reach - apart) * corner->sharpness;
        bool is_better = (apart < reach) & (score > best);
        best = is_better ? score : best;
        found = is_better ? corner->along : found;
    }
    return found;
}
