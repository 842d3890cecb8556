"""Every limit on input, with its reason. Past one, a `LimitError` or `FileError` comes at once."""

# Levels and degrees

#: Models, F_ℓ modulo a prime, and the primes in the degree of an isogeny. A model costs about ℓ⁵.
MAX_LEVEL = 1000
#: F_ℓ over Z has about 9ℓ³·log ℓ bits, and building it takes several times that.
MAX_CLASSICAL_LEVEL = 293
#: F_N at a level that is not prime takes about N²·ψ(N) operations modulo a prime, …
MAX_COMPOSITE_LEVEL = 300
#: … and over Z it needs about ψ(N) primes.
MAX_COMPOSITE_LEVEL_OVER_Z = 100
#: The canonical polynomial over Z costs about ℓ⁴. Kohel's tables end here.
MAX_CANONICAL_LEVEL = 293
#: The expanded equations of X₁(ℓ) cost about ℓ¹⁰ to compute.
MAX_EXPANDED_LEVEL = 127
#: X₀(N) and its Atkin–Lehner quotients, up to this level, whose forms cost about N³, …
MAX_QUOTIENT_LEVEL = 1200
#: … and up to this genus, which is that of X₀(499). The ideal has about g²/2 quadrics, and costs about g⁸.
MAX_QUOTIENT_GENUS = 41
#: The plane equation of X₁(N) costs about N⁹ to compute.
MAX_X1_LEVEL = 110
#: A subgroup of GL₂(Z/N) needs a table of N² rows, …
MAX_SUBGROUP_LEVEL = 1000
#: … and one of its cosets, which each point count runs through some 4√q times.
MAX_SUBGROUP_INDEX = 10**5
#: The model of X_H sums over about N⁴ pairs of torsion points, …
MAX_MODEL_LEVEL = 128
#: … and its canonical ideal has about g²/2 quadrics.
MAX_MODEL_GENUS = 24
#: X_ns⁺(ℓ) and the group of level 25 and index 625, which are open cases of the ℓ-adic images, go further.
MAX_SPECIAL_GENUS = 36
#: Points of a curve over F_q are counted from about √q class numbers, each in about √q steps.
MAX_COUNTED_FIELD = 10**7
#: Past that, a power of p needs the Hecke operator at p, which is a sum of about p·log p matrices, …
MAX_HECKE_PRIME = 10**4
#: … and dense matrices whose size is a sixth of the index of the group, …
MAX_HECKE_INDEX = 10**4
#: … modulo one prime for each 37 digits of q.
MAX_COUNTED_POWER = 10**1000
#: Terms of a curve's q-expansions. Their size grows with the square of this.
MAX_SERIES_TERMS = 10**5
#: The degree of a number field, whose polynomial must be factored.
MAX_FIELD_DEGREE = 1000
#: The height of a search for rational points. A sieve costs its square, and a lattice search at most the height.
MAX_HEIGHT = 10**7
#: Points over F_q are listed from q equations in one variable.
MAX_LISTED_FIELD = 10**5
#: Bits of a multiple of a point over Q or a number field, which grow with the square of the multiple.
MAX_POINT_BITS = 2**26
#: The degree of a point's field. Its coordinates have about the cube of that in digits.
MAX_POINT_DEGREE = 64
#: The same for one of the orbits above a j, and for all the preimages of a point, which need no search for roots.
MAX_ORBIT_DEGREE = 128
#: The height of a search for points of degree 2 or 3, over its default. It costs at least the cube of that.
MAX_SEARCH_FACTOR = 10
#: The trace needs about 2√ℓ class numbers, each in about √ℓ steps.
MAX_TRACE_DEGREE = 10**10
#: Loops at each vertex need about 2√ℓ class polynomials, of degree about √ℓ.
MAX_LOOP_DEGREE = 50_000
#: Vélu's method adds about ℓ²/2 points at each vertex, …
MAX_VELU_DEGREE = 1000
#: … in a field of at most this degree over F_p.
MAX_VELU_EXTENSION = 256
#: The quaternion method holds the inverses and square roots modulo ℓ, and a row, in 16ℓ bytes, …
MAX_QUATERNION_DEGREE = 10**7
#: … and its 64-bit words must hold a few times (ℓ + 3)²·p.
MAX_NEIGHBOR_SIZE = 2**60
#: With a level structure, the lattices have rank 4, and the words must hold 32 times ℓ²·p.
MAX_LEVEL_NEIGHBOR_SIZE = 2**56
#: The degree over F_p of the field in which a vertex's level structure is written out.
MAX_TORSION_DEGREE = 128
#: |D| for optimal embeddings. A lattice's test multiplies it by numbers of up to 24 bits.
MAX_EMBEDDED_DISCRIMINANT = 2**32
#: Terms of a theta series, which counts about 20·terms²/p vectors.
MAX_THETA_TERMS = 10**4
#: Edges at a vertex, so that every entry of a graph or Brandt matrix is exact even as a double.
MAX_ROW_SUM = 2**52
#: |D| for a class polynomial over Z, whose size is about |D| bits times a few logarithms.
MAX_CLASS_POLYNOMIAL_DISCRIMINANT = 10**7
#: |D| for a class number, which takes about 2√|D| terms of a series.
MAX_CLASS_NUMBER_DISCRIMINANT = 10**15
#: |D| for a class polynomial from point counts, which need primes up to about 1000·|D|.
MAX_CRT_DISCRIMINANT = 10**4
#: Point counts over F_ℓ hold several vectors of length ℓ.
MAX_POINT_COUNT_PRIME = 10**8
#: A table of point counts for all ℓ below this has about 400 MB.
MAX_POINT_TABLE_BOUND = 2**16

# The characteristic

#: Any integer argument. A primality test at this size takes about a second.
MAX_INTEGER_BITS = 16384
#: Primality is proven up to this size. Above it, it is Baillie–PSW, which has no known exception.
MAX_PROVEN_PRIME_BITS = 512
#: Whole graphs: the kernels add two products of residues in 64 bits.
MAX_GRAPH_PRIME = 2**31 - 1
#: The paper's curve search holds vectors of length p. The modular-curve and Vélu methods start with it.
MAX_SEARCH_PRIME = 2 * 10**7
#: The degree of s_p, about p/12, and of the norm behind s⁺, about (ℓ + 1)p/12.
MAX_POLYNOMIAL_DEGREE = 10**7

# Questions about a graph

#: The characteristic polynomial over Z costs about n³ operations, …
MAX_CHARPOLY_VERTICES = 20_000
#: … and n² modulo one prime, which is also the cost of the newforms.
MAX_MODULAR_CHARPOLY_VERTICES = 200_000
#: Where the entries leave no room in a word for a prime, or eigenvalues repeat very often, it needs a dense matrix.
MAX_DENSE_CHARPOLY_VERTICES = 3000
#: With a level structure, in one component. It is not halved by Frobenius, and needs several vectors.
MAX_LEVEL_CHARPOLY_VERTICES = 10000
#: A newform's a_ℓ takes one row of the ℓ-graph.
MAX_NEWFORM_TERMS = 10**5
#: Counts of cycles take about the square of the length in products of long integers.
MAX_CYCLE_LENGTH = 1000
#: The zeta function has about this degree, and coefficients of half as many bits.
MAX_ZETA_EDGES = 100_000
#: The mixing time follows a walk from every vertex, …
MAX_MIXING_VERTICES = 100_000
#: … and a walk on a connected graph mixes in far fewer steps than this.
MAX_MIXING_STEPS = 10**4
#: The graph over F_p has about √p vertices, and each takes some milliseconds.
MAX_PRIME_FIELD_PRIME = 10**11
#: The exact diameter searches from every vertex, 64 at a time.
MAX_DIAMETER_VERTICES = 300_000
#: A drawing places every pair of vertices, and is readable only up to about 100.
MAX_DRAWN_VERTICES = 500
#: A file for Sage has an ideal for each vertex, and each takes a few milliseconds.
MAX_EXPORTED_IDEALS = 10**5
#: Isogenies or neighbours of one curve, and vertices of a volcano: each is an object in a list.
MAX_ISOGENIES = 10**6
#: The degree of an isogeny whose kernel polynomial or rational maps are multiplied out.
MAX_EXPANDED_DEGREE = 10**5
#: Bits of the degree of an endomorphism, whose trace needs points of each prime order up to about a third of this.
MAX_ENDOMORPHISM_BITS = 512
#: A prime in the order of a kernel that is given by a point. √élu holds some √ℓ polynomials.
MAX_KERNEL_PRIME = 10**9
#: The dual of such a step, where it needs the kernel's series, in about ℓ²/4 operations.
MAX_DUAL_PRIME = 20_000
#: The field of an ordinary curve whose points are counted, in some q^(1/4) additions.
MAX_COUNTED_CURVE_FIELD = 2**72
#: n for a basis of E[n] from the roots of the division polynomial, whose degree is n²/2.
MAX_DIVISION_DEGREE = 32
#: Steps of one walk, which is held as a list.
MAX_WALK_LENGTH = 10**7

# Files and typed arguments

#: A text file, after decompression. We write no model or graph that is larger.
MAX_FILE_BYTES = 2**29
#: Arrays and objects inside one another in a JSON file. Our formats use at most 9.
MAX_NESTING = 16
#: An exponent in a saved polynomial. The largest that we write, in R_997, is 998.
MAX_EXPONENT = 2**12
#: Variables of a saved polynomial. The largest ring below level 1000 has 34 generators.
MAX_VARIABLES = 64
#: Characters in one command-line argument.
MAX_ARGUMENT_LENGTH = 10**4
#: Integers spanned by the ranges of one command-line argument.
MAX_RANGE_LENGTH = 10**7
