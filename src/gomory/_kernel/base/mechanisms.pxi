# The accelerations by name, and a record of which have been at work. See mechanisms.pxd.

MECHANISMS = {
    "critical regions": REGIONS,
    "tables": TABLES,
    "residue search": RESIDUE_SEARCH,
    "cone search": CONE_SEARCH,
    "guide": GUIDE,
    "propagation": PROPAGATION,
    "fixing": FIXING,
    "heuristics": HEURISTICS,
    "cuts": CUTS,
    "lattice": LATTICE,
    "targets": TARGETS,
    "reuse": REUSE,
    "sharing": SHARING,
    "shared tree": SHARED_TREE,
    "branch and cut": SPARSE,
    "big M": BIG_M,
    "fixed columns": FIXED_COLUMNS,
    "redundant rows": REDUNDANT_ROWS,
    "rounding cuts": ROUNDING_CUTS,
    "flow covers": FLOW_COVERS,
    "covers": COVERS,
    "path cuts": PATH_CUTS,
    "light search": LIGHT_SEARCH,
    "shift": SHIFT,
    "relaxation": RELAXATION,
    "decision diagram": DIAGRAM,
    "exact cuts": EXACT_CUTS,
    "parts": PARTS,
    "fixed charges": FIXED_CHARGE,
    "tableau": TABLEAU,
    "warm start": WARM_START,
    "renewed cuts": RECIPES,
    "eager": EAGER,
    "all sparse": ALL_SPARSE,
}


def take_used():
    """For tests: the names of those that have done something since the last call."""
    global used_mechanisms
    bits, used_mechanisms = used_mechanisms, 0
    return {name for name, bit in MECHANISMS.items() if bits & bit}


cdef str name_of(Mechanisms mechanism):
    return {bit: name for name, bit in MECHANISMS.items()}[mechanism]
