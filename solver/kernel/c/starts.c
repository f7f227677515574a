#include "starts.h"

#include "circle_search.h"
#include "message.h"

/* All of these are empirical. */
enum { FIRST_INNER = 5, SAMPLES = 64, MOST_REFRACTIONS = 4, SHEETS = 3 };
static const Span THIN_PARTS[SHEETS] = {{0.5, 1}, {0, 0.5}, {0, 0}};
static const double FIRST_FRACTIONS[FIRST_INNER] = {0.07, 0.22, 0.45, 0.7, 0.9};
/* A bearing failure under a line load: its fractions, and then its sags. */
static const double WEDGE[2 * FIRST_INNER] = {0.05, 0.12, 0.35, 0.6,  0.85,
                                              0.12, 0.27, 0.22, 0.14, 0.06};
#define BACK 2.0       /* lengths of the slip by which its head may be moved back */
#define PAST_FLOOR 1.3 /* multiplies the sags of a start that is to follow its floor */
#define DEEPEST_SAG 0.5
#define HEAD_WEDGE 0.8 /* how fast a sheet thickens from each end */
#define TOE_WEDGE 0.4
#define SKIN 0.03        /* of the soil's thickness */
#define LEAST_BEND 0.002 /* of the width */

static Trial *add_start(Starts *starts, const Space *space, double entry, double exit,
                        bool is_guess) {
    static Population store[MOST_POPULATIONS];
    if (starts->count == MOST_POPULATIONS) refuse("the search has too many starts");
    Population *population = starts->at[starts->count] = &store[starts->count];
    starts->count++;
    population->shape = (Shape){space, FIRST_INNER};
    population->is_guess = is_guess;
    population->random = 1;
    population->best = (Trial){.numbers = {entry, exit}, .fos = INFINITY};
    for (int i = 0; i < FIRST_INNER; i++) fractions_of(&population->best)[i] = FIRST_FRACTIONS[i];
    return &population->best;
}

static void around_circle(Starts *starts, Circle circle) {
    Place entry = place_at(circle.space, circle.entry), exit = place_at(circle.space, circle.exit);
    Trial *trial = add_start(starts, circle.space, circle.entry, circle.exit, false);
    double slope = (exit.z - entry.z) / (exit.x - entry.x), chord_squared = 1 + slope * slope;
    double out = (1 - circle.bulge * circle.bulge) / (4 * circle.bulge);
    for (int i = 0; i < FIRST_INNER; i++) { /* in widths, as `set_arc_levels` does */
        double at = FIRST_FRACTIONS[i], power = at * (1 - at) * chord_squared;
        double rise = out - (at - 0.5) * slope;
        fractions_of(trial)[FIRST_INNER + i] = power / (rise + sqrt(rise * rise + power));
    }
}

static double end_of_circle(const Space *space, const double *circle, double x) {
    double across = x - circle[0],
           z = circle[1] - sqrt(greater(circle[2] * circle[2] - across * across, 0));
    return place_of(space, own_x(space, x), z - space->origin_z);
}

static void around_critical_circle(Starts *starts, Space *const spaces[2], const double *circle) {
    const Space *space = spaces[circle[4] < circle[3]];
    Circle own = {space,
                  end_of_circle(space, circle, circle[3]),
                  end_of_circle(space, circle, circle[4]),
                  0,
                  0,
                  0};
    Place entry = place_at(space, own.entry), exit = place_at(space, own.exit);
    double run = exit.x - entry.x, rise = exit.z - entry.z;
    if (!(run > space->hair && circle[2] > 0)) return;
    double sine = clipped(sqrt(run * run + rise * rise) / (2 * circle[2]), 1e-3, 1);
    own.bulge = (float)(sine / (1 + sqrt(1 - sine * sine)));
    around_circle(starts, own);
}

static double floor_at(const Space *space, double x) {
    const Row *row = &space->rows[place_at(space, along_at(space, x)).row];
    if (row[1].x == row->x) return row->floor;
    return row->floor + (row[1].floor - row->floor) * (x - row->x) / (row[1].x - row->x);
}

static void on_to_floor(const Space *space, Trial *trial) {
    Place entry = place_at(space, trial->numbers[ENTRY]),
          exit = place_at(space, trial->numbers[EXIT]);
    for (int i = 0; i < FIRST_INNER; i++) {
        double at = FIRST_FRACTIONS[i], width = exit.x - entry.x;
        double sag = entry.z + at * (exit.z - entry.z) - floor_at(space, entry.x + at * width);
        fractions_of(trial)[FIRST_INNER + i] = clipped(PAST_FLOOR * sag / width, 0.01, DEEPEST_SAG);
    }
}

/* `head`, or the place at x if that is nearer behind the start's own. */
static double nearer_behind(const Population *start, double x, double head) {
    double entry = start->best.numbers[ENTRY], length = start->best.numbers[EXIT] - entry;
    double place = along_at(start->shape.space, x);
    return place < entry - length / 50 && place > entry - BACK * length ? greater(head, place)
                                                                        : head;
}

/* The start again, with its head just behind a line load, or where the floor comes up. */
static void from_further_back(Starts *starts, const Population *start) {
    const Space *space = start->shape.space;
    double exit = start->best.numbers[EXIT], length = exit - start->best.numbers[ENTRY];
    double at_load = -1, at_outcrop = -1;
    for (int i = 0; i < space->model->line_load_count; i++)
        at_load = nearer_behind(start, own_x(space, space->model->line_loads[i].x) - length / 200,
                                at_load);
    for (int i = 0; i < space->barred_count; i++)
        at_outcrop = nearer_behind(start, space->barred[i].high, at_outcrop);
    if (at_load >= 0) {
        Trial *trial = add_start(starts, space, at_load, exit, true);
        *trial = start->best;
        trial->numbers[ENTRY] = at_load;
    }
    if (at_outcrop >= 0) on_to_floor(space, add_start(starts, space, at_outcrop, exit, true));
}

/* For a long sheet of thin soil, where a circle says little: the start's ends, and a surface on
 * the floor. Between the fractions `thin` of its width, that lies just under the ground. */
static void as_sheet(Starts *starts, const Population *start, Span thin) {
    const Space *space = start->shape.space;
    Place entry = place_at(space, start->best.numbers[ENTRY]),
          exit = place_at(space, start->best.numbers[EXIT]);
    double x[SAMPLES + 1], z[SAMPLES + 1];
    for (int i = 0; i <= SAMPLES; i++) {
        x[i] = entry.x + (exit.x - entry.x) * i / SAMPLES;
        double ground = place_at(space, along_at(space, x[i])).z;
        double soil = lesser(ground - floor_at(space, x[i]), space->task->limits.depth.high);
        bool is_deep = i < thin.low * SAMPLES || i >= thin.high * SAMPLES;
        double wedge = lesser(HEAD_WEDGE * (x[i] - entry.x), TOE_WEDGE * (exit.x - x[i]));
        z[i] = ground - lesser(wedge, soil * (is_deep ? 1 : SKIN));
    }
    (void)add_start(starts, space, 0, 0, true);
    around_polyline(space, &(Polyline){SAMPLES + 1, x, z}, FIRST_INNER,
                    starts->at[starts->count - 1]);
}

/* Under the heaviest. It may be too small for a circle to show. */
static void under_line_load(Starts *starts, const Space *space) {
    const Model *model = space->model;
    const LineLoad *heaviest = model->line_loads;
    for (int i = 1; i < model->line_load_count; i++)
        if (model->line_loads[i].downward > heaviest->downward) heaviest = &model->line_loads[i];
    double shortest = greater(space->task->limits.length.low, 1.5 * space->least_depth);
    double length = 1.1 * greater(shortest, space->length / 50);
    double head = along_at(space, own_x(space, heaviest->x)) - length / 100;
    Trial *trial = add_start(starts, space, head, head + length, true);
    for (int i = 0; i < 2 * FIRST_INNER; i++) fractions_of(trial)[i] = WEDGE[i];
}

void find_starts(const Floors *floors, const double *circle, bool is_thorough, Starts *starts) {
    const Model *model = floors->spaces[0][0]->model;
    starts->count = 0;
    for (int floor = 0; floor < floors->count; floor++) {
        Space *const *spaces = floors->spaces[floor];
        Circle circles[MOST_STARTS];
        int first = starts->count, most = is_thorough ? 6 : 3, count = 0;
        /* Janbu's simplified method needs no centre, so it ranks circles that follow a floor. */
        if (is_thorough || !circle || spaces[0]->has_floor)
            count = starting_circles(spaces, JANBU, is_thorough, circles);
        for (int i = 0; i < count && i < most; i++) around_circle(starts, circles[i]);
        if (circle) around_critical_circle(starts, spaces, circle);
        for (int i = first, last = starts->count; i < last; i++) {
            if (i == first) from_further_back(starts, starts->at[i]);
            if (!is_sheet(starts->at[i]) || (i > first && i + 1 < last && !is_thorough)) continue;
            for (int k = 0; k < SHEETS; k++) as_sheet(starts, starts->at[i], THIN_PARTS[k]);
        }
    }
    for (int way = 0; model->line_load_count && way < 2; way++)
        under_line_load(starts, floors->spaces[0][way]);
}

static double sag_at(Shape shape, Trial *trial, double fraction) {
    const double *at = fractions_of(trial), *sags = sags_of(shape, trial);
    int next = 0;
    while (next < shape.inner && at[next] < fraction) next++;
    double from = next ? at[next - 1] : 0, to = next < shape.inner ? at[next] : 1;
    double first = next ? sags[next - 1] : 0, second = next < shape.inner ? sags[next] : 0;
    return first + (second - first) * (fraction - from) / (to - from);
}

static void insert_vertex(Population *population, double fraction) {
    Shape *shape = &population->shape;
    Trial before = population->best;
    const double *at = fractions_of(&before);
    int place = 0;
    while (place < shape->inner && at[place] < fraction) place++;
    double gap = lesser(fraction - (place ? at[place - 1] : 0),
                        (place < shape->inner ? at[place] : 1) - fraction);
    if (gap < 3 * CLOSEST || shape->inner == MOST_INNER) return;
    Shape old = *shape;
    shape->inner++;
    for (int i = 0; i < shape->inner; i++) {
        double here = i == place ? fraction : at[i - (i > place)];
        fractions_of(&population->best)[i] = here;
        sags_of(*shape, &population->best)[i] = sag_at(old, &before, here);
    }
}

/* A surface bends where it passes into another soil, as light does. Returns how many it gains. */
static int add_refractions(Population *population) {
    const Space *space = population->shape.space;
    double x[MOST_INNER + 2], z[MOST_INNER + 2];
    Polyline line = {0, x, z};
    outline(population->shape, &population->best, &line);
    int before = population->shape.inner, last = line.count - 1;
    for (int stratum = 1; stratum < space->model->stratum_count; stratum++) {
        double gaps[MOST_INNER + 2];
        for (int i = 0; i <= last; i++) {
            int row = place_at(space, along_at(space, x[i])).row;
            double top = level_in_row(space, space->model->strata[stratum].top, row, (float)x[i]);
            gaps[i] = greater(z[i], floor_at(space, x[i])) - top;
        }
        for (int i = 0; i < last && population->shape.inner < before + MOST_REFRACTIONS; i++) {
            double share = gaps[i] / (gaps[i] - gaps[i + 1]);
            if (share > 0.1 && share < 0.9)
                insert_vertex(population,
                              (x[i] + share * (x[i + 1] - x[i]) - x[0]) / (x[last] - x[0]));
        }
    }
    return population->shape.inner - before;
}

void add_vertices(Population *population, int added) {
    added -= add_refractions(population) / 2;
    const Space *space = population->shape.space;
    Place entry = place_at(space, population->best.numbers[ENTRY]);
    Place exit = place_at(space, population->best.numbers[EXIT]);
    double width = exit.x - entry.x, free_length[SAMPLES + 1] = {0}, before = entry.z;
    for (int i = 1; i <= SAMPLES; i++) {
        double at = (double)i / SAMPLES, sag = sag_at(population->shape, &population->best, at);
        double z = entry.z + at * (exit.z - entry.z) - sag * width,
               fall = (z - before) / width * SAMPLES;
        bool is_free = z > floor_at(space, entry.x + at * width);
        free_length[i] = free_length[i - 1] + sqrt(1 + fall * fall) * (is_free ? 1 : 1e-3);
        before = z;
    }
    for (int k = 0, i = 1; k < added; k++) {
        double wanted = (k + 0.5) / added * free_length[SAMPLES];
        while (i < SAMPLES && free_length[i] < wanted) i++;
        double past = (free_length[i] - wanted) / (free_length[i] - free_length[i - 1]);
        insert_vertex(population, clipped((i - past) / SAMPLES, 0, 1));
    }
}

/* It takes the vertex that lies furthest below the line so far, again and again. */
void around_polyline(const Space *space, const Polyline *line, int most, Population *population) {
    int last = line->count - 1;
    double width = line->x[last] - line->x[0], rise = line->z[last] - line->z[0];
    Trial *trial = &population->best;
    population->shape = (Shape){space, 0};
    trial->numbers[ENTRY] = place_of(space, line->x[0], line->z[0]);
    trial->numbers[EXIT] = place_of(space, line->x[last], line->z[last]);
    for (int round = 0; round < most; round++) {
        double furthest = LEAST_BEND, fraction = 0, sag = 0;
        for (int i = 1; i < last; i++) {
            double at = (line->x[i] - line->x[0]) / width,
                   own = (line->z[0] + at * rise - line->z[i]) / width;
            double off = own - sag_at(population->shape, trial, at);
            if (!(off > furthest && at > 3 * CLOSEST && at < 1 - 3 * CLOSEST)) continue;
            furthest = off;
            fraction = at;
            sag = own;
        }
        insert_vertex(population, fraction);
        for (int i = 0; i < population->shape.inner; i++)
            if (fractions_of(trial)[i] == fraction) sags_of(population->shape, trial)[i] = sag;
    }
    if (population->shape.inner < most)
        insert_vertex(population, 0.5); /* even a straight line needs one */
}
