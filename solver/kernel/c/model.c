#include "model.h"

#include <math.h>

#include "message.h"

enum { MOST_STRIPS = 1000000, MOST_LOADS = 4000, MOST_GRID = 1024 };

static float take_size(const char *what) { return (float)take_between(0, 1e12, what); }

static void read_lines(Model *model) {
    model->nodes = take_numbers(model->strips + 1);
    for (int strip = 0; strip < model->strips; strip++)
        if (model->nodes[strip + 1] <= model->nodes[strip]) refuse("the nodes are not in order");
    for (int line = 0; line < model->line_count; line++) {
        model->lines[line].left = take_numbers(model->strips);
        model->lines[line].right = take_numbers(model->strips);
    }
}

static int take_water(const Model *model) {
    return take_whole(NO_WATER, model->line_count - 1, "a water line");
}

static void read_stratum(const Model *model, Stratum *stratum) {
    stratum->soil = take_whole(0, MOST_LINES, "a soil");
    stratum->water = take_water(model);
    stratum->source = (PressureSource)take_whole(CONSTANT, GRID, "a source of pore pressure");
    stratum->pressure = (float)take_number();
    stratum->impenetrable = take_flag();
    stratum->unit_weight = take_size("a unit weight");
    stratum->saturated_gain = take_size("a saturated unit weight");
    stratum->cohesion = take_size("a cohesion");
    stratum->tan_friction = take_size("a friction angle");
    stratum->cohesion_gradient = (float)take_number();
    stratum->datum_is_ground = take_flag();
    stratum->datum = take_number();
    stratum->across_cohesion = take_size("a cohesion");
    stratum->across_tan_friction = take_size("a friction angle");
    stratum->bedding_sine = (float)take_between(-1, 1, "the bedding");
    stratum->bedding_cosine = (float)take_between(-1, 1, "the bedding");
    stratum->suction_tan_friction = take_size("a suction");
    stratum->suction_limit = take_size("a suction");
    stratum->root_cohesion = take_size("the roots");
    stratum->root_depth = take_size("the roots");
    stratum->is_plain = stratum->cohesion_gradient == 0 && stratum->suction_limit == 0 &&
                        stratum->root_cohesion == 0 &&
                        stratum->across_cohesion == stratum->cohesion &&
                        stratum->across_tan_friction == stratum->tan_friction;
    bool needs_line = stratum->source == PIEZOMETRIC || stratum->source == PHREATIC;
    if ((needs_line || stratum->saturated_gain > 0) && stratum->water == NO_WATER)
        refuse("a stratum lacks its water line");
}

static void read_loads(Model *model) {
    model->surcharge_count = take_whole(0, MOST_LOADS, "the number of surcharges");
    model->surcharges = allocate(model->surcharge_count, sizeof(Surcharge));
    for (int i = 0; i < model->surcharge_count; i++) {
        const double *given = take_numbers(4);
        if (given[1] <= given[0]) refuse("a surcharge has no width");
        model->surcharges[i] = (Surcharge){given[0], given[1], given[2], given[3]};
    }
    model->line_load_count = take_whole(0, MOST_LOADS, "the number of line loads");
    model->line_loads = allocate(model->line_load_count, sizeof(LineLoad));
    for (int i = 0; i < model->line_load_count; i++) {
        const double *given = take_numbers(4);
        model->line_loads[i] = (LineLoad){given[0], given[1], given[2], given[3]};
    }
}

static void read_members(Model *model) {
    model->member_count = take_whole(0, MOST_LOADS, "the number of supports");
    model->members = allocate(model->member_count, sizeof(Member));
    for (int i = 0; i < model->member_count; i++) {
        Member *member = &model->members[i];
        member->start_x = take_number();
        member->start_z = take_number();
        member->end_x = take_number();
        member->end_z = take_number();
        member->action = (Action)take_whole(PULL, SHEAR, "the action of a support");
        member->passive = take_flag();
        member->has_head = take_flag();
        member->head = take_size("the head of a support");
        member->bond = take_size("the bond of a support");
        member->force = take_numbers(CAPACITIES);
        model->has_passive |= member->passive;
    }
}

static void read_grid(Model *model) {
    PressureGrid *grid = &model->grid;
    grid->columns = take_whole(0, MOST_GRID, "the width of the grid");
    grid->rows = take_whole(0, MOST_GRID, "the height of the grid");
    grid->depths = take_numbers(grid->columns);
    grid->pressures = take_numbers(grid->columns * grid->rows);
    for (int i = 0; i < model->stratum_count; i++)
        if (model->strata[i].source == GRID && (grid->columns < 2 || grid->rows < 2))
            refuse("a stratum lacks its grid of pressures");
}

void read_model(Model *model) {
    *model = (Model){0};
    model->strips = take_whole(1, MOST_STRIPS, "the number of strips");
    model->line_count = take_whole(2, MOST_LINES, "the number of lines");
    model->stratum_count = take_whole(1, model->line_count - 1, "the number of strata");
    model->water = take_water(model);
    model->has_floor = take_flag();
    model->water_weight = take_size("the unit weight of water");
    model->kh = take_size("kh");
    model->kv = (float)take_between(-1, 1, "kv");
    model->crack_depth = take_size("the depth of the crack");
    model->crack_fill = (float)take_between(0, 1, "the water in the crack");
    model->metre = take_between(0.1, 100, "the unit of length");
    model->tiny = take_between(0, 1, "the rounding");
    read_lines(model);
    for (int i = 0; i < model->stratum_count; i++) {
        model->strata[i].top = i ? FLOOR + i : GROUND;
        read_stratum(model, &model->strata[i]);
    }
    read_loads(model);
    read_members(model);
    read_grid(model);
    for (int strip = 0; model->water != NO_WATER && strip < model->strips; strip++)
        model->has_pond |= is_above(model, model->lines[model->water], model->lines[GROUND], strip);
}

double typical_strength(const Stratum *stratum, double stress) {
    if (stratum->impenetrable) return INFINITY;
    double ru = stratum->source == RU ? stratum->pressure : 0;
    return stratum->cohesion + stress * (1 - ru) * stratum->tan_friction;
}
