# The list of engines, in the order in which they are offered a point, with every number that tunes
# their share of the work. account.pxi has the rule that these numbers go into.
#
# To add an engine, write a subclass of `Engine` and give it a line here.

from libc.math cimport fabs, sqrt
from libc.stdlib cimport llabs
from libc.string cimport memcmp, memcpy

from gomory._kernel.base cimport (
    FIXED_CHARGE, PARTS, Allowance, approximate, ceil_div, clear_numbers, compare_products,
    copy_numbers, floor_div, is_finite, is_handle, limit_or_none, machine_value, mod, moved,
    note_use, store_list, sub, take_chars, take_int64s, to_list, to_python, write_words,
)
from gomory._kernel.lp cimport (
    BOUNDS, COSTS, ENTRIES, ExactTableau, Incumbent, KnownOptimum, Point, Ratio, changes_since,
    compare_ratio, dual_simplex, objective_at, row_activity, set_ratio, side_broken,
)
from gomory._kernel.proof cimport raised

from fractions import Fraction
from math import lcm

from gomory._kernel.branch_cut import BranchCutEngine
from gomory._kernel.fixed_charge import FixedChargeEngine
from gomory._kernel.groups import ConeSearch, RegionEngine, ResidueSearch, TableEngine
from gomory._kernel.relaxation import RelaxationEngine, Unboundedness
from gomory._kernel.search import DenseEngine, LightEngine
from gomory._kernel.tree import TreeEngine

include "crossed_bounds.pxi"
include "reuse.pxi"
include "home.pxi"
include "shift.pxi"
include "diagram.pxi"
include "diagram_engine.pxi"
include "parts.pxi"

TREE = dict(
    # A young tree costs more than a search. Most that will pay have begun to after 200 searches'
    # worth, and the larger ones need a share of a long sweep. A useless one adds about a tenth.
    advance_share=0.1, most_advance=200, patient_share=0.03, recovery=0.02,
    patience=3,  # It takes more light searches' worth to pay than full ones.
    longest=100,  # Such a point needs a search's cuts or lattice.
    second_opinion=7, spacing=1,  # The first search also set itself up, so it is no fair sample.
    sorting=800,
)
LISTS = dict(
    first=20_000, recovery=1 / 16, advance_share=INFINITY, most_advance=4,
    longest=3,  # A point that is long in the lists is long in the searches too.
)
SEARCH = dict(is_complete=True)
BRANCH_AND_CUT = dict(SEARCH, sorting=100_000)

ENGINES = (
    Entry(CrossedBounds, EVERY, 0, is_free=True),
    Entry(Home, EVERY, REUSE, is_free=True),
    # Most programs have no small diagram, so it may waste only a few parts in a hundred.
    Entry(
        DiagramEngine, EVERY, DIAGRAM,
        advance_share=0.1, most_advance=100, patient_share=0.01, longest=1000,
    ),
    # Few settings of the whole columns serve all the points of most mixed programs.
    Entry(TreeEngine, MIXED | LARGE_MIXED, SHARED_TREE, **TREE),
    Entry(RegionEngine, PURE, REGIONS, is_free=True, sorting=2000),
    Entry(TableEngine, PURE, TABLES, is_free=True),
    Entry(Shift, PURE | MIXED, SHIFT, is_free=True),
    # Its kept bases prove all that an earlier answer could.
    Entry(RelaxationEngine, WARM_LINEAR, RELAXATION, is_free=True),
    Entry(Reuse, EVERY, REUSE, is_free=True),
    Entry(ConeSearch, PURE, CONE_SEARCH, **LISTS),
    Entry(ResidueSearch, PURE, RESIDUE_SEARCH, **LISTS),
    # In a pure program it waits, as the lists may soon leave few points to be searched.
    Entry(TreeEngine, PURE | LARGE_PURE, SHARED_TREE, **TREE, wait=500),
    Entry(
        FixedChargeEngine, MIXED | LARGE_MIXED, FIXED_CHARGE,
        first=3e6, recovery=0.1, advance_share=INFINITY, most_advance=4, longest=50,
        second_opinion=30, spacing=30,
    ),
    Entry(
        LightEngine, EVERY, LIGHT_SEARCH,
        first=100_000, recovery=0.1, advance_share=INFINITY, most_advance=4, longest=50,
        hardest=4e6,  # Where points take this long, lattices save more than it does.
        second_opinion=30, spacing=30,  # It is ten times as quick, so samples are dear.
    ),
    # Branch and cut goes on from its solve, unless that starts warm.
    Entry(
        RelaxationEngine, LARGE, RELAXATION,
        first=20e6, recovery=0.002, advance_share=INFINITY, most_advance=2, longest=1,
        is_incidental=True,
    ),
    Entry(Unboundedness, EVERY, 0, is_free=True),
    # The light search needs no region, and the dense search starts from one.
    Entry(RegionEngine, MIXED, REGIONS, is_free=True, sorting=2000),
    Entry(Parts, EVERY, PARTS, **SEARCH, first_turn=INFINITY),
    # The dense search is quicker over few nodes, and has the lattices. So it has a tenth of a
    # second to itself on a pure program, and then about half of the work.
    Entry(DenseEngine, FULL | SPARSE_ROWS, 0, **SEARCH, first_turn=150e6, first=150e6, recovery=1),
    Entry(BranchCutEngine, SPARSE_ROWS, SPARSE, **BRANCH_AND_CUT, first_turn=225e6, recovery=2),
    Entry(DenseEngine, THIN, 0, **SEARCH, first_turn=0.5e6, recovery=2),
    Entry(BranchCutEngine, THIN, SPARSE, **BRANCH_AND_CUT, first_turn=20e6, recovery=1),
    # Continuous columns usually need cuts, so branch and cut soon gets most of the work.
    Entry(DenseEngine, MIXED, 0, **SEARCH, first_turn=2e6, first=2e6, recovery=0.18),
    Entry(BranchCutEngine, MIXED, SPARSE, **BRANCH_AND_CUT, first_turn=5e6, recovery=12),
    # A large program has the dense search only if branch and cut gives up.
    Entry(BranchCutEngine, LARGE, SPARSE, **BRANCH_AND_CUT, first_turn=INFINITY),
    Entry(DenseEngine, LARGE, 0, **SEARCH),
)
