#include "space.h"

#include "corners.h"
#include "message.h"

/* The lines of a space that is being made. */
typedef struct {
    Space *space;
    Profile lines[MOST_LINES];
} Builder;

static double start_of(const Space *space, Profile line, int strip) {
    return space->direction > 0 ? line.left[strip] : line.right[strip];
}

static double end_of(const Space *space, Profile line, int strip) {
    return space->direction > 0 ? line.right[strip] : line.left[strip];
}

/* `share` is how far into the strip the row lies, in the direction of sliding. */
static void add_row(Builder *builder, int strip, double share) {
    Space *space = builder->space;
    const Model *model = space->model;
    if (space->row_count == MOST_ROWS) refuse("the section has too many vertices");
    Profile nodes = {model->nodes, model->nodes + 1};
    double start = own_x(space, start_of(space, nodes, strip));
    double end = own_x(space, end_of(space, nodes, strip));
    Row *row = &space->rows[space->row_count];
    row->x = share == 1 ? end : start + share * (end - start);
    for (int line = 0; line < model->line_count; line++) {
        double first = start_of(space, builder->lines[line], strip);
        double rise = end_of(space, builder->lines[line], strip) - first;
        double level = first + share * rise - space->origin_z;
        FourLines *entry = &space->tables[line / 4][space->row_count];
        entry->level[line % 4] = (float)level;
        entry->slope[line % 4] = (float)(rise / (end - start));
        if (line == GROUND) row->ground = level;
        if (line == FLOOR) row->floor = level;
    }
    space->row_x[space->row_count++] = (float)row->x;
}

/* Where the soil's thickness passes a limit on depth, so that each row is on one side of it. */
static void add_depth_rows(Builder *builder, int strip) {
    const Space *space = builder->space;
    Profile ground = builder->lines[GROUND], floor = builder->lines[FLOOR];
    double first = start_of(space, ground, strip) - start_of(space, floor, strip);
    double last = end_of(space, ground, strip) - end_of(space, floor, strip);
    double depths[2] = {space->least_depth, space->task->limits.depth.high};
    double done = 0;
    for (int i = 0; i < 2; i++) {
        double depth = depths[last > first ? i : 1 - i];
        if ((first - depth) * (last - depth) >= -1e-9) continue;
        double share = (depth - first) / (last - first);
        if (share > done) add_row(builder, strip, share);
        done = greater(done, share);
    }
}

static bool steps_after(const Builder *builder, int strip, int next) {
    const Space *space = builder->space;
    for (int i = 0; i < space->model->line_count; i++) {
        double gap =
            start_of(space, builder->lines[i], next) - end_of(space, builder->lines[i], strip);
        if (fabs(gap) > 100 * space->model->tiny) return true;
    }
    return false;
}

static void add_barred(Space *space, Span span) {
    Span *last = space->barred_count ? &space->barred[space->barred_count - 1] : NULL;
    if (last && span.low == last->high)
        last->high = span.high;
    else
        space->barred[space->barred_count++] = span;
}

static void add_rows(Builder *builder, int first, int last) {
    Space *space = builder->space;
    const Model *model = space->model;
    int count = last - first, step = space->direction > 0 ? 1 : -1;
    int strip = step > 0 ? first : last - 1;
    for (int i = 0; i < count; i++, strip += step) {
        add_row(builder, strip, 0);
        if (space->has_floor) add_depth_rows(builder, strip);
        bool steps = i + 1 < count && steps_after(builder, strip, strip + step);
        if (steps || i + 1 == count) add_row(builder, strip, 1);
        space->has_steps |= steps;
        if (!is_above(model, builder->lines[GROUND], builder->lines[FLOOR], strip))
            add_barred(space,
                       own_span(space, (Span){model->nodes[strip], model->nodes[strip + 1]}));
    }
    space->row_x[space->row_count] = INFINITY; /* so that no look-up runs past the end */
    space->row_x[space->row_count + 1] = INFINITY;
}

static void measure_ground(Space *space) {
    for (int i = 0; i + 1 < space->row_count; i++) {
        Row *row = &space->rows[i];
        double run = row[1].x - row->x, rise = row[1].ground - row->ground;
        double step = sqrt(run * run + rise * rise);
        row[1].along = row->along + step;
        row->x_rate = step > 0 ? run / step : 0;
        row->z_rate = step > 0 ? rise / step : 0;
    }
    space->length = space->rows[space->row_count - 1].along;
}

/* Each bucket has a row that starts safely before it. */
static void fill_buckets(Space *space) {
    const Row *rows = space->rows;
    int last = space->row_count - 2, by_x = 0, by_along = 0;
    double width = rows[last + 1].x - rows[0].x;
    double narrowest = width;
    for (int row = 0; row <= last; row++)
        narrowest = lesser(narrowest, rows[row + 1].x - rows[row].x);
    int fewest = 2 * space->row_count + 32;
    space->buckets =
        (int)clipped(1.2 * width / greater(narrowest, width / 1e6), fewest, 4 * fewest);
    space->buckets_per_x = (float)(space->buckets / width);
    space->buckets_per_along = space->buckets / space->length;
    space->by_x = allocate(space->buckets + 1, sizeof(Bucket));
    space->row_of_along = allocate(space->buckets + 1, sizeof(int));
    double x_step = width / space->buckets, along_step = space->length / space->buckets;
    for (int bucket = 0; bucket <= space->buckets; bucket++) {
        double x = rows[0].x + (bucket - 0.05) * x_step, along = (bucket - 0.05) * along_step;
        while (by_x < last && rows[by_x + 1].x <= x) by_x++;
        while (by_along < last && rows[by_along + 1].along <= along) by_along++;
        space->by_x[bucket] = (Bucket){by_x, space->row_x[by_x + 1]};
        space->is_crowded |= space->row_x[by_x + 2] < x + 1.1 * x_step;
        space->row_of_along[bucket] = by_along;
    }
}

Place place_at(const Space *space, double along) {
    const Row *rows = space->rows;
    int bucket = (int)clipped(along * space->buckets_per_along, 0, space->buckets - 1);
    int row = space->row_of_along[bucket];
    /* The usual single step is taken with no branch, which could not be predicted. */
    row += (row + 2 < space->row_count) & (rows[row + 1].along <= along);
    while (row + 2 < space->row_count && rows[row + 1].along <= along) row++;
    double past = along - rows[row].along;
    return (Place){rows[row].x + past * rows[row].x_rate,
                   rows[row].ground + past * rows[row].z_rate, row};
}

/* At a vertical face it is the end that comes last. */
double along_at(const Space *space, double x) {
    const Row *rows = space->rows;
    if (x < rows[0].x) return 0;
    int bucket = (int)clipped((x - rows[0].x) * space->buckets_per_x, 0, space->buckets - 1);
    int row = space->by_x[bucket].row;
    while (row + 1 < space->row_count && rows[row + 1].x <= x) row++;
    if (rows[row].x_rate == 0) return rows[row].along;
    return rows[row].along + (x - rows[row].x) / rows[row].x_rate;
}

double place_of(const Space *space, double x, double z) {
    double nearest = INFINITY, found = 0;
    for (int i = 0; i + 1 < space->row_count; i++) {
        const Row *row = &space->rows[i];
        double dx = x - row->x, dz = z - row->ground;
        double past = clipped(dx * row->x_rate + dz * row->z_rate, 0, row[1].along - row->along);
        dx -= past * row->x_rate;
        dz -= past * row->z_rate;
        if (dx * dx + dz * dz < nearest) {
            nearest = dx * dx + dz * dz;
            found = row->along + past;
        }
    }
    return found;
}

/* An x range as distances along the ground, taking in a vertical face at either end. */
static Span along_span(const Space *space, Span span) {
    Span own = own_span(space, span);
    return (Span){along_at(space, own.low - space->model->tiny), along_at(space, own.high)};
}

static bool is_within(const Space *space, double x, Span span) {
    double place = section_x(space, x), tiny = 100 * space->model->tiny;
    return place >= span.low - tiny && place <= span.high + tiny;
}

bool allowed(const Space *space, Place entry, Place exit) {
    const Limits *limits = &space->task->limits;
    double run = exit.x - entry.x, rise = exit.z - entry.z, tiny = 100 * space->model->tiny;
    double chord_squared = run * run + rise * rise;
    if (!(run > 200 * space->hair)) return false;
    if (chord_squared < limits->length.low * limits->length.low) return false;
    if (chord_squared > limits->length.high * limits->length.high) return false;
    if (!is_within(space, entry.x, limits->entry) || !is_within(space, exit.x, limits->exit))
        return false;
    for (int i = 0; i < space->barred_count; i++)
        if (space->barred[i].low < exit.x - tiny && space->barred[i].high > entry.x + tiny)
            return false;
    return true;
}

Space *make_space(Task *task, double direction, const Profile *floor, int first, int last) {
    const Model *model = task->model;
    const Limits *limits = &task->limits;
    Space *space = allocate(1, sizeof(Space));
    Builder builder = {.space = space};
    for (int line = 0; line < model->line_count; line++) builder.lines[line] = model->lines[line];
    if (floor) builder.lines[FLOOR] = *floor;
    space->task = task;
    space->model = model;
    space->direction = direction;
    space->origin_x = (model->nodes[first] + model->nodes[last]) / 2;
    space->origin_z = (model->lines[GROUND].left[first] + model->lines[GROUND].right[last - 1]) / 2;
    space->has_floor = floor || model->has_floor;
    space->least_depth = greater(limits->depth.low, model->crack_depth * 1.001);
    space->quads = (model->line_count + 3) / 4;

    int room = (int)lesser((space->has_floor ? 4.0 : 2.0) * (last - first), MOST_ROWS);
    space->rows = allocate(room, sizeof(Row));
    space->row_x = allocate(room + 2, sizeof(float));
    for (int quad = 0; quad < space->quads; quad++)
        space->tables[quad] = allocate(room, sizeof(FourLines));
    space->barred = allocate(room + limits->avoid_count, sizeof(Span));
    add_rows(&builder, first, last);
    for (int i = 0; i < limits->avoid_count; i++)
        add_barred(space, own_span(space, (Span){limits->avoid[2 * i], limits->avoid[2 * i + 1]}));
    measure_ground(space);
    if (!(space->length > 1e-6)) refuse("the section has no length");
    fill_buckets(space);
    space->hair = (float)(5e-7 * space->length);
    space->entry = along_span(space, limits->entry);
    space->exit = along_span(space, limits->exit);
    find_corners(space);
    return space;
}
