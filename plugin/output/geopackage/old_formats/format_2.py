"""The columns that release 0.2.0 wrote. Its files do not list them, and this list never changes."""

from __future__ import annotations

_NAMES = {
    "sections": (
        "section_id name route chainage_m fos fos_left fos_right status notes obliquity_deg "
        "road_width_m section_file strata_source strata_distance_m water_source "
        "water_distance_m turn_deg status_code start_x_m end_x_m"
    ),
    "slips": (
        "section_id side load_case method fos threat depth_m length_m area_m2 entry_x_m "
        "exit_x_m obliquity_deg notes shape turn_deg section_file search start_x_m end_x_m "
        "mechanism"
    ),
    "road": (
        "section_id route from_m to_m fos fos_left fos_right status strata_source "
        "strata_distance_m water_source water_distance_m status_code"
    ),
    "hotspots": (
        "rank route side from_m to_m length_m fos threat section_id required load_case pf beta"
    ),
    "slopes": (
        "rank route side kind chainage height_m angle_deg mechanism fos reason notes fos_local "
        "fos_shallow fos_deep required load_case shortfall road_share ground confidence extent "
        "priority threat depth_m area_m2 pf beta from_m to_m length_m x y longitude latitude "
        "toe_x toe_y crest_x crest_y also section_id local_id shallow_id deep_id refined "
        "inspected comment rain_hours rain_mm return_years"
    ),
    "mechanisms": (
        "section_id side mechanism fos threat depth_m length_m area_m2 entry_x_m exit_x_m "
        "obliquity_deg notes road_share ground method shape turn_deg start_x_m end_x_m "
        "section_file search analysis part"
    ),
    "notes": ("section_id side code severity text load_case mechanism"),
    "run": (
        "product format_version plugin_version algorithm created inputs settings assumptions "
        "warnings transformations contents fingerprint"
    ),
    "case_results": (
        "section_id side status route chainage_m fos load_case required margin governs notes "
        "status_code"
    ),
    "water_rise": (
        "section_id side status route chainage_m fos failure_status failure_rise_m "
        "failure_depth_m failure_level_m target_status target_rise_m target_depth_m "
        "target_level_m notes status_code failure_status_code target_status_code"
    ),
    "earthquake": (
        "section_id side status route chainage_m fos yield_g displacement_cm "
        "displacement_low_cm displacement_high_cm notes status_code"
    ),
    "reliability": (
        "section_id side status route chainage_m fos pf beta pf_low pf_high taylor_pf "
        "taylor_beta lognormal_pf lognormal_beta surfaces main_kind main_input main_share notes"
        " status_code"
    ),
    "back_analysis": (
        "section_id side status route chainage_m fos soil friction_deg cohesion_kpa needed_kpa "
        "pairs notes status_code"
    ),
    "remedies": (
        "section_id side status route chainage_m fos remedy works load_case unit per_metre "
        "quantity fos_after simplest section_file notes status_code measure"
    ),
    "hand_checks": (
        "section_id side status route chainage_m fos hand_check hand_fos ratio lowest notes "
        "status_code"
    ),
    "critical_rain": (
        "section_id side status route chainage_m fos rain_hours rain_mm return_years governs "
        "notes status_code"
    ),
    "hotspot_remedies": (
        "rank side status route from_m to_m fos section_id remedy works unit per_metre quantity"
        " treated_m simplest status_code measure"
    ),
    "kept_rows": ("from_table created section_id route side chainage_m from_m to_m fos"),
    "refinements": (
        "name alternative fos section_id route side chainage_m slope status notes changed saved"
        " section_file definition place status_code"
    ),
    "inspections": ("inspected comment section_id route side chainage_m slope place"),
    "area_blocks": ("section_id first_column first_row cells"),
}
COLUMNS = {table: tuple(names.split()) for table, names in _NAMES.items()}
