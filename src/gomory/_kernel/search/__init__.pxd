cimport cython

from gomory._kernel.base cimport Budget, Mechanisms, Owner, num
from gomory._kernel.lp cimport Domain, ExactTableau, FloatTableau, Pseudocosts

include "branching.pxd"
