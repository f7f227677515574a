/* A base that crosses a contact is not split. It takes each soil's strength in proportion. */
#include "slices.h"

#include "point_loads.h"

/* A slice that is being worked out. */
typedef struct {
    const Space *space;
    const Edge *head, *toe;
    Slice *slice;
    Lanes height; /* of the ground above the base */
    Lanes stress; /* the weight of the soil, for each unit of width */
} Base;

/* How a line lies over a base. */
typedef struct {
    Lanes share;  /* of the base that is under it */
    Lanes height; /* its mean height above the base, counting 0 where it is below */
} Cover;

static inline Cover cover_of(Lanes at_head, Lanes at_toe) {
    Lanes above = positive_part(at_head) + positive_part(at_toe);
    Lanes share = above / (absolute(at_head) + absolute(at_toe) + 1e-20f);
    return (Cover){share, share * above * 0.5f};
}

/* The hair gives a base that lies on a boundary the material above it. */
static inline Cover under_line(const Base *base, int line) {
    float hair = base->space->hair;
    return cover_of(base->head->level[line] - base->head->z - hair,
                    base->toe->level[line] - base->toe->z - hair);
}

static Lanes grid_pressure(const Base *base) {
    const Space *space = base->space;
    const Model *model = space->model;
    const PressureGrid *grid = &model->grid;
    double columns_per_x = (grid->columns - 1) / (model->nodes[model->strips] - model->nodes[0]);
    Lanes pressure = {0};
    for (int lane = 0; lane < LANES; lane++) {
        double x = section_x(space, base->slice->middle[lane]) - model->nodes[0];
        double across = clipped(x * columns_per_x, 0, grid->columns - 1.001);
        for (int column = (int)across; column <= (int)across + 1; column++) {
            double down = sqrt(base->height[lane] / grid->depths[column]) * (grid->rows - 1);
            down = clipped(down, 0, grid->rows - 1.001);
            const double *above = &grid->pressures[column * grid->rows + (int)down];
            double value = above[0] + (down - (int)down) * (above[1] - above[0]);
            pressure[lane] += (float)(value * (1 - fabs(across - column)));
        }
    }
    return pressure;
}

/* Of water that stands to a line, for each unit of head. */
static inline Lanes pressure_gradient(const Base *base, const Stratum *stratum) {
    Lanes gradient = all(base->space->model->water_weight);
    if (stratum->source == PIEZOMETRIC) return gradient;
    Lanes rise = base->toe->level[stratum->water] - base->head->level[stratum->water];
    Lanes run = base->slice->width;
    return gradient * run * run / (run * run + rise * rise + 1e-20f);
}

/* It is negative for suction. */
static inline Lanes pore_pressure(const Base *base, const Stratum *stratum) {
    if (stratum->source == CONSTANT) return all(stratum->pressure);
    if (stratum->source == RU) return stratum->pressure * base->stress;
    if (stratum->source == GRID) return grid_pressure(base);
    Lanes at_head = base->head->level[stratum->water] - base->head->z;
    Lanes at_toe = base->toe->level[stratum->water] - base->toe->z;
    Lanes mean = (at_head + at_toe) * 0.5f, wet = cover_of(at_head, at_toe).height;
    return pressure_gradient(base, stratum) * where(wet > 0, wet, mean);
}

/* What bedding, a gradient, suction and roots make of a soil's strength. */
static void vary_strength(const Base *base, const Stratum *stratum, Lanes pressure, Lanes *cohesion,
                          Lanes *tan_friction) {
    const Slice *slice = base->slice;
    float sine = (float)base->space->direction * stratum->bedding_sine;
    Lanes across = slice->tan_base * stratum->bedding_cosine + sine;
    Lanes share = across * across / (1 + slice->tan_base * slice->tan_base);
    *cohesion += (stratum->across_cohesion - stratum->cohesion) * share;
    *tan_friction += (stratum->across_tan_friction - stratum->tan_friction) * share;
    Lanes below = (float)(stratum->datum - base->space->origin_z) - slice->base_level;
    below = stratum->datum_is_ground ? base->height : positive_part(below);
    *cohesion = positive_part(*cohesion + stratum->cohesion_gradient * below);
    *cohesion += clip(-pressure, all(0), all(stratum->suction_limit)) * stratum->suction_tan_friction;
    Cover deep = cover_of(base->head->level[GROUND] - base->head->z - stratum->root_depth,
                          base->toe->level[GROUND] - base->toe->z - stratum->root_depth);
    *cohesion += stratum->root_cohesion * (1 - deep.share);
}

/* Every boundary adds its change of unit weight to all the ground between it and the base.
 * Returns the moment of the weight about the base, for each unit of width. */
static inline Lanes weigh(Base *base, const Cover *covers) {
    const Model *model = base->space->model;
    Lanes moment = {0};
    float above = 0;
    base->stress = all(0);
    for (int i = 0; i < model->stratum_count; i++) {
        const Stratum *stratum = &model->strata[i];
        Lanes added = (stratum->unit_weight - above) * covers[i].height;
        base->stress += added;
        moment += added * covers[i].height;
        above = stratum->unit_weight;
        if (stratum->saturated_gain > 0) {
            Lanes wet = under_line(base, stratum->water).height;
            Lanes top = minimum(covers[i].height, wet), bottom = minimum(covers[i + 1].height, wet);
            base->stress += stratum->saturated_gain * (top - bottom);
            moment += stratum->saturated_gain * (top * top - bottom * bottom);
        }
    }
    return moment * 0.5f;
}

static void add_pond(const Base *base) {
    const Model *model = base->space->model;
    const Lanes *head = base->head->level, *toe = base->toe->level;
    Cover pond = cover_of(head[model->water] - head[GROUND], toe[model->water] - toe[GROUND]);
    Lanes pressure = model->water_weight * pond.height;
    Lanes forward = only(base->slice->width > 0, pressure * (toe[GROUND] - head[GROUND]));
    base->slice->loads.vertical += pressure * base->slice->width;
    base->slice->loads.horizontal += forward;
    base->slice->loads.moment -= forward * base->height;
}

/* Pressure is capped at the total vertical stress. Returns the share of the base in rock. */
static inline Lanes set_strength(const Base *base, const Cover *covers, Lanes overburden) {
    const Model *model = base->space->model;
    Lanes intercept = {0}, friction = {0}, pressure = {0}, in_rock = {0};
    for (int i = 0; i < model->stratum_count; i++) {
        const Stratum *stratum = &model->strata[i];
        Lanes share = covers[i].share - covers[i + 1].share;
        bool is_as_above = i > 0 && stratum->source == stratum[-1].source &&
                           stratum->water == stratum[-1].water &&
                           stratum->pressure == stratum[-1].pressure;
        if (!is_as_above) pressure = pore_pressure(base, stratum);
        Lanes cohesion = all(stratum->cohesion), tan_friction = all(stratum->tan_friction);
        if (!stratum->is_plain) vary_strength(base, stratum, pressure, &cohesion, &tan_friction);
        if (stratum->impenetrable) in_rock += share;
        intercept += share * (cohesion - clip(pressure, all(0), overburden) * tan_friction);
        friction += share * tan_friction;
    }
    base->slice->intercept = intercept;
    base->slice->tan_friction = only(base->slice->width > 0, friction);
    return in_rock;
}

static inline void make_slice(const Space *space, const Edge *head, Slice *slice, Slices *slices) {
    const Model *model = space->model;
    const Edge *toe = head + 1;
    Lanes run = toe->x - head->x, fall = head->z - toe->z;
    /* A sliver's base angle is rounding. */
    Mask is_real = (run > 0) & (run + absolute(fall) > 16 * space->hair);
    slice->width = only(is_real, run);
    slice->tan_base = only(is_real, fall / run);
    slice->middle = (head->x + toe->x) * 0.5f;
    slice->base_level = (head->z + toe->z) * 0.5f;

    Base base = {.space = space, .head = head, .toe = toe, .slice = slice};
    base.height = positive_part((head->level[GROUND] + toe->level[GROUND]) * 0.5f - slice->base_level);
    Cover covers[MOST_LINES];
    covers[0] = (Cover){all(1), base.height};
    for (int i = 1; i < model->stratum_count; i++) covers[i] = under_line(&base, model->strata[i].top);
    covers[model->stratum_count] = (Cover){all(0), all(0)};
    Lanes weight_moment = weigh(&base, covers) * slice->width;
    Lanes weight = base.stress * slice->width, overburden = base.stress;
    slice->loads = (Forces){weight, model->kh * weight, -model->kh * weight_moment};
    if (model->has_pond) add_pond(&base);
    if (model->surcharge_count) add_surcharges(space, head, slice);
    if (model->has_pond || model->surcharge_count)
        overburden = slice->loads.vertical / (slice->width + 1e-20f);
    slice->loads.vertical += model->kv * weight;
    slices->is_impenetrable |= (set_strength(&base, covers, overburden) > 0) & is_real;
    slices->weight += weight;
    slices->centre_of_mass += weight * slice->middle;
    slices->area += base.height * slice->width;
}

/* The pivot is the circle's centre, or else a point one chord's length out from its middle. */
static void measure(const Edges *edges, Slices *slices) {
    const Edge *head = edges->at, *toe = &edges->at[edges->count - 1];
    Lanes fall = head->z - toe->z;
    slices->head_x = head->x;
    slices->width = toe->x - head->x;
    slices->gradient = fall / slices->width;
    slices->has_centre = edges->has_centre;
    slices->pivot_x = edges->has_centre ? edges->centre_x : (head->x + toe->x) / 2 + fall;
    slices->pivot_z = edges->has_centre ? edges->centre_z : (head->z + toe->z) / 2 + slices->width;
}

void slice_surfaces(const Space *space, const Edges *edges, Slices *slices) {
    slices->count = edges->count - 1;
    slices->has_passive = space->model->has_passive;
    slices->weight = slices->area = slices->centre_of_mass = all(0);
    slices->is_impenetrable = (Mask){0};
    measure(edges, slices);
    for (int i = 0; i < slices->count; i++) make_slice(space, &edges->at[i], &slices->at[i], slices);
    slices->centre_of_mass /= slices->weight;
    add_point_loads(space, edges, slices);
    for (Slice *slice = slices->at; slice < slices->at + slices->count; slice++) {
        Lanes strength = slice->loads.vertical * slice->tan_friction + slice->width * slice->intercept;
        slice->drive = slice->loads.vertical * slice->tan_base + slice->loads.horizontal;
        slice->resistance = strength * (1 + slice->tan_base * slice->tan_base);
        slice->friction_slope = slice->tan_base * slice->tan_friction;
    }
}
