"""What each letter usually is. A formula's own evidence comes first, and this table settles the rest."""


def _letters(names: str) -> frozenset[str]:
    return frozenset(names.split())


SIZES = _letters("n m N M")
"""They say how far indices run, and do not run themselves."""
INDICES = _letters("i j k l m n")
"""In a subscript or under a factorial sign they are whole numbers."""
COUNTERS = INDICES | SIZES | _letters("d p q r s v mu nu")
"""They may be whole numbers."""
VERTICES = _letters("u v w")
"""With subscripts, they may be the indices of a face, as in {v_0⋯v_r}g."""
COEFFICIENTS = _letters("a b c")
"""They are numbers, even next to a list of nodes."""
VARIABLES = ("x", "t", "z", "s", "u", "w", "y", "v")
"""What a function is a function of, the most likely first."""
FURTHER_VARIABLES = ("theta", "vartheta", "phi", "varphi", "tau", "xi", "r")
COORDINATES = ("x", "y", "z", "t", "s", "u", "v", "w")
"""The same, in the order in which they stand as arguments."""
FUNCTIONS = _letters("f g h F G H")
"""They are functions, unless they stand alone somewhere."""
POSSIBLE_FUNCTIONS = FUNCTIONS | _letters("p q u v w y P Q phi varphi psi omega ell")
DISTRIBUTIONS = _letters("Phi Psi Theta")
"""They are seldom factors."""
SPLINES = _letters("B N M")
"""With subscripts and an argument, they are bases that authors index in different ways."""
KNOTS = frozenset(VARIABLES) | _letters("tau xi")
OPERATORS = _letters("Delta nabla")
POSSIBLE_OPERATORS = OPERATORS | _letters("delta mu E D")
STEP = "h"
"""That of a difference operator."""
SMALL_ERRORS = ("epsilon", "varepsilon", "delta")
IDENTITY = "I"
"""Beside operators or matrices."""
ANGLES = _letters("theta vartheta")
MEAN_VALUES = ANGLES | _letters("xi eta zeta")
"""In the argument of a remainder, they stand for some unknown point."""
OTHER_MEAN_VALUES = _letters("c mu nu rho gamma")
PERMUTATIONS = _letters("sigma pi tau")
"""As functions in a subscript."""
SIMPLICES = _letters("S T Sigma Delta tau sigma Omega Scal Tcal")
"""As the domain of an integral."""
CONTOURS = _letters("C Gamma gamma Ccal ∂")
INDICATORS = _letters("chi 1 Ibb")
"""With an interval for their subscript."""
INTERPOLANTS = tuple("p q r P Q L H N I Pi".split())
DATA = ("f", "u", "y", "g", "F", "v", "phi", "varphi")
"""What is interpolated, the most likely first."""
POLYNOMIAL_SPACES = _letters("P Pbb Pcal Pbold Pi")
GENERIC = frozenset(VARIABLES) | _letters("f g a b x_ t_ z_ y_ u_")
"""Letters, with an underscore for a subscript, that stand for any function, point or node unless something says not."""
UNIT_VECTORS = _letters("e ebold evec")
"""With a number for their subscript, and right after a matrix."""
